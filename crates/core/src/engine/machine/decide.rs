//! The decisions that one terminal cannot make.

use super::routes::Branches;
use super::{Machine, Registers};
use crate::compile::{Program, StateId, doubt};
use crate::engine::lookahead::Lookahead;
use crate::engine::stacks::{Prediction, StackSet, Tag};
use crate::engine::step::Cell;
use crate::engine::table::{Decision, Rivals};
use crate::lexer::{Input, Token, View};
use crate::network::Network;
use crate::shape::Output;
use crate::work::{Stop, Work};

/// One decision may hold this much more than the cache's size.
const CACHE_SLACK: usize = 64 << 20;
/// Look-ahead gets its credit once more for so many bytes.
const BYTES_PER_CREDIT: u64 = 62_500;
/// Beyond this many terminals, each counts for more. A decision that looks so far is seldom the
/// only one to do so.
pub(super) const FAR: u64 = 1000;
const WORK_WHEN_FAR: u64 = 100;

impl Machine {
    /// The step that takes the right branch of a decision.
    #[inline(never)]
    pub(super) fn decide(
        &mut self,
        (network, program): (&Network, &Program),
        decision: usize,
        input: &mut impl Input,
        at: Registers,
        work: &mut Work,
    ) -> Result<Cell, Stop> {
        let branch: usize = match self.scouted.as_mut().and_then(Iterator::next) {
            Some(branch) => branch,
            None => self.first_that_fits(program, decision, input, at, work)?,
        };
        if let Some(fork) = self.fork_with_rivals((network, program), (decision, branch), at.token)
        {
            let mut spent: Work = self.allowance(program, u64::MAX);
            let winner = self.predict(program, fork, input, at, &mut spent);
            self.looking.done += spent.done;
            work.done += spent.done;
            if winner? != Some(branch) {
                return Err(Stop::GaveUp);
            }
        }
        Ok(self.step_of(program, (decision, branch), at))
    }

    #[inline]
    fn first_that_fits(
        &mut self,
        program: &Program,
        decision: usize,
        input: &mut impl Input,
        at: Registers,
        work: &mut Work,
    ) -> Result<usize, Stop> {
        loop {
            let may_scout: bool = self.scouted.is_none() && program.passes.scouting;
            let credit: u64 = program.passes.credit
                * (BYTES_PER_CREDIT + u64::from(at.token.start))
                / BYTES_PER_CREDIT;
            let mut spent: Work =
                self.allowance(program, if may_scout { credit } else { u64::MAX });
            let found = self.look_ahead(program, decision, input, at, &mut spent);
            self.looking.done += spent.done;
            work.done += spent.done;
            if !(may_scout && matches!(found, Err(Stop::GaveUp))) {
                return found;
            }
            let branches: Branches = self.scout(program, decision, input, at, work)?;
            if let Some(first) = self.scouted.insert(branches).next() {
                return Ok(first);
            }
        }
    }

    /// What is left for look-ahead, if it is to have done no more than `most` in all.
    fn allowance(&self, program: &Program, most: u64) -> Work {
        let limit: u64 = if program.passes.look_ahead { self.looking.limit.min(most) } else { 0 };
        Work::of(limit.saturating_sub(self.looking.done))
    }

    /// The first branch that fits.
    #[inline]
    pub(super) fn look_ahead(
        &mut self,
        program: &Program,
        decision: usize,
        input: &mut impl Input,
        at: Registers,
        spent: &mut Work,
    ) -> Result<usize, Stop> {
        if self.is_crowded {
            (self.lookahead, self.is_crowded) = (Lookahead::default(), false);
            self.table.decisions.iter_mut().for_each(Decision::forget_forks);
        }
        loop {
            let fork = self.fork(program, decision);
            if let Some(branch) = self.predict(program, fork, input, at, spent)? {
                return Ok(branch);
            }
            assert!(
                self.table.decisions[decision].heed_rivals(),
                "only a wary look-ahead has doubts"
            );
        }
    }

    #[inline]
    pub(super) fn step_of(
        &mut self,
        program: &Program,
        (decision, branch): (usize, usize),
        at: Registers,
    ) -> Cell {
        match self.table.decisions[decision].steps[branch] {
            Cell::UNKNOWN => {
                self.table.fill_branch(program, at.row, (decision, branch), at.token.terminal)
            }
            step => step,
        }
    }

    /// Where to look ahead for the first branch that fits. Until two have both fitted, it is wary:
    /// it has doubts when they do.
    fn fork(&mut self, program: &Program, decision: usize) -> StackSet {
        let open = &mut self.table.decisions[decision];
        *open.fork.get_or_insert_with(|| {
            let is_wary = open.rivals.is_empty()
                && program.shapes.output() != Output::Nothing
                && doubt::may_doubt(program);
            let branches = open.branches.iter().enumerate();
            self.lookahead.fork(branches.map(|(index, it)| (it.target, Tag::new(index, is_wary))))
        })
    }

    /// Where to look ahead in order to rule out the rivals of a branch, if it has any.
    fn fork_with_rivals(
        &mut self,
        (network, program): (&Network, &Program),
        (decision, first): (usize, usize),
        next: Token,
    ) -> Option<StackSet> {
        let Decision { branches, rivals, .. } = &mut self.table.decisions[decision];
        let rivals = rivals.get_mut(first)?.get_or_insert_with(|| Rivals {
            branches: doubt::rivals(network, program, (branches, first), next.terminal),
            fork: None,
        });
        if rivals.fork.is_none() && !rivals.branches.is_empty() {
            let all = [first].into_iter().chain(rivals.branches.iter().copied());
            let tagged = all.map(|index| (branches[index].target, Tag::new(index, true)));
            rivals.fork = Some(self.lookahead.fork(tagged));
        }
        rivals.fork
    }

    /// Looks ahead until one branch is left. `None` if two have met that may be in the wrong order.
    fn predict(
        &mut self,
        program: &Program,
        mut configs: StackSet,
        input: &mut impl Input,
        Registers { row, token: first, mut cursor, .. }: Registers,
        spent: &mut Work,
    ) -> Result<Option<usize>, Stop> {
        let Self { table, lookahead, stack, returns, sight, .. } = self;
        returns.clear();
        let mut rows =
            [(row, false)].into_iter().chain(stack.rows().map(|row| (row, true))).enumerate();
        let walked = std::cell::Cell::new(0_u64);
        let mut real = |depth: u32| {
            while returns.len() <= depth as usize {
                let Some((entries, (row, with_own))) = rows.next() else { return program.start() };
                sight.entries = sight.entries.max(entries);
                returns.extend(table.audible(row, with_own).iter().map(|&state| StateId(state)));
                walked.set(walked.get() + 1);
            }
            returns[depth as usize]
        };
        let mut terminal = first.terminal;
        for count in 0_u64.. {
            let before: u64 = spent.done;
            let next = lookahead.advance_within(program, configs, terminal, &mut real, spent);
            if spent.done > before + Lookahead::LEAST_MISS {
                self.is_crowded = lookahead.bytes() > self.limits.cache_size;
                if lookahead.bytes() > self.limits.cache_size + CACHE_SLACK {
                    break;
                }
            }
            spent.done += walked.take() + if count > FAR { WORK_WHEN_FAR } else { 0 };
            let next: StackSet = next.map_err(|_| Stop::GaveUp)?;
            if next == StackSet::EMPTY {
                sight.failure = cursor;
                return Err(Stop::Rejected);
            }
            match lookahead.stacks.prediction(next) {
                Prediction::Branch(branch) => return Ok(Some(branch)),
                Prediction::Doubt => return Ok(None),
                Prediction::Open => {}
            }
            if let Some((bytes, table)) = input.view().bytes()
                && next == configs
                && program.passes.runs
                && let Ok(Some(run)) = lookahead.run_of(program, (next, terminal), table, spent)
            {
                let end: usize = lookahead.runs.end(run, bytes, cursor);
                (spent.done, cursor) = (spent.done + (end - cursor) as u64 / 16, end);
            }
            let token: Token;
            (token, cursor) = input.read(cursor);
            (configs, terminal) = (next, token.terminal);
        }
        Err(Stop::GaveUp)
    }
}
