//! Compares two trees of one text.

use crate::tree::{Event, Node};

/// Whether two trees print the same.
pub(super) fn is_same(one: Node<'_>, other: Node<'_>) -> bool {
    fn printed(event: Event<'_>) -> Option<(bool, &str)> {
        match event {
            Event::Enter(node) => Some((false, node.kind())),
            Event::Leaf(leaf) => Some((true, leaf.text())),
            Event::Leave(_) => None,
        }
    }
    one.walk().map(printed).eq(other.walk().map(printed))
}

/// The smallest pair of nodes that holds all the differences between two trees.
pub(super) fn differing<'t>(mut one: Node<'t>, mut other: Node<'t>) -> (Node<'t>, Node<'t>) {
    while one.children().count() == other.children().count() {
        let mut pairs = one.children().zip(other.children()).filter(|&(a, b)| !is_same(a, b));
        match (pairs.next(), pairs.next()) {
            (Some((a, b)), None) if a.kind() == b.kind() => (one, other) = (a, b),
            _ => break,
        }
    }
    (one, other)
}

/// Where two trees differ, as S-expressions. In long ones, a deep node that both have shows only
/// its leaves: `(term … a * b)`.
pub(super) fn contrast(one: Node<'_>, other: Node<'_>) -> [String; 2] {
    const LONGEST_IN_FULL: usize = 100;
    let (one, other) = differing(one, other);
    let full: [String; 2] = [one.to_string(), other.to_string()];
    match full.iter().all(|text| text.len() <= LONGEST_IN_FULL) {
        true => full,
        false => [abridged(one, other), abridged(other, one)],
    }
}

fn abridged(root: Node<'_>, other: Node<'_>) -> String {
    let is_shared = |node: Node<'_>| {
        let mut twins = other.descendants().filter(|twin| twin.span().end == node.span().end);
        node.children().any(|child| !child.is_leaf()) && twins.any(|twin| is_same(node, twin))
    };
    let mut text: String = String::new();
    // How many nodes are open within one that is abridged, itself included.
    let mut within: usize = 0;
    for event in root.walk() {
        match event {
            Event::Leaf(leaf) => text += &format!(" {leaf}"),
            Event::Enter(_) if within > 0 => within += 1,
            Event::Enter(node) => {
                within = usize::from(is_shared(node));
                text += &format!(" ({}{}", node.kind(), if within > 0 { " …" } else { "" });
            }
            Event::Leave(_) => {
                within = within.saturating_sub(1);
                text.extend((within == 0).then_some(')'));
            }
        }
    }
    text.trim_start().to_owned()
}

pub(super) fn leaves<'t>(root: Node<'t>) -> impl Iterator<Item = &'t str> {
    root.descendants().filter(|node| node.is_leaf()).map(Node::text)
}
