//! Trees in one flat vector, linked first-child and next-sibling.
//!
//! Nothing here recurses on a tree's depth: not walking, printing, comparing, cloning or dropping.

mod builder;
mod kinds;
mod navigate;
mod node;
mod notes;
mod print;
mod splice;
#[cfg(feature = "grammar")]
mod trivia;

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

pub use builder::{Builder, Mark};
pub use kinds::Kinds;
pub use node::{Children, Event, Node, Walk};
pub use print::Format;
#[cfg(feature = "workbench")]
pub(crate) use print::text::is_hidden;
pub(crate) use {
    kinds::{Class, Kind},
    splice::Parked,
};

#[cfg(feature = "grammar")]
pub(crate) use {notes::Fields, trivia::Piece};

use self::notes::Notes;
use crate::Span;

/// One node as it is stored.
#[derive(Clone, Copy)]
struct Record {
    kind: u32,
    start: u32,
    end: u32,
    /// `NONE` for a node without children, and `LEAF` for a leaf. A *word* is a node over one leaf
    /// of the same span. That leaf has no record: this holds its kind, with `INNER` set.
    first_child: u32,
    /// The next sibling or, with `UP` set, the parent. That is why a walk needs no stack.
    next: u32,
}

/// No node. The record at this index only heads the list of finished trees.
const NONE: u32 = 0;
const LEAF: u32 = u32::MAX;
const UP: u32 = 1 << 31;
/// In a node's index: the leaf within the word that has the rest of the index. No link to a child has it.
const INNER: u32 = UP;

impl Record {
    #[inline]
    fn is_word(self) -> bool {
        self.first_child & INNER != 0 && self.first_child != LEAF
    }

    /// The leaf within this word, which has the index `own`.
    #[inline]
    fn inner(self, own: u32) -> Self {
        Self { kind: self.first_child & !INNER, first_child: LEAF, next: own | UP, ..self }
    }
}

/// The tree of one input, which it borrows. It displays as an S-expression.
///
/// Two trees are equal if their nodes have the same shape, kinds, spans and text.
#[derive(Clone)]
pub struct Tree<'a> {
    /// Owned only within an [`OwnedTree`].
    text: Cow<'a, str>,
    kinds: Arc<Kinds>,
    records: Vec<Record>,
    root: u32,
    repairs: Vec<Span>,
    notes: Notes,
}

/// A [`Tree`] together with its text, so that it borrows nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OwnedTree(Tree<'static>);

impl OwnedTree {
    /// The topmost node.
    pub fn root(&self) -> Node<'_> {
        self.0.root()
    }

    /// The whole input.
    pub fn input(&self) -> &str {
        &self.0.text
    }

    /// As [`Tree::repairs`].
    pub fn repairs(&self) -> &[Span] {
        self.0.repairs()
    }
}

impl<'a> Tree<'a> {
    /// The topmost node.
    pub fn root(&self) -> Node<'_> {
        Node::new(self, self.root)
    }

    /// The whole input.
    pub fn input(&self) -> &'a str {
        match self.text {
            Cow::Borrowed(text) => text,
            Cow::Owned(_) => unreachable!("a tree that owns its text is never handed out"),
        }
    }

    /// The text of one of its nodes. Unlike [`Node::text`], it outlives the tree.
    pub fn text_of(&self, node: Node<'_>) -> &'a str {
        &self.input()[node.span().range()]
    }

    /// The same tree with a copy of its input, to keep or to hand to another thread.
    pub fn into_owned(self) -> OwnedTree {
        OwnedTree(self.owning())
    }

    pub(crate) fn owning(self) -> Tree<'static> {
        let Self { text, kinds, records, root, repairs, notes } = self;
        Tree { text: text.into_owned().into(), kinds, records, root, repairs, notes }
    }

    /// The places that recovery repaired, in order: a span for what it passed over, and an empty
    /// span where it only inserted. A valid input has none.
    pub fn repairs(&self) -> &[Span] {
        &self.repairs
    }

    #[cfg(feature = "grammar")]
    pub(crate) fn with_repairs(self, repairs: Vec<Span>) -> Self {
        Self { repairs, ..self }
    }

    /// An empty builder with its memory.
    #[cfg(feature = "grammar")]
    pub(crate) fn into_builder(self) -> Builder {
        Builder::within(self.records)
    }

    /// The input, whether it is owned or not.
    #[cfg(feature = "grammar")]
    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// One more than the greatest [`Node::index`], apart from the leaves within words.
    #[cfg(feature = "grammar")]
    pub(crate) fn size(&self) -> usize {
        self.records.len()
    }
}

impl PartialEq for Tree<'_> {
    fn eq(&self, other: &Self) -> bool {
        fn facts(event: Event<'_>) -> Option<(&str, Span, Option<&str>)> {
            match event {
                Event::Enter(node) => Some((node.kind(), node.span(), None)),
                Event::Leaf(leaf) => Some((leaf.kind(), leaf.span(), Some(leaf.text()))),
                Event::Leave(_) => None,
            }
        }
        self.root().walk().map(facts).eq(other.root().walk().map(facts))
    }
}

impl Eq for Tree<'_> {}

impl fmt::Debug for Tree<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.root().descendants()).finish()
    }
}
