//! What a case expects, and what it got, in the same words.

use std::time::Duration;

use similar::TextDiff;
use tailfold_core::tree::{Format, Tree};
use tailfold_core::{Diagnostic, Position};

use super::layout;
use crate::report::hex;

#[derive(Clone, Debug)]
pub enum Expectation {
    /// The input is accepted with this S-expression or, if that is blank, with any.
    Tree(String),
    /// The input is rejected with this first error. Its expected set, or all of it, may be left out.
    Error(String),
}

impl Expectation {
    pub fn of_tree(tree: &Tree<'_>, is_of_bytes: bool) -> Self {
        Self::Tree(match is_of_bytes {
            true => tree.root().display_bytes(Format::Sexp).to_string(),
            false => tree.to_string(),
        })
    }

    /// Only the place and the expected set are kept, since a message may be reworded.
    pub fn of_error(error: &Diagnostic, is_of_bytes: bool) -> Self {
        let Position { line, column } = error.position();
        let words: String = match error.expected() {
            [] => format!("{line}:{column}"),
            expected => format!("{line}:{column} expected {}", expected.join(", ")),
        };
        Self::Error(if is_of_bytes { hex::message(&words, "") } else { words })
    }

    pub fn is_met_by(&self, actual: &Self) -> bool {
        match (self, actual) {
            (Self::Tree(wanted), Self::Tree(got)) => {
                wanted.trim().is_empty() || layout::words(wanted).eq(layout::words(got))
            }
            (Self::Error(wanted), Self::Error(got)) => {
                wanted.is_empty() || wanted == got || got.split(' ').next() == Some(wanted)
            }
            _ => false,
        }
    }

    /// As a case file holds it, with a newline after each line.
    pub fn lines(&self) -> String {
        let marked = |mark: char, text: &str| format!("{mark} {text}").trim_end().to_owned() + "\n";
        match self {
            Self::Tree(tree) => layout::wrap(tree).split('\n').map(|l| marked('=', l)).collect(),
            Self::Error(error) => marked('!', error),
        }
    }
}

/// The lines that differ, after `-` if they were wanted and `+` if they came, with a few around.
pub fn diff(wanted: Option<&Expectation>, got: &Expectation) -> Vec<String> {
    let (wanted, got): (String, String) =
        (wanted.map(Expectation::lines).unwrap_or_default(), got.lines());
    // Past this time, the diff is only longer than it need be.
    let diff = TextDiff::configure().timeout(Duration::from_secs(2)).diff_lines(&wanted, &got);
    let mut lines: Vec<String> = Vec::new();
    for group in diff.grouped_ops(3) {
        if !lines.is_empty() {
            lines.push("  ...".to_owned());
        }
        let changes = group.iter().flat_map(|step| diff.iter_changes(step));
        lines.extend(changes.map(|line| format!("{} {}", line.tag(), line.value().trim_end())));
    }
    lines
}
