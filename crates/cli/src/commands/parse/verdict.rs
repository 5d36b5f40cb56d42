//! What became of one input, and how it is printed.

use std::io;

use serde_json::{Value, json};
use tailfold_core::tree::{Format, Tree};
use tailfold_core::{Diagnostic, Parsed, Position, Span};

use super::Args;
use super::console::Sink;
use crate::files::{Undecodable, Unread};
use crate::json::{self, Spaced};
use crate::outcome::Status;
use crate::report::{Report, Text, visible};

pub struct Verdict<'a> {
    pub name: &'a str,
    /// Under `--lines`, the line that the input is.
    pub line: Option<usize>,
    pub finding: Finding<'a>,
}

pub enum Finding<'a> {
    Unread(&'a Unread),
    Undecodable(&'a Undecodable),
    Parsed {
        text: &'a str,
        parsed: &'a Parsed<'a>,
        /// What to do if the errors have a cause that the parser cannot see. One of them is enough then.
        advice: Option<String>,
    },
}

impl Verdict<'_> {
    pub fn status(&self) -> Status {
        match self.finding {
            Finding::Unread(_) => Status::NoAnswer,
            Finding::Undecodable(_) => Status::Rejected,
            Finding::Parsed { parsed, .. } => Status::of_parse(parsed.errors()),
        }
    }

    pub fn print(&self, args: &Args, sink: &mut dyn Sink) -> io::Result<()> {
        let status: Status = self.status();
        let is_json: bool = args.format() == Some(Format::Json);
        if status == Status::NoAnswer || (status == Status::Rejected && !is_json) {
            self.reports().iter().try_for_each(|report| sink.report(report.to_string()))?;
        }
        if is_json {
            return self.print_json(sink);
        }
        let tree: Option<&Tree<'_>> =
            self.tree().filter(|_| status == Status::Fine || args.repaired);
        let (Some(tree), Some(format)) = (tree, args.format()) else { return Ok(()) };
        if args.has_several_inputs() && !matches!(format, Format::Sexp | Format::Dot) {
            let line: String = self.line.map(|line| format!(":{line}")).unwrap_or_default();
            writeln!(sink, "==> {}{line} <==", visible(self.name, &[]))?;
        }
        writeln!(sink, "{}", tree.root().display(format))
    }

    fn print_json(&self, sink: &mut dyn Sink) -> io::Result<()> {
        write!(sink, "{{\"input\": {}", json!(self.name))?;
        if let Some(line) = self.line {
            write!(sink, ", \"line\": {line}")?;
        }
        let is_ok: bool = self.status() == Status::Fine;
        write!(sink, ", \"ok\": {is_ok}, \"errors\": {}", Spaced(&Value::Array(self.errors())))?;
        match self.tree() {
            Some(tree) => writeln!(sink, ", \"tree\": {}}}", tree.root().display(Format::Json)),
            None => writeln!(sink, ", \"tree\": null}}"),
        }
    }

    fn tree(&self) -> Option<&Tree<'_>> {
        match self.finding {
            Finding::Parsed { parsed, advice: None, .. } => parsed.tree(),
            _ => None,
        }
    }

    fn first_line(&self) -> usize {
        self.line.unwrap_or(1)
    }

    fn reports(&self) -> Vec<Report> {
        let named = |text| Text { name: self.name, text, first_line: self.first_line() };
        match &self.finding {
            Finding::Unread(unread) => vec![Report::new(*unread)],
            Finding::Undecodable(fault) => vec![Report::in_text(*fault, named(&fault.shown))],
            Finding::Parsed { text, parsed, advice } => {
                let reports =
                    parsed.errors().iter().map(|error| Report::of_parse(error, named(text)));
                match advice {
                    Some(advice) => reports.take(1).map(|first| first.with_help(advice)).collect(),
                    None => reports.collect(),
                }
            }
        }
    }

    fn errors(&self) -> Vec<Value> {
        let placed = |problem: &dyn miette::Diagnostic, text: &str, span: Span| {
            json::placed(problem, span, Position::of(text, span.start), self.first_line())
        };
        match &self.finding {
            Finding::Unread(unread) => vec![placed(*unread, "", Span::default())],
            Finding::Undecodable(fault) => vec![placed(*fault, &fault.shown, fault.span())],
            Finding::Parsed { parsed, advice, .. } => {
                let value = |error: &Diagnostic| json::error(error, self.first_line());
                let mut errors: Vec<Value> = parsed.errors().iter().map(value).collect();
                if let (Some(advice), [first, ..]) = (advice, &mut errors[..]) {
                    first["help"] = json!(advice);
                    errors.truncate(1);
                }
                errors
            }
        }
    }
}
