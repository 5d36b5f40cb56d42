//! Takes each operator to the function of the row that read it.
//!
//! All here are named types. A closure's type holds every parameter of the method that made it, so
//! with closures the table's type would double with each row.

use std::convert::Infallible;

use nom::{IResult, Mode, OutputMode};

use super::Operation;
use super::rows::{Follower, Longest, Opener, RowId, Rows};
use crate::fold::Place;
use crate::fold::action::{Folder, Out};

/// An operator of one of the earlier rows, or of the last.
pub enum Of<A, B> {
    Earlier(A),
    Last(B),
}

/// Rows whose operators are on one [`Side`] of an [`Of`].
pub struct On<R, S>(pub(super) R, pub(super) S);

pub struct Earlier;
pub struct Last;

pub trait Side<Op> {
    type Own;

    fn wrap(own: Self::Own) -> Op;
}

impl<A, B> Side<Of<A, B>> for Earlier {
    type Own = A;

    #[inline]
    fn wrap(own: A) -> Of<A, B> {
        Of::Earlier(own)
    }
}

impl<A, B> Side<Of<A, B>> for Last {
    type Own = B;

    #[inline]
    fn wrap(own: B) -> Of<A, B> {
        Of::Last(own)
    }
}

impl<I, Op, E, S: Side<Op>, R: Rows<I, S::Own, E>> Rows<I, Op, E> for On<R, S> {
    const COUNT: RowId = R::COUNT;
    const HAS_BRACKETS: bool = R::HAS_BRACKETS;
    type Misses = R::Misses;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn opener<OM: OutputMode, M: Mode>(
        &mut self,
        first: RowId,
        input: &I,
    ) -> Longest<OM, I, Opener<Out<M, Op>>, Self::Misses, E> {
        Ok(self.0.opener::<OM, M>(first, input)?.map(|(rest, opener)| match opener {
            Opener::Prefix { level, operator } => {
                (rest, Opener::Prefix { level, operator: M::map(operator, S::wrap) })
            }
            Opener::Group(row) => (rest, Opener::Group(row)),
        }))
    }

    fn explain(misses: Self::Misses, error: E) -> E {
        R::explain(misses, error)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn follower<OM: OutputMode, M: Mode>(
        &mut self,
        first: RowId,
        input: &I,
    ) -> Longest<OM, I, Follower<Out<M, Op>>, (), E> {
        let found = self.0.follower::<OM, M>(first, input)?;
        Ok(found.map(|(rest, Follower { row, level, fixity, operator })| {
            (rest, Follower { row, level, fixity, operator: M::map(operator, S::wrap) })
        }))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close<OM: OutputMode>(&mut self, row: RowId, input: I) -> IResult<I, (), E> {
        self.0.close::<OM>(row, input)
    }
}

/// The function of a table with no rows.
pub struct NoRows;

impl<I, O, E> Folder<I, Operation<Infallible, O>, O, E> for NoRows {
    fn fold(&mut self, operation: Operation<Infallible, O>, _: Place<I>) -> Result<O, E> {
        match operation {}
    }
}

/// The functions of the earlier rows, and that of the last, whose operations have one form.
pub struct Functions<F, G, Form>(pub(super) F, pub(super) G, pub(super) Form);

/// Defines a form of operation, and hands its parts to a function that takes them one by one.
macro_rules! form {
    ($name:ident: $variant:ident($($before:ident)? | $($after:ident)*)) => {
        pub struct $name;

        impl<I, A, B, O, E, F, G> Folder<I, Operation<Of<A, B>, O>, O, E> for Functions<F, G, $name>
        where
            F: Folder<I, Operation<A, O>, O, E>,
            G: FnMut($(form!($before),)? B, $(form!($after),)* Place<I>) -> Result<O, E>,
        {
            #[inline]
            fn fold(&mut self, operation: Operation<Of<A, B>, O>, at: Place<I>) -> Result<O, E> {
                match operation {
                    Operation::$variant($($before,)? Of::Last(op), $($after),*) => {
                        (self.1)($($before,)? op, $($after,)* at)
                    }
                    other => self.0.fold(earlier(other), at),
                }
            }
        }
    };
    ($operand:ident) => { O };
}

form!(PrefixForm: Prefix(| a));
form!(PostfixForm: Postfix(a |));
form!(InfixForm: Infix(a | b));
form!(MixfixForm: Mixfix(c | a b));

#[inline]
fn earlier<A, B, O>(operation: Operation<Of<A, B>, O>) -> Operation<A, O> {
    match operation {
        Operation::Prefix(Of::Earlier(op), a) => Operation::Prefix(op, a),
        Operation::Postfix(a, Of::Earlier(op)) => Operation::Postfix(a, op),
        Operation::Infix(a, Of::Earlier(op), b) => Operation::Infix(a, op, b),
        Operation::Mixfix(c, Of::Earlier(op), a, b) => Operation::Mixfix(c, op, a, b),
        _ => unreachable!("a row makes operations of one form"),
    }
}
