//! The shortest and plainest sentence of each nonterminal.

use std::ops::{Add, Sub};

use crate::cfg::{Cfg, Cheapest, ProductionId, SetId, Symbol, TerminalId};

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
    /// The cheapest terminal of each set.
    sets: Vec<Option<(Cost, TerminalId)>>,
    nonterminals: Vec<Option<Cheapest<Cost>>>,
}

impl Shortest {
    /// `oddness` says how hard each terminal is to read, or `None` if no input can hold it.
    pub fn new(cfg: &Cfg, oddness: impl Fn(TerminalId) -> Option<u64>) -> Self {
        let priced = |id: TerminalId| Some((Cost { length: 1, oddness: oddness(id)? }, id));
        let sets: Vec<Option<(Cost, TerminalId)>> =
            cfg.sets.iter().map(|set| set.members.iter().filter_map(priced).min()).collect();
        Self { nonterminals: cfg.equations().cheapest(|set| Some(sets[set]?.0)), sets }
    }

    /// `None` if the symbols match no input.
    pub fn cost(&self, symbols: &[Symbol]) -> Option<Cost> {
        symbols.iter().try_fold(Cost::default(), |sum, &symbol| match symbol {
            Symbol::Terminal(set) => Some(sum + self.sets[set]?.0),
            Symbol::Nonterminal(id) => Some(sum + self.nonterminals[id]?.cost),
        })
    }

    /// The leaves of the shortest sentence of `symbols`, unless it is too long.
    pub fn leaves(&self, cfg: &Cfg, symbols: &[Symbol]) -> Option<Vec<SetId>> {
        const MOST_STEPS: u64 = 16 * LONGEST;
        self.cost(symbols).filter(|cost| cost.length <= LONGEST)?;
        let mut leaves: Vec<SetId> = Vec::new();
        let mut pending: Vec<Symbol> = symbols.iter().rev().copied().collect();
        for _ in 0..MOST_STEPS {
            match pending.pop() {
                None => return Some(leaves),
                Some(Symbol::Terminal(set)) => leaves.push(set),
                Some(Symbol::Nonterminal(id)) => {
                    let Cheapest { cost, production, .. } = self.nonterminals[id]?;
                    let symbols = cfg[ProductionId(production)].symbols.iter().rev();
                    pending.extend(symbols.filter(|_| cost.length > 0));
                }
            }
        }
        None
    }

    /// The terminals of the shortest sentence of `symbols`, unless it is too long.
    pub fn sentence(&self, cfg: &Cfg, symbols: &[Symbol]) -> Option<Vec<TerminalId>> {
        self.leaves(cfg, symbols)?.into_iter().map(|set| Some(self.sets[set]?.1)).collect()
    }
}
