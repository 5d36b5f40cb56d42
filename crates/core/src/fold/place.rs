//! Where a fold happens.

use nom::error::{ErrorKind, FromExternalError};

use super::Cursor;
use crate::Span;

/// Where one operation stands in the input. The function of every `try_` fold gets one.
///
/// It covers whatever the operand parsers consumed, so any white space that they skip too.
///
/// ```
/// use nom::{Parser, character::complete::{alpha1, char}};
/// use tailfold_core::fold;
///
/// let input = "a.bc.d";
/// let mut seen = Vec::new();
/// let result: nom::IResult<_, _> = fold::try_left(alpha1, char('.'), |_, _, name, place| {
///     seen.push((place.text(), place.span_in(&input).range()));
///     Ok(name)
/// })
/// .parse(input);
/// assert_eq!(result, Ok(("", "d")));
/// assert_eq!(seen, [("a.bc", 0..4), ("a.bc.d", 0..6)]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place<I> {
    /// The input from the start of the operation.
    pub start: I,
    /// The input from its operator or suffix.
    pub operator: I,
    /// The input after the operation.
    pub rest: I,
}

impl<I: Cursor> Place<I> {
    /// The span of the operation in `whole`, the input that the parse began with.
    pub fn span_in(&self, whole: &I) -> Span {
        Span::new(self.start.offset_in(whole), self.rest.offset_in(whole))
    }

    /// Like [`span_in`](Self::span_in), but it goes by addresses. So it also holds under a
    /// [`map_parser`](super::map_parser), where the fold sees only a part of `whole`.
    pub fn span_within(&self, whole: &I) -> Span
    where
        I: nom::Offset,
    {
        let start: usize = match self.start.remaining() {
            // nom's empty remainder may point anywhere.
            0 => whole.remaining(),
            _ => whole.offset(&self.start),
        };
        Span::new(start, start + self.rest.offset_in(&self.start))
    }

    /// The input that the operation covers. A `LocatedSpan` keeps its line and offset.
    pub fn text(&self) -> I
    where
        I: nom::Input,
    {
        self.start.take(self.rest.offset_in(&self.start))
    }

    /// An error that stands at the operator.
    pub fn error<X, E: FromExternalError<I, X>>(&self, cause: X) -> E {
        E::from_external_error(self.operator.clone(), ErrorKind::MapRes, cause)
    }
}
