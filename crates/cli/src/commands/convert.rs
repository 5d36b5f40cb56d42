//! `tailfold convert`.

use tailfold_core::{Draft, Notation};

use super::rewrite::show;
use crate::grammar::{GrammarArgs, one_of};
use crate::outcome::Outcome;

const TARGETS: [(&str, Notation); 4] = [
    ("ebnf", Notation::Ebnf),
    ("bnf", Notation::Bnf),
    ("w3c", Notation::W3c),
    ("abnf", Notation::Abnf),
];

#[derive(clap::Args)]
#[command(after_help = "Example:\n  tailfold convert grammars/json.ebnf --to w3c")]
pub struct Args {
    /// The notation to write
    #[arg(long, value_name = "NOTATION", value_parser = one_of(&TARGETS))]
    to: Notation,

    #[command(flatten)]
    grammar: GrammarArgs,
}

pub fn run(args: Args) -> Outcome {
    let draft: Draft = args.grammar.draft()?;
    show(&draft, &draft.convert(args.to)?)
}
