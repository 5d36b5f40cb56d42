//! `tailfold parse`.

mod ambiguity;
mod args;
mod console;
mod jobs;
mod json;
mod moves;
mod ordered;
mod progress;
mod selected;
mod shown;
mod trace;
mod verdict;
mod worker;

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use tailfold_core::{Grammar, Limits};

pub use args::Args;
use console::Console;
use worker::Worker;

use crate::grammar::warn_briefly;
use crate::outcome::Outcome;
use crate::output;
use crate::report::eprint;

pub fn run(args: Args) -> Outcome {
    args.check()?;
    let began: Instant = Instant::now();
    let limits: Limits = args.limits.over(args.grammar.limits());
    let grammar: Grammar = args.grammar.loader()?.limits(limits).load()?;
    let loading: Duration = began.elapsed();
    warn_briefly(grammar.warnings());
    let selector = args.select.as_ref().map(|pattern| grammar.selector(pattern)).transpose()?;
    if args.is_input_implied() && io::stdin().is_terminal() {
        eprint("Type the input, then Ctrl-D on a line of its own.\n");
    }

    let mut console: Console<'_> = Console::new(&args.files);
    let written: io::Result<()> = ordered::run(
        jobs::of(&args, limits),
        args.has_several_inputs(),
        || Worker::new(&args, &grammar, selector.as_ref()),
        &mut console,
    );
    output::unless_closed(written.and(console.finish()))?;
    if args.stats {
        eprint(console.tally.summary(loading, began.elapsed()));
    }
    // The process is about to end, and freeing a large grammar piece by piece takes a while.
    std::mem::forget(grammar);
    Ok(console.status)
}
