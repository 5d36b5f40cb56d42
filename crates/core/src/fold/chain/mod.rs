//! The folds of `T (op T)*`. They differ only in when they fold the turns that they read.

mod left;
mod non_associative;
mod right;

use nom::{Err, Mode, OutputMode, Parser};

pub use left::{left, try_left};
pub use non_associative::{non_associative, try_non_associative};
pub use right::{right, try_right};

use super::action::{Action, Fallible, Out, Plain, Value, Values};
use super::shape::{Missing, Stop, advanced, attempt, follow, require_progress};
use super::{Cursor, Place};

struct Chain<P, Q, A> {
    operand: P,
    operator: Q,
    action: A,
}

/// One `op T`.
struct Turn<I, M: Mode, Op, O> {
    operator: Out<M, Op>,
    /// The input from the operand.
    middle: I,
    operand: Out<M, O>,
    rest: I,
}

/// The next turn of a chain, unless it has ended.
type Next<OM, M, I, Op, O, E> = Result<Option<Turn<I, M, Op, O>>, Stop<OM, E>>;

impl<P, Q, A> Chain<P, Q, A> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn turn<OM: OutputMode, M: Mode, I: Cursor>(
        &mut self,
        input: &I,
        missing: Missing,
    ) -> Next<OM, M, I, Q::Output, P::Output, P::Error>
    where
        P: Parser<I>,
        Q: Parser<I, Error = P::Error>,
    {
        let Some((middle, operator)) = attempt::<OM, M, I, Q>(&mut self.operator, input)? else {
            return Ok(None);
        };
        let commits: bool = missing.commits(input, &middle);
        let Some((rest, operand)) = follow::<OM, M, I, P>(&mut self.operand, &middle, commits)?
        else {
            return Ok(None);
        };
        if !advanced(input, &middle) {
            require_progress(input, &rest)?;
        }
        Ok(Some(Turn { operator, middle, operand, rest }))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fold<OM: OutputMode, I, Op, O, E>(
        &mut self,
        left: Value<OM, A, O>,
        operator: Value<OM, A, Op>,
        right: Value<OM, A, O>,
        place: Out<A::Places, Place<I>>,
    ) -> Result<Value<OM, A, O>, Stop<OM, E>>
    where
        A: Action<I, (O, Op, O), O, E>,
    {
        let head = Values::<OM, A>::combine(left, operator, |left: O, op: Op| (left, op));
        let parts = Values::<OM, A>::combine(head, right, |(left, op), right: O| (left, op, right));
        self.action.apply::<OM::Output>(parts, place).map_err(Err::Failure)
    }
}

#[inline]
fn plain<I, Op, O, E>(mut fold: impl FnMut(O, Op, O) -> O) -> impl Action<I, (O, Op, O), O, E> {
    Plain(move |(left, operator, right): (O, Op, O)| fold(left, operator, right))
}

#[inline]
fn fallible<I, Op, O, E>(
    mut fold: impl FnMut(O, Op, O, Place<I>) -> Result<O, E>,
) -> impl Action<I, (O, Op, O), O, E> {
    Fallible(move |(left, operator, right): (O, Op, O), place: Place<I>| {
        fold(left, operator, right, place)
    })
}
