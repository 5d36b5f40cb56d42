//! Compares the parsers with each other, and with independent ones, on random grammars.
//! `TAILFOLD_GRAMMARS` sets how many, or gives a range of seeds such as `500..600`.

mod earley;
mod enumerator;
mod random;
mod readings;
mod resuming;
mod scouting;
mod trees;
mod values;
mod verdicts;

use crate::passes::Passes;
use crate::{Draft, Error, Grammar, Limits};

const INPUTS: usize = 8;

fn seeds() -> std::ops::Range<u64> {
    let wanted = std::env::var("TAILFOLD_GRAMMARS").unwrap_or("200".to_owned());
    let (first, end) = wanted.split_once("..").unwrap_or(("0", &wanted));
    first.parse().unwrap()..end.parse().unwrap()
}

/// The passes, and the size of the caches.
type Setting = (Passes, usize);

/// First the general parser alone, without pruning and with it, and then the engine with each pass off in turn.
fn settings() -> [Setting; 13] {
    let (all, roomy) = (Passes::ALL, Limits::default().cache_size);
    let unaided = Passes { look_ahead: false, scouting: false, recogniser: false, ..all };
    [
        (Passes { engine: false, pruning: false, ..all }, roomy),
        (Passes { engine: false, ..all }, roomy),
        (all, roomy),
        (all, 0),
        (Passes { pruning: false, ..all }, roomy),
        (Passes { factoring: false, ..all }, roomy),
        (Passes { covering: false, ..all }, roomy),
        (Passes { always_subsumes: true, ..unaided }, roomy),
        (Passes { inlining: false, runs: false, recogniser: false, ..all }, roomy),
        (
            Passes { look_ahead: false, patience: u64::MAX, stride: 1, recogniser: false, ..all },
            roomy,
        ),
        (Passes { look_ahead: false, patience: 0, stride: 2, recogniser: false, ..all }, roomy),
        (Passes { credit: 0, glance: 150, stride: 1, recogniser: false, ..all }, roomy),
        (unaided, roomy),
    ]
}

fn load(draft: &Draft, (passes, cache_size): Setting) -> Result<Grammar, Error> {
    Draft { passes, limits: Limits { cache_size, ..draft.limits }, ..draft.clone() }.compile()
}
