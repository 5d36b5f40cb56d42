//! Makes a decision from what look-ahead has cached, without leaving the machine's quick loop.

use super::decide::FAR;
use super::{Machine, Registers};
use crate::compile::{Program, StateId};
use crate::engine::moves::Move;
use crate::engine::table::UNKNOWN;
use crate::lexer::View;

/// How many entries of the stack it looks at.
const DEEPEST: usize = 64;

impl Machine {
    /// The step that takes the right branch, and the work that this took.
    #[inline(never)]
    pub(super) fn recall(
        &self,
        program: &Program,
        decision: u32,
        input: impl View,
        Registers { row, token, mut cursor, .. }: Registers,
    ) -> Option<(u32, u64)> {
        let decision = &self.table.decisions[decision as usize];
        let is_due = self.scouted.as_ref().is_none_or(|it| it.len() == 0);
        let (mut configs, mut terminal) = (decision.fork.filter(|_| is_due)?, token.terminal);
        let mut spent: u64 = 0;
        while spent < FAR {
            spent += 1;
            let mut known: Move = self.lookahead.known(configs, terminal)?;
            while let Move::Ask { depth, question } = known {
                known =
                    self.lookahead.answer(question, self.real(program, row, depth as usize)?)?;
            }
            match known {
                Move::Open(next) => configs = next,
                Move::Run(run) => {
                    if let Some((bytes, _)) = input.bytes() {
                        let end: usize = self.lookahead.runs.end(run, bytes, cursor);
                        (spent, cursor) = (spent + (end - cursor) as u64 / 16, end);
                    }
                }
                Move::Settled { branch, .. } if self.looking.done < self.looking.limit => {
                    let is_sure = decision.rivals.get(branch as usize).is_none_or(|rivals| {
                        rivals.as_ref().is_some_and(|it| it.branches.is_empty())
                    });
                    let step: u32 = *decision.steps.get(branch as usize)?;
                    return (is_sure && step != UNKNOWN).then_some((step, spent));
                }
                _ => return None,
            }
            let (token, next) = input.read(cursor)?;
            (terminal, cursor) = (token.terminal, next);
        }
        None
    }

    /// The place to return to that has `depth` others before it, if those that are silent do not count.
    #[inline(always)]
    fn real(&self, program: &Program, row: u32, mut depth: usize) -> Option<StateId> {
        let mut states: &[u32] = self.table.audible(row, false);
        let mut rows = self.stack.rows();
        for _ in 0..DEEPEST {
            if let Some(&state) = states.get(depth) {
                return Some(StateId(state));
            }
            depth -= states.len();
            let Some(row) = rows.next() else { return Some(program.start()) };
            states = self.table.audible(row, true);
        }
        None
    }
}
