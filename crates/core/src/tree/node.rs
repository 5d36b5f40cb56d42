//! Cursors into a tree.

use std::fmt;

use super::kinds::{Class, Kind};
use super::{INNER, LEAF, NONE, Record, Tree, UP};
use crate::Span;

/// A node or leaf of a [`Tree`]. It displays as an S-expression.
#[derive(Clone, Copy)]
pub struct Node<'t> {
    pub(super) tree: &'t Tree<'t>,
    /// Its place among the tree's records.
    pub(crate) index: u32,
}

impl<'t> Node<'t> {
    #[inline]
    pub(crate) fn new(tree: &'t Tree<'t>, index: u32) -> Self {
        Self { tree, index }
    }

    #[inline]
    pub(super) fn record(self) -> Record {
        let own: u32 = self.index & !INNER;
        let record: Record = self.tree.records[own as usize];
        if own == self.index { record } else { record.inner(own) }
    }

    #[inline]
    pub(crate) fn kind_info(self) -> &'t Kind {
        &self.tree.kinds.0[self.record().kind as usize]
    }

    /// The name of its rule, label, operator or token. A literal's kind is the literal.
    #[inline]
    pub fn kind(self) -> &'t str {
        &self.kind_info().name
    }

    /// The bytes of the input that it covers.
    #[inline]
    pub fn span(self) -> Span {
        Span::new(self.record().start as usize, self.record().end as usize)
    }

    /// The input that it covers.
    #[inline]
    pub fn text(self) -> &'t str {
        &self.tree.text[self.span().range()]
    }

    /// Whether it is a leaf, which has text in place of children. A node that merely has no
    /// children is not one.
    #[inline]
    pub fn is_leaf(self) -> bool {
        self.record().first_child == LEAF
    }

    /// Whether it is a token that recovery inserted. Its text is empty.
    #[inline]
    pub fn is_missing(self) -> bool {
        let record: Record = self.record();
        self.is_leaf() && record.start == record.end && self.kind_info().class != Class::End
    }

    /// Whether it is a leaf that is there only because trivia was asked for.
    #[inline]
    pub fn is_trivia(self) -> bool {
        self.kind_info().class == Class::Trivia
    }

    /// The label of the alternative that made it: ANTLR's `# Name` or, in a derivation, `=> name`.
    #[inline]
    pub fn label(self) -> Option<&'t str> {
        self.kind_info().label.as_deref()
    }

    /// For a node of a derivation, the production that made it: `E -> E '+' T`.
    pub fn production(self) -> Option<&'t str> {
        self.kind_info().production.as_deref()
    }

    /// Its children, from left to right.
    #[inline]
    pub fn children(self) -> Children<'t> {
        let first: u32 = match self.record().first_child {
            LEAF => NONE,
            INNER.. => self.index | INNER,
            first => first,
        };
        Children((first != NONE).then(|| Self::new(self.tree, first)))
    }

    /// The next child of its parent.
    #[inline]
    pub fn next_sibling(self) -> Option<Self> {
        let next: u32 = self.record().next;
        (next & UP == 0).then(|| Self::new(self.tree, next))
    }

    /// A depth-first walk of this node and all below it.
    #[inline]
    pub fn walk(self) -> Walk<'t> {
        Walk { top: self.index, next: Some(Event::on_reaching(self)) }
    }

    /// This node and all below it, parents first.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        self.walk().filter_map(|event| match event {
            Event::Enter(node) | Event::Leaf(node) => Some(node),
            Event::Leave(_) => None,
        })
    }

    /// Folds from the leaves up: `combine` gets each node with its children's results.
    pub fn fold<T>(self, mut combine: impl FnMut(Self, Vec<T>) -> T) -> T {
        let folded: Result<T, std::convert::Infallible> =
            self.try_fold(|node, children| Ok(combine(node, children)));
        folded.unwrap_or_else(|never| match never {})
    }

    /// Like [`fold`](Self::fold), but stops at the first error.
    pub fn try_fold<T, E>(
        self,
        mut combine: impl FnMut(Self, Vec<T>) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut results: Vec<T> = Vec::new();
        for event in self.children().flat_map(Self::walk) {
            if let Event::Leaf(node) | Event::Leave(node) = event {
                let children: Vec<T> = results.split_off(results.len() - node.children().count());
                results.push(combine(node, children)?);
            }
        }
        combine(self, results)
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}@{:?}", self.kind(), self.span().range())
    }
}

/// The iterator of [`Node::children`].
#[derive(Clone, Debug)]
pub struct Children<'t>(Option<Node<'t>>);

impl<'t> Iterator for Children<'t> {
    type Item = Node<'t>;

    #[inline]
    fn next(&mut self) -> Option<Node<'t>> {
        let child: Node<'t> = self.0?;
        self.0 = child.next_sibling();
        Some(child)
    }
}

/// One step of a [`Walk`].
#[derive(Clone, Copy, Debug)]
pub enum Event<'t> {
    /// Before a node's children.
    Enter(Node<'t>),
    /// At a leaf.
    Leaf(Node<'t>),
    /// After a node's children.
    Leave(Node<'t>),
}

impl<'t> Event<'t> {
    #[inline]
    fn on_reaching(node: Node<'t>) -> Self {
        if node.is_leaf() { Self::Leaf(node) } else { Self::Enter(node) }
    }
}

/// The iterator of [`Node::walk`]. It needs no memory, however deep the tree.
#[derive(Clone, Debug)]
pub struct Walk<'t> {
    top: u32,
    next: Option<Event<'t>>,
}

impl<'t> Iterator for Walk<'t> {
    type Item = Event<'t>;

    #[inline]
    fn next(&mut self) -> Option<Event<'t>> {
        let event: Event<'t> = self.next?;
        self.next = match event {
            Event::Enter(node) => {
                Some(node.children().next().map_or(Event::Leave(node), Event::on_reaching))
            }
            Event::Leaf(node) | Event::Leave(node) if node.index == self.top => None,
            Event::Leaf(node) | Event::Leave(node) => Some(match node.next_sibling() {
                Some(sibling) => Event::on_reaching(sibling),
                None => Event::Leave(Node::new(node.tree, node.record().next & !UP)),
            }),
        };
        Some(event)
    }
}
