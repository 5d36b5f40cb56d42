//! Rules out a stack that has more frames waiting for a terminal than the input can satisfy.
//!
//! A chain may be read so that each link leaves a frame that has yet to read, say an `=`. The sieve's
//! automaton cannot count those. But it can tell how far the input may stay within them, and each of
//! them takes a terminal of its own from that stretch.

use rustc_hash::FxHashMap;

use super::Registers;
use crate::cfg::TerminalId;
use crate::compile::{Program, StateId};
use crate::engine::approximation::{Approximation, GraphId};
use crate::lexer::Input;
use crate::work::Work;

/// It notes a count once in this many bytes.
const STRIDE: u32 = 16;
/// What a count costs. It takes memory, so this bounds that too.
const WORK_PER_COUNT: u64 = 8;

/// A top of a stack in which frames often wait at one state, which has to read.
#[derive(Clone, Copy, Default)]
pub(super) struct Debt {
    state: StateId,
    /// How many wait there.
    pub count: u32,
    /// How many frames above the last of them wait at other states. If they are more, they take over.
    others: u32,
    /// How many entries of the stack it takes up.
    pub entries: u32,
    /// What the automaton makes of that top alone.
    graph: GraphId,
}

impl Debt {
    /// With one more frame on top.
    pub fn pushed(
        mut self,
        (program, approximation): (&Program, &mut Approximation),
        state: StateId,
        work: &mut Work,
    ) -> Self {
        if !program.is_nullable(state) {
            self = match self {
                _ if self.state == state => Self { count: self.count + 1, others: 0, ..self },
                _ if self.others < self.count => Self { others: self.others + 1, ..self },
                _ => Self { state, count: 1, ..Self::default() },
            };
        }
        if self.count > 0 {
            self.graph = approximation.push(program, self.graph, state, work);
        }
        self
    }
}

/// By the state that waits, the automaton's state and a cursor: how many terminals are still to
/// come that the first can read.
#[derive(Default)]
pub(super) struct Supplies(FxHashMap<(StateId, GraphId, u32), u32>);

impl Supplies {
    /// Whether the input may pay `debt`, if the way that goes on `at` some place has it.
    pub fn suffice(
        &mut self,
        (program, approximation): (&Program, &mut Approximation),
        (debt, at): (Debt, Registers),
        input: &mut impl Input,
        work: &mut Work,
    ) -> bool {
        let Debt { state, count, mut graph, .. } = debt;
        let (mut token, mut cursor) = (at.token, at.cursor);
        let (mut stretch, mut supply): (u32, u32) = (token.end / STRIDE, 0);
        let mut way: Vec<((StateId, GraphId, u32), u32)> = Vec::new();
        while token.terminal != TerminalId::END {
            graph = approximation.read(program, graph, token.terminal, work);
            if work.done > work.limit {
                return true;
            } else if graph == GraphId::EMPTY {
                break;
            }
            supply += u32::from(program.starts(state, token.terminal));
            if std::mem::replace(&mut stretch, token.end / STRIDE) != stretch {
                if let Some(&known) = self.0.get(&(state, graph, cursor as u32)) {
                    supply += known;
                    break;
                }
                way.push(((state, graph, cursor as u32), supply));
                work.done += WORK_PER_COUNT;
            }
            (token, cursor) = input.read(cursor);
        }
        self.0.extend(way.into_iter().map(|(place, before)| (place, supply - before)));
        count <= supply
    }
}
