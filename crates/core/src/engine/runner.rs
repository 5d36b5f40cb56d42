//! One program with its caches: the machine, and the chart behind it.

use std::sync::Arc;

use super::automaton::Automaton;
use super::chart;
use super::input::{ByteTable, Chars, Input, Listed, Token};
use super::machine::Machine;
use super::scanner::Scanner;
use super::work::{Stop, Work};
use crate::Diagnostic;
use crate::plan::{Lexicon, Plan, Program, TreeKind};
use crate::tree::{Builder, Tree};

/// What turns a text into terminals.
pub(super) enum Front {
    Chars(Box<ByteTable>),
    Tokens(Box<Automaton>),
}

/// A text, ready to be read.
pub(super) enum Feed<'a> {
    Chars(Chars<'a>),
    Tokens(Scanner<'a>),
}

impl Front {
    pub fn new(plan: &Plan) -> Self {
        match &plan.lexicon {
            Some(lexicon) => {
                Self::Tokens(Box::new(Automaton::new(lexicon, plan.draft.limits.cache_size)))
            }
            None => Self::Chars(Box::new(ByteTable::new(&plan.facts.terminals))),
        }
    }

    pub fn feed<'a>(&'a mut self, plan: &'a Plan, text: &'a str) -> Feed<'a> {
        match (self, &plan.lexicon) {
            (Self::Tokens(automaton), Some(lexicon)) => {
                Feed::Tokens(Scanner::new(text, plan, lexicon, automaton))
            }
            (Self::Chars(bytes), _) => {
                Feed::Chars(Chars { text, terminals: &plan.facts.terminals, bytes })
            }
            (Self::Tokens(_), None) => unreachable!("a front is made from the plan that it serves"),
        }
    }
}

pub(super) struct Runner {
    pub program: Arc<Program>,
    machine: Machine,
}

impl Runner {
    pub fn new(plan: &Plan, kind: TreeKind) -> Result<Self, Diagnostic> {
        Ok(Self {
            program: plan.program(kind)?,
            machine: Machine::new(plan.facts.terminals.len(), plan.draft.limits),
        })
    }

    pub fn run_feed(
        &mut self,
        plan: &Plan,
        feed: &mut Feed<'_>,
        work: &mut Work,
    ) -> Result<Builder, Stop> {
        let scanner: &mut Scanner<'_> = match feed {
            Feed::Chars(chars) => return self.run(chars, work),
            Feed::Tokens(scanner) => scanner,
        };
        let result: Result<Builder, Stop> =
            if plan.lexicon.as_ref().is_some_and(Lexicon::is_context_free) {
                self.run(scanner, work)
            } else {
                let tokens: Vec<Token> = scanner.tokens().collect();
                self.run(&mut Listed { tokens: &tokens, ending: scanner.ending() }, work)
            };
        scanner.exceeded.map_or(result, |(exceeded, offset)| Err(Stop::Limit(exceeded, offset)))
    }

    pub fn run(&mut self, input: &mut impl Input, work: &mut Work) -> Result<Builder, Stop> {
        match self.machine.run(&self.program, input, work) {
            Err(Stop::GaveUp) => {
                chart::run(&self.program, &mut self.machine.frontiers.choices, input, work)
            }
            result => result,
        }
    }

    pub fn finish<'t>(&self, builder: Builder, text: &'t str) -> Tree<'t> {
        builder.finish(text, self.program.kinds.clone(), self.program.root_kind)
    }
}
