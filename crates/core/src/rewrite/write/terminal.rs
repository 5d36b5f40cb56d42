//! Literals and classes in each notation.

use crate::Notation;
use crate::grammar::{CharSet, Literal};

/// `bnf` lists a range of up to this many characters, and writes `...` within a longer one.
const MOST_LISTED: usize = 26;

/// Whether the character may stand for itself between quotes.
pub fn is_plain(c: char, notation: Notation) -> bool {
    match notation {
        Notation::Abnf => matches!(c, ' '..='~') && c != '"',
        _ if c.is_ascii() => matches!(c, ' '..='~') && c != '\\',
        // Curly quotes could pass for straight ones.
        _ => c.escape_debug().len() == 1 && !c.is_whitespace() && !('‘'..='‟').contains(&c),
    }
}

/// In `w3c` and `abnf`, one that is not plain must be a single character.
pub fn literal(literal: &Literal, notation: Notation) -> String {
    let text: &str = &literal.text;
    let coded: Option<u32> = text.chars().find(|&c| !is_plain(c, notation)).map(u32::from);
    let is_exact: bool = !literal.ignore_case && text.contains(char::is_alphabetic);
    match (notation, coded) {
        (Notation::Abnf, Some(code)) => format!("%x{code:02X}"),
        (Notation::Abnf, None) if is_exact => format!("%s\"{text}\""),
        (Notation::Abnf, None) => format!("\"{text}\""),
        (Notation::W3c, Some(code)) => format!("#x{code:X}"),
        _ => quoted(text, notation),
    }
}

pub fn quoted(text: &str, notation: Notation) -> String {
    let (usual, other): (char, char) =
        if notation == Notation::Bnf { ('"', '\'') } else { ('\'', '"') };
    let quote: char = if text.contains(usual) && !text.contains(other) { other } else { usual };
    let mut quoted: String = String::from(quote);
    for (at, c) in text.char_indices() {
        // `\new` would be taken for a word with a backslash before it.
        let starts_word: bool = text[at + c.len_utf8()..].starts_with(char::is_lowercase);
        match c {
            '\\' => quoted += r"\\",
            '\t' | '\n' | '\r' if !starts_word => quoted.extend(c.escape_default()),
            _ if c != quote && is_plain(c, notation) => quoted.push(c),
            _ => quoted += &format!("\\u{{{:X}}}", u32::from(c)),
        }
    }
    quoted.push(quote);
    quoted
}

/// The class as one or more alternatives.
pub fn class(set: &CharSet, notation: Notation) -> Vec<String> {
    let one = |c: char| literal(&Literal { text: c.to_string(), ignore_case: false }, notation);
    match (notation, set.ranges()) {
        (_, &[(low, high)]) if low == high => vec![one(low)],
        // A surrogate, which no input holds.
        (Notation::Abnf, []) => vec!["%xD800".to_owned()],
        (Notation::Abnf, ranges) => {
            let range = |&(low, high): &(char, char)| match (u32::from(low), u32::from(high)) {
                (low, high) if low == high => format!("%x{low:02X}"),
                (low, high) => format!("%x{low:02X}-{high:02X}"),
            };
            ranges.iter().map(range).collect()
        }
        (Notation::Bnf, ranges @ [_, ..]) => {
            let range = |&(low, high): &(char, char)| match (low..=high).nth(MOST_LISTED) {
                Some(_) => vec![one(low), "...".to_owned(), one(high)],
                None => (low..=high).map(one).collect(),
            };
            ranges.iter().flat_map(range).collect()
        }
        (Notation::Ebnf, &[(low, high)]) => vec![format!("{}..{}", one(low), one(high))],
        _ => vec![bracketed(set)],
    }
}

/// Whether the set is better written by what it leaves out, and the members to write.
pub fn compact(set: &CharSet) -> (bool, CharSet) {
    let others: CharSet = set.negated();
    let is_wide: bool = set.contains('\0') && set.contains(char::MAX) && !others.is_empty();
    if is_wide || set.is_empty() { (true, others) } else { (false, set.clone()) }
}

/// `[a-z#x2D]`. The codes come last, so that no letter is taken for one of their digits.
fn bracketed(set: &CharSet) -> String {
    let (is_negated, members): (bool, CharSet) = compact(set);
    let ranges: &[(char, char)] = members.ranges();
    // Without a range of letters or digits, `[ab]` could be an option that holds the rule `ab`.
    let is_run = |low: char, high: char| {
        [('0', '9'), ('A', 'Z'), ('a', 'z')]
            .iter()
            .any(|&(a, z)| a <= low && low < high && high <= z)
    };
    let has_run: bool = ranges.iter().any(|&(low, high)| is_run(low, high));
    let is_twins: bool =
        matches!(ranges, [(a, b), (c, d)] if a == b && c == d && a.eq_ignore_ascii_case(c));
    let is_bare = |c: char| match c {
        '_' => is_negated || has_run,
        _ if c.is_ascii_alphabetic() => is_negated || is_twins,
        _ => c.is_ascii_digit() || "!$%&*+,.:;=>?@~".contains(c),
    };
    let (mut bare, mut coded): (String, String) = Default::default();
    for &(low, high) in ranges {
        match (u32::from(low), u32::from(high)) {
            _ if is_run(low, high) => bare.extend([low, '-', high]),
            _ if low == high && is_bare(low) => bare.push(low),
            (low, high) if low == high => coded += &format!("#x{low:X}"),
            (low, high) => coded += &format!("#x{low:X}-#x{high:X}"),
        }
    }
    format!("[{}{bare}{coded}]", if is_negated { "^" } else { "" })
}
