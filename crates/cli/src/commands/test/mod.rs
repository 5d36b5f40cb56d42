//! `tailfold test`.

mod case_file;
mod coverage;
mod expectation;
mod find;
mod layout;
mod reader;
mod runner;

use std::path::PathBuf;

use crate::grammar::{GrammarOptions, InputLimits};
use crate::outcome::Outcome;
use runner::Runner;

#[derive(clap::Args)]
#[command(after_help = "A case file, sum.cases:
  grammar: sum.bnf

  case: a chain groups to the left
  > a + b + c
  = (+ (+ a b) c)

  case: an operand is missing
  > a +
  ! 1:4

Examples:
  tailfold test grammars
  tailfold test sum.cases --update")]
pub struct Args {
    /// Case files, folders to search for *.cases, or grammars with a case file beside them
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,

    /// Rewrite the expectations that are missing or not met
    #[arg(long)]
    update: bool,

    /// Take each byte of an input as it is, for a grammar of octets, where a file has no `bytes:` line
    #[arg(long, conflicts_with = "encoding")]
    bytes: bool,

    #[command(flatten)]
    options: GrammarOptions,

    #[command(flatten)]
    limits: InputLimits,
}

pub fn run(args: Args) -> Outcome {
    let mut runner: Runner<'_> = Runner::new(&args);
    for path in find::case_files(&args.paths)? {
        runner.run_file(&path).unwrap_or_else(|failure| runner.give_up(failure));
    }
    runner.finish()
}
