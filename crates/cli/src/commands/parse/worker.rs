//! Parses the inputs of one job after another.

use std::io;
use std::ops::Range;
use std::time::Instant;

use tailfold_core::tree::Format;
use tailfold_core::workbench::RuleSets;
use tailfold_core::{Grammar, Parsed, Parser, Selector};

use super::Args;
use super::ambiguity::{self, Lookout};
use super::console::{Sink, Tally};
use super::jobs::{Job, Part};
use super::moves::Moves;
use super::namesake::TokenNames;
use super::trace;
use super::verdict::{Finding, Verdict};
use crate::files::{Contents, Unread};
use crate::octets;
use crate::outcome::Status;
use crate::report::Report;

const BYTES: &str = "--bytes";

#[derive(Clone)]
pub struct Worker<'a> {
    args: &'a Args,
    grammar: &'a Grammar,
    parser: Parser,
    selector: Option<&'a Selector>,
    lookout: Lookout,
    /// Only where a tree is printed.
    token_names: Option<TokenNames>,
    /// Whether the grammar is one of octets, and the inputs are read as text all the same.
    lacks_bytes: bool,
    /// Of the job at hand.
    tally: Tally,
    inputs_before: usize,
}

impl<'a> Worker<'a> {
    pub fn new(args: &'a Args, grammar: &'a Grammar, selector: Option<&'a Selector>) -> Self {
        let keeps_trivia: bool = args.trivia || selector.is_some_and(Selector::needs_trivia);
        let parser: Parser = grammar
            .parser(args.tree())
            .max_errors(args.max_errors)
            .trivia(keeps_trivia)
            .repaired_trees(args.repaired || args.is_json() || args.has_steps());
        Self {
            args,
            grammar,
            parser,
            selector,
            lookout: Lookout::new(args, grammar),
            token_names: args.format().map(|_| TokenNames::of(grammar)),
            lacks_bytes: args.encoding().is_none() && grammar.is_of_octets(),
            tally: Tally::default(),
            inputs_before: 0,
        }
    }

    pub fn work(&mut self, job: Job<'_>, sink: &mut dyn Sink) -> io::Result<Tally> {
        let name: &str = &job.origin.name();
        self.inputs_before = job.inputs_before;
        match job.part {
            Part::Whole => match job.origin.read() {
                Ok(contents) => {
                    self.parse(name, None, &contents, 0..contents.bytes().len(), sink)?
                }
                Err(unread) => self.give_up(name, &unread, sink)?,
            },
            Part::Lines { contents, lines, first_line } => {
                for (line, range) in (first_line..).zip(lines) {
                    self.parse(name, Some(line), &contents, range, sink)?;
                }
            }
            Part::Unread(unread) => self.give_up(name, &unread, sink)?,
        }
        Ok(std::mem::take(&mut self.tally))
    }

    fn parse(
        &mut self,
        name: &str,
        line: Option<usize>,
        contents: &Contents,
        range: Range<usize>,
        sink: &mut dyn Sink,
    ) -> io::Result<()> {
        self.tally.bytes += range.len();
        let text: &str = match contents.text(range) {
            Ok(text) => text,
            Err(mut fault) => {
                if self.lacks_bytes {
                    fault.help = octets::advice(BYTES);
                }
                return self
                    .tell(Verdict { name, line, finding: Finding::Undecodable(&fault) }, sink);
            }
        };
        let began: Option<Instant> = self.args.stats.then(Instant::now);
        let parsed: Parsed<'_> = self.parser.parse(text);
        if let Some(began) = began {
            self.tally.parsing += began.elapsed();
            self.tally.nodes += parsed.tree().map_or(0, |tree| tree.root().descendants().count());
        }
        let advice: Option<String> = match Status::of_parse(parsed.errors()) {
            Status::Rejected if line.is_some() && text.is_empty() => {
                Some("under --lines, a blank line is an input too; remove it".to_owned())
            }
            Status::Rejected
                if self.lacks_bytes
                    && (contents.is_marked()
                        || contents.advice().is_some()
                        || octets::fit_better(&mut self.parser, text, &parsed.errors()[0])) =>
            {
                Some(octets::advice(BYTES))
            }
            Status::Rejected => contents.advice(),
            _ => None,
        };
        let all = self
            .args
            .all_trees
            .filter(|_| parsed.is_ok())
            .map(|most| self.parser.all_trees(text, most));
        let finding = match &all {
            Some(Ok(all)) => Finding::Trees { text, all },
            Some(Err(error)) => {
                Finding::Parsed { text, errors: error.diagnostics(), tree: parsed.tree(), advice }
            }
            None => Finding::Parsed { text, errors: parsed.errors(), tree: parsed.tree(), advice },
        };
        let verdict = Verdict { name, line, finding };
        if let Some(Ok(tokens)) = self.args.lists_tokens().then(|| self.parser.tokens(text)) {
            verdict.print_heading(self.args, sink)?;
            trace::tokens(text, &tokens, verdict.first_line(), self.args, sink)?;
        }
        if let (Some(first), Some(format)) = (parsed.errors().first(), self.args.format())
            && verdict.status() == Status::Rejected
            && self.args.has_steps()
            && !self.args.repaired
        {
            verdict.print_heading(self.args, sink)?;
            self.trace_until(first.span().start, text, format, sink)?;
        }
        let is_early = self.inputs_before + self.tally.inputs < ambiguity::MOST_INPUTS;
        let note: Option<Report> = match is_early && parsed.is_ok() {
            true if self.lacks_bytes && contents.is_marked() => {
                Some(octets::note(verdict.input(), BYTES))
            }
            true => (self.token_names.as_ref())
                .and_then(|names| names.note(&mut self.parser, verdict.input(), text))
                .or_else(|| self.lookout.note(verdict.input(), text)),
            false => None,
        };
        self.tell(verdict, sink)?;
        self.parser.recycle(parsed);
        note.map_or(Ok(()), |note| sink.note(note.to_string()))
    }

    /// The steps for the `text` before an error. No repair of that has a say in how it is read.
    fn trace_until(
        &mut self,
        error: usize,
        text: &str,
        format: Format,
        sink: &mut dyn Sink,
    ) -> io::Result<()> {
        let before: Parsed<'_> = self.parser.parse(&text[..error]);
        let Some(tree) = before.tree() else { return Ok(()) };
        let Some(direction) = self.args.moves() else {
            return trace::unfinished(tree, format, self.args, sink);
        };
        let Ok(tokens) = self.parser.tokens(text) else { return Ok(()) };
        let sets: Vec<RuleSets> = self.grammar.draft().sets();
        let moves: Moves<'_> = Moves::new(tree.root(), direction, self.args.bytes);
        writeln!(sink, "{}", moves.until(tree, text, &tokens, &sets))
    }

    fn give_up(&mut self, name: &str, unread: &Unread, sink: &mut dyn Sink) -> io::Result<()> {
        self.tell(Verdict { name, line: None, finding: Finding::Unread(unread) }, sink)
    }

    fn tell(&mut self, verdict: Verdict<'_>, sink: &mut dyn Sink) -> io::Result<()> {
        let status: Status = verdict.status();
        sink.status(status)?;
        self.tally.inputs += 1;
        self.tally.accepted += usize::from(status == Status::Fine);
        verdict.print(self.args, self.selector, sink)
    }
}
