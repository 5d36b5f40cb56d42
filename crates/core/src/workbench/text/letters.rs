//! A grammar read character by character, which is how its tokens are defined.

use std::sync::Arc;

use fastrand::Rng;

use super::palette::{Palette, oddness};
use crate::analysis::Terminal;
use crate::grammar::{Model, Scan};
use crate::workbench::flat::{Flat, Growth, Shortest, Symbol, weighted};

/// How to choose among the classes of characters that would do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Taste {
    Readable,
    /// All alike, to find the corners of a token's language.
    Even,
}

#[derive(Debug)]
pub(super) struct Letters {
    pub flat: Flat,
    shortest: Shortest,
    /// By terminal. The end of the input has none.
    palettes: Vec<Option<Palette>>,
}

impl Letters {
    pub fn new(model: Model) -> Self {
        let flat: Flat = Flat::new(Arc::new(Model { scan: Scan::Chars, ..model }));
        let palettes: Vec<Option<Palette>> =
            flat.facts.terminals.list().iter().map(palette).collect();
        let plainest = |terminal: usize| palettes[terminal].as_ref()?.plainest();
        let shortest: Shortest = Shortest::new(&flat, |terminal| {
            Some(plainest(terminal).map_or(u64::from(u32::MAX), oddness))
        });
        Self { flat, shortest, palettes }
    }

    /// The shortest and plainest text of `symbols`.
    pub fn plain(&self, symbols: &[Symbol]) -> Option<String> {
        let sentence: Vec<usize> = self.shortest.sentence(&self.flat, symbols)?;
        Some(sentence.iter().filter_map(|&id| self.palettes[id].as_ref()?.plainest()).collect())
    }

    /// A text of `symbols`, at most `spare` characters longer than the shortest.
    pub fn random(
        &self,
        symbols: &[Symbol],
        spare: u64,
        taste: Taste,
        rng: &mut Rng,
    ) -> Option<String> {
        let growth: Growth<'_> =
            Growth { flat: &self.flat, shortest: &self.shortest, used: &[], spare };
        let (leaves, _) = growth.grow(symbols, rng)?;
        let weight = |palette: &Palette| if taste == Taste::Even { 1 } else { palette.weight() };
        let pick = |leaf: usize| {
            let palettes = self.flat.leaves[leaf].iter().flat_map(|&id| &self.palettes[id]);
            weighted(palettes, weight, rng)?.pick(rng)
        };
        Some(leaves.into_iter().filter_map(pick).collect())
    }
}

pub(super) fn palette(terminal: &Terminal) -> Option<Palette> {
    match terminal {
        Terminal::Chars(set) => Some(Palette::new(set)),
        _ => None,
    }
}
