//! The decisions that one terminal of look-ahead cannot make, in the grammar as written.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{shown, some_of};
use crate::cfg::{
    Cfg, Kind, Nonterminal, NonterminalId, ProductionId, Symbol, TerminalId, TerminalSet,
};
use crate::grammar::Model;
use crate::graph::components;
use crate::sort::Sort;
use crate::work::Work;
use crate::workbench::sentences::{Cost, Measure, Occurrence, Routes};
use crate::workbench::sets::{Names, select};
use crate::workbench::study::Study;
use crate::{Diagnostic, Span};

/// The steps for all examples together. Conflicts past that have none.
const EXAMPLE_STEPS: usize = 10_000_000;
const MOST_LABELS: usize = 4;

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("in {rule}, {what} when the look-ahead is {terminals}")]
#[diagnostic(code("conflict"), severity(Advice))]
struct Undecided {
    rule: String,
    what: String,
    terminals: String,
}

/// Productions of one part that are tangled together, and the terminals that select several.
struct Overlap {
    part: NonterminalId,
    productions: Vec<ProductionId>,
    terminals: TerminalSet,
}

pub(super) fn find(study: &Study) -> Vec<Diagnostic> {
    let cfg: &Cfg = &study.cfg;
    let reachable: Vec<bool> = cfg.in_reach();
    let mut parts: Vec<NonterminalId> =
        cfg.nonterminal_ids().filter(|&part| reachable[part]).collect();
    parts.sort_on(|&part| (cfg[part].rule, cfg[part].span, Reverse(part)));
    // The turns of a counted repetition are one decision to their author. The first is made last.
    let mut repeats: FxHashSet<Span> = FxHashSet::default();
    let conflicts = parts.into_iter().flat_map(|part| conflicts_in(cfg, part));
    let conflicts = conflicts.filter(|conflict| {
        let part: &Nonterminal = &cfg[conflict.part];
        !is_optional(part) || repeats.insert(part.span)
    });
    let mut reporter: Reporter<'_> = Reporter {
        study,
        names: Names::new(cfg),
        routes: Routes::new(cfg, &study.shortest, cfg.sentence, Measure::Before),
        budget: Work::of(EXAMPLE_STEPS as u64),
    };
    conflicts.map(|conflict| reporter.report(&conflict)).collect()
}

fn is_optional(part: &Nonterminal) -> bool {
    matches!(part.kind, Kind::Optional(_) | Kind::Loop | Kind::Difference)
}

fn conflicts_in(cfg: &Cfg, part: NonterminalId) -> Vec<Overlap> {
    let productions: Vec<ProductionId> = cfg.productions_of(part).collect();
    // The first production that each terminal selects, and those that select another too.
    let mut selected: FxHashMap<TerminalId, usize> = FxHashMap::default();
    let mut shared: Vec<Vec<TerminalId>> = vec![Vec::new(); productions.len()];
    let mut rivals: Vec<Vec<usize>> = vec![Vec::new(); productions.len()];
    for (index, &production) in productions.iter().enumerate().filter(|_| productions.len() > 1) {
        for terminal in select(cfg, production).iter() {
            let first: usize = *selected.entry(terminal).or_insert(index);
            if first != index {
                rivals[first].push(index);
                rivals[index].push(first);
                shared[index].push(terminal);
            }
        }
    }
    let overlap = |tangle: Vec<usize>| {
        let mut terminals = cfg.terminals.none();
        terminals.extend(tangle.iter().flat_map(|&it| &shared[it]).copied());
        Overlap { part, productions: tangle.iter().map(|&it| productions[it]).collect(), terminals }
    };
    let tangles = components(&rivals).into_iter().filter(|tangle| tangle.len() > 1);
    let mut conflicts: Vec<Overlap> = tangles.map(overlap).collect();
    conflicts.sort_on(|conflict| conflict.productions[0]);
    conflicts
}

struct Reporter<'s> {
    study: &'s Study,
    names: Names<'s>,
    routes: Routes,
    budget: Work,
}

impl Reporter<'_> {
    fn report(&mut self, conflict: &Overlap) -> Diagnostic {
        let cfg: &Cfg = &self.study.cfg;
        let (model, part): (&Model, &Nonterminal) = (&cfg.model, &cfg[conflict.part]);
        let undecided = |what: String| Undecided {
            rule: model[part.rule].spelling.clone(),
            terminals: some_of(&self.names.of(&conflict.terminals), "or"),
            what,
        };
        let mut report: Diagnostic = if is_optional(part) {
            Diagnostic::new(
                undecided("an optional part may be taken or passed".to_owned()),
                part.span,
            )
            .label("this may be what comes next, or be left out")
        } else {
            let count: usize = conflict.productions.len();
            let selects = Vec::from_iter(conflict.productions.iter().map(|&id| select(cfg, id)));
            let is_shared_by_all = |it: TerminalId| selects.iter().all(|set| set.contains(it));
            let mut spans = conflict.productions.iter().map(|&id| cfg[id].span);
            let problem: Undecided =
                undecided(match conflict.terminals.iter().all(is_shared_by_all) {
                    true => format!("{count} alternatives fit"),
                    false => format!("more than one of {count} alternatives fits"),
                });
            let first: Diagnostic = Diagnostic::new(problem, spans.next().unwrap_or(part.span));
            let others = spans.take(MOST_LABELS - 1);
            others.fold(first.label("this"), |report, span| report.also(span, "or this"))
        };

        let mut help: Vec<String> = Vec::new();
        if let Some((sentence, terminal)) = self.example(conflict) {
            let before: String = self.study.speller.plain(&sentence).text;
            let place: String = match before.as_str() {
                "" => "at the start".to_owned(),
                _ => format!("after {}", shown(&before)),
            };
            help.push(format!(
                "first reached {place}, with {} next",
                self.names.terminal(terminal)
            ));
            report = report
                .with_example(self.study.speller.plain(&[sentence, vec![terminal]].concat()).text);
        }
        help.push(match self.is_left_recursion(conflict) {
            true => "this is left recursion, which tailfold runs as a loop".to_owned(),
            false => "this is not LL(1), but tailfold runs it as it is".to_owned(),
        });
        report.with_help(help.join("\n"))
    }

    fn is_left_recursion(&self, conflict: &Overlap) -> bool {
        let cfg: &Cfg = &self.study.cfg;
        let group = |part: NonterminalId| cfg.facts.group(part);
        let own: Option<usize> = group(cfg[conflict.part].rule.into());
        let corners = conflict.productions.iter().map(|&id| &cfg[id].symbols);
        let mut corners = corners.flat_map(|symbols| cfg.corners(symbols));
        own.is_some() && corners.any(|symbol| symbol.as_nonterminal().and_then(group) == own)
    }

    /// The shortest input before the decision after which a terminal leaves it open, and that
    /// terminal.
    fn example(&mut self, conflict: &Overlap) -> Option<(Vec<TerminalId>, TerminalId)> {
        let Study { cfg, shortest, .. } = self.study;
        if self.budget.is_spent() {
            return None;
        }
        let symbols = |&production: &ProductionId| &cfg[production].symbols[..];
        let starts_several = |&terminal: &TerminalId| {
            let productions = conflict.productions.iter().map(symbols);
            productions.filter(|symbols| cfg.first(symbols).contains(terminal)).nth(1).is_some()
        };
        let (path, terminal): (Vec<Occurrence>, TerminalId) =
            match self.plainest(conflict.terminals.iter().filter(starts_several)) {
                Some(terminal) => (self.routes.path(cfg, conflict.part)?, terminal),
                None => self.followed_by(conflict)?,
            };
        let before = path.iter().flat_map(|&place| place.around(cfg).0);
        let sentence: Vec<TerminalId> =
            shortest.sentence(cfg, &before.copied().collect::<Vec<_>>())?;
        self.budget.charge(path.len() + 10 * sentence.len());
        Some((sentence, terminal))
    }

    fn plainest(&self, terminals: impl Iterator<Item = TerminalId>) -> Option<TerminalId> {
        let priced = terminals
            .filter_map(|id| Some((id == TerminalId::END, self.study.speller.oddness(id)?, id)));
        priced.min().map(|(_, _, terminal)| terminal)
    }

    /// The cheapest way to the part such that one of the terminals can come after it. It searches
    /// upwards for as long as the rest of each production may be empty.
    fn followed_by(&mut self, conflict: &Overlap) -> Option<(Vec<Occurrence>, TerminalId)> {
        let Study { cfg, shortest, .. } = self.study;
        // The whole cost, the cost below the place, the place, and the part that stands there.
        let mut pending: BinaryHeap<Reverse<(Cost, Cost, Occurrence, NonterminalId)>> =
            BinaryHeap::new();
        let mut way_down: FxHashMap<NonterminalId, Option<(Occurrence, NonterminalId)>> =
            FxHashMap::default();
        let mut climb = |pending: &mut BinaryHeap<_>, part: NonterminalId, below: Cost| {
            self.budget.charge(4 * self.study.occurrences[part].len());
            pending.extend(self.study.occurrences[part].iter().filter_map(|&place| {
                let (before, after): (&[Symbol], &[Symbol]) = place.around(cfg);
                let below: Cost = shortest.cost(after).and(shortest.cost(before))? + below;
                let above: Cost = self.routes.cost(cfg[place.production].lhs)?;
                Some(Reverse((above + below, below, place, part)))
            }));
        };
        way_down.insert(conflict.part, None);
        climb(&mut pending, conflict.part, Cost::default());
        let (place, child, next) = loop {
            let Reverse((_, below, place, child)) = pending.pop()?;
            let parent = cfg[place.production].lhs;
            let after: &[Symbol] = place.around(cfg).1;
            let next: TerminalSet = cfg.first(after).intersection(&conflict.terminals);
            if next.iter().any(|terminal| self.study.speller.oddness(terminal).is_some()) {
                break (place, child, next);
            }
            if cfg.is_nullable(after)
                && !way_down.contains_key(&parent)
                && !cfg.follow(parent).is_disjoint(&conflict.terminals)
            {
                way_down.insert(parent, Some((place, child)));
                climb(&mut pending, parent, below);
            }
        };
        let mut path: Vec<Occurrence> = self.routes.path(cfg, cfg[place.production].lhs)?;
        let down = std::iter::successors(Some((place, child)), |(_, child)| way_down[child]);
        path.extend(down.map(|(place, _)| place));
        Some((path, self.plainest(next.iter())?))
    }
}
