//! The left fold.

use nom::error::ParseError;
use nom::{Mode, OutputMode, PResult, Parser};

use super::{Chain, fallible, plain};
use crate::fold::action::{Action, ModeFor, Values};
use crate::fold::shape::{Missing, Shape};
use crate::fold::{Cursor, Fold, Place};

/// Reads `operand (operator operand)*` and folds it to the left: `8-3-2` is `(8-3)-2`.
///
/// This is the rule `E → E op T | T`. It needs no memory, however long the chain.
///
/// ```
/// use nom::{IResult, Parser, character::complete::{char, i64}};
/// use tailfold_core::fold;
///
/// fn difference(input: &str) -> IResult<&str, i64> {
///     fold::left(i64, char('-'), |left, _, right| left - right).parse(input)
/// }
///
/// assert_eq!(difference("8-3-2"), Ok(("", 3)));
/// ```
#[inline]
pub fn left<I: Cursor, Op, O, E: ParseError<I>>(
    operand: impl Parser<I, Output = O, Error = E>,
    operator: impl Parser<I, Output = Op, Error = E>,
    fold: impl FnMut(O, Op, O) -> O,
) -> Fold<impl Shape<I, Output = O, Error = E>> {
    Fold::new(Left(Chain { operand, operator, action: plain(fold) }))
}

/// Like [`left`], but the function also gets the [`Place`], and may fail.
///
/// ```
/// use nom::{Parser, character::complete::{char, u32}};
/// use tailfold_core::fold;
///
/// let quotient = fold::try_left(u32, char('/'), |left, _, right, place| {
///     left.checked_div(right).ok_or_else(|| place.error("division by zero"))
/// });
///
/// let error = fold::parse_all(quotient, "8/2/0").unwrap_err();
/// assert_eq!(error.to_string(), "division by zero");
/// assert_eq!(error.offset(), Some(3));
/// ```
#[inline]
pub fn try_left<I: Cursor, Op, O, E: ParseError<I>>(
    operand: impl Parser<I, Output = O, Error = E>,
    operator: impl Parser<I, Output = Op, Error = E>,
    fold: impl FnMut(O, Op, O, Place<I>) -> Result<O, E>,
) -> Fold<impl Shape<I, Output = O, Error = E>> {
    Fold::new(Left(Chain { operand, operator, action: fallible(fold) }))
}

struct Left<P, Q, A>(Chain<P, Q, A>);

impl<I, Op, O, E, P, Q, A> Shape<I> for Left<P, Q, A>
where
    I: Cursor,
    E: ParseError<I>,
    P: Parser<I, Output = O, Error = E>,
    Q: Parser<I, Output = Op, Error = E>,
    A: Action<I, (O, Op, O), O, E>,
{
    type Output = O;
    type Error = E;
    type Action = A;

    #[inline]
    fn operand(&mut self) -> &mut impl Parser<I, Output = O, Error = E> {
        &mut self.0.operand
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn turns<OM: OutputMode>(
        &mut self,
        start: I,
        first: PResult<ModeFor<OM, A>, I, O, E>,
        missing: Missing,
    ) -> PResult<OM, I, O, E> {
        let Self(chain) = self;
        let (mut rest, mut value) = first?;
        while let Some(turn) = chain.turn::<OM, Values<OM, A>, I>(&rest, missing)? {
            let place = A::Places::bind(|| Place {
                start: start.clone(),
                operator: rest,
                rest: turn.rest.clone(),
            });
            value = chain.fold::<OM, I, Op, O, E>(value, turn.operator, turn.operand, place)?;
            rest = turn.rest;
        }
        Ok((rest, A::finish::<OM::Output, O>(value)))
    }
}
