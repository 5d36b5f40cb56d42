//! What the scout learns from a failure carries over to other stacks only on longer inputs.

use fastrand::Rng;
use pretty_assertions::assert_eq;

use super::earley::Earley;
use super::random::Rules;
use super::{INPUTS, load, seeds};
use crate::passes::Passes;
use crate::{Limits, Loader, Source, TreeKind};

#[test]
fn the_scout_gives_the_general_parsers_tree_on_longer_inputs() {
    let accepted: usize = seeds().map(compare).sum();
    assert!(accepted >= seeds().count(), "only {accepted} inputs were accepted");
}

/// Under ANTLR's order no tree is in doubt, so the scout's stands. Returns how many there were.
fn compare(seed: u64) -> usize {
    let mut rng = Rng::with_seed(seed);
    let rules = if rng.bool() { Rules::random(&mut rng) } else { Rules::with_operators(&mut rng) };
    let text = format!("grammar G;\n{}", rules.text(":", ";\n", || "").replace("''", ""));
    let draft = Loader::new(Source::new("random", &*text)).read().unwrap();
    let scout = Passes { credit: 0, stride: 1 << rng.u8(..3), inlining: rng.bool(), ..Passes::ALL };
    let settings = [
        Passes { engine: false, ..Passes::ALL },
        Passes { glance: 0, patience: u64::MAX, ..scout },
        Passes { glance: rng.u64(50..400), patience: u64::MAX, ..scout },
        Passes { glance: rng.u64(..200), patience: rng.u64(..2), ..scout },
    ];
    let [Ok(general), scouts @ ..] =
        settings.map(|it| load(&draft, (it, Limits::default().cache_size)))
    else {
        return 0;
    };
    let mut general = general.parser(TreeKind::Derivation);
    let mut scouts = scouts.map(|it| it.unwrap().parser(TreeKind::Derivation));
    let earley = Earley::new(&rules);
    let inputs = (0..INPUTS / 2).map(|_| rules.longer_input(&mut rng, 2));
    let sentences: Vec<String> = inputs.filter(|it| earley.first_error(it).is_none()).collect();
    for input in &sentences {
        let wanted = general.parse(input).into_result().unwrap();
        for (scout, passes) in scouts.iter_mut().zip(&settings[1..]) {
            let tree = scout.parse(input).into_result().ok();
            assert_eq!(
                tree.as_ref(),
                Some(&wanted),
                "seed {seed}, {input:?}, {passes:?}, under\n{text}"
            );
        }
    }
    sentences.len()
}
