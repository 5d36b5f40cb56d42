//! A table whose rows bring their own functions.

use std::convert::Infallible;
use std::marker::PhantomData;

use nom::{OutputMode, PResult, Parser};

use super::Table;
use super::dispatch::{
    Earlier, Functions, InfixForm, Last, MixfixForm, NoRows, Of, On, PostfixForm, PrefixForm,
};
use super::rows::{Group, LEFT, Mixfix, NON_ASSOCIATIVE, POSTFIX, Prefix, RIGHT, Trailing};
use crate::fold::Place;
use crate::fold::action::Fallible;

/// Starts a table of [`Operators`] over `operand`, in which each row brings its own function. So
/// the rows need not agree on a type of operator.
///
/// As in the `try_` folds, a function gets the [`Place`] of its operation last, and may fail.
///
/// ```
/// use nom::{bytes::complete::tag, character::complete::{char, i64}};
/// use tailfold_core::fold;
///
/// let table = || {
///     fold::operators(i64)
///         .left(1, char('+'), |a, _, b, _| Ok(a + b))
///         .left(2, tag("div"), |a, _, b, place| {
///             a.checked_div(b).ok_or_else(|| place.error(format!("{} is undefined", place.text())))
///         })
///         .prefix(3, char('-'), |_, a, _| Ok(-a))
///         .group(char('('), char(')'))
/// };
///
/// assert_eq!(fold::parse_all(table(), "1+-(4+4)div2").unwrap(), -3);
/// assert_eq!(fold::parse_all(table(), "1+8div0").unwrap_err().to_string(), "8div0 is undefined");
/// ```
#[inline]
pub fn operators<I, P: Parser<I>>(operand: P) -> Operators<I, Infallible, P, NoRows, ()> {
    Operators(Table::new(operand, Fallible(NoRows)))
}

/// The parser that [`operators`] returns. It reads as a [`Table`] does.
#[must_use = "a parser does nothing until it is run"]
pub struct Operators<I, Op, P, F, R>(Table<I, Op, P, Fallible<F>, R>);

/// The table with one more `Row`, whose operator parser is `Q` and whose function is `G`.
type With<I, Op, P, F, R, Q, Row, G, Form> =
    Extended<I, Of<Op, <Q as Parser<I>>::Output>, P, Functions<F, G, Form>, R, Row>;

type Extended<I, Op, P, F, R, Row> = Operators<I, Op, P, F, (On<R, Earlier>, On<Row, Last>)>;

#[allow(clippy::type_complexity)]
impl<I, Op, O, P: Parser<I, Output = O>, F, R> Operators<I, Op, P, F, R> {
    /// As [`Table::prefix`]. The function gets the operator and its operand.
    #[inline]
    pub fn prefix<Q, G>(
        self,
        level: u32,
        operator: Q,
        fold: G,
    ) -> With<I, Op, P, F, R, Q, Prefix<Q>, G, PrefixForm>
    where
        Q: Parser<I, Error = P::Error>,
        G: FnMut(Q::Output, O, Place<I>) -> Result<O, P::Error>,
    {
        self.with(Prefix { level, operator }, fold, PrefixForm)
    }

    /// As [`Table::postfix`]. The function gets the operand and the operator.
    #[inline]
    pub fn postfix<Q, G>(
        self,
        level: u32,
        operator: Q,
        fold: G,
    ) -> With<I, Op, P, F, R, Q, Trailing<Q, POSTFIX>, G, PostfixForm>
    where
        Q: Parser<I, Error = P::Error>,
        G: FnMut(O, Q::Output, Place<I>) -> Result<O, P::Error>,
    {
        self.with(Trailing { level, operator }, fold, PostfixForm)
    }

    /// As [`Table::left`]. The function gets the operator between its operands.
    #[inline]
    pub fn left<Q, G>(
        self,
        level: u32,
        operator: Q,
        fold: G,
    ) -> With<I, Op, P, F, R, Q, Trailing<Q, LEFT>, G, InfixForm>
    where
        Q: Parser<I, Error = P::Error>,
        G: FnMut(O, Q::Output, O, Place<I>) -> Result<O, P::Error>,
    {
        self.with(Trailing { level, operator }, fold, InfixForm)
    }

    /// As [`Table::right`]. The function gets the operator between its operands.
    #[inline]
    pub fn right<Q, G>(
        self,
        level: u32,
        operator: Q,
        fold: G,
    ) -> With<I, Op, P, F, R, Q, Trailing<Q, RIGHT>, G, InfixForm>
    where
        Q: Parser<I, Error = P::Error>,
        G: FnMut(O, Q::Output, O, Place<I>) -> Result<O, P::Error>,
    {
        self.with(Trailing { level, operator }, fold, InfixForm)
    }

    /// As [`Table::non_associative`]. The function gets the operator between its operands.
    #[inline]
    pub fn non_associative<Q, G>(
        self,
        level: u32,
        operator: Q,
        fold: G,
    ) -> With<I, Op, P, F, R, Q, Trailing<Q, NON_ASSOCIATIVE>, G, InfixForm>
    where
        Q: Parser<I, Error = P::Error>,
        G: FnMut(O, Q::Output, O, Place<I>) -> Result<O, P::Error>,
    {
        self.with(Trailing { level, operator }, fold, InfixForm)
    }

    /// As [`Table::mixfix`]. The function gets the parts of `c ? a : b` in order, without the `:`.
    #[inline]
    pub fn mixfix<Q, C, G>(
        self,
        level: u32,
        operator: Q,
        close: C,
        fold: G,
    ) -> With<I, Op, P, F, R, Q, Mixfix<Q, C>, G, MixfixForm>
    where
        Q: Parser<I, Error = P::Error>,
        C: Parser<I, Error = P::Error>,
        G: FnMut(O, Q::Output, O, O, Place<I>) -> Result<O, P::Error>,
    {
        self.with(Mixfix { first: Trailing { level, operator }, close }, fold, MixfixForm)
    }

    /// As [`Table::group`].
    #[inline]
    pub fn group<Q, C>(self, open: Q, close: C) -> Operators<I, Op, P, F, (R, Group<Q, C>)>
    where
        Q: Parser<I, Error = P::Error>,
        C: Parser<I, Error = P::Error>,
    {
        Operators(self.0.group(open, close))
    }

    /// As [`Table::commit`].
    #[inline]
    pub fn commit(self) -> Self {
        Self(self.0.commit())
    }

    #[inline]
    fn with<Joint, Row, G, Form>(
        self,
        row: Row,
        fold: G,
        form: Form,
    ) -> Extended<I, Joint, P, Functions<F, G, Form>, R, Row> {
        let Table { operand, action: Fallible(earlier), rows, missing, .. } = self.0;
        let (action, rows) =
            (Fallible(Functions(earlier, fold, form)), (On(rows, Earlier), On(row, Last)));
        Operators(Table { operand, action, rows, missing, types: PhantomData })
    }
}

impl<I, Op, P, F, R> Parser<I> for Operators<I, Op, P, F, R>
where
    Table<I, Op, P, Fallible<F>, R>: Parser<I>,
{
    type Output = <Table<I, Op, P, Fallible<F>, R> as Parser<I>>::Output;
    type Error = <Table<I, Op, P, Fallible<F>, R> as Parser<I>>::Error;

    #[inline]
    fn process<OM: OutputMode>(&mut self, input: I) -> PResult<OM, I, Self::Output, Self::Error> {
        self.0.process::<OM>(input)
    }
}
