//! One module for each command.

mod calc;
mod check;
mod codegen;
mod convert;
mod doc;
mod parse;
mod rewrite;
mod sample;
mod test;

use crate::outcome::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    Parse(parse::Args),
    Check(check::Args),
    Rewrite(rewrite::Args),
    Convert(convert::Args),
    Sample(sample::Args),
    Test(test::Args),
    Doc(doc::Args),
    Codegen(codegen::Args),
    Calc(calc::Args),
}

impl Command {
    pub fn run(self) -> Outcome {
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
        }
    }
}
