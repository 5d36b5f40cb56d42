//! The symbols of a BNF rule. A bare word is left as a mention, for `words` to settle.

use nom::Parser;
use nom::bytes::complete::tag;
use nom::character::complete::satisfy;
use nom::combinator::opt;

use super::marks::TYPESET_BARS;
use super::options;
use crate::Span;
use crate::grammar::{CharSet, Expr, ExprKind, Repeat};
use crate::notation::detect::{Defined, Square, Style};
use crate::notation::document::mention;
use crate::notation::ebnf::class::class;
use crate::notation::problem::Guess;
use crate::notation::syntax::{self, Input, Parsed, Place, fail, group, lex, repeated, unexpected};
use crate::notation::text::quote::{ends_item, is_quote, quoted};
use crate::notation::text::{
    self, after_blanks, at_line_end, before, ellipsis, first_line, glimpse, is_blank, name,
    starts_apart, typed,
};

/// One symbol with any operator on it, without the gap after it.
pub fn item(input: Input<'_>) -> Parsed<'_, Expr> {
    let (context, style) = (input.context(), input.style());
    let (rest, symbol) = symbol(input)?;
    if style.has_ellipses()
        && let (rest, Some((_, dots))) = opt(lex((text::blanks, ellipsis))).parse(rest)?
    {
        return Ok((rest, repeated(context, symbol, Repeat::PLUS, dots)?));
    }
    if style.has_line_alternatives()
        && let Some(after) =
            after_opt(rest.text()).filter(|after| !after.starts_with(name::is_letter))
    {
        let after: Input<'_> = rest.skip_to(after);
        return Ok((after, repeated(context, symbol, Repeat::OPTION, rest.until(&after))?));
    }
    Ok((rest, symbol))
}

/// The text after the C standard's subscript for an option, however it was pasted.
fn after_opt(text: &str) -> Option<&str> {
    ["opt", "_opt", "-opt", " opt", "(opt)", "ₒₚₜ"]
        .iter()
        .find_map(|suffix| text.strip_prefix(suffix))
}

fn symbol(input: Input<'_>) -> Parsed<'_, Expr> {
    let (text, style) = (input.text(), input.style());
    let take = |part: &str| (input.skip_to(&text[part.len()..]), input.span(part.len()));
    if let Some(class) = bare_range(&input) {
        input.context().guess(Guess::Range, class.span);
        return Ok((input.skip_to(&text[class.span.end - class.span.start..]), class));
    }
    if let Some(spelling) = angled(text, style).or_else(|| word(text, style)) {
        let (rest, span) = take(spelling);
        return Ok((rest, mention(span)));
    }
    // In the style of the Ada manual, a quote straight after a name is its tick: `prefix'range`.
    let is_tick: bool = style.has_brackets && input.behind().ends_with(name::is_letter);
    if opens_literal(text, style) && !is_tick {
        return syntax::literal.map(|(text, span)| Expr::literal(text, false, span)).parse(input);
    }
    if let (rest, Some(special)) = opt(special).parse(input)? {
        return Ok((rest, special));
    }
    if text.starts_with(char::is_control) {
        return Err(fail(unexpected(&input, "a symbol")));
    }
    let run: &str = punctuation(text, style);
    let (rest, span) = take(run);
    let plain: String = run.chars().map(typed).collect();
    if plain != run {
        input.context().guess(Guess::Typeset, span);
    }
    Ok((rest, Expr::literal(plain, false, span)))
}

/// A whole alternative such as `0-9`, `a..z` or `A … Z`.
fn bare_range(input: &Input<'_>) -> Option<Expr> {
    let end = || satisfy(|c| c.is_ascii_alphanumeric());
    let dots = (text::blanks, ellipsis.or(tag("..")), text::blanks).map(drop);
    let dash = satisfy(|c| typed(c) == '-').map(drop);
    let (rest, (low, (), high)) = (end(), dots.or(dash), end()).parse(input.text()).ok()?;
    let is_rule = |c: char| input.style().names.defines(c.encode_utf8(&mut [0; 4]));
    // `a-b` is more likely a difference.
    let is_range: bool =
        matches!((low, high), ('0'..='2', '5'..='9') | ('a', 'f' | 'z') | ('A', 'F' | 'Z'))
            && !(is_rule(low) || is_rule(high))
            && stands_alone(input, rest);
    let span: Span = input.span(input.text().len() - rest.len());
    is_range.then(|| Expr::new(ExprKind::Class(CharSet::from_ranges([(low, high)])), span))
}

/// Whether `text` starts with round brackets that hold a bar and no other brackets: `(+ | -)`.
fn is_choice(text: &str) -> bool {
    let inner = glimpse(text, 200).strip_prefix('(').and_then(|inner| inner.split_once(')'));
    inner.is_some_and(|(inner, _)| {
        let is_whole = |option: &str| !option.trim().is_empty();
        let (first, last) = (inner.split_once('|'), inner.rsplit_once('|'));
        first.zip(last).is_some_and(|((first, _), (_, last))| is_whole(first) && is_whole(last))
            && !inner.contains(['(', '[', ']', '{', '}'])
    })
}

/// The few things in which punctuation is not a terminal.
fn special(input: Input<'_>) -> Parsed<'_, Expr> {
    let (text, style, context) = (input.text(), input.style(), input.context());
    let is_prose: bool = text.starts_with("!!")
        || (text.starts_with("...") && text[3..].starts_with(char::is_alphabetic));
    if style.has_ellipses() && is_prose {
        let line: &str = first_line(text).trim_end();
        let prose: ExprKind = ExprKind::Prose(line.trim_start_matches(['!', ' ']).to_owned());
        return Ok((input.skip_to(&text[line.len()..]), Expr::new(prose, input.span(line.len()))));
    }
    // Java's specification sets its operators close, and its terminals apart.
    let is_close = || {
        style.has_line_alternatives()
            && !starts_apart(&text[1..])
            && !text[1..].starts_with([']', '}'])
    };
    if style.has_brackets && is_choice(text) {
        let mut inside: Input<'_> = input;
        inside.extra.in_choice = true;
        let (mut rest, (choice, _)) = group(inside, ("(", ")"), options)?;
        rest.extra.in_choice = false;
        return Ok((rest, choice));
    }
    let has_operators: bool = style.has_ellipses() || style.has_brackets;
    if text.starts_with(['[', '{'])
        && (is_close() || (has_operators && !stands_alone(&input, &text[1..])))
    {
        let is_option: bool = text.starts_with('[');
        let (rest, (inner, span)) =
            group(input, if is_option { ("[", "]") } else { ("{", "}") }, options)?;
        return Ok((
            rest,
            match (is_option, style.has_ellipses()) {
                (true, _) => repeated(context, inner, Repeat::OPTION, span)?,
                (false, true) => inner,
                (false, false) => repeated(context, inner, Repeat::STAR, span)?,
            },
        ));
    }
    if text.starts_with('[') && is_ranges(text, style) {
        let (rest, class) = class(input)?;
        context.guess(Guess::Class, class.span);
        let repeat: Repeat = match rest.text().chars().next() {
            Some('*') => Repeat::STAR,
            Some('+') => Repeat::PLUS,
            Some('?') => Repeat::OPTION,
            _ => return Ok((rest, class)),
        };
        return Ok((
            rest.skip_to(&rest.text()[1..]),
            repeated(context, class, repeat, rest.span(1))?,
        ));
    }
    if text.starts_with('/')
        && let Ok((after, source)) = text::regex(glimpse(text, 1000))
        && source.contains(['[', '\\'])
        && !starts_apart(source)
        && stands_alone(&input, after)
    {
        return syntax::pattern(input);
    }
    lex(tag("%empty")).map(|(_, span)| Expr::empty(span)).parse(input)
}

/// Whether the text from `input` to `after` is a whole alternative.
fn stands_alone(input: &Input<'_>, after: &str) -> bool {
    let earlier: &str = input.behind().trim_end();
    (earlier.ends_with(['|', '=']) || earlier.ends_with(input.style().sign))
        && (after_blanks(after).starts_with('|') || at_line_end(after))
}

/// Whether `text` starts with something like `[a-z0-9_]`.
fn is_ranges(text: &str, style: &Style<'_>) -> bool {
    let content: &str = glimpse(text, 64).split_once(']').map_or("", |(content, _)| content);
    let is_range = |three: &[u8]| {
        three[1] == b'-'
            && three[0].is_ascii_alphanumeric()
            && three[2].is_ascii_alphanumeric()
            && three[0] < three[2]
    };
    let has_names: bool =
        content.split('-').any(|part| style.names.defines(part.trim_start_matches('[')));
    content.as_bytes().windows(3).any(is_range)
        && !content.contains([' ', '<'])
        && !has_names
        && style.names.square(text) == Square::Class
}

/// `<name>`, unless its brackets are terminals, as in `List<T>` or `a < b > c`.
fn angled<'a>(text: &'a str, style: &Style<'_>) -> Option<&'a str> {
    let (_, spelling) = name::angled(text).ok()?;
    let inner: &str = name::inside(spelling);
    let is_padded: bool = inner.starts_with(is_blank)
        || (inner.ends_with(is_blank) && inner.split_whitespace().count() < 4);
    let is_name: bool = if style.names.how(spelling) == Some(Defined::InAngles) {
        true
    } else if style.has_angled_names() {
        !is_padded
    } else {
        !is_padded
            && style.names.how(inner) != Some(Defined::Bare)
            && name::word(inner).is_ok_and(|(rest, _)| rest.is_empty())
    };
    is_name.then_some(spelling)
}

/// A run of letters and digits. Hyphens and primes belong to it only where they make a name or
/// a keyword: `if-stmt`, `END-EXEC` and `TE'`, but not `E-T`.
fn word<'a>(text: &'a str, style: &Style<'_>) -> Option<&'a str> {
    let (mut rest, letters) = name::letters(text).ok()?;
    // A binder stands apart from its variable: `λx`.
    if let Some(variable) = letters.strip_prefix(['λ', 'Λ', 'μ'])
        && variable.starts_with(|c: char| c.is_ascii_alphabetic())
        && !style.names.defines(letters)
    {
        return Some(before(letters, variable));
    }
    if let Ok((after, whole)) = name::word(text) {
        let suffixes =
            ["_opt", "-opt", "opt"].into_iter().filter(|_| style.has_line_alternatives());
        let stem: Option<&str> = suffixes
            .filter_map(|suffix| whole.strip_suffix(suffix))
            .find(|stem| style.names.knows(stem));
        if let Some(stem) = stem.filter(|_| !style.names.defines(whole)) {
            return Some(stem);
        }
        let is_keyword = || {
            whole.split('-').all(|part| {
                part.len() > 1 && (style.has_line_alternatives() || !style.names.knows(part))
            })
        };
        if after.len() < rest.len() && (style.names.defines(whole) || is_keyword()) {
            rest = after;
        }
    }
    let word: &str = before(text, rest);
    let primed: &str = before(text, rest.trim_start_matches(name::is_prime));
    let last: usize = word.char_indices().next_back().map_or(0, |(at, _)| at);
    let is_named: bool = style.names.defines(primed) || style.names.defines(&primed[last..]);
    let is_terminal = || style.has_brackets || (opens_literal(rest, style) && quoted(rest).is_ok());
    Some(if is_named || !is_terminal() { primed } else { word })
}

/// Whether the quote that `text` starts with opens a literal, and is no terminal itself.
fn opens_literal(text: &str, style: &Style<'_>) -> bool {
    let Some(inner) = text.strip_prefix(is_quote) else { return false };
    match quoted(glimpse(text, 1000)) {
        Ok((rest, content)) if starts_apart(inner) => {
            let is_between_quotes: bool =
                content.trim() == "|" || name::angled(content.trim()).is_ok();
            content.trim().is_empty()
                || (style.has_quotes() && ends_item(rest) && !is_between_quotes)
        }
        Ok(_) => true,
        Err(_) => {
            inner.starts_with(name::is_letter) || (style.has_quotes() && !starts_apart(inner))
        }
    }
}

/// A bracket, or a run of other punctuation.
fn punctuation<'a>(text: &'a str, style: &Style<'_>) -> &'a str {
    let is_bracket = |c: char| "()[]{}".contains(c) || TYPESET_BARS.contains(&c);
    let ends_run = |&(at, c): &(usize, char)| {
        let rest: &str = &text[at..];
        let is_bar: bool = c == '|' && !text.starts_with('|');
        c.is_control()
            || is_blank(c)
            || is_bracket(c)
            || name::is_letter(c)
            || is_quote(c)
            || (is_bar && !style.has_line_alternatives())
            || angled(rest, style).is_some()
    };
    let mut later = text.char_indices().skip(1);
    let end: Option<(usize, char)> =
        if text.starts_with(is_bracket) { later.next() } else { later.find(ends_run) };
    &text[..end.map_or(text.len(), |(at, _)| at)]
}
