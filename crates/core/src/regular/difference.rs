//! `A - B`: both sides run in step, and a string counts if only `A` matches it.

use fixedbitset::FixedBitSet;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::{Nfa, Node, NodeId, Problem, Stacks, Thread, Threads};
use crate::Diagnostic;
use crate::limits::Exceeded;
use crate::sort::Sort;

/// What each side accepts with.
pub(super) const KEPT: u32 = 0;
pub(super) const REMOVED: u32 = 1;

/// The steps that making an automaton may take, for each state that it may have.
const STEPS_PER_STATE: usize = 50;

/// A deterministic automaton. The first state is the start.
#[derive(Clone, Debug)]
pub(crate) struct Dfa(pub Vec<DfaState>);

#[derive(Clone, Debug)]
pub(crate) struct DfaState {
    /// The symbols that lead to each next state.
    pub moves: Vec<(FixedBitSet, usize)>,
    pub accepts: bool,
}

enum Obstacle {
    /// Another difference has to be resolved first.
    Inner(NodeId),
    NotRegular,
    TooLarge,
}

pub(super) fn resolve_all(nfa: &mut Nfa, max_states: usize) -> Result<(), Diagnostic> {
    for node in (0..nfa.nodes.len() as u32).map(NodeId) {
        if matches!(nfa.nodes[node], Node::Difference { .. }) {
            resolve(nfa, node, max_states)?;
        }
    }
    Ok(())
}

/// Replaces the difference at `node`, and those within it, with automata. Returns its own.
pub(super) fn resolve(nfa: &mut Nfa, node: NodeId, max_states: usize) -> Result<Dfa, Diagnostic> {
    let mut pending: IndexSet<NodeId, FxBuildHasher> = IndexSet::from_iter([node]);
    let mut budget: usize = max_states.saturating_mul(STEPS_PER_STATE);
    let mut resolved: Dfa = Dfa(Vec::new());
    while let Some(&node) = pending.last() {
        let Node::Difference { kept, removed, next, span } = nfa.nodes[node] else { break };
        match determinise(nfa, [kept, removed], &mut budget) {
            Ok(dfa) if nfa.nodes.len() + dfa.0.len() <= max_states => {
                embed(nfa, &dfa, node, next);
                resolved = dfa;
                pending.pop();
            }
            Err(Obstacle::Inner(inner)) if pending.insert(inner) => {}
            Err(Obstacle::Inner(_) | Obstacle::NotRegular) => {
                return Err(Diagnostic::new(Problem::IrregularException, span)
                    .label("a side of this nests"));
            }
            Ok(_) | Err(Obstacle::TooLarge) => return Err(Exceeded::States(max_states).at(span)),
        }
    }
    Ok(resolved)
}

fn determinise(nfa: &Nfa, sides: [NodeId; 2], budget: &mut usize) -> Result<Dfa, Obstacle> {
    let mut stacks: Stacks = Stacks::default();
    let start: Vec<Thread> = vec![Thread::new(sides[0], KEPT), Thread::new(sides[1], REMOVED)];
    // There is no text to ask, so every guard counts as holding.
    let settle = |threads: Vec<Thread>, stacks: &mut Stacks, budget: &mut usize| {
        nfa.settle_past(threads, &mut |_| Some(true), stacks, budget).ok_or(Obstacle::TooLarge)
    };
    let start: Threads = settle(start, &mut stacks, budget)?;
    let mut found: IndexSet<Threads, FxBuildHasher> = IndexSet::from_iter([start]);
    let mut states: Vec<DfaState> = Vec::new();
    while let Some(threads) = found.get_index(states.len()).cloned() {
        let mut accepts: [bool; 2] = [false; 2];
        for &thread in &threads {
            match nfa.nodes[thread.node] {
                Node::Accept(side) => accepts[side as usize] = true,
                Node::Difference { .. } => return Err(Obstacle::Inner(thread.node)),
                _ if thread.recurses(&stacks) => return Err(Obstacle::NotRegular),
                _ => {}
            }
        }
        let mut moves: IndexMap<usize, FixedBitSet, FxBuildHasher> = IndexMap::default();
        for symbol in 0..nfa.symbols {
            let mut next: Threads =
                nfa.advance(&threads, symbol, &mut stacks, budget).ok_or(Obstacle::TooLarge)?;
            if nfa.is_waiting(&next) {
                next = settle(next.into(), &mut stacks, budget)?;
            }
            next.sort_with(Ord::cmp);
            if !next.is_empty() {
                let target: usize = found.insert_full(next).0;
                moves
                    .entry(target)
                    .or_insert_with(|| FixedBitSet::with_capacity(nfa.symbols))
                    .insert(symbol);
            }
        }
        let moves = moves.into_iter().map(|(target, symbols)| (symbols, target)).collect();
        states.push(DfaState { moves, accepts: accepts == [true, false] });
    }
    Ok(Dfa(states))
}

fn embed(nfa: &mut Nfa, dfa: &Dfa, at: NodeId, next: NodeId) {
    let first: usize = nfa.nodes.len();
    let node_of = |state: usize| NodeId((first + state) as u32);
    nfa.nodes.resize(first + dfa.0.len(), Node::Split(Vec::new()));
    for (index, state) in dfa.0.iter().enumerate() {
        let takes = state.moves.iter().map(|(symbols, target)| {
            NodeId::push(&mut nfa.nodes, Node::Take(symbols.clone(), node_of(*target)))
        });
        let targets: Vec<NodeId> = takes.chain(state.accepts.then_some(next)).collect();
        nfa.nodes[node_of(index)] = Node::Split(targets);
    }
    nfa.nodes[at] = Node::Split(vec![node_of(0)]);
}
