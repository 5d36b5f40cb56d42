//! From two derivations to a report with both trees.

use super::chart::Step;
use super::choice::Choice;
use super::trees::{build, contrast, differing, is_same, leaves, nodes};
use crate::grammar::{Model, RuleId, Scan, TreeOrder};
use crate::tree::{Node, Tree};
use crate::workbench::check::shown;
use crate::workbench::flat::{Flat, Kind, Part, Symbol};
use crate::workbench::text::Spelt;
use crate::{Diagnostic, Parsed, Parser, Severity};

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("the rule {rule} is ambiguous: {input} has two trees")]
#[diagnostic(code("ambiguous"))]
struct Ambiguous {
    rule: String,
    input: String,
}

/// Whether the derivations are real, and differ in more than groups and loops. One that goes
/// through an exception may not be real.
pub(super) fn is_sound(flat: &Flat, [one, other]: [&[Step]; 2]) -> bool {
    let is_exact = |step: &Step| flat.owner(step.production()).kind != Kind::Except;
    one.iter().chain(other).all(is_exact) && nodes(flat, one) != nodes(flat, other)
}

/// Two trees of one text.
pub(super) struct Proof<'a> {
    flat: &'a Flat,
    /// Those of the first tree.
    steps: &'a [Step],
    trees: [Tree<'a>; 2],
    choice: &'a Choice,
}

impl<'a> Proof<'a> {
    pub fn new(
        flat: &'a Flat,
        spelt: &'a Spelt,
        steps: [&'a [Step]; 2],
        choice: &'a Choice,
    ) -> Self {
        Self { flat, steps: steps[0], trees: steps.map(|steps| build(flat, spelt, steps)), choice }
    }

    /// The innermost rule that has two trees.
    pub fn rule(&self) -> RuleId {
        let [one, other]: [Node<'_>; 2] = self.trees.each_ref().map(Tree::root);
        let name: Option<&str> = (!is_same(one, other)).then(|| differing(one, other).0.kind());
        let model: &Model = &self.flat.model;
        let mut rules = self.steps.iter().map(|step| self.flat.owner(step.production()).rule);
        let named: Option<RuleId> = rules.find(|&rule| Some(&*model[rule].name) == name);
        named.unwrap_or(self.flat.owner(self.choice.production()).rule)
    }

    /// `None` if the engine does not read the text as the sentence, as when tokens run together.
    pub fn report(&self, parser: Option<&mut Parser>) -> Option<Diagnostic> {
        let Self { flat, trees: [one, other], choice, .. } = self;
        let parsed: Option<Parsed<'_>> = parser.map(|parser| parser.parse(one.input()));
        let picked: Option<Node<'_>> = match &parsed {
            Some(parsed) => Some(parsed.tree().filter(|_| parsed.is_ok())?.root()),
            None => None,
        };
        let is_misread = |picked: Node<'_>| !leaves(picked).eq(leaves(one.root()));
        if flat.model.scan == Scan::Tokens && picked.is_some_and(is_misread) {
            return None;
        }

        let rule: String = flat.model[self.rule()].spelling.clone();
        let problem: Ambiguous = Ambiguous { rule, input: shown(one.input()) };
        let [ends, rival] = choice.steps.map(|step| flat.productions[step.production()].span);
        let is_left_out: bool = flat.productions[choice.production()].symbols.is_empty()
            && flat.owner(choice.production()).kind == Kind::Repeat;
        let one_does: &str =
            if is_left_out { "one tree passes this" } else { "one tree ends this" };
        let report: Diagnostic = Diagnostic::new(problem, ends).label(one_does);
        let report: Diagnostic = match choice.is_shift() {
            true if choice.next.is_none() => report.label("only one tree ends with this"),
            _ if ends.join(rival) == ends => {
                report.label(format!("{one_does} where the other goes on"))
            }
            true => report.also(rival, "where the other goes on with this"),
            false => report.also(rival, "where the other ends this"),
        };
        // In ANTLR the order of the alternatives is the way to choose, so it may well be meant.
        let is_antlr: bool = flat.model.conventions.order == TreeOrder::TopDown;
        let severity: Severity = if is_antlr { Severity::Note } else { Severity::Warning };
        let help: String = both(one.root(), other.root(), picked) + "\n" + &advice(flat, choice);
        Some(report.with_severity(severity).with_help(help).with_example(one.input()))
    }
}

/// The trees, where they differ. The engine may well pick a third.
fn both(one: Node<'_>, other: Node<'_>, picked: Option<Node<'_>>) -> String {
    match picked {
        _ if is_same(one, other) => {
            format!("two alternatives both give {one}; tailfold picks the earlier")
        }
        Some(picked) => {
            let [picked, rival] = contrast(picked, if is_same(picked, one) { other } else { one });
            format!("tailfold picks {picked}\nand not        {rival}")
        }
        None => {
            let [one, other] = contrast(one, other);
            format!("one is       {one}\nthe other is {other}")
        }
    }
}

/// How to choose a tree.
fn advice(flat: &Flat, choice: &Choice) -> String {
    let model: &Model = &flat.model;
    let [one, other]: [&Part; 2] = choice.steps.map(|step| flat.owner(step.production()));
    let takes_precedence: bool = model.conventions.order != TreeOrder::TopDown
        && choice.is_grouping(flat)
        && is_infix(flat, choice.steps[1].production());
    match (choice.next.filter(|_| takes_precedence), choice.steps[1]) {
        (Some(operator), _) => {
            let name: String = flat.facts.terminals.name(model, operator);
            format!(
                "to choose, give each operator a precedence, as in `%left {name}` or `%right {name}`"
            )
        }
        (_, Step::Reduce(_)) if [one, other].iter().all(|part| part.kind == Kind::Rule) => {
            "to choose, put the alternative that you mean first, or remove the overlap".to_owned()
        }
        _ => "to choose, rewrite the rule so that it splits the input in only one way".to_owned(),
    }
}

/// Whether a production could go on with an operator after an operand: it starts with a
/// left-recursive rule, or it is a rule or group that only lists operators.
fn is_infix(flat: &Flat, production: usize) -> bool {
    match flat.productions[production].symbols[..] {
        [Symbol::Part(part), ..] => flat.facts.group.get(part).is_some_and(Option::is_some),
        [Symbol::Leaf(_)] => {
            flat.facts.group[flat.owner(production).rule.index()].is_none()
                || flat.owner(production).kind == Kind::Group
        }
        _ => false,
    }
}
