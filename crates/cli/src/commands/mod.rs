//! One module for each command.

mod calc;
mod check;
mod codegen;
mod completions;
mod convert;
mod doc;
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

#[derive(clap::Subcommand)]
enum Command {
    Parse(parse::Args),
    Check(check::Args),
    Rewrite(rewrite::Args),
    Convert(convert::Args),
    Sample(sample::Args),
    Test(test::Args),
    Doc(doc::Args),
    Codegen(codegen::Args),
    Calc(calc::Args),
    Completions(completions::Args),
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
            Self::Calc(args) => calc::run(args),
            Self::Completions(args) => completions::run(args, Cli::command()),
            Self::Man(args) => man::run(args, Cli::command()),
        }
    }
}
