//! The fold of at most one turn.

use nom::error::{FromExternalError, ParseError};
use nom::{Check, Mode, OutputMode, PResult, Parser};

use super::{Chain, fallible, plain};
use crate::fold::action::{Action, ModeFor, Values};
use crate::fold::shape::{Missing, Shape};
use crate::fold::{Cursor, Fault, Fold, Place};

/// Reads `operand (operator operand)?`. In `a<b<c`, the second operator is a
/// [`Fault::NotAssociative`].
///
/// ```
/// use nom::{Parser, character::complete::{char, i64}};
/// use tailfold_core::fold;
///
/// let less = || fold::non_associative(i64, char('<'), |a, _, b| i64::from(a < b));
/// assert_eq!(fold::parse_all(less(), "1<2").unwrap(), 1);
///
/// let error = fold::parse_all(less(), "1<2<3").unwrap_err();
/// assert_eq!(error.to_string(), "this operator is not associative, so it cannot be chained");
/// assert_eq!(error.offset(), Some(3));
/// ```
#[inline]
pub fn non_associative<I: Cursor, Op, O, E: ParseError<I> + FromExternalError<I, Fault>>(
    operand: impl Parser<I, Output = O, Error = E>,
    operator: impl Parser<I, Output = Op, Error = E>,
    fold: impl FnMut(O, Op, O) -> O,
) -> Fold<impl Shape<I, Output = O, Error = E>> {
    Fold::new(NonAssociative(Chain { operand, operator, action: plain(fold) }))
}

/// Like [`non_associative`], but the function also gets the [`Place`], and may fail.
///
/// ```
/// use nom::{Parser, bytes::complete::tag, character::complete::u32};
/// use tailfold_core::fold;
///
/// let length = fold::try_non_associative(u32, tag(".."), |from, _, to, place| {
///     to.checked_sub(from).ok_or_else(|| place.error("the range runs backwards"))
/// });
///
/// let error = fold::parse_all(length, "7..3").unwrap_err();
/// assert_eq!(error.to_string(), "the range runs backwards");
/// ```
#[inline]
pub fn try_non_associative<I: Cursor, Op, O, E: ParseError<I> + FromExternalError<I, Fault>>(
    operand: impl Parser<I, Output = O, Error = E>,
    operator: impl Parser<I, Output = Op, Error = E>,
    fold: impl FnMut(O, Op, O, Place<I>) -> Result<O, E>,
) -> Fold<impl Shape<I, Output = O, Error = E>> {
    Fold::new(NonAssociative(Chain { operand, operator, action: fallible(fold) }))
}

struct NonAssociative<P, Q, A>(Chain<P, Q, A>);

impl<I, Op, O, E, P, Q, A> Shape<I> for NonAssociative<P, Q, A>
where
    I: Cursor,
    E: ParseError<I> + FromExternalError<I, Fault>,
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
        let (rest, left) = first?;
        let Some(turn) = chain.turn::<OM, Values<OM, A>, I>(&rest, missing)? else {
            return Ok((rest, A::finish::<OM::Output, O>(left)));
        };
        if chain.turn::<OM, Check, I>(&turn.rest, missing)?.is_some() {
            return Err(Fault::NotAssociative.at(turn.rest));
        }
        let place = A::Places::bind(|| Place { start, operator: rest, rest: turn.rest.clone() });
        let value = chain.fold::<OM, I, Op, O, E>(left, turn.operator, turn.operand, place)?;
        Ok((turn.rest, A::finish::<OM::Output, O>(value)))
    }
}
