//! `tailfold sample`.

use std::fs;
use std::io::{BufWriter, StdoutLock, Write};
use std::path::PathBuf;

use serde_json::Value;
use tailfold_core::Grammar;

use crate::grammar::{GrammarArgs, warn_briefly};
use crate::number::count;
use crate::outcome::{Failure, Outcome, Status};
use crate::output;
use crate::report::{eprint, visible};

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

    /// Print each character as the byte with its number, for a grammar of octets
    #[arg(long)]
    bytes: bool,

    /// Write each sentence, with nothing added, to a numbered file in this folder
    #[arg(short = 'o', long, value_name = "FOLDER", conflicts_with = "format")]
    output: Option<PathBuf>,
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
    if let Some(other) = grammar.likelier_start() {
        let (start, other) = (visible(grammar.draft().start(), &[]), visible(other, &[]));
        eprint(format_args!(
            "note: these are sentences of {start}, but {other} uses far more of the grammar; try --start {other}\n"
        ));
    }
    let mut out: BufWriter<StdoutLock<'_>> = output::stdout();
    if let Some(folder) = &args.output {
        fs::create_dir_all(folder).map_err(|error| output::unwritable(folder, &error))?;
    }
    let digits: usize = args.count.to_string().len();
    for (number, sample) in (1..=args.count).zip(grammar.samples(args.seed)) {
        let sample: String = sample?;
        let bytes: &[u8] = if args.bytes { &octets(&sample)? } else { sample.as_bytes() };
        match (&args.output, args.format) {
            (Some(folder), _) => {
                let path: PathBuf = folder.join(format!("{number:0digits$}"));
                output::spare(&path, args.grammar.files())?;
                output::write_bytes(&path, bytes)?;
            }
            (None, Format::Text) => out.write_all(&[bytes, b"\n"].concat())?,
            (None, Format::Json) => writeln!(out, "{}", Value::String(sample))?,
        }
    }
    out.flush()?;
    Ok(Status::Fine)
}

fn octets(sample: &str) -> Result<Vec<u8>, Failure> {
    let octet = |c: char| {
        u8::try_from(c).map_err(|_| {
            let message = format!("a sample has U+{:04X}, which is no byte", u32::from(c));
            Failure::usage(&message, "leave out --bytes, since this grammar is not of octets")
        })
    };
    sample.chars().map(octet).collect()
}
