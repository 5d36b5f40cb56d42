//! Runs a table: Dijkstra's shunting yard, folding each operation as soon as it is complete.

use nom::error::{FromExternalError, ParseError};
use nom::{Emit, Err, Mode, OutputM, OutputMode, PResult, Parser};

use super::pending::{Bracket, Head, OpenMixfix, Operand, Pending};
use super::rows::{Fixity, Follower, Opener, Rows};
use super::{Operation, Table};
use crate::fold::action::{Action, Needs, Value, Values};
use crate::fold::shape::{Missing, Stop, advanced, require_progress, stuck};
use crate::fold::{Cursor, Fault, Place};

/// The state of one run.
struct Machine<OM: OutputMode, A: Needs, I, Op, O> {
    rest: I,
    pending: Vec<Pending<I, Values<OM, A>, Op, O>>,
    brackets: Vec<Bracket<I, Values<OM, A>, Op, O>>,
    /// How much input was left at the latest operator, to prove progress.
    latest: usize,
    /// The input from an operator that must not chain. It is a fault only if an operand follows.
    chained: Option<I>,
}

type Read<OM, T, E> = Result<T, Stop<OM, E>>;
type Current<OM, A, I, O> = Operand<I, Value<OM, A, O>>;
type Found<OM, A, I, O, E> = Result<Current<OM, A, I, O>, E>;

/// Where the operators after an operand lead.
enum Step<OM: OutputMode, A: Needs, I, O, E> {
    /// Another operand is due.
    Operand,
    /// The expression ends with this operand.
    End(Current<OM, A, I, O>),
    /// A closing token is missing.
    Unclosed(E),
}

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
        let mut machine: Machine<OM, A, I, Op, O> = Machine {
            rest: input.clone(),
            pending: Vec::new(),
            brackets: Vec::new(),
            latest: usize::MAX,
            chained: None,
        };
        let mut last: Current<OM, A, I, O> = loop {
            let error: E = match self.read_operand(&mut machine)? {
                Ok(operand) => match self.read_operators(&mut machine, operand)? {
                    Step::Operand => continue,
                    Step::End(last) => break last,
                    Step::Unclosed(error) => error,
                },
                Err(error) => error,
            };
            break machine.hand_back(&input, self.missing, error)?;
        };
        while let Some(pending) = machine.pending.pop() {
            last = self.complete::<OM>(pending, last, &machine.rest)?;
        }
        Ok((machine.rest, A::finish::<OM::Output, O>(last.value)))
    }

    /// Reads prefix operators and opening brackets, and then an operand or its error.
    #[inline(always)]
    fn read_operand<OM: OutputMode>(
        &mut self,
        machine: &mut Machine<OM, A, I, Op, O>,
    ) -> Read<OM, Found<OM, A, I, O, E>, E> {
        let misses: R::Misses = loop {
            let (after, opener) = match self.rows.opener::<OM, Values<OM, A>>(0, &machine.rest)? {
                Ok(found) => found,
                Err(misses) => break misses,
            };
            require_progress(&machine.rest, &after)?;
            let at: I = machine.advance(after);
            match opener {
                Opener::Prefix { level, operator } => {
                    let head = Head::Prefix(operator);
                    machine.pending.push(Pending {
                        start: at.clone(),
                        at,
                        level,
                        fixity: None,
                        head,
                    });
                }
                Opener::Group(row) => {
                    let floor: usize = machine.pending.len();
                    machine.brackets.push(Bracket { row, floor, at, mixfix: None });
                }
            }
        };
        match self
            .operand
            .process::<OutputM<Values<OM, A>, Emit, OM::Incomplete>>(machine.rest.clone())
        {
            Ok((after, value)) => match machine.chained.take() {
                None => Ok(Ok(Operand { start: machine.advance(after), value })),
                Some(operator) => Err(Fault::NotAssociative.at(operator)),
            },
            Err(Err::Error(error)) => Ok(Err(R::explain(misses, error))),
            Err(Err::Failure(error)) => Err(Err::Failure(error)),
            Err(Err::Incomplete(needed)) => Err(Err::Incomplete(needed)),
        }
    }

    /// Reads postfix operators and closing brackets, up to a token that needs an operand.
    #[inline(always)]
    fn read_operators<OM: OutputMode>(
        &mut self,
        machine: &mut Machine<OM, A, I, Op, O>,
        mut current: Current<OM, A, I, O>,
    ) -> Read<OM, Step<OM, A, I, O, E>, E> {
        loop {
            let found = self.rows.follower::<OM, Values<OM, A>>(0, &machine.rest)?.ok();
            let mut floor: usize = 0;
            if let Some(bracket) = machine.brackets.last() {
                floor = bracket.floor;
                match self.rows.close::<OM>(bracket.row, machine.rest.clone()) {
                    Ok((after, ()))
                        if found.as_ref().is_none_or(|(end, _)| !advanced(&after, end)) =>
                    {
                        while let Some(pending) = machine.pop_above(floor, |_| true) {
                            current = self.complete::<OM>(pending, current, &machine.rest)?;
                        }
                        machine.rest = after;
                        match machine.close(current) {
                            Some(group) => current = group,
                            None => return Ok(Step::Operand),
                        }
                        continue;
                    }
                    Err(Err::Error(error)) if found.is_none() => return Ok(Step::Unclosed(error)),
                    Ok(_) | Err(Err::Error(_)) => {}
                    Err(Err::Failure(error)) => return Err(Err::Failure(error)),
                    Err(Err::Incomplete(needed)) => return Err(Err::Incomplete(needed)),
                }
            }
            let Some((after, Follower { row, level, fixity, operator })) = found else {
                return Ok(Step::End(current));
            };
            if machine.rest.remaining() >= machine.latest {
                return Err(stuck(&machine.rest));
            }
            machine.latest = machine.rest.remaining();

            let to_left: bool = !matches!(fixity, Fixity::Right | Fixity::Mixfix);
            let ends = |other: u32| other > level || (other == level && to_left);
            if machine.clashes(floor, level, fixity) {
                machine.chained = Some(machine.rest.clone());
            } else {
                while let Some(pending) = machine.pop_above(floor, ends) {
                    current = self.complete::<OM>(pending, current, &machine.rest)?;
                }
            }

            let at: I = machine.advance(after);
            match fixity {
                Fixity::Postfix => {
                    let parts =
                        Values::<OM, A>::combine(current.value, operator, Operation::Postfix);
                    current = self.fold::<OM>(parts, current.start, at, &machine.rest)?;
                    continue;
                }
                Fixity::Mixfix => {
                    let mixfix = Some(OpenMixfix { left: current, operator, level });
                    machine.brackets.push(Bracket {
                        row,
                        floor: machine.pending.len(),
                        at,
                        mixfix,
                    });
                }
                Fixity::Left | Fixity::Right | Fixity::NonAssociative => {
                    let (start, head) = (current.start, Head::Infix(current.value, operator));
                    machine.pending.push(Pending { start, at, level, fixity: Some(fixity), head });
                }
            }
            return Ok(Step::Operand);
        }
    }

    #[inline(always)]
    fn complete<OM: OutputMode>(
        &mut self,
        pending: Pending<I, Values<OM, A>, Op, O>,
        last: Current<OM, A, I, O>,
        rest: &I,
    ) -> Read<OM, Current<OM, A, I, O>, E> {
        self.fold::<OM>(pending.head.complete(last.value), pending.start, pending.at, rest)
    }

    #[inline(always)]
    fn fold<OM: OutputMode>(
        &mut self,
        parts: Value<OM, A, Operation<Op, O>>,
        start: I,
        operator: I,
        rest: &I,
    ) -> Read<OM, Current<OM, A, I, O>, E> {
        let place =
            A::Places::bind(|| Place { start: start.clone(), operator, rest: rest.clone() });
        let value = self.action.apply::<OM::Output>(parts, place).map_err(Err::Failure)?;
        Ok(Operand { start, value })
    }
}

impl<OM: OutputMode, A: Needs, I: Cursor, Op, O> Machine<OM, A, I, Op, O> {
    /// Moves on to `after`, and gives the input as it was.
    #[inline(always)]
    fn advance(&mut self, after: I) -> I {
        std::mem::replace(&mut self.rest, after)
    }

    #[inline(always)]
    fn pop_above(
        &mut self,
        floor: usize,
        ends: impl Fn(u32) -> bool,
    ) -> Option<Pending<I, Values<OM, A>, Op, O>> {
        if self.pending.len() > floor { self.pending.pop_if(|top| ends(top.level)) } else { None }
    }

    /// Whether an operator would share an operand with one of its level, though one of the two
    /// is not associative.
    #[inline(always)]
    fn clashes(&self, floor: usize, level: u32, fixity: Fixity) -> bool {
        let rival = self.pending[floor..].iter().rev().find(|other| other.level <= level);
        let rival: Option<Fixity> =
            rival.filter(|other| other.level == level).and_then(|other| other.fixity);
        fixity != Fixity::Postfix
            && rival.is_some_and(|rival| [rival, fixity].contains(&Fixity::NonAssociative))
    }

    /// Closes the innermost bracket around `inside`. A group is then an operand, and a mixfix
    /// operator awaits its last.
    #[inline(always)]
    fn close(&mut self, inside: Current<OM, A, I, O>) -> Option<Current<OM, A, I, O>> {
        let Bracket { at, mixfix, .. } = self.brackets.pop()?;
        let Some(OpenMixfix { left, operator, level }) = mixfix else {
            return Some(Operand { start: at, value: inside.value });
        };
        let head = Head::Mixfix(left.value, operator, inside.value);
        self.pending.push(Pending {
            start: left.start,
            at,
            level,
            fixity: Some(Fixity::Mixfix),
            head,
        });
        None
    }

    /// Something is missing. Goes back to where the expression was last complete, unless it
    /// never was or has committed since.
    #[cold]
    fn hand_back<E>(
        &mut self,
        input: &I,
        missing: Missing,
        error: E,
    ) -> Read<OM, Current<OM, A, I, O>, E> {
        match self.unwind() {
            Some((at, last)) if !missing.commits(&at, &self.rest) => {
                self.rest = at;
                Ok(last)
            }
            None if !missing.commits(input, &self.rest) => {
                Err(Err::Error(OM::Error::bind(|| error)))
            }
            _ => Err(Err::Failure(error)),
        }
    }

    /// The last infix or mixfix operator outside all brackets, and the operand before it.
    fn unwind(&mut self) -> Option<(I, Current<OM, A, I, O>)> {
        if let Some(outermost) = self.brackets.drain(..).next() {
            self.pending.truncate(outermost.floor);
            if let Some(mixfix) = outermost.mixfix {
                return Some((outermost.at, mixfix.left));
            }
        }
        std::iter::from_fn(|| self.pending.pop()).find_map(|Pending { start, at, head, .. }| {
            Some((at, Operand { start, value: head.into_left()? }))
        })
    }
}
