//! The operator table: every level of an expression in one loop.

mod dispatch;
mod machine;
mod operators;
mod pending;
mod rows;
mod stack;

use std::marker::PhantomData;

use nom::error::{FromExternalError, ParseError};
use nom::{OutputMode, PResult, Parser};

pub use operators::{Operators, operators};

use super::action::{Action, Fallible, Plain};
use super::shape::Missing;
use super::{Cursor, Fault, Place};
use rows::{
    Dispatch, Group, LEFT, Mixfix, NON_ASSOCIATIVE, POSTFIX, Prefix, RIGHT, Rows, Trailing,
};

/// An operator with its operands, in the order in which they were written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation<Op, O> {
    /// `-a`
    Prefix(Op, O),
    /// `a!`
    Postfix(O, Op),
    /// `a + b`
    Infix(O, Op, O),
    /// `c ? a : b`, with its first operator.
    Mixfix(O, Op, O, O),
}

/// An infix operator with its level, for [`Table::infix`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Infix<Op> {
    /// As for [`Table::left`].
    Left(u32, Op),
    /// As for [`Table::right`].
    Right(u32, Op),
    /// As for [`Table::non_associative`].
    NonAssociative(u32, Op),
}

/// Starts a [`Table`] of operators over `operand`. One function folds every [`Operation`].
///
/// ```
/// use nom::character::complete::{alpha1, char, one_of};
/// use nom::{IResult, Parser};
/// use tailfold_core::fold::{self, Expr};
///
/// fn expression(input: &str) -> IResult<&str, Expr<String>> {
///     let sign = |signs| one_of(signs).map(String::from);
///     fold::table(alpha1.map(String::from).map(Expr::leaf), Expr::from)
///         .mixfix(1, sign("?"), char(':'))
///         .non_associative(2, sign("<>"))
///         .left(3, sign("+-"))
///         .left(4, sign("*/"))
///         .prefix(5, sign("-"))
///         .right(6, sign("^"))
///         .postfix(7, sign("!"))
///         .group(char('('), char(')'))
///         .commit()
///         .parse(input)
/// }
///
/// let (_, tree) = expression("a<b?-c^d!:(e-f-g)*h").unwrap();
/// assert_eq!(tree.to_string(), "(? (< a b) (- (^ c (! d))) (* (- (- e f) g) h))");
/// ```
#[inline]
pub fn table<I, Op, O, P: Parser<I, Output = O>>(
    operand: P,
    fold: impl FnMut(Operation<Op, O>) -> O,
) -> Table<I, Op, P, impl Action<I, Operation<Op, O>, O, P::Error>> {
    Table::new(operand, Plain(fold))
}

/// Like [`table`], but the function also gets the [`Place`], and may fail.
///
/// ```
/// use nom::character::complete::{char, u8};
/// use tailfold_core::fold::{self, Operation};
///
/// let bytes = fold::try_table(u8, |operation, place| {
///     let value = match operation {
///         Operation::Infix(left, '+', right) => left.checked_add(right),
///         Operation::Infix(left, '*', right) => left.checked_mul(right),
///         _ => unreachable!("the table has no other operator"),
///     };
///     value.ok_or_else(|| place.error(format!("{} overflows", place.text())))
/// });
/// let bytes = bytes.left(1, char('+')).left(2, char('*')).group(char('('), char(')'));
///
/// let error = fold::parse_all(bytes, "1+(8+8)*16").unwrap_err();
/// assert_eq!(error.to_string(), "(8+8)*16 overflows");
/// ```
#[inline]
pub fn try_table<I, Op, O, P: Parser<I, Output = O>>(
    operand: P,
    fold: impl FnMut(Operation<Op, O>, Place<I>) -> Result<O, P::Error>,
) -> Table<I, Op, P, impl Action<I, Operation<Op, O>, O, P::Error>> {
    Table::new(operand, Fallible(fold))
}

/// The parser that [`table`] returns. Each method adds a row of operators, which yield an `Op`.
///
/// - A higher level binds tighter. Rows may share a level, and come in any order.
/// - If several operators match, the longest wins, so `<` never hides `<<`. On a tie an awaited
///   closing token wins, and then the earlier row.
/// - Prefix operators and groups are tried before the operand.
/// - Whatever waits, waits on the heap: neither chains nor groups use the native stack.
#[must_use = "a parser does nothing until it is run"]
pub struct Table<I, Op, P, A, R = ()> {
    operand: P,
    action: A,
    rows: R,
    missing: Missing,
    types: PhantomData<fn(I) -> Op>,
}

impl<I, Op, P, A> Table<I, Op, P, A> {
    #[inline]
    fn new(operand: P, action: A) -> Self {
        Self { operand, action, rows: (), missing: Missing::HandBack, types: PhantomData }
    }
}

impl<I, Op, P: Parser<I>, A, R> Table<I, Op, P, A, R> {
    /// Adds operators that stand before their operand: `-a`.
    #[inline]
    pub fn prefix<Q: Parser<I, Output = Op, Error = P::Error>>(
        self,
        level: u32,
        operator: Q,
    ) -> Table<I, Op, P, A, (R, Prefix<Q>)> {
        self.with(Prefix { level, operator })
    }

    /// Adds operators that stand after their operand: `a!`. A call or an index is one whose `Op`
    /// holds the arguments.
    #[inline]
    pub fn postfix<Q: Parser<I, Output = Op, Error = P::Error>>(
        self,
        level: u32,
        operator: Q,
    ) -> Table<I, Op, P, A, (R, Trailing<Q, POSTFIX>)> {
        self.with(Trailing { level, operator })
    }

    /// Adds infix operators that group to the left: `a - b - c` is `(a - b) - c`.
    #[inline]
    pub fn left<Q: Parser<I, Output = Op, Error = P::Error>>(
        self,
        level: u32,
        operator: Q,
    ) -> Table<I, Op, P, A, (R, Trailing<Q, LEFT>)> {
        self.with(Trailing { level, operator })
    }

    /// Adds infix operators that group to the right: `a ^ b ^ c` is `a ^ (b ^ c)`.
    #[inline]
    pub fn right<Q: Parser<I, Output = Op, Error = P::Error>>(
        self,
        level: u32,
        operator: Q,
    ) -> Table<I, Op, P, A, (R, Trailing<Q, RIGHT>)> {
        self.with(Trailing { level, operator })
    }

    /// Adds infix operators that chain with no infix operator of their level: `a < b < c` is a
    /// [`Fault::NotAssociative`].
    #[inline]
    pub fn non_associative<Q: Parser<I, Output = Op, Error = P::Error>>(
        self,
        level: u32,
        operator: Q,
    ) -> Table<I, Op, P, A, (R, Trailing<Q, NON_ASSOCIATIVE>)> {
        self.with(Trailing { level, operator })
    }

    /// Adds infix operators whose parser gives each its level. That suits operators that are
    /// declared at run time, and one `match` is faster than many rows.
    ///
    /// ```
    /// use nom::character::complete::{alpha1, anychar};
    /// use nom::Parser;
    /// use tailfold_core::fold::{self, Expr, Infix};
    ///
    /// let operator = anychar.map_opt(|sign| match sign {
    ///     ':' => Some(Infix::Right(1, "cons")),
    ///     '-' => Some(Infix::Left(2, "minus")),
    ///     _ => None,
    /// });
    /// let table = fold::table(alpha1.map(Expr::leaf), Expr::from).infix(operator);
    /// let tree = fold::parse_all(table, "a-b-c:d:e").unwrap();
    /// assert_eq!(tree.to_string(), "(cons (minus (minus a b) c) (cons d e))");
    /// ```
    #[inline]
    pub fn infix<Q: Parser<I, Output = Infix<Op>, Error = P::Error>>(
        self,
        operator: Q,
    ) -> Table<I, Op, P, A, (R, Dispatch<Q>)> {
        self.with(Dispatch(operator))
    }

    /// Adds an operator in two parts: `c ? a : b`. Any expression may stand between the parts,
    /// and it groups to the right.
    #[inline]
    pub fn mixfix<Q, C>(
        self,
        level: u32,
        operator: Q,
        close: C,
    ) -> Table<I, Op, P, A, (R, Mixfix<Q, C>)>
    where
        Q: Parser<I, Output = Op, Error = P::Error>,
        C: Parser<I, Error = P::Error>,
    {
        self.with(Mixfix { first: Trailing { level, operator }, close })
    }

    /// Adds brackets that only group: `(a)`. They nest to any depth, with no need for a
    /// [`guard`](super::guard).
    #[inline]
    pub fn group<Q, C>(self, open: Q, close: C) -> Table<I, Op, P, A, (R, Group<Q, C>)>
    where
        Q: Parser<I, Error = P::Error>,
        C: Parser<I, Error = P::Error>,
    {
        self.with(Group { open, close })
    }

    /// Makes a missing operand or closing token a [`Failure`](nom::Err::Failure), which stands
    /// where that should. Without this, the expression ends where it was last complete.
    #[inline]
    pub fn commit(self) -> Self {
        Self { missing: Missing::Commit, ..self }
    }

    #[inline]
    fn with<Row>(self, row: Row) -> Table<I, Op, P, A, (R, Row)> {
        let Self { operand, action, rows, missing, types } = self;
        Table { operand, action, rows: (rows, row), missing, types }
    }
}

impl<I, Op, O, E, P, A, R> Parser<I> for Table<I, Op, P, A, R>
where
    I: Cursor,
    E: ParseError<I> + FromExternalError<I, Fault>,
    P: Parser<I, Output = O, Error = E>,
    A: Action<I, Operation<Op, O>, O, E>,
    R: Rows<I, Op, E>,
{
    type Output = O;
    type Error = E;

    #[inline]
    fn process<OM: OutputMode>(&mut self, input: I) -> PResult<OM, I, O, E> {
        self.run::<OM>(input)
    }
}
