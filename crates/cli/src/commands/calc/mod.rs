//! `tailfold calc`: the combinators' worked example, and a small compiler.

mod c;
mod evaluate;
mod lines;
mod mistake;
mod operator;
mod prompt;
mod syntax;

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use evaluate::Calculator;
use lines::{Halt, Lines};

use crate::files::Encoding;
use crate::outcome::{Outcome, Status};
use crate::output;

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// A file with a statement on each line [default: standard input, or a prompt on a terminal]
    file: Option<PathBuf>,

    /// Run this text in place of a file; each further -e is a further line
    #[arg(short = 'e', long, value_name = "TEXT")]
    #[arg(allow_hyphen_values = true, conflicts_with = "file")]
    text: Vec<String>,

    /// Print each fold before the value
    #[arg(long, conflicts_with_all = ["emit_c", "compile"])]
    steps: bool,

    /// Print a C program that does the calculation
    #[arg(long)]
    emit_c: bool,

    /// Build that program with $CC, or else cc
    #[arg(long, value_name = "OUT")]
    compile: Option<PathBuf>,

    /// The encoding of the input, such as windows-1252
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
}

const AFTER_HELP: &str = "\
A statement is an expression, or `name = expression`. From the loosest, the operators are
+ -, then * / %, then unary -, then ^.

Example:
  tailfold calc --steps -e 'x = 8 - 3 - 2' -e '-x ^ 2'";

pub fn run(args: Args) -> Outcome {
    let compiles: bool = args.emit_c || args.compile.is_some();
    let lines: Lines = match (&args.file, args.text.is_empty()) {
        (Some(path), _) => Lines::of_file(path, args.encoding)?,
        (None, false) => Lines::of_text(args.text.join("\n")),
        (None, true) if io::stdin().is_terminal() && !compiles => return prompt::run(args.steps),
        (None, true) => Lines::of_file(Path::new("-"), args.encoding)?,
    };
    match if compiles { compile(lines, &args) } else { calculate(lines, args.steps) } {
        Ok(()) => Ok(Status::Fine),
        Err(halt) => halt.report(),
    }
}

fn calculate(lines: Lines, shows_steps: bool) -> Result<(), Halt> {
    let mut calculator: Calculator = Calculator::new(shows_steps);
    let mut out = output::stdout();
    let result: Result<(), Halt> = lines.each(|line, is_last_for_now| {
        calculator.run(line, &mut out)?;
        if is_last_for_now {
            out.flush()?;
        }
        Ok(())
    });
    // The values come before the report.
    out.flush()?;
    result
}

fn compile(lines: Lines, args: &Args) -> Result<(), Halt> {
    let mut program: c::Program = c::Program::new(lines.name());
    lines.each(|line, _| {
        program.add(line, &syntax::parse(line.text).map_err(|mistake| mistake.on(line))?);
        Ok(())
    })?;
    let source: String = program.to_string();
    if let Some(out) = &args.compile {
        output::spare(out, &args.file)?;
        c::build(&source, out)?;
    }
    if args.emit_c {
        output::print(source)?;
    }
    Ok(())
}
