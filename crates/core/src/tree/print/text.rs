//! A user's text, made safe to show: it never moves or recolours a terminal.

use std::fmt::Write;

use crate::tree::Node;
use crate::tree::kinds::Class;

/// Whether `c` is a control character, or one that hides itself or reorders its neighbours.
pub(crate) fn is_hidden(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{200b}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        || matches!(c, '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

/// The byte may start a hidden character.
pub(super) const HIDDEN: u8 = 1;
/// The byte is `"` or `\`.
pub(super) const ESCAPE: u8 = 2;
/// The byte is a round bracket, or may start white space.
pub(super) const BREAK: u8 = 4;

/// What each byte may mean. Most texts have none of these, and need no closer look.
pub(super) const TRAITS: [u8; 256] = {
    let mut table: [u8; 256] = [0; 256];
    let mut byte: usize = 0;
    while byte < table.len() {
        table[byte] = match byte as u8 {
            ..b' ' | 0x7F | 0xC2 | 0xE2 | 0xEF => HIDDEN | BREAK,
            b'"' | b'\\' => ESCAPE,
            b' ' | b'(' | b')' | 0xE1 | 0xE3 => BREAK,
            _ => 0,
        };
        byte += 1;
    }
    table
};

/// The [`TRAITS`] of all the bytes together.
#[inline]
pub(super) fn traits(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |all, &byte| all | TRAITS[usize::from(byte)])
}

#[inline]
pub(super) fn has_hidden(text: &str) -> bool {
    traits(text.as_bytes()) & HIDDEN != 0 && text.chars().any(is_hidden)
}

/// What the characters of a text stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Alphabet {
    Unicode,
    /// Each is the byte with its number.
    Bytes,
}

impl Alphabet {
    /// Whether `text` holds a byte that is shown in hex.
    #[inline]
    pub fn needs_hex(self, text: &str) -> bool {
        self == Self::Bytes && text.bytes().any(|byte| !matches!(byte, b' '..=b'~'))
    }
}

/// `text` between two `quote`s, escaped as in Rust.
pub(super) fn push_quoted(out: &mut String, text: &str, quote: char, alphabet: Alphabet) {
    out.push(quote);
    for c in text.chars() {
        match c {
            _ if c == quote || c == '\\' => out.extend(['\\', c]),
            ..' ' | '\x7F'..='\u{FF}' if alphabet == Alphabet::Bytes => {
                _ = write!(out, "\\x{:02X}", u32::from(c))
            }
            _ if is_hidden(c) => out.extend(c.escape_default()),
            _ => out.push(c),
        }
    }
    out.push(quote);
}

/// `text` in double quotes, or in single ones if that spares escapes.
pub(super) fn push_string(out: &mut String, text: &str, alphabet: Alphabet) {
    let quote: char = if text.contains('"') && !text.contains('\'') { '\'' } else { '"' };
    push_quoted(out, text, quote, alphabet);
}

/// `text` where nothing else shares its line: bare if all of it can be seen.
pub(super) fn push_alone(out: &mut String, text: &str, alphabet: Alphabet) {
    if text.is_empty()
        || text.trim().len() < text.len()
        || has_hidden(text)
        || alphabet.needs_hex(text)
    {
        push_string(out, text, alphabet);
    } else {
        out.push_str(text);
    }
}

/// A node's kind or a leaf's text, through `push`. A leaf without text says why it has none.
#[inline]
pub(super) fn push_label(
    out: &mut String,
    node: Node<'_>,
    alphabet: Alphabet,
    push: impl Fn(&mut String, &str, Alphabet),
) {
    if !node.is_leaf() {
        push(out, node.kind(), Alphabet::Unicode);
    } else if !node.text().is_empty() {
        push(out, node.text(), alphabet);
    } else {
        out.push_str(if node.kind_info().class == Class::End { "<" } else { "<missing " });
        push(out, node.kind(), Alphabet::Unicode);
        out.push('>');
    }
}

/// Several times as fast as `write!`, and offsets are much of what JSON prints.
#[inline]
pub(super) fn push_number(out: &mut String, number: usize) {
    out.push_str(itoa::Buffer::new().format(number));
}
