//! Makes a decision from what look-ahead has cached, without leaving the machine's quick loop.

use super::Machine;
use super::decide::FAR;
use crate::cfg::TerminalId;
use crate::compile::{Program, StateId};
use crate::engine::moves::Move;
use crate::engine::step::{Cell, RowId};
use crate::lexer::{Token, View};

/// How many entries of the stack it looks at.
const DEEPEST: usize = 64;

/// The step that takes the right branch.
pub(super) struct Recalled {
    pub cell: Cell,
    pub work: u64,
    /// Whether the row and two terminals were enough to tell.
    pub is_pair: bool,
}

impl Machine {
    /// `second` is the token after that of `terminal`, with the cursor after it.
    #[inline(never)]
    pub(super) fn recall(
        &self,
        program: &Program,
        decision: u32,
        input: impl View,
        (row, mut terminal): (RowId, TerminalId),
        second: (Token, usize),
    ) -> Option<Recalled> {
        let decision = &self.table.decisions[decision as usize];
        let (mut configs, mut cursor) = (decision.fork?, second.1);
        let (mut spent, mut deepest): (u64, Option<u32>) = (0, None);
        while spent < FAR {
            spent += 1;
            let mut known: Move = self.lookahead.known(configs, terminal)?;
            while let Move::Ask { depth, question } = known {
                deepest = deepest.max(Some(depth));
                known =
                    self.lookahead.answer(question, self.real(program, row, depth as usize)?)?;
            }
            match known {
                Move::Open(next) => configs = next,
                Move::Run(run) => {
                    if let Some((bytes, _)) = input.bytes().filter(|_| spent > 1) {
                        let end: usize = self.lookahead.runs.end(run, bytes, cursor);
                        (spent, cursor) = (spent + (end - cursor) as u64 / 16, end);
                    }
                }
                Move::Settled { branch, .. } if self.looking.done < self.looking.limit => {
                    let is_sure = decision.rivals.get(branch as usize).is_none_or(|rivals| {
                        rivals.as_ref().is_some_and(|it| it.branches.is_empty())
                    });
                    let cell: Cell = *decision.steps.get(branch as usize)?;
                    let is_pair: bool = spent <= 2
                        && deepest
                            .is_none_or(|it| (it as usize) < self.table.audible(row, false).len());
                    return (is_sure && cell != Cell::UNKNOWN).then_some(Recalled {
                        cell,
                        work: spent,
                        is_pair,
                    });
                }
                _ => return None,
            }
            let (token, next) = if spent == 1 { second } else { input.read(cursor)? };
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
