//! The `tailfold` command.

mod commands;
mod companions;
mod files;
mod grammar;
mod json;
mod number;
mod octets;
mod outcome;
mod output;
mod report;
mod scratch;
mod threads;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    outcome::report_panics();
    ExitCode::from(commands::Cli::parse().run().unwrap_or_else(outcome::Failure::report) as u8)
}
