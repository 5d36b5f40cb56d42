//! An error type for nom that makes a good report.

use std::cmp::Ordering;
use std::fmt::{self, Display};
use std::panic;
use std::path::Path;

use miette::{Diagnostic, LabeledSpan};
use nom::error::{ContextError, ErrorKind, FromExternalError, ParseError};
use nom::{Err, Parser};

use super::{Cursor, Expected, Fault};
use crate::Span;
use crate::source::before_end;

type Cause = dyn std::error::Error + Send + Sync;

/// Runs `parser` on the whole of `input`, and [locates](Error::locate) its error.
///
/// ```
/// use nom::character::complete::{char, i64};
/// use tailfold_core::fold;
///
/// let sum = || fold::left(i64, char('+'), |a, _, b| a + b);
/// assert_eq!(fold::parse_all(sum(), "1+2").unwrap(), 3);
/// assert_eq!(fold::parse_all(sum(), "1+2)").unwrap_err().to_string(), "expected end of input");
/// ```
///
/// # Errors
///
/// The parser's error, or one for the input that it left.
pub fn parse_all<I: Cursor, O>(
    mut parser: impl Parser<I, Output = O, Error = Error>,
    input: I,
) -> Result<O, Error> {
    let error: Error = match parser.parse_complete(input.clone()) {
        Ok((rest, value)) if rest.remaining() == 0 => return Ok(value),
        Ok((rest, _)) => Error::new(rest.remaining(), Reason::One(Expected::End)),
        Err(Err::Error(error) | Err::Failure(error)) => error,
        Err(Err::Incomplete(_)) => Error::new(0, Reason::Unnamed),
    };
    Err(error.locate(&input))
}

/// An error for any nom parser. Of the alternatives that fail it keeps the one that got furthest,
/// with all that was expected there.
///
/// It borrows nothing, and is a miette [`Diagnostic`]. nom's `context` names what a parser
/// expects, which `tag` and `one_of` do not do themselves.
///
/// ```
/// use nom::character::complete::{char, i64};
/// use nom::{Parser, branch::alt, bytes::complete::tag, error::context};
/// use tailfold_core::fold;
///
/// let operand = alt((i64, char('?').map(|_| 0), context("'ten'", tag("ten")).map(|_| 10)));
/// let sum = fold::left(operand, char('+'), |a, _, b| a + b).commit();
///
/// let error = fold::parse_all(sum, "1+ten+*").unwrap_err();
/// assert_eq!(error.to_string(), "expected a digit, '?' or 'ten'");
/// assert_eq!(error.offset(), Some(6));
/// let report = miette::Report::new(error).with_source_code("1+ten+*");
/// ```
#[derive(Debug)]
pub struct Error {
    remaining: usize,
    /// Boxed, since every frame of a parser holds several errors.
    location: Option<Box<Location>>,
    reason: Reason,
}

#[derive(Debug)]
struct Location {
    offset: usize,
    /// At the end of the input, the size of the item before it.
    last_size: usize,
}

#[derive(Debug)]
enum Reason {
    Unnamed,
    /// What is left is too short.
    Short,
    /// Most errors are dropped at once, so the usual one does not allocate.
    One(Expected),
    Several(Vec<Expected>),
    Stuck,
    Cause(Box<Cause>),
}

impl Error {
    #[inline]
    fn new(remaining: usize, reason: Reason) -> Self {
        Self { remaining, location: None, reason }
    }

    /// For an error in a part of the input, which so much more follows.
    pub(super) fn before(self, more: usize) -> Self {
        Self { remaining: self.remaining + more, ..self }
    }

    /// Works out the error's offset, and so its label, from the input that the parse began with.
    #[must_use]
    pub fn locate(self, whole: &impl Cursor) -> Self {
        let offset: usize = whole.remaining().saturating_sub(self.remaining);
        let last_size: usize = if self.remaining == 0 { whole.last_size() } else { 0 };
        Self { location: Some(Box::new(Location { offset, last_size })), ..self }
    }

    /// Where it stands, once it is [located](Self::locate): in bytes for text, and in tokens for
    /// [`Tokens`](super::Tokens).
    pub fn offset(&self) -> Option<usize> {
        Some(self.location.as_ref()?.offset)
    }

    /// What could have stood there, in the order in which it was tried.
    pub fn expected(&self) -> &[Expected] {
        match &self.reason {
            Reason::One(expected) => std::slice::from_ref(expected),
            Reason::Several(expected) => expected,
            Reason::Unnamed | Reason::Short | Reason::Stuck | Reason::Cause(_) => &[],
        }
    }

    /// The error of a fold function or of nom's `map_res`, if it is a `T`.
    pub fn downcast_ref<T: std::error::Error + 'static>(&self) -> Option<&T> {
        match &self.reason {
            Reason::Cause(cause) => cause.downcast_ref(),
            _ => None,
        }
    }

    /// The mistake that a combinator found, if it is one.
    pub fn fault(&self) -> Option<Fault> {
        self.downcast_ref().copied()
    }

    /// Joins two errors at the same place. One with a message of its own says the most.
    fn merge(self, other: Self) -> Self {
        let mut all: Vec<Expected> = match (self.reason, &other.reason) {
            (reason @ (Reason::Stuck | Reason::Cause(_)), _)
            | (reason, Reason::Unnamed | Reason::Short) => {
                return Self { reason, ..other };
            }
            (Reason::Unnamed | Reason::Short, _) | (_, Reason::Stuck | Reason::Cause(_)) => {
                return other;
            }
            (Reason::One(expected), _) => Vec::from([expected]),
            (Reason::Several(expected), _) => expected,
        };
        for expected in other.expected() {
            if !all.contains(expected) {
                all.push(*expected);
            }
        }
        Self { reason: Reason::Several(all), ..other }
    }
}

impl<I: Cursor> ParseError<I> for Error {
    #[inline]
    #[track_caller]
    fn from_error_kind(input: I, kind: ErrorKind) -> Self {
        let reason: Reason = match kind {
            ErrorKind::Many0 | ErrorKind::Many0Count | ErrorKind::SeparatedList => Reason::Stuck,
            ErrorKind::Complete => Reason::Short,
            ErrorKind::Eof if input.remaining() == 0 || wants_more(panic::Location::caller()) => {
                Reason::Short
            }
            _ => Expected::of(kind).map_or(Reason::Unnamed, Reason::One),
        };
        Self::new(input.remaining(), reason)
    }

    #[inline]
    fn append(_: I, _: ErrorKind, other: Self) -> Self {
        other
    }

    #[inline]
    fn from_char(input: I, character: char) -> Self {
        Self::new(input.remaining(), Reason::One(Expected::Char(character)))
    }

    #[inline]
    fn or(self, other: Self) -> Self {
        match self.remaining.cmp(&other.remaining) {
            Ordering::Less => self,
            Ordering::Greater => other,
            Ordering::Equal => self.merge(other),
        }
    }
}

/// nom has one kind for two mistakes. Its `take` and its numbers raise `Eof` when they want more,
/// and its `eof` and `all_consuming` when they want less. Only the caller tells them apart.
#[cold]
fn wants_more(caller: &panic::Location<'_>) -> bool {
    let file = Path::new(caller.file());
    let is_in = |module: &str| file.parent().is_some_and(|folder| folder.ends_with(module));
    // The numbers go through `make_error`.
    is_in("src/bytes") || is_in("src/number") || file.ends_with("src/error.rs")
}

impl<I: Cursor> ContextError<I> for Error {
    /// The name stands for a parser that failed at its start. Further in, the details say more.
    #[inline]
    fn add_context(input: I, name: &'static str, other: Self) -> Self {
        if other.remaining < input.remaining()
            || matches!(other.reason, Reason::Stuck | Reason::Cause(_))
        {
            return other;
        }
        Self::new(other.remaining, Reason::One(Expected::Named(name)))
    }
}

impl<I: Cursor, X: Into<Box<Cause>>> FromExternalError<I, X> for Error {
    fn from_external_error(input: I, _: ErrorKind, cause: X) -> Self {
        Self::new(input.remaining(), Reason::Cause(cause.into()))
    }
}

impl Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.reason, self.expected()) {
            (Reason::Cause(cause), _) => cause.fmt(out),
            (Reason::Stuck, _) => out.write_str("a turn of a loop consumed nothing"),
            (Reason::Short, _) => out.write_str("unexpected end of input"),
            (_, []) if self.remaining == 0 => out.write_str("unexpected end of input"),
            (_, []) => out.write_str("unexpected input"),
            (_, [only]) => write!(out, "expected {only}"),
            (_, [first, others @ .., last]) => {
                write!(out, "expected {first}")?;
                others.iter().try_for_each(|other| write!(out, ", {other}"))?;
                write!(out, " or {last}")
            }
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match &self.reason {
            Reason::Cause(cause) => cause.source(),
            _ => None,
        }
    }
}

impl Diagnostic for Error {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        if let Some(fault) = self.downcast_ref::<Fault>() {
            return fault.code();
        }
        Some(Box::new(match self.reason {
            Reason::Unnamed | Reason::Short | Reason::One(_) | Reason::Several(_) => {
                "unexpected-input"
            }
            Reason::Stuck => "no-progress",
            Reason::Cause(_) => "invalid-value",
        }))
    }

    fn help(&self) -> Option<Box<dyn Display + '_>> {
        self.downcast_ref::<Fault>()?.help()
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let Location { offset, last_size } = **self.location.as_ref()?;
        let last = (last_size > 0).then(|| before_end(Span::new(offset - last_size, offset)));
        Some(Box::new([LabeledSpan::at_offset(offset, "here")].into_iter().chain(last)))
    }
}
