//! The machine's quick loop.

use super::{Machine, Pause, Registers};
use crate::compile::Program;
use crate::engine::form::{self, Reach};
use crate::engine::frames::{Marks, Stack};
use crate::engine::step::{Cell, Op, Step};
use crate::lexer::{Token, View};
use crate::limits::Exceeded;
use crate::shape::{Assembler, Effect, Emit};
use crate::tree::Mark;
use crate::work::{Stop, Work};

/// A grammar can make exponentially many empty nodes, so they count as work.
const WORK_PER_EMPTY_NODE: usize = 8;

/// What steps work on.
struct Hands<'a> {
    program: &'a Program,
    assembler: &'a mut Assembler,
    marks: &'a mut Marks,
    stack: &'a mut Stack,
    work: &'a mut Work,
}

impl Hands<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take(&mut self, (step, reach): (Step, Reach), token: Token) -> Result<(), Exceeded> {
        let Self { program, assembler, marks, stack, work } = self;
        if step.settle.is_some() || step.effect != Effect::None {
            let mark: Mark = marks.below(step.marks_above);
            assembler.act(&program.shapes, step.action(), mark);
            let is_node = matches!(step.effect, Effect::Node(_));
            if is_node && !matches!(step.op, Op::Shift(_)) && assembler.end <= mark.start() {
                work.spend(WORK_PER_EMPTY_NODE)?;
            }
        }
        match reach {
            Reach::Nothing => {}
            Reach::DropsMarks => marks.drop(&step),
            Reach::AddsMarks | Reach::Pushes => {
                marks.update(&step, assembler.builder.mark(token.start))
            }
        }
        if reach == Reach::Pushes && step.push != 0 {
            stack.push(step.push)?;
        }
        if let Op::Shift(emit) = step.op {
            assembler.shift(emit, step.operand, token, || marks.below(0));
        }
        Ok(())
    }
}

impl Machine {
    /// Takes steps for as long as the table knows them.
    #[inline(never)]
    pub(super) fn sprint(
        &mut self,
        program: &Program,
        input: impl View,
        at: Registers,
        work: &mut Work,
    ) -> Result<Pause, Stop> {
        let Registers { mut row, mut cell, mut token, mut cursor } = at;
        let (cells, steps): (&[Cell], &[Step]) = (&self.table.cells, &self.table.steps);
        loop {
            let (assembler, marks) = (&mut self.assembler, &mut self.marks);
            let Some(step) = steps.get(cell.index()) else {
                (row, assembler.end) = (cell.next(), token.end);
                let Some(next) = input.read(cursor) else { return Ok(Pause::Read { row, cursor }) };
                (token, cursor) = next;
                cell = cells[row as usize + token.terminal.index()];
                continue;
            };
            let mut hands = Hands { program, assembler, marks, stack: &mut self.stack, work };
            // Each arm is `take` with constants, which the compiler folds. An array of functions would cost a call.
            macro_rules! by_form {
                ($($form:literal)*) => {
                    match cell.form() {
                        $($form => {
                            let known = step.in_form($form);
                            hands.take(known, token).map_err(Stop::at(token.start))?;
                            known.0.op
                        })*
                        form::RUN => {
                            if let Some((bytes, _)) = input.bytes() {
                                cursor = self.table.runs.end(step.detail, bytes, cursor);
                                token.end = cursor as u32;
                            }
                            if step.op == Op::Shift(Emit::Text) {
                                assembler.shift(Emit::Text, step.operand, token, || marks.below(0));
                            }
                            assembler.end = token.end;
                            Op::Shift(Emit::Nothing)
                        }
                        form::EITHER => {
                            // The scout's branches hold only for the steps that it took.
                            let is_plain = self.scouted.is_some()
                                || assembler.builder.has_several(marks.below(step.marks_above));
                            cell = Cell(if is_plain { step.operand } else { step.detail });
                            continue;
                        }
                        _ => {
                            hands.take((*step, Reach::Pushes), token).map_err(Stop::at(token.start))?;
                            step.op
                        }
                    }
                };
            }
            let op: Op = by_form!(3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31);
            match op {
                Op::Shift(_) => {
                    row = step.next;
                    let Some(next) = input.read(cursor) else {
                        return Ok(Pause::Read { row, cursor });
                    };
                    (token, cursor) = next;
                }
                Op::Goto => row = step.next,
                Op::Return => row = self.stack.pop(),
                Op::Decide => {
                    row = step.next;
                    let at = Registers { row, cell, token, cursor };
                    let is_due = self.scouted.as_ref().is_none_or(|it| it.is_empty());
                    let Some(second) = input.read(cursor).filter(|_| is_due) else {
                        return Ok(Pause::Step(at));
                    };
                    if let Some(taken) = self.pairs.get(step.operand, second.0.terminal) {
                        cell = taken;
                        self.looking.done += 2;
                        continue;
                    }
                    let Some(found) =
                        self.recall(program, step.operand, input, (row, token.terminal), second)
                    else {
                        return Ok(Pause::Step(at));
                    };
                    if found.is_pair {
                        self.pairs.set(step.operand, second.0.terminal, found.cell);
                    }
                    cell = found.cell;
                    self.looking.done += found.work;
                    continue;
                }
                Op::Accept | Op::Reject | Op::Unknown => {
                    return Ok(Pause::Step(Registers { row, cell, token, cursor }));
                }
            }
            cell = cells[row as usize + token.terminal.index()];
        }
    }
}
