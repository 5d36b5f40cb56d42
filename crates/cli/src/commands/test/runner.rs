//! Runs case files, and says what came of them.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::io;
use std::path::Path;

use tailfold_core::{Grammar, Limits, Parsed, Parser, Source, TreeKind};

use super::case_file::{Case, CaseFile, Input, Setup};
use super::coverage::Coverage;
use super::expectation::{self, Expectation};
use super::{Args, reader};
use crate::grammar::{GrammarArgs, warn_briefly};
use crate::outcome::{Failure, Outcome, Status};
use crate::report::{Report, has_colour, visible};
use crate::{files, output};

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
}

impl<'a> Runner<'a> {
    pub fn new(args: &'a Args) -> Self {
        Self { args, parsers: HashMap::new(), coverage: Coverage::default(), status: Status::Fine }
    }

    pub fn run_file(&mut self, path: &Path) -> Result<(), Failure> {
        let source: Source = files::read_cases(path, self.args.options.encoding, self.max_size())?;
        let file: CaseFile = reader::read(source, path.parent().unwrap_or(path))?;
        let name: String = visible(file.source.name(), &[]);
        let mut changes: Vec<(&Case, Expectation)> = Vec::new();
        let mut reports: Vec<Option<Report>> = Vec::new();
        for case in &file.cases {
            let (actual, report): (Expectation, Option<Report>) = self.run_case(case)?;
            if !case.expectation.as_ref().is_some_and(|wanted| wanted.is_met_by(&actual)) {
                let is_surprise: bool = matches!(case.expectation, Some(Expectation::Tree(_)));
                reports.push(report.filter(|_| is_surprise));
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

    /// What the case gives, with the report of its first error.
    fn run_case(&mut self, case: &Case) -> Result<(Expectation, Option<Report>), Failure> {
        let input: Source = match &case.input {
            Input::Text(text) if self.args.bytes => files::octets("<case>", text.as_bytes()),
            Input::Text(text) => Source::new("<case>", text),
            Input::File(path) if self.args.bytes => files::read_octets(path, self.max_size())?,
            Input::File(path) => {
                files::read_text(path, self.args.options.encoding, self.max_size())?
            }
        };
        let Parsers { ast, derivation } = self.parsers(&case.setup)?;
        let derived: Parsed<'_> = derivation.parse(input.text());
        let condensed: Option<Parsed<'_>> =
            (derived.is_ok() && case.tree == TreeKind::Ast).then(|| ast.parse(input.text()));
        let parsed: &Parsed<'_> = condensed.as_ref().unwrap_or(&derived);
        if let Some(error) = parsed.errors().first() {
            let report: Report = Report::of_parse(error, (&input).into());
            if Status::of_parse(parsed.errors()) == Status::NoAnswer {
                return Err(report.into());
            }
            return Ok((Expectation::of_error(error), Some(report)));
        }
        if let Some(derivation) = derived.tree() {
            self.coverage.add_derivation(&case.setup.grammar, derivation);
        }
        Ok((Expectation::Tree(parsed.tree().map(ToString::to_string).unwrap_or_default()), None))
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
