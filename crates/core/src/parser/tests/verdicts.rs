//! Verdicts, the places of errors and what they expect, against an Earley recogniser.

use pretty_assertions::assert_eq;

use super::earley::Earley;
use super::random::Rules;
use super::{INPUTS, load, seeds, settings};
use crate::passes::Passes;
use crate::{Limits, Loader, Notation, Scan, Source, TreeKind};

#[test]
fn verdicts_agree_with_earley_in_character_mode() {
    seeds().filter(|seed| seed % 2 == 0).for_each(|seed| compare(seed, Scan::Chars));
}

#[test]
fn verdicts_agree_with_earley_in_token_mode() {
    seeds().filter(|seed| seed % 2 == 1).for_each(|seed| compare(seed, Scan::Tokens));
}

fn compare(seed: u64, scan: Scan) {
    let mut rng = fastrand::Rng::with_seed(seed);
    let rules = Rules::random(&mut rng);
    let (earley, text) = (Earley::new(&rules), rules.text("::=", "\n", || ""));
    let draft = Loader::new(Source::new("random", &*text))
        .notation(Notation::W3c)
        .scan(scan)
        .read()
        .unwrap();
    if earley.matches_nothing() {
        return assert_eq!(draft.compile().unwrap_err().first().code(), "empty-language");
    }
    let inputs: Vec<String> = (0..INPUTS).map(|_| rules.input(&mut rng)).collect();
    let wanted: Vec<_> = inputs.iter().map(|input| earley.first_error(input)).collect();
    let resuming = (Passes { reach: 1, ..Passes::ALL }, Limits::default().cache_size);
    for setting in settings().into_iter().skip(1).chain([resuming]) {
        let kind = rng.choice([TreeKind::Derivation, TreeKind::Ast, TreeKind::None]).unwrap();
        let mut parser =
            load(&draft, setting).unwrap().parser(kind).max_errors(1).repaired_trees(rng.bool());
        for (input, wanted) in inputs.iter().zip(&wanted) {
            let parsed = parser.parse(input);
            let found = parsed
                .errors()
                .first()
                .map(|error| (error.span().start, error.expected().to_vec()));
            assert_eq!(
                &found, wanted,
                "seed {seed}, {input:?}, {setting:?}, {kind:?}, under\n{text}"
            );
            // Without its sieve the scout may run out of work, even on inputs as short as these.
            if setting.0.patience < u64::MAX {
                assert_eq!(
                    parser.bare_error(input).map(|error| error.span().start),
                    wanted.as_ref().map(|wanted| wanted.0),
                    "seed {seed}, {input:?}, {setting:?}, {kind:?}, under\n{text}"
                );
            }
        }
    }
}

#[test]
fn a_rejection_without_an_error_is_an_internal_error() {
    let report = crate::work::Stop::Rejected.report("text");
    assert!(report.is_internal() && !report.is_limit());
}
