//! Runs all the ways through an automaton side by side, in order of preference.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Nfa, Node, NodeId, RETURN};
use crate::graph::components;

/// One way through an automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Thread {
    pub node: NodeId,
    /// An index into [`Stacks`], plus one; 0 is the empty stack.
    stack: u32,
    /// The token that it is trying to match.
    token: u32,
    is_lazy: bool,
}

impl Thread {
    pub fn new(node: NodeId, token: u32) -> Self {
        Self { node, stack: 0, token, is_lazy: false }
    }
}

/// Call stacks, shared: each is a place to return to on top of another stack.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stacks(IndexSet<(NodeId, u32), FxBuildHasher>);

impl Stacks {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether a thread is within the same call twice, as no regular rule can be.
    pub fn recurses(&self, thread: Thread) -> bool {
        let frame = |stack: u32| stack.checked_sub(1).map(|index| self.0[index as usize]);
        let mut frames = std::iter::successors(frame(thread.stack), |&(_, below)| frame(below));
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
        let mut settled: Vec<Thread> = Vec::new();
        let mut seen: FxHashSet<Thread> = FxHashSet::default();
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
                    let stack: u32 = stacks.0.insert_full((next, thread.stack)).0 as u32 + 1;
                    pending.push(Thread { stack, ..at(entry) });
                }
                Node::Return => {
                    let (next, stack): (NodeId, u32) = stacks.0[thread.stack as usize - 1];
                    pending.push(Thread { stack, ..at(next) });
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
