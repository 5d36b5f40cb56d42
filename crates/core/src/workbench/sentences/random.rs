//! Random sentences of a bounded size.

use fastrand::Rng;

use super::{Cost, LONGEST, ODD, Shortest};
use crate::cfg::{Cfg, ProductionId, SetId, Symbol};

/// One random derivation. It rewrites nonterminals in a random order, so that the spare length is
/// spread over the whole sentence.
pub(in crate::workbench) struct Generator<'a> {
    pub cfg: &'a Cfg,
    pub shortest: &'a Shortest,
    /// Whether each production has been used before. The others are preferred.
    pub used: &'a [bool],
    /// How many terminals longer than the shortest the sentence may be.
    pub spare: u64,
}

impl Generator<'_> {
    /// The leaves of a sentence of `symbols`, and the productions that were chosen for it.
    pub fn grow(
        mut self,
        symbols: &[Symbol],
        rng: &mut Rng,
    ) -> Option<(Vec<SetId>, Vec<ProductionId>)> {
        // Productions that add nothing could go on for ever. What is left is kept shortest.
        const MOST_CHOICES: usize = 2000;
        self.shortest.cost(symbols).filter(|cost| cost.length <= LONGEST)?;
        let appetite: u64 = rng.u64(2..=12);
        let mut symbols: Vec<Symbol> = symbols.to_vec();
        let mut chosen: Vec<ProductionId> = Vec::new();
        while chosen.len() < MOST_CHOICES && symbols.len() < MOST_CHOICES {
            let from: usize = rng.usize(..=symbols.len());
            let mut places = (from..symbols.len()).chain(0..from);
            let Some((at, part)) = places.find_map(|at| Some((at, symbols[at].as_nonterminal()?)))
            else {
                break;
            };
            let least: Cost = self.shortest.cost(&[Symbol::Nonterminal(part)])?;
            let options = self.cfg.productions_of(part).filter_map(|production| {
                let cost: Cost = self.shortest.cost(&self.cfg[production].symbols)?;
                Some((production, cost)).filter(|_| (cost - least).length <= self.spare)
            });
            let weight = |(production, cost): (ProductionId, Cost)| {
                let growth: u64 = if cost.length > least.length { appetite } else { 4 };
                let is_new: bool = self.used.get(production.index()) == Some(&false)
                    && !chosen.contains(&production);
                match (cost - least).oddness / ODD {
                    _ if is_new => 32 * growth,
                    0 => 8 * growth,
                    1 => 6,
                    _ => 1,
                }
            };
            let (production, cost): (ProductionId, Cost) = weighted(options, weight, rng)?;
            self.spare -= (cost - least).length;
            symbols.splice(at..=at, self.cfg[production].symbols.iter().copied());
            chosen.push(production);
        }
        Some((self.shortest.leaves(self.cfg, &symbols)?, chosen))
    }
}

/// One of `items`, as likely as its weight. `None` if none has any.
pub(in crate::workbench) fn weighted<T: Copy>(
    items: impl Iterator<Item = T> + Clone,
    weight: impl Fn(T) -> u64,
    rng: &mut Rng,
) -> Option<T> {
    let total: u64 = items.clone().map(&weight).sum();
    let (target, mut sum): (u64, u64) = (rng.u64(..total.max(1)), 0);
    items.into_iter().find(|&item| {
        sum += weight(item);
        sum > target
    })
}
