//! Rules and tokens that cannot do what their author meant.

use std::cmp::Reverse;

use super::{shown, some_of};
use crate::cfg::{Cfg, NonterminalId, ProductionId, Terminal, TerminalId};
use crate::grammar::{Expr, ExprKind, Model, Origin, RuleId, StreamKind, quote};
use crate::graph::reach;
use crate::sort::Sort;
use crate::workbench::study::{Study, in_use, is_declared};
use crate::{Diagnostic, Severity, Span};

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
enum Fault {
    #[error("the rule {rule} cannot be reached from {start}")]
    #[diagnostic(
        code("unreachable-rule"),
        severity(Warning),
        help("use it in another rule, remove it, or start there with --start")
    )]
    Unreachable { rule: String, start: String },
    #[error("the rule {0} matches no input")]
    #[diagnostic(
        code("unproductive-rule"),
        severity(Warning),
        help("each alternative needs a rule that never ends; add one that stops the recursion")
    )]
    Unproductive(String),
    #[error("{0} can derive just itself")]
    #[diagnostic(
        code("cycle"),
        severity(Warning),
        help(
            "this gives an input endlessly many trees; tailfold picks one that does not go round"
        )
    )]
    Cycle(String),
    #[error("{0} repeats something that may be empty")]
    #[diagnostic(
        code("empty-repetition"),
        severity(Warning),
        help("an empty turn matches nothing new; make the item match at least one terminal")
    )]
    EmptyRepetition(String),
    #[error("the token {0} matches the empty string")]
    #[diagnostic(
        code("empty-token"),
        severity(Warning),
        help("the scanner makes no empty tokens; if it may be absent, make its uses optional")
    )]
    EmptyToken(String),
    #[error("the token {token} never wins: {text} is scanned as {winner}")]
    #[diagnostic(
        code("shadowed-token"),
        severity(Warning),
        help(
            "on a tie a literal wins, and then the earlier token; move {token} up, or merge them"
        )
    )]
    Shadowed { token: String, text: String, winner: String },
    #[error("the search for conflicts and ambiguities does not follow {0}")]
    #[diagnostic(
        code("unchecked-directive"),
        severity(Advice),
        help(
            "it takes each token as one thing, so this may give an input more trees than it finds"
        )
    )]
    Unchecked(&'static str),
}

pub(super) fn find(study: &Study) -> Vec<Diagnostic> {
    let cfg: &Cfg = &study.cfg;
    [
        unproductive(study),
        cycles(cfg),
        empty_repetitions(cfg),
        tokens(study),
        unreachable(cfg),
        unchecked(&cfg.model),
    ]
    .concat()
}

/// One note for each kind of directive that lets a text be more than one row of tokens.
fn unchecked(model: &Model) -> Vec<Diagnostic> {
    let note = |kind: StreamKind| {
        let first = model.stream.iter().find(|directive| directive.kind == kind)?;
        Some(Diagnostic::new(Fault::Unchecked(kind.name()), first.span).label("not followed"))
    };
    [StreamKind::Soft, StreamKind::Split, StreamKind::Contextual]
        .into_iter()
        .filter_map(note)
        .collect()
}

fn written(model: &Model) -> impl Iterator<Item = RuleId> {
    model.ids().filter(|&id| model[id].origin == Origin::Written)
}

/// Those that nothing uses come first, since the others may only hang on them. Many grammars do
/// not begin with their start rule, so among those the one that reaches the most comes first.
fn unreachable(Cfg { model, .. }: &Cfg) -> Vec<Diagnostic> {
    const MOST_MEASURED: usize = 100;
    let named = model.stream.iter().flat_map(|it| &it.arguments).filter_map(Expr::as_rule);
    let in_directives: Vec<bool> = model.reached(named, |_| true);
    let in_use: Vec<bool> =
        in_use(model).iter().zip(in_directives).map(|(one, other)| one | other).collect();
    let uses =
        |rule: usize| model.rules[rule].uses().map(RuleId::index).filter(move |&r| r != rule);
    let mut is_used: Vec<bool> = vec![false; model.rules.len()];
    (0..model.rules.len()).flat_map(uses).for_each(|rule| is_used[rule] = true);
    let size =
        |id: RuleId| reach(is_used.len(), [id.index()], uses).iter().filter(|is| **is).count();

    let unused = written(model).filter(|&id| !in_use[id.index()] && !is_declared(model, id));
    let (below, roots): (Vec<RuleId>, Vec<RuleId>) = unused.partition(|id| is_used[id.index()]);
    let measured = |(n, id): (usize, RuleId)| (id, if n < MOST_MEASURED { size(id) } else { 0 });
    let mut roots: Vec<(RuleId, usize)> = roots.into_iter().enumerate().map(measured).collect();
    roots.sort_on(|&(_, size)| Reverse(size));
    let own: usize = size(model.start);
    let report = |id: RuleId, label: &str| {
        let (rule, start) = (model[id].spelling.clone(), model[model.start].spelling.clone());
        Diagnostic::new(Fault::Unreachable { rule, start }, model[id].span).label(label)
    };
    let roots = roots.into_iter().map(|(id, size)| match size > own {
        true => report(id, "never used").with_help(format!(
            "it reaches {size} rules, and the start rule only {own}; to start here, pass --start {}",
            quote(&model[id].name)
        )),
        false => report(id, "never used"),
    });
    roots.chain(below.into_iter().map(|id| report(id, "only unreachable rules use this"))).collect()
}

fn unproductive(Study { cfg, speller, .. }: &Study) -> Vec<Diagnostic> {
    let Cfg { model, facts, .. } = &**cfg;
    let is_productive = |&id: &RuleId| match model.is_token(id) {
        true => model[id].alternatives.is_empty() || speller.is_productive(id),
        false => facts.is_productive(id),
    };
    let report = |id: RuleId| {
        let fault: Fault = Fault::Unproductive(model[id].spelling.clone());
        let severity: Severity =
            if id == model.start { Severity::Error } else { Severity::Warning };
        Diagnostic::new(fault, model[id].span).label("never ends").with_severity(severity)
    };
    written(model).filter(|id| !is_productive(id)).map(report).collect()
}

fn cycles(cfg: &Cfg) -> Vec<Diagnostic> {
    let mut found: Vec<Diagnostic> = Vec::new();
    for cycle in cfg.cycles() {
        let rules = cycle.iter().filter_map(|&id| cfg.model.rules.get(id));
        let names: Vec<String> = rules.map(|rule| rule.spelling.clone()).collect();
        let goes_round = |&it: &ProductionId| {
            cfg.sole_children(it).any(|id| cycle.binary_search(&id.index()).is_ok())
        };
        let productions = cycle
            .iter()
            .take(names.len())
            .flat_map(|&id| cfg.productions_of(NonterminalId(id as u32)));
        let mut steps = productions.filter(goes_round).map(|production| &cfg[production]);
        let Some(first) = steps.next() else { continue };
        let subject: String = match &names[1..] {
            [] => names[0].clone(),
            others => format!("{}, by way of {},", names[0], some_of(others, "and")),
        };
        let report: Diagnostic = Diagnostic::new(Fault::Cycle(subject), first.span)
            .label("this goes round without consuming input");
        found.push(steps.take(3).fold(report, |report, step| report.also(step.span, "and this")));
    }
    found
}

fn empty_repetitions(cfg @ Cfg { model, .. }: &Cfg) -> Vec<Diagnostic> {
    let mut found: Vec<Diagnostic> = Vec::new();
    for id in written(model).filter(|&id| !model.is_token(id)) {
        for expr in model[id].exprs() {
            if let ExprKind::Repeat(item, repeat) = &expr.kind
                && repeat.max.is_none_or(|max| max > repeat.min.max(1))
                && cfg.may_be_empty(item)
            {
                let fault: Fault = Fault::EmptyRepetition(model[id].spelling.clone());
                found.push(Diagnostic::new(fault, item.span).label("this may be empty"));
            }
        }
    }
    found
}

fn tokens(Study { cfg, speller, .. }: &Study) -> Vec<Diagnostic> {
    let Cfg { model, terminals, .. } = &**cfg;
    let place = |terminal: TerminalId| match &terminals[terminal] {
        Terminal::Rule(rule) if model[*rule].origin == Origin::Written => Some(model[*rule].span),
        Terminal::Regex(expr) => Some(expr.span),
        _ => None,
    };
    let name = |terminal: TerminalId| match &terminals[terminal] {
        Terminal::Rule(rule) => model[*rule].spelling.clone(),
        _ => terminals.name(model, terminal),
    };
    let mut found: Vec<Diagnostic> = Vec::new();
    for (id, terminal) in terminals.scanned() {
        let Some(span): Option<Span> = place(id) else { continue };
        if matches!(terminal, Terminal::Rule(rule) if speller.matches_nothing(*rule)) {
            found.push(Diagnostic::new(Fault::EmptyToken(name(id)), span).label("may be empty"));
        }
        if let Some((text, winner)) = speller.rival(id) {
            let fault: Fault =
                Fault::Shadowed { token: name(id), text: shown(&text), winner: name(winner) };
            let report: Diagnostic = Diagnostic::new(fault, span).label("loses").with_example(text);
            found.push(place(winner).into_iter().fold(report, |r, span| r.also(span, "wins")));
        }
    }
    found
}
