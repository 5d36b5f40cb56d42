//! The lexer's nom input and error.

use nom::error::{ErrorKind, ParseError};
use nom::{IResult, Input as _};
use nom_locate::LocatedSpan;

use super::Context;
use crate::notation::text::is_blank;
use crate::{Diagnostic, Span};

pub type Input<'a> = LocatedSpan<&'a str, &'a Context<'a>>;
pub type Parsed<'a, T> = IResult<Input<'a>, T, Stop>;

/// A mistake, or nothing if another parser may yet match.
pub struct Stop(pub Option<Diagnostic>);

impl<I> ParseError<I> for Stop {
    fn from_error_kind(_: I, _: ErrorKind) -> Self {
        Self(None)
    }

    fn append(_: I, _: ErrorKind, other: Self) -> Self {
        other
    }
}

pub fn mismatch<T>() -> Result<T, nom::Err<Stop>> {
    Err(nom::Err::Error(Stop(None)))
}

pub fn fail(mistake: Diagnostic) -> nom::Err<Stop> {
    nom::Err::Failure(Stop(Some(mistake)))
}

/// Offsets and spans. Columns are never asked for: they cost time in proportion to the line.
pub trait Cursor<'a>: Sized {
    fn context(&self) -> &'a Context<'a>;
    fn text(&self) -> &'a str;
    fn offset(&self) -> usize;
    /// The input at `rest`, which is a tail of its text.
    fn skip_to(&self, rest: &str) -> Self;

    fn skip(&self, length: usize) -> Self {
        self.skip_to(&self.text()[length..])
    }

    /// Whether the rule or directive being read has nothing more.
    fn is_at_end(&self) -> bool {
        self.text().is_empty() || self.text().starts_with('\n')
    }

    /// The span of the next `length` bytes.
    fn span(&self, length: usize) -> Span {
        Span::new(self.offset(), self.offset() + length)
    }

    fn until(&self, later: &Self) -> Span {
        Span::new(self.offset(), later.offset())
    }

    /// All of the file's text before this place.
    fn behind(&self) -> &'a str {
        let subject = &self.context().subject;
        &subject.text[..self.offset() - subject.base]
    }

    fn starts_line(&self) -> bool {
        self.behind().trim_end_matches(is_blank).ends_with('\n')
    }
}

impl<'a> Cursor<'a> for Input<'a> {
    fn context(&self) -> &'a Context<'a> {
        self.extra
    }

    fn text(&self) -> &'a str {
        self.fragment()
    }

    fn offset(&self) -> usize {
        self.extra.subject.base + self.location_offset()
    }

    fn skip_to(&self, rest: &str) -> Self {
        self.take_from(self.text().len() - rest.len())
    }
}

/// Lifts a parser of plain text. It also gives the span of what was read.
pub fn lex<'a, T>(
    mut parser: impl nom::Parser<&'a str, Output = T, Error = ()>,
) -> impl FnMut(Input<'a>) -> Parsed<'a, (T, Span)> {
    move |input: Input<'a>| {
        let (rest, value) = parser.parse(input.text()).or_else(|_| mismatch())?;
        let rest: Input<'a> = input.skip_to(rest);
        Ok((rest, (value, input.until(&rest))))
    }
}
