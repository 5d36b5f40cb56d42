//! The orders on trees. Each says which thread leads, at the first step in which they differ.

use rustc_hash::FxHashSet;

use super::choose::{FrameId, Thread, Walk};
use super::forest::ItemId;
use crate::cfg::{Cfg, Length};
use crate::limits::Exceeded;
use crate::network::{Callee, CalleeId, Label, Network, Node};
use crate::precedence::{Levels, Resolution};

#[derive(Clone, Copy)]
pub(crate) enum Order<'a> {
    /// On a folded network: the first thread leads, unless it completes an alternative that
    /// another reads on in.
    Greedy,
    /// On a folded network: the first thread leads.
    TopDown,
    /// On a plain network without cycles: the thread that bison would follow.
    BottomUp(&'a Levels),
}

impl Order<'_> {
    /// Whether threads run a call side by side with those that do something else. Otherwise the
    /// leader's call is one step, which ends all threads that do not make it too.
    pub fn is_joint(self, cfg: &Cfg, network: &Network, callee: CalleeId) -> bool {
        match self {
            Self::Greedy => cfg.facts.length(network.nonterminal(callee)) == Length::Recursive,
            Self::TopDown => false,
            Self::BottomUp(_) => true,
        }
    }

    /// Whether a call that several threads make ends where the callee prefers, among the places at
    /// which any of them can go on. Otherwise only the leader's count.
    pub fn shares_ends(self, cfg: &Cfg, network: &Network, callee: CalleeId) -> bool {
        matches!(self, Self::Greedy)
            && cfg.facts.length(network.nonterminal(callee)) >= Length::Unbounded
    }
}

/// Where a thread reads its next terminal.
#[derive(Clone, Copy)]
struct Reading {
    /// The outermost frame whose alternative it completes first.
    completes: Option<FrameId>,
    /// The frame in which it reads, unless that lies outside all the threads' frames.
    within: Option<FrameId>,
}

impl Walk<'_> {
    /// The index of the leader among `threads`.
    pub(super) fn leader(&mut self, threads: &[Thread]) -> Result<usize, Exceeded> {
        match self.order {
            Order::Greedy if threads.len() > 1 => self.first_that_reads_on(threads),
            Order::Greedy | Order::TopDown => Ok(0),
            Order::BottomUp(levels) => {
                let reduced = |thread: &Thread| match self.label(*thread) {
                    Some(Label::Reduce(production)) => Some(production),
                    _ => None,
                };
                let shift = threads.iter().position(|thread| reduced(thread).is_none());
                let reductions = threads.iter().filter_map(reduced).collect();
                Ok(match levels.resolve(
                    self.cfg,
                    reductions,
                    shift.is_some(),
                    self.forest.input()[self.column],
                ) {
                    Resolution::Reduce(it) => {
                        threads.iter().position(|thread| reduced(thread) == Some(it))
                    }
                    Resolution::Shift | Resolution::Error => shift,
                }
                .expect("a conflict is resolved for one of its sides"))
            }
        }
    }

    fn first_that_reads_on(&mut self, threads: &[Thread]) -> Result<usize, Exceeded> {
        let mut common = threads[0].frame;
        for thread in threads {
            let mut frame = thread.frame;
            while frame != common {
                self.work.spend(1)?;
                let deeper = if self.frames[frame].depth > self.frames[common].depth {
                    &mut frame
                } else {
                    &mut common
                };
                *deeper = self.parent(*deeper);
            }
        }
        let floor = self.frames[common].depth;
        let readings: Vec<Reading> =
            threads.iter().map(|&it| self.reading(it, floor)).collect::<Result<_, _>>()?;
        for (index, reading) in readings.iter().enumerate() {
            self.work.spend(readings.len())?;
            let yields = |completed: FrameId| {
                readings[index + 1..].iter().any(|it| self.reads_on_in(completed, *it))
            };
            if !reading.completes.is_some_and(yields) {
                return Ok(index);
            }
        }
        unreachable!("the last thread has none to yield to")
    }

    fn reads_on_in(&self, frame: FrameId, reading: Reading) -> bool {
        let is_complete: bool = reading.completes.is_some_and(|it| self.is_same_use(it, frame));
        let Some(mut within) = reading.within.filter(|_| !is_complete) else { return false };
        while self.frames[within].depth > self.frames[frame].depth {
            within = self.parent(within);
        }
        self.is_same_use(within, frame)
    }

    /// Calls that differ only in their thresholds are one use of a rule.
    fn is_same_use(&self, one: FrameId, other: FrameId) -> bool {
        let [one, other] = [one, other].map(|frame| {
            let call = &self.forest.calls[self.frames[frame].call];
            let callee: Callee = self.forest.network.callees[call.callee.index()];
            (call.column, Callee { threshold: None, ..callee })
        });
        one == other
    }

    /// It looks no further out than the depth `floor`.
    fn reading(
        &mut self,
        Thread { mut frame, mut item, .. }: Thread,
        floor: usize,
    ) -> Result<Reading, Exceeded> {
        let mut completes: Option<FrameId> = None;
        loop {
            let Some(end) = self.forced_end(frame, item)? else {
                // A loop may take another turn, once the alternative is complete.
                let is_complete = self.forest.network.is_complete(self.forest.items[item].node);
                return Ok(Reading {
                    completes: is_complete.then_some(frame).or(completes),
                    within: Some(frame),
                });
            };
            completes = Some(frame);
            let mut callers =
                self.frames[frame].callers.iter().filter(|_| self.frames[frame].depth > floor);
            match callers.find_map(|&caller| Some((caller.frame, self.resumption(caller, end)?))) {
                Some(outer) => (frame, item) = outer,
                None => return Ok(Reading { completes, within: None }),
            }
        }
    }

    /// The item at which a frame returns from `item`, if it has no way to read anything first but a
    /// deferred turn.
    fn forced_end(&mut self, frame: FrameId, item: ItemId) -> Result<Option<ItemId>, Exceeded> {
        let (mut pending, mut seen, mut end) = (vec![item], FxHashSet::default(), None);
        while let Some(item) = pending.pop() {
            self.work.spend(1)?;
            match self.forest.node(item) {
                _ if self.forest.is_after(item, self.column) => return Ok(None),
                Node::Edge(Label::Read { .. }, _) => return Ok(None),
                Node::Return => end = Some(item),
                Node::Edge(Label::Defer, _) => {}
                _ => pending
                    .extend(self.ways(frame, item).map(|way| way.to).filter(|&to| seen.insert(to))),
            }
        }
        Ok(end)
    }

    /// The frame of the first caller.
    fn parent(&self, frame: FrameId) -> FrameId {
        self.frames[frame].callers[0].frame
    }
}
