//! The cheapest way down from one part to each part below it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Cost, Flat, Place, Shortest, Symbol};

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
pub(in crate::workbench) struct Routes(IndexMap<usize, (Cost, Option<Place>), FxBuildHasher>);

impl Routes {
    /// A route only passes through productions that match some input.
    pub fn new(flat: &Flat, shortest: &Shortest, root: usize, measure: Measure) -> Self {
        let mut routes: Self = Self(IndexMap::default());
        let mut pending: BinaryHeap<Reverse<(Cost, Option<Place>, usize)>> =
            BinaryHeap::from([Reverse((Cost::default(), None, root))]);
        while let Some(Reverse((cost, place, part))) = pending.pop() {
            if routes.0.contains_key(&part) {
                continue;
            }
            routes.0.insert(part, (cost, place));
            for &production in &flat.parts[part].productions {
                let symbols: &[Symbol] = &flat.productions[production].symbols;
                let Some(whole) = shortest.cost(symbols) else { continue };
                let mut before: Cost = Cost::default();
                for (index, &symbol) in symbols.iter().enumerate() {
                    let own: Cost = shortest.cost(&[symbol]).unwrap_or_default();
                    let step: Cost = if measure == Measure::Before { before } else { whole - own };
                    if let Some(child) = symbol.as_part().filter(|c| !routes.0.contains_key(c)) {
                        let place: Place = Place { production, index };
                        pending.push(Reverse((cost + step, Some(place), child)));
                    }
                    before = before + own;
                }
            }
        }
        routes
    }

    /// The parts that can be reached, the nearest first.
    pub fn parts(&self) -> impl ExactSizeIterator<Item = usize> {
        self.0.keys().copied()
    }

    pub fn cost(&self, part: usize) -> Option<Cost> {
        Some(self.0.get(&part)?.0)
    }

    /// The places on the way from the root to `part`, the outermost first.
    pub fn path(&self, flat: &Flat, mut part: usize) -> Option<Vec<Place>> {
        let mut path: Vec<Place> = Vec::new();
        while let Some(place) = self.0.get(&part)?.1 {
            path.push(place);
            part = flat.productions[place.production].part;
        }
        path.reverse();
        Some(path)
    }

    /// The symbols of the root, with `part` in them replaced by `inner`.
    pub fn wrap(&self, flat: &Flat, part: usize, inner: &[Symbol]) -> Option<Vec<Symbol>> {
        let path: Vec<Place> = self.path(flat, part)?;
        let before = path.iter().flat_map(|&place| flat.around(place).0);
        let after = path.iter().rev().flat_map(|&place| flat.around(place).1);
        Some(before.chain(inner).chain(after).copied().collect())
    }
}
