//! The calculator on a terminal.

use std::io::{self, Write};

use rustyline::error::ReadlineError;
use rustyline::{Config, DefaultEditor};

use super::evaluate::Calculator;
use super::lines::Halt;
use crate::files::Unread;
use crate::outcome::{Outcome, Status};
use crate::output;
use crate::report::{Report, Text, eprint};

const NAME: &str = "<prompt>";

pub fn run(shows_steps: bool) -> Outcome {
    let config: Config = Config::builder().auto_add_history(true).build();
    let mut editor: DefaultEditor = DefaultEditor::with_config(config).map_err(unreadable)?;
    let mut calculator: Calculator = Calculator::new(shows_steps);
    let mut first_line: usize = 0;
    eprint("Type an expression, or name = expression. Ctrl-D ends.\n");
    loop {
        let entry: String = match editor.readline("> ") {
            Ok(entry) => entry,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(Status::Fine),
            Err(error) => return Err(unreadable(error).into()),
        };
        let mut out = output::stdout();
        // A pasted entry may have several lines.
        let result: Result<(), Halt> = entry.lines().try_for_each(|text| {
            first_line += 1;
            calculator.run(Text { first_line, ..Text::new(NAME, text) }, &mut out)
        });
        out.flush()?;
        if let Err(halt) = result {
            halt.report()?;
        }
    }
}

fn unreadable(error: ReadlineError) -> Report {
    Report::new(&Unread::because(NAME.as_ref(), &io::Error::other(error)))
}
