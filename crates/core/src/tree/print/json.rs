//! One line of JSON.

use std::fmt::{self, Write};

use super::Buffer;
use super::text::{ESCAPE, HIDDEN, TRAITS, is_hidden, push_number};
use crate::tree::{Event, Node};

pub(super) fn print(top: Node<'_>, buffer: &mut Buffer<'_>) -> fmt::Result {
    let mut is_first: bool = true;
    for event in top.walk() {
        let out: &mut String = buffer.piece()?;
        match event {
            Event::Enter(node) => {
                push_head(out, node, is_first)?;
                out.push_str(", \"children\": [");
            }
            Event::Leaf(leaf) => {
                push_head(out, leaf, is_first)?;
                out.push_str(", \"text\": \"");
                push_escaped(out, leaf.text())?;
                if leaf.is_missing() {
                    out.push_str("\", \"missing\": true}");
                } else if leaf.is_trivia() {
                    out.push_str("\", \"trivia\": true}");
                } else {
                    out.push_str("\"}");
                }
            }
            Event::Leave(_) => out.push_str("]}"),
        }
        is_first = matches!(event, Event::Enter(_));
    }
    Ok(())
}

#[inline]
fn push_head(out: &mut String, node: Node<'_>, is_first: bool) -> fmt::Result {
    if !is_first {
        out.push_str(", ");
    }
    out.push_str("{\"kind\": \"");
    push_escaped(out, node.kind())?;
    if let Some(field) = node.field_name() {
        out.push_str("\", \"field\": \"");
        push_escaped(out, field)?;
    }
    if let Some(label) = node.label() {
        out.push_str("\", \"label\": \"");
        push_escaped(out, label)?;
    }
    out.push_str("\", \"start\": ");
    push_number(out, node.span().start);
    out.push_str(", \"end\": ");
    push_number(out, node.span().end);
    Ok(())
}

#[inline]
fn push_escaped(out: &mut String, text: &str) -> fmt::Result {
    let mut copied: usize = 0;
    for (at, byte) in text.bytes().enumerate() {
        if TRAITS[usize::from(byte)] & (HIDDEN | ESCAPE) == 0 {
            continue;
        }
        let Some(c) = text[at..].chars().next().filter(|&c| c.is_ascii() || is_hidden(c)) else {
            continue;
        };
        out.push_str(&text[copied..at]);
        copied = at + c.len_utf8();
        match c {
            '"' => out.push_str("\\\""),
            '\\' => out.push_str("\\\\"),
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            _ => write!(out, "\\u{:04x}", u32::from(c))?,
        }
    }
    out.push_str(&text[copied..]);
    Ok(())
}
