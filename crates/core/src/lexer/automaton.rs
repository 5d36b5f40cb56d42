//! The deterministic automaton of a grammar's tokens, built as inputs need it.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::run::Run;
use super::{Lexicon, Outcome, TokenEffect};
use crate::grammar::CharSet;
use crate::limits::Exceeded;
use crate::regular::{Node, Stacks, Thread, Threads};
use crate::work::Work;

pub(super) type StateId = i16;

/// No token can go on.
pub(super) const DEAD: StateId = 0;
/// Where the default mode begins.
pub(super) const START: StateId = 2;

/// In a row: the quick path cannot go on.
const UNKNOWN: i16 = 0;
/// In a row: a skip has ended.
pub(super) const SKIP: i16 = 1;

/// What the scanner's quick path knows of one state.
#[derive(Clone)]
pub(super) struct Row {
    /// By byte: the next state, or the complement of the terminal whose token ends before that
    /// byte. At `START`, the token is that byte. Beyond ASCII it stays unknown, unless all such
    /// characters end the token or all stay in this state.
    pub next: [i16; 256],
    /// Bytes that stay in this state.
    pub run: Run,
}

impl Row {
    fn new() -> Self {
        Self { next: [UNKNOWN; 256], run: Run::default() }
    }
}

/// The fewest states to keep, however small the cache.
const FEWEST_ROWS: usize = 8;
/// This leaves room for all that one move may add.
const MOST_ROWS: usize = StateId::MAX as usize - 256;
/// What following one thread costs, in steps of work.
const WORK_PER_THREAD: usize = 4;

pub(crate) struct Automaton {
    pub(super) rows: Vec<Row>,
    /// Of each state from `START` on.
    threads: IndexSet<Threads, FxBuildHasher>,
    outcomes: Vec<Option<u32>>,
    has_run: FixedBitSet,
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
            rows: vec![Row::new(); START as usize + 1],
            outcomes: Vec::new(),
            has_run: FixedBitSet::with_capacity(StateId::MAX as usize),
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
        if known > START {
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
            state = self.intern(lexicon, threads);
        }

        let next: StateId = self.learn(lexicon, state, class, work)?;
        if next == state && !self.has_run.put(state as usize) {
            let classes: BTreeSet<u32> = self
                .ascii
                .into_iter()
                .chain(self.wide.first().map(|&class| class as u32))
                .collect();
            for class in classes {
                self.learn(lexicon, state, class, work)?;
            }
            let row: &mut Row = &mut self.rows[state as usize];
            row.run = Run::new(|byte| row.next[byte as usize] == state).unwrap_or_default();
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
        let value: i16 = self.cell(lexicon, state, next);
        let (ascii, wide) = self.rows[state as usize].next.split_at_mut(0x80);
        ascii
            .iter_mut()
            .zip(self.ascii)
            .filter(|(_, own)| *own == class)
            .for_each(|(cell, _)| *cell = value);
        if is_uniform && (next == state || next == DEAD) {
            wide.fill(value);
        }
        self.moves.insert((state, class), next);
        self.bytes += size_of::<u128>();
        Ok(next)
    }

    /// The index of the outcome of a match that ends in `state`.
    pub fn outcome(&self, state: StateId) -> Option<u32> {
        self.outcomes[(state - START) as usize]
    }

    /// What a row says when a match ends in `state`.
    fn ending(&self, lexicon: &Lexicon, state: StateId) -> i16 {
        let outcome: Option<&Outcome> =
            self.outcome(state).map(|index| &lexicon.outcomes[index as usize]);
        match outcome
            .filter(|it| it.commands.is_empty() && lexicon.externals.is_empty())
            .map(|it| it.effect)
        {
            Some(TokenEffect::Emit(terminal)) => {
                i16::try_from(terminal.0).map_or(UNKNOWN, |terminal| !terminal)
            }
            Some(TokenEffect::Skip) => SKIP,
            Some(TokenEffect::More) | None => UNKNOWN,
        }
    }

    /// What the row of `state` says for a byte that leads to `next`.
    fn cell(&self, lexicon: &Lexicon, state: StateId, next: StateId) -> i16 {
        let is_last = |thread: &Thread| matches!(lexicon.nfa.nodes[thread.node], Node::Accept(_));
        match (state, next) {
            // No token is empty, and one that comes back to the start would be taken for a new one.
            (START, DEAD) | (_, START) => UNKNOWN,
            (_, DEAD) => self.ending(lexicon, state),
            (START, _)
                if self.threads[(next - START) as usize].iter().all(is_last)
                    && self.ending(lexicon, next) < 0 =>
            {
                self.ending(lexicon, next)
            }
            _ => next,
        }
    }

    fn forget(&mut self) {
        self.threads.clear();
        self.outcomes.clear();
        self.has_run.clear();
        self.moves.clear();
        self.starts.clear();
        self.rows.truncate(START as usize + 1);
        self.rows[START as usize] = Row::new();
        self.bytes = 0;
    }

    fn intern(&mut self, lexicon: &Lexicon, threads: Threads) -> StateId {
        let outcome = lexicon.nfa.accepted(&threads);
        let bytes: usize = size_of::<Row>() + size_of_val(&*threads);
        let (index, is_new): (usize, bool) = self.threads.insert_full(threads);
        if is_new {
            self.rows.resize(START as usize + index + 1, Row::new());
            self.outcomes.push(outcome);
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
