//! A bounded search for inputs that have two trees.
//!
//! It tries every sentence in order of length for as long as it can afford to. In a large grammar
//! that is not far, so it then tries the sentences that are likeliest to be ambiguous.

mod chart;
mod choice;
mod probes;
mod proof;
mod trees;

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::budget::Budget;
use crate::analysis::{END, TerminalSet};
use crate::grammar::RuleId;
use crate::workbench::flat::{Cost, Flat, Production};
use crate::workbench::study::Study;
use crate::workbench::text::Spelt;
use crate::{Diagnostic, Parser, TreeKind};
use chart::{Chart, Step};
use choice::Choice;
use proof::Proof;

/// Each half of the search gets so many steps for each production, up to a bound.
const STEPS_FOR_A_PRODUCTION: usize = 100_000;
const MOST_STEPS: usize = 12_000_000;
/// What it is taken to cost to build trees, and to ask the engine.
const STEPS_FOR_A_NODE: usize = 20;
const STEPS_FOR_A_PARSE: usize = 20_000;

/// The ambiguous rule, whether operators group in it in two ways, and whether its end dangles.
/// A rule is reported once for each sort, so that one ambiguity does not hide the famous others.
type Sort = (RuleId, bool, bool);

/// The shortest ambiguity found of each sort, and the length up to which the search was complete.
pub(super) fn find(study: &Study, follow: &[TerminalSet]) -> (Vec<Diagnostic>, Option<usize>) {
    let steps: usize = (study.flat.productions.len() * STEPS_FOR_A_PRODUCTION).min(MOST_STEPS);
    let parser = study.grammar.as_ref().ok().map(|grammar| grammar.parser(TreeKind::Derivation));
    let mut search: Search<'_> = Search {
        study,
        chart: Chart::new(&study.flat, follow),
        parser: parser.map(|parser| parser.max_errors(1)),
        ranked: choice::ranked(&study.flat),
        budget: Budget::new(steps),
        found: BTreeMap::new(),
        judged: FxHashMap::default(),
    };
    let searched: Option<usize> = search.by_length();
    if searched.is_some() {
        search.budget = Budget::new(steps);
        probes::sentences(study, &mut Budget::new(steps)).iter().for_each(|s| search.probe(s));
    }
    let mut found: Vec<(Cost, Diagnostic)> = search.found.into_values().collect();
    found.sort_by_key(|&(cost, _)| cost);
    (found.into_iter().map(|(_, report)| report).collect(), searched)
}

struct Search<'s> {
    study: &'s Study,
    chart: Chart<'s>,
    parser: Option<Parser>,
    /// The terminals that have a precedence.
    ranked: TerminalSet,
    budget: Budget,
    /// Each with the cost of its input.
    found: BTreeMap<Sort, (Cost, Diagnostic)>,
    /// The cost of the cheapest input in which each choice has been seen.
    judged: FxHashMap<[Step; 2], Cost>,
}

impl Search<'_> {
    /// Returns the last length that it finished, or `None` if the language ran out first.
    fn by_length(&mut self) -> Option<usize> {
        let alphabet: Vec<usize> = self.alphabet();
        for length in 0.. {
            let any: bool = self.all_of_length(length, &alphabet);
            if self.budget.is_spent() {
                return Some(length.saturating_sub(1));
            } else if !self.found.is_empty() {
                return Some(length);
            } else if !any {
                break;
            }
        }
        None
    }

    /// Returns whether any sentence is at least this long.
    fn all_of_length(&mut self, length: usize, alphabet: &[usize]) -> bool {
        let mut any: bool = false;
        // For each place in the input so far, and the next: the terminals not yet tried there.
        let mut untried: Vec<std::slice::Iter<'_, usize>> = vec![alphabet.iter()];
        while let Some(depth) = untried.len().checked_sub(1).filter(|_| !self.budget.is_spent()) {
            self.chart.truncate(depth);
            if depth == length {
                any = true;
                self.judge();
                untried.pop();
            } else if untried[depth].any(|&terminal| self.chart.push(terminal, &mut self.budget)) {
                untried.push(alphabet.iter());
            } else {
                untried.pop();
            }
        }
        any
    }

    /// One of each set of terminals that the grammar treats alike, the plainest first.
    fn alphabet(&self) -> Vec<usize> {
        let Study { flat, speller, .. }: &Study = self.study;
        let reachable: Vec<bool> = flat.reachable();
        let mut places: Vec<Vec<(usize, usize)>> = vec![Vec::new(); flat.facts.terminals.len()];
        for (id, Production { part, symbols, .. }) in flat.productions.iter().enumerate() {
            for (index, symbol) in symbols.iter().enumerate().filter(|_| reachable[*part]) {
                // A part's alternatives of one terminal each are all the same place.
                let place: (usize, usize) =
                    if symbols.len() == 1 { (*part, usize::MAX) } else { (id, index) };
                let terminals = symbol.as_leaf().into_iter().flat_map(|leaf| &flat.leaves[leaf]);
                terminals.for_each(|&terminal| places[terminal].push(place));
            }
        }
        let used = (END + 1..places.len()).filter(|&id| !places[id].is_empty());
        let mut priced: Vec<(u64, usize)> =
            used.filter_map(|id| Some((speller.oddness(id)?, id))).collect();
        priced.sort_unstable();
        let mut kinds: FxHashSet<(&Vec<_>, bool)> = FxHashSet::default();
        let is_first = |&id: &usize| kinds.insert((&places[id], self.ranked.contains(id)));
        priced.into_iter().map(|(_, id)| id).filter(is_first).collect()
    }

    fn probe(&mut self, sentence: &[usize]) {
        let shared: usize =
            self.chart.input().iter().zip(sentence).take_while(|(old, new)| old == new).count();
        self.chart.truncate(shared);
        if sentence[shared..].iter().all(|&terminal| self.chart.push(terminal, &mut self.budget)) {
            self.judge();
        }
    }

    /// Looks at the input in the chart as a whole sentence.
    fn judge(&mut self) {
        let flat: &Flat = &self.study.flat;
        let sentence: Vec<usize> = self.chart.input().to_vec();
        if !self.chart.push(END, &mut self.budget) {
            return;
        }
        let Some((one, forks)) = self.chart.forks() else { return };
        let cost: Cost = self.cost(&sentence);
        for fork in forks {
            let Some(other) = self.chart.other(fork).filter(|_| !self.budget.is_spent()) else {
                continue;
            };
            self.budget.spend(other.len());
            let derivations: [&[Step]; 2] = [&one, &other];
            let Some(choice) = Choice::between(flat, &sentence, derivations) else { continue };
            let is_known: bool = self.judged.get(&choice.steps).is_some_and(|&least| least <= cost);
            if !is_known
                && !choice.is_settled(flat, &self.ranked)
                && proof::is_sound(flat, derivations)
            {
                self.prove(&sentence, derivations, &choice);
            }
        }
    }

    fn prove(&mut self, sentence: &[usize], derivations: [&[Step]; 2], choice: &Choice) {
        let flat: &Flat = &self.study.flat;
        let spelt: Spelt = self.study.speller.plain(sentence);
        let proof: Proof<'_> = Proof::new(flat, &spelt, derivations, choice);
        self.budget.spend(STEPS_FOR_A_NODE * derivations[0].len());
        let (rule, cost): (RuleId, Cost) = (proof.rule(), self.cost(sentence));
        let dangles: bool = choice.is_shift() && flat.owner(choice.production()).rule == rule;
        let sort: Sort = (rule, choice.is_grouping(flat), dangles);
        if self.found.get(&sort).is_none_or(|&(least, _)| cost < least) {
            self.budget.spend(STEPS_FOR_A_PARSE);
            let Some(report) = proof.report(self.parser.as_mut()) else { return };
            self.found.insert(sort, (cost, report));
        }
        self.judged.insert(choice.steps, cost);
    }

    fn cost(&self, sentence: &[usize]) -> Cost {
        let oddness = sentence.iter().filter_map(|&terminal| self.study.speller.oddness(terminal));
        Cost { length: sentence.len() as u64, oddness: oddness.sum() }
    }
}
