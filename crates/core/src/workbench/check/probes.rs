//! The sentences that are likeliest to be ambiguous, or to lose something in their ASTs.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::cfg::{Cfg, NonterminalId, Production, ProductionId, Symbol, TerminalId};
use crate::sort::Sort;
use crate::work::Work;
use crate::workbench::sentences::{Measure, Occurrence, Routes};
use crate::workbench::study::Study;

/// How many of the productions nearest below a place are tried in it.
const NEIGHBOURS: usize = 12;
const LONGEST_PROBE: u64 = 60;
/// What it is taken to cost to find the route to one part.
const STEPS_FOR_A_ROUTE: usize = 12;

/// First the shortest sentence with each production. Then each rule within itself, as with a
/// dangling `else`, which may stand in the rule that comes next. Then each place with the productions just below it, as with two neighbours that
/// both take white space.
pub(super) fn sentences(study: &Study, budget: &mut Work) -> Vec<Vec<TerminalId>> {
    let Study { cfg, shortest, .. } = study;
    let from_top: Routes = Routes::new(cfg, shortest, cfg.sentence, Measure::Around);
    let probe = |part: NonterminalId, symbols: &[Symbol], budget: &mut Work| {
        let length: u64 = (from_top.cost(part)? + shortest.cost(symbols)?).length;
        if length > LONGEST_PROBE || budget.is_spent() {
            return None;
        }
        let whole: Vec<Symbol> = from_top.wrap(cfg, part, symbols)?;
        budget.charge(4 * whole.len() + from_top.path(cfg, part)?.len());
        let mut sentence: Vec<TerminalId> = shortest.sentence(cfg, &whole)?;
        // The last is the end of the input.
        sentence.pop();
        Some(sentence)
    };

    let mut rounds: [Vec<Vec<TerminalId>>; 3] = Default::default();
    let mut of_rule: Vec<Vec<ProductionId>> = vec![Vec::new(); cfg.model.rules.len()];
    for (id, production) in cfg.production_ids().zip(&cfg.productions) {
        rounds[0].extend(probe(production.lhs, &production.symbols, budget));
        of_rule[cfg.owner(id).rule.index()].push(id);
    }
    for part in from_top.parts().filter(|&part| part.index() < cfg.model.rules.len()) {
        if budget.is_spent() {
            break;
        }
        let below: Routes = Routes::new(cfg, shortest, part, Measure::Around);
        budget.charge(STEPS_FOR_A_ROUTE * below.parts().len());
        let nearest = below.parts().flat_map(|part| cfg.productions_of(part)).take(NEIGHBOURS);
        let nearest: Vec<ProductionId> = nearest.collect();
        for &place in &study.occurrences[part] {
            let (_, after) = place.around(cfg);
            let tail = after
                .first()
                .and_then(|it| it.as_nonterminal())
                .filter(|it| it.index() < of_rule.len());
            let tail = tail.into_iter().flat_map(|it| cfg.productions_of(it)).take(NEIGHBOURS);
            let own = of_rule[cfg.owner(place.production).rule.index()].iter().copied();
            let own: Vec<ProductionId> = own.chain(tail).collect();
            let outer = cfg[place.production].lhs;
            for (round, inner) in rounds[1..].iter_mut().zip([&own, &nearest]) {
                budget.charge(inner.len());
                let inner = inner.iter().take(if budget.is_spent() { 0 } else { usize::MAX });
                let nested = inner.filter_map(|&inner| nest(cfg, &below, place, inner));
                round.extend(nested.filter_map(|symbols| probe(outer, &symbols, budget)));
            }
        }
    }
    // In order, neighbours share the work on their common prefix.
    rounds.iter_mut().for_each(|round| round.sort_with(Ord::cmp));
    let distinct: IndexSet<Vec<TerminalId>, FxBuildHasher> = rounds.into_iter().flatten().collect();
    distinct.into_iter().collect()
}

/// The production of `place`, with the production `inner` somewhere within that place.
fn nest(cfg: &Cfg, below: &Routes, place: Occurrence, inner: ProductionId) -> Option<Vec<Symbol>> {
    let (before, after): (&[Symbol], &[Symbol]) = place.around(cfg);
    let inner: &Production = &cfg[inner];
    Some([before, &below.wrap(cfg, inner.lhs, &inner.symbols)?, after].concat())
}
