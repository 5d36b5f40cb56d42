//! `tailfold codegen`.

use std::path::PathBuf;

use tailfold_core::Grammar;

use crate::grammar::{GrammarArgs, warn_briefly};
use crate::outcome::{Outcome, Status};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  tailfold codegen grammars/json.ebnf -o json.rs
  tailfold codegen --types grammars/cron.abnf -o cron.rs")]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,

    /// Write typed views of the tree, for any grammar, in place of a parser
    #[arg(long)]
    types: bool,

    /// The file to write; standard output if none or -
    #[arg(short, long, value_name = "FILE.rs", default_value = "-", hide_default_value = true)]
    output: PathBuf,
}

pub fn run(args: Args) -> Outcome {
    let grammar: Grammar = args.grammar.loader()?.load()?;
    warn_briefly(grammar.warnings());
    let code: String = if args.types { grammar.codegen_types() } else { grammar.codegen() }?;
    args.grammar.write_output(&args.output, &code)?;
    Ok(Status::Fine)
}
