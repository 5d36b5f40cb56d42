//! `tailfold check`.

mod json;
mod reports;
mod summary;
mod table;

use tailfold_core::workbench::{Check, RuleSets};
use tailfold_core::{Diagnostic, Draft, Error};

use crate::grammar::GrammarArgs;
use crate::json::Spaced;
use crate::outcome::{Outcome, Status};
use crate::output;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  tailfold check grammars/arithmetic.bnf --sets")]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,

    /// Also print nullable, FIRST, FOLLOW and each alternative's SELECT set
    #[arg(long)]
    sets: bool,

    /// Also print the LL(1) table, rules by terminals, with its conflicts marked
    #[arg(long)]
    table: bool,

    /// Show every report in full, however many there are of a kind
    #[arg(long)]
    all: bool,

    /// How to print the findings
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// Reports on standard error, and a summary
    Text,
    /// One object with every diagnostic and every set
    Json,
}

pub fn run(args: Args) -> Outcome {
    let draft: Draft = match args.grammar.loader()?.read() {
        Ok(draft) => draft,
        Err(error) => return unread(&args, error),
    };
    let check: Check = draft.check();
    let rules: Vec<RuleSets> = draft.sets();
    if args.format == Format::Json {
        output::print(format_args!("{}\n", Spaced(&json::findings(&draft, &check, &rules))))?;
    } else {
        reports::print(&check.diagnostics, args.all);
        output::print(summary::summary(&draft, &check, &rules))?;
        if args.sets {
            output::print(summary::sets(&rules))?;
        }
        if args.table {
            output::print(table::table(&draft.table()))?;
        }
    }
    Ok(status(&check.diagnostics, check.is_ok()))
}

/// A grammar that cannot be read is an error that `check` has found. A wrong `--start` is not.
fn unread(args: &Args, error: Error) -> Outcome {
    if args.grammar.options.start.is_some() && error.first().code() == "unknown-rule" {
        return Err(error.into());
    }
    match args.format {
        Format::Json => {
            output::print(format_args!("{}\n", Spaced(&json::unread(error.diagnostics()))))?
        }
        Format::Text => reports::print(error.diagnostics(), args.all),
    }
    Ok(status(error.diagnostics(), false))
}

fn status(diagnostics: &[Diagnostic], is_ok: bool) -> Status {
    match is_ok {
        true => Status::Fine,
        false if diagnostics.iter().any(Diagnostic::is_limit) => Status::NoAnswer,
        false => Status::Rejected,
    }
}
