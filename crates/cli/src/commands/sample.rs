//! `tailfold sample`.

use std::io::{BufWriter, StdoutLock, Write};

use serde_json::Value;
use tailfold_core::Grammar;

use crate::grammar::{GrammarArgs, warn_briefly};
use crate::number::count;
use crate::outcome::{Outcome, Status};
use crate::output;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  tailfold sample grammars/json.ebnf -n 5 --seed 7")]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,

    /// How many sentences to print
    #[arg(short = 'n', long, value_name = "N", value_parser = count::<usize>, default_value = "10")]
    count: usize,

    /// The same seed gives the same sentences
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,

    /// How to print each sentence
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// As it is, and then a newline; it may hold newlines itself
    Text,
    /// As a JSON string on one line
    Json,
}

pub fn run(args: Args) -> Outcome {
    let grammar: Grammar = args.grammar.loader()?.load()?;
    warn_briefly(grammar.warnings());
    let mut out: BufWriter<StdoutLock<'_>> = output::stdout();
    for sample in grammar.samples(args.seed).take(args.count) {
        match args.format {
            Format::Text => writeln!(out, "{}", sample?)?,
            Format::Json => writeln!(out, "{}", Value::String(sample?))?,
        }
    }
    out.flush()?;
    Ok(Status::Fine)
}
