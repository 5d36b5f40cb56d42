//! Runs all the ways through an automaton side by side, in order of preference.

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::stacks::{StackSet, Stacks};
use super::{Nfa, Node, NodeId, RETURN};
use crate::graph::{components, reach};

const SHALLOW: u32 = 8;

/// One way through an automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Thread {
    pub node: NodeId,
    /// One stack, unless threads have been merged.
    stack: StackSet,
    /// The token that it is trying to match.
    token: u32,
    is_lazy: bool,
}

impl Thread {
    pub fn new(node: NodeId, token: u32) -> Self {
        Self { node, stack: 0, token, is_lazy: false }
    }

    /// Whether it is within more calls than a token has as a rule, unless it nests in itself.
    pub fn is_deep(self, stacks: &Stacks) -> bool {
        stacks.depth(self.stack) > SHALLOW
    }

    /// Whether it is within the same call twice, as no regular rule can be.
    pub fn recurses(self, stacks: &Stacks) -> bool {
        let top = |stack: StackSet| stacks.tops(stack).next();
        let mut frames = std::iter::successors(top(self.stack), |&(_, below)| top(below));
        let mut seen: FxHashSet<NodeId> = FxHashSet::default();
        frames.any(|(next, _)| !seen.insert(next))
    }
}

/// Threads that each stand at a `Take`, an `Accept`, a `Guard` or a `Difference`.
pub(crate) type Threads = Box<[Thread]>;

impl Nfa {
    /// Where `threads` stand after `symbol`; `None` if that takes more than `budget` steps.
    pub fn advance(
        &self,
        threads: &[Thread],
        symbol: usize,
        stacks: &mut Stacks,
        budget: &mut usize,
    ) -> Option<Threads> {
        *budget = budget.checked_sub(threads.len())?;
        let moved = threads.iter().filter_map(|&thread| match &self.nodes[thread.node] {
            Node::Take(symbols, next) if symbols.contains(symbol) => {
                Some(Thread { node: *next, ..thread })
            }
            _ => None,
        });
        self.settle(moved.collect(), stacks, budget)
    }

    /// The lowest number that `threads` accept with.
    pub fn accepted(&self, threads: &[Thread]) -> Option<u32> {
        let number = |thread: &Thread| match self.nodes[thread.node] {
            Node::Accept(number) => Some(number),
            _ => None,
        };
        threads.iter().filter_map(number).min()
    }

    /// Follows every move that reads nothing. As in ANTLR, once a token has matched, those of
    /// its less preferred threads that went through a lazy repetition end.
    pub fn settle(
        &self,
        threads: Vec<Thread>,
        stacks: &mut Stacks,
        budget: &mut usize,
    ) -> Option<Threads> {
        self.settle_past(threads, &mut |_| None, stacks, budget)
    }

    /// The tokens among `starts` for which the order of threads matters: those with a lazy repetition.
    pub fn ordered_tokens(&self, starts: impl Iterator<Item = Thread>) -> FxHashSet<u32> {
        let mut earlier: Vec<Vec<usize>> = vec![Vec::new(); self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate() {
            let mut link = |target: &NodeId| earlier[*target].push(index);
            match node {
                Node::Split(targets) => targets.iter().for_each(link),
                Node::Call { entry, next } => [entry, next].into_iter().for_each(link),
                Node::Take(_, next) | Node::Lazy(next) | Node::Guard(_, next) => link(next),
                Node::Difference { next, .. } => link(next),
                Node::Return | Node::Accept(_) => {}
            }
        }
        let lazy = (0..self.nodes.len()).filter(|&it| matches!(self.nodes[it], Node::Lazy(_)));
        let is_ordered: Vec<bool> = reach(earlier.len(), lazy, |it| earlier[it].iter().copied());
        starts.filter(|it| is_ordered[it.node]).map(|it| it.token).collect()
    }

    /// Whether some thread waits at a guard.
    pub fn is_waiting(&self, threads: &[Thread]) -> bool {
        !self.guards.is_empty()
            && threads.iter().any(|it| matches!(self.nodes[it.node], Node::Guard(..)))
    }

    /// Like [`settle`](Self::settle), but a thread waits only at the guards that `holds` has no
    /// answer for.
    pub fn settle_past(
        &self,
        mut pending: Vec<Thread>,
        holds: &mut dyn FnMut(u32) -> Option<bool>,
        stacks: &mut Stacks,
        budget: &mut usize,
    ) -> Option<Threads> {
        pending.reverse();
        let mut settled: Vec<Thread> = Vec::with_capacity(pending.len());
        let mut seen: FxHashSet<Thread> =
            FxHashSet::with_capacity_and_hasher(4 * pending.len(), FxBuildHasher);
        let mut matched: Option<u32> = None;
        while let Some(thread) = pending.pop() {
            *budget = budget.checked_sub(1)?;
            if !seen.insert(thread) {
                continue;
            }
            let at = |node: NodeId| Thread { node, ..thread };
            match self.nodes[thread.node] {
                Node::Split(ref targets) => pending.extend(targets.iter().rev().copied().map(at)),
                Node::Lazy(next) => pending.push(Thread { is_lazy: true, ..at(next) }),
                Node::Call { entry, next: RETURN } => pending.push(at(entry)),
                Node::Call { entry, next } => {
                    pending.push(Thread { stack: stacks.push(next, thread.stack), ..at(entry) });
                }
                Node::Return => {
                    let tops = stacks.tops(thread.stack);
                    tops.for_each(|(next, stack)| pending.push(Thread { stack, ..at(next) }));
                }
                Node::Accept(_) => {
                    matched = Some(thread.token);
                    settled.push(thread);
                }
                _ if thread.is_lazy && matched == Some(thread.token) => {}
                Node::Guard(guard, next) => match holds(guard) {
                    Some(holds) => pending.extend(holds.then(|| at(next))),
                    None => settled.push(thread),
                },
                Node::Take(..) | Node::Difference { .. } => settled.push(thread),
            }
        }
        Some(settled.into())
    }
}

/// Makes one thread of those that differ only in their stacks, but not for the `ordered` tokens.
/// An ambiguous token that nests would otherwise have a thread for each depth.
pub(crate) fn merged(
    threads: &[Thread],
    ordered: &FxHashSet<u32>,
    stacks: &mut Stacks,
    budget: &mut usize,
) -> Option<Threads> {
    let mut merged: Vec<Thread> = Vec::new();
    let mut places: FxHashMap<(NodeId, u32), usize> = FxHashMap::default();
    for &thread in threads {
        let place: usize = match thread.stack == 0 || ordered.contains(&thread.token) {
            true => merged.len(),
            false => *places.entry((thread.node, thread.token)).or_insert(merged.len()),
        };
        match merged.get_mut(place) {
            Some(first) => first.stack = stacks.union([first.stack, thread.stack], budget)?,
            None => merged.push(thread),
        }
    }
    Some(merged.into())
}

/// The index of one of `entries` that can call itself before it has read anything.
pub(super) fn left_recursive(nfa: &Nfa, entries: &[NodeId]) -> Option<usize> {
    let is_nullable: Vec<bool> = nullable(nfa);
    let moves = |node: &Node| match *node {
        Node::Split(ref targets) => targets.iter().map(|target| target.index()).collect(),
        Node::Lazy(next) | Node::Guard(_, next) => vec![next.index()],
        Node::Call { entry, next } if is_nullable[entry] => vec![entry.index(), next.index()],
        Node::Call { entry, .. } => vec![entry.index()],
        _ => Vec::new(),
    };
    let mut is_cyclic: Vec<bool> = vec![false; nfa.nodes.len()];
    let cycles = components(&nfa.nodes.iter().map(moves).collect::<Vec<_>>());
    cycles
        .iter()
        .filter(|cycle| cycle.len() > 1)
        .flatten()
        .for_each(|&node| is_cyclic[node] = true);
    entries.iter().position(|&entry| is_cyclic[entry])
}

/// Which nodes can reach their rule's end without reading.
fn nullable(nfa: &Nfa) -> Vec<bool> {
    let mut waiting: Vec<Vec<NodeId>> = vec![Vec::new(); nfa.nodes.len()];
    for (index, node) in nfa.nodes.iter().enumerate() {
        let mut wait_for = |&target: &NodeId| waiting[target].push(NodeId(index as u32));
        match node {
            Node::Split(targets) => targets.iter().for_each(wait_for),
            Node::Lazy(next) | Node::Guard(_, next) => wait_for(next),
            Node::Call { entry, next } => [entry, next].into_iter().for_each(wait_for),
            _ => {}
        }
    }
    let mut is_nullable: Vec<bool> = vec![false; nfa.nodes.len()];
    let mut pending: Vec<NodeId> = vec![RETURN];
    while let Some(node) = pending.pop() {
        let is_ready: bool = match nfa.nodes[node] {
            Node::Call { entry, next } => is_nullable[entry] && is_nullable[next],
            _ => true,
        };
        if is_ready && !std::mem::replace(&mut is_nullable[node], true) {
            pending.append(&mut waiting[node]);
        }
    }
    is_nullable
}
