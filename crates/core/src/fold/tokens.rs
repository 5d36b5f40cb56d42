//! A slice of tokens as an input for nom, which has only text and bytes.

use std::iter::Enumerate;
use std::marker::PhantomData;
use std::slice::Iter;

use nom::error::{ErrorKind, ParseError};
use nom::{Err, Input, IsStreaming, Mode, Needed, Offset, OutputMode, PResult, Parser};

/// A lexer's tokens as a [`nom::Input`]. Read them with [`token`].
#[derive(Debug, PartialEq, Eq)]
pub struct Tokens<'t, T> {
    slice: &'t [T],
    partial: bool,
}

impl<'t, T> Tokens<'t, T> {
    /// All the tokens that there are.
    pub fn new(slice: &'t [T]) -> Self {
        Self { slice, partial: false }
    }

    /// The tokens so far. At their end, [`token`] asks for more with [`Err::Incomplete`], unless
    /// the caller is in complete mode.
    pub fn partial(slice: &'t [T]) -> Self {
        Self { slice, partial: true }
    }

    /// The tokens that are left.
    pub fn as_slice(self) -> &'t [T] {
        self.slice
    }
}

/// Reads one of the [`Tokens`], if `select` makes something of it. Name what it expects with
/// nom's `context`.
///
/// ```
/// use tailfold_core::fold::{self, Tokens, token};
///
/// enum Token {
///     Number(i64),
///     Minus,
/// }
///
/// let number = token(|token| if let Token::Number(n) = token { Some(*n) } else { None });
/// let minus = token(|token| matches!(token, Token::Minus).then_some(()));
/// let difference = fold::left(number, minus, |a, (), b| a - b);
///
/// let tokens = [Token::Number(8), Token::Minus, Token::Number(3)];
/// assert_eq!(fold::parse_all(difference, Tokens::new(&tokens)).unwrap(), 5);
/// ```
#[inline]
pub fn token<'t, T: 't, O, E: ParseError<Tokens<'t, T>>>(
    select: impl FnMut(&'t T) -> Option<O>,
) -> impl Parser<Tokens<'t, T>, Output = O, Error = E> {
    Token(select, PhantomData)
}

struct Token<F, E>(F, PhantomData<fn() -> E>);

impl<'t, T, O, E, F> Parser<Tokens<'t, T>> for Token<F, E>
where
    E: ParseError<Tokens<'t, T>>,
    F: FnMut(&'t T) -> Option<O>,
{
    type Output = O;
    type Error = E;

    #[inline]
    fn process<OM: OutputMode>(
        &mut self,
        input: Tokens<'t, T>,
    ) -> PResult<OM, Tokens<'t, T>, O, E> {
        match input.slice.first().map(&mut self.0) {
            Some(Some(value)) => Ok((input.take_from(1), OM::Output::bind(|| value))),
            None if input.partial && OM::Incomplete::is_streaming() => {
                Err(Err::Incomplete(Needed::new(1)))
            }
            _ => Err(Err::Error(OM::Error::bind(|| E::from_error_kind(input, ErrorKind::Satisfy)))),
        }
    }
}

impl<T> Clone for Tokens<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Tokens<'_, T> {}

impl<'t, T> Input for Tokens<'t, T> {
    type Item = &'t T;
    type Iter = Iter<'t, T>;
    type IterIndices = Enumerate<Iter<'t, T>>;

    fn input_len(&self) -> usize {
        self.slice.len()
    }

    fn take(&self, count: usize) -> Self {
        Self::new(&self.slice[..count])
    }

    fn take_from(&self, count: usize) -> Self {
        Self { slice: &self.slice[count..], ..*self }
    }

    fn take_split(&self, count: usize) -> (Self, Self) {
        (self.take_from(count), self.take(count))
    }

    fn position<P: Fn(Self::Item) -> bool>(&self, predicate: P) -> Option<usize> {
        self.slice.iter().position(predicate)
    }

    fn iter_elements(&self) -> Self::Iter {
        self.slice.iter()
    }

    fn iter_indices(&self) -> Self::IterIndices {
        self.slice.iter().enumerate()
    }

    fn slice_index(&self, count: usize) -> Result<usize, Needed> {
        if count <= self.slice.len() {
            Ok(count)
        } else {
            Err(Needed::new(count - self.slice.len()))
        }
    }
}

impl<T> Offset for Tokens<'_, T> {
    fn offset(&self, rest: &Self) -> usize {
        // `rest` may end sooner, as a part that nom's `take` cut out does.
        let bytes: usize = rest.slice.as_ptr().addr() - self.slice.as_ptr().addr();
        bytes.checked_div(size_of::<T>()).unwrap_or_else(|| self.slice.len() - rest.slice.len())
    }
}
