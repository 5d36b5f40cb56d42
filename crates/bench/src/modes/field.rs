//! Every contender on every workload.

use std::hint::black_box;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use tailfold_core::tree::{Event, Tree};

use super::{figures, heading, row};
use crate::contenders::{self, Contender, Parse};
use crate::kind::NAMES;
use crate::measure::{interleave, megabytes, millis, peak};
use crate::options::Options;
use crate::workload::Workload;

pub fn run(options: &Options) -> Result<()> {
    Workload::all(options)?.iter().try_for_each(|workload| race(workload, options))
}

fn race(workload: &Workload, options: &Options) -> Result<()> {
    let contenders: Vec<Contender> = contenders::all(workload.language, options)?;
    let mut parsers: Vec<Parse> = Vec::new();
    let mut peaks: Vec<usize> = Vec::new();
    for contender in &contenders {
        let about = || format!("{} on {}", contender.name, workload.name);
        let mut parse: Parse = (contender.load)().with_context(about)?;
        // The first run, so that it counts what a parser keeps for the next.
        peaks.push(peak(|| once(&mut parse, &workload.text)));
        check(contender, &mut parse, &contenders[0], workload).with_context(about)?;
        parsers.push(parse);
    }

    let (rounds, count): (u32, usize) = (options.rounds, contenders.len());
    let loads: Vec<Duration> = interleave(rounds, count, |index| drop((contenders[index].load)()));
    let times: Vec<Duration> =
        interleave(rounds, count, |index| once(&mut parsers[index], &workload.text));
    let tenfold: String = workload.tenfold();
    let long_times: Vec<Duration> =
        interleave(rounds / 5, count, |index| once(&mut parsers[index], &tenfold));

    let size: f64 = megabytes(workload.text.len());
    let title: String = format!("{}, {size:.1} MB", workload.name);
    heading(&[&title, "× floor", "ms", "MB/s", "peak MB", "load ms", "× at 10×"]);
    for (index, contender) in contenders.iter().enumerate() {
        let time: Duration = times[index];
        let cells: [String; 5] = figures([
            time.div_duration_f64(times[0]),
            millis(time),
            size / time.as_secs_f64(),
            megabytes(peaks[index]),
            millis(loads[index]),
        ]);
        let growth: String = match rounds / 5 {
            0 => String::new(),
            _ => format!("{:.1}", long_times[index].div_duration_f64(time)),
        };
        row(contender.name, cells.into_iter().chain([growth]));
    }
    Ok(())
}

fn once(parse: &mut Parse, text: &str) {
    parse(black_box(text), &mut |tree| _ = black_box(tree));
}

/// A contender must build the floor's tree, and reject what the grammar rejects.
fn check(
    contender: &Contender,
    parse: &mut Parse,
    floor: &Contender,
    workload: &Workload,
) -> Result<()> {
    let mut verdict: Option<Result<()>> = None;
    (floor.load)()?(&workload.text, &mut |expected| {
        parse(&workload.text, &mut |tree| {
            verdict = Some(compare(tree, expected, contender.is_exact))
        });
    });
    verdict.context("the input was rejected")??;
    for mistake in workload.language.mistakes() {
        let mut is_accepted: bool = false;
        parse(mistake, &mut |_| is_accepted = true);
        ensure!(!is_accepted, "{mistake:?} was accepted");
    }
    Ok(())
}

fn compare(tree: &Tree<'_>, expected: &Tree<'_>, is_exact: bool) -> Result<()> {
    // Another grammar's tree may have nodes of its own, such as a root.
    let is_known = |event: &Event<'_>| match event {
        Event::Enter(node) | Event::Leave(node) => is_exact || NAMES.contains(&node.kind()),
        Event::Leaf(_) => true,
    };
    let mut found = tree.root().walk().filter(is_known);
    for expected in expected.root().walk() {
        match (found.next(), expected) {
            (Some(Event::Leave(_)), Event::Leave(_)) => {}
            (Some(Event::Enter(a)), Event::Enter(b))
                if a.kind() == b.kind() && (!is_exact || a.span() == b.span()) => {}
            (Some(Event::Leaf(a)), Event::Leaf(b))
                if a.span() == b.span() && (!is_exact || a.kind() == b.kind()) => {}
            (found, _) => bail!("the tree has {found:?} where the floor's has {expected:?}"),
        }
    }
    ensure!(found.next().is_none(), "the tree goes on after the floor's ends");
    Ok(())
}
