//! Removes left recursion once it is exposed: `E → E + T | T` becomes `E → T Y`,
//! `Y → + T Y | ε`.
//!
//! This is the left-corner transform, kept to one group at a time. A rule begins with any
//! alternative of its group that does not recurse. Then, with some `B` complete, a tail goes on by
//! a `C → B rest`, or ends if `B` is the rule itself. Unlike substitution, it is never exponential.

use rustc_hash::FxHashMap;

use super::substitute;
use crate::Span;
use crate::cfg::Cfg;
use crate::grammar::{Alternative, Expr, RuleId};
use crate::graph::components;
use crate::rewrite::expr::{first_rule, is_empty, nothing, unlabelled, use_of};
use crate::rewrite::work::{Limited, Workpiece};

/// A tail with one alternative is written in place, up to this many in a row.
const MOST_IN_PLACE: usize = 8;

pub fn remove_left_recursion(work: &mut Workpiece) -> Limited {
    let cfg = work.analysed(work.model.scan);
    let is_needed: Vec<bool> = needed_rules(work, &cfg);
    for members in &cfg.facts.groups {
        let has_cycle: bool = !classes(work, members).contains(&(members.len() - 1));
        if work.is_textbook && !has_cycle && substitute::stays_small(work, members) {
            for (index, &rule) in members.iter().enumerate() {
                substitute::take_in(work, rule, &members[..index])?;
                let group: Group = Group::take(work, &[rule]);
                Tails::new(work, &group, rule, 0).write()?;
            }
            continue;
        }
        let group: Group = Group::take(work, members);
        let (mut goals, mut spare): (Vec<usize>, Vec<usize>) =
            (0..members.len()).partition(|&member| is_needed[members[member].index()]);
        if goals.is_empty() {
            goals.push(spare.remove(0));
        }
        for &goal in &goals {
            Tails::new(work, &group, members[goal], group.classes[goal]).write()?;
        }
        spare.iter().for_each(|&member| work.remove(members[member], members[goals[0]]));
    }
    Ok(())
}

/// The rules that are used other than as a left corner within their own group.
fn needed_rules(work: &Workpiece, cfg: &Cfg) -> Vec<bool> {
    let mut is_needed: Vec<bool> = vec![false; work.model.rules.len()];
    is_needed[work.model.start.index()] = true;
    for id in work.model.ids() {
        let group: Option<usize> = cfg.facts.group(id);
        for Alternative { body, .. } in &work.model[id].alternatives {
            let recurses: bool = first_rule(body).is_some_and(|it| cfg.facts.group(it) == group);
            let uses = body.walk().filter_map(Expr::as_rule).skip(usize::from(recurses));
            uses.for_each(|used| is_needed[used.index()] = true);
        }
    }
    is_needed
}

/// Rules that are left-recursive through each other. Those on one cycle (`A → B`, `B → A`) match
/// the same, so they form one *class* and share a tail.
struct Group {
    /// The class of each member.
    classes: Vec<usize>,
    /// The alternatives that do not recurse, each with the class that it completes.
    bases: Vec<(Expr, usize)>,
    /// For each class, what may follow it, and the class that is then complete.
    turns: Vec<Vec<(Expr, usize)>>,
}

/// The class of each member of a group. They are numbered from 0.
fn classes(work: &Workpiece, members: &[RuleId]) -> Vec<usize> {
    let units = members.iter().map(|&rule| {
        let used = work.model[rule].alternatives.iter().filter_map(|it| it.body.as_rule());
        used.filter_map(|it| members.binary_search(&it).ok()).collect()
    });
    let mut classes: Vec<usize> = vec![0; members.len()];
    for (class, cycle) in components(&units.collect::<Vec<_>>()).iter().enumerate() {
        cycle.iter().for_each(|&member| classes[member] = class);
    }
    classes
}

impl Group {
    fn take(work: &mut Workpiece, members: &[RuleId]) -> Self {
        let member = |body: &Expr| members.binary_search(&first_rule(body)?).ok();
        let classes: Vec<usize> = classes(work, members);
        let rules: Vec<Vec<Alternative>> = members.iter().map(|&rule| work.take(rule)).collect();
        let mut bases: Vec<(Expr, usize)> = Vec::new();
        let mut turns: Vec<Vec<(Expr, usize)>> = vec![Vec::new(); members.len()];
        for (alternatives, &class) in rules.into_iter().zip(&classes) {
            for Alternative { body, .. } in alternatives {
                let Some(corner) = member(&body) else {
                    bases.push((body, class));
                    continue;
                };
                let rest: Expr = Expr::sequence(body.items()[1..].iter().cloned(), body.span);
                if !is_empty(&rest) || classes[corner] != class {
                    turns[classes[corner]].push((rest, class));
                }
            }
        }
        Self { classes, bases, turns }
    }
}

/// Writes one member of a group anew, with the tails that it needs.
struct Tails<'a> {
    work: &'a mut Workpiece,
    group: &'a Group,
    rule: RuleId,
    goal: usize,
    helpers: FxHashMap<usize, RuleId>,
    pending: Vec<usize>,
}

impl<'a> Tails<'a> {
    fn new(work: &'a mut Workpiece, group: &'a Group, rule: RuleId, goal: usize) -> Self {
        Self { work, group, rule, goal, helpers: FxHashMap::default(), pending: Vec::new() }
    }

    fn write(mut self) -> Limited {
        let span: Span = self.work.model[self.rule].span;
        let no_base: [(Expr, usize); 1] = [(nothing(span), self.goal)];
        let bases = if self.group.bases.is_empty() { &no_base } else { &self.group.bases[..] };
        self.work.rule(self.rule).alternatives = unlabelled(self.continued(bases)?);
        while let Some(class) = self.pending.pop() {
            let mut bodies: Vec<Expr> = self.continued(&self.group.turns[class])?;
            bodies.extend((class == self.goal).then(|| Expr::empty(span)));
            self.work.rule(self.helpers[&class]).alternatives = unlabelled(bodies);
        }
        Ok(())
    }

    /// Each of `heads`, followed by the tail of the class that it completes.
    fn continued(&mut self, heads: &[(Expr, usize)]) -> Limited<Vec<Expr>> {
        let mut bodies: Vec<Expr> = Vec::new();
        for &(ref head, mut class) in heads {
            let mut parts: Vec<&[Expr]> = vec![head.items()];
            while let [(turn, next)] = &self.group.turns[class][..]
                && class != self.goal
                && parts.len() <= MOST_IN_PLACE
            {
                parts.push(turn.items());
                class = *next;
            }
            let tail: Expr = self.tail(class, head.span);
            parts.push(tail.items());
            bodies.push(self.work.join(&parts, head.span)?);
        }
        Ok(bodies)
    }

    fn tail(&mut self, class: usize, span: Span) -> Expr {
        if self.group.turns[class].is_empty() {
            return Expr::empty(span);
        }
        let helper: &RuleId = self.helpers.entry(class).or_insert_with(|| {
            self.pending.push(class);
            self.work.helper(self.rule, "tail")
        });
        use_of(*helper, span)
    }
}
