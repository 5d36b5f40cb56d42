//! The right fold.

use nom::error::ParseError;
use nom::{Mode, OutputMode, PResult, Parser};

use super::{Chain, fallible, plain};
use crate::fold::action::{Action, ModeFor, Values};
use crate::fold::shape::{Missing, Shape};
use crate::fold::{Cursor, Fold, Place};

/// Reads `operand (operator operand)*` and folds it to the right: `2^3^2` is `2^(3^2)`.
///
/// This is the rule `E → T op E | T`. A long chain waits on the heap, not on the native stack.
///
/// ```
/// use nom::{IResult, Parser, character::complete::{char, u32}};
/// use tailfold_core::fold;
///
/// fn power(input: &str) -> IResult<&str, u32> {
///     fold::right(u32, char('^'), |base, _, exponent| base.pow(exponent)).parse(input)
/// }
///
/// assert_eq!(power("2^3^2"), Ok(("", 512)));
/// ```
#[inline]
pub fn right<I: Cursor, Op, O, E: ParseError<I>>(
    operand: impl Parser<I, Output = O, Error = E>,
    operator: impl Parser<I, Output = Op, Error = E>,
    fold: impl FnMut(O, Op, O) -> O,
) -> Fold<impl Shape<I, Output = O, Error = E>> {
    Fold::new(Right(Chain { operand, operator, action: plain(fold) }))
}

/// Like [`right`], but the function also gets the [`Place`], and may fail.
///
/// ```
/// use nom::{Parser, character::complete::{char, u32}};
/// use tailfold_core::fold;
///
/// let power = fold::try_right(u32, char('^'), |base, _, exponent, place| {
///     base.checked_pow(exponent).ok_or_else(|| place.error(format!("{} overflows", place.text())))
/// });
///
/// let error = fold::parse_all(power, "1^9^9^2").unwrap_err();
/// assert_eq!(error.to_string(), "9^9^2 overflows");
/// ```
#[inline]
pub fn try_right<I: Cursor, Op, O, E: ParseError<I>>(
    operand: impl Parser<I, Output = O, Error = E>,
    operator: impl Parser<I, Output = Op, Error = E>,
    fold: impl FnMut(O, Op, O, Place<I>) -> Result<O, E>,
) -> Fold<impl Shape<I, Output = O, Error = E>> {
    Fold::new(Right(Chain { operand, operator, action: fallible(fold) }))
}

struct Right<P, Q, A>(Chain<P, Q, A>);

impl<I, Op, O, E, P, Q, A> Shape<I> for Right<P, Q, A>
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

    #[inline]
    fn turns<OM: OutputMode>(
        &mut self,
        start: I,
        first: PResult<ModeFor<OM, A>, I, O, E>,
        missing: Missing,
    ) -> PResult<OM, I, O, E> {
        let Self(chain) = self;
        let (mut rest, mut value) = first?;
        let mut start: I = start;
        let mut waiting = Vec::new();
        while let Some(turn) = chain.turn::<OM, Values<OM, A>, I>(&rest, missing)? {
            waiting.push((value, turn.operator, A::Places::bind(|| (start, rest))));
            (start, value, rest) = (turn.middle, turn.operand, turn.rest);
        }
        while let Some((left, operator, starts)) = waiting.pop() {
            let place = A::Places::map(starts, |(start, operator): (I, I)| Place {
                start,
                operator,
                rest: rest.clone(),
            });
            value = chain.fold::<OM, I, Op, O, E>(left, operator, value, place)?;
        }
        Ok((rest, A::finish::<OM::Output, O>(value)))
    }
}
