//! The engine's trees against the general parser's, and all of those against the enumerator's.

use std::collections::BTreeSet;

use fastrand::Rng;
use pretty_assertions::assert_eq;

use super::enumerator::Enumerator;
use super::random::{LETTERS, Rules};
use super::{INPUTS, load, seeds, settings};
use crate::engine::THREE_WAY;
use crate::tree::{Event, Node, Tree};
use crate::{Draft, Loader, Notation, Scan, Source, TreeKind};

/// Directives on the stream of tokens. With one of them, inputs have lines and indentation.
pub const STREAMS: [&str; 6] = [
    "%insert 'a' after 'c' ')'",
    "%insert 'a' before 'b' ')'",
    "%insert 'b'",
    "%layout 'a' '(' ')'",
    "%layout 'b'\n%join '(' ')'",
    "%contextual",
];

#[test]
fn the_engine_gives_the_general_parsers_tree() {
    let ambiguous: usize = seeds().map(compare_with_general).sum();
    assert!(ambiguous >= seeds().count() / 2, "only {ambiguous} inputs were ambiguous");
}

#[test]
fn the_general_parser_finds_the_enumerators_trees() {
    let compared: usize = seeds().map(compare_with_enumerator).sum();
    assert!(compared >= seeds().count(), "only {compared} inputs were compared");
}

/// The rules in some notation, with some precedence, labels and shapes.
pub fn dress(rules: &Rules, rng: &mut Rng) -> (Draft, String) {
    let notation = rng
        .choice([Notation::Ebnf, Notation::Ebnf, Notation::Ebnf, Notation::Antlr, Notation::Yacc])
        .unwrap();
    let notation = if rules.has_guards() { Notation::Ebnf } else { notation };
    let scan =
        if notation == Notation::Ebnf && rng.u8(..3) == 0 { Scan::Chars } else { Scan::Tokens };
    let mut letters = LETTERS[..3].to_vec();
    rng.shuffle(&mut letters);
    let fixities = ["left", "right", "nonassoc", "left", "right", "prefix", "postfix"];
    let fixities = &fixities[..if notation == Notation::Yacc { 5 } else { 7 }];
    let mut levels = String::new();
    for letter in letters.iter().take(rng.usize(..=3)) {
        levels += &format!("%{} '{letter}'\n", rng.choice(fixities).unwrap());
    }
    let text = match notation {
        Notation::Antlr => {
            format!("grammar G;\n{}", rules.text(":", ";\n", || "").replace("''", ""))
        }
        Notation::Yacc => format!(
            "{levels}%%\n{}",
            rules.without_groups().text(":", ";\n", || "").replace("''", "")
        ),
        _ => {
            let has_labels = rng.u8(..4) == 0;
            let labels: &[&str] = if has_labels { &["", " => 'x'", " => 'y'?"] } else { &[""] };
            let mut text = rules.text("=", ";\n", || rng.choice(labels).unwrap()) + &levels;
            if rng.u8(..8) == 0 {
                text += &format!("%prefer r{} r0\n", rules.0.len() - 1);
            }
            if rng.u8(..4) == 0 {
                text += &format!(
                    "%{} r{}\n",
                    rng.choice(["leaf", "hide", "inline"]).unwrap(),
                    rng.usize(..rules.0.len())
                );
            }
            text
        }
    };
    let loader = Loader::new(Source::new("random", &*text)).notation(notation).scan(scan);
    let is_plain = scan == Scan::Chars || rng.u8(..4) > 0;
    let companion = if is_plain { "" } else { rng.choice(STREAMS).unwrap() };
    let (draft, text) = (loader.with(Source::new("with", companion)).read(), text + companion);
    (draft.unwrap_or_else(|error| panic!("{error} in\n{text}")), text)
}

/// Returns how many of the inputs were ambiguous.
fn compare_with_general(seed: u64) -> usize {
    let mut rng = Rng::with_seed(seed);
    let rules = Rules::any(&mut rng);
    let (draft, text) = dress(&rules, &mut rng);
    let Ok(grammars) =
        settings().into_iter().map(|setting| load(&draft, setting)).collect::<Result<Vec<_>, _>>()
    else {
        let has_guards = rules.has_guards() || text.contains(" before ");
        let code = draft.compile().unwrap_err().first().code().to_owned();
        assert!(code == "empty-language" || (has_guards && code == "bad-guard"), "{text}");
        return 0;
    };
    // Among endlessly many derivations there is no first from the bottom up.
    if grammars[0].plan().is_bottom_up() && grammars[0].plan().cfg.has_cycle() {
        return 0;
    }
    let has_lines = STREAMS.iter().any(|directive| text.ends_with(directive));
    let input = |_| {
        let letters = rules.input(&mut rng);
        if has_lines { laid_out(&letters, &mut rng) } else { letters }
    };
    let inputs: Vec<String> = (0..INPUTS).map(input).collect();
    for kind in [TreeKind::Derivation, TreeKind::Ast] {
        let mut parsers: Vec<_> =
            grammars.iter().map(|grammar| grammar.parser(kind).max_errors(1)).collect();
        for input in &inputs {
            let trees: Vec<Option<Tree<'_>>> =
                parsers.iter_mut().map(|it| it.parse(input).into_result().ok()).collect();
            if THREE_WAY.take() {
                continue;
            }
            for (tree, setting) in trees.iter().zip(settings()) {
                let case = || {
                    format!(
                        "seed {seed}, {input:?}, {kind:?}, {:?}, {setting:?}, under\n{text}",
                        draft.scan()
                    )
                };
                let wanted = &trees[usize::from(setting.0.pruning)];
                assert_eq!(
                    tree.as_ref().map(Tree::to_string),
                    wanted.as_ref().map(Tree::to_string),
                    "{}",
                    case()
                );
                assert_eq!(tree, wanted, "{}", case());
                assert_eq!(tree.is_some(), trees[0].is_some(), "{}", case());
                assert!(
                    tree.iter().all(|it| it.root().descendants().all(holds_its_children)),
                    "{}",
                    case()
                );
            }
        }
    }
    let mut parser = grammars[0].parser(TreeKind::Derivation);
    inputs.iter().filter(|input| parser.is_ambiguous(input)).count()
}

/// With some letters left to line ends, and some lines indented.
pub fn laid_out(letters: &str, rng: &mut Rng) -> String {
    let written = |letter: char| match (letter, rng.u8(..6)) {
        ('a' | 'b', 0 | 1) => "\n".to_owned(),
        ('(', 0 | 1) => "\n  ".to_owned(),
        (_, 2) => format!("{letter}\n"),
        _ => letter.to_string(),
    };
    letters.chars().map(written).collect()
}

/// Returns how many inputs the enumerator could cope with.
fn compare_with_enumerator(seed: u64) -> usize {
    let mut rng = Rng::with_seed(seed);
    let rules = Rules::any(&mut rng);
    let text = rules.text("=", ";\n", || "");
    let scan = if rng.bool() { Scan::Chars } else { Scan::Tokens };
    let Ok(grammar) =
        Loader::new(Source::new("random", &*text)).notation(Notation::Ebnf).scan(scan).load()
    else {
        return 0;
    };
    let mut parser = grammar.parser(TreeKind::Derivation).max_errors(1);
    let mut compared = 0;
    for input in (0..INPUTS / 2).map(|_| rules.input(&mut rng)) {
        let Some(wanted) =
            Enumerator { rules: &rules, input: &input, steps: 5000 }.rule(0, &input, &Vec::new())
        else {
            continue;
        };
        let all = parser.all_trees(&input, 10_000).ok();
        if all.as_ref().is_none_or(|all| all.more() == (0, Some(0))) {
            let found: Vec<String> =
                all.iter().flat_map(|all| all.trees()).map(written_out).collect();
            assert_eq!(
                BTreeSet::from_iter(found.clone()),
                wanted,
                "seed {seed}, {input:?}, under\n{text}"
            );
            assert_eq!(found.len(), wanted.len(), "seed {seed}, {input:?}, under\n{text}");
            compared += 1;
        }
    }
    compared
}

/// As the enumerator writes it.
fn written_out(tree: &Tree<'_>) -> String {
    let piece = |event: Event<'_>| match event {
        Event::Enter(node) => format!("({} ", node.kind()),
        Event::Leaf(leaf) => leaf.text().chars().map(|letter| format!("{letter} ")).collect(),
        Event::Leave(_) => ") ".to_owned(),
    };
    tree.root().walk().map(piece).collect()
}

fn holds_its_children(node: Node<'_>) -> bool {
    let inner = node.children().flat_map(|child| [child.span().start, child.span().end]);
    [node.span().start].into_iter().chain(inner).chain([node.span().end]).is_sorted()
}
