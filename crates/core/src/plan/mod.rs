//! From a grammar to what the engine runs: an automaton for its tokens, and a program.
//!
//! A program is made in four passes, which `program::assemble` chains:
//!
//! 1. `productions` spells out how each alternative builds its trees, and how it binds.
//! 2. `network` lays out a rule's symbols, and `loops` turns left recursion into a loop.
//! 3. `factor` lets alternatives share their beginnings.
//! 4. `program` links the procedures and works out FIRST and FOLLOW.

pub(crate) mod choices;
mod factor;
mod lexicon;
mod loops;
mod network;
pub(crate) mod productions;
mod program;
pub(crate) mod regular;

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

pub(crate) use lexicon::{Lexicon, Outcome, TokenEffect};
pub(crate) use program::{Branch, ProcedureId, Program, State, StateId};

use self::productions::Productions;
use crate::analysis::Facts;
use crate::grammar::Scan;
use crate::{Diagnostic, Draft};

/// Which tree a parser builds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TreeKind {
    /// The abstract syntax tree: operators over their operands, or the grammar's `=>` labels.
    #[default]
    Ast,
    /// One node for each use of a rule.
    Derivation,
    /// No tree: the input is only recognised.
    None,
}

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
enum Problem {
    #[error("the rule {0} matches no input at all")]
    #[diagnostic(
        code("empty-language"),
        help(
            "a recursive rule needs an alternative that ends the recursion; `tailfold check` names the rules that lack one"
        )
    )]
    EmptyLanguage(String),
    #[error("both sides of an exception must be regular")]
    #[diagnostic(
        code("irregular-exception"),
        help(
            "a rule within `A - B` may use itself only as its first or last item; write the difference out as rules"
        )
    )]
    IrregularException,
    #[error("the rule {0} is left-recursive in a way that a token or an exception cannot be")]
    #[diagnostic(
        code("left-recursive-token"),
        help(
            "there a rule may begin with itself only directly, as in `A = A x | y`; write it with a repetition"
        )
    )]
    LeftRecursiveToken(String),
    #[error("this level of precedence has nothing to decide")]
    #[diagnostic(
        code("idle-precedence"),
        severity(Warning),
        help(
            "precedence chooses among the trees of a rule such as `E = E op E`; a rule such as `T (op T)*` has only one"
        )
    )]
    IdlePrecedence,
}

/// All that follows from a grammar. Its programs are made when they are first needed.
#[derive(Debug)]
pub(crate) struct Plan {
    pub draft: Draft,
    pub facts: Facts,
    /// `None` in character mode.
    pub lexicon: Option<Lexicon>,
    programs: Mutex<FxHashMap<TreeKind, Arc<Program>>>,
}

impl Plan {
    pub fn new(draft: Draft) -> Result<Self, Diagnostic> {
        let model = &*draft.model;
        let facts: Facts = Facts::new(model);
        let lexicon = (model.scan == Scan::Tokens)
            .then(|| Lexicon::new(model, &facts.terminals, draft.limits.max_states));
        let lexicon: Option<Lexicon> =
            lexicon.transpose().map_err(|error| model.files.locate(error))?;
        Ok(Self { draft, facts, lexicon, programs: Mutex::default() })
    }

    pub fn warnings(&self) -> impl Iterator<Item = Diagnostic> {
        let model = &*self.draft.model;
        productions::idle_levels(model, &self.facts).into_iter().map(|level| {
            let warning: Diagnostic = Diagnostic::new(Problem::IdlePrecedence, level.span);
            model.files.locate(warning.label("no ambiguous rule has these operators"))
        })
    }

    pub fn productions(&self, kind: TreeKind) -> Productions<'_> {
        Productions::new(&self.draft.model, &self.facts, kind, self.draft.limits.max_states)
    }

    pub fn program(&self, kind: TreeKind) -> Result<Arc<Program>, Diagnostic> {
        let model = &*self.draft.model;
        let mut programs = self.programs.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(program) = programs.get(&kind) {
            return Ok(program.clone());
        }
        let program: Program = Program::new(self.productions(kind), self.draft.passes)
            .map_err(|error| model.files.locate(error))?;
        if program.outlook.shortest(program.start()).is_none() {
            let rule = &model[model.start];
            let error: Diagnostic =
                Diagnostic::new(Problem::EmptyLanguage(rule.spelling.clone()), rule.span);
            return Err(model.files.locate(error.label("parsing starts here")));
        }
        Ok(programs.entry(kind).or_insert(Arc::new(program)).clone())
    }
}
