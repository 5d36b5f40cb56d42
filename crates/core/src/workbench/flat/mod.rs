//! A grammar as plain productions, so that groups and loops need no cases of their own.

mod grow;
mod lower;
mod routes;
mod shortest;

use std::sync::Arc;

pub(super) use grow::{Growth, weighted};
pub(super) use routes::{Measure, Routes};
pub(super) use shortest::{Cost, LONGEST, ODD, Shortest};

use crate::Span;
use crate::analysis::{Facts, TerminalSet, components, reach};
use crate::grammar::{Model, RuleId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
    /// An index into [`Flat::parts`].
    Part(usize),
    /// An index into [`Flat::leaves`].
    Leaf(usize),
}

impl Symbol {
    pub fn as_part(self) -> Option<usize> {
        match self {
            Self::Part(part) => Some(part),
            Self::Leaf(_) => None,
        }
    }

    pub fn as_leaf(self) -> Option<usize> {
        match self {
            Self::Leaf(leaf) => Some(leaf),
            Self::Part(_) => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Its productions are the rule's alternatives.
    Rule,
    Group,
    /// An option or a loop. Its first production takes the item and its second is empty.
    Repeat,
    /// `A - B` over longer strings. It stands for all of `A`, and so errs towards more.
    Except,
}

/// A rule, or a piece of one.
#[derive(Debug)]
pub(super) struct Part {
    pub kind: Kind,
    /// The rule that it is written in.
    pub rule: RuleId,
    pub span: Span,
    pub productions: Vec<usize>,
    pub nullable: bool,
    pub first: TerminalSet,
}

#[derive(Debug)]
pub(super) struct Production {
    pub part: usize,
    pub symbols: Vec<Symbol>,
    pub span: Span,
}

/// A symbol's place in a production.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub production: usize,
    pub index: usize,
}

#[derive(Debug)]
pub(super) struct Flat {
    pub model: Arc<Model>,
    pub facts: Facts,
    /// The rules come first, at their own indices. A token has no productions.
    pub parts: Vec<Part>,
    pub productions: Vec<Production>,
    /// The terminals that each leaf matches, in order.
    pub leaves: Vec<Vec<usize>>,
    /// The places at which each part is used.
    pub uses: Vec<Vec<Place>>,
    /// The part for a whole input: the start rule and then the end.
    pub top: usize,
}

impl Flat {
    pub fn is_nullable(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|symbol| symbol.as_part().is_some_and(|part| self.parts[part].nullable))
    }

    /// The symbols that may match the first terminal of `symbols`.
    pub fn corners<'s>(&self, symbols: &'s [Symbol]) -> &'s [Symbol] {
        let solid: Option<usize> = symbols.iter().position(|&symbol| !self.is_nullable(&[symbol]));
        solid.map_or(symbols, |index| &symbols[..=index])
    }

    pub fn first(&self, symbols: &[Symbol]) -> TerminalSet {
        let mut first: TerminalSet = self.facts.terminals.none();
        for &symbol in self.corners(symbols) {
            match symbol {
                Symbol::Part(part) => first.union_with(&self.parts[part].first),
                Symbol::Leaf(leaf) => first.extend(self.leaves[leaf].iter().copied()),
            }
        }
        first
    }

    pub fn may_start_with(&self, symbols: &[Symbol], terminal: usize) -> bool {
        self.corners(symbols).iter().any(|&symbol| match symbol {
            Symbol::Part(part) => self.parts[part].first.contains(terminal),
            Symbol::Leaf(leaf) => self.leaves[leaf].binary_search(&terminal).is_ok(),
        })
    }

    /// The symbols before a place, and those after it.
    pub fn around(&self, place: Place) -> (&[Symbol], &[Symbol]) {
        let symbols: &[Symbol] = &self.productions[place.production].symbols;
        (&symbols[..place.index], &symbols[place.index + 1..])
    }

    /// The part that a production belongs to.
    pub fn owner(&self, production: usize) -> &Part {
        &self.parts[self.productions[production].part]
    }

    /// The parts that a part uses.
    pub fn children(&self, part: usize) -> impl Iterator<Item = usize> {
        let productions = self.parts[part].productions.iter();
        productions.flat_map(|&id| &self.productions[id].symbols).filter_map(|s| s.as_part())
    }

    pub fn reachable(&self) -> Vec<bool> {
        reach(self.parts.len(), [self.top], |part| self.children(part))
    }

    /// FOLLOW of each part. A rule that is out of reach adds nothing to one within it.
    pub fn follow(&self) -> Vec<TerminalSet> {
        let reachable: Vec<bool> = self.reachable();
        let mut follow: Vec<TerminalSet> = vec![self.facts.terminals.none(); self.parts.len()];
        let mut ends: Vec<Vec<usize>> = vec![Vec::new(); self.parts.len()];
        for production in &self.productions {
            let mut after: TerminalSet = self.facts.terminals.none();
            let mut is_last: bool = true;
            for &symbol in production.symbols.iter().rev() {
                if let Symbol::Part(part) = symbol
                    && reachable[part] == reachable[production.part]
                {
                    follow[part].union_with(&after);
                    ends[part].extend(is_last.then_some(production.part));
                }
                if !self.is_nullable(&[symbol]) {
                    after.clear();
                    is_last = false;
                }
                after.union_with(&self.first(&[symbol]));
            }
        }
        for component in components(&ends) {
            let mut shared: TerminalSet = self.facts.terminals.none();
            let sources = component.iter().flat_map(|&part| &ends[part]).chain(&component);
            sources.for_each(|&source| shared.union_with(&follow[source]));
            component.iter().for_each(|&part| follow[part].clone_from(&shared));
        }
        follow
    }

    /// The terminals on which an LL(1) parser would choose a production.
    pub fn select(&self, production: usize, follow: &[TerminalSet]) -> TerminalSet {
        let Production { part, symbols, .. } = &self.productions[production];
        self.ahead(symbols, &follow[*part])
    }

    /// FIRST of `symbols` with one of the terminals `then` after them.
    pub fn ahead(&self, symbols: &[Symbol], then: &TerminalSet) -> TerminalSet {
        let mut ahead: TerminalSet = self.first(symbols);
        if self.is_nullable(symbols) {
            ahead.union_with(then);
        }
        ahead
    }
}
