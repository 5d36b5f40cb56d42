//! Writing a grammar anew: in tail form, in loop form, or in another notation.
//!
//! ```
//! use tailfold_core::rewrite::Form;
//! use tailfold_core::{Loader, Source};
//!
//! let draft = Loader::new(Source::new("sum.bnf", "E → E + id | id")).read()?;
//! assert_eq!(draft.rewrite(Form::Loops)?.text(), "E -> id ('+' id)*\n");
//! # Ok::<(), tailfold_core::Error>(())
//! ```

// `fit` takes out of a grammar what the output cannot say, `pass` changes its form, and `write`
// spells it.
mod expr;
mod fit;
mod loss;
mod pass;
mod work;
mod write;

use loss::Loss;
use work::{Limited, Workpiece};

use crate::grammar::Model;
use crate::{Diagnostic, Draft, Error, Notation, Severity, Span};

/// A form of a grammar that has no left recursion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// Plain BNF with helper rules and no common prefixes: `E -> T Y`, `Y -> '+' T Y | ε`.
    Tail,
    /// Loops and options in place of helper rules: `E -> T ('+' T)*`.
    Loops,
    /// As textbooks remove left recursion: `E -> T E'`, and by substitution where it is indirect.
    Primed,
    /// The same, and then with no common prefixes.
    Factored,
}

/// A grammar written anew, which tailfold reads with no companion file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rewritten {
    text: String,
    diagnostics: Vec<Diagnostic>,
}

impl Rewritten {
    /// The grammar.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What could not be carried over, at its place in the original grammar.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether it accepts exactly what the original does. If not, a warning among the
    /// [`diagnostics`](Self::diagnostics) says why.
    pub fn keeps_language(&self) -> bool {
        self.diagnostics.iter().all(|found| found.severity() == Severity::Note)
    }
}

impl Draft {
    /// The grammar without left recursion, in `ebnf`.
    ///
    /// # Errors
    ///
    /// If the grammar was read with errors, or the result would pass a limit.
    pub fn rewrite(&self, form: Form) -> Result<Rewritten, Error> {
        self.written(|work| {
            fit::drop_precedence(work);
            fit::drop_fields(work);
            work.is_textbook = matches!(form, Form::Primed | Form::Factored);
            match form {
                Form::Primed => pass::to_unfactored_tail(work)?,
                Form::Tail | Form::Factored => pass::to_tail(work)?,
                Form::Loops => pass::to_loops(work)?,
            }
            fit::fit(work, Notation::Ebnf)?;
            Ok(write::with_arrows(work))
        })
    }

    /// The grammar in another notation.
    ///
    /// # Errors
    ///
    /// If the grammar was read with errors, the result would pass a limit, or `target` is ANTLR
    /// or yacc.
    pub fn convert(&self, target: Notation) -> Result<Rewritten, Error> {
        self.written(|work| {
            if matches!(target, Notation::Antlr | Notation::Yacc) {
                let start: Span = work.model[work.model.start].span;
                return Err(Diagnostic::new(Loss::Notation(target), start));
            }
            fit::fit(work, target)?;
            Ok(write::write(work, target))
        })
    }

    fn written(
        &self,
        write: impl FnOnce(&mut Workpiece) -> Limited<String>,
    ) -> Result<Rewritten, Error> {
        if self.diagnostics.iter().any(|found| found.severity() == Severity::Error) {
            return Err(Error::new(self.diagnostics.clone()));
        }
        let locate = |found: Diagnostic| self.model.files.locate(found);
        let mut work: Workpiece = Workpiece::new(Model::clone(&self.model), self.limits);
        let text: String =
            fit::prepare(&mut work).and_then(|()| write(&mut work)).map_err(locate)?;
        fit::note_lost_marks(&self.model, &mut work);
        Ok(Rewritten { text, diagnostics: work.notes.into_iter().map(locate).collect() })
    }
}
