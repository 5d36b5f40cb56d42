//! The command line.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use tailfold_core::{Grammar, Loader, Source};

/// Times tailfold beside hand-written parsers and its peers.
#[derive(clap::Parser)]
pub struct Options {
    /// JSON files to parse, in place of generated JSON; or the inputs of the antlr and languages modes
    pub files: Vec<PathBuf>,

    /// What to measure
    #[arg(short, long, value_enum, default_value_t = Mode::Field)]
    pub mode: Mode,

    /// Only the workloads whose names start with one of these
    #[arg(short, long, value_name = "NAME", value_delimiter = ',')]
    workload: Vec<String>,

    /// Only the contenders whose names start with one of these, and the baseline
    #[arg(short, long, value_name = "NAME", value_delimiter = ',')]
    contender: Vec<String>,

    /// How often to run each contender; the best time counts
    #[arg(short, long, default_value_t = 15, value_parser = clap::value_parser!(u32).range(1..))]
    pub rounds: u32,

    /// The bytes in each generated input
    #[arg(short, long, default_value_t = 2_000_000)]
    pub size: usize,

    /// RFC 8259's grammar, and the companion file that trims its tree
    #[arg(long, value_name = "GRAMMAR,WITH", value_delimiter = ',')]
    pub rfc8259: Vec<PathBuf>,

    /// TOML's ABNF grammar, for the growth mode
    #[arg(long, value_name = "GRAMMAR[,WITH]", value_delimiter = ',')]
    pub toml: Vec<PathBuf>,

    /// The Lua manual's grammar and its companion file, for the growth and editor modes
    #[arg(long, value_name = "GRAMMAR,WITH", value_delimiter = ',')]
    pub lua: Vec<PathBuf>,

    /// Go's specification and its companion file, for the languages mode
    #[arg(long, value_name = "GRAMMAR,WITH", value_delimiter = ',')]
    pub go: Vec<PathBuf>,

    /// Python's grammar and its companion file, for the languages mode
    #[arg(long, value_name = "GRAMMAR,WITH", value_delimiter = ',')]
    pub python: Vec<PathBuf>,

    /// The tailfold binary, for the startup and editor modes
    #[arg(long, value_name = "FILE", required_if_eq("mode", "startup"))]
    pub binary: Option<PathBuf>,

    /// ANTLR's complete jar, for the antlr mode
    #[arg(long, value_name = "FILE")]
    pub jar: Option<PathBuf>,

    /// An ANTLR grammar, after its lexer if it has one
    #[arg(long, value_name = "[LEXER,]GRAMMAR", value_delimiter = ',')]
    pub g4: Vec<PathBuf>,

    /// The start rule of the ANTLR grammar
    #[arg(long, value_name = "RULE")]
    pub start: Option<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Mode {
    /// Every contender on every workload
    Field,
    /// The engine's time and memory on hard cases, at ten times the size
    Growth,
    /// The combinators alone, beside a loop, nom-language and winnow
    Folds,
    /// Printing a tree, beside parsing it
    Printing,
    /// A walk through typed views, beside a plain walk
    Views,
    /// The whole process on one line of input, beside an empty process
    Startup,
    /// The language server, from a change to its diagnostics, beside a plain parse
    Editor,
    /// An ANTLR grammar on the files, beside the Java parser that ANTLR generates
    Antlr,
    /// Go and Python under their official grammars, beside tree-sitter
    #[cfg(feature = "peers")]
    Languages,
}

impl Options {
    pub fn wants_workload(&self, name: &str) -> bool {
        passes(&self.workload, name)
    }

    pub fn wants_contender(&self, name: &str) -> bool {
        passes(&self.contender, name)
    }
}

fn passes(filter: &[String], name: &str) -> bool {
    filter.is_empty() || filter.iter().any(|start| name.starts_with(start))
}

pub fn read(path: &Path) -> Result<String> {
    std::fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}

/// A grammar that is published elsewhere, and so comes as an argument.
pub struct Published {
    grammar: Source,
    companions: Vec<Source>,
}

impl Published {
    /// `None` if no path was given.
    pub fn read(paths: &[PathBuf]) -> Result<Option<Self>> {
        let source = |path: &PathBuf| Ok(Source::new(path.to_string_lossy(), read(path)?));
        let mut sources = paths.iter().map(source).collect::<Result<Vec<Source>>>()?.into_iter();
        Ok(sources.next().map(|grammar| Self { grammar, companions: sources.collect() }))
    }

    pub fn load(&self) -> Result<Grammar> {
        let loader: Loader<'_> = Loader::new(self.grammar.clone());
        Ok(self.companions.iter().cloned().fold(loader, Loader::with).load()?)
    }
}
