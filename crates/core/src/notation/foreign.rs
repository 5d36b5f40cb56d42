//! Grammars for other tools, which mean something else by the same signs.

use super::outline::{Outline, Sketch};
use super::problem::Problem;
use super::text::quote::{is_quote, quoted};
use super::text::{after_blanks, first_line, glimpse, lines, name};
use crate::{Diagnostic, Span};

struct Tool {
    name: &'static str,
    extensions: &'static [&'static str],
    /// The first piece of the text that no grammar of the BNF family would have.
    telltale: for<'a> fn(&'a str, &Outline<'a>) -> Option<&'a str>,
    differences: &'static str,
}

const TOOLS: [Tool; 8] = [
    Tool {
        name: "pest",
        extensions: &["pest"],
        telltale: pest,
        differences: "there braces hold a rule's body, `~` joins items and the first alternative that matches wins; here braces repeat, and every alternative counts",
    },
    Tool {
        name: "lark",
        extensions: &["lark"],
        telltale: lark,
        differences: "there names in capitals are tokens, `->` names a node, and `%ignore` and `%import` supply tokens; here write `%token`, `=>` and `%skip`",
    },
    Tool {
        name: "nearley",
        extensions: &["ne"],
        telltale: |_, outline| {
            let is_own = |rest: &str| rest.starts_with("{%") || rest.starts_with(":+ ");
            (outline.sign == "->").then(|| bare_mark(outline, is_own))?
        },
        differences: "there `{% %}` holds code and `:+` repeats; here there is no code, and `+` repeats",
    },
    Tool {
        name: "PEG.js",
        extensions: &["pegjs", "peggy"],
        telltale: |text, outline| {
            let may_be = outline.sign == "=" && text.contains("return ");
            may_be.then(|| bare_mark(outline, starts_action))?
        },
        differences: "there braces hold code, and of the alternatives between `/` the first that matches wins; here braces repeat, and every alternative counts",
    },
    Tool {
        name: "OMeta or Parsley",
        extensions: &["ometa", "parsley"],
        telltale: |text, outline| {
            let may_be = outline.sign == "=" && text.contains(" -> ");
            may_be.then(|| bare_mark(outline, binds_for_action))?
        },
        differences: "there `:x` names a value for the code after `->`, and the first alternative that matches wins; here there is no code, and every alternative counts",
    },
    Tool {
        name: "instaparse",
        extensions: &[],
        telltale: |text, outline| {
            let has_hash = text.match_indices('#').any(|(at, _)| starts_hash_regex(&text[at..]));
            has_hash.then(|| bare_mark(outline, starts_hash_regex))?
        },
        differences: "there `#'…'` is a regex and angle brackets hide an item; here write `/…/` and `%hide`, since `#` starts a comment",
    },
    Tool {
        name: "Python's PEG generator",
        extensions: &["gram"],
        telltale: pegen,
        differences: "there the first alternative that matches wins, `~` commits to one and `','.x+` is a list; here every alternative counts, and a list is `x list ','`",
    },
    Tool {
        name: "a PEG parser",
        extensions: &["peg"],
        telltale: |_, outline| {
            let is_peg = |rest: &str| rest.starts_with("/ ") || rest.starts_with(['!', '&']);
            matches!(outline.sign, "<-" | "←").then(|| bare_mark(outline, is_peg))?
        },
        differences: "there the first alternative that matches wins, and a repetition never gives back; here every alternative counts",
    },
];

/// The refusal of `text`, if it is for another tool.
pub fn refusal(text: &str, outline: &Outline<'_>, extension: &str) -> Option<Diagnostic> {
    let by_name = TOOLS.iter().find(|tool| tool.extensions.contains(&extension));
    let (tool, place) = match by_name {
        Some(tool) => (tool, (tool.telltale)(text, outline)),
        None => {
            TOOLS.iter().find_map(|tool| Some((tool, Some((tool.telltale)(text, outline)?))))?
        }
    };
    let start = place.map_or(0, |place| place.as_ptr().addr() - text.as_ptr().addr());
    let length = place.map_or(0, |place| first_line(place).split(' ').next().map_or(0, str::len));
    let label = if place.is_some() { "this is its notation" } else { "the file's name says so" };
    let help =
        format!("{}. Rewrite it as ebnf; --notation ebnf reads it as if it were", tool.differences);
    Some(
        Problem::Foreign(tool.name)
            .at(Span::new(start, start + length))
            .label(label)
            .with_help(help),
    )
}

/// The first place in a rule, outside quotes and comments, at which `test` holds.
fn bare_mark<'a>(outline: &Outline<'a>, test: fn(&str) -> bool) -> Option<&'a str> {
    let in_line = |line: &'a str| {
        let mut rest = line;
        while let Some(at) = rest.find(|c| {
            is_quote(c) || matches!(c, '{' | ':' | '#' | '/' | '!' | '&' | '~' | '.' | ';')
        }) {
            rest = &rest[at..];
            if test(rest) {
                return Some(rest);
            }
            if ["//", "/*", "# ", "; "].iter().any(|mark| rest.starts_with(mark)) {
                break;
            }
            let near = glimpse(rest, 200);
            let first = rest.chars().next().map_or(1, char::len_utf8);
            rest = &rest[quoted(near).map_or(first, |(after, _)| near.len() - after.len())..];
        }
        None
    };
    outline.rules().flat_map(|rule| rule.body.lines()).find_map(in_line)
}

/// Every body stands in braces, and some have a modifier or a `~`.
fn pest<'a>(_: &'a str, outline: &Outline<'a>) -> Option<&'a str> {
    let opening = |rule: &Sketch<'a>| {
        let body = rule.body.trim_start();
        body.trim_start_matches(['_', '@', '$', '!']).trim_start().starts_with('{').then_some(body)
    };
    let openings: Vec<&str> = outline.rules().map(opening).collect::<Option<_>>()?;
    let modifier = openings.into_iter().find(|body| !body.starts_with('{'));
    modifier
        .or_else(|| bare_mark(outline, |rest| rest.starts_with('~')))
        .filter(|_| outline.sign == "=")
}

fn lark<'a>(text: &'a str, outline: &Outline<'a>) -> Option<&'a str> {
    let is_own = |line: &&str| {
        let inlined = line.strip_prefix('?').and_then(|rest| name::word(rest).ok());
        ["%ignore ", "%import ", "%declare "].iter().any(|word| line.starts_with(word))
            || inlined.is_some_and(|(rest, _)| after_blanks(rest).starts_with(':'))
    };
    (outline.sign == ":").then(|| lines(text).map(|(_, line)| after_blanks(line)).find(is_own))?
}

fn pegen<'a>(text: &'a str, outline: &Outline<'a>) -> Option<&'a str> {
    let is_gather = |rest: &str| {
        let item = quoted(glimpse(rest, 200)).ok().and_then(|(after, _)| after.strip_prefix('.'));
        item.is_some_and(|item| name::word(item).is_ok_and(|(after, _)| after.starts_with('+')))
    };
    let memo = || text.find("(memo):").map(|at| &text[at..]);
    (outline.sign == ":").then(|| bare_mark(outline, is_gather).or_else(memo))?
}

fn starts_action(rest: &str) -> bool {
    rest.strip_prefix('{').is_some_and(|code| after_blanks(code).starts_with("return "))
        && glimpse(rest, 200).contains(['(', ';'])
}

fn binds_for_action(rest: &str) -> bool {
    rest.strip_prefix(':')
        .is_some_and(|rest| name::letters(rest).is_ok_and(|(after, _)| after.starts_with(" -> ")))
}

fn starts_hash_regex(rest: &str) -> bool {
    let regex = rest.strip_prefix('#').and_then(|rest| quoted(glimpse(rest, 200)).ok());
    regex.is_some_and(|(_, source)| {
        !source.starts_with(' ') && source.contains(['[', '\\', '+', '*'])
    })
}
