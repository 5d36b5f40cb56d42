//! The text of the C program.

use std::fmt::{self, Display, Formatter};

use super::{Instruction, Program};
use crate::commands::calc::operator::Operator;

/// C compilers take minutes over a million statements, but only seconds over as much data. So a
/// program with more steps than this becomes a table, with a loop that runs it.
const MOST_STEPS_AS_CODE: usize = 10_000;

impl Display for Program {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "// Written by tailfold calc.\n")?;
        writeln!(out, "#define SOURCE {}", quoted(&self.name))?;
        writeln!(out, "#define STACK_SIZE {}", self.depth + 1)?;
        writeln!(out, "#define VARIABLES {}\n", self.variables.len().max(1))?;
        writeln!(out, "{}", include_str!("runtime.c"))?;
        if self.steps.len() > MOST_STEPS_AS_CODE {
            writeln!(out, "{}", include_str!("machine.c"))?;
            self.table(out)?;
            writeln!(out, "int main(void) {{\n    run(program);")?;
        } else {
            writeln!(out, "int main(void) {{")?;
            self.code(out)?;
        }
        if let Some((message, column)) = &self.stop {
            writeln!(out, "    stop({}, {column});", quoted(message))?;
        }
        writeln!(out, "    return finish();\n}}")
    }
}

impl Program {
    /// A C statement for each operator, so that C's order of evaluation never matters.
    fn code(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let mut stack: Vec<String> = Vec::new();
        let pop = |stack: &mut Vec<String>| stack.pop().expect("operands come before their use");
        for step in &self.steps {
            match *step {
                Instruction::Line(line, ref text) => writeln!(out, "    line = {line}; // {text}")?,
                Instruction::Number(value) => stack.push(integer(value)),
                Instruction::Load(variable) => stack.push(format!("variable[{variable}]")),
                Instruction::Apply(operator, column) => {
                    let mut operands: String = pop(&mut stack);
                    if operator != Operator::Negate {
                        operands = format!("{}, {operands}", pop(&mut stack));
                    }
                    let result: String = format!("stack[{}]", stack.len());
                    writeln!(out, "    {result} = {}({operands}, {column});", function(operator))?;
                    stack.push(result);
                }
                Instruction::Store(variable) => {
                    writeln!(out, "    variable[{variable}] = {};\n", pop(&mut stack))?
                }
                Instruction::Print => writeln!(out, "    print({});\n", pop(&mut stack))?,
            }
        }
        Ok(())
    }

    fn table(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "static const int64_t program[] = {{")?;
        for step in &self.steps {
            match *step {
                Instruction::Line(line, ref text) => writeln!(out, "    LINE, {line}, // {text}"),
                Instruction::Number(value) => writeln!(out, "    NUMBER, {},", integer(value)),
                Instruction::Load(variable) => writeln!(out, "    LOAD, {variable},"),
                Instruction::Apply(operator, column) => {
                    writeln!(out, "    {}, {column},", function(operator).to_uppercase())
                }
                Instruction::Store(variable) => writeln!(out, "    STORE, {variable},"),
                Instruction::Print => writeln!(out, "    PRINT, 0,"),
            }?;
        }
        writeln!(out, "    END\n}};\n")
    }
}

fn function(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "add",
        Operator::Subtract => "subtract",
        Operator::Multiply => "multiply",
        Operator::Divide => "divide",
        Operator::Remainder => "modulo",
        Operator::Power => "power",
        Operator::Negate => "negate",
    }
}

/// In C, the digits of the least integer are too large by themselves.
fn integer(value: i64) -> String {
    if value == i64::MIN { "INT64_MIN".to_owned() } else { value.to_string() }
}

/// A C string. A question mark could start a trigraph.
fn quoted(text: &str) -> String {
    let escape = |byte: u8| match byte {
        b' '..=b'~' if !b"\"\\?".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", text.bytes().map(escape).collect::<String>())
}
