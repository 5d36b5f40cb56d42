//! One line of JSON.

use std::fmt::{self, Write};

use super::Buffer;
use super::outline::{Entry, entries};
use super::text::{ESCAPE, HIDDEN, TRAITS, is_hidden, push_number, traits};
use crate::tree::{Event, Node};

/// Turns an offset in the text into the one to print.
type Offsets<'a> = &'a dyn Fn(usize) -> usize;

pub(super) fn nested(top: Node<'_>, offsets: Offsets<'_>, buffer: &mut Buffer<'_>) -> fmt::Result {
    let mut is_first: bool = true;
    for event in top.walk() {
        let out: &mut String = buffer.piece()?;
        if let Event::Enter(node) | Event::Leaf(node) = event {
            out.push_str(if is_first { "{" } else { ", {" });
            push_keys(out, node, offsets)?;
        }
        match event {
            Event::Enter(_) => out.push_str(", \"children\": ["),
            Event::Leaf(_) => out.push('}'),
            Event::Leave(_) => out.push_str("]}"),
        }
        is_first = matches!(event, Event::Enter(_));
    }
    Ok(())
}

pub(super) fn flat(top: Node<'_>, offsets: Offsets<'_>, buffer: &mut Buffer<'_>) -> fmt::Result {
    let mut ancestors: Vec<usize> = Vec::new();
    for (id, Entry { node, depth }) in entries(top).enumerate() {
        let out: &mut String = buffer.piece()?;
        out.push_str(if id == 0 { "[{\"id\": " } else { ", {\"id\": " });
        push_number(out, id);
        out.push_str(", \"parent\": ");
        ancestors.truncate(depth);
        match ancestors.last() {
            Some(&parent) => push_number(out, parent),
            None => out.push_str("null"),
        }
        ancestors.push(id);
        out.push_str(", ");
        push_keys(out, node, offsets)?;
        out.push('}');
    }
    buffer.piece()?.push(']');
    Ok(())
}

/// All but the children.
#[cfg_attr(not(debug_assertions), inline(always))]
fn push_keys(out: &mut String, node: Node<'_>, offsets: Offsets<'_>) -> fmt::Result {
    out.push_str("\"kind\": \"");
    match node.kind_info() {
        kind if kind.is_plain => out.push_str(&kind.name),
        kind => push_escaped(out, &kind.name)?,
    }
    if let Some(field) = node.field_name() {
        out.push_str("\", \"field\": \"");
        push_escaped(out, field)?;
    }
    if let Some(label) = node.label() {
        out.push_str("\", \"label\": \"");
        push_escaped(out, label)?;
    }
    out.push_str("\", \"start\": ");
    push_number(out, offsets(node.span().start));
    out.push_str(", \"end\": ");
    push_number(out, offsets(node.span().end));
    if node.is_leaf() {
        out.push_str(", \"text\": \"");
        push_escaped(out, node.text())?;
        if node.is_missing() {
            out.push_str("\", \"missing\": true");
        } else if node.is_trivia() {
            out.push_str("\", \"trivia\": true");
        } else {
            out.push('"');
        }
    }
    Ok(())
}

#[inline]
fn push_escaped(out: &mut String, text: &str) -> fmt::Result {
    if traits(text.as_bytes()) & (HIDDEN | ESCAPE) != 0 {
        return push_with_escapes(out, text);
    }
    out.push_str(text);
    Ok(())
}

fn push_with_escapes(out: &mut String, text: &str) -> fmt::Result {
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
