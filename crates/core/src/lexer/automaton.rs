//! The deterministic automaton of a grammar's tokens, built as inputs need it.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::run::{RunId, Runs};
use super::{Lexicon, Outcome, TokenEffect};
use crate::grammar::CharSet;
use crate::limits::Exceeded;
use crate::regular::{Node, Stacks, Thread, Threads, merged};
use crate::sort::Sort;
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
#[repr(align(64))]
pub(super) struct Row {
    /// By byte: the next state, or the complement of the terminal whose token ends before that
    /// byte. At `START`, the token is that byte. Beyond ASCII it stays unknown, unless all such
    /// characters end the token or all stay in this state.
    pub next: [i16; 256],
    /// Bytes that stay in this state.
    pub run: RunId,
}

impl Row {
    fn new() -> Self {
        Self { next: [UNKNOWN; 256], run: Runs::NONE }
    }
}

/// The fewest states to keep, however small the cache.
const FEWEST_ROWS: usize = 8;
/// This leaves room for all that one move may add.
const MOST_ROWS: usize = StateId::MAX as usize - 256;
/// What following one thread costs, in steps of work.
const WORK_PER_THREAD: usize = 4;

/// One text, and what reading it has cost.
pub(super) struct Reading<'a> {
    pub text: &'a str,
    pub lexicon: &'a Lexicon,
    pub work: Work,
    /// How many guards are being tested within each other, and how many may be.
    pub depth: usize,
    pub max_depth: usize,
}

#[derive(Clone)]
pub(crate) struct Automaton {
    pub(super) rows: Vec<Row>,
    pub(super) runs: Runs,
    /// Of each state from `START` on.
    threads: IndexSet<Threads, FxBuildHasher>,
    outcomes: Vec<Option<u32>>,
    has_run: FixedBitSet,
    stacks: Stacks,
    /// The tokens whose threads may not be merged, once that matters.
    ordered: Option<FxHashSet<u32>>,
    /// By state and class.
    moves: FxHashMap<(StateId, u32), StateId>,
    starts: FxHashMap<u32, StateId>,
    /// The guards that each waiting state asks about, and where each row of answers leads.
    questions: FxHashMap<StateId, Vec<u32>>,
    answers: FxHashMap<(StateId, Vec<bool>), StateId>,
    is_waiting: FixedBitSet,
    /// Runs the tests of guards, so that it cannot make this one forget its states.
    probe: Option<Box<Self>>,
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
            runs: Runs::default(),
            outcomes: Vec::new(),
            has_run: FixedBitSet::with_capacity(StateId::MAX as usize),
            threads: IndexSet::default(),
            stacks: Stacks::default(),
            ordered: None,
            moves: FxHashMap::default(),
            starts: FxHashMap::default(),
            questions: FxHashMap::default(),
            answers: FxHashMap::default(),
            is_waiting: FixedBitSet::with_capacity(StateId::MAX as usize),
            probe: None,
            ascii: std::array::from_fn(|byte| lexicon.alphabet.class_of(byte as u8 as char)),
            wide: lexicon.alphabet.class_set(&beyond_ascii).into_ones().collect(),
            bytes: 0,
            cache_size,
        }
    }

    /// Runs the patterns of `mode` on `text` from `start`. `visit` gets each state that is not dead
    /// and its offset, and says whether to go on. Returns how far some pattern got.
    #[inline]
    pub(super) fn run(
        &mut self,
        run: &mut Reading<'_>,
        start: usize,
        mode: u32,
        visit: &mut dyn FnMut(&Self, StateId, usize) -> bool,
    ) -> Result<usize, Exceeded> {
        let (lexicon, text) = (run.lexicon, run.text);
        let (mut state, mut reach) = (self.start(lexicon, mode, &mut run.work)?, start);
        let mut rest = text[start..].chars().map(Some).chain([None]);
        loop {
            if self.is_waiting[state as usize] {
                state = self.answer(run, state, reach)?;
            }
            if state == DEAD || !visit(self, state, reach) {
                return Ok(reach);
            }
            let Some(c) = rest.next() else { return Ok(reach) };
            state = self.next(lexicon, state, c, &mut run.work)?;
            reach += c.filter(|_| state != DEAD).map_or(0, char::len_utf8);
        }
    }

    /// The state past the guards that `state` waits at, which stand at the offset `at`.
    fn answer(
        &mut self,
        run: &mut Reading<'_>,
        state: StateId,
        at: usize,
    ) -> Result<StateId, Exceeded> {
        let (lexicon, index) = (run.lexicon, (state - START) as usize);
        if !self.questions.contains_key(&state) {
            let mut asked: Vec<u32> = Vec::new();
            let mut note = |guard: u32| {
                asked.push(guard);
                Some(true)
            };
            let threads = self.threads[index].to_vec();
            within(&mut run.work, |budget| {
                lexicon.nfa.settle_past(threads, &mut note, &mut self.stacks, budget)
            })?;
            asked.sort_with(Ord::cmp);
            asked.dedup();
            self.questions.insert(state, asked);
        }
        let probe = self.probe.get_or_insert_with(|| Box::new(Self::new(lexicon, self.cache_size)));
        let asked: &[u32] = &self.questions[&state];
        let holding = asked.iter().map(|&guard| probe.holds(run, guard, at));
        let key = (state, holding.collect::<Result<Vec<bool>, _>>()?);
        if let Some(&next) = self.answers.get(&key) {
            return Ok(next);
        }
        let mut holds = |guard: u32| Some(asked.binary_search(&guard).is_ok_and(|it| key.1[it]));
        let threads = self.threads[index].to_vec();
        let after: Threads = within(&mut run.work, |budget| {
            lexicon.nfa.settle_past(threads, &mut holds, &mut self.stacks, budget)
        })?;
        let next: StateId = if after.is_empty() { DEAD } else { self.intern(lexicon, after) };
        self.answers.insert(key, next);
        Ok(next)
    }

    fn holds(&mut self, run: &mut Reading<'_>, guard: u32, at: usize) -> Result<bool, Exceeded> {
        let (mode, is_negated) = run.lexicon.guard(guard);
        run.depth += 1;
        if run.depth > run.max_depth {
            return Err(Exceeded::GrammarDepth(run.max_depth));
        }
        let mut has_matched: bool = false;
        let reach = self.run(run, at, mode, &mut |automaton, state, _| {
            has_matched = automaton.outcome(state).is_some();
            !has_matched
        })?;
        run.depth -= 1;
        run.work.spend(1 + reach - at)?;
        Ok(has_matched != is_negated)
    }

    /// The indices of all the outcomes that end in `state`.
    pub fn outcomes<'s>(
        &'s self,
        lexicon: &'s Lexicon,
        state: StateId,
    ) -> impl Iterator<Item = u32> {
        let threads = self.outcome(state).map(|_| &self.threads[(state - START) as usize]);
        threads.into_iter().flatten().filter_map(|thread| match lexicon.nfa.nodes[thread.node] {
            Node::Accept(outcome) => Some(outcome),
            _ => None,
        })
    }

    fn start(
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
    fn next(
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
        // Each depth has states of its own, and a deep one is seldom met again.
        let is_deep = |thread: &Thread| thread.is_deep(&self.stacks);
        if next == state
            && !self.has_run.put(state as usize)
            && !self.threads[(state - START) as usize].iter().any(is_deep)
        {
            let classes: BTreeSet<u32> = self
                .ascii
                .into_iter()
                .chain(self.wide.first().map(|&class| class as u32))
                .collect();
            for class in classes {
                self.learn(lexicon, state, class, work)?;
            }
            let row: &mut Row = &mut self.rows[state as usize];
            row.run = self.runs.add(|byte| row.next[byte as usize] == state);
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
            let after: Threads =
                lexicon.nfa.advance(threads, class as usize, &mut self.stacks, budget)?;
            if !after.iter().any(|thread| thread.is_deep(&self.stacks)) {
                return Some(after);
            }
            let starts = lexicon.starts.iter().flatten().copied();
            let ordered = self.ordered.get_or_insert_with(|| lexicon.nfa.ordered_tokens(starts));
            merged(&after, ordered, &mut self.stacks, budget)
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
        let opens = |state: StateId| {
            self.outcome(state).is_some_and(|it| lexicon.outcomes[it as usize].closer.is_some())
        };
        match (state, next) {
            // No token is empty, and one that comes back to the start would be taken for a new one.
            (START, DEAD) | (_, START) => UNKNOWN,
            (_, DEAD) => self.ending(lexicon, state),
            _ if self.is_waiting[next as usize] || opens(next) => UNKNOWN,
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
        self.runs = Runs::default();
        self.moves.clear();
        self.starts.clear();
        self.questions.clear();
        self.answers.clear();
        self.is_waiting.clear();
        self.rows.truncate(START as usize + 1);
        self.rows[START as usize] = Row::new();
        self.bytes = 0;
    }

    fn intern(&mut self, lexicon: &Lexicon, threads: Threads) -> StateId {
        let outcome = lexicon.nfa.accepted(&threads);
        let is_waiting: bool = lexicon.nfa.is_waiting(&threads);
        let bytes: usize = size_of::<Row>() + size_of_val(&*threads);
        let (index, is_new): (usize, bool) = self.threads.insert_full(threads);
        if is_new {
            self.rows.resize(START as usize + index + 1, Row::new());
            self.outcomes.push(outcome);
            self.is_waiting.set(START as usize + index, is_waiting);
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
