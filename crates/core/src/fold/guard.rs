//! The nesting guard.

use std::cell::Cell;

use nom::error::FromExternalError;
use nom::{OutputMode, PResult, Parser};

use super::Fault;

/// Half of the stack that Rust gives a new thread.
const DEFAULT_STACK: usize = 1 << 20;

/// What the guards that are running on this thread still allow.
#[derive(Clone, Copy)]
struct Allowance {
    /// Where the native stack stood at the outermost guard.
    base: usize,
    depth: usize,
    max_depth: usize,
    max_stack: usize,
}

thread_local! {
    // A recursive rule builds its parsers anew on each call, so they cannot hold this.
    static ALLOWANCE: Cell<Option<Allowance>> = const { Cell::new(None) };
}

/// Guards a recursive rule: input that nests too deeply is a [`Fault::TooDeep`], and not a stack
/// overflow. Put one guard on each cycle of rules.
///
/// Nested guards may use 1 MiB of stack between them. They measure it, so the bound holds
/// however large a build's frames are. A limit that one guard sets also holds for the guards
/// inside it, unless they set their own.
///
/// ```
/// use nom::character::complete::{char, i64};
/// use nom::{IResult, Parser, branch::alt, sequence::delimited};
/// use tailfold_core::fold::{self, Fault};
///
/// fn sum(input: &str) -> IResult<&str, i64, fold::Error> {
///     let operand = alt((i64, delimited(char('('), fold::guard(sum), char(')'))));
///     fold::left(operand, char('+'), |a, _, b| a + b).parse(input)
/// }
///
/// assert_eq!(fold::parse_all(sum, "1+((2+3))").unwrap(), 6);
/// let error = fold::parse_all(sum, &"(".repeat(1_000_000)).unwrap_err();
/// assert_eq!(error.fault(), Some(Fault::TooDeep));
///
/// // The same limit in every build.
/// let error = fold::parse_all(fold::guard(sum).max_depth(3), "(((1)))").unwrap_err();
/// assert_eq!(error.offset(), Some(3));
/// ```
#[inline]
pub fn guard<P>(parser: P) -> Guard<P> {
    Guard { parser, max_depth: None, max_stack: None }
}

/// The parser that [`guard`] returns.
#[must_use = "a parser does nothing until it is run"]
pub struct Guard<P> {
    parser: P,
    max_depth: Option<usize>,
    max_stack: Option<usize>,
}

impl<P> Guard<P> {
    /// Also allows no more than this many guards to run at once.
    #[inline]
    pub fn max_depth(self, guards: usize) -> Self {
        Self { max_depth: Some(guards), ..self }
    }

    /// Allows this many bytes of stack below the outermost guard. Leave room for the caller, and
    /// for one more level: half of the thread's stack is safe.
    #[inline]
    pub fn max_stack(self, bytes: usize) -> Self {
        Self { max_stack: Some(bytes), ..self }
    }
}

impl<I, P: Parser<I, Error: FromExternalError<I, Fault>>> Parser<I> for Guard<P> {
    type Output = P::Output;
    type Error = P::Error;

    #[inline]
    fn process<OM: OutputMode>(&mut self, input: I) -> PResult<OM, I, P::Output, P::Error> {
        let outer: Restore = Restore(ALLOWANCE.get());
        let here: usize = std::ptr::from_ref(&outer).addr();
        let first: Allowance =
            Allowance { base: here, depth: 0, max_depth: usize::MAX, max_stack: DEFAULT_STACK };
        let Allowance { base, depth, max_depth, max_stack } = outer.0.unwrap_or(first);
        let max_depth: usize = self.max_depth.unwrap_or(max_depth);
        let max_stack: usize = self.max_stack.unwrap_or(max_stack);
        if depth >= max_depth || base.abs_diff(here) > max_stack {
            return Err(Fault::TooDeep.at(input));
        }
        ALLOWANCE.set(Some(Allowance { base, depth: depth + 1, max_depth, max_stack }));
        self.parser.process::<OM>(input)
    }
}

/// Puts the outer allowance back, even if a fold function panics.
struct Restore(Option<Allowance>);

impl Drop for Restore {
    #[inline]
    fn drop(&mut self) {
        ALLOWANCE.set(self.0);
    }
}
