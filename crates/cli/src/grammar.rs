//! The arguments of every command that takes a grammar.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use tailfold_core::{Diagnostic, Draft, Limits, Loader, Notation, Scan, Severity, Source};

use crate::files::{self, Encoding};
use crate::number::count;
use crate::outcome::Failure;
use crate::report::{Report, eprint};
use crate::{companions, output};

// A command flattens this into its own `Args`. A doc comment here would head that one's help.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct GrammarArgs {
    /// The grammar file, in any notation
    #[arg(value_name = "GRAMMAR", value_hint = clap::ValueHint::FilePath)]
    pub path: PathBuf,

    #[command(flatten)]
    pub options: GrammarOptions,
}

#[derive(Clone, Debug, Default, clap::Args)]
pub struct GrammarOptions {
    /// Add the rules and directives of a companion file, or of a ready one such as `go`; may be repeated
    #[arg(long, value_name = "FILE", help_heading = "Grammar")]
    pub with: Vec<PathBuf>,

    /// Start at this rule
    #[arg(long, value_name = "RULE", help_heading = "Grammar")]
    pub start: Option<String>,

    /// Read the grammar in this notation, whatever it looks like
    #[arg(long, value_parser = one_of(&NOTATIONS), help_heading = "Grammar")]
    pub notation: Option<Notation>,

    /// Scan inputs as tokens or as characters, whatever the grammar implies
    #[arg(long, value_parser = one_of(&SCANS), help_heading = "Grammar")]
    pub scan: Option<Scan>,

    /// The encoding of inputs, and of grammar files that are not UTF-8, such as windows-1252
    #[arg(long, value_name = "NAME", help_heading = "Grammar")]
    pub encoding: Option<Encoding>,

    /// The bytes in a grammar with its companions and imports
    #[arg(long, value_name = "N", value_parser = count::<usize>, help_heading = "Limits")]
    pub max_grammar_size: Option<usize>,

    /// How deeply groups may nest within one rule
    #[arg(long, value_name = "N", value_parser = count::<usize>, help_heading = "Limits")]
    pub max_grammar_depth: Option<usize>,

    /// The largest count in a counted repetition
    #[arg(long, value_name = "N", value_parser = count::<usize>, help_heading = "Limits")]
    pub max_repeat: Option<usize>,

    /// The states in the grammar's automata
    #[arg(long, value_name = "N", value_parser = count::<usize>, help_heading = "Limits")]
    pub max_states: Option<usize>,
}

// The limits of the commands that parse inputs.
#[derive(Clone, Copy, Debug, clap::Args)]
pub struct InputLimits {
    /// The bytes in one input; N may end in K, M or G
    #[arg(long, value_name = "N", value_parser = count::<usize>, help_heading = "Limits")]
    max_size: Option<usize>,

    /// How deeply the rules may recurse on one input
    #[arg(long, value_name = "N", value_parser = count::<usize>, help_heading = "Limits")]
    max_depth: Option<usize>,

    /// The steps of look-ahead and search for one input
    #[arg(long, value_name = "N", value_parser = count::<u64>, help_heading = "Limits")]
    max_work: Option<u64>,
}

impl InputLimits {
    /// `limits`, with those that the flags change.
    pub fn over(self, mut limits: Limits) -> Limits {
        limits.max_size = self.max_size.unwrap_or(limits.max_size);
        limits.max_depth = self.max_depth.unwrap_or(limits.max_depth);
        limits.max_work = self.max_work.or(limits.max_work);
        limits
    }
}

pub const NOTATIONS: [(&str, Notation); 6] = [
    ("bnf", Notation::Bnf),
    ("ebnf", Notation::Ebnf),
    ("w3c", Notation::W3c),
    ("abnf", Notation::Abnf),
    ("antlr", Notation::Antlr),
    ("yacc", Notation::Yacc),
];

pub const SCANS: [(&str, Scan); 2] = [("tokens", Scan::Tokens), ("chars", Scan::Chars)];

/// A flag's parser for named values of the library, which knows nothing of clap.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    values: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(values.iter().map(|&(name, _)| name))
        .try_map(|chosen: String| named(values, &chosen).ok_or("no such value"))
}

pub fn named<T: Copy>(values: &[(&str, T)], name: &str) -> Option<T> {
    values.iter().find(|(known, _)| *known == name).map(|&(_, value)| value)
}

impl GrammarArgs {
    /// The default limits, with those that the flags change.
    pub fn limits(&self) -> Limits {
        let options: &GrammarOptions = &self.options;
        let mut limits: Limits = Limits::default();
        limits.max_grammar_size = options.max_grammar_size.unwrap_or(limits.max_grammar_size);
        limits.max_grammar_depth = options.max_grammar_depth.unwrap_or(limits.max_grammar_depth);
        limits.max_repeat = options.max_repeat.unwrap_or(limits.max_repeat);
        limits.max_states = options.max_states.unwrap_or(limits.max_states);
        limits
    }

    /// Reads the files, and hands them to a loader with the user's choices.
    pub fn loader(&self) -> Result<Loader<'_>, Failure> {
        self.loader_over(&|_| None)
    }

    /// The same, where `unsaved` may have a newer text of a file.
    pub fn loader_over<'a>(
        &'a self,
        unsaved: &'a dyn Fn(&Path) -> Option<Source>,
    ) -> Result<Loader<'a>, Failure> {
        let source: Source = unsaved(&self.path).map_or_else(|| self.source(&self.path), Ok)?;
        let mut loader: Loader<'a> = Loader::new(source)
            .limits(self.limits())
            .imports(|name| unsaved(&self.path.with_file_name(name)).or_else(|| self.import(name)));
        for companion in &self.options.with {
            loader = loader.with(unsaved(companion).map_or_else(|| self.companion(companion), Ok)?);
        }
        if let Some(rule) = &self.options.start {
            loader = loader.start(rule);
        }
        if let Some(notation) = self.options.notation {
            loader = loader.notation(notation);
        }
        if let Some(scan) = self.options.scan {
            loader = loader.scan(scan);
        }
        Ok(loader)
    }

    /// The grammar as read. The caller shows its diagnostics.
    pub fn draft(&self) -> Result<Draft, Failure> {
        Ok(self.loader()?.read()?)
    }

    /// Writes what was made from the grammar, but never over it or a companion file.
    pub fn write_output(&self, path: &Path, text: &str) -> Result<(), Failure> {
        output::spare(path, self.files())?;
        output::write_file(path, text)
    }

    /// Refuses to read a grammar from standard input, which `owner` needs.
    pub fn spare_stdin(&self, owner: &str) -> Result<(), Failure> {
        match self.files().any(|path| files::is_stdin(path)) {
            true => Err(Failure::usage(&format!("standard input is for {owner}"), "name a file")),
            false => Ok(()),
        }
    }

    /// The grammar and its companion files.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.options.with.iter().chain([&self.path])
    }

    fn source(&self, path: &Path) -> Result<Source, Report> {
        files::read_grammar(path, self.options.encoding, self.limits().max_grammar_size)
    }

    fn companion(&self, path: &Path) -> Result<Source, Report> {
        let found = companions::named(path).map_or_else(|| self.source(path), Ok);
        found.map_err(|report| {
            companions::advice(path).iter().fold(report, |it, help| it.with_help(help))
        })
    }

    /// An ANTLR lexer or import, which lies beside the grammar.
    fn import(&self, name: &str) -> Option<Source> {
        let path: PathBuf = self.path.with_file_name(name);
        // The loader will only say that it found none, so the cause is told here.
        path.exists().then(|| self.source(&path).inspect_err(Report::print).ok())?
    }
}

/// Prints a grammar's first few warnings, a line each, so that they do not drown the result.
pub fn warn_briefly(diagnostics: &[Diagnostic]) {
    const SHOWN: usize = 3;
    let is_warning = |found: &&Diagnostic| found.severity() == Severity::Warning;
    let is_word =
        |text: &str| (1..=40).contains(&text.len()) && !text.contains(char::is_whitespace);
    let warnings: Vec<&Diagnostic> = diagnostics.iter().filter(is_warning).collect();
    for warning in warnings.iter().take(SHOWN) {
        // The words about a guess need its place, which one line cannot show.
        let place = warning.file().and_then(|file| file.text().get(warning.span().range()));
        let report: Report =
            match place.filter(|it| warning.code() == "two-readings" && is_word(it)) {
                Some(word) => Report::of(warning).about(word),
                None => Report::of(warning),
            };
        eprint(report.brief());
    }
    if warnings.len() > SHOWN {
        let more: usize = warnings.len() - SHOWN;
        eprint(format_args!("and {more} more; `tailfold check` shows every warning\n"));
    }
}
