//! The shortest sentence of each part, by Knuth's generalisation of Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::{Add, Sub};

use super::{Flat, Symbol};

/// The most terminals in a sentence that is spelt out.
pub(in crate::workbench) const LONGEST: u64 = 1 << 20;

/// The oddness of a space. A terminal that is hard to type has more, and any other far less.
pub(in crate::workbench) const ODD: u64 = 100_000;

/// The shorter is the cheaper, and then the easier to read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::workbench) struct Cost {
    pub length: u64,
    pub oddness: u64,
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            length: self.length.saturating_add(other.length),
            oddness: self.oddness.saturating_add(other.oddness),
        }
    }
}

impl Sub for Cost {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self {
            length: self.length.saturating_sub(other.length),
            oddness: self.oddness.saturating_sub(other.oddness),
        }
    }
}

#[derive(Debug)]
pub(in crate::workbench) struct Shortest {
    /// Each leaf's cheapest terminal.
    leaves: Vec<Option<(Cost, usize)>>,
    /// Each part's cheapest production. Following these always comes to an end.
    parts: Vec<Option<(Cost, usize)>>,
}

impl Shortest {
    /// `oddness` says how hard each terminal is to read, or `None` if no input can hold it.
    pub fn new(flat: &Flat, oddness: impl Fn(usize) -> Option<u64>) -> Self {
        let priced = |&id: &usize| Some((Cost { length: 1, oddness: oddness(id)? }, id));
        let mut shortest: Self = Self {
            leaves: flat.leaves.iter().map(|leaf| leaf.iter().filter_map(priced).min()).collect(),
            parts: vec![None; flat.parts.len()],
        };
        let mut unknown: Vec<usize> = vec![0; flat.productions.len()];
        flat.uses.iter().flatten().for_each(|place| unknown[place.production] += 1);
        let entry = |shortest: &Self, production: usize| {
            Some(Reverse((shortest.cost(&flat.productions[production].symbols)?, production)))
        };
        let mut ready: BinaryHeap<Reverse<(Cost, usize)>> =
            (0..unknown.len()).filter_map(|production| entry(&shortest, production)).collect();
        while let Some(Reverse((cost, production))) = ready.pop() {
            let part: usize = flat.productions[production].part;
            if shortest.parts[part].is_some() {
                continue;
            }
            shortest.parts[part] = Some((cost, production));
            for place in &flat.uses[part] {
                unknown[place.production] -= 1;
                if unknown[place.production] == 0 {
                    ready.extend(entry(&shortest, place.production));
                }
            }
        }
        shortest
    }

    /// `None` if the symbols match no input.
    pub fn cost(&self, symbols: &[Symbol]) -> Option<Cost> {
        symbols.iter().try_fold(Cost::default(), |sum, &symbol| Some(sum + self.best(symbol)?.0))
    }

    /// The leaves of the shortest sentence of `symbols`, unless it is too long.
    pub fn leaves(&self, flat: &Flat, symbols: &[Symbol]) -> Option<Vec<usize>> {
        const MOST_STEPS: u64 = 16 * LONGEST;
        self.cost(symbols).filter(|cost| cost.length <= LONGEST)?;
        let mut leaves: Vec<usize> = Vec::new();
        let mut pending: Vec<Symbol> = symbols.iter().rev().copied().collect();
        for _ in 0..MOST_STEPS {
            let Some(symbol) = pending.pop() else { return Some(leaves) };
            match (symbol, self.best(symbol)?) {
                (Symbol::Leaf(leaf), _) => leaves.push(leaf),
                (_, (Cost { length: 0, .. }, _)) => {}
                (_, (_, production)) => {
                    pending.extend(flat.productions[production].symbols.iter().rev());
                }
            }
        }
        None
    }

    /// The terminals of the shortest sentence of `symbols`, unless it is too long.
    pub fn sentence(&self, flat: &Flat, symbols: &[Symbol]) -> Option<Vec<usize>> {
        self.leaves(flat, symbols)?.into_iter().map(|leaf| Some(self.leaves[leaf]?.1)).collect()
    }

    fn best(&self, symbol: Symbol) -> Option<(Cost, usize)> {
        match symbol {
            Symbol::Part(part) => self.parts[part],
            Symbol::Leaf(leaf) => self.leaves[leaf],
        }
    }
}
