//! The deterministic automaton of a grammar's tokens, built as inputs need it.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::run::Run;
use super::work::Work;
use crate::grammar::CharSet;
use crate::limits::Exceeded;
use crate::plan::regular::{Node, Stacks, Threads};
use crate::plan::{Lexicon, TokenEffect};

pub(super) type StateId = u16;

pub(super) const UNKNOWN: StateId = 0;
pub(super) const DEAD: StateId = 1;
/// Where the default mode begins.
pub(super) const START: StateId = 2;

/// In [`Row::quick`]: a skip.
pub(super) const SKIP: u32 = u32::MAX - 1;
/// In [`Row::quick`]: no match ends here, or not one that the quick path can deal with.
pub(super) const OTHER: u32 = u32::MAX;

#[derive(Clone)]
pub(super) struct Row {
    /// By byte. Beyond ASCII it stays unknown, unless all such characters end the token or all
    /// stay in this state.
    pub next: [StateId; 256],
    /// The terminal of a token that ends here.
    pub quick: u32,
    /// The index of the outcome of a match that ends here.
    pub outcome: Option<u32>,
    /// Bytes that stay in this state.
    pub run: Option<Run>,
}

/// The fewest states to keep, however small the cache.
const FEWEST_ROWS: usize = 8;
/// This leaves room for all that one move may add.
const MOST_ROWS: usize = StateId::MAX as usize - 256;
/// What following one thread costs, in steps of work.
const WORK_PER_THREAD: usize = 4;

pub(super) struct Automaton {
    pub rows: Vec<Row>,
    /// Of each state from `START` on.
    threads: IndexSet<Threads, FxBuildHasher>,
    stacks: Stacks,
    /// By state and class.
    moves: FxHashMap<(StateId, u32), StateId>,
    starts: FxHashMap<u32, StateId>,
    ascii: [u32; 128],
    wide: Vec<usize>,
    bytes: usize,
    cache_size: usize,
}

impl Automaton {
    pub fn new(lexicon: &Lexicon, cache_size: usize) -> Self {
        let beyond_ascii: CharSet = CharSet::from_ranges([('\u{80}', char::MAX)]);
        Self {
            rows: vec![
                Row { next: [UNKNOWN; 256], quick: OTHER, outcome: None, run: None };
                START as usize + 1
            ],
            threads: IndexSet::default(),
            stacks: Stacks::default(),
            moves: FxHashMap::default(),
            starts: FxHashMap::default(),
            ascii: std::array::from_fn(|byte| lexicon.alphabet.class_of(byte as u8 as char)),
            wide: lexicon.alphabet.class_set(&beyond_ascii).into_ones().collect(),
            bytes: 0,
            cache_size,
        }
    }

    pub fn start(
        &mut self,
        lexicon: &Lexicon,
        mode: u32,
        work: &mut Work,
    ) -> Result<StateId, Exceeded> {
        if self.stacks.len() * size_of::<u128>() > self.cache_size {
            self.forget();
            self.stacks = Stacks::default();
        }
        for mode in [0, mode] {
            if !self.starts.contains_key(&mode) {
                let threads = lexicon.starts.get(mode as usize).cloned().unwrap_or_default();
                let threads: Threads =
                    within(work, |budget| lexicon.nfa.settle(threads, &mut self.stacks, budget))?;
                let state: StateId = self.intern(lexicon, threads);
                // A token is never empty.
                self.rows[state as usize].quick = OTHER;
                self.starts.insert(mode, state);
            }
        }
        Ok(self.starts[&mode])
    }

    /// The state after a character, or after the end of the input. Other states may be forgotten.
    pub fn next(
        &mut self,
        lexicon: &Lexicon,
        mut state: StateId,
        c: Option<char>,
        work: &mut Work,
    ) -> Result<StateId, Exceeded> {
        let known: StateId =
            c.map_or(UNKNOWN, |c| self.rows[state as usize].next[(c as usize).min(0xFF)]);
        if known != UNKNOWN {
            return Ok(known);
        }
        let class: u32 = c.map_or(lexicon.alphabet.len() as u32, |c| lexicon.alphabet.class_of(c));
        if let Some(&next) = self.moves.get(&(state, class)) {
            return Ok(next);
        }
        let is_full: bool =
            self.bytes > self.cache_size || self.rows.len() + lexicon.starts.len() >= MOST_ROWS;
        if is_full && self.rows.len() > FEWEST_ROWS {
            let threads: Threads = self.threads[(state - START) as usize].clone();
            self.forget();
            let start: Threads = within(work, |budget| {
                lexicon.nfa.settle(lexicon.starts[0].clone(), &mut self.stacks, budget)
            })?;
            self.intern(lexicon, start);
            self.rows[START as usize].quick = OTHER;
            state = self.intern(lexicon, threads);
        }

        let next: StateId = self.learn(lexicon, state, class, work)?;
        if next == state && self.rows[state as usize].run.is_none() {
            let classes: BTreeSet<u32> = self
                .ascii
                .into_iter()
                .chain(self.wide.first().map(|&class| class as u32))
                .collect();
            for class in classes {
                self.learn(lexicon, state, class, work)?;
            }
            let row: &mut Row = &mut self.rows[state as usize];
            row.run = Run::new(|byte| row.next[byte as usize] == state);
        }
        Ok(next)
    }

    fn learn(
        &mut self,
        lexicon: &Lexicon,
        state: StateId,
        class: u32,
        work: &mut Work,
    ) -> Result<StateId, Exceeded> {
        if let Some(&next) = self.moves.get(&(state, class)) {
            return Ok(next);
        }
        let threads: &Threads = &self.threads[(state - START) as usize];
        let after: Threads = within(work, |budget| {
            lexicon.nfa.advance(threads, class as usize, &mut self.stacks, budget)
        })?;
        let is_uniform: bool = self.wide.binary_search(&(class as usize)).is_ok()
            && threads.iter().all(|thread| match &lexicon.nfa.nodes[thread.node] {
                Node::Take(classes, _) => self
                    .wide
                    .iter()
                    .all(|&other| classes.contains(other) == classes.contains(class as usize)),
                _ => true,
            });
        let next: StateId = if after.is_empty() { DEAD } else { self.intern(lexicon, after) };
        let (ascii, wide) = self.rows[state as usize].next.split_at_mut(0x80);
        ascii
            .iter_mut()
            .zip(self.ascii)
            .filter(|(_, own)| *own == class)
            .for_each(|(cell, _)| *cell = next);
        if is_uniform && (next == state || next == DEAD) {
            wide.fill(next);
        }
        self.moves.insert((state, class), next);
        self.bytes += size_of::<u128>();
        Ok(next)
    }

    fn forget(&mut self) {
        self.threads.clear();
        self.moves.clear();
        self.starts.clear();
        self.rows.truncate(START as usize + 1);
        self.rows[START as usize] = self.rows[DEAD as usize].clone();
        self.bytes = 0;
    }

    fn intern(&mut self, lexicon: &Lexicon, threads: Threads) -> StateId {
        let accepted = threads.iter().filter_map(|thread| match lexicon.nfa.nodes[thread.node] {
            Node::Accept(outcome) => Some(outcome),
            _ => None,
        });
        let outcome: Option<u32> = accepted.min();
        let bytes: usize = size_of::<Row>() + size_of_val(&*threads);
        let (index, is_new): (usize, bool) = self.threads.insert_full(threads);
        if is_new {
            let quick: u32 = match outcome.map(|index| &lexicon.outcomes[index as usize]) {
                Some(it) if it.commands.is_empty() && lexicon.externals.is_empty() => {
                    match it.effect {
                        TokenEffect::Emit(terminal) => terminal as u32,
                        TokenEffect::Skip => SKIP,
                        TokenEffect::More => OTHER,
                    }
                }
                _ => OTHER,
            };
            self.rows.truncate(START as usize + index);
            self.rows.push(Row { next: [UNKNOWN; 256], quick, outcome, run: None });
            self.bytes += bytes;
        }
        START + index as StateId
    }
}

/// Runs `search` on the work that is left.
fn within(
    work: &mut Work,
    search: impl FnOnce(&mut usize) -> Option<Threads>,
) -> Result<Threads, Exceeded> {
    /// One search keeps all its threads in memory.
    const MOST_THREADS: u64 = 1 << 22;
    let left: usize = (work.limit.saturating_sub(work.done) / WORK_PER_THREAD as u64)
        .min(work.limit / 64 + MOST_THREADS) as usize;
    let mut budget: usize = left;
    let threads: Threads = search(&mut budget).ok_or(Exceeded::Work(work.limit))?;
    work.spend((left - budget) * WORK_PER_THREAD)?;
    Ok(threads)
}
