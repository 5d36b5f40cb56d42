//! White space that a grammar in character mode does not take. That is one mistake, however often
//! it is made.

use super::reader::Reader;
use super::repair::Repair;
use super::window::Window;
use crate::Diagnostic;
use crate::cfg::{Cfg, TerminalSet};
use crate::engine::StackSet;
use crate::grammar::{ExprKind, Rule};
use crate::limits::Exceeded;

/// How many characters have to be read for skipping to count as a help.
const PROOF: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Habit {
    /// Lines end in LF, where CRLF is wanted.
    BareLineFeeds,
    /// The other way round.
    CarriageReturns,
    /// There are blanks, and the grammar has no place for any.
    Blanks,
}

impl Habit {
    /// The one that explains the error in `window`.
    pub fn of(reader: &mut Reader<'_>, window: &mut Window<'_>) -> Result<Option<Self>, Exceeded> {
        let (cfg, error): (&Cfg, usize) = (&reader.plan.cfg, window.next());
        let rest: &str = &window.text[window.tokens[error].start as usize..];
        if cfg.terminals.has_tokens() || !rest.starts_with([' ', '\t', '\r', '\n']) {
            return Ok(None);
        }
        let mut takes = |text: &str| {
            let terminals: Vec<_> = text.chars().filter_map(|c| cfg.terminals.of_char(c)).collect();
            reader
                .advance_through(window.configs[error], &terminals)
                .map(|it| it != StackSet::EMPTY)
        };
        Ok(if rest.starts_with('\n') && takes("\r\n")? {
            Some(Self::BareLineFeeds)
        } else if rest.starts_with("\r\n") && takes("\n")? {
            Some(Self::CarriageReturns)
        } else {
            (skipping_helps(reader, window)? && !has_own_blanks(cfg, window))
                .then_some(Self::Blanks)
        })
    }

    pub fn repair(self, cfg: &Cfg, window: &Window<'_>) -> Repair {
        let error: usize = window.next();
        match self {
            Self::BareLineFeeds => {
                Repair::edit(window, error..error, cfg.terminals.of_char('\r').as_slice(), 0.0)
            }
            _ => Repair::edit(window, error..error + 1, &[], 0.0),
        }
    }

    pub fn explain(self, cfg: &Cfg, error: Diagnostic) -> Diagnostic {
        match self {
            Self::BareLineFeeds => {
                error.with_help("this line ends in LF alone, and the grammar wants CRLF")
            }
            Self::CarriageReturns => {
                error.with_help("this line ends in CRLF, and the grammar wants LF alone")
            }
            Self::Blanks if cfg.model.conventions.spells_out_blanks => {
                error.with_help("delete the white space, since the grammar has no place for it")
            }
            Self::Blanks => error.with_advice(
                "this grammar runs in character mode, so nothing is skipped; delete the white space,\n\
                 or if the grammar is meant to skip it, pass --scan tokens\n\
                 or add `%skip /\\s+/` and `%token` lines in a companion file",
                Some("delete the white space"),
            ),
        }
    }
}

fn skipping_helps(reader: &mut Reader<'_>, window: &mut Window<'_>) -> Result<bool, Exceeded> {
    let (error, mut configs) = (window.next(), window.configs[window.next()]);
    let last: usize = window.reveal(error + PROOF, reader.plan.cfg.terminals.invalid());
    for &token in &window.tokens[error..=last] {
        match reader.advance(configs, token.terminal)? {
            Some(next) => configs = next,
            None if window.text_of(token).starts_with(char::is_whitespace) => {}
            None => return Ok(false),
        }
    }
    Ok(true)
}

/// Whether the grammar says itself where spaces may stand: any number, or one such as it has read.
fn has_own_blanks(cfg: &Cfg, window: &Window<'_>) -> bool {
    let has_read_one = window.tokens[..window.next()].iter().any(|&it| window.text_of(it) == " ");
    let is_blank = |set: &TerminalSet| {
        let chars = cfg.terminals.chars_in(set);
        chars.contains(' ') && chars.ranges().iter().all(|&(_, last)| last <= ' ')
    };
    let mut exprs = cfg.model.rules.iter().flat_map(Rule::exprs);
    exprs.any(|expr| match &expr.kind {
        ExprKind::Repeat(item, _) => cfg.single_of(item).is_some_and(|it| is_blank(&it)),
        _ => has_read_one && cfg.single_of(expr).is_some_and(|it| is_blank(&it)),
    })
}
