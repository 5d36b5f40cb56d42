//! What the machine keeps, on the heap, for the rules that are under way.

use super::step::{RECURSION, ROW, RowId, Step};
use crate::limits::Exceeded;
use crate::tree::Mark;

/// How many calls that are no recursion may lie between two that are, on average.
const CALLS_PER_LEVEL: usize = 32;

/// The rows to return to.
#[derive(Clone)]
pub(super) struct Stack {
    pub entries: Vec<u32>,
    max_depth: usize,
    /// How large it may grow before its depth has to be counted again.
    safe_size: usize,
}

impl Stack {
    pub fn new(max_depth: usize) -> Self {
        Self { entries: Vec::new(), max_depth, safe_size: max_depth }
    }

    #[inline(always)]
    pub fn push(&mut self, entry: u32) -> Result<(), Exceeded> {
        self.entries.push(entry);
        if self.entries.len() > self.safe_size { self.count_depth() } else { Ok(()) }
    }

    #[inline(always)]
    pub fn pop(&mut self) -> RowId {
        self.entries.pop().unwrap_or_default() & ROW
    }

    /// The innermost first.
    pub fn rows(&self) -> impl Iterator<Item = RowId> {
        self.entries.iter().rev().map(|entry| entry & ROW)
    }

    #[cold]
    fn count_depth(&mut self) -> Result<(), Exceeded> {
        let size: usize = self.entries.len();
        let depth: usize = self.entries.iter().filter(|&&entry| entry & RECURSION != 0).count();
        let left: Option<usize> =
            self.max_depth.checked_sub(depth).filter(|_| size / CALLS_PER_LEVEL <= self.max_depth);
        // The fraction keeps a stack that hovers near the limit from being counted at every call.
        self.safe_size = size + left.ok_or(Exceeded::Depth(self.max_depth))?.max(size / 1024);
        Ok(())
    }
}

/// Where each rule that may still build something began.
#[derive(Clone)]
pub(super) struct Marks {
    /// With room to spare above `top`, so that a step can write without counting.
    slots: Vec<Mark>,
    top: usize,
}

impl Default for Marks {
    fn default() -> Self {
        Self { slots: vec![Mark::default(); Self::USUAL], top: 0 }
    }
}

impl Marks {
    const USUAL: usize = 64;

    /// Drops them all, and the room that a deep input has taken.
    pub fn clear(&mut self) {
        self.slots.truncate(Self::USUAL);
        self.slots.shrink_to_fit();
        self.top = 0;
    }

    /// The mark with this many above it.
    #[inline(always)]
    pub fn below(&self, above: u8) -> Mark {
        self.slots[self.top - above as usize]
    }

    #[inline(always)]
    pub fn drop(&mut self, step: &Step) {
        self.top -= step.marks_dropped as usize;
    }

    /// Drops marks, and adds copies of `mark`, as the step says.
    #[inline(always)]
    pub fn update(&mut self, step: &Step, mark: Mark) {
        let free: usize = self.top - step.marks_dropped as usize + 1;
        match self.slots.get_mut(free..free + Step::FEW_MARKS) {
            Some(slots) if step.marks_added as usize <= Step::FEW_MARKS => slots.fill(mark),
            _ => self.fill(free..free + step.marks_added as usize, mark),
        }
        self.top = free - 1 + step.marks_added as usize;
    }

    #[cold]
    #[inline(never)]
    fn fill(&mut self, range: std::ops::Range<usize>, mark: Mark) {
        if range.end + Step::FEW_MARKS >= self.slots.len() {
            self.slots.resize(range.end + range.end / 2 + Step::FEW_MARKS, mark);
        }
        self.slots[range].fill(mark);
    }
}
