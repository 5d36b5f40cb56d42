//! Reports on text that the notation does not allow.

use super::Context;
use crate::notation::dialect::Setting;
use crate::notation::problem::Problem;
use crate::notation::text::head::Head;
use crate::notation::text::{glimpse, is_blank, name, quote};
use crate::{Diagnostic, Span};

pub fn unclosed(what: &'static str, opening: Span, closing: &str) -> Diagnostic {
    Problem::Unclosed(what)
        .at(opening)
        .label("opened here")
        .with_help(format!("close it with {closing}"))
}

/// The report that `expected` should stand at `offset`, with the likely fix.
pub fn unexpected(context: &Context<'_>, offset: usize, expected: &str) -> Diagnostic {
    let token: &str = token(context.text_from(offset));
    let (found, span): (String, Span) = match token {
        "" => {
            let base: usize = context.subject.base;
            let end: usize =
                base + context.text_at(Span::new(base, offset)).trim_end_matches(is_blank).len();
            ("the end of the rule".to_owned(), Span::new(end, end))
        }
        _ => (format!("`{token}`"), Span::new(offset, offset + token.len())),
    };
    let report: Diagnostic = Problem::Syntax { expected: expected.to_owned(), found }.at(span);
    let report: Diagnostic =
        report.label(if token.is_empty() { "the rule ends here" } else { "not allowed here" });
    match likely_fix(context, token) {
        Some(help) => report.with_help(help),
        None => report,
    }
}

fn token(text: &str) -> &str {
    let near: &str = glimpse(text, 40);
    let is_sign = |c: char| ":=<>-!&".contains(c);
    let length: usize = if let Ok((rest, _)) = name::letters(near).or_else(|_| quote::quoted(near))
    {
        near.len() - rest.len()
    } else if near.starts_with(is_sign) {
        near.len() - near.trim_start_matches(is_sign).len()
    } else {
        near.chars().next().map_or(0, char::len_utf8)
    };
    &near[..length]
}

fn likely_fix(context: &Context<'_>, token: &str) -> Option<String> {
    let is_abnf: bool = context.has(Setting::Abnf);
    let is_sign: bool = Head::at(&format!("a {token} ")).is_some();
    let help: &str = match token {
        "" => return None,
        _ if token.starts_with(char::is_control) => {
            "remove this control character; a terminal's colour codes start with one"
        }
        ")" | "]" | "}" if !(is_abnf && token == "}") => {
            "nothing opens this bracket: remove it, add its partner, or put it in quotes"
        }
        _ if is_sign && token == context.dialect.sign => {
            "a rule's name must be first on its line, or follow a `;`; for a terminal, use quotes"
        }
        "{" if is_abnf => "abnf writes a repetition as `*( ... )`",
        "*" | "+" | "?" if is_abnf => "abnf writes `*item`, `1*item` and `[item]`",
        _ if is_abnf && token.starts_with('\'') => "abnf takes only double quotes",
        "*" | "+" | "?" => {
            "an operator follows the item that it repeats; for a terminal, use quotes"
        }
        "!" | "&" | "~" | "^" if !is_abnf => {
            "a guard touches its item, as in `!item`; for a terminal, use quotes"
        }
        "/" if !is_abnf => "separate alternatives with `|`; for a terminal, write '/'",
        "<" => "a name in angle brackets needs its `>`; for a terminal, use quotes",
        _ if token.starts_with(quote::is_quote) || token.starts_with(char::is_alphabetic) => {
            return None;
        }
        _ if is_abnf => return Some(format!("for a terminal, write \"{token}\"")),
        _ => {
            return Some(format!(
                "for a terminal, write '{token}'; if no terminal is quoted, pass --notation bnf"
            ));
        }
    };
    Some(help.to_owned())
}
