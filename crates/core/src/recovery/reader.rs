//! Reads terminals with all ways open, so that an error shows exactly where none is left.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::cfg::{LINE_END, SetId};
use crate::cfg::{TerminalId, TerminalSet};
use crate::compile::{ProcedureId, Program, State, StateId};
use crate::engine::{Lookahead, StackSet, Waypoint};
use crate::grammar::{Origin, RuleId};
use crate::lexer::Ending;
use crate::limits::Exceeded;
use crate::plan::Plan;
use crate::work::Work;

pub(crate) struct Reader<'a> {
    pub plan: &'a Plan,
    pub program: &'a Program,
    pub work: &'a mut Work,
    /// How many terminals have been tried, with more for each that was costly.
    pub tries: usize,
    /// Whether the input may stop anywhere, since more is still to be written.
    pub(super) is_open_ended: bool,
    memory: Memory,
    /// The size at which to let go of the configuration sets that are past.
    full_size: usize,
}

/// What a reader has learnt about a program.
#[derive(Clone, Default)]
pub(crate) struct Memory {
    lookahead: Lookahead,
    /// For each set of stacks, the fewest terminals that finish one of them.
    shortest: Vec<u64>,
    depths: Vec<u64>,
    owed: FxHashMap<StateId, u64>,
    expectations: FxHashMap<StackSet, Arc<Expectation>>,
}

/// What it counts to try a terminal in a long ambiguous chain.
const TANGLED_TRY: usize = 8;
/// How many expectations are remembered.
const MOST_EXPECTATIONS: usize = 4096;
/// The bytes of stacks that are kept for the next input: after any input, and for each byte of a long one.
const ALWAYS_KEPT: usize = 192 << 10;
const KEPT_PER_BYTE: usize = 3;

/// What may come at a configuration set.
pub(super) struct Expectation {
    pub terminals: TerminalSet,
    pub sets: Vec<SetId>,
    /// The same in fewer words: what the rules under way read themselves, and what they call.
    pub outer_sets: Vec<SetId>,
    pub outer_calls: Vec<ProcedureId>,
}

impl<'a> Reader<'a> {
    pub fn new(plan: &'a Plan, program: &'a Program, work: &'a mut Work) -> Self {
        let full_size: usize = plan.draft.limits.cache_size;
        Self {
            plan,
            program,
            work,
            tries: 0,
            is_open_ended: false,
            memory: Memory::default(),
            full_size,
        }
    }

    /// Takes over what an earlier reader of the same program has learnt.
    pub fn with(self, memory: &mut Memory) -> Self {
        Self { memory: std::mem::take(memory), ..self }
    }

    /// What is worth keeping after an input of this many bytes. The sets of stacks of one input
    /// seldom come again in another, so to keep them all would cost memory and save no time.
    pub fn into_memory(self, length: usize) -> Memory {
        let most: usize = ALWAYS_KEPT.max(length.saturating_mul(KEPT_PER_BYTE));
        let lookahead: &Lookahead = &self.memory.lookahead;
        if lookahead.bytes() > self.plan.draft.limits.cache_size {
            Memory::default()
        } else if lookahead.stacks.bytes() > most {
            Memory { lookahead: self.memory.lookahead.emptied(), ..Memory::default() }
        } else {
            self.memory
        }
    }

    pub fn start(&mut self) -> StackSet {
        self.memory.lookahead.start(self.program)
    }

    pub(super) fn start_at(&mut self, waypoint: &Waypoint) -> StackSet {
        self.memory.lookahead.single(&waypoint.states)
    }

    /// The configuration set after `terminal` in any of its readings, if some sentence goes on that
    /// way. The end of the input brings its `EOF`s along.
    pub fn advance(
        &mut self,
        mut from: StackSet,
        terminal: TerminalId,
    ) -> Result<Option<StackSet>, Exceeded> {
        let is_tangled: bool = self.memory.lookahead.is_tangled(self.program, from);
        self.tries += if is_tangled { TANGLED_TRY } else { 1 };
        if terminal == TerminalId::END && self.is_open_ended {
            return Ok(Some(from));
        }
        if let Some(eof) = self.plan.cfg.terminals.eof().filter(|_| terminal == TerminalId::END) {
            from = self.advance_through(from, &[eof; Ending::EOFS])?;
        }
        let mut next: StackSet = match self.plan.readings.of(terminal) {
            [] => self.advance_through(from, &[terminal])?,
            _ => StackSet::EMPTY,
        };
        for pieces in self.plan.readings.of(terminal) {
            let after: StackSet = self.advance_through(from, pieces)?;
            next = self.memory.lookahead.union(next, after);
        }
        Ok(Some(next).filter(|&next| next != StackSet::EMPTY))
    }

    /// Like [`advance`](Self::advance), for a token that may be any of `terminals`.
    pub fn advance_by_any(
        &mut self,
        from: StackSet,
        terminals: &[TerminalId],
    ) -> Result<Option<StackSet>, Exceeded> {
        let mut next: Option<StackSet> = None;
        for &terminal in terminals {
            let after = self.advance(from, terminal)?;
            next = next
                .into_iter()
                .chain(after)
                .reduce(|one, other| self.memory.lookahead.union(one, other));
        }
        Ok(next)
    }

    /// The configuration set after just these terminals, which may be empty.
    #[inline]
    pub fn advance_through(
        &mut self,
        from: StackSet,
        terminals: &[TerminalId],
    ) -> Result<StackSet, Exceeded> {
        terminals.iter().try_fold(from, |from, &it| {
            self.memory.lookahead.advance(self.program, from, it, self.work)
        })
    }

    /// Whether `set` may have a configuration that none of `others` has.
    pub fn adds_to(&mut self, set: StackSet, others: &[StackSet]) -> Result<bool, Exceeded> {
        let stacks = &self.memory.lookahead.stacks;
        if others.is_empty() {
            return Ok(set != StackSet::EMPTY);
        }
        self.work.spend(others.len() * stacks.edges(set).len())?;
        let is_known =
            |edge| others.iter().any(|&other| stacks.edges(other).binary_search(edge).is_ok());
        Ok(!stacks.edges(set).iter().all(is_known))
    }

    /// Keeps memory in bounds. Only the configuration sets `kept` stay valid, renumbered.
    pub fn tidy(&mut self, kept: &mut [StackSet]) {
        if self.memory.lookahead.bytes() > self.full_size {
            self.memory.lookahead.retain(kept);
            self.memory.shortest.clear();
            self.memory.depths.clear();
            self.memory.expectations.clear();
            self.full_size = self.plan.draft.limits.cache_size + 4 * self.memory.lookahead.bytes();
        }
    }

    pub(super) fn expectation(&mut self, configs: StackSet) -> Result<Arc<Expectation>, Exceeded> {
        if let Some(known) = self.memory.expectations.get(&configs) {
            return Ok(Arc::clone(known));
        }
        if self.memory.expectations.len() == MOST_EXPECTATIONS {
            self.memory.expectations.clear();
        }
        let found = Arc::new(self.find_expectation(configs)?);
        Ok(Arc::clone(self.memory.expectations.entry(configs).or_insert(found)))
    }

    fn find_expectation(&mut self, configs: StackSet) -> Result<Expectation, Exceeded> {
        let program: &Program = self.program;
        let terminals: TerminalSet = self.plan.cfg.terminals.none();
        let mut found: Expectation = Expectation {
            terminals,
            sets: Vec::new(),
            outer_sets: Vec::new(),
            outer_calls: Vec::new(),
        };
        // Without stacks, a state is within a call made here.
        let mut pending: Vec<(StateId, Option<StackSet>)> = Vec::new();
        let lookahead: &mut Lookahead = &mut self.memory.lookahead;
        let has_returned: bool = lookahead.is_tangled(program, configs);
        let ways: Vec<(StateId, StackSet)> = match has_returned {
            true => lookahead.ways(program, configs, |it| program.is_nullable(it), self.work)?,
            false => lookahead.stacks.tops(configs).collect(),
        };
        pending.extend(ways.into_iter().map(|(state, below)| (state, Some(below))));
        let tops =
            |set: StackSet| lookahead.stacks.tops(set).map(|(state, below)| (state, Some(below)));
        let mut seen: FxHashSet<(StateId, Option<StackSet>)> = FxHashSet::default();
        while let Some((state, below)) = pending.pop() {
            self.work.spend(1)?;
            match &program.states[state] {
                _ if !seen.insert((state, below)) => {}
                State::Match { set, .. } => {
                    found.terminals.union_with(&program.sets[*set].members);
                    found.sets.push(*set);
                    found.outer_sets.extend(below.map(|_| *set));
                }
                State::Act { next, .. } | State::Guard { next, .. } => pending.push((*next, below)),
                State::Choice(branches) => {
                    pending.extend(branches.iter().rev().map(|branch| (branch.target, below)))
                }
                State::Call { callee, next } => {
                    let entry: StateId = program.entry(*callee);
                    found.outer_calls.extend(below.map(|_| *callee));
                    pending.extend(program.is_nullable(entry).then_some((*next, below)));
                    pending.push((entry, None));
                }
                State::Return if has_returned => {}
                State::Return => pending.extend(below.into_iter().flat_map(tops)),
            }
        }
        if self.plan.cfg.has_guards() {
            self.heed_guards(configs, &mut found)?;
        }
        Ok(found)
    }

    /// Takes out the terminals that a guard keeps from coming.
    fn heed_guards(&mut self, configs: StackSet, found: &mut Expectation) -> Result<(), Exceeded> {
        let terminals = &self.plan.cfg.terminals;
        let mut allowed: Vec<TerminalId> = Vec::new();
        for terminal in found.terminals.iter() {
            let fits = terminals.is_end(terminal)
                && self.advance(configs, TerminalId::END)?.is_some()
                || self.advance_through(configs, &[terminal])? != StackSet::EMPTY;
            // What could come only on another line is not what is missing from this one.
            let is_here = !terminals.variants.describe(terminal).tests.contains(&LINE_END);
            allowed.extend((fits && is_here).then(|| terminals.variants.base(terminal)));
        }
        found.terminals = terminals.set(allowed);
        for sets in [&mut found.sets, &mut found.outer_sets] {
            sets.retain(|&set| !self.program.sets[set].members.is_disjoint(&found.terminals));
        }
        Ok(())
    }

    /// How deeply a place is nested, with no knowledge of brackets: the fewest terminals that finish
    /// the input, without those of the rules that have not begun.
    pub(super) fn depth(&mut self, configs: StackSet) -> u64 {
        for set in self.memory.shortest.len()..=configs.index() {
            let best = self.nearest_end(StackSet(set as u32));
            let depth = best.map(|(_, state, below)| self.owed(state) + self.memory.depths[below]);
            self.memory.shortest.push(best.map_or(0, |(length, ..)| length));
            self.memory.depths.push(depth.unwrap_or(0));
        }
        self.memory.depths[configs]
    }

    /// The terminals that a procedure reads itself on its shortest way from `state`. A rule that
    /// only names one counts as that.
    fn owed(&mut self, from: StateId) -> u64 {
        let (program, terminals) = (self.program, &self.plan.cfg.terminals);
        let length = |state: StateId| program.shortest(state).unwrap_or(u64::MAX);
        let is_name = |entry: StateId| {
            let mut firsts = terminals.ids().filter(|&it| program.starts(entry, it));
            length(entry) == 1 && (!terminals.has_tokens() || firsts.nth(1).is_none())
        };
        let step = |&state: &StateId| match &program.states[state] {
            State::Match { next, .. } | State::Act { next, .. } => Some(*next),
            State::Guard { next, .. } | State::Call { next, .. } => Some(*next),
            State::Choice(branches) => {
                branches.iter().map(|it| it.target).min_by_key(|&it| length(it))
            }
            State::Return => None,
        };
        *self.memory.owed.entry(from).or_insert_with(|| {
            let way = std::iter::successors(Some(from), step).take(program.states.len());
            let reads =
                way.take_while(|&it| length(it) > 0).filter(|&it| match program.states[it] {
                    State::Call { callee, .. } => is_name(program.entry(callee)),
                    ref other => matches!(other, State::Match { .. }),
                });
            reads.count() as u64
        })
    }

    /// The top of the stack that is soonest finished: its length, its state, and what is below it.
    fn nearest_end(&self, set: StackSet) -> Option<(u64, StateId, StackSet)> {
        let length = |state: StateId| self.program.shortest(state).unwrap_or(u64::MAX);
        let tops = self.memory.lookahead.stacks.tops(set);
        tops.map(|(state, below)| {
            (length(state).saturating_add(self.memory.shortest[below]), state, below)
        })
        .min()
    }

    /// The innermost rule that is unfinished, whichever way the input goes on.
    pub(super) fn rule_under_way(&self, configs: StackSet) -> Option<RuleId> {
        let (program, model) = (self.program, &self.plan.cfg.model);
        let (mut pending, mut seen) = (vec![configs], FxHashSet::default());
        let mut found: Option<RuleId> = None;
        while let Some(set) = pending.pop().filter(|_| seen.len() < MOST_EXPECTATIONS) {
            for (state, below) in self.memory.lookahead.stacks.tops(set) {
                let rule = program.procedures[program.owners[state]].rule;
                if program.is_nullable(state) || model[rule].origin != Origin::Written {
                    pending.extend(seen.insert(below).then_some(below));
                } else if *found.get_or_insert(rule) != rule {
                    return None;
                }
            }
        }
        found
    }

    /// The first `most` terminals of a shortest way to finish the input, without its end.
    pub(super) fn completion(
        &mut self,
        configs: StackSet,
        most: usize,
    ) -> Result<Vec<TerminalId>, Exceeded> {
        let program: &Program = self.program;
        let length = |state: StateId| program.shortest(state).unwrap_or(u64::MAX);
        self.depth(configs);
        let mut terminals: Vec<TerminalId> = Vec::new();
        let (mut below, mut pending): (StackSet, Vec<StateId>) = (configs, Vec::new());
        while terminals.len() < most {
            self.work.spend(WORK_PER_COMPLETION_STEP)?;
            let Some(state) = pending.pop() else {
                let Some((_, state, rest)) = self.nearest_end(below) else { break };
                (below, pending) = (rest, vec![state]);
                continue;
            };
            match &program.states[state] {
                _ if length(state) == 0 => {}
                State::Match { set, next, .. } => {
                    let members: &TerminalSet = &program.sets[*set].members;
                    terminals.extend(
                        members.iter().next().filter(|&it| !self.plan.cfg.terminals.is_end(it)),
                    );
                    pending.push(*next);
                }
                State::Act { next, .. } | State::Guard { next, .. } => pending.push(*next),
                State::Choice(branches) => {
                    pending.extend(branches.iter().map(|it| it.target).min_by_key(|&it| length(it)))
                }
                State::Call { callee, next } => pending.extend([*next, program.entry(*callee)]),
                State::Return => {}
            }
        }
        Ok(terminals)
    }
}

const WORK_PER_COMPLETION_STEP: usize = 2;
