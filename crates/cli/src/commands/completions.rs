//! `tailfold completions`.

use crate::outcome::{Outcome, Status};
use crate::output;

#[derive(clap::Args)]
#[command(after_help = "Example:
  tailfold completions bash > ~/.local/share/bash-completion/completions/tailfold")]
pub struct Args {
    /// The shell that will run the script
    shell: clap_complete::Shell,
}

pub fn run(args: Args, mut program: clap::Command) -> Outcome {
    // The generator panics if a write fails, so it writes to memory.
    let mut script: Vec<u8> = Vec::new();
    clap_complete::generate(args.shell, &mut program, "tailfold", &mut script);
    output::print(String::from_utf8_lossy(&script))?;
    Ok(Status::Fine)
}
