//! The builder's moves that only the engine and generated parsers make.

use super::{Builder, Mark, NONE};
#[cfg(feature = "grammar")]
use super::{INNER, LEAF, Record, UP};

/// In a leaf's kind: it is still open whether the leaf stays.
const PROVISIONAL: u32 = 1 << 31;

/// Trees that have been taken off the list for a while.
#[derive(Clone, Copy, Default)]
pub(crate) struct Parked {
    first: u32,
    last: u32,
    /// Where they begin in the input.
    start: u32,
    /// How many records there were.
    records: usize,
}

impl Builder {
    /// The same, for an input of this many bytes.
    pub(crate) fn for_length(self, length: usize) -> Self {
        Self { length: length as u32, ..self }
    }

    /// Moves it out. What stays behind holds no memory, and is of no use.
    #[cfg(feature = "grammar")]
    pub(crate) fn take(&mut self) -> Self {
        Self { records: std::mem::take(&mut self.records), ..*self }
    }

    /// Itself, unless memory has run out.
    #[cfg(feature = "grammar")]
    pub(crate) fn whole(self) -> Result<Self, crate::limits::Exceeded> {
        if self.is_spoilt { Err(crate::limits::Exceeded::Memory) } else { Ok(self) }
    }

    /// The [index](super::Node::index) of the last tree since `mark`, and that of its first child
    /// if that has a record.
    #[cfg(feature = "grammar")]
    pub(crate) fn last_since(&self, mark: Mark) -> Option<(u32, Option<u32>)> {
        let first_child = Some(self.records[self.last as usize].first_child);
        (self.last != mark.before())
            .then(|| (self.last, first_child.filter(|it| (NONE + 1..INNER).contains(it))))
    }

    /// Like [`node`](Self::node), but only if it would cover some text.
    #[cfg(feature = "grammar")]
    #[inline]
    pub(crate) fn node_if_any(&mut self, kind: u32, mark: Mark, end: u32) {
        if mark.start() < end {
            self.node(kind, mark, end);
        }
    }

    /// Replaces the trees since `mark` with a node over one leaf, if they cover some text.
    #[cfg(feature = "grammar")]
    #[inline(always)]
    pub(crate) fn word(&mut self, kind: u32, leaf: u32, mark: Mark, end: u32) {
        self.discard(mark);
        if mark.start() < end {
            self.append(Record {
                kind,
                start: mark.start(),
                end,
                first_child: leaf | INNER,
                next: UP,
            });
        }
    }

    /// Adds text to the leaf of this kind that ends at `start`, if that is the last tree since
    /// `mark`, or else adds a leaf.
    #[cfg(feature = "grammar")]
    #[inline]
    pub(crate) fn text(&mut self, kind: u32, mark: Mark, start: u32, end: u32) {
        let last: &mut Record = &mut self.records[self.last as usize];
        if mark.before() != self.last
            && (last.kind, last.end, last.first_child) == (kind, start, LEAF)
        {
            last.end = end;
        } else {
            self.leaf(kind, start, end);
        }
    }

    /// Adds a leaf that [`settle`](Self::settle) will keep or drop.
    #[inline]
    pub(crate) fn provisional_leaf(&mut self, kind: u32, start: u32, end: u32) {
        self.leaf(kind | PROVISIONAL, start, end);
    }

    /// Keeps or drops the provisional leaves since `mark`.
    pub(crate) fn settle(&mut self, mark: Mark, keep: bool) {
        let (mut tree, mut kept): (u32, u32) = (mark.before(), mark.before());
        while tree != self.last && !self.is_spoilt {
            tree = self.records[tree as usize].next;
            let kind: &mut u32 = &mut self.records[tree as usize].kind;
            let stays: bool = keep || *kind & PROVISIONAL == 0;
            *kind &= !PROVISIONAL;
            if stays {
                self.records[kept as usize].next = tree;
                kept = tree;
            }
        }
        self.last = kept;
    }

    /// Takes the trees since `mark` off the list.
    pub(crate) fn park(&mut self, mark: Mark) -> Parked {
        let parked: Parked = Parked {
            first: self.first_since(mark),
            last: self.last,
            start: mark.start(),
            records: self.records.len(),
        };
        self.discard(mark);
        parked
    }

    /// Puts trees back at the end of the list. The empty nodes made meanwhile move to their start.
    pub(crate) fn unpark(&mut self, parked: Parked) {
        for record in &mut self.records[parked.records..] {
            (record.start, record.end) = (parked.start, parked.start);
        }
        if parked.first != NONE {
            self.records[self.last as usize].next = parked.first;
            self.last = parked.last;
        }
    }
}
