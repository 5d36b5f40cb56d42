//! A tree as people see it in a drawing: a rule that only matched characters shares its place
//! with them, as in `scheme "http"`.

use super::text::{Alphabet, push_alone, push_label, push_string};
use crate::tree::kinds::Class;
use crate::tree::{Event, Node};

/// A node with its distance from the top.
#[derive(Clone, Copy)]
pub(super) struct Entry<'t> {
    pub node: Node<'t>,
    pub depth: usize,
}

/// `top` and all below it, parents first.
pub(super) fn entries(top: Node<'_>) -> impl Iterator<Item = Entry<'_>> {
    let mut depth: usize = 0;
    top.walk().filter_map(move |event| match event {
        Event::Enter(node) => {
            depth += 1;
            Some(Entry { node, depth: depth - 1 })
        }
        Event::Leaf(node) => Some(Entry { node, depth }),
        Event::Leave(_) => {
            depth -= 1;
            None
        }
    })
}

/// The [`entries`] that have a place of their own.
pub(super) fn outline(top: Node<'_>) -> impl Iterator<Item = Entry<'_>> {
    let mut is_shown_above: bool = false;
    entries(top).filter(move |entry| {
        !std::mem::replace(&mut is_shown_above, own_text(entry.node).is_some())
    })
}

/// A place in a drawing.
#[derive(Clone, Copy)]
pub(super) struct Item<'t> {
    /// `None` for the `ε` under an empty production.
    pub entry: Option<Entry<'t>>,
    pub depth: usize,
}

/// The [`outline`], with a leaf under each empty production.
pub(super) fn items(top: Node<'_>) -> impl Iterator<Item = Item<'_>> {
    outline(top).flat_map(|entry| {
        let Entry { node, depth } = entry;
        let is_empty: bool =
            !node.is_leaf() && node.children().next().is_none() && node.production().is_some();
        let below: Option<Item<'_>> = is_empty.then_some(Item { entry: None, depth: depth + 1 });
        [Item { entry: Some(entry), depth }].into_iter().chain(below)
    })
}

impl Entry<'_> {
    /// Whether it shows some of the input.
    pub fn has_text(self) -> bool {
        self.node.is_leaf() || own_text(self.node).is_some()
    }

    pub fn push_caption(self, out: &mut String, alphabet: Alphabet) {
        let node: Node<'_> = self.node;
        let is_whole_leaf = |class: Class| is_leaf_of(node, class) && !node.is_missing();
        if let Some(text) = own_text(node).or(is_whole_leaf(Class::Lexeme).then(|| node.text())) {
            push_alone(out, node.kind(), Alphabet::Unicode);
            out.push(' ');
            push_string(out, text, alphabet);
        } else if is_whole_leaf(Class::Text) {
            push_string(out, node.text(), alphabet);
        } else {
            push_label(out, node, alphabet, push_alone);
        }
    }
}

fn is_leaf_of(node: Node<'_>, class: Class) -> bool {
    node.is_leaf() && node.kind_info().class == class
}

/// The text of a node's only child, if that is a run of characters.
fn own_text(node: Node<'_>) -> Option<&str> {
    let child: Node<'_> = node.children().next()?;
    (child.next_sibling().is_none() && is_leaf_of(child, Class::Text)).then(|| child.text())
}
