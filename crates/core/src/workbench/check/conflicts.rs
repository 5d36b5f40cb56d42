//! The decisions that one terminal of look-ahead cannot make, in the grammar as written.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::budget::Budget;
use super::{shown, some_of};
use crate::analysis::{END, TerminalSet};
use crate::grammar::Model;
use crate::workbench::flat::{Cost, Flat, Kind, Measure, Part, Place, Routes, Symbol};
use crate::workbench::sets::Names;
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
struct Conflict {
    part: usize,
    productions: Vec<usize>,
    terminals: TerminalSet,
}

pub(super) fn find(study: &Study, follow: &[TerminalSet]) -> Vec<Diagnostic> {
    let flat: &Flat = &study.flat;
    let reachable: Vec<bool> = flat.reachable();
    let mut parts: Vec<usize> = (0..flat.parts.len()).filter(|&part| reachable[part]).collect();
    parts.sort_by_key(|&part| (flat.parts[part].rule, flat.parts[part].span, Reverse(part)));
    // The turns of a counted repetition are one decision to their author. The first is made last.
    let mut repeats: FxHashSet<Span> = FxHashSet::default();
    let conflicts = parts.into_iter().flat_map(|part| conflicts_in(flat, part, follow));
    let conflicts = conflicts.filter(|conflict| {
        let part: &Part = &flat.parts[conflict.part];
        part.kind != Kind::Repeat || repeats.insert(part.span)
    });
    let mut reporter: Reporter<'_> = Reporter {
        study,
        follow,
        names: Names::new(flat),
        routes: Routes::new(flat, &study.shortest, flat.top, Measure::Before),
        budget: Budget::new(EXAMPLE_STEPS),
    };
    conflicts.map(|conflict| reporter.report(&conflict)).collect()
}

fn conflicts_in(flat: &Flat, part: usize, follow: &[TerminalSet]) -> Vec<Conflict> {
    let productions: &[usize] = &flat.parts[part].productions;
    let mut tangles: UnionFind<usize> = UnionFind::new(productions.len());
    // The first production that each terminal selects, and those that select another too.
    let mut selected: FxHashMap<usize, usize> = FxHashMap::default();
    let mut shared: Vec<usize> = Vec::new();
    for (index, &production) in productions.iter().enumerate().filter(|_| productions.len() > 1) {
        for terminal in flat.select(production, follow).ones() {
            let first: usize = *selected.entry(terminal).or_insert(index);
            if first != index {
                tangles.union(first, index);
                shared.push(terminal);
            }
        }
    }
    let mut conflicts: FxHashMap<usize, Conflict> = FxHashMap::default();
    for terminal in shared {
        let none =
            || Conflict { part, productions: vec![], terminals: flat.facts.terminals.none() };
        let tangle: usize = tangles.find(selected[&terminal]);
        conflicts.entry(tangle).or_insert_with(none).terminals.insert(terminal);
    }
    for (index, &production) in productions.iter().enumerate() {
        conflicts.entry(tangles.find(index)).and_modify(|found| found.productions.push(production));
    }
    let mut conflicts: Vec<Conflict> = conflicts.into_values().collect();
    conflicts.sort_by_key(|conflict| conflict.productions[0]);
    conflicts
}

struct Reporter<'s> {
    study: &'s Study,
    follow: &'s [TerminalSet],
    names: Names<'s>,
    routes: Routes,
    budget: Budget,
}

impl Reporter<'_> {
    fn report(&mut self, conflict: &Conflict) -> Diagnostic {
        let flat: &Flat = &self.study.flat;
        let (model, part): (&Model, &Part) = (&flat.model, &flat.parts[conflict.part]);
        let undecided = |what: String| Undecided {
            rule: model[part.rule].spelling.clone(),
            terminals: some_of(&self.names.of(&conflict.terminals), "or"),
            what,
        };
        let mut report: Diagnostic = if part.kind == Kind::Repeat {
            Diagnostic::new(
                undecided("an optional part may be taken or passed".to_owned()),
                part.span,
            )
            .label("this may be what comes next, or be left out")
        } else {
            let count: usize = conflict.productions.len();
            let mut spans = conflict.productions.iter().map(|&id| flat.productions[id].span);
            let problem: Undecided = undecided(format!("{count} alternatives fit"));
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

    fn is_left_recursion(&self, conflict: &Conflict) -> bool {
        let flat: &Flat = &self.study.flat;
        let group = |part: usize| flat.facts.group.get(part).copied().flatten();
        let own: Option<usize> = group(flat.parts[conflict.part].rule.index());
        let corners = conflict.productions.iter().map(|&id| &flat.productions[id].symbols);
        let mut corners = corners.flat_map(|symbols| flat.corners(symbols));
        own.is_some() && corners.any(|symbol| symbol.as_part().and_then(group) == own)
    }

    /// The shortest input before the decision after which a terminal leaves it open, and that
    /// terminal.
    fn example(&mut self, conflict: &Conflict) -> Option<(Vec<usize>, usize)> {
        let Study { flat, shortest, .. } = self.study;
        if self.budget.is_spent() {
            return None;
        }
        let symbols = |&production: &usize| &flat.productions[production].symbols[..];
        let starts_several = |&terminal: &usize| {
            let productions = conflict.productions.iter().map(symbols);
            productions.filter(|symbols| flat.may_start_with(symbols, terminal)).nth(1).is_some()
        };
        let (path, terminal): (Vec<Place>, usize) =
            match self.plainest(conflict.terminals.ones().filter(starts_several)) {
                Some(terminal) => (self.routes.path(flat, conflict.part)?, terminal),
                None => self.followed_by(conflict)?,
            };
        let before = path.iter().flat_map(|&place| flat.around(place).0);
        let sentence: Vec<usize> = shortest.sentence(flat, &before.copied().collect::<Vec<_>>())?;
        self.budget.spend(path.len() + 10 * sentence.len());
        Some((sentence, terminal))
    }

    fn plainest(&self, terminals: impl Iterator<Item = usize>) -> Option<usize> {
        let priced =
            terminals.filter_map(|id| Some((id == END, self.study.speller.oddness(id)?, id)));
        priced.min().map(|(_, _, terminal)| terminal)
    }

    /// The cheapest way to the part such that one of the terminals can come after it. It searches
    /// upwards for as long as the rest of each production may be empty.
    fn followed_by(&mut self, conflict: &Conflict) -> Option<(Vec<Place>, usize)> {
        let Study { flat, shortest, .. } = self.study;
        // The whole cost, the cost below the place, the place, and the part that stands there.
        let mut pending: BinaryHeap<Reverse<(Cost, Cost, Place, usize)>> = BinaryHeap::new();
        let mut way_down: FxHashMap<usize, Option<(Place, usize)>> = FxHashMap::default();
        let mut climb = |pending: &mut BinaryHeap<_>, part: usize, below: Cost| {
            self.budget.spend(4 * flat.uses[part].len());
            pending.extend(flat.uses[part].iter().filter_map(|&place| {
                let (before, after): (&[Symbol], &[Symbol]) = flat.around(place);
                let below: Cost = shortest.cost(after).and(shortest.cost(before))? + below;
                let above: Cost = self.routes.cost(flat.productions[place.production].part)?;
                Some(Reverse((above + below, below, place, part)))
            }));
        };
        way_down.insert(conflict.part, None);
        climb(&mut pending, conflict.part, Cost::default());
        let (place, child, next) = loop {
            let Reverse((_, below, place, child)) = pending.pop()?;
            let parent: usize = flat.productions[place.production].part;
            let after: &[Symbol] = flat.around(place).1;
            let next: TerminalSet = &flat.first(after) & &conflict.terminals;
            if next.ones().any(|terminal| self.study.speller.oddness(terminal).is_some()) {
                break (place, child, next);
            }
            if flat.is_nullable(after)
                && !way_down.contains_key(&parent)
                && !self.follow[parent].is_disjoint(&conflict.terminals)
            {
                way_down.insert(parent, Some((place, child)));
                climb(&mut pending, parent, below);
            }
        };
        let mut path: Vec<Place> =
            self.routes.path(flat, flat.productions[place.production].part)?;
        let down = std::iter::successors(Some((place, child)), |(_, child)| way_down[child]);
        path.extend(down.map(|(place, _)| place));
        Some((path, self.plainest(next.ones())?))
    }
}
