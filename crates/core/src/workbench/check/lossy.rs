//! A bounded search for two programs with one AST.

use std::collections::BTreeMap;

use indexmap::IndexMap;

use super::trees::differing;
use super::{probes, shown};
use crate::cfg::ProductionId;
use crate::grammar::{RuleId, Scan, Shape};
use crate::sort::Sort;
use crate::tree::{Event, Node, Tree};
use crate::work::Work;
use crate::workbench::study::Study;
use crate::{Diagnostic, Parser, Span, TreeKind};

const MOST_STEPS: u64 = 1_000_000;
const MOST_SENTENCES: usize = 4_000;
/// How many inputs with one AST are compared.
const MOST_ALIKE: usize = 12;
const MOST_REPORTS: usize = 5;

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("{} and {} get the same AST, {tree}", shown(&.inputs[0]), shown(&.inputs[1]))]
#[diagnostic(
    code("lossy-tree"),
    severity(Warning),
    help(
        "give the item that differs a field where it is written, as in `name:item`, or give its alternative a `=>` label of its own;\nif they mean the same, add `%allow 'lossy-tree'`"
    )
)]
struct Lossy {
    inputs: [String; 2],
    tree: String,
}

/// One report for each rule that loses something, with the shortest inputs found.
pub(super) fn find(study: &Study) -> Vec<Diagnostic> {
    let (model, Ok(grammar)) = (&study.cfg.model, &study.grammar) else { return Vec::new() };
    if model.scan == Scan::Chars && !model.has_labels() {
        // That AST keeps all the text.
        return Vec::new();
    }
    let [mut ast, mut derivation, mut recogniser] =
        [TreeKind::Ast, TreeKind::Derivation, TreeKind::None].map(|kind| grammar.parser(kind));
    let mut sentences = probes::sentences(study, &mut Work::of(MOST_STEPS));
    sentences.truncate(MOST_SENTENCES);
    sentences.sort_on(Vec::len);
    let texts: Vec<String> = sentences.iter().map(|it| study.speller.plain(it).text).collect();

    let mut alike: IndexMap<String, Vec<Tree<'_>>> = IndexMap::new();
    for tree in texts.iter().filter_map(|text| ast.sentence(text)) {
        let trees = alike.entry(tree.to_string()).or_default();
        let is_new =
            trees.iter().all(|known| differ(&mut recogniser, [known.input(), tree.input()]));
        trees.extend((is_new && trees.len() < MOST_ALIKE).then_some(tree));
    }
    let mut found: BTreeMap<RuleId, (usize, Diagnostic)> = BTreeMap::new();
    for trees in alike.values() {
        let pairs = trees
            .iter()
            .enumerate()
            .flat_map(|(at, one)| trees[at + 1..].iter().map(move |other| [one, other]));
        for pair in pairs.filter(|[one, other]| names(one).eq(names(other))) {
            let Some((rule, span)) = culprit(study, &mut derivation, pair.map(Tree::input)) else {
                continue;
            };
            let inputs = pair.map(|tree| tree.input().to_owned());
            let length: usize = inputs.iter().map(String::len).sum();
            if found.get(&rule).is_none_or(|(least, _)| length < *least) {
                let example = inputs[0].clone();
                let report =
                    Diagnostic::new(Lossy { inputs, tree: shown(&pair[0].to_string()) }, span);
                found
                    .insert(rule, (length, report.label("they differ here").with_example(example)));
            }
        }
    }
    found.into_values().map(|(_, report)| report).take(MOST_REPORTS).collect()
}

/// All that tells two trees apart which print alike.
fn names<'t>(tree: &'t Tree<'_>) -> impl Iterator<Item = [Option<&'t str>; 3]> {
    tree.root().descendants().map(|node| [Some(node.kind()), node.field_name(), node.label()])
}

/// Whether two sentences are different programs. Separators count if they are all needed, and just
/// stand elsewhere, as in `for(a;;)` and `for(;;a)`.
fn differ(parser: &mut Parser, texts: [&str; 2]) -> bool {
    let places = |text: &str| -> Vec<usize> {
        text.match_indices([',', ';']).map(|(at, _)| essence(&text[..at]).len()).collect()
    };
    let has_spare = |text: &str| {
        let mut others =
            text.match_indices([',', ';']).map(|(at, _)| [&text[..at], &text[at + 1..]]);
        others.any(|parts| parser.sentence(&parts.join(" ")).is_some())
    };
    let [one, other] = texts.map(places);
    essence(texts[0]) != essence(texts[1])
        || (one.len() == other.len() && one != other && !texts.into_iter().any(has_spare))
}

/// The text without what only groups or separates. `f()` is still not `f`.
fn essence(text: &str) -> String {
    let solid: String = text.chars().filter(|c| !c.is_whitespace()).collect();
    solid.replace("()", "\0").replace(['(', ')', ',', ';'], "")
}

/// The rule in which two inputs differ, and the place in it. `None` if `%hide` asked for the loss.
fn culprit(study: &Study, parser: &mut Parser, inputs: [&str; 2]) -> Option<(RuleId, Span)> {
    let cfg = &study.cfg;
    let [Some(one), Some(other)] = inputs.map(|text| parser.sentence(text)) else {
        return None;
    };
    let hidden: Vec<&str> =
        cfg.model.rules.iter().filter(|it| it.shape == Shape::Hide).map(|it| &*it.name).collect();
    let is_alike = |[one, other]: [&str; 2]| essence(one) == essence(other);
    if !is_alike(inputs)
        && is_alike([&unhidden(one.root(), &hidden), &unhidden(other.root(), &hidden)])
    {
        return None;
    }
    let (one, other) = differing(one.root(), other.root());
    let production = |node: Node<'_>| {
        [node]
            .into_iter()
            .chain(node.ancestors())
            .find_map(|it| it.kind_info().origin)
            .map(ProductionId)
    };
    let (one, other) = (production(one)?, production(other)?);
    let rule: RuleId = cfg.owner(one).rule;
    Some((rule, if one == other { cfg[one].span } else { cfg.model[rule].span }))
}

fn unhidden(root: Node<'_>, hidden: &[&str]) -> String {
    let (mut text, mut depth) = (String::new(), 0_usize);
    for event in root.walk() {
        match event {
            Event::Enter(node) if depth > 0 || hidden.contains(&node.kind()) => depth += 1,
            Event::Leave(_) => depth = depth.saturating_sub(1),
            Event::Leaf(leaf) if depth == 0 && !hidden.contains(&leaf.kind()) => {
                text += leaf.text()
            }
            _ => {}
        }
    }
    text
}
