//! A grammar that has been read, but not made ready to run.

use std::sync::Arc;

use crate::filter::Filter;
use crate::grammar::{Model, Notation, Scan};
use crate::passes::Passes;
use crate::{Diagnostic, Dialect, Limits, Source};

/// The length of the token that a text starts with, if it starts with one.
type Measure = dyn Fn(&str) -> Option<usize> + Send + Sync;

/// A token that the embedding program reads.
#[derive(Clone)]
pub(crate) struct External {
    pub name: String,
    pub parser: Arc<Measure>,
}

impl std::fmt::Debug for External {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&self.name)
    }
}

/// All that a [`Loader`](crate::Loader) was given, so that generated code can load the same grammar.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "codegen"), allow(dead_code))]
pub(crate) struct Recipe {
    pub grammar: Source,
    pub companions: Vec<Source>,
    /// Each with the name that it was asked for by.
    pub imports: Vec<(String, Source)>,
    pub start: Option<String>,
    pub notation: Option<Notation>,
    pub scan: Option<Scan>,
}

/// A grammar that has been read. It may still have holes, such as undefined rules, so it can be
/// checked, drawn and converted even if it cannot run. [`Loader::read`](crate::Loader::read)
/// makes one.
#[derive(Clone)]
pub struct Draft {
    pub(crate) model: Arc<Model>,
    pub(crate) dialect: Option<Dialect>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) externals: Vec<External>,
    pub(crate) filter: Option<Filter>,
    pub(crate) limits: Limits,
    pub(crate) passes: Passes,
    pub(crate) recipe: Recipe,
}

impl Draft {
    /// The notation that it was read in.
    pub fn notation(&self) -> Notation {
        self.model.notation
    }

    /// How the grammar is spelled. ANTLR's and yacc's notations have no dialects.
    pub fn dialect(&self) -> Option<&Dialect> {
        self.dialect.as_ref()
    }

    /// Whether its terminals are tokens or characters.
    pub fn scan(&self) -> Scan {
        self.model.scan
    }

    /// The name of the start rule.
    pub fn start(&self) -> &str {
        &self.model[self.model.start].name
    }

    /// The rules that `%outline` names, for an editor to list.
    pub fn outline(&self) -> &[String] {
        &self.model.outline
    }

    /// What the reader guessed or passed over, and the mistakes that it could read past.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl std::fmt::Debug for Draft {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Draft").field("start", &self.start()).finish_non_exhaustive()
    }
}
