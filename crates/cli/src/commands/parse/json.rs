//! The line of JSON for one input.

use std::io::{self, Write};

use serde_json::{Value, json};
use tailfold_core::tree::{Format, Node};
use tailfold_core::{Diagnostic, Position, Span};

use super::selected::Selected;
use super::verdict::{Finding, Verdict};
use crate::json::{self, Spaced};
use crate::outcome::Status;

pub struct Line<'a> {
    verdict: &'a Verdict<'a>,
    format: Format,
    /// Under `--bytes`, the offsets in the text of the bytes that the input does not have.
    added: Vec<u32>,
}

impl<'a> Line<'a> {
    pub fn new(verdict: &'a Verdict<'a>, format: Format, is_of_bytes: bool) -> Self {
        let text: &str = match verdict.finding {
            Finding::Parsed { text, .. } | Finding::Trees { text, .. } if is_of_bytes => text,
            _ => "",
        };
        let added = (0..text.len()).filter(|&at| !text.is_char_boundary(at));
        Self { verdict, format, added: added.map(|at| at as u32).collect() }
    }

    pub fn print(&self, selected: Option<Selected<'_>>, out: &mut dyn Write) -> io::Result<()> {
        let verdict: &Verdict<'_> = self.verdict;
        write!(out, "{{\"input\": {}", Spaced(&json!(verdict.name)))?;
        if let Some(line) = verdict.line {
            write!(out, ", \"line\": {line}")?;
        }
        let mut errors: Vec<Value> = self.errors();
        errors.iter_mut().for_each(|error| self.move_span(error));
        let is_ok: bool = verdict.status() == Status::Fine;
        write!(out, ", \"ok\": {is_ok}, \"errors\": {}", Spaced(&Value::Array(errors)))?;
        if let Finding::Trees { all, .. } = verdict.finding {
            for (index, tree) in all.trees().iter().enumerate() {
                let before = if index == 0 { ", \"trees\": [" } else { ", " };
                write!(out, "{before}{}", self.tree(tree.root()))?;
            }
            let (least, most) = all.more();
            let most = most.map_or("null".to_owned(), |most| most.to_string());
            write!(out, "], \"more\": {{\"at_least\": {least}, \"at_most\": {most}}}")?;
        }
        match (selected, verdict.tree()) {
            (Some(selected), _) => {
                write!(out, ", \"matches\": [")?;
                for (index, (node, Position { line, column })) in selected.placed().enumerate() {
                    let (before, tree) = (if index == 0 { "" } else { ", " }, self.tree(node));
                    write!(
                        out,
                        "{before}{{\"line\": {line}, \"column\": {column}, \"text\": {}, \"tree\": {tree}}}",
                        Spaced(&json!(node.text()))
                    )?;
                }
                writeln!(out, "]}}")
            }
            (_, Some(tree)) => writeln!(out, ", \"tree\": {}}}", self.tree(tree.root())),
            (_, None) => writeln!(out, ", \"tree\": null}}"),
        }
    }

    fn offset(&self, at: usize) -> usize {
        at - self.added.partition_point(|&added| (added as usize) < at)
    }

    fn tree(&self, node: Node<'_>) -> impl std::fmt::Display {
        node.display_at(self.format, |at| self.offset(at))
    }

    fn move_span(&self, value: &mut Value) {
        for key in ["start", "end"] {
            value[key] = json!(value[key].as_u64().map(|at| self.offset(at as usize)));
        }
        value.get_mut("fix").into_iter().for_each(|fix| self.move_span(fix));
    }

    fn errors(&self) -> Vec<Value> {
        let first_line: usize = self.verdict.first_line();
        let placed = |problem: &dyn miette::Diagnostic, text: &str, span: Span| {
            json::placed(problem, span, Position::of(text, span.start), first_line)
        };
        match &self.verdict.finding {
            Finding::Unread(unread) => vec![placed(*unread, "", Span::default())],
            Finding::Undecodable(fault) => vec![placed(*fault, &fault.shown, fault.span())],
            Finding::Trees { .. } => Vec::new(),
            Finding::Parsed { errors, advice, .. } => {
                let value = |error: &Diagnostic| json::error(error, first_line);
                let mut errors: Vec<Value> = errors.iter().map(value).collect();
                if let (Some(advice), [first, ..]) = (advice, &mut errors[..]) {
                    first["help"] = json!(advice);
                    first.as_object_mut().and_then(|it| it.shift_remove("fix"));
                    errors.truncate(1);
                }
                errors
            }
        }
    }
}
