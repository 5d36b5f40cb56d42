//! `tailfold doc`.

use std::path::PathBuf;

use tailfold_core::{Diagnostic, Draft, Severity};

use crate::grammar::{GrammarArgs, warn_briefly};
use crate::outcome::{Failure, Outcome, Status};
use crate::report::Report;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  tailfold doc grammars/json.ebnf -o json.html")]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,

    /// The file to write; standard output if none or -
    #[arg(short, long, value_name = "FILE.html", default_value = "-", hide_default_value = true)]
    output: PathBuf,
}

pub fn run(args: Args) -> Outcome {
    let draft: Draft = args.grammar.draft()?;
    // A rule that was misread would be drawn wrongly. One that is only missing is drawn as such.
    let is_error = |found: &&Diagnostic| found.severity() == Severity::Error;
    let errors: Vec<Report> = draft.diagnostics().iter().filter(is_error).map(Report::of).collect();
    if !errors.is_empty() {
        return Err(Failure::Reports(errors));
    }
    warn_briefly(draft.diagnostics());
    args.grammar.write_output(&args.output, &draft.to_html())?;
    Ok(Status::Fine)
}
