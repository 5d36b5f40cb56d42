//! The cheapest way down from one part to each part below it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Cost, Shortest};
use crate::cfg::{Cfg, NonterminalId, ProductionId, Symbol};

/// A symbol's place in a production.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::workbench) struct Occurrence {
    pub production: ProductionId,
    index: usize,
}

impl Occurrence {
    /// The symbols before it, and those after it.
    pub fn around(self, cfg: &Cfg) -> (&[Symbol], &[Symbol]) {
        let symbols = &cfg[self.production].symbols;
        (&symbols[..self.index], &symbols[self.index + 1..])
    }
}

/// Those of each nonterminal.
pub(in crate::workbench) fn occurrences(cfg: &Cfg) -> Vec<Vec<Occurrence>> {
    let mut all: Vec<Vec<Occurrence>> = vec![Vec::new(); cfg.nonterminals.len()];
    for production in
        cfg.production_ids().filter(|&it| cfg[it].lhs != cfg.input || cfg.input == cfg.sentence)
    {
        for (index, symbol) in cfg[production].symbols.iter().enumerate() {
            symbol
                .as_nonterminal()
                .into_iter()
                .for_each(|id| all[id].push(Occurrence { production, index }));
        }
    }
    all
}

/// What counts towards the cost of a route.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::workbench) enum Measure {
    /// The input before the part.
    Before,
    /// The input on both sides of it.
    Around,
}

/// Each part with its cost and the last place on the way to it, the nearest first.
#[derive(Debug)]
pub(in crate::workbench) struct Routes(
    IndexMap<NonterminalId, (Cost, Option<Occurrence>), FxBuildHasher>,
);

impl Routes {
    /// A route only passes through productions that match some input.
    pub fn new(cfg: &Cfg, shortest: &Shortest, root: NonterminalId, measure: Measure) -> Self {
        let mut routes: Self = Self(IndexMap::default());
        let mut pending: BinaryHeap<Reverse<(Cost, Option<Occurrence>, NonterminalId)>> =
            BinaryHeap::from([Reverse((Cost::default(), None, root))]);
        while let Some(Reverse((cost, place, part))) = pending.pop() {
            if routes.0.contains_key(&part) {
                continue;
            }
            routes.0.insert(part, (cost, place));
            for production in cfg.productions_of(part) {
                let symbols: &[Symbol] = &cfg[production].symbols;
                let Some(whole) = shortest.cost(symbols) else { continue };
                let mut before: Cost = Cost::default();
                for (index, &symbol) in symbols.iter().enumerate() {
                    let own: Cost = shortest.cost(&[symbol]).unwrap_or_default();
                    let step: Cost = if measure == Measure::Before { before } else { whole - own };
                    if let Some(child) =
                        symbol.as_nonterminal().filter(|c| !routes.0.contains_key(c))
                    {
                        let place: Occurrence = Occurrence { production, index };
                        pending.push(Reverse((cost + step, Some(place), child)));
                    }
                    before = before + own;
                }
            }
        }
        routes
    }

    /// The parts that can be reached, the nearest first.
    pub fn parts(&self) -> impl ExactSizeIterator<Item = NonterminalId> {
        self.0.keys().copied()
    }

    pub fn cost(&self, part: NonterminalId) -> Option<Cost> {
        Some(self.0.get(&part)?.0)
    }

    /// The places on the way from the root to `part`, the outermost first.
    pub fn path(&self, cfg: &Cfg, mut part: NonterminalId) -> Option<Vec<Occurrence>> {
        let mut path: Vec<Occurrence> = Vec::new();
        while let Some(place) = self.0.get(&part)?.1 {
            path.push(place);
            part = cfg[place.production].lhs;
        }
        path.reverse();
        Some(path)
    }

    /// The symbols of the root, with `part` in them replaced by `inner`.
    pub fn wrap(&self, cfg: &Cfg, part: NonterminalId, inner: &[Symbol]) -> Option<Vec<Symbol>> {
        let path: Vec<Occurrence> = self.path(cfg, part)?;
        let before = path.iter().flat_map(|&place| place.around(cfg).0);
        let after = path.iter().rev().flat_map(|&place| place.around(cfg).1);
        Some(before.chain(inner).chain(after).copied().collect())
    }
}
