//! Runs a table: Dijkstra's shunting yard, folding each operation as soon as it is complete.

use nom::error::{FromExternalError, ParseError};
use nom::{Emit, Err, Mode, OutputM, OutputMode, PResult, Parser};

use super::pending::{Bracket, Head, OpenMixfix, Operand, Pending, Power, Waiting};
use super::rows::{Fixity, Follower, Opener, Rows};
use super::stack::Stack;
use super::{Operation, Table};
use crate::fold::action::{Action, Needs, Noted, Value, Values};
use crate::fold::shape::{Stop, advanced, require_progress, stuck};
use crate::fold::{Cursor, Fault, Place};

/// How far a run has come.
struct Progress<I> {
    rest: I,
    /// Where the expression was last complete, or else where it began.
    complete: I,
    /// How much input was left at the latest empty operator. A second one there would loop.
    empty_at: Option<usize>,
    /// Whether a non-associative operator has been seen. Until then, none is looked for.
    may_clash: bool,
    /// The input from an operator that must not chain. It is a fault only if an operand follows.
    chained: Option<I>,
}

impl<I> Progress<I> {
    /// Moves on to `after`, and notes the input as it was.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance<A: Needs>(&mut self, after: I) -> Noted<A, I> {
        let before: I = std::mem::replace(&mut self.rest, after);
        A::Places::bind(|| before)
    }
}

/// Where the operators after an operand lead.
enum Transition<OM: OutputMode, A: Needs, I, O, E> {
    /// Another operand is due.
    Operand,
    /// The expression ends with this operand.
    End(Operand<OM, A, I, O>),
    /// A closing token is missing.
    Unclosed(E),
}

type Read<OM, T, E> = Result<T, Stop<OM, E>>;
type Found<OM, A, I, O, E> = Result<Operand<OM, A, I, O>, E>;

impl<I, Op, O, E, P, A, R> Table<I, Op, P, A, R>
where
    I: Cursor,
    E: ParseError<I> + FromExternalError<I, Fault>,
    P: Parser<I, Output = O, Error = E>,
    A: Action<I, Operation<Op, O>, O, E>,
    R: Rows<I, Op, E>,
{
    #[inline]
    pub(super) fn run<OM: OutputMode>(&mut self, input: I) -> PResult<OM, I, O, E> {
        let mut operations = Stack::new();
        let mut brackets = Stack::new();
        let mut waiting: Waiting<'_, OM, A, I, Op, O> =
            Waiting::new(&mut operations, &mut brackets);
        let mut progress: Progress<I> = Progress {
            rest: input.clone(),
            complete: input,
            empty_at: None,
            may_clash: false,
            chained: None,
        };
        let mut last: Operand<OM, A, I, O> = loop {
            let missing: E = match self.read_operand(&mut progress, &mut waiting)? {
                Ok(operand) => match self.read_operators(&mut progress, &mut waiting, operand)? {
                    Transition::Operand => continue,
                    Transition::End(last) => break last,
                    Transition::Unclosed(error) => error,
                },
                Err(error) => error,
            };
            if self.missing.commits(&progress.complete, &progress.rest) {
                return Err(Err::Failure(missing));
            }
            progress.rest = progress.complete;
            break waiting.unwind().ok_or_else(|| Err::Error(OM::Error::bind(|| missing)))?;
        };
        last = self.reduce(&mut waiting, Power::NONE, last, &progress.rest)?;
        Ok((progress.rest, A::finish::<OM::Output, O>(last.value)))
    }

    /// Reads prefix operators and opening brackets, and then an operand or its error.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_operand<OM: OutputMode>(
        &mut self,
        progress: &mut Progress<I>,
        waiting: &mut Waiting<'_, OM, A, I, Op, O>,
    ) -> Read<OM, Found<OM, A, I, O, E>, E> {
        let misses: R::Misses = loop {
            let (after, opener) = match self.rows.opener::<OM, Values<OM, A>>(0, &progress.rest)? {
                Ok(found) => found,
                Err(misses) => break misses,
            };
            require_progress(&progress.rest, &after)?;
            let at: Noted<A, I> = progress.advance::<A>(after);
            match opener {
                Opener::Prefix { level, operator } => {
                    let (start, head) = (A::copy::<I>(&at), Head::Prefix(operator));
                    waiting.push(Power::of_prefix(level), Pending { start, at, head });
                }
                Opener::Group(row) => waiting.open(row, Bracket { at, mixfix: None }),
            }
        };
        let input: I = progress.rest.clone();
        match self.operand.process::<OutputM<Values<OM, A>, Emit, OM::Incomplete>>(input) {
            Ok((after, value)) => match progress.chained.take() {
                None => Ok(Ok(Operand { start: progress.advance::<A>(after), value })),
                Some(operator) => Err(Fault::NotAssociative.at(operator)),
            },
            Err(Err::Error(error)) => Ok(Err(R::explain(misses, error))),
            Err(Err::Failure(error)) => Err(Err::Failure(error)),
            Err(Err::Incomplete(needed)) => Err(Err::Incomplete(needed)),
        }
    }

    /// Reads postfix operators and closing brackets, up to a token that needs an operand.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_operators<OM: OutputMode>(
        &mut self,
        progress: &mut Progress<I>,
        waiting: &mut Waiting<'_, OM, A, I, Op, O>,
        mut current: Operand<OM, A, I, O>,
    ) -> Read<OM, Transition<OM, A, I, O, E>, E> {
        loop {
            let found = self.rows.follower::<OM, Values<OM, A>>(0, &progress.rest)?.ok();
            if let Some(row) = waiting.awaited.filter(|_| R::HAS_BRACKETS) {
                let is_longest = |after: &I| {
                    found.as_ref().is_none_or(|(end, _)| after.remaining() <= end.remaining())
                };
                match self.rows.close::<OM>(row, progress.rest.clone()) {
                    Ok((after, ())) if is_longest(&after) => {
                        let inside = self.reduce(waiting, Power::NONE, current, &progress.rest)?;
                        progress.rest = after;
                        let Some(group) = waiting.close(inside.value) else {
                            return Ok(Transition::Operand);
                        };
                        current = group;
                        continue;
                    }
                    Err(Err::Error(error)) if found.is_none() => {
                        return Ok(Transition::Unclosed(error));
                    }
                    Ok(_) | Err(Err::Error(_)) => {}
                    Err(Err::Failure(error)) => return Err(Err::Failure(error)),
                    Err(Err::Incomplete(needed)) => return Err(Err::Incomplete(needed)),
                }
            }
            let Some((after, Follower { row, level, fixity, operator })) = found else {
                return Ok(Transition::End(current));
            };
            if !advanced(&progress.rest, &after)
                && progress.empty_at.replace(after.remaining()) == Some(after.remaining())
            {
                return Err(stuck(&after));
            }
            if waiting.awaited.is_none() {
                progress.complete = progress.rest.clone();
            }

            let to_right: bool = matches!(fixity, Fixity::Right | Fixity::Mixfix);
            let mut than: Power = if to_right { Power::above(level) } else { Power::below(level) };
            progress.may_clash |= fixity == Fixity::NonAssociative;
            if progress.may_clash && fixity != Fixity::Postfix {
                // Stop short of the infix operators of this level, to look at the nearest.
                let short: Power = than.max(Power::of_infix(level, Fixity::NonAssociative));
                current = self.reduce(waiting, short, current, &progress.rest)?;
                if waiting.power.clashes(level, fixity) {
                    (progress.chained, than) = (Some(progress.rest.clone()), short);
                }
            }
            current = self.reduce(waiting, than, current, &progress.rest)?;

            let at: Noted<A, I> = progress.advance::<A>(after);
            match fixity {
                Fixity::Postfix => {
                    let parts =
                        Values::<OM, A>::combine(current.value, operator, Operation::Postfix);
                    current = self.fold(parts, current.start, at, &progress.rest)?;
                    continue;
                }
                Fixity::Mixfix => {
                    let mixfix = Some(OpenMixfix { left: current, operator, level });
                    waiting.open(row, Bracket { at, mixfix });
                }
                Fixity::Left | Fixity::Right | Fixity::NonAssociative => {
                    let head = Head::Infix(current.value, operator);
                    waiting.push(
                        Power::of_infix(level, fixity),
                        Pending { start: current.start, at, head },
                    );
                }
            }
            return Ok(Transition::Operand);
        }
    }

    /// Completes the operations whose power on `last` is stronger than the given one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn reduce<OM: OutputMode>(
        &mut self,
        waiting: &mut Waiting<'_, OM, A, I, Op, O>,
        than: Power,
        mut last: Operand<OM, A, I, O>,
        rest: &I,
    ) -> Read<OM, Operand<OM, A, I, O>, E> {
        while let Some(Pending { start, at, head }) = waiting.pop_stronger(than) {
            last = self.fold(head.complete(last.value), start, at, rest)?;
        }
        Ok(last)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fold<OM: OutputMode>(
        &mut self,
        parts: Value<OM, A, Operation<Op, O>>,
        start: Noted<A, I>,
        at: Noted<A, I>,
        rest: &I,
    ) -> Read<OM, Operand<OM, A, I, O>, E> {
        let place = |start: I, operator: I| Place { start, operator, rest: rest.clone() };
        let place: Noted<A, Place<I>> = A::Places::combine(A::copy::<I>(&start), at, place);
        let value = self.action.apply::<OM::Output>(parts, place).map_err(Err::Failure)?;
        Ok(Operand { start, value })
    }
}
