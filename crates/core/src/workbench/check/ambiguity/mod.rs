//! A bounded search for inputs that have two trees.
//!
//! It tries every sentence in order of length for as long as it can afford to. In a large grammar
//! that is not far, so it then tries the sentences that are likeliest to be ambiguous.

mod proof;

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::probes;
use crate::cfg::{Cfg, Production, ProductionId, Symbol, TerminalId};
use crate::derivation::Derivation;
use crate::general::{Conflict, Derivations, Forest, Move, moves};
use crate::grammar::RuleId;
use crate::lexer::Token;
use crate::network::Network;
use crate::precedence::Levels;
use crate::shape::Shapes;
use crate::sort::Sort as _;
use crate::work::Work;
use crate::workbench::sentences::Cost;
use crate::workbench::study::Study;
use crate::{Diagnostic, Parser, Span, TreeKind};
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
pub(super) fn find(study: &Study) -> (Vec<Diagnostic>, Option<usize>) {
    let steps: usize = (study.cfg.productions.len() * STEPS_FOR_A_PRODUCTION).min(MOST_STEPS);
    let parser = study.grammar.as_ref().ok().map(|grammar| grammar.parser(TreeKind::Derivation));
    let network = Network::plain(&study.cfg, study.cfg.sentence);
    let mut search: Search<'_> = Search {
        study,
        forest: Forest::new(&network).pruned(),
        shapes: Shapes::new(study.cfg.clone(), TreeKind::Derivation),
        parser: parser.map(|parser| parser.max_errors(1)),
        levels: Levels::new(&study.cfg),
        budget: Work::of(steps as u64),
        found: BTreeMap::new(),
        judged: FxHashMap::default(),
    };
    let searched: Option<usize> = search.by_length();
    if searched.is_some() {
        search.budget = Work::of(steps as u64);
        probes::sentences(study, &mut Work::of(steps as u64)).iter().for_each(|s| search.probe(s));
    }
    let mut found: Vec<(Cost, Diagnostic)> = search.found.into_values().collect();
    found.sort_on(|&(cost, _)| cost);
    (found.into_iter().map(|(_, report)| report).collect(), searched)
}

struct Search<'s> {
    study: &'s Study,
    forest: Forest<'s>,
    shapes: Shapes,
    parser: Option<Parser>,
    levels: Levels,
    budget: Work,
    /// Each with the cost of its input.
    found: BTreeMap<Sort, (Cost, Diagnostic)>,
    /// The cost of the cheapest input in which each conflict has been seen.
    judged: FxHashMap<(ProductionId, ProductionId, bool), Cost>,
}

impl Search<'_> {
    /// Returns the last length that it finished, or `None` if the language ran out first.
    fn by_length(&mut self) -> Option<usize> {
        let alphabet: Vec<TerminalId> = self.alphabet();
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
    fn all_of_length(&mut self, length: usize, alphabet: &[TerminalId]) -> bool {
        let mut any: bool = false;
        // For each place in the input so far, and the next: the terminals not yet tried there.
        let mut untried: Vec<std::slice::Iter<'_, TerminalId>> = vec![alphabet.iter()];
        while let Some(depth) = untried.len().checked_sub(1).filter(|_| !self.budget.is_spent()) {
            self.forest.truncate(depth);
            if depth == length {
                any = true;
                self.judge();
                untried.pop();
            } else if untried[depth].any(|&terminal| self.push(terminal)) {
                untried.push(alphabet.iter());
            } else {
                untried.pop();
            }
        }
        any
    }

    /// One of each set of terminals that the grammar treats alike, the plainest first.
    fn alphabet(&self) -> Vec<TerminalId> {
        let Study { cfg, speller, .. }: &Study = self.study;
        let reachable: Vec<bool> = cfg.in_reach();
        let mut places: Vec<Vec<(usize, usize)>> = vec![Vec::new(); cfg.terminals.len()];
        for (id, Production { lhs, symbols, .. }) in cfg.productions.iter().enumerate() {
            for (index, symbol) in symbols.iter().enumerate().filter(|_| reachable[*lhs]) {
                // A nonterminal's alternatives of one terminal each are all the same place.
                let place: (usize, usize) =
                    if symbols.len() == 1 { (lhs.index(), usize::MAX) } else { (id, index) };
                if let Symbol::Terminal(set) = *symbol {
                    cfg[set].members.iter().for_each(|terminal| places[terminal].push(place));
                }
            }
        }
        let used = cfg.terminals.ids().skip(1).filter(|&id| !places[id].is_empty());
        let mut priced: Vec<(u64, TerminalId)> =
            used.filter_map(|id| Some((speller.oddness(id)?, id))).collect();
        priced.sort_with(Ord::cmp);
        let mut kinds: FxHashSet<(&Vec<_>, bool)> = FxHashSet::default();
        let is_first = |&id: &TerminalId| kinds.insert((&places[id], self.levels.of(id).is_some()));
        priced.into_iter().map(|(_, id)| id).filter(is_first).collect()
    }

    fn probe(&mut self, sentence: &[TerminalId]) {
        let shared: usize =
            self.forest.input().iter().zip(sentence).take_while(|(old, new)| old == new).count();
        self.forest.truncate(shared);
        if sentence[shared..].iter().all(|&terminal| self.push(terminal)) {
            self.judge();
        }
    }

    fn push(&mut self, terminal: TerminalId) -> bool {
        self.forest.push(terminal, &mut self.budget).unwrap_or(false)
    }

    /// Looks at the input in the forest as a whole sentence.
    fn judge(&mut self) {
        let cfg: &Cfg = &self.study.cfg;
        let sentence: Vec<TerminalId> = self.forest.input().to_vec();
        if !self.push(TerminalId::END) {
            return;
        }
        let mut derivations = Derivations::new(cfg, &self.forest, usize::MAX).nearest_with_cycles();
        let mut all = std::iter::from_fn(|| derivations.next(&mut self.budget).ok().flatten());
        let (Some(first), others) = (all.next(), all.collect::<Vec<Derivation>>()) else { return };
        if others.is_empty() {
            return;
        }
        // The productions of a defective rule match more than it does.
        let is_real =
            |it: &Move| cfg.defects.iter().all(|(rule, _)| *rule != cfg.owner(it.production).rule);
        let (cost, one) = (self.cost(&sentence), moves(cfg, &first));
        for second in &others {
            let other = moves(cfg, second);
            let Some(conflict) = Conflict::between(cfg, &sentence, [&one, &other]) else {
                continue;
            };
            let key = (conflict.reduced, conflict.rival.production, conflict.rival.is_shift);
            if self.judged.get(&key).is_none_or(|&least| cost < least)
                && !conflict.is_settled(cfg, &self.levels)
                && one.iter().chain(&other).all(is_real)
                && self.prove(&sentence, [&first, second], &one, &conflict).is_some()
            {
                self.judged.insert(key, cost);
            }
        }
    }

    /// `moves` are those of the first derivation. `None` if no text shows the ambiguity.
    fn prove(
        &mut self,
        sentence: &[TerminalId],
        derivations: [&Derivation; 2],
        moves: &[Move],
        conflict: &Conflict,
    ) -> Option<()> {
        let (cfg, spelt) = (&*self.study.cfg, self.study.speller.plain(sentence));
        let end = (TerminalId::END, Span::new(spelt.text.len(), spelt.text.len()));
        let spans = sentence.iter().copied().zip(spelt.spans.iter().copied()).chain([end]);
        let tokens: Vec<Token> =
            spans.map(|(terminal, span)| Token::new(terminal, span.start, span.end)).collect();
        let tree = |derivation: &Derivation| {
            let builder = self.shapes.build(derivation, &tokens, &mut Work::of(u64::MAX)).ok()?;
            Some(self.shapes.finish(builder, &spelt.text))
        };
        let proof =
            Proof { cfg, moves, trees: [tree(derivations[0])?, tree(derivations[1])?], conflict };
        self.budget.charge(STEPS_FOR_A_NODE * moves.len());
        let (rule, cost): (RuleId, Cost) = (proof.rule(), self.cost(sentence));
        let dangles: bool = conflict.rival.is_shift && cfg.owner(conflict.reduced).rule == rule;
        let sort: Sort = (rule, conflict.is_grouping(cfg), dangles);
        if self.found.get(&sort).is_none_or(|&(least, _)| cost < least) {
            self.budget.charge(STEPS_FOR_A_PARSE);
            self.found.insert(sort, (cost, proof.report(self.parser.as_mut())?));
        }
        Some(())
    }

    fn cost(&self, sentence: &[TerminalId]) -> Cost {
        let oddness = sentence.iter().filter_map(|&terminal| self.study.speller.oddness(terminal));
        Cost { length: sentence.len() as u64, oddness: oddness.sum() }
    }
}
