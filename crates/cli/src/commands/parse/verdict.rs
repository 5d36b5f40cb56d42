//! What became of one input, and how it is printed.

use std::io;

use tailfold_core::tree::{Format, Tree};
use tailfold_core::{Diagnostic, Selector, Trees};

use super::console::Sink;
use super::json::Line;
use super::selected::Selected;
use super::{Args, ambiguity, shown};
use crate::files::{Undecodable, Unread};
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
        errors: &'a [Diagnostic],
        tree: Option<&'a Tree<'a>>,
        /// What to do if the errors have a cause that the parser cannot see. One of them is enough then.
        advice: Option<String>,
    },
    /// Under `--all-trees`, for an input that is accepted.
    Trees {
        text: &'a str,
        all: &'a Trees<'a>,
    },
}

impl Verdict<'_> {
    pub fn status(&self) -> Status {
        match self.finding {
            Finding::Unread(_) => Status::NoAnswer,
            Finding::Undecodable(_) => Status::Rejected,
            Finding::Parsed { errors, .. } => Status::of_parse(errors),
            Finding::Trees { .. } => Status::Fine,
        }
    }

    /// The name, with the line if that is the input.
    pub fn input(&self) -> String {
        self.name.to_owned() + &self.line.map(|line| format!(":{line}")).unwrap_or_default()
    }

    pub fn print(
        &self,
        args: &Args,
        selector: Option<&Selector>,
        sink: &mut dyn Sink,
    ) -> io::Result<()> {
        let status: Status = self.status();
        let is_json: bool = args.is_json();
        if status == Status::NoAnswer || (status == Status::Rejected && !is_json) {
            self.reports(args).iter().try_for_each(|report| sink.report(report.to_string()))?;
        }
        let selected = selector.map(|selector| {
            let tree: Option<&Tree<'_>> = self.shown_tree(args);
            let nodes = tree.into_iter().flat_map(|tree| selector.find(tree.root())).collect();
            Selected { name: self.name, first_line: self.first_line(), nodes }
        });
        match (&self.finding, args.format()) {
            (_, Some(format)) if is_json => {
                Line::new(self, format, args.bytes).print(selected, sink)?
            }
            _ if selected.is_some() => selected.iter().try_for_each(|it| it.print(args, sink))?,
            (Finding::Trees { all, .. }, Some(format)) if all.trees().len() > 1 => {
                ambiguity::print(&self.input(), all.trees(), format, args, sink)?
            }
            _ => self.print_tree(args, sink)?,
        }
        let Finding::Trees { all, .. } = self.finding else { return Ok(()) };
        ambiguity::more(self.input(), all).map_or(Ok(()), |note| sink.report(note.to_string()))
    }

    fn print_tree(&self, args: &Args, sink: &mut dyn Sink) -> io::Result<()> {
        let (Some(tree), Some(format)) = (self.shown_tree(args), args.format()) else {
            return Ok(());
        };
        if !matches!(format, Format::Sexp | Format::Dot) {
            self.print_heading(args, sink)?;
        }
        writeln!(sink, "{}", shown::tree(tree.root(), format, args))
    }

    pub fn print_heading(&self, args: &Args, sink: &mut dyn Sink) -> io::Result<()> {
        match args.has_several_inputs() {
            true => writeln!(sink, "==> {} <==", visible(&self.input(), &[])),
            false => Ok(()),
        }
    }

    fn shown_tree(&self, args: &Args) -> Option<&Tree<'_>> {
        self.tree().filter(|_| self.status() == Status::Fine || args.repaired)
    }

    pub fn tree(&self) -> Option<&Tree<'_>> {
        match self.finding {
            Finding::Parsed { tree, advice: None, .. } => tree,
            Finding::Trees { all, .. } => all.trees().first(),
            _ => None,
        }
    }

    pub fn first_line(&self) -> usize {
        self.line.unwrap_or(1)
    }

    fn reports(&self, args: &Args) -> Vec<Report> {
        let named = |text| Text {
            name: self.name,
            text,
            first_line: self.first_line(),
            is_of_bytes: args.bytes,
        };
        match &self.finding {
            Finding::Unread(unread) => vec![Report::new(*unread)],
            Finding::Undecodable(fault) => vec![Report::in_text(*fault, named(&fault.shown))],
            Finding::Trees { .. } => Vec::new(),
            Finding::Parsed { text, errors, advice, .. } => {
                let reports = errors.iter().map(|error| Report::of_parse(error, named(text)));
                match advice {
                    Some(advice) => reports.take(1).map(|first| first.with_help(advice)).collect(),
                    None => reports.collect(),
                }
            }
        }
    }
}
