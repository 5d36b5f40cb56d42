//! `%soft` and `%split`, against trying each reading in turn under the grammar without them.

use fastrand::Rng;
use pretty_assertions::assert_eq;

use super::random::Rules;
use super::{INPUTS, seeds};
use crate::tree::{Event, Tree};
use crate::{Loader, Notation, Parser, Scan, Source, TreeKind};

const MOST_CHOICES: usize = 6;

/// How to give the letter `b` a second reading.
struct Change {
    /// What is replaced in the grammar, and what is added to it.
    replaced: (&'static str, &'static str),
    added: &'static str,
    /// How a `b` is then written, and the letters of its second reading.
    written: &'static str,
    second: &'static str,
}

const SOFT: Change =
    Change { replaced: ("'c'", "w"), added: "w = /[bc]/ ;\n%soft w", written: "b", second: "c" };
const SPLIT: Change =
    Change { replaced: ("'b'", "'cc'"), added: "%split 'cc'", written: "cc", second: "cc" };

#[test]
fn a_token_gets_its_first_reading_that_leads_to_a_sentence() {
    for change in [SOFT, SPLIT] {
        let needed: usize = seeds().map(|seed| compare(seed, &change)).sum();
        assert!(needed >= seeds().count() / 10, "only {needed} inputs needed a second reading");
    }
}

fn parser(text: &str) -> Option<Parser> {
    let loader = Loader::new(Source::new("random", text)).notation(Notation::Ebnf);
    Some(loader.scan(Scan::Tokens).load().ok()?.parser(TreeKind::Derivation).max_errors(1))
}

/// Returns how many inputs needed a second reading.
fn compare(seed: u64, change: &Change) -> usize {
    let mut rng = Rng::with_seed(seed);
    let rules = Rules::with_operators(&mut rng);
    let plain = rules.text("=", ";\n", || "");
    let text = plain.replace(change.replaced.0, change.replaced.1) + change.added;
    let (Some(mut oracle), Some(mut changed)) = (parser(&plain), parser(&text)) else { return 0 };
    let mut needed = 0;
    for _ in 0..INPUTS {
        let mut letters = rules.input(&mut rng);
        if rng.bool() {
            letters = letters.replacen(change.second, "b", 2);
        }
        let choices = letters.matches('b').count();
        if choices > MOST_CHOICES {
            continue;
        }
        let wanted = (0..1_usize << choices).find_map(|number| {
            let mut bits = (0..choices).rev().map(|bit| number >> bit & 1 == 1);
            let read = |letter: char| match letter == 'b' && bits.next().unwrap() {
                true => change.second.to_owned(),
                false => letter.to_string(),
            };
            let reading: String = letters.chars().map(read).collect();
            let tree = oracle.parse(&reading).into_result().ok()?;
            needed += usize::from(number > 0);
            Some(outline(&tree))
        });
        let spaced: String = letters.chars().flat_map(|letter| [letter, ' ']).collect();
        let input = spaced.replace('b', change.written);
        let found = changed.parse(&input).into_result().ok();
        assert_eq!(found.as_ref().map(outline), wanted, "seed {seed}, {input:?}, under\n{text}");
    }
    needed
}

/// The tree with a dot for each leaf.
fn outline(tree: &Tree<'_>) -> String {
    let piece = |event: Event<'_>| match event {
        Event::Enter(node) => format!("({} ", node.kind()),
        Event::Leaf(_) => ".".to_owned(),
        Event::Leave(_) => ")".to_owned(),
    };
    tree.root().walk().map(piece).collect()
}
