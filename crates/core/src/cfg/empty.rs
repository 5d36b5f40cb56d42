//! How a nullable nonterminal derives nothing. With guards, that depends on the next terminal.

use rustc_hash::FxHashMap;

use super::{Cfg, Kind, NonterminalId, ProductionId, Symbol, TerminalId, TerminalSet};
use crate::grammar::RuleId;
use crate::graph::reach;
use crate::sort::Sort;

/// For each nonterminal that may be empty by way of a guard: the production to take before each
/// set of terminals.
pub(super) type Conditions = FxHashMap<NonterminalId, Vec<(TerminalSet, ProductionId)>>;

impl Cfg {
    /// The first production by which a nullable nonterminal is empty before `next`, without going round.
    pub fn empty_production(&self, id: NonterminalId, next: TerminalId) -> ProductionId {
        let guarded = self
            .conditions
            .get(&id)
            .and_then(|ways| ways.iter().find(|(set, _)| set.contains(next)));
        guarded.map_or_else(|| self.simplest_empty_production(id), |&(_, production)| production)
    }

    /// The rules below an [empty production](Self::empty_production), through any helpers, each
    /// with whether it stands in a repetition.
    pub fn empty_children(
        &self,
        production: ProductionId,
        next: TerminalId,
    ) -> impl Iterator<Item = (RuleId, bool)> {
        let below = move |production: ProductionId| {
            let symbols = self[production].symbols.iter().rev();
            symbols.filter_map(move |it| {
                Some((it.as_nonterminal()?, self.owner(production).is_repeated))
            })
        };
        let mut pending: Vec<(NonterminalId, bool)> = below(production).collect();
        std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    (id, is_repeated) if self[id].kind == Kind::Rule => {
                        return Some((self[id].rule, is_repeated));
                    }
                    (id, _) => pending.extend(below(self.empty_production(id, next))),
                }
            }
        })
    }

    /// The terminals before which a nullable nonterminal may be empty, if a guard has a say in it.
    pub fn empty_before(&self, id: NonterminalId) -> Option<TerminalSet> {
        let mut all = self.terminals.none();
        self.conditions.get(&id)?.iter().for_each(|(set, _)| all.union_with(set));
        Some(all)
    }

    /// Each way in which a nullable nonterminal is empty: the terminals before which it is taken,
    /// unless those are all, and one of them. The next terminal may be known to be `within` a set.
    pub fn empty_ways(
        &self,
        id: NonterminalId,
        within: Option<&TerminalSet>,
    ) -> Vec<(Option<TerminalSet>, TerminalId)> {
        let Some(all) = self.empty_before(id) else { return vec![(None, TerminalId::END)] };
        let mut ways = indexmap::IndexMap::<_, (TerminalSet, TerminalId)>::new();
        for next in all.iter().filter(|&next| within.is_none_or(|set| set.contains(next))) {
            let production = self.empty_production(id, next);
            let way = (production, self.empty_children(production, next).collect::<Vec<_>>());
            ways.entry(way).or_insert_with(|| (self.terminals.none(), next)).0.extend([next]);
        }
        ways.into_values().map(|(set, next)| (Some(set), next)).collect()
    }

    /// Whether a guard has a say in when a nullable nonterminal is empty.
    pub fn is_guarded(&self, id: NonterminalId) -> bool {
        self.conditions.contains_key(&id)
    }

    pub fn has_guards(&self) -> bool {
        !self.conditions.is_empty()
    }

    pub(super) fn find_conditions(&mut self) {
        let is_guard = |id: &NonterminalId| matches!(self[*id].kind, Kind::Guard(_));
        if !self.nonterminal_ids().any(|id| is_guard(&id)) {
            return;
        }
        let is_empty = |production: &ProductionId| self.is_nullable(&self[*production].symbols);
        let mut users: Vec<Vec<usize>> = vec![Vec::new(); self.nonterminals.len()];
        for production in self.production_ids().filter(is_empty).map(|it| &self[it]) {
            let children = production.symbols.iter().filter_map(|it| it.as_nonterminal());
            children.for_each(|child| users[child].push(production.lhs.index()));
        }
        let guards = self.nonterminal_ids().filter(is_guard).map(NonterminalId::index);
        let is_guarded = reach(users.len(), guards, |id| users[id].iter().copied());
        let mut order: Vec<NonterminalId> =
            self.nonterminal_ids().filter(|&id| is_guarded[id]).collect();
        order.sort_on(|&id| self.facts.height(id));

        let mut conditions: Conditions = order.iter().map(|&id| (id, Vec::new())).collect();
        let mut found: FxHashMap<NonterminalId, TerminalSet> =
            order.iter().map(|&id| (id, self.terminals.none())).collect();
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for production in order.iter().flat_map(|&id| self.productions_of(id)).filter(is_empty)
            {
                let lhs = self[production].lhs;
                let mut new = match self[lhs].kind {
                    Kind::Guard(set) => self[set].members.clone(),
                    _ => self.terminals.set(self.terminals.ids()),
                };
                let children =
                    self[production].symbols.iter().copied().filter_map(Symbol::as_nonterminal);
                children
                    .filter_map(|child| found.get(&child))
                    .for_each(|set| new = new.intersection(set));
                new.difference_with(&found[&lhs]);
                if !new.is_empty() {
                    found.entry(lhs).and_modify(|all| all.union_with(&new));
                    conditions.entry(lhs).or_default().push((new, production));
                    has_grown = true;
                }
            }
        }
        self.conditions = conditions;
    }
}
