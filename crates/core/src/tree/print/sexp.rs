//! `(+ (+ a b) c)`.

use std::fmt;

use super::Buffer;
use super::text::{
    Alphabet, BREAK, ESCAPE, HIDDEN, has_hidden, is_hidden, push_label, push_quoted, traits,
};
use crate::tree::{Event, Node};

pub(super) fn print(top: Node<'_>, alphabet: Alphabet, buffer: &mut Buffer<'_>) -> fmt::Result {
    let mut is_first: bool = true;
    for event in top.walk() {
        let out: &mut String = buffer.piece()?;
        let (Event::Enter(node) | Event::Leaf(node)) = event else {
            out.push(')');
            continue;
        };
        if !std::mem::take(&mut is_first) {
            out.push(' ');
        }
        if !node.is_leaf() {
            out.push('(');
        }
        push_label(out, node, alphabet, push_atom);
    }
    Ok(())
}

/// Single quotes are always the printer's, so double quotes are always the input's.
#[inline]
fn push_atom(out: &mut String, text: &str, alphabet: Alphabet) {
    let is_bare: bool = match text.as_bytes() {
        [] | [b'\'', ..] => false,
        _ if alphabet.needs_hex(text) => false,
        [b'"', inner @ .., b'"'] if traits(inner) & (HIDDEN | ESCAPE) == 0 => true,
        [b'"', rest @ ..] => closes_at_end(rest) && !has_hidden(text),
        bytes => {
            traits(bytes) & BREAK == 0
                || !text.contains(|c: char| c.is_whitespace() || is_hidden(c) || "()".contains(c))
        }
    };
    if is_bare { out.push_str(text) } else { push_quoted(out, text, '\'', alphabet) }
}

/// Whether the first `"` without a backslash is the last byte.
#[inline]
fn closes_at_end(mut rest: &[u8]) -> bool {
    loop {
        rest = match rest {
            [] => return false,
            [b'"', after @ ..] => return after.is_empty(),
            [b'\\', _, after @ ..] | [_, after @ ..] => after,
        };
    }
}
