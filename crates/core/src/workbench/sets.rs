//! Nullable, FIRST, FOLLOW and SELECT, by name.

use std::sync::Arc;

use super::flat::{Flat, Part, Symbol};
use super::study::{filled, is_declared, widened};
use crate::Draft;
use crate::analysis::{Terminal, TerminalSet, Terminals};
use crate::grammar::{Alternative, CharSet, Model, Origin, RuleId, Scan};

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
        let flat: Flat = Flat::new(Arc::new(widened(filled(&self.model))));
        rule_sets(&self.model, &flat).into_iter().map(|(_, sets)| sets).collect()
    }
}

/// `flat` is of the model once it is filled and widened.
pub(super) fn rule_sets(model: &Model, flat: &Flat) -> Vec<(RuleId, RuleSets)> {
    let follow: Vec<TerminalSet> = flat.follow();
    let after_tokens: Vec<TerminalSet> = follow_of_tokens(flat, &follow);
    let names: Names<'_> = Names::new(flat);
    let sets = |id: RuleId| {
        let part: &Part = &flat.parts[id.index()];
        let alternative = |(index, alternative): (usize, &Alternative)| {
            let select = part.productions.get(index).map(|&id| names.of(&flat.select(id, &follow)));
            AlternativeSets {
                text: model.show(&alternative.body),
                select: select.unwrap_or_default(),
            }
        };
        let token: Option<usize> = flat.facts.terminals.of_rule(id);
        RuleSets {
            name: model[id].name.clone(),
            is_token: model.is_token(id),
            is_nullable: part.nullable,
            is_left_recursive: flat.facts.group[id.index()].is_some(),
            first: names.of(&part.first),
            follow: names.of(token.map_or(&follow[id.index()], |token| &after_tokens[token])),
            alternatives: model[id].alternatives.iter().enumerate().map(alternative).collect(),
        }
    };
    let listed =
        model.ids().filter(|&id| model[id].origin == Origin::Written && !is_declared(model, id));
    listed.map(|id| (id, sets(id))).collect()
}

/// FOLLOW of each terminal.
fn follow_of_tokens(flat: &Flat, follow: &[TerminalSet]) -> Vec<TerminalSet> {
    let terminals = flat.facts.terminals.list().iter();
    let mut sets: Vec<TerminalSet> = vec![TerminalSet::new(); terminals.len()];
    let is_named: Vec<bool> = terminals.map(|found| matches!(found, Terminal::Rule(_))).collect();
    let reachable: Vec<bool> = flat.reachable();
    for production in flat.productions.iter().filter(|production| reachable[production.part]) {
        for (index, symbol) in production.symbols.iter().enumerate() {
            let tokens = symbol.as_leaf().into_iter().flat_map(|leaf| &flat.leaves[leaf]);
            for &token in tokens.filter(|&&token| is_named[token]) {
                let rest: &[Symbol] = &production.symbols[index + 1..];
                sets[token].union_with(&flat.ahead(rest, &follow[production.part]));
            }
        }
    }
    sets
}

/// Names the terminals in a set.
pub(super) struct Names<'f> {
    terminals: Vec<String>,
    /// The classes that the grammar writes and other classes cut up, the largest first.
    classes: Vec<(&'f [usize], String)>,
}

impl<'f> Names<'f> {
    pub fn new(flat: &'f Flat) -> Self {
        let terminals: &Terminals = &flat.facts.terminals;
        let class = |leaf: &'f Vec<usize>| {
            let ranges = leaf.iter().flat_map(|&terminal| match &terminals.list()[terminal] {
                Terminal::Chars(set) => set.ranges(),
                _ => &[],
            });
            (&leaf[..], CharSet::from_ranges(ranges.copied()).name())
        };
        let is_class = |leaf: &&Vec<usize>| flat.model.scan == Scan::Chars && leaf.len() > 1;
        let mut classes: Vec<(&[usize], String)> =
            flat.leaves.iter().filter(is_class).map(class).collect();
        classes.sort_by_key(|(members, _)| std::cmp::Reverse(members.len()));
        let names = (0..terminals.len()).map(|terminal| terminals.name(&flat.model, terminal));
        Self { terminals: names.collect(), classes }
    }

    pub fn terminal(&self, terminal: usize) -> &str {
        &self.terminals[terminal]
    }

    pub fn of(&self, set: &TerminalSet) -> Vec<String> {
        let mut rest: TerminalSet = set.clone();
        let mut names: Vec<String> = Vec::new();
        for (members, name) in &self.classes {
            if members.iter().all(|&member| rest.contains(member)) {
                members.iter().for_each(|&member| rest.remove(member));
                names.push(name.clone());
            }
        }
        names.extend(rest.ones().map(|terminal| self.terminals[terminal].clone()));
        names.sort_unstable();
        names.dedup();
        names
    }
}
