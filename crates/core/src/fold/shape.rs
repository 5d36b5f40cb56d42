//! What all folds share: the parser that wraps them, and the rules of a turn.

use nom::error::{ErrorKind, ParseError};
use nom::{Check, Emit, Err, Mode, OutputM, OutputMode, PResult, Parser};

use super::Cursor;
use super::action::{ModeFor, Needs, Out};

/// The parser that [`left`](super::left), [`right`](super::right) and
/// [`non_associative`](super::non_associative) return.
#[must_use = "a parser does nothing until it is run"]
pub struct Fold<S> {
    shape: S,
    missing: Missing,
}

impl<S> Fold<S> {
    #[inline]
    pub(super) fn new(shape: S) -> Self {
        Self { shape, missing: Missing::HandBack }
    }

    /// Makes a missing operand a [`Failure`](Err::Failure), which stands where the operand should.
    /// Without this, the fold ends before the operator and leaves it to the next parser.
    ///
    /// An operator that consumes nothing never commits.
    ///
    /// ```
    /// use nom::{Parser, character::complete::{char, i64}, error::{Error, ErrorKind}};
    /// use tailfold_core::fold;
    ///
    /// let sum = || fold::left(i64, char('+'), |a, _, b| a + b);
    /// assert_eq!(sum().parse("1+2+x"), Ok(("+x", 3)));
    ///
    /// let missing = Error::new("x", ErrorKind::Digit);
    /// assert_eq!(sum().commit().parse("1+2+x"), Err(nom::Err::Failure(missing)));
    /// ```
    #[inline]
    pub fn commit(self) -> Self {
        Self { missing: Missing::Commit, ..self }
    }
}

impl<I: Clone, S: Shape<I>> Parser<I> for Fold<S> {
    type Output = S::Output;
    type Error = S::Error;

    // A fold calls its operand in three places, so forcing each in line would triple the code for
    // each level. Each adds a word to the size, which so tells the innermost and busiest.
    #[inline(always)]
    fn process<OM: OutputMode>(&mut self, input: I) -> PResult<OM, I, S::Output, S::Error> {
        if const { size_of::<Self>() <= 3 * size_of::<Missing>() && !cfg!(debug_assertions) } {
            self.run::<OM, I>(input)
        } else {
            self.run_apart::<OM, I>(input)
        }
    }
}

impl<S> Fold<S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<OM: OutputMode, I: Clone>(&mut self, input: I) -> PResult<OM, I, S::Output, S::Error>
    where
        S: Shape<I>,
    {
        // Brackets nest through the first operand, so this frame has to stay small in a debug build.
        let first = self.shape.operand().process::<ModeFor<OM, S::Action>>(input.clone());
        self.shape.turns::<OM>(input, first, self.missing)
    }

    #[inline]
    fn run_apart<OM: OutputMode, I: Clone>(
        &mut self,
        input: I,
    ) -> PResult<OM, I, S::Output, S::Error>
    where
        S: Shape<I>,
    {
        self.run::<OM, I>(input)
    }
}

/// The loop of one kind of fold.
pub trait Shape<I> {
    type Output;
    type Error: ParseError<I>;
    type Action: Needs;

    fn operand(&mut self) -> &mut impl Parser<I, Output = Self::Output, Error = Self::Error>;

    /// Reads on after the first operand, which began at `start`.
    fn turns<OM: OutputMode>(
        &mut self,
        start: I,
        first: PResult<ModeFor<OM, Self::Action>, I, Self::Output, Self::Error>,
        missing: Missing,
    ) -> PResult<OM, I, Self::Output, Self::Error>;
}

/// What to do when an operator has no operand after it.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(usize)]
pub enum Missing {
    HandBack,
    Commit,
}

impl Missing {
    /// Whether the operator that lies between these two inputs commits.
    #[inline]
    pub(super) fn commits<I: Cursor>(self, operator: &I, after: &I) -> bool {
        self == Self::Commit && advanced(operator, after)
    }
}

/// How a parser ends early in the mode `OM`.
pub(super) type Stop<OM, E> = Err<E, Out<<OM as OutputMode>::Error, E>>;

/// The rest of the input and a value, if a parser matched.
pub(super) type Match<OM, M, I, P> =
    Result<Option<(I, Out<M, <P as Parser<I>>::Output>)>, Stop<OM, <P as Parser<I>>::Error>>;

/// Runs a parser that need not match, with values in the mode `M`. It builds no error.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn attempt<OM: OutputMode, M: Mode, I: Clone, P: Parser<I>>(
    parser: &mut P,
    input: &I,
) -> Match<OM, M, I, P> {
    match parser.process::<OutputM<M, Check, OM::Incomplete>>(input.clone()) {
        Ok(matched) => Ok(Some(matched)),
        Err(Err::Error(())) => Ok(None),
        Err(Err::Failure(error)) => Err(Err::Failure(error)),
        Err(Err::Incomplete(needed)) => Err(Err::Incomplete(needed)),
    }
}

/// Runs the parser of an operand that follows an operator. `None` hands the operator back.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn follow<OM: OutputMode, M: Mode, I: Clone, P: Parser<I>>(
    parser: &mut P,
    input: &I,
    commits: bool,
) -> Match<OM, M, I, P> {
    if !commits {
        return attempt::<OM, M, I, P>(parser, input);
    }
    match parser.process::<OutputM<M, Emit, OM::Incomplete>>(input.clone()) {
        Ok(matched) => Ok(Some(matched)),
        Err(Err::Error(error) | Err::Failure(error)) => Err(Err::Failure(error)),
        Err(Err::Incomplete(needed)) => Err(Err::Incomplete(needed)),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn advanced<I: Cursor>(from: &I, to: &I) -> bool {
    to.remaining() != from.remaining()
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn require_progress<I: Cursor, E: ParseError<I>, Soft>(
    from: &I,
    to: &I,
) -> Result<(), Err<E, Soft>> {
    if advanced(from, to) { Ok(()) } else { Err(stuck(from)) }
}

/// A turn that consumes nothing would repeat for ever. It gets the kind that nom's `many0` gives
/// it, but as a failure: the parser is at fault, and no other alternative should hide that.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn stuck<I: Clone, E: ParseError<I>, Soft>(at: &I) -> Err<E, Soft> {
    Err::Failure(E::from_error_kind(at.clone(), ErrorKind::Many0))
}
