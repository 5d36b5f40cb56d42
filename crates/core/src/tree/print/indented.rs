//! The formats that show depth by indentation.

use std::fmt;

use super::Buffer;
use super::forms::EMPTY;
use super::outline::{Entry, Item, entries, items};
use super::text::{Alphabet, push_alone, push_label, push_number, push_string};
use crate::tree::Node;

/// Past this depth a line starts with its depth as a number, so that output stays linear.
const DEEPEST_INDENT: usize = 100;

pub(super) fn tree(
    top: Node<'_>,
    shows_empty: bool,
    alphabet: Alphabet,
    buffer: &mut Buffer<'_>,
) -> fmt::Result {
    // The bars of the ancestors, and for each depth from 1 the length that belongs to it.
    let mut bars: String = String::new();
    let mut lengths: [usize; DEEPEST_INDENT + 2] = [0; DEEPEST_INDENT + 2];
    for Item { entry, depth } in items(top).filter(|item| shows_empty || item.entry.is_some()) {
        let out: &mut String = buffer.line()?;
        match depth {
            0 => {}
            depth @ ..=DEEPEST_INDENT => {
                let is_last: bool = entry.is_none_or(|it| it.node.next_sibling().is_none());
                bars.truncate(lengths[depth]);
                out.push_str(&bars);
                out.push_str(if is_last { "└── " } else { "├── " });
                bars.push_str(if is_last { "    " } else { "│   " });
                lengths[depth + 1] = bars.len();
            }
            depth => push_depth(out, depth),
        }
        match entry {
            Some(entry) => entry.push_caption(out, alphabet),
            None => out.push_str(EMPTY),
        }
    }
    Ok(())
}

pub(super) fn dots(top: Node<'_>, alphabet: Alphabet, buffer: &mut Buffer<'_>) -> fmt::Result {
    let dots: String = ".".repeat(DEEPEST_INDENT);
    for Entry { node, depth } in entries(top) {
        let out: &mut String = buffer.line()?;
        match dots.get(..depth) {
            Some(indent) => out.push_str(indent),
            None => push_depth(out, depth),
        }
        push_label(out, node, alphabet, push_after_dots);
    }
    Ok(())
}

/// A label such as `..` would pass for depth, were it not quoted.
fn push_after_dots(out: &mut String, text: &str, alphabet: Alphabet) {
    if text.starts_with('.') {
        push_string(out, text, alphabet)
    } else {
        push_alone(out, text, alphabet)
    }
}

fn push_depth(out: &mut String, depth: usize) {
    out.push('[');
    push_number(out, depth);
    out.push_str("] ");
}
