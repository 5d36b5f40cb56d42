//! The decisions that one terminal cannot make.

use super::{Machine, Registers};
use crate::compile::{Program, doubt};
use crate::engine::lookahead::Lookahead;
use crate::engine::stacks::{Prediction, StackSet, Tag};
use crate::engine::table::{Decision, Rivals, UNKNOWN};
use crate::lexer::{Input, Token, View};
use crate::network::Network;
use crate::shape::Output;
use crate::work::{Stop, Work};

/// One decision may hold this much more than the cache's size.
const CACHE_SLACK: usize = 64 << 20;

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
    ) -> Result<u32, Stop> {
        if self.lookahead.bytes() > self.limits.cache_size {
            self.lookahead = Lookahead::default();
            self.table.decisions.iter_mut().for_each(Decision::forget_forks);
        }
        let branch: usize = loop {
            let fork = self.fork(program, decision);
            if let Some(branch) = self.predict(program, fork, input, at, work)? {
                break branch;
            }
            let open = &mut self.table.decisions[decision];
            assert!(open.rivals.is_empty(), "only a wary look-ahead has doubts");
            (open.rivals, open.fork) = (vec![None; open.branches.len()], None);
        };
        if let Some(fork) = self.fork_with_rivals((network, program), (decision, branch), at.token)
            && self.predict(program, fork, input, at, work)? != Some(branch)
        {
            return Err(Stop::GaveUp);
        }
        Ok(match self.table.decisions[decision].steps[branch] {
            UNKNOWN => {
                self.table.fill_branch(program, at.row, (decision, branch), at.token.terminal)
            }
            step => step,
        })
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
        work: &mut Work,
    ) -> Result<Option<usize>, Stop> {
        let Self { table, lookahead, stack, returns, .. } = self;
        returns.clear();
        let mut rows = [(row, 1)].into_iter().chain(stack.rows().map(|row| (row, 0)));
        let mut real = |depth: u32| {
            while returns.len() <= depth as usize {
                let Some((row, skipped)) = rows.next() else { return program.start() };
                returns.extend_from_slice(&table.states(row)[skipped..]);
            }
            returns[depth as usize]
        };
        let mut spent: Work = Work { done: 0, limit: self.allowance };
        let mut terminal = first.terminal;
        let branch: Option<usize> = loop {
            let before: u64 = spent.done;
            let next = lookahead.advance_within(program, configs, terminal, &mut real, &mut spent);
            let next: StackSet = next.map_err(|_| Stop::GaveUp)?;
            if next == StackSet::EMPTY {
                return Err(Stop::Rejected);
            }
            match lookahead.stacks.prediction(next) {
                Prediction::Branch(branch) => break Some(branch),
                Prediction::Doubt => break None,
                Prediction::Open => {}
            }
            if spent.done > before + 1 && lookahead.bytes() > self.limits.cache_size + CACHE_SLACK {
                return Err(Stop::GaveUp);
            }
            if let Some((bytes, table)) = input.view().bytes().filter(|_| next == configs) {
                let alike =
                    bytes.iter().skip(cursor).take_while(|&&byte| table.terminal(byte) == terminal);
                let length: usize = alike.count();
                spent.done += length as u64 / 16;
                cursor += length;
            }
            let token: Token;
            (token, cursor) = input.read(cursor);
            (configs, terminal) = (next, token.terminal);
        };
        self.allowance = self.allowance.saturating_sub(spent.done);
        work.done += spent.done;
        Ok(branch)
    }
}
