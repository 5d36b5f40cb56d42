//! The `tailfold` command.

mod commands;
mod outcome;

use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    ExitCode::from(Cli::parse().command.run().unwrap_or(outcome::Status::NoAnswer) as u8)
}
