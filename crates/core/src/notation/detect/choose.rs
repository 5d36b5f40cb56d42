//! Which notation the clues point to.

use super::Outline;
use super::clues::Clues;
use crate::Notation;
use crate::notation::problem::Guess;
use crate::notation::text::{self, after_blanks, lines, name};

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

/// The likeliest of the other notations, and what to say if it is a close call.
pub fn choose(clues: &Clues, sign: &str, extension: &str) -> (Notation, Option<Guess>) {
    if is_abnf(clues, sign, extension) {
        (Notation::Abnf, None)
    } else if is_bnf(clues, sign, extension) {
        let is_mixed: bool = clues.quoted > 0 && clues.angled == 0;
        (Notation::Bnf, is_mixed.then_some(Guess::BnfNotEbnf))
    } else if is_w3c(clues, sign) {
        (Notation::W3c, None)
    } else {
        let is_either: bool =
            sign == "=" && extension != "ebnf" && foreign_to_abnf(clues) + clues.bars == 0;
        (Notation::Ebnf, is_either.then_some(Guess::EbnfNotAbnf))
    }
}

/// Whether the rules are laid out as in the C standard, with an alternative on each line.
pub fn lists_alternatives(clues: &Clues, sign: &str) -> bool {
    matches!(sign, ":" | "::")
        && 2 * clues.hanging > clues.rules
        && !clues.is_terminated()
        && 8 * clues.outer_bars <= clues.rules
}

fn foreign_to_abnf(clues: &Clues) -> usize {
    let marks: usize = clues.terminated + clues.single_quoted + clues.commas + clues.labels;
    marks + clues.repeats() + clues.patterns()
}

fn is_abnf(clues: &Clues, sign: &str, extension: &str) -> bool {
    // Older RFCs have bars, so sure marks need not outweigh those.
    let is_marked: bool = clues.abnf_marks > foreign_to_abnf(clues) + clues.infixes;
    let hints: usize = clues.abnf_marks
        + clues.slashes
        + clues.abnf_comments
        + usize::from(extension == "abnf" || clues.core_names > 0);
    let is_bare: bool =
        clues.quoted == 0 && clues.infixes + clues.strays > clues.slashes + clues.abnf_marks;
    match sign {
        "=" => is_marked || (!is_bare && hints > foreign_to_abnf(clues) + clues.bars),
        ":=" | "::=" => is_marked && clues.quoted > 0 && clues.angled == 0,
        _ => false,
    }
}

fn is_bnf(clues: &Clues, sign: &str, extension: &str) -> bool {
    let bare: usize = clues.strays + clues.infixes;
    if lists_alternatives(clues, sign) && clues.quoted < clues.rules {
        true
    } else if clues.quoted == 0 {
        !fits_ebnf_unquoted(clues, sign, extension)
    } else if 2 * clues.angled > clues.rules {
        let brackets: usize = clues.groups + clues.options + clues.squares;
        let others: usize = clues.repeats() + clues.patterns();
        let is_plain: bool =
            brackets + others + clues.terminated + clues.w3c_marks + clues.exceptions == 0;
        clues.ellipses > 0 || bare > others || (is_plain && extension != "ebnf")
    } else {
        clues.strays > 0 && bare > clues.quoted + clues.repeats() + clues.patterns()
    }
}

/// Whether a grammar with no quoted terminal is better read with operators.
fn fits_ebnf_unquoted(clues: &Clues, sign: &str, extension: &str) -> bool {
    let is_wirth: bool = sign == "=" && clues.is_terminated();
    let is_clean: bool = clues.strays + clues.infixes == 0 && (clues.commas == 0 || is_wirth);
    let has_operators: bool = clues.exceptions == 0
        && clues.undefined_words == 0
        && (clues.postfixes > 0 || extension == "ebnf");
    is_clean && (clues.patterns() > 0 || is_wirth || has_operators)
}

fn is_w3c(clues: &Clues, sign: &str) -> bool {
    let own: usize =
        clues.classes + clues.codes + clues.squares + clues.w3c_marks + clues.exceptions;
    let operators: usize = clues.options + clues.braces + clues.regexes + clues.ranges;
    let foreign: usize = operators + clues.labels + clues.commas + clues.angled;
    sign == "::=" && own > 0 && (foreign == 0 || clues.codes > 4 * foreign)
}
