//! The steps of a parse, read back from its tree.

use std::fmt;

use super::Buffer;
use super::text::{Alphabet, push_alone, push_label, push_number};
use crate::tree::{Event, Node};

pub(super) fn top_down(top: Node<'_>, buffer: &mut Buffer<'_>) -> fmt::Result {
    productions(top.descendants(), buffer)
}

pub(super) fn bottom_up(top: Node<'_>, buffer: &mut Buffer<'_>) -> fmt::Result {
    productions(children_first(top), buffer)
}

pub(super) fn build(top: Node<'_>, alphabet: Alphabet, buffer: &mut Buffer<'_>) -> fmt::Result {
    for node in children_first(top) {
        let out: &mut String = buffer.line()?;
        push_label(out, node, alphabet, push_alone);
        out.push(' ');
        push_number(out, node.children().count());
    }
    Ok(())
}

fn productions<'t>(nodes: impl Iterator<Item = Node<'t>>, buffer: &mut Buffer<'_>) -> fmt::Result {
    for production in nodes.filter_map(Node::production) {
        push_alone(buffer.line()?, production, Alphabet::Unicode);
    }
    Ok(())
}

fn children_first(top: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    top.walk().filter_map(|event| match event {
        Event::Leaf(node) | Event::Leave(node) => Some(node),
        Event::Enter(_) => None,
    })
}
