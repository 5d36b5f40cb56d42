//! Runs statements.

use std::collections::HashMap;
use std::io::Write;

use super::lines::Halt;
use super::mistake::Problem;
use super::operator::{Fold, Operator};
use super::syntax::{self, Item, Statement};
use crate::report::Text;

pub struct Calculator {
    variables: HashMap<String, i64>,
    shows_steps: bool,
}

impl Calculator {
    pub fn new(shows_steps: bool) -> Self {
        Self { variables: HashMap::new(), shows_steps }
    }

    /// A statement that fails changes no variable.
    pub fn run(&mut self, line: Text<'_>, out: &mut impl Write) -> Result<(), Halt> {
        let statement: Statement<'_> =
            syntax::parse(line.text).map_err(|mistake| mistake.on(line))?;
        let mut stack: Vec<i64> = Vec::new();
        for &(item, span) in &statement.items {
            let value: i64 = match item {
                Item::Number { is_negative } => {
                    statement.number(is_negative, span).ok_or_else(|| {
                        Problem::Overflow.at(span, "this needs more than 64 bits").on(line)
                    })?
                }
                Item::Variable => {
                    let name: &str = &statement.text[span.range()];
                    let unknown =
                        || Problem::UnknownVariable(name.to_owned()).at(span, "this has no value");
                    *self.variables.get(name).ok_or_else(|| unknown().on(line))?
                }
                Item::Operator(operator) => {
                    let mut pop = || stack.pop().expect("operands come before their operator");
                    let right: i64 = pop();
                    let left: i64 = if operator == Operator::Negate { 0 } else { pop() };
                    let fold: Fold = Fold { left, operator, right };
                    let value: i64 =
                        fold.value().map_err(|problem| problem.at(span, fold).on(line))?;
                    if self.shows_steps {
                        writeln!(out, "{fold} = {value}")?;
                    }
                    value
                }
            };
            stack.push(value);
        }
        match (stack.pop(), statement.target) {
            (Some(value), Some(name)) => _ = self.variables.insert(name.to_owned(), value),
            (Some(value), None) => writeln!(out, "{value}")?,
            (None, _) => {}
        }
        Ok(())
    }
}
