//! `tailfold codegen`.

use std::path::PathBuf;

use tailfold_core::Grammar;

use crate::grammar::{GrammarArgs, warn_briefly};
use crate::outcome::{Outcome, Status};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  tailfold codegen grammars/json.ebnf -o json.rs")]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,

    /// The file to write; standard output if none or -
    #[arg(short, long, value_name = "FILE.rs", default_value = "-", hide_default_value = true)]
    output: PathBuf,
}

pub fn run(args: Args) -> Outcome {
    let grammar: Grammar = args.grammar.loader()?.load()?;
    warn_briefly(grammar.warnings());
    args.grammar.write_output(&args.output, &grammar.codegen()?)?;
    Ok(Status::Fine)
}
