//! Finds the files of a grammar, its lexer and its imports, and merges their rules.

use rustc_hash::{FxHashMap, FxHashSet};

use super::problem::Problem;
use super::syntax::{Definition, File, Kind, Name};
use super::{lexis, parse};
use crate::grammar::Files;
use crate::limits::Exceeded;
use crate::notation::{Request, problem};
use crate::{Diagnostic, Limits, Source, Span};

/// A grammar from all its files.
#[derive(Default)]
pub struct Gathered {
    /// One for each name, those that win ties first.
    pub definitions: Vec<Definition>,
    pub tokens: Vec<Name>,
    pub modes: Vec<Name>,
    pub super_class: Option<Span>,
    /// Whether the literals of parser rules ignore letter case.
    pub ignore_case: bool,
    pub lacks_lexer: bool,
    /// The name in the main file's header.
    pub header: Span,
    pub diagnostics: Vec<Diagnostic>,
}

/// Adds each file that it reads to `files`, so that an error can be located too.
pub fn gather(request: &Request<'_>, files: &mut Files) -> Result<Gathered, Diagnostic> {
    let mut gatherer: Gatherer<'_, '_> = Gatherer {
        request,
        files,
        size: 0,
        seen: FxHashSet::default(),
        defined: FxHashSet::default(),
        gathered: Gathered::default(),
    };
    let main: File = gatherer.parse(request.grammar.clone(), Span::default())?;
    let (kind, name): (Kind, Name) = (main.kind, main.name.clone());
    let vocabulary: Option<Name> = main.options.get("tokenVocab").cloned();
    gatherer.gathered.header = name.span;
    gatherer.merge_with_imports(main)?;
    let has_tokens: bool = gatherer.gathered.definitions.iter().any(|rule| rule.name.is_token());
    if !has_tokens && (kind == Kind::Parser || vocabulary.is_some()) {
        let stem: &str = name.text.strip_suffix("Parser").unwrap_or(&name.text);
        gatherer.add_lexer(vocabulary.unwrap_or(Name { text: format!("{stem}Lexer"), ..name }))?;
    }
    Ok(gatherer.gathered)
}

struct Gatherer<'r, 'a> {
    request: &'r Request<'a>,
    files: &'r mut Files,
    size: usize,
    /// The names of the grammars read so far.
    seen: FxHashSet<String>,
    defined: FxHashSet<String>,
    gathered: Gathered,
}

impl Gatherer<'_, '_> {
    fn parse(&mut self, source: Source, named_at: Span) -> Result<File, Diagnostic> {
        let limits: Limits = self.request.limits;
        let base: usize = self.files.add(source.clone());
        self.size += source.text().len();
        if self.size > limits.max_grammar_size {
            return Err(Exceeded::GrammarSize(limits.max_grammar_size).at(named_at));
        }
        lexis::read_file(source.text(), base, |input| parse::file(input, limits.max_grammar_depth))
    }

    fn find(&self, name: &str) -> Option<Source> {
        (self.request.find)(&format!("{name}.g4"))
    }

    fn add_lexer(&mut self, vocabulary: Name) -> Result<(), Diagnostic> {
        // A path names where ANTLR put the token numbers; the lexer itself is beside the parser.
        let name: &str = vocabulary.text.rsplit(['/', '\\']).next().unwrap_or_default();
        // ANTLR calls the lexer of the combined grammar `X` `XLexer`.
        let combined = || name.strip_suffix("Lexer").filter(|stem| !self.seen.contains(*stem));
        let Some(source) = self.find(name).or_else(|| self.find(combined()?)) else {
            let problem: Problem = Problem::MissingLexer(name.to_owned());
            self.gathered.diagnostics.push(Diagnostic::new(problem, vocabulary.span));
            self.gathered.lacks_lexer = true;
            return Ok(());
        };
        let mut lexer: File = self.parse(source, vocabulary.span)?;
        lexer.definitions.retain(|rule| rule.name.is_token());
        self.merge_with_imports(lexer)
    }

    /// Imports are taken depth first, and only the options of `root` count, as in ANTLR.
    fn merge_with_imports(&mut self, root: File) -> Result<(), Diagnostic> {
        self.gathered.ignore_case = root.options.ignore_case().unwrap_or(false);
        let super_class: Option<Span> = root.options.get("superClass").map(|class| class.span);
        self.gathered.super_class = self.gathered.super_class.or(super_class);
        self.seen.insert(root.name.text.clone());
        let mut pending: Vec<Name> = self.merge(root);
        while let Some(import) = pending.pop() {
            if self.seen.insert(import.text.clone()) {
                let source: Source = self.find(&import.text).ok_or_else(|| {
                    Diagnostic::new(Problem::MissingImport(import.text), import.span)
                })?;
                let file: File = self.parse(source, import.span)?;
                pending.extend(self.merge(file));
            }
        }
        Ok(())
    }

    /// Adds the rules that no earlier file defines. Returns the imports, the last first.
    fn merge(&mut self, file: File) -> Vec<Name> {
        let mut own: FxHashMap<String, Span> = FxHashMap::default();
        for mut rule in file.definitions {
            let Name { text, span } = rule.name.clone();
            if let Some(first) = own.insert(text.clone(), span) {
                let twice: Diagnostic = problem::Problem::Duplicate(text)
                    .at(span)
                    .label("defined again here")
                    .with_help(
                        "join the alternatives with `|` in one rule, or remove or rename one",
                    );
                self.gathered.diagnostics.push(twice.also(first, "first defined here"));
            } else if self.defined.insert(text) {
                rule.ignore_case.get_or_insert(self.gathered.ignore_case);
                self.gathered.definitions.push(rule);
            }
        }
        self.gathered.tokens.extend(file.tokens);
        self.gathered.modes.extend(file.modes);
        file.imports.into_iter().rev().collect()
    }
}
