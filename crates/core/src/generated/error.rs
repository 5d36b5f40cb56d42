//! The error of a generated parser.

use std::fmt::{self, Display};

use miette::{Diagnostic, LabeledSpan};

use super::MAX_SIZE;
use crate::source::{before_end, last_before};
use crate::{Position, Span};

/// How many characters of a token a message shows.
const LONGEST_QUOTE: usize = 24;

/// The first mistake in an input. It displays as `line:column: message`, borrows nothing, and is
/// a miette [`Diagnostic`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    code: &'static str,
    message: String,
    span: Span,
    position: Position,
    expected: Vec<&'static str>,
    last: Option<Span>,
}

impl Error {
    /// The stable name of this kind of mistake, such as `unexpected-token`.
    pub fn code(&self) -> &str {
        self.code
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The token that is wrong. At the end of the input, the place just after the last token.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The line and column at which [`span`](Self::span) starts.
    pub fn position(&self) -> Position {
        self.position
    }

    /// What could stand there, sorted.
    pub fn expected(&self) -> &[&'static str] {
        &self.expected
    }

    /// Whether the input is too large or nests too deeply, so that there is no verdict on it.
    pub fn is_limit(&self) -> bool {
        self.code.starts_with("limit-")
    }

    pub(super) fn unexpected(
        text: &str,
        mut span: Span,
        is_invalid: bool,
        mut expected: Vec<&'static str>,
    ) -> Self {
        expected.sort_unstable();
        expected.dedup();
        if is_invalid {
            span.end = span.start + text[span.start..].chars().next().map_or(0, char::len_utf8);
        }
        let (code, found): (&str, String) = match &text[span.range()] {
            "" => ("unexpected-end", "end of input".to_owned()),
            found if is_invalid => ("unexpected-character", quote(found)),
            found => ("unexpected-token", quote(found)),
        };
        let list: String = match &expected[..] {
            [others @ .., last] if !others.is_empty() => format!("{} or {last}", others.join(", ")),
            _ => expected.concat(),
        };
        Self { expected, ..Self::new(code, format!("expected {list}, found {found}"), text, span) }
    }

    pub(super) fn too_deep(text: &str, span: Span) -> Self {
        Self::new("limit-depth", crate::fold::Fault::TooDeep.to_string(), text, span)
    }

    pub(super) fn too_large(text: &str) -> Self {
        let message: String = format!("the input is larger than {MAX_SIZE} bytes");
        Self::new("limit-size", message, text, Span::default())
    }

    fn new(code: &'static str, message: String, text: &str, span: Span) -> Self {
        let (position, last) = (Position::of(text, span.start), last_before(text, span));
        Self { code, message, span, position, expected: Vec::new(), last }
    }
}

fn quote(text: &str) -> String {
    let mut quoted: String = String::from("'");
    for (index, c) in text.chars().take(LONGEST_QUOTE + 1).enumerate() {
        match c {
            _ if index == LONGEST_QUOTE => quoted.push('…'),
            '\'' | '"' | '\\' => quoted.push(c),
            _ => quoted.extend(c.escape_debug()),
        }
    }
    quoted + "'"
}

impl Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}: {}", self.position.line, self.position.column, self.message)
    }
}

impl std::error::Error for Error {}

impl Diagnostic for Error {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(self.code))
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let main: LabeledSpan = LabeledSpan::at(self.span.range(), "here");
        Some(Box::new([main].into_iter().chain(self.last.map(before_end))))
    }
}
