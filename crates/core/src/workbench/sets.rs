//! Nullable, FIRST, FOLLOW and SELECT, by name.

use super::study::{is_declared, whole_cfg};
use crate::Draft;
use crate::cfg::{Cfg, ProductionId, Symbol, Terminal, TerminalId, TerminalSet};
use crate::grammar::{Alternative, Model, Origin, RuleId};
use crate::sort::Sort;

/// What an LL(1) parser would need to know about a rule. Terminals are named as in
/// [`Diagnostic::expected`](crate::Diagnostic::expected), and sorted.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RuleSets {
    /// The rule's name.
    pub name: String,
    /// Whether it is a token or a part of one, and so is read by the scanner. The SELECT sets of
    /// such a rule are empty.
    pub is_token: bool,
    /// Whether it matches the empty input.
    pub is_nullable: bool,
    /// Whether it may begin with itself, directly or through other rules.
    pub is_left_recursive: bool,
    /// The terminals that it may begin with.
    pub first: Vec<String>,
    /// The terminals that may come after it.
    pub follow: Vec<String>,
    /// Its alternatives, in order.
    pub alternatives: Vec<AlternativeSets>,
}

/// One alternative in [`RuleSets`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AlternativeSets {
    /// The alternative, such as `E '+' T`.
    pub text: String,
    /// The terminals on which an LL(1) parser would choose it.
    pub select: Vec<String>,
}

impl Draft {
    /// The sets of each rule that the grammar defines, in order.
    ///
    /// ```
    /// use tailfold_core::{Loader, Source};
    ///
    /// let draft = Loader::new(Source::new("sum.bnf", "E -> E + id | id")).read()?;
    /// assert_eq!(draft.sets()[0].follow, ["'+'", "end of input"]);
    /// # Ok::<(), tailfold_core::Error>(())
    /// ```
    pub fn sets(&self) -> Vec<RuleSets> {
        rule_sets(&self.model, &whole_cfg(self)).into_iter().map(|(_, sets)| sets).collect()
    }
}

/// `cfg` is of the model once it is filled and widened.
pub(super) fn rule_sets(model: &Model, cfg: &Cfg) -> Vec<(RuleId, RuleSets)> {
    let (after_tokens, names, facts) = (follow_of_tokens(cfg), Names::new(cfg), &cfg.facts);
    let sets = |id: RuleId| {
        let selects: Vec<TerminalSet> = selects(model, cfg, id);
        let alternative = |(alternative, select): (&Alternative, &TerminalSet)| AlternativeSets {
            text: model.show(&alternative.body),
            select: names.of(select),
        };
        let token = cfg.terminals.of_rule(id);
        RuleSets {
            name: model[id].name.clone(),
            is_token: model.is_token(id),
            is_nullable: facts.is_nullable(id),
            is_left_recursive: cfg.facts.group(id).is_some(),
            first: names.of(facts.first(id)),
            follow: names.of(token.map_or(cfg.follow(id), |token| &after_tokens[token])),
            alternatives: model[id].alternatives.iter().zip(&selects).map(alternative).collect(),
        }
    };
    listed(model).map(|id| (id, sets(id))).collect()
}

/// The rules that the grammar defines.
pub(super) fn listed(model: &Model) -> impl Iterator<Item = RuleId> {
    model.ids().filter(|&id| model[id].origin == Origin::Written && !is_declared(model, id))
}

/// The SELECT set of each alternative of a rule.
pub(super) fn selects(model: &Model, cfg: &Cfg, id: RuleId) -> Vec<TerminalSet> {
    let mut selects: Vec<TerminalSet> = vec![cfg.terminals.none(); model[id].alternatives.len()];
    for production in cfg.productions_of(id).filter(|_| !cfg.model.is_token(id)) {
        selects[cfg[production].origin.0 as usize].union_with(&select(cfg, production));
    }
    selects
}

/// The terminals on which an LL(1) parser would choose a production.
pub(super) fn select(cfg: &Cfg, production: ProductionId) -> TerminalSet {
    ahead(cfg, production, 0)
}

/// What may come next in a production, after so many of its symbols.
fn ahead(cfg: &Cfg, production: ProductionId, passed: usize) -> TerminalSet {
    let rest = &cfg[production].symbols[passed..];
    let mut ahead = cfg.first(rest);
    if cfg.is_nullable(rest) {
        ahead.union_with(cfg.follow(cfg[production].lhs));
    }
    ahead
}

/// FOLLOW of each terminal that is a named token.
fn follow_of_tokens(cfg: &Cfg) -> Vec<TerminalSet> {
    let mut sets: Vec<TerminalSet> = vec![TerminalSet::default(); cfg.terminals.len()];
    let in_reach = cfg.in_reach();
    for production in cfg.production_ids().filter(|&production| in_reach[cfg[production].lhs]) {
        for (index, &symbol) in cfg[production].symbols.iter().enumerate() {
            let Symbol::Terminal(set) = symbol else { continue };
            for token in
                cfg[set].members.iter().filter(|&it| matches!(cfg.terminals[it], Terminal::Rule(_)))
            {
                sets[token].union_with(&ahead(cfg, production, index + 1));
            }
        }
    }
    sets
}

/// Names the terminals in a set.
pub(super) struct Names<'c> {
    terminals: Vec<String>,
    /// The classes that the grammar writes and other classes cut up, the largest first.
    classes: Vec<(&'c TerminalSet, String)>,
}

impl<'c> Names<'c> {
    pub fn new(cfg: &'c Cfg) -> Self {
        let terminals = &cfg.terminals;
        let classes = cfg
            .sets
            .iter()
            .map(|set| &set.members)
            .filter(|it| !terminals.has_tokens() && it.len() > 1);
        let mut classes: Vec<(&TerminalSet, String)> =
            classes.map(|members| (members, terminals.chars_in(members).name())).collect();
        classes.sort_on(|(members, _)| std::cmp::Reverse(members.len()));
        let names = terminals.ids().map(|terminal| terminals.name(&cfg.model, terminal));
        Self { terminals: names.collect(), classes }
    }

    pub fn terminal(&self, terminal: TerminalId) -> &str {
        &self.terminals[terminal]
    }

    pub fn of(&self, set: &TerminalSet) -> Vec<String> {
        let mut rest: TerminalSet = set.clone();
        let mut names: Vec<String> = Vec::new();
        for (members, name) in &self.classes {
            if members.is_subset(&rest) {
                rest.difference_with(members);
                names.push(name.clone());
            }
        }
        names.extend(rest.iter().map(|terminal| self.terminals[terminal].clone()));
        names.sort_with(Ord::cmp);
        names.dedup();
        names
    }
}
