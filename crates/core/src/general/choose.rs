//! Picks the derivation that comes first in the order on trees.
//!
//! It goes through the forest from the left. A *thread* is a way that can still reach the end of
//! the input, and all threads have made the same shifts, reductions and returns so far. They stand in order
//! of preference. At each step the [`Order`] names a leader, and those that do as it does go on.

use rustc_hash::{FxHashMap, FxHashSet};

use super::forest::{CallId, Forest, ItemId};
use super::order::Order;
use crate::cfg::{Cfg, TerminalId};
use crate::derivation::{Content, Derivation, NodeId};
use crate::grammar::RuleId;
use crate::index::index_type;
use crate::limits::Exceeded;
use crate::network::{CalleeId, Label, Node};
use crate::sort::Sort;
use crate::work::Work;

index_type!(
    /// An index into [`Walk::frames`].
    FrameId
);

const WORK_PER_WAY: usize = 6;

#[derive(Clone, Copy)]
pub(super) struct Thread {
    pub item: ItemId,
    pub frame: FrameId,
    /// The last of the trees made since its frame began, and one that has been parked.
    trees: NodeId,
    parked: NodeId,
    is_deferred: bool,
}

/// A call that some threads have made together.
pub(super) struct Frame {
    pub call: CallId,
    pub callers: Vec<Thread>,
    pub depth: usize,
    /// For each item from which it can reach an end that a caller can use, the last of its ways.
    ways: FxHashMap<ItemId, u32>,
}

/// A link that leads on to the end of the input, turned to point forwards.
#[derive(Clone, Copy)]
pub(super) struct Way {
    pub to: ItemId,
    pub returned: Option<ItemId>,
    before: u32,
}

pub(super) struct Walk<'a> {
    pub cfg: &'a Cfg,
    pub forest: &'a Forest<'a>,
    pub order: Order<'a>,
    pub work: &'a mut Work,
    pub column: usize,
    pub frames: Vec<Frame>,
    ways: Vec<Way>,
    /// The frames made since the last step, and the items that threads have passed since.
    opened: FxHashMap<CallId, FrameId>,
    seen: FxHashSet<(FrameId, ItemId)>,
    derivation: Derivation,
    empties: FxHashMap<(RuleId, TerminalId), Content>,
}

/// The forest has read the end of its input.
pub(crate) fn choose(
    cfg: &Cfg,
    forest: &Forest<'_>,
    order: Order<'_>,
    work: &mut Work,
) -> Result<Derivation, Exceeded> {
    let (frames, ways, opened, seen, derivation, empties) = Default::default();
    let mut walk = Walk {
        cfg,
        forest,
        order,
        work,
        column: 0,
        frames,
        ways,
        opened,
        seen,
        derivation,
        empties,
    };
    let last = forest.last();
    walk.admit(vec![last])?;
    let mut threads = vec![walk.entry(FrameId(0))];
    loop {
        threads = walk.close(threads)?;
        assert!(!threads.is_empty(), "every thread has a way to the end");
        let leader = threads[walk.leader(&threads)?];
        if leader.item == last {
            let first = walk.derivation.backwards(leader.trees).last();
            return Ok(Derivation {
                root: first.expect("the start rule has a tree"),
                ..walk.derivation
            });
        }
        threads = walk.step(leader, threads)?;
    }
}

impl<'a> Walk<'a> {
    /// `None` at a return.
    pub fn label(&self, thread: Thread) -> Option<Label> {
        match *self.forest.node(thread.item) {
            Node::Edge(label, _) => Some(label),
            _ => None,
        }
    }

    pub fn ways(&self, frame: FrameId, item: ItemId) -> impl Iterator<Item = Way> {
        let way = |index: u32| self.ways.get(index as usize).copied();
        std::iter::successors(
            self.frames[frame].ways.get(&item).and_then(|&last| way(last)),
            move |it| way(it.before),
        )
    }

    /// Where a caller goes on once its call has returned at `end`, if it can.
    pub fn resumption(&self, caller: Thread, end: ItemId) -> Option<ItemId> {
        self.ways(caller.frame, caller.item).find(|way| way.returned == Some(end)).map(|way| way.to)
    }

    /// Does what the leader does, in all the threads that can.
    fn step(&mut self, leader: Thread, mut threads: Vec<Thread>) -> Result<Vec<Thread>, Exceeded> {
        let origin = |thread: Thread| self.forest.calls[self.frames[thread.frame].call].column;
        threads.retain(|&thread| match (self.label(leader), self.label(thread)) {
            (Some(Label::Read { .. }), Some(Label::Read { .. })) => true,
            (Some(Label::Call(one, _)), Some(Label::Call(other, _))) => one == other,
            _ if origin(leader) != origin(thread) => false,
            (Some(Label::Reduce(one)), Some(Label::Reduce(other))) => one == other,
            (one, other) => one.is_none() && other.is_none(),
        });
        self.opened.clear();
        self.seen.clear();
        match self.label(leader) {
            None => return Ok(self.resume(&threads)),
            Some(Label::Call(callee, _)) => return self.call(callee, leader, threads),
            _ => {}
        }
        for thread in &mut threads {
            thread.trees = match self.label(*thread) {
                Some(Label::Read { symbol, site, .. }) => {
                    let content =
                        self.derivation.single(self.cfg, symbol, self.forest.input()[self.column]);
                    self.derivation.append(thread.trees, content, site.is_repeated)
                }
                Some(Label::Reduce(it)) => self.derivation.append(
                    NodeId::NONE,
                    Content::Production(it, thread.trees),
                    false,
                ),
                _ => unreachable!("a closed thread has passed all silent edges"),
            };
            *thread = Thread { is_deferred: false, ..self.advanced(*thread) };
        }
        self.column += usize::from(matches!(self.label(leader), Some(Label::Read { .. })));
        Ok(threads)
    }

    /// Enters a call that is not joint.
    fn call(
        &mut self,
        callee: CalleeId,
        leader: Thread,
        callers: Vec<Thread>,
    ) -> Result<Vec<Thread>, Exceeded> {
        let shares_ends = self.order.shares_ends(self.cfg, self.forest.network, callee);
        let choosers = if shares_ends { &callers[..] } else { &[leader] };
        self.admit(choosers.iter().flat_map(|&it| self.ends(it)).collect())?;
        let frame = self.frame_of(leader);
        callers.into_iter().for_each(|caller| self.join(frame, caller));
        Ok(vec![self.entry(frame)])
    }

    /// The callers that can go on after these threads have returned.
    fn resume(&mut self, returned: &[Thread]) -> Vec<Thread> {
        let mut resumed: Vec<Thread> = Vec::new();
        for thread in returned {
            let content = self.derivation.nodes[thread.trees].content;
            for index in 0..self.frames[thread.frame].callers.len() {
                let caller = self.frames[thread.frame].callers[index];
                if let (Some(item), Some(Label::Call(_, site))) =
                    (self.resumption(caller, thread.item), self.label(caller))
                {
                    let trees = self.derivation.append(caller.trees, content, site.is_repeated);
                    resumed.push(Thread { item, trees, is_deferred: false, ..caller });
                }
            }
        }
        resumed
    }

    /// Moves the threads on until each stands at a shift, a reduction, a return, or a call that is not joint.
    fn close(&mut self, threads: Vec<Thread>) -> Result<Vec<Thread>, Exceeded> {
        let mut pending = self.settle(threads)?;
        self.admit(
            pending
                .iter()
                .filter(|it| self.is_joint(it.item))
                .flat_map(|&it| self.ends(it))
                .collect(),
        )?;
        pending.reverse();
        let mut closed: Vec<Thread> = Vec::new();
        while let Some(thread) = pending.pop() {
            if !self.is_joint(thread.item) {
                closed.push(thread);
                continue;
            }
            let frame = self.frame_of(thread);
            self.join(frame, thread);
            let entry = Thread { is_deferred: thread.is_deferred, ..self.entry(frame) };
            pending.extend(self.settle(vec![entry])?.into_iter().rev());
        }
        Ok(closed)
    }

    /// Follows splits and silent edges. A deferred turn is dropped if anything else is left.
    fn settle(&mut self, mut pending: Vec<Thread>) -> Result<Vec<Thread>, Exceeded> {
        pending.reverse();
        let mut settled: Vec<Thread> = Vec::new();
        while let Some(mut thread) = pending.pop() {
            if !self.seen.insert((thread.frame, thread.item)) {
                continue;
            }
            let before = pending.len();
            match *self.forest.node(thread.item) {
                Node::Return
                | Node::Edge(Label::Read { .. } | Label::Call(..) | Label::Reduce(_), _) => {
                    settled.push(thread)
                }
                Node::Edge(label, _) => {
                    self.pass(label, &mut thread);
                    pending.push(self.advanced(thread));
                }
                Node::Split(ref targets) => {
                    pending.extend(
                        self.ways(thread.frame, thread.item)
                            .map(|way| Thread { item: way.to, ..thread }),
                    );
                    let place = |it: &Thread| {
                        targets.iter().position(|&node| node == self.forest.items[it.item].node)
                    };
                    pending[before..].sort_on(|it| std::cmp::Reverse(place(it)));
                }
            }
            self.work.spend(WORK_PER_WAY * (1 + pending.len() - before))?;
        }
        if settled.iter().any(|thread| !thread.is_deferred) {
            settled.retain(|thread| !thread.is_deferred);
        }
        Ok(settled)
    }

    fn pass(&mut self, silent: Label, thread: &mut Thread) {
        match silent {
            Label::Empty(rule, site) => {
                let content = self.derivation.empty(
                    self.cfg,
                    (rule, self.forest.input()[self.column]),
                    &mut self.empties,
                );
                thread.trees = self.derivation.append(thread.trees, content, site.is_repeated);
            }
            Label::Park => thread.parked = std::mem::replace(&mut thread.trees, NodeId::NONE),
            Label::Unpark => {
                let content = self.derivation.nodes[thread.parked].content;
                thread.trees = self.derivation.append(thread.trees, content, false);
            }
            Label::Defer => thread.is_deferred = true,
            _ => {}
        }
    }

    /// Lets the frames of this step end at each of `ends`, and finds the ways that lead there. The
    /// joint calls that those begin with get frames too.
    fn admit(&mut self, mut ends: Vec<ItemId>) -> Result<(), Exceeded> {
        let forest = self.forest;
        let mut pending: Vec<ItemId> = Vec::new();
        while let Some(end) = ends.pop() {
            let call = forest.items[end].call;
            let new = || Frame { call, callers: Vec::new(), depth: 0, ways: FxHashMap::default() };
            let frame =
                *self.opened.entry(call).or_insert_with(|| FrameId::push(&mut self.frames, new()));
            let mut known = std::mem::take(&mut self.frames[frame].ways);
            pending.extend(known.insert(end, u32::MAX).is_none().then_some(end));
            while let Some(to) = pending.pop() {
                for link in forest.links(to) {
                    self.work.spend(WORK_PER_WAY)?;
                    let before = known.insert(link.from, self.ways.len() as u32);
                    self.ways.push(Way {
                        to,
                        returned: link.returned(),
                        before: before.unwrap_or(u32::MAX),
                    });
                    pending.extend(before.is_none().then_some(link.from));
                    let is_first = || {
                        forest.network.is_initial(forest.items[link.from].node)
                            && !forest.is_after(link.from, self.column)
                    };
                    ends.extend(link.returned().filter(|_| is_first() && self.is_joint(link.from)));
                }
            }
            self.frames[frame].ways = known;
        }
        Ok(())
    }

    fn is_joint(&self, item: ItemId) -> bool {
        matches!(*self.forest.node(item), Node::Edge(Label::Call(callee, _), _) if self.order.is_joint(self.cfg, self.forest.network, callee))
    }

    /// The items at which a thread's call may return.
    fn ends(&self, caller: Thread) -> impl Iterator<Item = ItemId> {
        self.ways(caller.frame, caller.item).filter_map(|way| way.returned)
    }

    fn frame_of(&self, caller: Thread) -> FrameId {
        let end = self.ends(caller).next().expect("every thread has a way to the end");
        self.opened[&self.forest.items[end].call]
    }

    fn join(&mut self, frame: FrameId, caller: Thread) {
        if self.frames[frame].callers.is_empty() {
            self.frames[frame].depth = self.frames[caller.frame].depth + 1;
        }
        self.frames[frame].callers.push(caller);
    }

    fn entry(&self, frame: FrameId) -> Thread {
        let item = self.forest.calls[self.frames[frame].call].entry;
        Thread { item, frame, trees: NodeId::NONE, parked: NodeId::NONE, is_deferred: false }
    }

    /// The thread past its edge, which is no call.
    fn advanced(&self, thread: Thread) -> Thread {
        let way = self.ways(thread.frame, thread.item).next();
        Thread { item: way.expect("every thread has a way to the end").to, ..thread }
    }
}
