//! The sentences that are likeliest to be ambiguous.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::workbench::check::budget::Budget;
use crate::workbench::flat::{Flat, Measure, Place, Production, Routes, Symbol};
use crate::workbench::study::Study;

/// How many of the productions nearest below a place are tried in it.
const NEIGHBOURS: usize = 12;
const LONGEST_PROBE: u64 = 60;
/// What it is taken to cost to find the route to one part.
const STEPS_FOR_A_ROUTE: usize = 12;

/// First the shortest sentence with each production. Then each rule within itself, as with a
/// dangling `else`. Then each place with the productions just below it, as with two neighbours that
/// both take white space.
pub(super) fn sentences(study: &Study, budget: &mut Budget) -> Vec<Vec<usize>> {
    let Study { flat, shortest, .. } = study;
    let from_top: Routes = Routes::new(flat, shortest, flat.top, Measure::Around);
    let probe = |part: usize, symbols: &[Symbol], budget: &mut Budget| {
        let length: u64 = (from_top.cost(part)? + shortest.cost(symbols)?).length;
        if length > LONGEST_PROBE || budget.is_spent() {
            return None;
        }
        let whole: Vec<Symbol> = from_top.wrap(flat, part, symbols)?;
        budget.spend(4 * whole.len() + from_top.path(flat, part)?.len());
        let mut sentence: Vec<usize> = shortest.sentence(flat, &whole)?;
        // The last is the end of the input.
        sentence.pop();
        Some(sentence)
    };

    let mut rounds: [Vec<Vec<usize>>; 3] = Default::default();
    let mut of_rule: Vec<Vec<usize>> = vec![Vec::new(); flat.model.rules.len()];
    for (id, production) in flat.productions.iter().enumerate() {
        rounds[0].extend(probe(production.part, &production.symbols, budget));
        of_rule[flat.owner(id).rule.index()].push(id);
    }
    for part in from_top.parts().filter(|&part| part < flat.model.rules.len()) {
        if budget.is_spent() {
            break;
        }
        let below: Routes = Routes::new(flat, shortest, part, Measure::Around);
        budget.spend(STEPS_FOR_A_ROUTE * below.parts().len());
        let nearest = below.parts().flat_map(|part| &flat.parts[part].productions).take(NEIGHBOURS);
        let nearest: Vec<usize> = nearest.copied().collect();
        for &place in &flat.uses[part] {
            let own: &[usize] = &of_rule[flat.owner(place.production).rule.index()];
            let outer: usize = flat.productions[place.production].part;
            for (round, inner) in rounds[1..].iter_mut().zip([own, &nearest]) {
                budget.spend(inner.len());
                let inner = inner.iter().take(if budget.is_spent() { 0 } else { usize::MAX });
                let nested = inner.filter_map(|&inner| nest(flat, &below, place, inner));
                round.extend(nested.filter_map(|symbols| probe(outer, &symbols, budget)));
            }
        }
    }
    // In order, neighbours share the work on their common prefix.
    rounds.iter_mut().for_each(|round| round.sort_unstable());
    let distinct: IndexSet<Vec<usize>, FxBuildHasher> = rounds.into_iter().flatten().collect();
    distinct.into_iter().collect()
}

/// The production of `place`, with the production `inner` somewhere within that place.
fn nest(flat: &Flat, below: &Routes, place: Place, inner: usize) -> Option<Vec<Symbol>> {
    let (before, after): (&[Symbol], &[Symbol]) = flat.around(place);
    let inner: &Production = &flat.productions[inner];
    Some([before, &below.wrap(flat, inner.part, &inner.symbols)?, after].concat())
}
