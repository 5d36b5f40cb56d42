//! How bison settles a conflict between shifts and reductions.

use std::cmp::Ordering;

use super::ranks::yacc_level;
use crate::cfg::{Cfg, Kind, ProductionId, TerminalId};
use crate::grammar::Fixity;
use crate::sort::Sort;

/// What a bottom-up parser does next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Resolution {
    Shift,
    Reduce(ProductionId),
    /// A non-associative operator has met its own level.
    Error,
}

/// The declared level of each terminal.
#[derive(Debug)]
pub(crate) struct Levels(Vec<Option<usize>>);

impl Levels {
    pub fn new(cfg: &Cfg) -> Self {
        let mut levels: Vec<Option<usize>> = vec![None; cfg.terminals.len() + 1];
        for (number, level) in cfg.model.precedence.iter().enumerate().rev() {
            for operator in &level.operators {
                let first =
                    || Some(cfg.terminals.of_chars(&operator.as_literal()?.chars().next()?));
                let terminals = cfg.single_of(operator).or_else(first).unwrap_or_default();
                terminals.iter().for_each(|terminal| levels[terminal] = Some(number));
            }
        }
        Self(levels)
    }

    /// In character mode, an operator gives its level to its first character.
    pub fn of(&self, terminal: TerminalId) -> Option<usize> {
        self.0[terminal]
    }

    /// Precedence decides, then a shift wins, and then the reduction that is written first.
    pub fn resolve(
        &self,
        cfg: &Cfg,
        mut reductions: Vec<ProductionId>,
        mut may_shift: bool,
        next: TerminalId,
    ) -> Resolution {
        reductions.sort_on(|&id| (cfg[id].span.start, id));
        let mut first: Option<ProductionId> = None;
        for production in reductions {
            let is_rule = cfg.owner(production).kind == Kind::Rule;
            let own = || is_rule.then(|| yacc_level(cfg, production)).flatten();
            if let Some((next, own)) =
                self.of(next).filter(|_| may_shift).and_then(|it| Some((it, own()?)))
            {
                match (own.cmp(&next), cfg.model.precedence[own].fixity) {
                    (Ordering::Greater, _) | (Ordering::Equal, Fixity::Left) => may_shift = false,
                    (Ordering::Equal, Fixity::NonAssociative) => return Resolution::Error,
                    _ => continue,
                }
            }
            first = first.or(Some(production));
        }
        first.filter(|_| !may_shift).map_or(Resolution::Shift, Resolution::Reduce)
    }
}
