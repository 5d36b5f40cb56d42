//! Compares the engine with an Earley recogniser on random grammars, with each pass on and off.
//! `TAILFOLD_GRAMMARS` sets how many.

mod earley;
mod random;

use std::collections::BTreeSet;

use pretty_assertions::assert_eq;

use self::earley::Earley;
use self::random::{Item, Rules};
use crate::passes::Passes;
use crate::tree::{Node, Tree};
use crate::{Draft, Limits, Loader, Notation, Parser, Scan, Source, TreeKind};

const INPUTS: usize = 8;

#[test]
fn agrees_with_earley_in_character_mode() {
    seeds().filter(|seed| seed % 2 == 0).for_each(|seed| compare(seed, Scan::Chars));
}

#[test]
fn agrees_with_earley_in_token_mode() {
    seeds().filter(|seed| seed % 2 == 1).for_each(|seed| compare(seed, Scan::Tokens));
}

fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("TAILFOLD_GRAMMARS").map_or(200, |count| count.parse().unwrap())
}

fn compare(seed: u64, scan: Scan) {
    let mut rng = fastrand::Rng::with_seed(seed);
    let rules = Rules::random(&mut rng);
    let earley = Earley::new(&rules);
    let (all, roomy) = (Passes::ALL, Limits::default().cache_size);
    let loader = Loader::new(Source::new("random", rules.text()));
    let draft = loader.notation(Notation::W3c).scan(scan).read().unwrap();
    let load = |passes, cache_size| {
        Draft { passes, limits: Limits { cache_size, ..draft.limits }, ..draft.clone() }.compile()
    };
    if earley.matches_nothing() {
        return assert_eq!(load(all, roomy).unwrap_err().first().code(), "empty-language");
    }
    let settings = [
        (all, roomy),
        (all, 0),
        (Passes { inlining: false, runs: false, covering: false, ..all }, roomy),
        (Passes { look_ahead: false, ..all }, roomy),
        (Passes { factoring: false, ..all }, roomy),
    ];
    let mut parsers: Vec<[Parser; 3]> = Vec::new();
    for (passes, cache_size) in settings {
        let grammar = load(passes, cache_size).unwrap();
        parsers.push(
            [TreeKind::Derivation, TreeKind::Ast, TreeKind::None]
                .map(|kind| grammar.parser(kind).max_errors(1)),
        );
    }
    for _ in 0..INPUTS {
        let input = rules.input(&mut rng);
        let wanted = earley.first_error(&input);
        let mut first_trees: [Option<Tree<'_>>; 3] = Default::default();
        for (setting, parsers) in settings.iter().zip(&mut parsers) {
            // An error does not depend on the kind of tree, so one kind will do.
            let kinds = if wanted.is_some() { 1 } else { 3 };
            for (kind, parser) in parsers.iter_mut().enumerate().take(kinds) {
                let case = || {
                    format!(
                        "seed {seed}, {input:?}, {setting:?}, tree {kind}, under\n{}",
                        rules.text()
                    )
                };
                let parsed = parser.parse(&input);
                let found = parsed
                    .errors()
                    .first()
                    .map(|error| (error.span().start, error.expected().to_vec()));
                assert_eq!(found, wanted, "{}", case());
                let Some(tree) = parsed.into_tree().filter(|_| wanted.is_none()) else {
                    assert!(kind == 2 || wanted.is_some(), "no tree: {}", case());
                    continue;
                };
                assert!(tree.root().descendants().all(holds_its_children), "{tree:?}: {}", case());
                if kind == 0 {
                    assert_eq!(
                        (tree.root().kind(), tree.root().text()),
                        ("r0", input.as_str()),
                        "{}",
                        case()
                    );
                    assert!(
                        tree.root().descendants().all(|node| derives(&rules, node)),
                        "{tree}: {}",
                        case()
                    );
                    assert!(!tree.root().descendants().any(is_cyclic), "{tree}: {}", case());
                }
                // Factoring has a say in which tree an ambiguous input gets. Nothing else has.
                if setting.0.factoring {
                    assert_eq!(&tree, first_trees[kind].get_or_insert(tree.clone()), "{}", case());
                }
            }
        }
    }
}

fn holds_its_children(node: Node<'_>) -> bool {
    let inner = node.children().flat_map(|child| [child.span().start, child.span().end]);
    [node.span().start].into_iter().chain(inner).chain([node.span().end]).is_sorted()
}

/// Whether a rule stands below itself over the same text.
fn is_cyclic(node: Node<'_>) -> bool {
    let is_again = |below: Node<'_>| (below.kind(), below.span()) == (node.kind(), node.span());
    !node.text().is_empty() && node.descendants().skip(1).any(is_again)
}

/// Whether a node's children spell its text and one of its rule's alternatives.
fn derives(rules: &Rules, node: Node<'_>) -> bool {
    if node.is_leaf() {
        return true;
    }
    let spell = |child: Node<'_>| match child.is_leaf() {
        true => child.text().chars().map(String::from).collect(),
        false => vec![child.kind().to_owned()],
    };
    let children: Vec<String> = node.children().flat_map(spell).collect();
    let alternatives = &rules.0[node.kind()[1..].parse::<usize>().unwrap()];
    node.children().map(Node::text).collect::<String>() == node.text()
        && ends(alternatives, &children, &BTreeSet::from([0])).contains(&children.len())
}

/// Where `alternatives` can end in `children`, beginning at any of `starts`.
fn ends(
    alternatives: &[Vec<Item>],
    children: &[String],
    starts: &BTreeSet<usize>,
) -> BTreeSet<usize> {
    let over = |places: BTreeSet<usize>, name: String| {
        places.into_iter().filter(|&at| children.get(at) == Some(&name)).map(|at| at + 1).collect()
    };
    let step = |places: BTreeSet<usize>, item: &Item| match item {
        Item::Letter(letter) => over(places, letter.to_string()),
        Item::Rule(rule) => over(places, format!("r{rule}")),
        Item::Group(inner, least, repeats) => {
            let mut reached = ends(inner, children, &places);
            for _ in (0..children.len()).filter(|_| *repeats) {
                reached.extend(ends(inner, children, &reached));
            }
            reached.into_iter().chain(places.into_iter().filter(|_| *least == 0)).collect()
        }
    };
    alternatives.iter().flat_map(|items| items.iter().fold(starts.clone(), step)).collect()
}
