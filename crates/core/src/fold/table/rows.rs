//! The rows of a table. They are nested pairs, so that each parser is called directly.

use nom::error::ParseError;
use nom::{Check, Emit, Err, IResult, Mode, OutputM, OutputMode, Parser};

use super::Infix;
use crate::fold::Cursor;
use crate::fold::action::Out;
use crate::fold::shape::{Stop, attempt};

/// A row's place in its table.
pub type RowId = u32;

/// How an operator that follows an operand groups.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fixity {
    Postfix,
    Left,
    Right,
    NonAssociative,
    Mixfix,
}

impl Fixity {
    const ALL: [Self; 5] =
        [Self::Postfix, Self::Left, Self::Right, Self::NonAssociative, Self::Mixfix];
}

// An enum cannot be a constant parameter.
pub const POSTFIX: usize = Fixity::Postfix as usize;
pub const LEFT: usize = Fixity::Left as usize;
pub const RIGHT: usize = Fixity::Right as usize;
pub const NON_ASSOCIATIVE: usize = Fixity::NonAssociative as usize;
const MIXFIX: usize = Fixity::Mixfix as usize;

/// What stands before an operand.
pub enum Opener<Op> {
    Prefix { level: u32, operator: Op },
    Group(RowId),
}

/// An operator that follows an operand.
pub struct Follower<Op> {
    pub row: RowId,
    pub level: u32,
    pub fixity: Fixity,
    pub operator: Op,
}

/// The longest match and the input after it, or else `Miss`.
pub type Longest<OM, I, T, Miss, E> = Result<Result<(I, T), Miss>, Stop<OM, E>>;

/// Some rows, of which the first has the id `first`. By default a row matches nothing.
pub trait Rows<I, Op, E> {
    const COUNT: RowId = 1;
    // Without brackets, a table's loop has no code for them.
    const HAS_BRACKETS: bool = false;
    /// The errors of the openers. Merging them may be costly, so it waits until the operand has
    /// failed too.
    type Misses: Default;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn opener<OM: OutputMode, M: Mode>(
        &mut self,
        _first: RowId,
        _input: &I,
    ) -> Longest<OM, I, Opener<Out<M, Op>>, Self::Misses, E> {
        Ok(Err(Self::Misses::default()))
    }

    /// Adds what the openers expected to the operand's error.
    fn explain(_misses: Self::Misses, error: E) -> E {
        error
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn follower<OM: OutputMode, M: Mode>(
        &mut self,
        _first: RowId,
        _input: &I,
    ) -> Longest<OM, I, Follower<Out<M, Op>>, (), E> {
        Ok(Err(()))
    }

    /// Runs the closing parser of one row, counted from the first of these.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close<OM: OutputMode>(&mut self, _row: RowId, input: I) -> IResult<I, (), E> {
        Ok((input, ()))
    }
}

impl<I, Op, E> Rows<I, Op, E> for () {
    const COUNT: RowId = 0;
    type Misses = ();
}

impl<I: Cursor, Op, E, A: Rows<I, Op, E>, B: Rows<I, Op, E>> Rows<I, Op, E> for (A, B) {
    const COUNT: RowId = A::COUNT + B::COUNT;
    const HAS_BRACKETS: bool = A::HAS_BRACKETS || B::HAS_BRACKETS;
    type Misses = (A::Misses, B::Misses);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn opener<OM: OutputMode, M: Mode>(
        &mut self,
        first: RowId,
        input: &I,
    ) -> Longest<OM, I, Opener<Out<M, Op>>, Self::Misses, E> {
        let earlier = self.0.opener::<OM, M>(first, input)?;
        Ok(longer(earlier, self.1.opener::<OM, M>(first + A::COUNT, input)?))
    }

    fn explain((earlier, later): Self::Misses, error: E) -> E {
        A::explain(earlier, B::explain(later, error))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn follower<OM: OutputMode, M: Mode>(
        &mut self,
        first: RowId,
        input: &I,
    ) -> Longest<OM, I, Follower<Out<M, Op>>, (), E> {
        let earlier = self.0.follower::<OM, M>(first, input)?;
        Ok(longer(earlier, self.1.follower::<OM, M>(first + A::COUNT, input)?).map_err(drop))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close<OM: OutputMode>(&mut self, row: RowId, input: I) -> IResult<I, (), E> {
        match row.checked_sub(A::COUNT) {
            None => self.0.close::<OM>(row, input),
            Some(row) => self.1.close::<OM>(row, input),
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn longer<I: Cursor, T, A, B>(
    earlier: Result<(I, T), A>,
    later: Result<(I, T), B>,
) -> Result<(I, T), (A, B)> {
    match (earlier, later) {
        (Ok(earlier), Ok(later)) if later.0.remaining() < earlier.0.remaining() => Ok(later),
        (Ok(found), _) | (_, Ok(found)) => Ok(found),
        (Err(earlier), Err(later)) => Err((earlier, later)),
    }
}

/// A row of prefix operators.
pub struct Prefix<Q> {
    pub(super) level: u32,
    pub(super) operator: Q,
}

impl<I: Clone, Q: Parser<I>> Rows<I, Q::Output, Q::Error> for Prefix<Q> {
    type Misses = Option<Q::Error>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn opener<OM: OutputMode, M: Mode>(
        &mut self,
        _: RowId,
        input: &I,
    ) -> Longest<OM, I, Opener<Out<M, Q::Output>>, Self::Misses, Q::Error> {
        let found = open::<OM, M, I, Q::Output, Q::Error>(&mut self.operator, input)?;
        Ok(found.map(|(rest, operator)| (rest, Opener::Prefix { level: self.level, operator })))
    }

    fn explain(miss: Self::Misses, error: Q::Error) -> Q::Error {
        merge(miss, error)
    }
}

/// A row of grouping brackets.
pub struct Group<Q, C> {
    pub(super) open: Q,
    pub(super) close: C,
}

impl<I: Clone, Op, Q: Parser<I>, C: Parser<I, Error = Q::Error>> Rows<I, Op, Q::Error>
    for Group<Q, C>
{
    const HAS_BRACKETS: bool = true;
    type Misses = Option<Q::Error>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn opener<OM: OutputMode, M: Mode>(
        &mut self,
        row: RowId,
        input: &I,
    ) -> Longest<OM, I, Opener<Out<M, Op>>, Self::Misses, Q::Error> {
        let found = open::<OM, Check, I, Q::Output, Q::Error>(&mut self.open, input)?;
        Ok(found.map(|(rest, ())| (rest, Opener::Group(row))))
    }

    fn explain(miss: Self::Misses, error: Q::Error) -> Q::Error {
        merge(miss, error)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close<OM: OutputMode>(&mut self, _: RowId, input: I) -> IResult<I, (), Q::Error> {
        self.close.process::<OutputM<Check, Emit, OM::Incomplete>>(input)
    }
}

/// A row of infix or postfix operators. Its fixity is a constant, so the loop need not test it.
pub struct Trailing<Q, const FIXITY: usize> {
    pub(super) level: u32,
    pub(super) operator: Q,
}

impl<I: Clone, Q: Parser<I>, const FIXITY: usize> Rows<I, Q::Output, Q::Error>
    for Trailing<Q, FIXITY>
{
    type Misses = ();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn follower<OM: OutputMode, M: Mode>(
        &mut self,
        row: RowId,
        input: &I,
    ) -> Longest<OM, I, Follower<Out<M, Q::Output>>, (), Q::Error> {
        let (level, fixity): (u32, Fixity) = (self.level, Fixity::ALL[FIXITY]);
        let found = attempt::<OM, M, I, Q>(&mut self.operator, input)?.ok_or(());
        Ok(found.map(|(rest, operator)| (rest, Follower { row, level, fixity, operator })))
    }
}

/// A row of infix operators that name their own levels.
pub struct Dispatch<Q>(pub(super) Q);

impl<I: Clone, Op, Q: Parser<I, Output = Infix<Op>>> Rows<I, Op, Q::Error> for Dispatch<Q> {
    type Misses = ();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn follower<OM: OutputMode, M: Mode>(
        &mut self,
        row: RowId,
        input: &I,
    ) -> Longest<OM, I, Follower<Out<M, Op>>, (), Q::Error> {
        // The value steers the parse, so it is needed in every mode.
        let Some((rest, infix)) = attempt::<OM, Emit, I, Q>(&mut self.0, input)? else {
            return Ok(Err(()));
        };
        let (fixity, level, operator): (Fixity, u32, Op) = match infix {
            Infix::Left(level, operator) => (Fixity::Left, level, operator),
            Infix::Right(level, operator) => (Fixity::Right, level, operator),
            Infix::NonAssociative(level, operator) => (Fixity::NonAssociative, level, operator),
        };
        Ok(Ok((rest, Follower { row, level, fixity, operator: M::bind(|| operator) })))
    }
}

/// A row of operators in two parts.
pub struct Mixfix<Q, C> {
    pub(super) first: Trailing<Q, MIXFIX>,
    pub(super) close: C,
}

impl<I: Clone, Q: Parser<I>, C: Parser<I, Error = Q::Error>> Rows<I, Q::Output, Q::Error>
    for Mixfix<Q, C>
{
    const HAS_BRACKETS: bool = true;
    type Misses = ();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn follower<OM: OutputMode, M: Mode>(
        &mut self,
        row: RowId,
        input: &I,
    ) -> Longest<OM, I, Follower<Out<M, Q::Output>>, (), Q::Error> {
        self.first.follower::<OM, M>(row, input)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close<OM: OutputMode>(&mut self, _: RowId, input: I) -> IResult<I, (), Q::Error> {
        self.close.process::<OutputM<Check, Emit, OM::Incomplete>>(input)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn open<OM: OutputMode, M: Mode, I: Clone, O, E>(
    parser: &mut impl Parser<I, Output = O, Error = E>,
    input: &I,
) -> Longest<OM, I, Out<M, O>, Option<E>, E> {
    match parser.process::<OutputM<M, Emit, OM::Incomplete>>(input.clone()) {
        Ok(found) => Ok(Ok(found)),
        Err(Err::Error(miss)) => Ok(Err(Some(miss))),
        Err(Err::Failure(error)) => Err(Err::Failure(error)),
        Err(Err::Incomplete(needed)) => Err(Err::Incomplete(needed)),
    }
}

fn merge<I, E: ParseError<I>>(miss: Option<E>, error: E) -> E {
    match miss {
        Some(miss) => miss.or(error),
        None => error,
    }
}
