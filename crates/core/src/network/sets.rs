//! Nullable, FIRST and FOLLOW, for the numbered states of procedures.

use crate::cfg::{
    Count, Equations, NonterminalId, SetId, SetTable, Solver, Symbol, TerminalId, TerminalSet,
};

/// A way to go on from a state. The numbers are states.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Move {
    Read(SetId, usize),
    /// The entry of the callee, and where to go on after it.
    Call(usize, usize),
    Pass(usize),
    Return,
}

/// A way that can never return adds nothing to these, so whatever they admit can go on to a
/// sentence.
#[derive(Debug, Default)]
pub(crate) struct StateSets {
    shortest: Vec<Option<u64>>,
    first: SetTable,
    follow: SetTable,
}

/// The moves of `states` states, as a production each.
pub(crate) fn equations(moves: impl Iterator<Item = (usize, Move)>, states: usize) -> Equations {
    let state = |state: usize| Symbol::Nonterminal(NonterminalId(state as u32));
    let mut equations = Equations::new(states);
    moves.for_each(|(from, way)| {
        let lhs = NonterminalId(from as u32);
        match way {
            Move::Read(set, next) => equations.add(lhs, &[Symbol::Terminal(set), state(next)]),
            Move::Call(entry, next) => equations.add(lhs, &[state(entry), state(next)]),
            Move::Pass(next) => equations.add(lhs, &[state(next)]),
            Move::Return => equations.add(lhs, &[]),
        }
    });
    equations
}

impl StateSets {
    /// `owners` has the procedure of each state.
    pub fn new<'a>(
        mut equations: Equations,
        owners: &[usize],
        terminals: usize,
        members: &dyn Fn(SetId) -> &'a TerminalSet,
    ) -> Self {
        let shortest = equations.shortest(|set| !members(set).is_empty());
        let shortest: Vec<Option<u64>> = shortest
            .into_iter()
            .map(|found| found.map(|found| found.cost).map(|Count(it)| it))
            .collect();
        equations.retain(|symbol| match symbol {
            Symbol::Terminal(set) => !members(set).is_empty(),
            Symbol::Nonterminal(id) => shortest[id].is_some(),
        });
        let solver = Solver {
            equations: &equations,
            terminals,
            members: &|set| members(set),
            is_nullable: &|id| shortest[id] == Some(0),
        };
        let first = solver.first();
        let procedures = owners.iter().max().map_or(0, |last| last + 1);
        let follow = solver.follow(&first, procedures, |id| owners[id.index()], |_, _| true);
        Self { shortest, first, follow }
    }

    /// Whether the next terminal that `state` reads, before it returns, may be `terminal`.
    pub fn starts(&self, state: usize, terminal: TerminalId) -> bool {
        self.first.contains(state, terminal)
    }

    pub fn first(&self, state: usize) -> TerminalSet {
        self.first.get(state)
    }

    pub fn follows(&self, procedure: usize, terminal: TerminalId) -> bool {
        self.follow.contains(procedure, terminal)
    }

    /// Whether `state` may return without reading.
    pub fn is_nullable(&self, state: usize) -> bool {
        self.shortest[state] == Some(0)
    }

    /// The fewest terminals that `state` reads before it returns, if it ever does.
    pub fn shortest(&self, state: usize) -> Option<u64> {
        self.shortest[state]
    }
}
