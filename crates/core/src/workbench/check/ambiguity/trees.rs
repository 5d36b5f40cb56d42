//! Derivations as the trees that a user sees.

use std::sync::Arc;

use super::chart::Step;
use crate::Span;
use crate::grammar::{Rule, Scan};
use crate::tree::{self, Builder, Class, Event, Kinds, Mark, Node, Tree};
use crate::workbench::flat::{Flat, Kind};
use crate::workbench::text::Spelt;

/// Each use of a rule, from the bottom up: its production and the terminals that it covers.
/// Groups and loops make no nodes.
pub(super) fn nodes(flat: &Flat, steps: &[Step]) -> Vec<(usize, Span)> {
    let mut nodes: Vec<(usize, Span)> = Vec::new();
    let (mut starts, mut end): (Vec<usize>, usize) = (Vec::new(), 0);
    for &step in steps {
        let Step::Reduce(production) = step else {
            starts.push(end);
            end += 1;
            continue;
        };
        let start: usize = take(flat, production, &mut starts).unwrap_or(end);
        starts.push(start);
        if flat.owner(production).kind == Kind::Rule {
            nodes.push((production, Span::new(start, end)));
        }
    }
    nodes
}

/// Pops one entry for each symbol of a production, and returns the first.
fn take<T>(flat: &Flat, production: usize, stack: &mut Vec<T>) -> Option<T> {
    stack.drain(stack.len() - flat.productions[production].symbols.len()..).next()
}

/// The derivation as the engine would build it, but for the kinds of its leaves.
pub(super) fn build<'a>(flat: &Flat, spelt: &'a Spelt, steps: &[Step]) -> Tree<'a> {
    const TEXT: u32 = 0;
    const EOF: u32 = 1;
    let kind = |name: &str, class: Class| tree::Kind { name: name.into(), class, production: None };
    let mut kinds: Vec<tree::Kind> = vec![kind("", Class::Plain), kind("EOF", Class::End)];

    // Characters with no edge of a node between them form one leaf.
    let mut is_edge: Vec<bool> = vec![flat.model.scan == Scan::Tokens; spelt.spans.len() + 1];
    for (_, span) in nodes(flat, steps) {
        (is_edge[span.start], is_edge[span.end]) = (true, true);
    }
    let mut builder: Builder = Builder::default();
    let mut marks: Vec<Mark> = Vec::new();
    let (mut next, mut end): (usize, u32) = (0, 0);
    for &step in steps {
        let Step::Reduce(production) = step else {
            let start: u32 = spelt.spans[next].start as u32;
            marks.push(builder.mark(start));
            if is_edge[next] {
                let last: usize = next + is_edge[next + 1..].iter().take_while(|is| !**is).count();
                end = spelt.spans[last].end as u32;
                builder.leaf(if start == end { EOF } else { TEXT }, start, end);
            }
            next += 1;
            continue;
        };
        let mark: Mark = take(flat, production, &mut marks).unwrap_or(builder.mark(end));
        marks.push(mark);
        if flat.owner(production).kind == Kind::Rule {
            let rule: &Rule = &flat.model[flat.owner(production).rule];
            builder.node(kinds.len() as u32, mark, end);
            kinds.push(kind(&rule.name, Class::Plain));
        }
    }
    builder.finish(&spelt.text, Arc::new(Kinds(kinds)), TEXT)
}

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
