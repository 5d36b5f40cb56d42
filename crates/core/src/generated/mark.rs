//! What a rule does with the trees that it has made.

use super::Token;
use super::state::State;
use crate::tree::{self, Parked};

/// The place where a rule began. Each method works on the trees made since then.
///
/// A kind is an index into the nodes of the [`Language`](super::Language).
#[derive(Clone, Copy)]
pub struct Mark<'a, T> {
    state: &'a State<'a, T>,
    mark: tree::Mark,
}

impl<'a, T: Token> Mark<'a, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(state: &'a State<'a, T>) -> Self {
        Self { state, mark: state.builder.borrow().mark(state.start.get()) }
    }

    /// Puts them under a new node. Doing so again reparents, which is the left fold.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn node(self, kind: impl Into<u32>) {
        self.state.builder.borrow_mut().node(Self::after_leaves(kind), self.mark, self.end());
    }

    /// Puts them under a new node if there are several.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn node_if_several(self, kind: impl Into<u32>) {
        let kind: u32 = Self::after_leaves(kind);
        self.state.builder.borrow_mut().node_if_several(kind, self.mark, self.end());
    }

    /// Replaces them with one leaf, or with nothing if they cover no text.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn collapse(self, kind: impl Into<u32>) {
        self.state.builder.borrow_mut().collapse(Self::after_leaves(kind), self.mark, self.end());
    }

    /// Drops them.
    pub fn discard(self) {
        self.state.builder.borrow_mut().discard(self.mark);
    }

    /// Keeps their [`provisional`](super::provisional) leaves.
    pub fn keep_provisional(self) {
        self.state.builder.borrow_mut().settle(self.mark, true);
    }

    /// Drops their [`provisional`](super::provisional) leaves.
    pub fn drop_provisional(self) {
        self.state.builder.borrow_mut().settle(self.mark, false);
    }

    /// Sets them aside, so that empty nodes can go before them.
    pub fn park(self) {
        let parked: Parked = self.state.builder.borrow_mut().park(self.mark);
        self.state.parked.borrow_mut().push(parked);
    }

    /// Brings back the trees that were last set aside.
    pub fn unpark(self) {
        let parked: Parked = self.state.parked.borrow_mut().pop().unwrap_or_default();
        self.state.builder.borrow_mut().unpark(parked);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(self) -> u32 {
        self.state.behind.get()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn after_leaves(kind: impl Into<u32>) -> u32 {
        T::ALL.len() as u32 + kind.into()
    }
}

/// The nodes that wait for their last child, in a rule that loops in place of calling itself at
/// its end. They wait on the heap, so a chain may have any length.
pub struct RightFold<'a, T> {
    /// Each with its kind, and whether it is built only over several trees.
    waiting: Vec<(Mark<'a, T>, u32, bool)>,
}

impl<T> Default for RightFold<'_, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn default() -> Self {
        Self { waiting: Vec::new() }
    }
}

impl<'a, T: Token> RightFold<'a, T> {
    /// Puts off [`Mark::node`], and returns the mark at which the rule begins again.
    #[inline]
    pub fn node(&mut self, mark: Mark<'a, T>, kind: impl Into<u32>) -> Mark<'a, T> {
        self.waiting.push((mark, kind.into(), false));
        Mark::new(mark.state)
    }

    /// The same for [`Mark::node_if_several`].
    #[inline]
    pub fn node_if_several(&mut self, mark: Mark<'a, T>, kind: impl Into<u32>) -> Mark<'a, T> {
        self.waiting.push((mark, kind.into(), true));
        Mark::new(mark.state)
    }

    /// Builds the nodes, the innermost first.
    #[inline]
    pub fn finish(self) {
        for (mark, kind, needs_several) in self.waiting.into_iter().rev() {
            if needs_several { mark.node_if_several(kind) } else { mark.node(kind) }
        }
    }
}
