//! Runs case files, and says what came of them.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::io;
use std::path::Path;

use tailfold_core::tree::Tree;
use tailfold_core::{Grammar, Limits, Parsed, Parser, Source, TreeKind};

use super::case_file::{Case, CaseFile, Input, Reading, Setup};
use super::coverage::Coverage;
use super::expectation::{self, Expectation};
use super::{Args, reader};
use crate::files::{Contents, Encoding};
use crate::grammar::{GrammarArgs, warn_briefly};
use crate::outcome::{Failure, Outcome, Status};
use crate::report::{Report, Text, has_colour, visible};
use crate::{files, octets, output};

pub struct Runner<'a> {
    args: &'a Args,
    parsers: HashMap<Setup, Parsers>,
    coverage: Coverage,
    status: Status,
}

struct Parsers {
    ast: Parser,
    /// Coverage needs it even where a case is about the AST.
    derivation: Parser,
    is_of_octets: bool,
}

impl<'a> Runner<'a> {
    pub fn new(args: &'a Args) -> Self {
        Self { args, parsers: HashMap::new(), coverage: Coverage::default(), status: Status::Fine }
    }

    pub fn run_file(&mut self, path: &Path) -> Result<(), Failure> {
        let source: Source = files::read_cases(path, self.args.options.encoding, self.max_size())?;
        let file: CaseFile = reader::read(source, path.parent().unwrap_or(path), self.args.bytes)?;
        let name: String = visible(file.source.name(), &[]);
        let mut changes: Vec<(&Case, Expectation)> = Vec::new();
        let mut reports: Vec<Option<Report>> = Vec::new();
        for case in &file.cases {
            let (actual, report): (Expectation, Option<Report>) = self.run_case(case)?;
            if !case.expectation.as_ref().is_some_and(|wanted| wanted.is_met_by(&actual)) {
                reports.push(report);
                changes.push((case, actual));
            }
        }
        // Nothing is called updated until it has been written.
        if self.args.update && !changes.is_empty() {
            output::write_file(path, &file.rewritten(&changes))?;
        }
        for ((case, actual), report) in changes.iter().zip(reports) {
            self.show_change(&name, case, actual)?;
            report.iter().for_each(Report::print);
        }
        let (passed, changed): (usize, usize) = (file.cases.len() - changes.len(), changes.len());
        if changed == 0 {
            output::print(format_args!("{name}: {passed} passed\n"))
        } else if self.args.update {
            output::print(format_args!("{name}: {passed} passed, {changed} updated\n"))
        } else {
            self.status = self.status.max(Status::Rejected);
            output::print(format_args!("{name}: {passed} passed, {changed} failed\n"))
        }
    }

    /// Reports a file that could not be run, so that the others still can.
    pub fn give_up(&mut self, failure: Failure) {
        self.status = self.status.max(failure.report());
    }

    pub fn finish(self) -> Outcome {
        output::print(self.coverage.summary())?;
        if self.status == Status::Rejected {
            output::print("If the lines after + are right, --update writes them.\n")?;
        }
        Ok(self.status)
    }

    /// What the case gives, with the report of its first error if that is news.
    fn run_case(&mut self, case: &Case) -> Result<(Expectation, Option<Report>), Failure> {
        let Reading { tree, is_of_bytes } = case.reading;
        let (encoding, max_size) = (self.args.options.encoding, self.max_size());
        let Parsers { ast, derivation, is_of_octets } = self.parsers(&case.setup)?;
        let lacks_bytes: bool = *is_of_octets && !is_of_bytes && encoding.is_none();
        let advised = |report: Report, is_due: bool| match is_due {
            true => report.with_help(&octets::advice("the setting `bytes: true`")),
            false => report,
        };
        let input: Source = match &case.input {
            Input::Text(text) => Source::new("<case>", text),
            Input::File(path) => {
                let encoding = is_of_bytes.then_some(Encoding::Bytes).or(encoding);
                let contents: Contents =
                    files::read_input(path, encoding, max_size).map_err(|it| Report::new(&it))?;
                contents.source(&files::name(path)).map_err(|it| advised(it, lacks_bytes))?
            }
        };
        let derived: Parsed<'_> = derivation.parse(input.text());
        let condensed: Option<Parsed<'_>> =
            (derived.is_ok() && tree == TreeKind::Ast).then(|| ast.parse(input.text()));
        let parsed: &Parsed<'_> = condensed.as_ref().unwrap_or(&derived);
        if let Some(error) = parsed.errors().first() {
            let report = Report::of_parse(error, Text { is_of_bytes, ..(&input).into() });
            if Status::of_parse(parsed.errors()) == Status::NoAnswer {
                return Err(report.into());
            }
            let is_misread = lacks_bytes && octets::fit_better(derivation, input.text(), error);
            let is_news = is_misread || matches!(case.expectation, Some(Expectation::Tree(_)));
            let actual: Expectation = Expectation::of_error(error, is_of_bytes);
            return Ok((actual, is_news.then(|| advised(report, is_misread))));
        }
        if let Some(derivation) = derived.tree() {
            self.coverage.add_derivation(&case.setup.grammar, derivation);
        }
        let tree: &Tree<'_> = parsed.tree().expect("an accepted input has a tree");
        Ok((Expectation::of_tree(tree, is_of_bytes), None))
    }

    fn parsers(&mut self, setup: &Setup) -> Result<&mut Parsers, Failure> {
        let is_new_file: bool = !self.coverage.knows(&setup.grammar);
        let slot = match self.parsers.entry(setup.clone()) {
            Entry::Occupied(known) => return Ok(known.into_mut()),
            Entry::Vacant(slot) => slot,
        };
        let args: GrammarArgs = setup.over(&self.args.options);
        let grammar: Grammar =
            args.loader()?.limits(self.args.limits.over(args.limits())).load()?;
        if is_new_file {
            warn_briefly(grammar.warnings());
        }
        self.coverage.add_grammar(&setup.grammar, &grammar);
        let parser = |tree: TreeKind| grammar.parser(tree).max_errors(1);
        Ok(slot.insert(Parsers {
            ast: parser(TreeKind::Ast),
            derivation: parser(TreeKind::Derivation),
            is_of_octets: grammar.is_of_octets(),
        }))
    }

    fn max_size(&self) -> usize {
        self.args.limits.over(Limits::default()).max_size
    }

    fn show_change(&self, file: &str, case: &Case, actual: &Expectation) -> Result<(), Failure> {
        let what: &str = match case.expectation {
            _ if self.args.update => "updated",
            Some(_) => "failed",
            None => "no expectation",
        };
        let mut text: String =
            format!("{file}:{}: {what}: {}\n", case.line, visible(&case.name, &[]));
        let is_coloured: bool = has_colour(&io::stdout());
        for line in expectation::diff(case.expectation.as_ref(), actual) {
            let line: String = visible(&line, &[]);
            text += &match line.chars().next().filter(|_| is_coloured) {
                Some('-') => format!("  \x1b[31m{line}\x1b[0m\n"),
                Some('+') => format!("  \x1b[32m{line}\x1b[0m\n"),
                _ => format!("  {line}\n"),
            };
        }
        output::print(text)
    }
}
