//! `tailfold man`.

use crate::outcome::{Failure, Outcome, Status};
use crate::output;

#[derive(clap::Args)]
#[command(after_help = "Example:
  tailfold man parse > ~/.local/share/man/man1/tailfold-parse.1")]
pub struct Args {
    /// The command, such as parse
    command: Option<String>,
}

pub fn run(args: Args, program: clap::Command) -> Outcome {
    let mut program: clap::Command = program.disable_help_subcommand(true);
    program.build();
    let subject: &clap::Command = match &args.command {
        None => &program,
        Some(name) => program.find_subcommand(name).ok_or_else(|| {
            Failure::usage(&format!("there is no command '{name}'"), "`tailfold --help` lists them")
        })?,
    };
    let mut page: Vec<u8> = Vec::new();
    clap_mangen::Man::new(subject.clone()).render(&mut page)?;
    output::print(String::from_utf8_lossy(&page))?;
    Ok(Status::Fine)
}
