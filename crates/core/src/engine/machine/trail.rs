//! Where the scout has been, and where it can step back to.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Registers;
use crate::engine::frames::Stack;
use crate::engine::step::RowId;

/// A stack by its content: 0 for the empty one, or else one more than an index into `Trail::frames`.
pub(super) type StackId = u32;

/// A decision with branches that have not been tried.
pub(super) struct Fork {
    pub decision: usize,
    pub at: Registers,
    pub stack: (StackId, usize),
    /// Where its branch stands in `Trail::branches`.
    pub place: usize,
}

#[derive(Default)]
pub(super) struct Trail {
    /// The branch of each decision on the way so far.
    pub branches: Vec<u32>,
    pub forks: Vec<Fork>,
    /// The work that glances have done beyond that of a short one.
    pub glanced: u64,
    /// Each top of a stack, with what lies below it.
    frames: IndexSet<(u32, StackId), FxBuildHasher>,
    /// Those of the lower part of the stack as it is.
    pub ids: Vec<StackId>,
    /// By row, stack and cursor, and whether that was at a decision.
    visited: FxHashSet<(RowId, StackId, u32, bool)>,
}

impl Trail {
    /// Whether it has not been here before.
    pub fn visit(&mut self, stack: &Stack, at: Registers, is_decision: bool) -> bool {
        self.catch_up(stack);
        self.visited.insert((at.row, self.top(), at.cursor as u32, is_decision))
    }

    /// Makes [`top`](Self::top) that of the whole of `stack`.
    pub fn catch_up(&mut self, stack: &Stack) {
        for &entry in &stack.entries[self.ids.len()..] {
            let (index, _) = self.frames.insert_full((entry, self.top()));
            self.ids.push(index as StackId + 1);
        }
    }

    /// The top entry of a stack that is not empty, and what lies below it.
    pub fn frame(&self, id: StackId) -> (u32, StackId) {
        self.frames[id as usize - 1]
    }

    pub fn top(&self) -> StackId {
        self.ids.last().copied().unwrap_or(0)
    }

    /// Makes `stack` what it was. Returns how many entries that changed.
    pub fn restore(&mut self, stack: &mut Stack, (mut id, depth): (StackId, usize)) -> usize {
        stack.entries.resize(depth, 0);
        self.ids.resize(depth, 0);
        let mut level: usize = depth;
        while level > 0 && self.ids[level - 1] != id {
            level -= 1;
            self.ids[level] = id;
            (stack.entries[level], id) = self.frame(id);
        }
        depth - level
    }
}
