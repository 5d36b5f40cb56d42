//! Notices that an input for a grammar of octets has been read as text.

use tailfold_core::{Diagnostic, Parser};

use crate::report::Report;

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("{input} has a byte-order mark, and was read as text without it")]
#[diagnostic(code("read-as-text"), severity(Advice))]
struct ReadAsText {
    input: String,
}

/// `switch` is what makes the command read bytes.
pub fn advice(switch: &str) -> String {
    format!("the grammar's values look like octets; {switch} takes the input as it is")
}

/// For an input that has been accepted, though not as the bytes that it has.
pub fn note(input: String, switch: &str) -> Report {
    Report::new(&ReadAsText { input }).with_help(&advice(switch))
}

/// Whether the bytes of `text` get further than its characters, whose first error is `first`.
pub fn fit_better(parser: &mut Parser, text: &str, first: &Diagnostic) -> bool {
    !text.is_ascii() && {
        let octets = encoding_rs::mem::decode_latin1(text.as_bytes());
        let error: Option<usize> = parser.parse(&octets).errors().first().map(|it| it.span().start);
        error.is_none_or(|at| octets[..at].chars().count() > first.span().start)
    }
}
