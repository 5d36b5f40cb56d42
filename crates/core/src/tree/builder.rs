//! Builds a tree from the bottom up. A node is stored when it is complete, so hanging the tree
//! so far under a new parent takes constant time.

use std::sync::Arc;

use super::{Kinds, LEAF, NONE, Notes, Record, Tree, UP};

/// From so many records on, they say how many more will come.
const LONG: usize = 4096;
/// It makes room for this many on trust. Beyond that, it at most doubles.
const MOST_AHEAD: usize = 1 << 18;

/// Builds a [`Tree`], as the engine and generated parsers do.
///
/// It holds a list of finished trees. Take a [`Mark`], add trees, and [`node`](Self::node) puts
/// them under a parent. Using one mark again reparents, which is the left fold.
///
/// ```
/// use std::sync::Arc;
/// use tailfold_core::tree::{Builder, Kinds};
///
/// let (number, minus) = (0, 1);
/// let mut builder = Builder::default();
/// let mark = builder.mark(0);
/// builder.leaf(number, 0, 1);
/// for start in [2, 4] {
///     builder.leaf(number, start, start + 1);
///     builder.node(minus, mark, start + 1);
/// }
/// let tree = builder.finish("8-3-2", Arc::new(Kinds::new(["number", "-"])), minus);
/// assert_eq!(tree.root().children().next().unwrap().text(), "8-3");
/// ```
#[derive(Clone)]
pub struct Builder {
    pub(super) records: Vec<Record>,
    /// The last finished tree. Its `next` means nothing yet.
    pub(super) last: u32,
    /// Whether some node covers no text, so that `finish` has to place it.
    pub(super) has_empty: bool,
    /// Memory has run out. Each new record then takes the place of the last, so links mean nothing.
    pub(super) is_spoilt: bool,
    /// The length of the input if that is known, or else 0.
    pub(super) length: u32,
}

/// A place in a [`Builder`]'s list of trees, and in the input.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mark(
    // One word, since to write two halves and copy them as a whole stalls the processor.
    u64,
);

impl Mark {
    #[inline(always)]
    fn new(before: u32, start: u32) -> Self {
        Self(u64::from(before) | u64::from(start) << 32)
    }

    /// The last tree before it.
    #[inline(always)]
    pub(super) fn before(self) -> u32 {
        self.0 as u32
    }

    #[inline(always)]
    pub(crate) fn start(self) -> u32 {
        (self.0 >> 32) as u32
    }
}

impl Default for Builder {
    fn default() -> Self {
        Self::within(Vec::new())
    }
}

impl Builder {
    /// An empty one, in the memory of `records`.
    pub(super) fn within(mut records: Vec<Record>) -> Self {
        records.clear();
        records.push(Record { kind: 0, start: 0, end: 0, first_child: NONE, next: UP });
        Self { records, last: NONE, has_empty: false, is_spoilt: false, length: 0 }
    }

    /// The end of the list, for a node that will start at the offset `start`.
    #[inline]
    pub fn mark(&self, start: u32) -> Mark {
        Mark::new(self.last, start)
    }

    /// Adds a leaf.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn leaf(&mut self, kind: u32, start: u32, end: u32) {
        self.append(Record { kind, start, end, first_child: LEAF, next: UP });
    }

    /// Puts the trees since `mark`, even none, under a new node that ends at the offset `end`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn node(&mut self, kind: u32, mark: Mark, end: u32) {
        let first_child: u32 = self.first_since(mark);
        let index: u32 = self.records.len() as u32;
        self.records[self.last as usize].next = index | UP;
        self.last = mark.before();
        self.has_empty |= end <= mark.start();
        self.append(Record { kind, start: mark.start().min(end), end, first_child, next: UP });
    }

    /// Like [`node`](Self::node), but only if there are several trees since `mark`.
    #[inline]
    pub fn node_if_several(&mut self, kind: u32, mark: Mark, end: u32) {
        if self.has_several(mark) {
            self.node(kind, mark, end);
        }
    }

    #[inline]
    pub(crate) fn has_several(&self, mark: Mark) -> bool {
        mark.before() != self.last && self.records[mark.before() as usize].next != self.last
    }

    /// Drops the trees since `mark`.
    #[inline]
    pub fn discard(&mut self, mark: Mark) {
        self.last = mark.before();
    }

    /// Replaces the trees since `mark` with one leaf, or with nothing if they cover no text.
    #[inline]
    pub fn collapse(&mut self, kind: u32, mark: Mark, end: u32) {
        self.discard(mark);
        if mark.start() < end {
            self.leaf(kind, mark.start(), end);
        }
    }

    /// The one tree in the list, or else a node of the kind `root` over all of them.
    ///
    /// Reading the tree panics if a kind is not in `kinds` or a span is not in `text`.
    pub fn finish(mut self, text: &str, kinds: Arc<Kinds>, root: u32) -> Tree<'_> {
        let first: u32 = self.first_since(Mark::default());
        if first == NONE || first != self.last {
            let start: u32 = self.records[first as usize].start;
            self.node(root, Mark::new(NONE, start), self.records[self.last as usize].end);
        }
        if self.is_spoilt {
            std::alloc::handle_alloc_error(std::alloc::Layout::for_value(&*self.records));
        }
        self.records[self.last as usize].next = UP;
        if self.has_empty {
            self.place_empty_nodes();
        }
        let (records, root) = (self.records, self.last);
        Tree {
            text: text.into(),
            kinds,
            records,
            root,
            repairs: Vec::new(),
            notes: Notes::default(),
        }
    }

    #[inline]
    pub(super) fn first_since(&self, mark: Mark) -> u32 {
        if mark.before() == self.last { NONE } else { self.records[mark.before() as usize].next }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn append(&mut self, record: Record) {
        let index: u32 = self.records.len() as u32;
        self.records[self.last as usize].next = index;
        if self.records.len() == self.records.capacity() {
            return self.grow_by(record.kind, record.start, record.end, record.first_child);
        }
        self.records.push(record);
        self.last = index;
    }

    /// It takes the fields singly. A whole record would go through memory on the common path too,
    /// and to read it back stalls the processor.
    #[cold]
    #[inline(never)]
    fn grow_by(&mut self, kind: u32, start: u32, end: u32, first_child: u32) {
        let room: usize = self.likely_room(end);
        let is_short = |it: &mut Vec<Record>| it.try_reserve_exact(it.len() / 16 + 1).is_err();
        self.is_spoilt = self.is_spoilt
            || self.records.len() >= UP as usize
            || (self.records.try_reserve_exact(room).is_err() && is_short(&mut self.records));
        if self.is_spoilt {
            self.records.pop();
        }
        self.last = self.records.len() as u32;
        self.records.push(Record { kind, start, end, first_child, next: UP });
    }

    /// How many more records to make room for, at the offset `at`. A vector that doubles all the
    /// way is copied often, and leaves holes in the heap. So a long one grows to what the rest of
    /// the input will need at the same rate.
    fn likely_room(&self, at: u32) -> usize {
        let used: usize = self.records.len();
        if self.length == 0 || used < LONG {
            return used.max(16);
        }
        let needed = used as u64 * u64::from(self.length.saturating_sub(at)) / u64::from(at.max(1));
        (needed + needed / 4).clamp(used as u64 / 2, used.max(MOST_AHEAD) as u64) as usize
    }

    /// An empty node is built at the end of the token before it. That may lie outside its
    /// parent, so move it in. Parents are stored after their children.
    fn place_empty_nodes(&mut self) {
        for parent in (1..self.records.len()).rev() {
            let Record { start, end, first_child, .. } = self.records[parent];
            let (mut child, mut earliest): (u32, u32) = (first_child, start);
            while child != NONE && child & UP == 0 {
                let record: &mut Record = &mut self.records[child as usize];
                if record.start == record.end {
                    record.start = record.start.max(earliest).min(end);
                    record.end = record.start;
                }
                (child, earliest) = (record.next, record.end);
            }
        }
    }
}
