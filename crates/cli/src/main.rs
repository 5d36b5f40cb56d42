//! The `tailfold` command.

// Until every command has landed.
#![allow(dead_code)]

mod commands;
mod files;
mod grammar;
mod json;
mod number;
mod outcome;
mod output;
mod report;

use std::process::ExitCode;

use clap::Parser;

/// Run a grammar as it was published, left recursion and all.
#[derive(Parser)]
#[command(name = "tailfold", version, propagate_version = true, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,

    /// How to draw reports [default: full, or ascii where the locale has no Unicode]
    #[arg(long, global = true, value_name = "STYLE", help_heading = "Reports")]
    reports: Option<report::Style>,
}

const AFTER_HELP: &str = "\
Example:
  tailfold parse grammars/arithmetic.bnf -e '8 - 3 - 2'

Exit status:
  0  all is well
  1  an input was rejected, or check or test found an error
  2  no answer: usage, an unreadable file, an unusable grammar or a limit";

fn main() -> ExitCode {
    let cli: Cli = Cli::parse();
    if let Some(style) = cli.reports {
        style.choose();
    }
    ExitCode::from(cli.command.run().unwrap_or_else(outcome::Failure::report) as u8)
}
