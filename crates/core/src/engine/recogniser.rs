//! Verdicts in character mode, from an automaton on bytes.
//!
//! Its states are the sets of stacks that `lookahead` reaches from the start of the input, so it
//! has no decision to make. They are few for a regular grammar, and for a text that nests little.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::lookahead::Lookahead;
use super::stacks::StackSet;
use crate::cfg::TerminalId;
use crate::compile::Program;
use crate::lexer::{Chars, Input, RunId, Runs};
use crate::work::Work;

/// With more states than this, the machine does better.
pub(super) const MOST_STATES: usize = 1 << 12;
/// How many bytes are read with no test in between.
const BLOCK: usize = 8;

/// An index into `Recogniser::rows`.
type StateId = u16;

/// No sentence goes on, or the move is not known yet. No byte leads out of it.
const STUCK: StateId = 0;
const START: StateId = 1;

#[derive(Clone, Default)]
pub(super) struct Recogniser {
    lookahead: Lookahead,
    sets: IndexSet<StackSet, FxBuildHasher>,
    rows: Vec<[StateId; 256]>,
    classes: Runs,
    /// By state, once known: the bytes that stay in it, and whether the input may end in it.
    runs: Vec<Option<RunId>>,
    ends: Vec<Option<bool>>,
}

impl Recogniser {
    /// Whether the text is a sentence. `None` if that takes too many states or too much work.
    #[inline]
    pub fn accepts(
        &mut self,
        program: &Program,
        chars: Chars<'_>,
        work: &mut Work,
    ) -> Option<bool> {
        if self.rows.is_empty() {
            let start: StackSet = self.lookahead.start(program);
            self.state(StackSet::EMPTY);
            self.state(start);
        }
        let (bytes, mut state, mut at) = (chars.text.as_bytes(), START, 0);
        while at < bytes.len() {
            let block: &[u8] = &bytes[at..bytes.len().min(at + BLOCK)];
            let rows: &[[StateId; 256]] = &self.rows;
            let step = |state: StateId, &byte: &u8| rows[usize::from(state)][usize::from(byte)];
            let next: StateId = match <&[u8; BLOCK]>::try_from(block) {
                Ok(whole) => whole.iter().fold(state, step),
                Err(_) => block.iter().fold(state, step),
            };
            if next == STUCK {
                (state, at) = self.learn(program, chars, (state, at), work)?;
                if state == STUCK {
                    return Some(false);
                }
                continue;
            }
            at += block.len();
            if std::mem::replace(&mut state, next) == next
                && let Some(run) = self.runs[usize::from(state)]
            {
                at = self.classes.end(run, bytes, at);
            }
        }
        let state = usize::from(state);
        if self.ends[state].is_none() {
            let end = self.lookahead.advance(program, self.sets[state], TerminalId::END, work);
            self.ends[state] = Some(end.ok()? != StackSet::EMPTY);
        }
        self.ends[state]
    }

    /// Reads on past the first character whose move is not known.
    #[cold]
    fn learn(
        &mut self,
        program: &Program,
        mut chars: Chars<'_>,
        (mut state, mut at): (StateId, usize),
        work: &mut Work,
    ) -> Option<(StateId, usize)> {
        while let next @ START.. =
            self.rows[usize::from(state)][usize::from(chars.text.as_bytes()[at])]
        {
            (state, at) = (next, at + 1);
        }
        let (token, end) = chars.read(at);
        let next: StateId = self.next(program, chars, (state, token.terminal), work)?;
        if next == state && self.runs[usize::from(state)].is_none() {
            let mut wide: bool = true;
            for terminal in chars.terminals.ids().skip(1) {
                let stays: bool = self.next(program, chars, (state, terminal), work)? == state;
                wide &= stays || !chars.terminals.has_wide(terminal);
            }
            let row: &mut [StateId; 256] = &mut self.rows[usize::from(state)];
            row[0x80..].fill(if wide { state } else { STUCK });
            let run: RunId = self.classes.add(|byte| row[usize::from(byte)] == state);
            self.runs[usize::from(state)] = Some(run);
        }
        Some((next, end))
    }

    fn next(
        &mut self,
        program: &Program,
        chars: Chars<'_>,
        (state, terminal): (StateId, TerminalId),
        work: &mut Work,
    ) -> Option<StateId> {
        let (from, before) = (self.sets[usize::from(state)], work.done);
        let set: StackSet = self.lookahead.advance(program, from, terminal, work).ok()?;
        let next: StateId = self.state(set)?;
        if work.done > before + Lookahead::LEAST_MISS {
            let row: &mut [StateId; 256] = &mut self.rows[usize::from(state)];
            let bytes = (0..0x80).filter(|&byte| chars.bytes.terminal(byte) == terminal);
            bytes.for_each(|byte| row[usize::from(byte)] = next);
        }
        Some(next)
    }

    fn state(&mut self, set: StackSet) -> Option<StateId> {
        let (index, is_new) = self.sets.insert_full(set);
        if is_new {
            self.rows.push([STUCK; 256]);
            self.runs.push(None);
            self.ends.push(None);
        }
        (index < MOST_STATES).then_some(index as StateId)
    }
}
