//! Writes a grammar as Rust.
//!
//! The parser is the engine's own program, so it builds the same trees. `decide` settles each of
//! its choices ahead of time, `rules` makes a function of each procedure, and `folds` finds the
//! operator loops in them. `dfa` and `scanner` do the like for the tokens. `flow` turns their
//! graphs into structured code, and `module` puts it all together.

mod build;
mod decide;
mod dfa;
mod flow;
mod folds;
mod module;
mod names;
mod refusal;
mod rules;
mod scanner;
mod tables;
mod views;
mod vocabulary;

use std::sync::Arc;

pub use build::{Build, BuildError};

use self::dfa::Dfa;
use self::vocabulary::Vocabulary;
use crate::compile::Program;
use crate::plan::Plan;
use crate::{Diagnostic, Error, Grammar, TreeKind};

impl Grammar {
    /// The source of a Rust module that parses this grammar. It needs only `nom`, and this crate
    /// without its default features.
    ///
    /// Its `pub fn parse(&str)` returns the tree that [`parse`](Self::parse) does, or a
    /// [`generated::Error`](crate::generated::Error). It works as a file of its own, and through
    /// `include!` within a `mod`.
    ///
    /// ```
    /// let code = tailfold_core::Grammar::new("sum → sum + num | num")?.codegen()?;
    /// assert!(code.contains("fn sum(") && code.contains("fold::left("));
    /// # Ok::<(), tailfold_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The grammar has a decision that three tokens of look-ahead cannot make, is in character
    /// mode, or has lexer modes, a recursive token or a token of the program's own.
    pub fn codegen(&self) -> Result<String, Error> {
        let plan: &Plan = self.plan();
        write(plan).map_err(|error| plan.draft.model.files.locate(error).into())
    }
}

fn write(plan: &Plan) -> Result<String, Diagnostic> {
    let dfa: Dfa = Dfa::new(plan, refusal::plain_lexicon(plan)?)?;
    let program: Arc<Program> = plan.program(TreeKind::Ast)?;
    let mut vocabulary: Vocabulary<'_> = Vocabulary::new(plan, &program);
    let rules: Vec<String> = rules::write(&mut vocabulary)?;
    let [scanner, tables]: [Vec<String>; 2] = scanner::write(&dfa, &mut vocabulary);
    Ok(module::write(&vocabulary, &dfa, rules, scanner, tables))
}
