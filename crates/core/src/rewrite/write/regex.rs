//! Expressions as regexes.

use std::fmt::Write;

use super::terminal::compact;
use crate::grammar::{CharSet, Expr, ExprKind};

/// What goes between the slashes, unless `expr` holds something that a regex cannot.
pub fn source(expr: &Expr) -> Option<String> {
    Some(match &expr.kind {
        ExprKind::Choice(options) => {
            options.iter().map(source).collect::<Option<Vec<String>>>()?.join("|")
        }
        ExprKind::Sequence(items) => {
            let part =
                |item: &Expr| if item.options().len() > 1 { atom(item) } else { source(item) };
            items.iter().map(part).collect::<Option<String>>()?
        }
        ExprKind::Repeat(item, repeat) => atom(item)? + &repeat.to_string(),
        ExprKind::Literal(literal) => literal.chars().map(|set| class(&set)).collect(),
        ExprKind::Class(set) => class(set),
        _ => return None,
    })
}

/// A regex as it was written, with codes for the characters that cannot be seen.
pub fn visible(source: &str) -> String {
    let (mut text, mut is_escaped): (String, bool) = Default::default();
    for c in source.chars() {
        if crate::tree::is_hidden(c) {
            text.truncate(text.len() - usize::from(is_escaped));
            push(&mut text, c, "");
        } else {
            text.push(c);
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    text
}

fn atom(expr: &Expr) -> Option<String> {
    let is_one: bool = matches!(expr.kind, ExprKind::Class(_))
        || expr.as_literal().is_some_and(|literal| literal.text.chars().count() == 1);
    source(expr).map(|source| if is_one { source } else { format!("({source})") })
}

pub fn class(set: &CharSet) -> String {
    let mut text: String = String::new();
    if let Some(only) = set.as_single() {
        push(&mut text, only, r"\/.+*?()|[]{}^$");
        return text;
    }
    let (is_negated, members): (bool, CharSet) = compact(set);
    text += if is_negated { "[^" } else { "[" };
    if members == CharSet::any() {
        return text + r"\s\S]";
    }
    for &(low, high) in members.ranges() {
        const SPECIAL: &str = r"\/[]^-&~";
        push(&mut text, low, SPECIAL);
        if u32::from(high) > u32::from(low) + 1 {
            text.push('-');
        }
        if high != low {
            push(&mut text, high, SPECIAL);
        }
    }
    text + "]"
}

fn push(text: &mut String, c: char, special: &str) {
    _ = match c {
        _ if special.contains(c) => write!(text, "\\{c}"),
        '\t' | '\n' | '\r' => write!(text, "{}", c.escape_default()),
        '!'..='~' => write!(text, "{c}"),
        '\0'..='\x7F' => write!(text, "\\x{:02X}", u32::from(c)),
        _ => write!(text, "\\u{{{:X}}}", u32::from(c)),
    };
}
