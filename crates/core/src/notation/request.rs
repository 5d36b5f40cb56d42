//! What a reader is given, and what it returns.

use super::Dialect;
use super::antlr::Ignored;
use crate::grammar::{Model, Notation, Scan};
use crate::{Diagnostic, Limits, Source};

/// Finds a grammar that another one names, by a file name such as `JavaLexer.g4`.
pub(crate) type Finder<'a> = dyn Fn(&str) -> Option<Source> + 'a;

/// A grammar and the user's choices about it.
pub(crate) struct Request<'a> {
    pub grammar: Source,
    pub companions: Vec<Source>,
    pub start: Option<String>,
    pub notation: Option<Notation>,
    pub scan: Option<Scan>,
    /// The names of the tokens that the embedding program matches.
    pub externals: Vec<String>,
    /// The names of the tokens that its filter makes.
    pub filtered: Vec<String>,
    pub find: Box<Finder<'a>>,
    pub limits: Limits,
}

/// A grammar that could be read, though it may not run.
pub(crate) struct Reading {
    pub model: Model,
    /// `None` for the notation of a tool.
    pub dialect: Option<Dialect>,
    /// ANTLR's target code. Its predicates stand in the model as prose, until companions have had
    /// their say.
    pub code: Ignored,
    /// What was guessed or passed over, and the errors that leave the rest readable, such as a
    /// rule defined twice. Each is tied to its file.
    pub diagnostics: Vec<Diagnostic>,
}
