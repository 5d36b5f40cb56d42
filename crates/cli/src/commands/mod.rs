//! One module for each command.

mod calc;
mod check;
mod codegen;
mod completions;
mod convert;
mod doc;
mod lsp;
mod man;
mod parse;
mod rewrite;
mod sample;
mod test;

use clap::CommandFactory;

use crate::outcome::Outcome;
use crate::report::Style;

/// Run a grammar as it was published, left recursion and all.
#[derive(clap::Parser)]
#[command(name = "tailfold", version, propagate_version = true, after_help = AFTER_HELP)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Draw reports with box characters, with ASCII, or as file:line:column: message for editors
    #[arg(long, global = true, value_name = "STYLE", help_heading = "Reports")]
    reports: Option<Style>,
}

const AFTER_HELP: &str = "\
Example:
  tailfold parse grammars/arithmetic.bnf -e '8 - 3 - 2'

Exit status:
  0  all is well
  1  an input was rejected, or check or test found an error
  2  no answer: usage, an unreadable file, an unusable grammar or a limit";

impl Cli {
    pub fn run(self) -> Outcome {
        if let Some(style) = self.reports {
            style.choose();
        }
        self.command.run()
    }
}

// To build only the flags of the command that is run shortens the start.
#[derive(clap::Subcommand)]
#[command(defer = true)]
enum Command {
    /// Parse inputs with a grammar, and print their trees
    Parse(parse::Args),
    /// Find a grammar's faults, conflicts and ambiguities
    Check(check::Args),
    /// Print a grammar without its left recursion
    Rewrite(rewrite::Args),
    /// Print a grammar in another notation
    Convert(convert::Args),
    /// Print random sentences that a grammar accepts
    Sample(sample::Args),
    /// Run the cases in case files, and list the alternatives that none covers
    Test(test::Args),
    /// Draw a grammar as one HTML page of railroad diagrams
    Doc(doc::Args),
    /// Write a grammar's parser, or typed views of its trees, as a Rust module
    Codegen(codegen::Args),
    /// Serve an editor: for documents under a grammar, or for grammars themselves
    Lsp(lsp::Args),
    /// Calculate with 64-bit integers, or compile the calculation to C
    Calc(calc::Args),
    /// Print a script that completes tailfold's commands and flags in a shell
    Completions(completions::Args),
    /// Print the manual page of tailfold or of one command
    Man(man::Args),
}

impl Command {
    fn run(self) -> Outcome {
        match self {
            Self::Parse(args) => parse::run(args),
            Self::Check(args) => check::run(args),
            Self::Rewrite(args) => rewrite::run(args),
            Self::Convert(args) => convert::run(args),
            Self::Sample(args) => sample::run(args),
            Self::Test(args) => test::run(args),
            Self::Doc(args) => doc::run(args),
            Self::Codegen(args) => codegen::run(args),
            Self::Lsp(args) => lsp::run(args),
            Self::Calc(args) => calc::run(args),
            Self::Completions(args) => completions::run(args, Cli::command()),
            Self::Man(args) => man::run(args, Cli::command()),
        }
    }
}
