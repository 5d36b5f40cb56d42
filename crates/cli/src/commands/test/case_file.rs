//! A case file: inputs, each with its expected tree or error.
//!
//! Every line says by its start what it is, so no input can be taken for anything else.

use std::ops::Range;
use std::path::PathBuf;

use tailfold_core::{Notation, Scan, Source, TreeKind};

use super::expectation::Expectation;
use crate::grammar::{GrammarArgs, GrammarOptions};

pub struct CaseFile {
    pub source: Source,
    pub cases: Vec<Case>,
}

pub struct Case {
    pub name: String,
    /// The line of its `case:`.
    pub line: usize,
    pub setup: Setup,
    pub reading: Reading,
    pub input: Input,
    pub expectation: Option<Expectation>,
    /// The bytes of the expectation's lines without the last line end, or else the place for them.
    pub expectation_at: Range<usize>,
}

/// How the input of a case is taken, and which of its trees counts.
#[derive(Clone, Copy)]
pub struct Reading {
    pub tree: TreeKind,
    pub is_of_bytes: bool,
}

pub enum Input {
    /// For bytes, the characters with their numbers.
    Text(String),
    File(PathBuf),
}

/// The grammar that a case runs under. Paths are ready to open.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Setup {
    pub grammar: PathBuf,
    pub with: Vec<PathBuf>,
    pub start: Option<String>,
    pub notation: Option<Notation>,
    pub scan: Option<Scan>,
}

impl Setup {
    /// The command line's options, with what the file says put over them.
    pub fn over(&self, flags: &GrammarOptions) -> GrammarArgs {
        let options: GrammarOptions = GrammarOptions {
            with: self.with.iter().chain(&flags.with).cloned().collect(),
            start: self.start.clone().or(flags.start.clone()),
            notation: self.notation.or(flags.notation),
            scan: self.scan.or(flags.scan),
            ..flags.clone()
        };
        GrammarArgs { path: self.grammar.clone(), options }
    }
}

impl CaseFile {
    /// The text with new expectations for some cases, given in order. All else stays as it is.
    pub fn rewritten(&self, changes: &[(&Case, Expectation)]) -> String {
        let text: &str = self.source.text();
        let line_end: &str = if text.contains("\r\n") { "\r\n" } else { "\n" };
        let (mut rewritten, mut copied): (String, usize) = (String::new(), 0);
        for (case, expectation) in changes {
            rewritten += &text[copied..case.expectation_at.start];
            if case.expectation_at.is_empty() {
                rewritten += line_end;
            }
            rewritten += &expectation.lines().trim_end().replace('\n', line_end);
            copied = case.expectation_at.end;
        }
        rewritten + &text[copied..]
    }
}
