//! Compiles statements to C.

mod build;
mod write;

use std::collections::HashMap;

pub use build::build;

use super::mistake::Problem;
use super::operator::Operator;
use super::syntax::{Item, Statement};
use crate::report::Text;

/// The statements so far, for a stack machine. It displays as a C program.
pub struct Program {
    name: String,
    steps: Vec<Instruction>,
    /// C knows a variable only by its number, so no name can clash with one of C's.
    variables: HashMap<String, usize>,
    /// The most values that the stack holds.
    depth: usize,
    /// The message and column of a mistake that is sure to come after the steps.
    stop: Option<(String, usize)>,
}

enum Instruction {
    /// The start of a statement: its line, and the first of its text.
    Line(usize, String),
    Number(i64),
    Load(usize),
    /// With its column.
    Apply(Operator, usize),
    Store(usize),
    Print,
}

impl Program {
    pub fn new(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            steps: Vec::new(),
            variables: HashMap::new(),
            depth: 0,
            stop: None,
        }
    }

    pub fn add(&mut self, line: Text<'_>, statement: &Statement<'_>) {
        if self.stop.is_some() || statement.items.is_empty() {
            return;
        }
        let text: &str = statement.text;
        let inner_bytes: Vec<usize> =
            (0..text.len()).filter(|at| !text.is_char_boundary(*at)).collect();
        let column = |offset: usize| 1 + offset - inner_bytes.partition_point(|at| *at < offset);

        self.steps.push(Instruction::Line(line.first_line, format!("{:.72}", text.trim_start())));
        let mut depth: usize = 0;
        for &(item, span) in &statement.items {
            let step: Result<Instruction, Problem> = match item {
                Item::Number { is_negative } => statement
                    .number(is_negative, span)
                    .map(Instruction::Number)
                    .ok_or(Problem::Overflow),
                Item::Variable => {
                    let name: &str = &text[span.range()];
                    let load: Option<Instruction> =
                        self.variables.get(name).copied().map(Instruction::Load);
                    load.ok_or_else(|| Problem::UnknownVariable(name.to_owned()))
                }
                Item::Operator(operator) => Ok(Instruction::Apply(operator, column(span.start))),
            };
            match step {
                Ok(step) => self.steps.push(step),
                Err(problem) => {
                    self.stop = Some((problem.to_string(), column(span.start)));
                    return;
                }
            }
            depth = match item {
                Item::Operator(Operator::Negate) => depth,
                Item::Operator(_) => depth - 1,
                Item::Number { .. } | Item::Variable => depth + 1,
            };
            self.depth = self.depth.max(depth);
        }
        let fresh: usize = self.variables.len();
        self.steps.push(match statement.target {
            Some(name) => {
                Instruction::Store(*self.variables.entry(name.to_owned()).or_insert(fresh))
            }
            None => Instruction::Print,
        });
    }
}
