//! Places that the machine has passed, so that an input need not be read again from its start if
//! it is rejected.

use std::collections::VecDeque;

use super::frames::Stack;
use super::step::RowId;
use super::table::Table;
use crate::compile::{Program, StateId};

/// How many times as far back they reach with tokens as with characters.
const BYTES_PER_TOKEN: usize = 8;
/// An input is cut into this many stretches, so that to pass them costs next to nothing.
const STRETCHES: usize = 16;
/// The shortest stretch and the longest, as parts of the reach in character mode and of the reach.
const SHORTEST: usize = 64;
const LONGEST: usize = 4;
/// A deeper stack is not worth copying.
const DEEPEST: usize = 1 << 12;

/// Where the machine stood before a terminal. Any other way there has ended, or has the same future.
#[derive(Clone)]
pub(crate) struct Waypoint {
    pub offset: usize,
    /// The state, and then the places to return to.
    pub states: Vec<StateId>,
}

/// The last few.
#[derive(Clone, Default)]
pub(crate) struct Waypoints {
    /// One that is far enough back for any repair to lie after it.
    pub far: Option<Waypoint>,
    /// Those after it, in order.
    pub near: VecDeque<Waypoint>,
    /// The offset of the terminal at which the machine last paused. No error lies before it.
    pub reached: usize,
    /// The offset from which the next is due.
    pub(super) due: usize,
    stride: usize,
    reach: usize,
}

impl Waypoints {
    /// For an input of `length` bytes.
    pub(super) fn new(program: &Program, length: usize) -> Self {
        let has_tokens: bool = program.shapes.cfg.terminals.has_tokens();
        let reach: usize = program.passes.reach * if has_tokens { BYTES_PER_TOKEN } else { 1 };
        let shortest: usize = program.passes.reach.div_ceil(SHORTEST);
        let stride: usize = (length / STRETCHES).clamp(shortest, reach.div_ceil(LONGEST));
        let due: usize = if program.passes.waypoints { stride } else { usize::MAX };
        Self { due, stride, reach, ..Self::default() }
    }

    /// The machine is at `row`, before the terminal at `offset`.
    #[cold]
    pub(super) fn pass(&mut self, offset: usize, table: &Table, row: RowId, stack: &Stack) {
        self.due = offset + self.stride;
        while self.near.front().is_some_and(|it| it.offset + self.reach <= offset) {
            self.far = self.near.pop_front();
        }
        if stack.entries.len() <= DEEPEST {
            let mut states: Vec<StateId> = Vec::with_capacity(2 * stack.entries.len() + 8);
            states.push(table.states(row)[0]);
            let below = stack.rows().map(|row| table.audible(row, true));
            for returns in std::iter::once(table.audible(row, false)).chain(below) {
                states.extend(returns.iter().map(|&it| StateId(it)));
            }
            self.near.push_back(Waypoint { offset, states });
        }
    }
}
