//! A user's text, made safe to show: it never moves or recolours a terminal.

use crate::tree::Node;
use crate::tree::kinds::Class;

/// Whether `c` is a control character, or one that hides itself or reorders its neighbours.
pub(super) fn is_hidden(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{200b}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        || matches!(c, '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

#[inline]
pub(super) fn has_hidden(text: &str) -> bool {
    // Without an early exit, the usual case runs on many bytes at once.
    let is_plain: bool = text.bytes().fold(true, |plain, byte| plain & matches!(byte, b' '..=b'~'));
    !is_plain && text.chars().any(is_hidden)
}

/// `text` between two `quote`s, escaped as in Rust.
pub(super) fn push_quoted(out: &mut String, text: &str, quote: char) {
    out.push(quote);
    for c in text.chars() {
        match c {
            _ if c == quote || c == '\\' => out.extend(['\\', c]),
            _ if is_hidden(c) => out.extend(c.escape_default()),
            _ => out.push(c),
        }
    }
    out.push(quote);
}

/// `text` in double quotes, or in single ones if that spares escapes.
pub(super) fn push_string(out: &mut String, text: &str) {
    push_quoted(out, text, if text.contains('"') && !text.contains('\'') { '\'' } else { '"' });
}

/// `text` where nothing else shares its line: bare if all of it can be seen.
pub(super) fn push_alone(out: &mut String, text: &str) {
    if text.is_empty() || text.trim().len() < text.len() || has_hidden(text) {
        push_string(out, text);
    } else {
        out.push_str(text);
    }
}

/// A node's kind or a leaf's text, through `push`. A leaf without text says why it has none.
#[inline]
pub(super) fn push_label(out: &mut String, node: Node<'_>, push: impl Fn(&mut String, &str)) {
    if !node.is_leaf() {
        push(out, node.kind());
    } else if !node.text().is_empty() {
        push(out, node.text());
    } else {
        out.push_str(if node.kind_info().class == Class::End { "<" } else { "<missing " });
        push(out, node.kind());
        out.push('>');
    }
}

#[inline]
pub(super) fn push_number(out: &mut String, number: usize) {
    let mut digits: [u8; 20] = [0; 20];
    let (mut rest, mut first): (usize, usize) = (number, digits.len());
    loop {
        first -= 1;
        digits[first] = (rest % 10) as u8;
        rest /= 10;
        if rest == 0 {
            break;
        }
    }
    // The mask shows the compiler that each digit is one byte of UTF-8.
    out.extend(digits[first..].iter().map(|digit| char::from(b'0' | (digit & 0xF))));
}
