//! What can be wrong with a statement.

use miette::LabeledSpan;
use tailfold_core::Span;

use super::lines::Halt;
use crate::report::{Report, Text};

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
pub enum Problem {
    #[error("{expected}, found {found}")]
    #[diagnostic(code("calc-syntax"))]
    Syntax {
        expected: String,
        found: String,
        #[help]
        help: Option<&'static str>,
    },
    #[error("division by zero")]
    #[diagnostic(code("division-by-zero"))]
    DivisionByZero,
    #[error("overflow")]
    #[diagnostic(code("overflow"), help("integers run from {} to {}", i64::MIN, i64::MAX))]
    Overflow,
    #[error("negative exponent")]
    #[diagnostic(code("negative-exponent"), help("there are only integers; divide instead"))]
    NegativeExponent,
    #[error("unknown variable `{0}`")]
    #[diagnostic(code("unknown-variable"), help("give it a value first, as in `{0} = 1`"))]
    UnknownVariable(String),
}

/// A problem at its place in a line.
#[derive(Debug, thiserror::Error)]
#[error("{problem}")]
pub struct Mistake {
    problem: Problem,
    span: Span,
    label: String,
}

impl Problem {
    pub fn at(self, span: Span, label: impl ToString) -> Box<Mistake> {
        Box::new(Mistake { problem: self, span, label: label.to_string() })
    }
}

impl Mistake {
    pub fn on(&self, line: Text<'_>) -> Halt {
        Halt::Mistake(Report::in_text(self, line))
    }
}

impl miette::Diagnostic for Mistake {
    fn code(&self) -> Option<Box<dyn std::fmt::Display + '_>> {
        self.problem.code()
    }

    fn help(&self) -> Option<Box<dyn std::fmt::Display + '_>> {
        self.problem.help()
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(std::iter::once(LabeledSpan::at(self.span, &self.label))))
    }
}
