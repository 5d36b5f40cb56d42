//! Puts helper rules in place of their uses: `E → T Y`, `Y → (+ T)*` becomes `E → T (+ T)*`.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::roll::roll;
use super::tidy::{shorter, tidy};
use crate::Span;
use crate::grammar::{Alternative, Expr, ExprKind, Model, Repeat, Rule, RuleId, Shape};
use crate::rewrite::expr::{any_of, body_of, depth, is_empty, last_rule, replace, without_last};
use crate::rewrite::work::{Limited, Workpiece};

/// Deeper than this, a helper with a name reads better than a group.
const MOST_DEPTH: usize = 8;
/// Each round at least halves a chain of helpers.
const MOST_ROUNDS: usize = 24;

/// The written rules that only serve a tail form, judged before any pass has changed them.
pub struct Helpers {
    /// Such as `Y → + T Y | ε`, used only at the ends of alternatives.
    tails: FxHashSet<RuleId>,
    /// Those with no loop as written, which may turn out to be one: `SL → SL S | S`.
    plain: FxHashSet<RuleId>,
}

impl Helpers {
    pub fn of(work: &Workpiece) -> Self {
        let model: &Model = &work.model;
        let mut inner: FxHashSet<RuleId> = FxHashSet::default();
        for Alternative { body, .. } in model.rules.iter().flat_map(|rule| &rule.alternatives) {
            let uses: Vec<RuleId> = body.walk().filter_map(Expr::as_rule).collect();
            let is_tail: bool = body.items().len() > 1 && last_rule(body).is_some();
            inner.extend(&uses[..uses.len() - usize::from(is_tail)]);
        }
        let has_loop =
            |rule: &Rule| rule.exprs().any(|expr| matches!(expr.kind, ExprKind::Repeat(..)));
        let is_plain = |id: &RuleId| model[*id].shape == Shape::Default && !has_loop(&model[*id]);
        let plain: FxHashSet<RuleId> = model.ids().filter(is_plain).collect();
        let is_tail = |id: &RuleId| !inner.contains(id) && looks_like_tail(&model[*id]);
        Self { tails: plain.iter().copied().filter(is_tail).collect(), plain }
    }
}

fn looks_like_tail(rule: &Rule) -> bool {
    let stem: String = rule.name.trim_end_matches(|c: char| c.is_ascii_digit()).to_lowercase();
    ["tail", "rest", "'", "′"].iter().any(|end| stem.ends_with(end))
        || rule.alternatives.iter().any(|alternative| is_empty(&alternative.body))
}

pub fn inline(work: &mut Workpiece, helpers: &Helpers) -> Limited {
    for _ in 0..MOST_ROUNDS {
        let hosts: IndexMap<RuleId, Vec<RuleId>, FxBuildHasher> = choose(work, helpers);
        if hosts.is_empty() {
            break;
        }
        for (&host, guests) in &hosts {
            inline_into(work, host, guests)?;
            roll(work, host);
        }
        for (&host, guests) in &hosts {
            guests.iter().for_each(|&guest| work.remove(guest, host));
        }
    }
    work.open_rules().into_iter().for_each(|rule| tidy(work, rule));
    Ok(())
}

/// The rules to change in one round, each with those to put into it. None is both.
fn choose(work: &Workpiece, helpers: &Helpers) -> IndexMap<RuleId, Vec<RuleId>, FxBuildHasher> {
    let model: &Model = &work.model;
    let mut users: Vec<Vec<RuleId>> = vec![Vec::new(); model.rules.len()];
    for id in model.ids() {
        for used in model[id].uses() {
            if users[used.index()].last() != Some(&id) {
                users[used.index()].push(id);
            }
        }
    }
    let depth_of = |rule: &Rule| rule.alternatives.iter().map(|it| depth(&it.body)).max();
    let depths: Vec<usize> = model.rules.iter().map(|rule| depth_of(rule).unwrap_or(0)).collect();
    let most_depth: usize = MOST_DEPTH.min(work.limits.max_grammar_depth);
    let mut hosts: IndexMap<RuleId, Vec<RuleId>, FxBuildHasher> = IndexMap::default();
    let mut guests: FxHashSet<RuleId> = FxHashSet::default();
    for id in work.open_rules().into_iter().rev().filter(|&id| id != model.start) {
        let users: &[RuleId] = &users[id.index()];
        let is_helper: bool = work.is_helper(id) || helpers.tails.contains(&id);
        let is_list: bool = (is_helper || helpers.plain.contains(&id)) && is_list(&model[id]);
        let fits = |user: &RuleId| {
            *user != id
                && !guests.contains(user)
                && depths[user.index()] + depths[id.index()] + 2 <= most_depth
        };
        let is_labelled: bool = model[id].alternatives.iter().any(|it| it.label.is_some());
        if (is_list || (is_helper && users.len() == 1))
            && !(users.is_empty() || is_labelled || hosts.contains_key(&id))
            && users.iter().all(fits)
        {
            guests.insert(id);
            users.iter().for_each(|&user| hosts.entry(user).or_default().push(id));
        }
    }
    hosts
}

/// Whether the rule is just `x*` or `x+`, which is no longer than its name.
fn is_list(rule: &Rule) -> bool {
    let [only] = &rule.alternatives[..] else { return false };
    let body: Option<Expr> = shorter(&only.body);
    let kind: &ExprKind = &body.as_ref().unwrap_or(&only.body).kind;
    matches!(kind, ExprKind::Repeat(item, Repeat { max: None, .. }) if item.walk().count() == 1)
}

fn inline_into(work: &mut Workpiece, host: RuleId, guests: &[RuleId]) -> Limited {
    let body = |&id: &RuleId| (id, body_of(&work.model[id].alternatives, work.model[id].span));
    let bodies: FxHashMap<RuleId, Expr> = guests.iter().map(body).collect();
    let mut alternatives: Vec<Alternative> = with_tails_shared(work.take(host), &bodies);
    for Alternative { body, .. } in &mut alternatives {
        for guest in body.walk().filter_map(|part| bodies.get(&part.as_rule()?)) {
            work.spend(guest.walk().count(), body.span)?;
        }
        replace(body, |part| bodies.get(&part.as_rule()?).cloned());
    }
    for alternative in alternatives {
        match (alternative.body.options(), &alternative.label) {
            (options, None) => {
                work.rule(host).alternatives.extend(options.iter().cloned().map(Alternative::new));
            }
            _ => work.rule(host).alternatives.push(alternative),
        }
    }
    Ok(())
}

/// `a Y | b Y` as `(a | b) Y`, so that each guest `Y` is written once.
fn with_tails_shared(all: Vec<Alternative>, guests: &FxHashMap<RuleId, Expr>) -> Vec<Alternative> {
    let mut kept: Vec<Alternative> = Vec::new();
    let mut heads: FxHashMap<RuleId, (usize, Vec<Expr>)> = FxHashMap::default();
    for alternative in all {
        let tail: Option<RuleId> = last_rule(&alternative.body);
        if let Some(tail) = tail.filter(|it| guests.contains_key(it) && alternative.label.is_none())
        {
            let (first, heads) = heads.entry(tail).or_insert((kept.len(), Vec::new()));
            heads.push(without_last(&alternative.body));
            if *first < kept.len() {
                continue;
            }
        }
        kept.push(alternative);
    }
    for (tail, (first, heads)) in heads {
        let span: Span = kept[first].body.span;
        let tail: Expr = Expr::new(ExprKind::Rule(tail), span);
        kept[first].body = Expr::sequence([any_of(heads, span), tail], span);
    }
    kept
}
