//! The fold whose steps are suffixes: calls, indexing, fields.

use nom::error::ParseError;
use nom::{Err, Mode, OutputMode, PResult, Parser};

use super::action::{Action, Fallible, ModeFor, Plain, Values};
use super::shape::{attempt, require_progress};
use super::{Cursor, Place};

/// Reads `first suffix*` and folds each suffix into the value so far: `a.b[0]` is `(a.b)[0]`.
///
/// This is the rule `E → E suffix | first`. The value and the suffixes have types of their own.
/// A suffix that does not match is left to the next parser. To commit to it, put nom's `cut`
/// after its opening token.
///
/// ```
/// use nom::character::complete::{alpha1, char};
/// use nom::{IResult, Parser, combinator::cut, sequence::preceded};
/// use tailfold_core::fold;
///
/// fn path(input: &str) -> IResult<&str, String> {
///     let field = preceded(char('.'), cut(alpha1));
///     fold::suffixes(alpha1.map(String::from), field, |of, name| format!("{name}({of})"))
///         .parse(input)
/// }
///
/// assert_eq!(path("a.b.c"), Ok(("", "c(b(a))".to_owned())));
/// ```
#[inline]
pub fn suffixes<I: Cursor, S, O, E: ParseError<I>>(
    first: impl Parser<I, Output = O, Error = E>,
    suffix: impl Parser<I, Output = S, Error = E>,
    mut fold: impl FnMut(O, S) -> O,
) -> impl Parser<I, Output = O, Error = E> {
    Suffixes { first, suffix, action: Plain(move |(value, suffix): (O, S)| fold(value, suffix)) }
}

/// Like [`suffixes`], but the function also gets the [`Place`], and may fail.
///
/// ```
/// use nom::character::complete::{char, u8};
/// use tailfold_core::fold;
///
/// let factorial = fold::try_suffixes(u8, char('!'), |n, _, place| {
///     (1..=n).try_fold(1, u8::checked_mul).ok_or_else(|| place.error("too large"))
/// });
///
/// let error = fold::parse_all(factorial, "3!!").unwrap_err();
/// assert_eq!((error.to_string().as_str(), error.offset()), ("too large", Some(2)));
/// ```
#[inline]
pub fn try_suffixes<I: Cursor, S, O, E: ParseError<I>>(
    first: impl Parser<I, Output = O, Error = E>,
    suffix: impl Parser<I, Output = S, Error = E>,
    mut fold: impl FnMut(O, S, Place<I>) -> Result<O, E>,
) -> impl Parser<I, Output = O, Error = E> {
    let fold = move |(value, suffix): (O, S), place: Place<I>| fold(value, suffix, place);
    Suffixes { first, suffix, action: Fallible(fold) }
}

struct Suffixes<P, Q, A> {
    first: P,
    suffix: Q,
    action: A,
}

impl<I, S, O, E, P, Q, A> Parser<I> for Suffixes<P, Q, A>
where
    I: Cursor,
    E: ParseError<I>,
    P: Parser<I, Output = O, Error = E>,
    Q: Parser<I, Output = S, Error = E>,
    A: Action<I, (O, S), O, E>,
{
    type Output = O;
    type Error = E;

    #[inline]
    fn process<OM: OutputMode>(&mut self, start: I) -> PResult<OM, I, O, E> {
        let (mut rest, mut value) = self.first.process::<ModeFor<OM, A>>(start.clone())?;
        while let Some((after, suffix)) =
            attempt::<OM, Values<OM, A>, I, Q>(&mut self.suffix, &rest)?
        {
            require_progress(&rest, &after)?;
            let place = A::Places::bind(|| Place {
                start: start.clone(),
                operator: rest,
                rest: after.clone(),
            });
            let parts =
                Values::<OM, A>::combine(value, suffix, |value: O, suffix: S| (value, suffix));
            value = self.action.apply::<OM::Output>(parts, place).map_err(Err::Failure)?;
            rest = after;
        }
        Ok((rest, A::finish::<OM::Output, O>(value)))
    }
}
