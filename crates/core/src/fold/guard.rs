//! The nesting guard.

use std::cell::Cell;

use nom::error::FromExternalError;
use nom::{OutputMode, PResult, Parser};

use super::Fault;

/// Half of the stack that Rust gives a new thread.
const DEFAULT_STACK: usize = 1 << 20;

/// The guards that are running on this thread. Most change only the depth.
struct Running {
    depth: Cell<usize>,
    /// Where the native stack stood at the outermost guard.
    base: Cell<usize>,
    max_depth: Cell<usize>,
    max_stack: Cell<usize>,
}

thread_local! {
    // A recursive rule builds its parsers anew on each call, so they cannot hold this.
    static RUNNING: Running = const {
        Running { depth: Cell::new(0), base: Cell::new(0), max_depth: Cell::new(usize::MAX), max_stack: Cell::new(DEFAULT_STACK) }
    };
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

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn process<OM: OutputMode>(&mut self, input: I) -> PResult<OM, I, P::Output, P::Error> {
        let marker: u8 = 0;
        let here: usize = std::ptr::from_ref(&marker).addr();
        let (_outer, is_allowed): (Outer, bool) = RUNNING.with(|running| {
            let outer: Outer = Outer {
                depth: running.depth.replace(running.depth.get() + 1),
                max_depth: self.max_depth.map(|own| running.max_depth.replace(own)),
                max_stack: self.max_stack.map(|own| running.max_stack.replace(own)),
            };
            if outer.depth == 0 {
                running.base.set(here);
            }
            let is_allowed: bool = outer.depth < running.max_depth.get()
                && running.base.get().abs_diff(here) <= running.max_stack.get();
            (outer, is_allowed)
        });
        if is_allowed { self.parser.process::<OM>(input) } else { Err(Fault::TooDeep.at(input)) }
    }
}

/// What a guard has changed. It is put back even if a fold function panics.
struct Outer {
    depth: usize,
    max_depth: Option<usize>,
    max_stack: Option<usize>,
}

impl Drop for Outer {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        RUNNING.with(|running| {
            running.depth.set(self.depth);
            if let Some(max_depth) = self.max_depth {
                running.max_depth.set(max_depth);
            }
            if let Some(max_stack) = self.max_stack {
                running.max_stack.set(max_stack);
            }
        });
    }
}
