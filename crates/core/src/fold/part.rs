//! Parses a part of the input that another parser has cut out.

use nom::{Emit, Err, Mode, Offset, OutputM, OutputMode, PResult, Parser};

use super::{Cursor, Error};

/// nom's `map_parser`, for an [`Error`]: runs `inner` on the part of the input that `outer` gives.
///
/// An `Error` knows its place by how much input is left, and nom's own does not tell it what comes
/// after the part. So under that one, the error would stand too far to the right.
///
/// ```
/// use nom::character::complete::{char, digit1};
/// use nom::{bytes::complete::is_not, combinator::all_consuming, sequence::delimited};
/// use tailfold_core::fold;
///
/// let quoted = delimited(char('"'), is_not("\""), char('"'));
/// let error = fold::parse_all(fold::map_parser(quoted, all_consuming(digit1)), "\"12x4\"");
/// assert_eq!(error.unwrap_err().offset(), Some(3));
/// ```
pub fn map_parser<I: Cursor + Offset, O>(
    outer: impl Parser<I, Output = I, Error = Error>,
    inner: impl Parser<I, Output = O, Error = Error>,
) -> impl Parser<I, Output = O, Error = Error> {
    MapParser { outer, inner }
}

struct MapParser<P, Q> {
    outer: P,
    inner: Q,
}

impl<I, P, Q> Parser<I> for MapParser<P, Q>
where
    I: Cursor + Offset,
    P: Parser<I, Output = I, Error = Error>,
    Q: Parser<I, Error = Error>,
{
    type Output = Q::Output;
    type Error = Error;

    fn process<OM: OutputMode>(&mut self, input: I) -> PResult<OM, I, Q::Output, Error> {
        let (rest, part) =
            self.outer.process::<OutputM<Emit, OM::Error, OM::Incomplete>>(input.clone())?;
        let after: usize = match part.remaining() {
            // An empty part may point anywhere.
            0 => rest.remaining(),
            size => input.remaining().saturating_sub(input.offset(&part) + size),
        };
        match self.inner.process::<OM>(part) {
            Ok((_, value)) => Ok((rest, value)),
            Err(Err::Error(error)) => Err(Err::Error(OM::Error::map(error, |it| it.before(after)))),
            Err(Err::Failure(error)) => Err(Err::Failure(error.before(after))),
            Err(incomplete) => Err(incomplete),
        }
    }
}
