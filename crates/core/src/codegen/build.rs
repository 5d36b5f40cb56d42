//! Generates a module from a build script.

use std::collections::BTreeMap;
use std::fmt::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{env, fs, io};

use unicode_width::UnicodeWidthStr;

use crate::{Diagnostic, Error, Grammar, Label, Loader, Severity, Source};

/// The grammar of each module that this script has written.
static WRITTEN: Mutex<BTreeMap<PathBuf, PathBuf>> = Mutex::new(BTreeMap::new());

/// Generates a module from a grammar file in `build.rs`, and tells Cargo which files it read.
///
/// ```no_run
/// fn main() -> Result<(), tailfold_core::BuildError> {
///     tailfold_core::Build::new("src/lang.ebnf").types()
/// }
/// ```
///
/// The module is named after the grammar, and lies in Cargo's `OUT_DIR`:
///
/// ```text
/// mod lang {
///     include!(concat!(env!("OUT_DIR"), "/lang.rs"));
/// }
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Build {
    grammar: PathBuf,
    companions: Vec<PathBuf>,
    start: Option<String>,
    output: Option<PathBuf>,
}

/// Why a [`Build`] failed. It prints as a report with the faulty lines, under `{:?}` too, which is
/// how `main` and `unwrap` show an error.
#[derive(thiserror::Error)]
#[error("{0}")]
pub struct BuildError(String);

impl fmt::Debug for BuildError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "no module was generated\n\n{self}")
    }
}

impl Build {
    /// For the grammar in this file. An ANTLR grammar's lexer and imports lie beside it.
    pub fn new(grammar: impl Into<PathBuf>) -> Self {
        Self { grammar: grammar.into(), companions: Vec::new(), start: None, output: None }
    }

    /// Adds a companion file.
    pub fn with(mut self, companion: impl Into<PathBuf>) -> Self {
        self.companions.push(companion.into());
        self
    }

    /// Starts at this rule.
    pub fn start(self, rule: &str) -> Self {
        Self { start: Some(rule.to_owned()), ..self }
    }

    /// Writes to this file. A relative path starts in `OUT_DIR`.
    pub fn output(self, file: impl Into<PathBuf>) -> Self {
        Self { output: Some(file.into()), ..self }
    }

    /// Writes the grammar's [typed views](Grammar::codegen_types).
    ///
    /// # Errors
    ///
    /// A file cannot be read or written, or the grammar has errors.
    pub fn types(self) -> Result<(), BuildError> {
        self.run(Grammar::codegen_types)
    }

    /// Writes the grammar's [parser](Grammar::codegen).
    ///
    /// # Errors
    ///
    /// As for [`types`](Self::types), or the grammar is not one that a parser can be generated for.
    pub fn parser(self) -> Result<(), BuildError> {
        self.run(Grammar::codegen)
    }

    fn run(self, generate: fn(&Grammar) -> Result<String, Error>) -> Result<(), BuildError> {
        let import = |name: &str| {
            // Cargo would run the script every time for a file that is not there.
            Some(self.grammar.with_file_name(name))
                .filter(|it| it.exists())
                .and_then(|it| read(&it).ok())
        };
        let mut loader: Loader<'_> = Loader::new(read(&self.grammar)?).imports(import);
        for companion in &self.companions {
            loader = loader.with(read(companion)?);
        }
        loader = self.start.iter().fold(loader, |loader, rule| loader.start(rule));
        let grammar: Grammar = loader.load().map_err(report)?;
        for warning in grammar.warnings().iter().filter(|it| it.severity() == Severity::Warning) {
            println!("cargo::warning={}: {}", place(warning), warning.message().replace('\n', " "));
        }
        let code: String = generate(&grammar).map_err(report)?;

        let own = || Path::new(self.grammar.file_name().unwrap_or_default()).with_extension("rs");
        let file: PathBuf = self.output.clone().unwrap_or_else(own);
        let path: PathBuf = match env::var_os("OUT_DIR") {
            Some(folder) => Path::new(&folder).join(file),
            None if self.output.is_some() => file,
            None => return Err(BuildError(
                "error: OUT_DIR is not set, so this is no build script; name a file with `output`"
                    .to_owned(),
            )),
        };
        let unfinished: PathBuf = path.with_extension("rs.part");
        let mut written = WRITTEN.lock().unwrap_or_else(PoisonError::into_inner);
        let other: &PathBuf = written.entry(path.clone()).or_insert(self.grammar.clone());
        if *other != self.grammar {
            let (other, path) = (other.display(), path.display());
            let problem = format!("{path} is the module of {other} already");
            return Err(BuildError(format!("error: {problem}; name another file with `output`")));
        }
        (path.parent().map_or(Ok(()), fs::create_dir_all))
            .and_then(|()| fs::write(&unfinished, code))
            .and_then(|()| fs::rename(&unfinished, &path))
            .map_err(|error| failed("write", &path, &error))
    }
}

fn read(path: &Path) -> Result<Source, BuildError> {
    println!("cargo::rerun-if-changed={}", path.display());
    let bytes: Vec<u8> = fs::read(path).map_err(|error| failed("read", path, &error))?;
    let bytes: &[u8] = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&bytes);
    Ok(Source::from_bytes(path.to_string_lossy(), bytes))
}

fn failed(action: &str, path: &Path, error: &io::Error) -> BuildError {
    BuildError(format!("error: cannot {action} {}: {error}", path.display()))
}

fn place(found: &Diagnostic) -> String {
    let position = found.position();
    format!("{}:{}:{}", found.file().map_or("", Source::name), position.line, position.column)
}

/// In rustc's layout. miette's own drawing would add two dozen crates to every build script.
fn report(error: Error) -> BuildError {
    let mut out = String::new();
    for found in error.diagnostics().iter().filter(|it| it.severity() != Severity::Note) {
        let severity = if found.severity() == Severity::Error { "error" } else { "warning" };
        _ = writeln!(out, "{severity}[{}]: {found}\n     --> {}", found.code(), place(found));
        if let Some(file) = found.file() {
            out.extend(found.labels().iter().map(|label| excerpt(file, label)));
        }
        out.extend(found.help().map(|help| format!("      = help: {help}\n")));
        out.push('\n');
    }
    BuildError(out.trim_end().to_owned())
}

/// The line on which `label` starts, or the part of a long one that is near it, and a mark below.
fn excerpt(file: &Source, Label { span, text: remark }: &Label) -> String {
    const REACH: usize = 80;
    let (before, after) = file.text().split_at_checked(span.start).unwrap_or_default();
    let is_line = |c: &char| !matches!(c, '\n' | '\r');
    let seen = |c: char| if c.is_control() { ' ' } else { c };
    let before: Vec<char> =
        before.chars().rev().take_while(is_line).take(REACH).map(seen).collect();
    let before: String = before.into_iter().rev().collect();
    let after = after.char_indices().take_while(|(_, c)| is_line(c)).take(REACH);
    let marked: String =
        after.clone().filter(|(at, _)| span.start + at < span.end).map(|(_, c)| seen(c)).collect();
    let (after, line): (String, usize) =
        (after.map(|(_, c)| seen(c)).collect(), file.position(span.start).line);
    let mark =
        format!("{}{} {remark}", " ".repeat(before.width()), "^".repeat(marked.width().max(1)));
    format!("{line:>5} | {before}{after}\n      | {}\n", mark.trim_end())
}
