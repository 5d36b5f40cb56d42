//! Shortest sentences, nullable, FIRST and FOLLOW: the one solver for them.
//!
//! Whatever wants these states itself as bare productions. A state of an automaton is then a
//! nonterminal with a production for each of its moves.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Add;

use super::{NonterminalId, SetId, SetTable, Symbol, TerminalSet};
use crate::graph::Lists;

#[derive(Debug, Default)]
pub(crate) struct Equations {
    nonterminals: usize,
    /// The left side of each production, and where its symbols end.
    productions: Vec<(NonterminalId, u32)>,
    symbols: Vec<Symbol>,
}

/// A nonterminal's cheapest sentence.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cheapest<C> {
    pub cost: C,
    /// The number of its production, which uses only nonterminals of a lower rank.
    #[cfg_attr(not(feature = "workbench"), allow(dead_code))]
    pub production: u32,
    pub rank: u32,
}

impl Equations {
    pub fn new(nonterminals: usize) -> Self {
        let (productions, symbols) =
            (Vec::with_capacity(2 * nonterminals), Vec::with_capacity(2 * nonterminals));
        Self { nonterminals, productions, symbols }
    }

    pub fn add(&mut self, lhs: NonterminalId, symbols: &[Symbol]) {
        self.symbols.extend_from_slice(symbols);
        self.productions.push((lhs, self.symbols.len() as u32));
    }

    /// Drops the productions that have a symbol which is not to be kept.
    pub fn retain(&mut self, is_kept: impl Fn(Symbol) -> bool) {
        if !self.symbols.iter().all(|&symbol| is_kept(symbol)) {
            let all = std::mem::replace(self, Self::new(self.nonterminals));
            let kept = all.iter().filter(|(_, symbols)| symbols.iter().all(|&it| is_kept(it)));
            kept.for_each(|(lhs, symbols)| self.add(lhs, symbols));
        }
    }

    /// Knuth's generalisation of Dijkstra's algorithm. `price` is that of one terminal of a set,
    /// or `None` if none can be had.
    pub fn cheapest<C: Copy + Ord + Default + Add<Output = C>>(
        &self,
        price: impl Fn(SetId) -> Option<C>,
    ) -> Vec<Option<Cheapest<C>>> {
        let mut uses: Vec<(u32, u32)> = Vec::with_capacity(self.symbols.len());
        let mut unknown: Vec<u32> = Vec::with_capacity(self.productions.len());
        for ((_, symbols), production) in self.iter().zip(0..) {
            let before = uses.len();
            uses.extend(symbols.iter().filter_map(|it| Some((it.as_nonterminal()?.0, production))));
            unknown.push((uses.len() - before) as u32);
        }
        let uses = Lists::new(self.nonterminals, &uses);
        let mut found: Vec<Option<Cheapest<C>>> = vec![None; self.nonterminals];
        let priced = |production: u32, found: &Vec<Option<Cheapest<C>>>| {
            let mut costs = self.symbols_of(production).iter().map(|&symbol| match symbol {
                Symbol::Terminal(set) => price(set),
                Symbol::Nonterminal(id) => found[id].map(|cheapest| cheapest.cost),
            });
            Some(Reverse((
                costs.try_fold(C::default(), |sum, cost| Some(sum + cost?))?,
                production,
            )))
        };
        let known = (0..unknown.len() as u32).filter(|&it| unknown[it as usize] == 0);
        let mut ready: BinaryHeap<Reverse<(C, u32)>> =
            known.filter_map(|production| priced(production, &found)).collect();
        let mut rank: u32 = 0;
        // What has just become ready mostly comes next, so it need not go through the heap.
        let mut latest: Option<Reverse<(C, u32)>> = None;
        loop {
            if let Some(later) = latest.take_if(|it| ready.peek() > Some(it)) {
                ready.push(later);
            }
            let Some(Reverse((cost, production))) = latest.take().or_else(|| ready.pop()) else {
                return found;
            };
            let lhs = self.productions[production as usize].0;
            if found[lhs].is_some() {
                continue;
            }
            found[lhs] = Some(Cheapest { cost, production, rank });
            rank += 1;
            for &user in uses.get(lhs.index()) {
                unknown[user as usize] -= 1;
                if unknown[user as usize] == 0
                    && found[self.productions[user as usize].0].is_none()
                    && let Some(priced) = priced(user, &found)
                    && let Some(earlier) = latest.replace(priced)
                {
                    ready.push(earlier);
                }
            }
        }
    }

    /// The fewest terminals that each nonterminal matches. It is nullable if that is none.
    pub fn shortest(&self, is_usable: impl Fn(SetId) -> bool) -> Vec<Option<Cheapest<Count>>> {
        self.cheapest(|set| is_usable(set).then_some(Count(1)))
    }

    fn iter(&self) -> impl Iterator<Item = (NonterminalId, &[Symbol])> {
        let numbered = self.productions.iter().zip(0..);
        numbered.map(|(&(lhs, _), production)| (lhs, self.symbols_of(production)))
    }

    fn symbols_of(&self, production: u32) -> &[Symbol] {
        let end = |production: u32| self.productions[production as usize].1 as usize;
        &self.symbols[production.checked_sub(1).map_or(0, end)..end(production)]
    }
}

/// A number of terminals, which stops growing at its largest value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Count(pub u64);

impl Add for Count {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

/// What FIRST and FOLLOW are worked out from.
pub(crate) struct Solver<'a> {
    pub equations: &'a Equations,
    pub terminals: usize,
    pub members: &'a dyn Fn(SetId) -> &'a TerminalSet,
    pub is_nullable: &'a dyn Fn(NonterminalId) -> bool,
}

impl Solver<'_> {
    /// FIRST, with a row for each nonterminal.
    pub fn first(&self) -> SetTable {
        let mut first = SetTable::new(self.equations.nonterminals, self.terminals);
        let mut includes: Vec<(u32, u32)> = Vec::with_capacity(self.equations.symbols.len());
        for (lhs, symbols) in self.equations.iter() {
            for &symbol in symbols {
                match symbol {
                    Symbol::Terminal(set) => {
                        first.add(lhs.index(), (self.members)(set).0.as_slice())
                    }
                    Symbol::Nonterminal(id) => includes.push((lhs.0, id.0)),
                }
                if !symbol.as_nonterminal().is_some_and(self.is_nullable) {
                    break;
                }
            }
        }
        close(first, &Lists::new(self.equations.nonterminals, &includes))
    }

    /// FOLLOW. Nonterminals may share one of the `rows`, which `row_of` gives. The use of one
    /// nonterminal in a production of another is left out unless it `counts`.
    pub fn follow(
        &self,
        first: &SetTable,
        rows: usize,
        row_of: impl Fn(NonterminalId) -> usize,
        counts: impl Fn(NonterminalId, NonterminalId) -> bool,
    ) -> SetTable {
        let mut follow = SetTable::new(rows, self.terminals);
        let mut includes: Vec<(u32, u32)> = Vec::new();
        let mut after = SetTable::new(1, self.terminals);
        for (lhs, symbols) in self.equations.iter() {
            let mut is_last: bool = true;
            let first_use: usize =
                symbols.iter().take_while(|it| it.as_nonterminal().is_none()).count();
            for (index, &symbol) in symbols.iter().enumerate().skip(first_use).rev() {
                let is_rightmost: bool = index + 1 == symbols.len();
                if let Some(id) = symbol.as_nonterminal().filter(|&id| counts(id, lhs)) {
                    if !is_rightmost {
                        follow.add(row_of(id), after.row(0));
                    }
                    if is_last && row_of(id) != row_of(lhs) {
                        includes.push((row_of(id) as u32, row_of(lhs) as u32));
                    }
                }
                if index == first_use {
                    break;
                }
                let is_nullable: bool = symbol.as_nonterminal().is_some_and(self.is_nullable);
                is_last &= is_nullable;
                if is_rightmost || !is_nullable {
                    after.clear(0);
                }
                match symbol {
                    Symbol::Terminal(set) => after.add(0, (self.members)(set).0.as_slice()),
                    Symbol::Nonterminal(id) => after.add(0, first.row(id.index())),
                }
            }
        }
        close(follow, &Lists::new(rows, &includes))
    }
}

/// Adds to each row those that it includes, at any remove, as DeRemer and Pennello do.
fn close(mut sets: SetTable, includes: &Lists) -> SetTable {
    includes.for_each_component(|members| {
        let first = members[0] as usize;
        // Within a cycle each member is included by another.
        for &member in members {
            includes.get(member as usize).iter().for_each(|&it| sets.add_row(first, it as usize));
        }
        members[1..].iter().for_each(|&member| sets.add_row(member as usize, first));
    });
    sets
}
