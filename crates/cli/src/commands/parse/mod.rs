//! `tailfold parse`.

mod ambiguity;
mod args;
mod console;
mod jobs;
mod json;
mod moves;
mod namesake;
mod ordered;
mod progress;
mod selected;
mod shown;
mod trace;
mod verdict;
mod worker;

use std::fs::File;
use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use tailfold_core::{Grammar, Limits};

pub use args::Args;
use console::{Console, Tally};
use worker::Worker;

use crate::files::is_stdin;
use crate::grammar::warn_briefly;
use crate::outcome::{Outcome, Status};
use crate::output::{self, Replacement};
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

    let parse_into = |target: Option<&File>| {
        let mut console: Console<'_> = Console::new(&args.files, target);
        let written: io::Result<()> = ordered::run(
            jobs::of(&args, limits),
            args.has_several_inputs(),
            || Worker::new(&args, &grammar, selector.as_ref()),
            &mut console,
        );
        (written.and(console.finish()), console.status, console.tally)
    };
    let (status, tally): (Status, Tally) = match args.output.as_ref().filter(|it| !is_stdin(it)) {
        None => {
            let (written, status, tally) = parse_into(None);
            output::unless_closed(written)?;
            (status, tally)
        }
        Some(path) => {
            output::spare(path, args.grammar.files().chain(&args.files))?;
            let unwritable = |error: io::Error| output::unwritable(path, &error);
            let new: Replacement = Replacement::of(path).map_err(unwritable)?;
            let (written, status, tally) = parse_into(Some(&new.file));
            written.and_then(|()| keep(new, status)).map_err(unwritable)?;
            (status, tally)
        }
    };
    if args.stats {
        eprint(tally.summary(loading, began.elapsed()));
    }
    // The process is about to end, and freeing a large grammar piece by piece takes a while.
    std::mem::forget(grammar);
    Ok(status)
}

/// Puts the file in place, unless it lacks an answer or would replace a tree with nothing.
fn keep(new: Replacement, status: Status) -> io::Result<()> {
    let is_empty: bool = new.file.metadata()?.len() == 0;
    match status {
        Status::NoAnswer => Ok(()),
        Status::Rejected if is_empty => Ok(()),
        _ => new.put_in_place(),
    }
}
