//! Rules and tokens that cannot do what their author meant.

use std::cmp::Reverse;

use super::{shown, some_of};
use crate::analysis::{Terminal, components, reach};
use crate::grammar::{ExprKind, Model, Origin, RuleId, quote};
use crate::workbench::flat::{Flat, Production};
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
}

pub(super) fn find(study: &Study) -> Vec<Diagnostic> {
    let flat: &Flat = &study.flat;
    [unproductive(study), cycles(flat), empty_repetitions(flat), tokens(study), unreachable(flat)]
        .concat()
}

fn written(model: &Model) -> impl Iterator<Item = RuleId> {
    model.ids().filter(|&id| model[id].origin == Origin::Written)
}

/// Those that nothing uses come first, since the others may only hang on them. Many grammars do
/// not begin with their start rule, so among those the one that reaches the most comes first.
fn unreachable(Flat { model, .. }: &Flat) -> Vec<Diagnostic> {
    const MOST_MEASURED: usize = 100;
    let in_use: Vec<bool> = in_use(model);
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
    roots.sort_by_key(|&(_, size)| Reverse(size));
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

fn unproductive(Study { flat: Flat { model, facts, .. }, speller, .. }: &Study) -> Vec<Diagnostic> {
    let is_productive = |&id: &RuleId| match model.is_token(id) {
        true => model[id].alternatives.is_empty() || speller.is_productive(id),
        false => facts.productive[id.index()],
    };
    let report = |id: RuleId| {
        let fault: Fault = Fault::Unproductive(model[id].spelling.clone());
        let severity: Severity =
            if id == model.start { Severity::Error } else { Severity::Warning };
        Diagnostic::new(fault, model[id].span).label("never ends").with_severity(severity)
    };
    written(model).filter(|id| !is_productive(id)).map(report).collect()
}

fn cycles(flat: &Flat) -> Vec<Diagnostic> {
    // The parts that a production may consist of, with all else in it empty.
    let alone = |production: &Production| {
        let symbols = production.symbols.iter().copied();
        let solid: Vec<_> = symbols.clone().filter(|&s| !flat.is_nullable(&[s])).take(2).collect();
        let alone = symbols.filter(move |&symbol| solid.is_empty() || solid == [symbol]);
        alone.filter_map(|symbol| symbol.as_part()).collect::<Vec<usize>>()
    };
    let mut edges: Vec<Vec<usize>> = vec![Vec::new(); flat.parts.len()];
    flat.productions.iter().for_each(|production| edges[production.part].extend(alone(production)));

    let mut found: Vec<Diagnostic> = Vec::new();
    for component in components(&edges) {
        let rules = component.iter().filter_map(|&part| flat.model.rules.get(part));
        let names: Vec<String> = rules.map(|rule| rule.spelling.clone()).collect();
        let goes_round = |production: &&Production| {
            alone(production).iter().any(|part| component.binary_search(part).is_ok())
        };
        let productions =
            component.iter().take(names.len()).flat_map(|&p| &flat.parts[p].productions);
        let mut steps = productions.map(|&id| &flat.productions[id]).filter(goes_round);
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

fn empty_repetitions(Flat { model, facts, .. }: &Flat) -> Vec<Diagnostic> {
    let mut found: Vec<Diagnostic> = Vec::new();
    for id in written(model).filter(|&id| !model.is_token(id)) {
        for expr in model[id].exprs() {
            if let ExprKind::Repeat(item, repeat) = &expr.kind
                && repeat.max.is_none_or(|max| max > repeat.min.max(1))
                && facts.is_nullable(item)
            {
                let fault: Fault = Fault::EmptyRepetition(model[id].spelling.clone());
                found.push(Diagnostic::new(fault, item.span).label("this may be empty"));
            }
        }
    }
    found
}

fn tokens(Study { flat: Flat { model, facts, .. }, speller, .. }: &Study) -> Vec<Diagnostic> {
    let place = |terminal: usize| match &facts.terminals.list()[terminal] {
        Terminal::Rule(rule) if model[*rule].origin == Origin::Written => Some(model[*rule].span),
        Terminal::Regex(expr) => Some(expr.span),
        _ => None,
    };
    let name = |terminal: usize| match &facts.terminals.list()[terminal] {
        Terminal::Rule(rule) => model[*rule].spelling.clone(),
        _ => facts.terminals.name(model, terminal),
    };
    let mut found: Vec<Diagnostic> = Vec::new();
    for (id, terminal) in facts.terminals.list().iter().enumerate() {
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
