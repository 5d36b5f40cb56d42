//! Places that the machine has passed, so that a long input need not be read again from its start
//! if it is rejected.

use super::frames::Stack;
use super::step::RowId;
use super::table::Table;
use crate::compile::{Program, StateId};

/// How many times as far apart they are with tokens as with characters.
const BYTES_PER_TOKEN: usize = 8;
/// A deeper stack is not worth copying.
const DEEPEST: usize = 1 << 12;

/// Where the machine stood before a terminal. Any other way there has ended, or has the same future.
#[derive(Clone)]
pub(crate) struct Waypoint {
    pub offset: usize,
    /// The state, and then the places to return to.
    pub states: Vec<StateId>,
}

/// The last two. The older is far enough back for any repair to lie after it.
#[derive(Clone, Default)]
pub(super) struct Waypoints {
    pub older: Option<Waypoint>,
    newer: Option<Waypoint>,
    stride: usize,
    /// The offset from which the next is due.
    pub due: usize,
}

impl Waypoints {
    pub fn new(program: &Program) -> Self {
        let has_tokens: bool = program.shapes.cfg.terminals.has_tokens();
        let stride: usize = program.passes.stride * if has_tokens { BYTES_PER_TOKEN } else { 1 };
        Self { older: None, newer: None, stride, due: stride }
    }

    /// The machine is at `row`, before the terminal at `offset`.
    #[cold]
    pub fn pass(&mut self, offset: usize, table: &Table, row: RowId, stack: &Stack) {
        self.due = offset + self.stride;
        if stack.entries.len() <= DEEPEST {
            let below = stack.rows().flat_map(|row| table.audible(row, true));
            let returns = table.audible(row, false).iter().chain(below).map(|&it| StateId(it));
            let states: Vec<StateId> = [table.states(row)[0]].into_iter().chain(returns).collect();
            self.older = self.newer.replace(Waypoint { offset, states });
        }
    }
}
