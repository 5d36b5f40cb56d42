//! From two derivations to a report with both trees.

use crate::cfg::{Cfg, Kind, Nonterminal, ProductionId, Symbol};
use crate::general::{Conflict, Move};
use crate::grammar::{Model, RuleId, Scan, TreeOrder};
use crate::precedence::Levels;
use crate::tree::{Node, Tree};
use crate::workbench::check::shown;
use crate::workbench::check::trees::{contrast, differing, is_same, leaves};
use crate::{Diagnostic, Parsed, Parser, Severity};

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("the rule {rule} is ambiguous: {input} has two trees")]
#[diagnostic(code("ambiguous"))]
struct Ambiguous {
    rule: String,
    input: String,
}

/// Two trees of one text.
pub(super) struct Proof<'a> {
    pub cfg: &'a Cfg,
    /// Those of the first tree.
    pub moves: &'a [Move],
    pub trees: [Tree<'a>; 2],
    pub conflict: &'a Conflict,
}

impl Proof<'_> {
    /// The innermost rule that has two trees.
    pub fn rule(&self) -> RuleId {
        let [one, other]: [Node<'_>; 2] = self.trees.each_ref().map(Tree::root);
        let name: Option<&str> = (!is_same(one, other)).then(|| differing(one, other).0.kind());
        let model: &Model = &self.cfg.model;
        let mut rules = self.moves.iter().map(|it| self.cfg.owner(it.production).rule);
        let named: Option<RuleId> = rules.find(|&rule| Some(&*model[rule].name) == name);
        named.unwrap_or(self.cfg.owner(self.conflict.reduced).rule)
    }

    /// `None` if the engine does not read the text as the sentence, as when tokens run together.
    pub fn report(&self, parser: Option<&mut Parser>) -> Option<Diagnostic> {
        let Self { cfg, trees: [one, other], conflict, .. } = self;
        let parsed: Option<Parsed<'_>> = parser.map(|parser| parser.parse(one.input()));
        let picked: Option<Node<'_>> = match &parsed {
            Some(parsed) => Some(parsed.tree().filter(|_| parsed.is_ok())?.root()),
            None => None,
        };
        let is_misread = |picked: Node<'_>| !leaves(picked).eq(leaves(one.root()));
        if cfg.model.scan == Scan::Tokens && picked.is_some_and(is_misread) {
            return None;
        }

        let rule: String = cfg.model[self.rule()].spelling.clone();
        let problem: Ambiguous = Ambiguous { rule, input: shown(one.input()) };
        let [ends, rival] = [conflict.reduced, conflict.rival.production].map(|it| cfg[it].span);
        let is_left_out: bool = cfg[conflict.reduced].symbols.is_empty()
            && matches!(cfg.owner(conflict.reduced).kind, Kind::Optional(_) | Kind::Loop);
        let one_does: &str =
            if is_left_out { "one tree leaves this out" } else { "one tree ends this" };
        let report: Diagnostic = Diagnostic::new(problem, ends).label(one_does);
        let report: Diagnostic = match conflict.rival.is_shift {
            true if conflict.next.is_none() => report.label("only one tree ends with this"),
            _ if ends.join(rival) == ends => {
                report.label(format!("{one_does} where the other goes on"))
            }
            true => report.also(rival, "where the other goes on with this"),
            false => report.also(rival, "where the other ends this"),
        };
        // In ANTLR the order of the alternatives is the way to choose, so it may well be meant.
        let is_antlr: bool = cfg.model.conventions.order == TreeOrder::TopDown;
        let severity: Severity = if is_antlr { Severity::Note } else { Severity::Warning };
        let help: String = both(one.root(), other.root(), picked) + "\n" + &advice(cfg, conflict);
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
fn advice(cfg: &Cfg, conflict: &Conflict) -> String {
    let model: &Model = &cfg.model;
    if let Some(word) = conflict.doubtful_end(cfg, &Levels::new(cfg)) {
        let name: String = cfg.terminals.name(model, word);
        return format!(
            "{name} is an operator and ends an operand too; to choose, use another word for one"
        );
    }
    let [one, other]: [&Nonterminal; 2] =
        [conflict.reduced, conflict.rival.production].map(|it| cfg.owner(it));
    let takes_precedence: bool = model.conventions.order != TreeOrder::TopDown
        && conflict.is_grouping(cfg)
        && is_infix(cfg, conflict.rival.production);
    match (conflict.next.filter(|_| takes_precedence), conflict.rival.is_shift) {
        (Some(operator), _) => {
            let name: String = cfg.terminals.name(model, operator);
            format!(
                "to choose, give each operator a precedence, as in `%left {name}` or `%right {name}`"
            )
        }
        (_, false) if [one, other].iter().all(|part| part.kind == Kind::Rule) => {
            "to choose, put the alternative that you mean first, or remove the overlap".to_owned()
        }
        _ => "to choose, rewrite the rule so that it splits the input in only one way".to_owned(),
    }
}

/// Whether a production could go on with an operator after an operand: it starts with a
/// left-recursive rule, or it is a rule or group that only lists operators.
fn is_infix(cfg: &Cfg, production: ProductionId) -> bool {
    match cfg[production].symbols[..] {
        [Symbol::Nonterminal(part), ..] => cfg.facts.group(part).is_some(),
        [Symbol::Terminal(_)] => {
            cfg.facts.group(cfg.owner(production).rule).is_none()
                || cfg.owner(production).kind == Kind::Group
        }
        _ => false,
    }
}
