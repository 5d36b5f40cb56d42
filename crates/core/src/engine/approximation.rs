//! A lazily built automaton that accepts all that a stack can read, and a little more.
//!
//! A chain that nests to the right, such as `a.b = 1 and a.b = 1 and …`, can be read with more
//! stacks than anyone can try. They differ only in frames that may return without reading. So this
//! takes all the calls of a procedure for one, unless a frame that has yet to read lies between
//! them. However long the chain, it then has only a few states, and what it rejects is sure to fail.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::cfg::TerminalId;
use crate::compile::choices::Choices;
use crate::compile::{ProcedureId, Program, State, StateId};
use crate::index::index_type;
use crate::sort::Sort;
use crate::work::Work;

/// What each place and edge of a state costs. It takes memory, so this bounds that too.
const WORK_PER_PART: u64 = 12;
/// Calls from one state that are nested more deeply than this are taken for one, so graphs stay small.
const MOST_NESTED: usize = 2;

index_type!(
    /// A state of the automaton.
    GraphId
);

impl GraphId {
    /// It has no stack.
    pub const EMPTY: Self = Self(0);
}

/// A state of the program, and a *rank*, which tells the calls of its procedure apart.
type Place = (StateId, u32);
/// The calls that are taken for one: a procedure and a rank.
type Node = (ProcedureId, u32);

/// A graph-structured stack, which may have cycles. Both parts are sorted.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Graph {
    tops: Vec<Place>,
    /// From a call to where it may return.
    edges: Vec<(Node, Place)>,
}

impl Graph {
    fn returns(&self, node: Node) -> impl Iterator<Item = Place> {
        let first: usize = self.edges.partition_point(|edge| edge.0 < node);
        self.edges[first..].iter().take_while(move |edge| edge.0 == node).map(|edge| edge.1)
    }

    /// The rank for a new call of `callee`, if it is taken for one that is under way.
    fn rank_of(&self, program: &Program, callee: ProcedureId, (next, rank): Place) -> Option<u32> {
        if program.is_nullable(next) {
            return Some(rank);
        }
        let first: usize = self.edges.partition_point(|edge| edge.0.0 < callee);
        let calls = self.edges[first..].iter().take_while(|edge| edge.0.0 == callee);
        let mut alike = calls.filter(|edge| edge.1.0 == next);
        let twin = alike.clone().find(|edge| edge.1.1 == rank);
        twin.or_else(|| alike.nth(MOST_NESTED - 1)).map(|edge| edge.0.1)
    }

    /// Higher than all that it has.
    fn fresh_rank(&self) -> u32 {
        self.edges.iter().map(|edge| edge.0.1).max().unwrap_or(0) + 1
    }

    /// Without the calls that are over, and with ranks that count from 0, so that equal ones are equal.
    fn normalised(mut self, program: &Program) -> Self {
        let node = |&(state, rank): &Place| (program.owners[state], rank);
        self.tops.sort_with(Ord::cmp);
        self.tops.dedup();
        self.edges.sort_with(Ord::cmp);
        self.edges.dedup();
        let mut pending: Vec<Node> = self.tops.iter().map(node).collect();
        let (mut live, mut ranks): (FxHashSet<Node>, Vec<u32>) = Default::default();
        while let Some(call) = pending.pop() {
            if live.insert(call) {
                ranks.push(call.1);
                pending.extend(self.returns(call).map(|it| node(&it)));
            }
        }
        self.edges.retain(|edge| live.contains(&edge.0));
        ranks.sort_with(Ord::cmp);
        ranks.dedup();
        let renumber = |rank: &mut u32| *rank = ranks.partition_point(|it| it < rank) as u32;
        self.tops.iter_mut().for_each(|top| renumber(&mut top.1));
        for (call, place) in &mut self.edges {
            renumber(&mut call.1);
            renumber(&mut place.1);
        }
        self
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Move {
    Push(StateId),
    Read(TerminalId),
}

pub(super) struct Approximation {
    graphs: IndexSet<Graph, FxBuildHasher>,
    moves: FxHashMap<(GraphId, Move), GraphId>,
    choices: Choices,
}

impl Default for Approximation {
    fn default() -> Self {
        let graphs = IndexSet::from_iter([Graph::default()]);
        Self { graphs, moves: FxHashMap::default(), choices: Choices::default() }
    }
}

impl Approximation {
    /// For a stack that has been made by pushing alone: that with `state` on top.
    pub fn push(
        &mut self,
        program: &Program,
        below: GraphId,
        state: StateId,
        work: &mut Work,
    ) -> GraphId {
        self.after(program, below, Move::Push(state), work)
    }

    pub fn read(
        &mut self,
        program: &Program,
        from: GraphId,
        terminal: TerminalId,
        work: &mut Work,
    ) -> GraphId {
        self.after(program, from, Move::Read(terminal), work)
    }

    fn after(&mut self, program: &Program, from: GraphId, step: Move, work: &mut Work) -> GraphId {
        work.done += 1;
        *self.moves.entry((from, step)).or_insert_with(|| {
            let graph: &Graph = &self.graphs[from.index()];
            let graph: Graph = match step {
                Move::Push(state) => pushed(program, graph, state),
                Move::Read(terminal) => read(program, graph, terminal, &mut self.choices, work),
            };
            work.done += WORK_PER_PART * (graph.tops.len() + graph.edges.len()) as u64;
            GraphId(self.graphs.insert_full(graph.normalised(program)).0 as u32)
        })
    }
}

fn pushed(program: &Program, below: &Graph, state: StateId) -> Graph {
    let mut graph = Graph { tops: vec![(state, 0)], edges: below.edges.clone() };
    if let Some(&place) = below.tops.first() {
        let callee: ProcedureId = program.owners[state];
        graph.tops[0].1 = below.rank_of(program, callee, place).unwrap_or(below.fresh_rank());
        graph.edges.push(((callee, graph.tops[0].1), place));
    }
    graph
}

fn read(
    program: &Program,
    from: &Graph,
    terminal: TerminalId,
    choices: &mut Choices,
    work: &mut Work,
) -> Graph {
    let fresh: u32 = from.fresh_rank();
    let mut graph = Graph { tops: Vec::new(), edges: from.edges.clone() };
    // With whether it may return. Within a call made here, the caller has gone on past it already.
    let mut pending: Vec<(Place, bool)> = from.tops.iter().map(|&top| (top, true)).collect();
    let mut seen: FxHashSet<(Place, bool)> = FxHashSet::default();
    while let Some(way @ ((state, rank), may_return)) = pending.pop() {
        work.done += 2;
        let is_open =
            program.starts(state, terminal) || (may_return && program.passes(state, terminal));
        if !is_open || !seen.insert(way) {
            continue;
        }
        let on = |next: StateId| ((next, rank), may_return);
        match program.states[state] {
            State::Match { next, .. } => graph.tops.push((next, rank)),
            State::Guard { set, .. } if !program.sets[set].members.contains(terminal) => {}
            State::Act { next, .. } | State::Guard { next, .. } => pending.push(on(next)),
            State::Choice(_) => {
                pending.extend(choices.open(program, state, terminal).iter().copied().map(on))
            }
            State::Call { callee, next } => {
                let entry: StateId = program.entry(callee);
                if program.starts(entry, terminal) {
                    let inner: u32 = from.rank_of(program, callee, (next, rank)).unwrap_or(fresh);
                    graph.edges.push(((callee, inner), (next, rank)));
                    pending.push(((entry, inner), false));
                }
                pending.extend(program.passes(entry, terminal).then_some(on(next)));
            }
            State::Return => {
                pending.extend(from.returns((program.owners[state], rank)).map(|it| (it, true)))
            }
        }
    }
    graph
}
