//! Counts the steps whose number the input's length does not bound.

use crate::limits::Exceeded;
use crate::{Diagnostic, Limits, Span};

/// A step takes some ten nanoseconds.
const BASE: u64 = 200_000_000;
const PER_BYTE: u64 = 400;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Work {
    pub done: u64,
    pub limit: u64,
}

impl Work {
    pub fn new(limits: &Limits, bytes: usize) -> Self {
        Self { done: 0, limit: limits.max_work.unwrap_or(BASE + PER_BYTE * bytes as u64) }
    }

    pub fn of(steps: u64) -> Self {
        Self { done: 0, limit: steps }
    }

    /// For a search that goes on until its work [`is_spent`](Self::is_spent).
    #[cfg(feature = "workbench")]
    pub fn charge(&mut self, steps: usize) {
        self.done = self.done.saturating_add(steps as u64);
    }

    #[cfg(feature = "workbench")]
    pub fn is_spent(&self) -> bool {
        self.done >= self.limit
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), Exceeded> {
        self.done += steps as u64;
        if self.done > self.limit { Err(Exceeded::Work(self.limit)) } else { Ok(()) }
    }
}

/// Why a run ended early.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Stop {
    /// The input is no sentence. Where it goes wrong is worked out afterwards.
    Rejected,
    /// The fast way cannot be sure of the answer cheaply, and leaves it to the general parser.
    GaveUp,
    /// With the offset that the run had reached.
    Limit(Exceeded, u32),
}

impl Stop {
    pub fn at(offset: u32) -> impl Fn(Exceeded) -> Self {
        move |exceeded| Self::Limit(exceeded, offset)
    }

    /// The report for a run that came to no verdict. Only a limit is a proper reason for that.
    pub fn report(self, text: &str) -> Diagnostic {
        let Self::Limit(exceeded, offset) = self else {
            return Diagnostic::new(Disagreement, Span::default());
        };
        let start = offset as usize;
        exceeded
            .at(Span::new(start, start + text[start..].chars().next().map_or(0, char::len_utf8)))
    }
}

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("internal error: two of tailfold's parsers disagree on whether this input is valid")]
#[diagnostic(
    code("internal-error"),
    help(
        "this is a fault in tailfold, and no verdict; please report it with the grammar and the input"
    )
)]
struct Disagreement;
