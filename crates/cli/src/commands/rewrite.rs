//! `tailfold rewrite`.

use tailfold_core::Draft;
use tailfold_core::rewrite::{Form, Rewritten};

use crate::grammar::{GrammarArgs, one_of, warn_briefly};
use crate::outcome::{Outcome, Status};
use crate::output;
use crate::report::Report;

const FORMS: [(&str, Form); 4] = [
    ("tail", Form::Tail),
    ("primed", Form::Primed),
    ("factored", Form::Factored),
    ("loops", Form::Loops),
];

#[derive(clap::Args)]
#[command(after_help = "Example:\n  tailfold rewrite grammars/arithmetic.bnf --to loops")]
pub struct Args {
    /// The form: plain BNF with helper rules (tail), a textbook's E' without left factoring (primed) or with it (factored), or loops and options in their place
    #[arg(long, value_name = "FORM", value_parser = one_of(&FORMS))]
    to: Form,

    #[command(flatten)]
    grammar: GrammarArgs,
}

pub fn run(args: Args) -> Outcome {
    let draft: Draft = args.grammar.draft()?;
    show(&draft, &draft.rewrite(args.to)?)
}

/// Prints the new grammar, and then what could not be carried over from `draft`.
pub fn show(draft: &Draft, rewritten: &Rewritten) -> Outcome {
    warn_briefly(draft.diagnostics());
    output::print(rewritten.text())?;
    rewritten.diagnostics().iter().for_each(|loss| Report::of(loss).print());
    Ok(Status::Fine)
}
