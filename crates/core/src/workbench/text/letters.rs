//! A grammar read character by character, which is how its tokens are defined.

use std::sync::Arc;

use fastrand::Rng;

use super::palette::{Palette, oddness};
use crate::Limits;
use crate::cfg::{Cfg, SetId, Symbol, Terminal, TerminalId};
use crate::grammar::{Model, Scan};
use crate::workbench::sentences::{Generator, Shortest, weighted};

/// How to choose among the classes of characters that would do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Taste {
    Readable,
    /// All alike, to find the corners of a token's language.
    Even,
}

#[derive(Debug)]
pub(super) struct Letters {
    pub cfg: Cfg,
    shortest: Shortest,
    /// By terminal. The end of the input has none.
    palettes: Vec<Option<Palette>>,
}

impl Letters {
    pub fn new(model: Model) -> Self {
        let cfg: Cfg =
            Cfg::new(Arc::new(Model { scan: Scan::Chars, ..model }), Limits::default().max_states);
        let palettes: Vec<Option<Palette>> =
            cfg.terminals.iter().map(|(_, terminal)| palette(terminal)).collect();
        let plainest = |terminal: TerminalId| palettes[terminal].as_ref()?.plainest();
        let shortest: Shortest = Shortest::new(&cfg, |terminal| {
            Some(plainest(terminal).map_or(u64::from(u32::MAX), oddness))
        });
        Self { cfg, shortest, palettes }
    }

    /// The shortest and plainest text of `symbols`.
    pub fn plain(&self, symbols: &[Symbol]) -> Option<String> {
        let sentence: Vec<TerminalId> = self.shortest.sentence(&self.cfg, symbols)?;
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
        let generator: Generator<'_> =
            Generator { cfg: &self.cfg, shortest: &self.shortest, used: &[], spare };
        let (leaves, _) = generator.grow(symbols, rng)?;
        let weight = |palette: &Palette| if taste == Taste::Even { 1 } else { palette.weight() };
        let pick = |leaf: SetId| {
            let members: Vec<TerminalId> = self.cfg[leaf].members.iter().collect();
            let palettes = members.iter().flat_map(|&id| &self.palettes[id]);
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
