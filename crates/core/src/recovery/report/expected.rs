//! What was expected, in the grammar's own words.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::cfg::{SetId, Spelling};
use crate::cfg::{TerminalId, TerminalSet};
use crate::compile::{ProcedureId, Program};
use crate::grammar::{Expr, ExprKind, RuleId};
use crate::plan::Plan;
use crate::recovery::reader::Expectation;
use crate::sort::Sort;

/// A message names no more than this many things.
pub(super) const LONGEST_LIST: usize = 7;
const LONGEST_NAME: usize = 40;
const BLANKS: [&str; 4] = ["' '", "'\\t'", "'\\n'", "'\\r'"];
const OTHERS: &str = "one of ";

/// Each terminal that may come, sorted.
pub(super) fn exact(
    plan: &Plan,
    program: &Program,
    sets: &[SetId],
    allowed: &TerminalSet,
) -> Vec<String> {
    let (model, terminals) = (&*plan.draft.model, &plan.cfg.terminals);
    let mut names: BTreeSet<String> = BTreeSet::new();
    let (mut rules, mut all): (Vec<RuleId>, TerminalSet) = (Vec::new(), terminals.none());
    for set in sets.iter().collect::<FxHashSet<_>>().into_iter().map(|&set| &program.sets[set]) {
        all.union_with(&set.members);
        if !terminals.has_tokens() && !set.members.is_subset(allowed) {
            names.insert(terminals.chars_in(&set.members.intersection(allowed)).name());
            continue;
        }
        for spelling in &set.spellings {
            match spelling {
                Spelling::Cases(chars) => names.extend(chars.spellings()),
                Spelling::Class(chars) => names.extend((!chars.is_empty()).then(|| chars.name())),
                Spelling::Rule(rule) => rules.push(*rule),
                Spelling::Literal | Spelling::Other => {}
            }
        }
    }
    let is_named = |&terminal: &TerminalId| terminals.has_tokens() || terminal == TerminalId::END;
    names.extend(
        all.intersection(allowed).iter().filter(is_named).map(|it| terminals.name(model, it)),
    );
    names.extend(written_in(plan, rules));
    names.into_iter().collect()
}

/// The characters and classes of rules that each match one character.
fn written_in(plan: &Plan, mut rules: Vec<RuleId>) -> BTreeSet<String> {
    let (model, terminals) = (&*plan.draft.model, &plan.cfg.terminals);
    let mut names: BTreeSet<String> = BTreeSet::new();
    let mut seen: FxHashSet<RuleId> = FxHashSet::default();
    while let Some(rule) = rules.pop() {
        let alternatives = model[rule].alternatives.iter().filter(|_| !seen.contains(&rule));
        let mut pending: Vec<&Expr> = alternatives.map(|alternative| &alternative.body).collect();
        seen.insert(rule);
        while let Some(expr) = pending.pop() {
            match &expr.kind {
                ExprKind::Rule(inner) => rules.push(*inner),
                ExprKind::Choice(options) => pending.extend(options),
                ExprKind::Literal(literal) => {
                    names.extend(literal.chars().flat_map(|cases| cases.spellings()))
                }
                _ => names
                    .extend(plan.cfg.single_of(expr).map(|set| terminals.chars_in(&set).name())),
            }
        }
    }
    names
}

/// A short form of `exact`, such as `')' or expression`. What a repair inserts is `likeliest`.
pub(super) fn summary(
    plan: &Plan,
    program: &Program,
    expectation: &Expectation,
    exact: &[String],
    likeliest: Option<&String>,
) -> String {
    if exact.len() <= LONGEST_LIST {
        return list(exact);
    }
    let model = &*plan.draft.model;
    let mut names: IndexSet<String, FxBuildHasher> = IndexSet::default();
    let mut outer: Vec<String> =
        self::exact(plan, program, &expectation.outer_sets, &expectation.terminals);
    let single = |call: ProcedureId| plan.cfg.singles.of_rule(program.procedures[call].rule);
    // Beside HEXDIG, DIGIT says nothing new.
    let is_part = |call: ProcedureId| {
        let mut all = expectation.outer_calls.iter().filter_map(|&it| single(it));
        single(call).is_some_and(|own| all.any(|other| own != other && own.is_subset(other)))
    };
    for &call in expectation.outer_calls.iter().filter(|&&call| !is_part(call)) {
        let (rule, entry) = (program.procedures[call].rule, program.entry(call));
        let first: Vec<TerminalId> = expectation
            .terminals
            .iter()
            .filter(|&it| {
                program.starts(entry, it) && plan.cfg.terminals.variants.get(it).is_none()
            })
            .collect();
        match first[..] {
            [] => {}
            [only] => outer.push(plan.cfg.terminals.name(model, only)),
            _ => _ = names.insert(model[rule].spelling.clone()),
        }
    }
    names.extend(listing_rules(plan, program, expectation, &mut outer));
    outer.sort_on(|name| {
        (Some(name) != likeliest, !matches!(name.as_str(), "';'" | "','" | "')'" | "']'" | "'}'"))
    });
    let (first, others): (Vec<String>, Vec<String>) =
        outer.into_iter().partition(|name| Some(name) == likeliest);
    let names: IndexSet<String, FxBuildHasher> =
        first.into_iter().chain(names).chain(others).collect();
    let mut names: Vec<String> = names.into_iter().collect();
    if names.len() > LONGEST_LIST {
        let more: usize = names.drain(LONGEST_LIST - 2..).count();
        names.push(format!("{OTHERS}{more} others"));
    }
    list(&names)
}

/// The rules that only list terminals, such as operators, all of which are among `outer`. Their
/// terminals are taken out of it.
fn listing_rules(
    plan: &Plan,
    program: &Program,
    expectation: &Expectation,
    outer: &mut Vec<String>,
) -> Vec<String> {
    let model = &*plan.draft.model;
    let mut left: TerminalSet = plan.cfg.terminals.none();
    expectation.outer_sets.iter().for_each(|&set| left.union_with(&program.sets[set].members));
    let rules =
        model.ids().filter(|&rule| plan.cfg.facts.reachable[rule.index()] && !model.is_token(rule));
    let mut listings: Vec<(RuleId, &TerminalSet)> =
        rules.filter_map(|rule| Some((rule, plan.cfg.singles.of_rule(rule)?))).collect();
    listings.sort_on(|(_, members)| std::cmp::Reverse(members.len()));
    let mut names: Vec<String> = Vec::new();
    for (rule, members) in listings.into_iter().filter(|(_, members)| !members.is_empty()) {
        if !members.is_subset(&left) {
            continue;
        }
        let own: BTreeSet<String> = match plan.cfg.terminals.has_tokens() {
            true => {
                members.iter().map(|terminal| plan.cfg.terminals.name(model, terminal)).collect()
            }
            false => written_in(plan, vec![rule]),
        };
        if outer.iter().filter(|&name| own.contains(name)).count() > 2 {
            outer.retain(|name| !own.contains(name));
            left.difference_with(members);
            names.push(model[rule].spelling.clone());
        }
    }
    names
}

pub(super) fn list(names: &[String]) -> String {
    let cut = |name: &String| match name.char_indices().nth(LONGEST_NAME) {
        // A class may have hundreds of ranges.
        Some((end, _)) if name.starts_with('[') => format!(
            "{}...]",
            name[..end].split("\\u").next().unwrap_or_default().trim_end_matches(['-', '\\'])
        ),
        _ => name.clone(),
    };
    let mut names: Vec<String> = names.iter().map(cut).collect();
    if BLANKS.iter().all(|blank| names.iter().any(|it| it == blank)) {
        names.retain(|it| !BLANKS.contains(&it.as_str()));
        names.push("white space".to_owned());
    }
    let mut names: Vec<&str> = names.iter().map(String::as_str).collect();
    names.sort_on(|&name| (name.starts_with(OTHERS), name == "end of input"));
    match &names[..] {
        [] => "nothing".to_owned(),
        [only] => (*only).to_owned(),
        [others @ .., last] => format!("{} or {last}", others.join(", ")),
    }
}
