//! A Graphviz graph.

use std::fmt::{self, Write};

use super::Buffer;
use super::outline::outline;
use super::text::Alphabet;
use crate::tree::Node;

/// In characters. Graphviz refuses a label of over 16 KB, and a character may take five bytes.
const LONGEST_CAPTION: usize = 1000;

pub(super) fn print(top: Node<'_>, alphabet: Alphabet, buffer: &mut Buffer<'_>) -> fmt::Result {
    buffer.line()?.push_str("digraph tree {\n  ordering=out;\n  node [fontname=monospace];");
    let mut ancestors: Vec<usize> = Vec::new();
    let mut caption: String = String::new();
    for (id, entry) in outline(top).enumerate() {
        caption.clear();
        entry.push_caption(&mut caption, alphabet);
        if let Some((end, _)) = caption.char_indices().nth(LONGEST_CAPTION) {
            caption.replace_range(end.., "...");
        }
        let out: &mut String = buffer.line()?;
        write!(out, "  n{id} [label=\"")?;
        for c in caption.chars() {
            match c {
                '"' | '\\' => out.extend(['\\', c]),
                // Graphviz reads entities even in a quoted label.
                '&' => out.push_str("&amp;"),
                _ => out.push(c),
            }
        }
        out.push_str(if entry.has_text() { "\", shape=box];" } else { "\"];" });
        ancestors.truncate(entry.depth);
        if let Some(parent) = ancestors.last() {
            write!(buffer.line()?, "  n{parent} -> n{id};")?;
        }
        ancestors.push(id);
    }
    buffer.line()?.push('}');
    Ok(())
}
