//! What each rule can match, and which rules are left-recursive.

use std::collections::VecDeque;

use super::{TerminalSet, Terminals, components, reach};
use crate::grammar::{Expr, ExprKind, Model, Origin, RuleId};

/// How many terminals something matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Length {
    Fixed(usize),
    /// It varies, up to some bound.
    Bounded,
    /// It repeats.
    Unbounded,
    /// It recurses, or uses a rule that does.
    Recursive,
}

/// The vectors are indexed by rule. A token counts as a rule that matches one terminal, and an
/// undefined rule or prose as productive, so that one hole causes one report.
#[derive(Clone, Debug)]
pub(crate) struct Facts {
    pub terminals: Terminals,
    pub nullable: Vec<bool>,
    /// A nullable rule has a way to be empty that uses only rules of a lower rank.
    pub nullable_rank: Vec<usize>,
    /// Whether it matches any input at all.
    pub productive: Vec<bool>,
    /// From the start rule, without going into tokens.
    pub reachable: Vec<bool>,
    /// For `A - B` over longer strings this errs towards more: it is FIRST of `A`.
    pub first: Vec<TerminalSet>,
    /// For a rule that only chooses among single terminals, those terminals.
    pub single: Vec<Option<TerminalSet>>,
    pub length: Vec<Length>,
    /// The groups of rules that are left-recursive through each other. Each becomes a loop.
    pub groups: Vec<Vec<RuleId>>,
    /// The index in `groups`.
    pub group: Vec<Option<usize>>,
    /// Every rule, after all that it uses outside its own recursion.
    pub order: Vec<RuleId>,
    /// Higher than for every rule that it may begin with, outside its own group.
    pub height: Vec<usize>,
}

impl Facts {
    pub fn new(model: &Model) -> Self {
        let count: usize = model.rules.len();
        let terminals: Terminals = Terminals::new(model);
        let syntax = |id: RuleId| model[id].uses().filter(move |_| !model.is_token(id));
        let uses: Vec<Vec<usize>> = model.ids().map(|id| distinct(syntax(id))).collect();
        let mut facts: Self = Self {
            nullable: vec![false; count],
            nullable_rank: vec![0; count],
            productive: vec![false; count],
            reachable: reach(count, [model.start.index()], |rule| uses[rule].iter().copied()),
            first: vec![terminals.none(); count],
            single: vec![None; count],
            length: vec![Length::Recursive; count],
            groups: Vec::new(),
            group: vec![None; count],
            order: Vec::with_capacity(count),
            height: vec![0; count],
            terminals,
        };
        facts.solve(model, &uses);
        facts.find_groups(model);
        facts
    }

    pub fn is_nullable(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Sequence(items) => items.iter().all(|item| self.is_nullable(item)),
            ExprKind::Choice(options) => options.iter().any(|option| self.is_nullable(option)),
            ExprKind::Repeat(item, repeat) => repeat.min == 0 || self.is_nullable(item),
            ExprKind::Rule(rule) => self.nullable[rule.index()],
            ExprKind::Regex(_, meaning) => {
                !self.terminals.has_tokens() && self.is_nullable(meaning)
            }
            ExprKind::Except(kept, removed) => self.is_nullable(kept) && !self.is_nullable(removed),
            _ => false,
        }
    }

    pub fn is_productive(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Sequence(items) => items.iter().all(|item| self.is_productive(item)),
            ExprKind::Choice(options) => options.iter().any(|option| self.is_productive(option)),
            ExprKind::Repeat(item, repeat) => repeat.min == 0 || self.is_productive(item),
            ExprKind::Rule(rule) => self.productive[rule.index()],
            ExprKind::Except(kept, _) => self.is_productive(kept),
            _ => true,
        }
    }

    /// The terminals of `expr`, if it only chooses among single terminals.
    pub fn single_of(&self, model: &Model, expr: &Expr) -> Option<TerminalSet> {
        match &expr.kind {
            ExprKind::Rule(rule) => self.single[rule.index()].clone(),
            ExprKind::Choice(options) => self.single_of_any(model, options),
            ExprKind::Except(kept, removed) => {
                let mut set: TerminalSet = self.single_of(model, kept)?;
                set.difference_with(&self.single_of(model, removed)?);
                Some(set)
            }
            ExprKind::Regex(_, meaning) if !self.terminals.has_tokens() => {
                self.single_of(model, meaning)
            }
            _ => self.terminals.of(model, expr),
        }
    }

    /// Adds FIRST of `expr` to `first`.
    pub fn add_first(&self, model: &Model, expr: &Expr, first: &mut TerminalSet) {
        self.corners(expr, &mut |corner| match &corner.kind {
            ExprKind::Rule(rule) => first.union_with(&self.first[rule.index()]),
            _ => match (self.single_of(model, corner), &corner.kind) {
                (Some(set), _) => first.union_with(&set),
                (_, ExprKind::Except(inner, _) | ExprKind::Regex(_, inner)) => {
                    self.add_first(model, inner, first);
                }
                (_, ExprKind::Literal(literal)) => {
                    first.extend(
                        literal
                            .chars()
                            .take(1)
                            .flat_map(|c| self.terminals.of_chars(&c).into_ones()),
                    );
                }
                _ => {}
            },
        });
    }

    /// Visits each rule, terminal and exception that `expr` may begin with.
    pub fn corners<'e>(&self, expr: &'e Expr, visit: &mut dyn FnMut(&'e Expr)) {
        match &expr.kind {
            ExprKind::Sequence(items) => {
                for item in items {
                    self.corners(item, visit);
                    if !self.is_nullable(item) {
                        break;
                    }
                }
            }
            ExprKind::Choice(options) => {
                options.iter().for_each(|option| self.corners(option, visit))
            }
            ExprKind::Repeat(_, repeat) if repeat.max == Some(0) => {}
            ExprKind::Repeat(item, _) => self.corners(item, visit),
            _ => visit(expr),
        }
    }

    fn single_of_any<'e>(
        &self,
        model: &Model,
        options: impl IntoIterator<Item = &'e Expr>,
    ) -> Option<TerminalSet> {
        let mut options = options.into_iter();
        let mut set: TerminalSet = self.single_of(model, options.next()?)?;
        for option in options {
            set.union_with(&self.single_of(model, option)?);
        }
        Some(set)
    }

    fn length_of(&self, expr: &Expr) -> Length {
        use Length::{Bounded, Fixed, Unbounded};
        let is_spelt_out: bool = !self.terminals.has_tokens();
        match &expr.kind {
            ExprKind::Sequence(items) => {
                items.iter().fold(Fixed(0), |sum, item| match (sum, self.length_of(item)) {
                    (Fixed(a), Fixed(b)) => Fixed(a.saturating_add(b)),
                    (a, b) => a.max(b),
                })
            }
            ExprKind::Choice(options) => self.length_of_any(options),
            ExprKind::Repeat(item, repeat) => match (self.length_of(item), repeat.max) {
                (Fixed(n), Some(max)) if max == repeat.min => Fixed(n.saturating_mul(max as usize)),
                (length, Some(_)) => length.max(Bounded),
                (length, None) => length.max(Unbounded),
            },
            ExprKind::Rule(rule) => self.length[rule.index()],
            ExprKind::Literal(literal) if is_spelt_out => Fixed(literal.text.chars().count()),
            ExprKind::Regex(_, meaning) if is_spelt_out => self.length_of(meaning),
            ExprKind::Except(kept, _) => self.length_of(kept),
            _ => Fixed(1),
        }
    }

    fn length_of_any<'e>(&self, options: impl IntoIterator<Item = &'e Expr>) -> Length {
        let either = |a: Length, b: Length| if a == b { a } else { a.max(b).max(Length::Bounded) };
        options
            .into_iter()
            .map(|option| self.length_of(option))
            .reduce(either)
            .unwrap_or(Length::Bounded)
    }

    /// Settles the rules from the bottom up, going round only within a recursion.
    fn solve(&mut self, model: &Model, uses: &[Vec<usize>]) {
        let mut users: Vec<Vec<usize>> = vec![Vec::new(); uses.len()];
        let mut is_idle: Vec<bool> = vec![false; uses.len()];
        let mut updates: usize = 0;
        for component in components(uses) {
            for &rule in &component {
                let within = uses[rule].iter().filter(|used| component.binary_search(used).is_ok());
                within.for_each(|&used| users[used].push(rule));
            }
            if let [only] = component[..]
                && users[only].is_empty()
            {
                self.measure(model, RuleId(only as u32));
            }
            let mut pending: VecDeque<usize> = component.iter().rev().copied().collect();
            while let Some(rule) = pending.pop_front() {
                is_idle[rule] = true;
                updates += 1;
                if !self.nullable[rule] {
                    self.nullable_rank[rule] = updates;
                }
                if self.update(model, RuleId(rule as u32)) {
                    pending.extend(
                        users[rule].iter().filter(|&&user| std::mem::take(&mut is_idle[user])),
                    );
                }
            }
            self.order.extend(component.iter().map(|&rule| RuleId(rule as u32)));
        }
    }

    fn measure(&mut self, model: &Model, id: RuleId) {
        let bodies = || model[id].alternatives.iter().map(|alternative| &alternative.body);
        (self.single[id.index()], self.length[id.index()]) = match model.is_token(id) {
            true => (
                self.terminals.of(model, &Expr::new(ExprKind::Rule(id), model[id].span)),
                Length::Fixed(1),
            ),
            false => (self.single_of_any(model, bodies()), self.length_of_any(bodies())),
        };
    }

    /// Returns whether anything new was learnt. Facts only grow, so this ends.
    fn update(&mut self, model: &Model, id: RuleId) -> bool {
        let rule: usize = id.index();
        let mut first: TerminalSet = self.first[rule].clone();
        let mut nullable: bool = self.nullable[rule];
        let mut productive: bool = model.is_token(id) || model[id].origin == Origin::Undefined;
        if let Some(single) = &self.single[rule] {
            first.union_with(single);
            productive = true;
        } else {
            for alternative in &model[id].alternatives {
                self.add_first(model, &alternative.body, &mut first);
                nullable |= self.is_nullable(&alternative.body);
                productive |= self.is_productive(&alternative.body);
            }
        }
        let changed: bool = (nullable, productive, &first)
            != (self.nullable[rule], self.productive[rule], &self.first[rule]);
        (self.nullable[rule], self.productive[rule], self.first[rule]) =
            (nullable, productive, first);
        changed
    }

    fn find_groups(&mut self, model: &Model) {
        let corners_of = |id: RuleId| {
            let mut corners: Vec<RuleId> = Vec::new();
            for alternative in model[id].alternatives.iter().filter(|_| !model.is_token(id)) {
                self.corners(&alternative.body, &mut |corner| corners.extend(corner.as_rule()));
            }
            distinct(corners)
        };
        let corners: Vec<Vec<usize>> = model.ids().map(corners_of).collect();
        for (height, component) in components(&corners).into_iter().enumerate() {
            component.iter().for_each(|&rule| self.height[rule] = height);
            if component.len() > 1 || corners[component[0]].contains(&component[0]) {
                component.iter().for_each(|&rule| self.group[rule] = Some(self.groups.len()));
                self.groups.push(component.iter().map(|&rule| RuleId(rule as u32)).collect());
            }
        }
    }
}

fn distinct(rules: impl IntoIterator<Item = RuleId>) -> Vec<usize> {
    let mut indices: Vec<usize> = rules.into_iter().map(RuleId::index).collect();
    indices.sort_unstable();
    indices.dedup();
    indices
}
