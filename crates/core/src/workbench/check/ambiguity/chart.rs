//! An Earley parser that reads one terminal at a time, can take it back, and remembers two ways
//! to each item. The engine is no use here, since it only ever finds one tree.

use rustc_hash::FxHashMap;

use crate::analysis::TerminalSet;
use crate::workbench::check::budget::Budget;
use crate::workbench::flat::{Flat, Production, Symbol};

/// One step of a derivation from the bottom up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Step {
    /// This production takes the next terminal.
    Shift(usize),
    /// This production is complete.
    Reduce(usize),
}

impl Step {
    pub fn production(self) -> usize {
        let (Self::Shift(production) | Self::Reduce(production)) = self;
        production
    }
}

/// The most steps in a derivation that is worth showing.
const MOST_STEPS: usize = 4000;

/// A production, how much of it has been read, and the column at which it began.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct State {
    production: usize,
    dot: usize,
    origin: usize,
}

/// The item before the last symbol was read, and the item that completed it if it is a part.
#[derive(Clone, Copy, Debug)]
struct Link {
    before: usize,
    child: Option<usize>,
}

#[derive(Debug)]
struct Item {
    state: State,
    /// A first link points to older items, so following those comes to an end.
    links: [Option<Link>; 2],
    /// The previous item in its column that waits for the same part.
    also_waiting: Option<usize>,
}

#[derive(Debug, Default)]
struct Column {
    first_item: usize,
    /// The last item that waits for each part.
    waiting: FxHashMap<usize, usize>,
    /// The items that take this column's terminal.
    takers: Vec<usize>,
}

pub(super) struct Chart<'f> {
    flat: &'f Flat,
    follow: &'f [TerminalSet],
    input: Vec<usize>,
    columns: Vec<Column>,
    items: Vec<Item>,
    /// For the last column: its items, and those that complete a part with no input.
    known: FxHashMap<State, usize>,
    empties: FxHashMap<usize, Vec<usize>>,
}

impl<'f> Chart<'f> {
    pub fn new(flat: &'f Flat, follow: &'f [TerminalSet]) -> Self {
        let (known, empties) = (FxHashMap::default(), FxHashMap::default());
        Self { flat, follow, input: vec![], columns: vec![], items: vec![], known, empties }
    }

    pub fn input(&self) -> &[usize] {
        &self.input
    }

    /// Takes back all but the first `length` terminals.
    pub fn truncate(&mut self, length: usize) {
        if let Some(column) = self.columns.get(length) {
            self.items.truncate(column.first_item);
        }
        self.columns.truncate(length);
        self.input.truncate(length);
    }

    /// Reads a terminal if a sentence can go on with it, and says whether it did.
    pub fn push(&mut self, terminal: usize, budget: &mut Budget) -> bool {
        let (here, first_item): (usize, usize) = (self.input.len(), self.items.len());
        self.input.push(terminal);
        self.columns.push(Column { first_item, ..Column::default() });
        self.known.clear();
        self.empties.clear();
        match here.checked_sub(1) {
            None => self.predict(self.flat.top, budget),
            Some(last) => (0..self.columns[last].takers.len())
                .for_each(|index| self.advance(self.columns[last].takers[index], None, budget)),
        }
        let mut next: usize = first_item;
        while next < self.items.len() && !budget.is_spent() {
            self.process(next, budget);
            next += 1;
        }
        let is_taken: bool = !self.columns[here].takers.is_empty() && !budget.is_spent();
        if !is_taken {
            self.truncate(here);
        }
        is_taken
    }

    /// Once the end has been read: one derivation, and each item in it that has a second way.
    pub fn forks(&self) -> Option<(Vec<Step>, Vec<usize>)> {
        self.walk(None).filter(|(_, forks)| !forks.is_empty())
    }

    /// The derivation that goes the second way at `fork`.
    pub fn other(&self, fork: usize) -> Option<Vec<Step>> {
        Some(self.walk(Some(fork))?.0)
    }

    fn walk(&self, mut fork: Option<usize>) -> Option<(Vec<Step>, Vec<usize>)> {
        let (mut steps, mut forks): (Vec<Step>, Vec<usize>) = (Vec::new(), Vec::new());
        let mut pending: Vec<usize> = vec![*self.columns.last()?.takers.first()?];
        while let Some(id) = pending.pop().filter(|_| steps.len() < MOST_STEPS) {
            let Item { state, links, .. } = &self.items[id];
            forks.extend(links[1].map(|_| id));
            let way: usize = usize::from(fork.take_if(|fork| *fork == id).is_some());
            let Some(Link { before, child }) = links[way] else { continue };
            pending.extend([before].into_iter().chain(child));
            steps.push(match child {
                Some(child) => Step::Reduce(self.items[child].state.production),
                None => Step::Shift(state.production),
            });
        }
        steps.reverse();
        (steps.len() < MOST_STEPS).then_some((steps, forks))
    }

    /// A waiting item and an empty one meet when the later of the two is processed.
    fn process(&mut self, id: usize, budget: &mut Budget) {
        let here: usize = self.columns.len() - 1;
        let State { production, dot, origin } = self.items[id].state;
        let Production { part, symbols, .. } = &self.flat.productions[production];
        match symbols.get(dot) {
            Some(Symbol::Leaf(_)) => self.columns[here].takers.push(id),
            Some(&Symbol::Part(wanted)) => {
                self.items[id].also_waiting = self.columns[here].waiting.insert(wanted, id);
                if self.items[id].also_waiting.is_none() {
                    self.predict(wanted, budget);
                }
                for empty in self.empties.get(&wanted).cloned().unwrap_or_default() {
                    self.advance(id, Some(empty), budget);
                }
            }
            None => {
                if origin == here {
                    self.empties.entry(*part).or_default().push(id);
                }
                let mut waiting: Option<usize> = self.columns[origin].waiting.get(part).copied();
                while let Some(parent) = waiting {
                    self.advance(parent, Some(id), budget);
                    waiting = self.items[parent].also_waiting;
                }
            }
        }
    }

    fn predict(&mut self, part: usize, budget: &mut Budget) {
        let origin: usize = self.columns.len() - 1;
        for &production in &self.flat.parts[part].productions {
            self.add(State { production, dot: 0, origin }, None, budget);
        }
    }

    fn advance(&mut self, before: usize, child: Option<usize>, budget: &mut Budget) {
        let state: State = self.items[before].state;
        self.add(State { dot: state.dot + 1, ..state }, Some(Link { before, child }), budget);
    }

    /// Keeps only items that can go on with the column's terminal.
    fn add(&mut self, state: State, link: Option<Link>, budget: &mut Budget) {
        const COST_OF_AN_ITEM: usize = 6;
        budget.spend(1);
        let terminal: usize = self.input[self.input.len() - 1];
        let Production { part, symbols, .. } = &self.flat.productions[state.production];
        let rest: &[Symbol] = &symbols[state.dot..];
        let may_end: bool = self.follow[*part].contains(terminal) && self.flat.is_nullable(rest);
        if !may_end && !self.flat.may_start_with(rest, terminal) {
            return;
        }
        budget.spend(COST_OF_AN_ITEM);
        let id: usize = *self.known.entry(state).or_insert(self.items.len());
        match self.items.get_mut(id) {
            Some(item) => item.links[1] = item.links[1].or(link),
            None => self.items.push(Item { state, links: [link, None], also_waiting: None }),
        }
    }
}
