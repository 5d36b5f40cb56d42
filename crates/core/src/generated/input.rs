//! The input of a generated rule.

use nom::IResult;
use nom::error::{ErrorKind, FromExternalError, ParseError};

use super::state::State;
use super::{Mark, Token};
use crate::fold::{Cursor, Fault};

/// A parse in progress, as nom's input. Tokens are scanned on demand.
///
/// All copies share one place in the text, so a parser cannot step back to an earlier copy.
#[derive(Clone, Copy)]
pub struct Input<'a, T> {
    pub(super) state: &'a State<'a, T>,
    /// The tokens read so far, which shows a fold its progress.
    read: usize,
}

/// Why a rule failed. The details wait in the [`Input`], which keeps a result small.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The next token is not one that the rule can read.
    Mismatch,
    /// A [`guard`](crate::fold::guard) reached its limit.
    TooDeep,
}

/// One token, or a reference to an array of them.
pub trait OneOf<T>: Copy {
    /// The tokens.
    fn tokens(&self) -> &[T];
}

impl<T: Token> OneOf<T> for T {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn tokens(&self) -> &[T] {
        std::slice::from_ref(self)
    }
}

impl<T: Token, const N: usize> OneOf<T> for &[T; N] {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn tokens(&self) -> &[T] {
        *self
    }
}

impl<'a, T: Token> Input<'a, T> {
    pub(super) fn new(state: &'a State<'a, T>) -> Self {
        Self { state, read: 0 }
    }

    /// The next token. An error here will name `expected`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn peek(self, expected: impl OneOf<T>) -> T {
        self.state.note(expected.tokens());
        self.state.token.get()
    }

    /// The token that comes `distance` places after the next. An error there will name `expected`.
    #[inline]
    pub fn look(self, distance: usize, expected: impl OneOf<T>) -> T {
        self.state.look(distance, expected.tokens())
    }

    /// Whether the next token is one of `expected`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn at(self, expected: impl OneOf<T>) -> bool {
        let token: T = self.state.token.get();
        let is_there: bool = expected.tokens().contains(&token);
        if !is_there {
            self.state.note(expected.tokens());
        }
        is_there
    }

    /// The place where a rule begins.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn mark(self) -> Mark<'a, T> {
        Mark::new(self.state)
    }

    /// Ends the parse: the input is not a sentence.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn reject<O>(self) -> IResult<Self, O, Stop> {
        Err(nom::Err::Failure(Stop::Mismatch))
    }

    /// Ends a fold: no further turn begins here.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn decline<O>(self) -> IResult<Self, O, Stop> {
        Err(nom::Err::Error(Stop::Mismatch))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn advance(self) -> Self {
        self.state.advance();
        Self { read: self.read + 1, ..self }
    }
}

impl<T: Token> Cursor for Input<'_, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn remaining(&self) -> usize {
        usize::MAX - self.read
    }
}

impl<T> ParseError<Input<'_, T>> for Stop {
    #[inline]
    fn from_error_kind(_: Input<'_, T>, _: ErrorKind) -> Self {
        Self::Mismatch
    }

    #[inline]
    fn append(_: Input<'_, T>, _: ErrorKind, other: Self) -> Self {
        other
    }
}

impl<T> FromExternalError<Input<'_, T>, Fault> for Stop {
    fn from_external_error(_: Input<'_, T>, _: ErrorKind, fault: Fault) -> Self {
        if fault == Fault::TooDeep { Self::TooDeep } else { Self::Mismatch }
    }
}
