//! Whether a text is for ANTLR or yacc, which have readers of their own.

use super::outline::Outline;
use super::text::{self, after_blanks, lines, name};
use crate::Notation;

/// ANTLR or yacc, if the text has the heading of one.
pub fn tool(text: &str, extension: &str) -> Option<Notation> {
    let is_divider = |(_, line): (usize, &str)| {
        after_blanks(line).strip_prefix("%%").is_some_and(|rest| !rest.starts_with('%'))
    };
    let has_colons = || Outline::of(text).sign == ":";
    let is_yacc = || match extension {
        "y" | "yy" => true,
        _ => lines(text).any(is_divider) && (text.contains("%token") || has_colons()),
    };
    if has_antlr_heading(text) || (extension == "g4" && has_colons()) {
        Some(Notation::Antlr)
    } else {
        (text.contains("%%") && is_yacc()).then_some(Notation::Yacc)
    }
}

/// Whether a line is `grammar Name;`, perhaps after `lexer` or `parser`.
fn has_antlr_heading(text: &str) -> bool {
    text.match_indices("grammar").any(|(at, word)| {
        let before: &str = text[..at].trim_end_matches(text::is_blank);
        let before: &str =
            before.strip_suffix("lexer").or(before.strip_suffix("parser")).unwrap_or(before);
        let before: &str = before.trim_end_matches(text::is_blank);
        let after: &str = &text[at + word.len()..];
        (before.is_empty() || before.ends_with('\n') || before.ends_with("*/"))
            && text::starts_apart(after)
            && name::letters(after.trim_start())
                .is_ok_and(|(rest, _)| rest.trim_start().starts_with(';'))
    })
}
