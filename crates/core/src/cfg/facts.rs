//! What each nonterminal can match, and which rules are left-recursive.

use std::sync::OnceLock;

use super::{
    Cfg, Cheapest, Count, Equations, Kind, NonterminalId, ProductionId, SetTable, Solver, Symbol,
    TerminalSet,
};
use crate::grammar::RuleId;
use crate::graph::{Lists, reach};
use crate::sort::Sort;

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

/// The methods take a rule or any nonterminal.
#[derive(Debug, Default)]
pub(crate) struct Facts {
    /// The groups of rules that are left-recursive through each other. Each becomes a loop.
    pub groups: Vec<Vec<RuleId>>,
    /// Every rule, after all that it uses outside its own recursion.
    pub order: Vec<RuleId>,
    /// By rule: whether the start rule uses it, at any remove, outside tokens.
    pub reachable: Vec<bool>,
    shortest: Vec<Option<Cheapest<Count>>>,
    first: Vec<TerminalSet>,
    follow: OnceLock<Vec<TerminalSet>>,
    length: Vec<Length>,
    group: Vec<Option<usize>>,
    height: Vec<usize>,
    recursion: Vec<usize>,
}

impl Facts {
    pub fn is_nullable(&self, id: impl Into<NonterminalId>) -> bool {
        self.shortest[id.into()].is_some_and(|shortest| shortest.cost == Count(0))
    }

    /// Whether it matches any input. A hole counts as a terminal, so that it causes one report.
    pub fn is_productive(&self, id: impl Into<NonterminalId>) -> bool {
        self.shortest[id.into()].is_some()
    }

    pub fn first(&self, id: impl Into<NonterminalId>) -> &TerminalSet {
        &self.first[id.into()]
    }

    pub fn length(&self, id: impl Into<NonterminalId>) -> Length {
        self.length[id.into()]
    }

    /// The index in `groups`. A helper has none.
    pub fn group(&self, id: impl Into<NonterminalId>) -> Option<usize> {
        self.group[id.into()]
    }

    /// Higher than for all that it may begin with, outside its own left recursion.
    pub fn height(&self, id: impl Into<NonterminalId>) -> usize {
        self.height[id.into()]
    }

    /// Whether two rules use each other, at any remove.
    pub fn recurse_together(&self, one: RuleId, other: RuleId) -> bool {
        self.recursion[one.index()] == self.recursion[other.index()]
    }
}

impl Cfg {
    pub fn equations(&self) -> Equations {
        let mut equations = Equations::new(self.nonterminals.len());
        self.productions.iter().for_each(|it| equations.add(it.lhs, &it.symbols));
        equations
    }

    pub fn is_nullable(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|it| it.as_nonterminal().is_some_and(|id| self.facts.is_nullable(id)))
    }

    /// The symbols that may match the first terminal of `symbols`.
    pub fn corners<'s>(&self, symbols: &'s [Symbol]) -> &'s [Symbol] {
        let solid = symbols.iter().position(|&symbol| !self.is_nullable(&[symbol]));
        solid.map_or(symbols, |index| &symbols[..=index])
    }

    pub fn first_of(&self, symbol: Symbol) -> &TerminalSet {
        match symbol {
            Symbol::Terminal(set) => &self[set].members,
            Symbol::Nonterminal(id) => self.facts.first(id),
        }
    }

    pub fn first(&self, symbols: &[Symbol]) -> TerminalSet {
        let mut first = self.terminals.none();
        self.corners(symbols).iter().for_each(|&symbol| first.union_with(self.first_of(symbol)));
        first
    }

    /// A rule that is out of reach adds nothing to the FOLLOW of one within it, and nor do the `EOF`s
    /// that the start rule leaves.
    pub fn follow(&self, id: impl Into<NonterminalId>) -> &TerminalSet {
        &self.facts.follow.get_or_init(|| {
            let in_reach: Vec<bool> = self.in_reach();
            let counts = |id: NonterminalId, lhs: NonterminalId| {
                in_reach[id] == in_reach[lhs] && (lhs != self.input || lhs == self.sentence)
            };
            self.solve(&self.equations(), |solver| {
                solver.follow(&solver.first(), in_reach.len(), NonterminalId::index, counts)
            })
        })[id.into()]
    }

    /// The set of each nonterminal, from the table that `ask` gets.
    fn solve(
        &self,
        equations: &Equations,
        ask: impl FnOnce(&Solver<'_>) -> SetTable,
    ) -> Vec<TerminalSet> {
        let table: SetTable = ask(&Solver {
            equations,
            terminals: self.terminals.len(),
            members: &|set| &self[set].members,
            is_nullable: &|id| self.facts.is_nullable(id),
        });
        (0..self.nonterminals.len()).map(|row| table.get(row)).collect()
    }

    /// Which nonterminals a sentence may use.
    pub fn in_reach(&self) -> Vec<bool> {
        let roots = [self.sentence.index(), self.input.index()];
        reach(self.nonterminals.len(), roots, |id| self.children(NonterminalId(id as u32), |it| it))
    }

    /// The first production by which a nullable nonterminal is empty without going round.
    pub(super) fn simplest_empty_production(&self, id: NonterminalId) -> ProductionId {
        let facts = &self.facts;
        let rank = |id: NonterminalId| facts.shortest[id].map(|shortest| shortest.rank);
        let is_simpler = |other| facts.height(other) != facts.height(id) || rank(other) < rank(id);
        let ends = |&production: &ProductionId| {
            let symbols = &self[production].symbols;
            self.is_nullable(symbols)
                && symbols.iter().filter_map(|symbol| symbol.as_nonterminal()).all(is_simpler)
        };
        self.productions_of(id).find(ends).expect("a shortest sentence uses only lower ranks")
    }

    /// The nonterminals that a production may consist of, with all else in it empty.
    pub fn sole_children(&self, production: ProductionId) -> impl Iterator<Item = NonterminalId> {
        let symbols = self[production].symbols.iter().copied();
        let solid: Vec<Symbol> =
            symbols.clone().filter(|&symbol| !self.is_nullable(&[symbol])).take(2).collect();
        symbols
            .filter(move |&it| solid.is_empty() || solid == [it])
            .filter_map(Symbol::as_nonterminal)
    }

    /// The sets of nonterminals that can each derive just itself, by way of the others.
    pub fn cycles(&self) -> Vec<Vec<usize>> {
        let sole = |id| self.productions_of(id).flat_map(|it| self.sole_children(it));
        let edges = self.edges(|id| sole(id).map(NonterminalId::index));
        let mut cycles: Vec<Vec<usize>> = Vec::new();
        edges.for_each_component(|component| {
            cycles.extend(edges.is_cycle(component).then(|| sorted(component).collect()));
        });
        cycles
    }

    /// Whether some sentence can go round one of the [`cycles`](Self::cycles).
    pub fn has_cycle(&self) -> bool {
        let in_reach = self.in_reach();
        self.cycles().iter().any(|cycle| in_reach[cycle[0]])
    }

    /// Fills in the facts, but for those about the rules as written.
    pub(super) fn analyse(&mut self) {
        let equations = self.equations();
        self.facts.shortest = equations.shortest(|_| true);
        self.facts.first = self.solve(&equations, |solver| solver.first());
        self.measure();
        self.find_groups();
        self.find_conditions();
    }

    /// The nonterminals among some symbols of each production of `id`.
    fn children<'c>(
        &'c self,
        id: NonterminalId,
        some: impl Fn(&'c [Symbol]) -> &'c [Symbol],
    ) -> impl Iterator<Item = usize> {
        let symbols = self.productions_of(id).flat_map(move |it| some(&self[it].symbols));
        symbols.filter_map(|symbol| Some(symbol.as_nonterminal()?.index()))
    }

    fn edges<I: Iterator<Item = usize>>(&self, from: impl Fn(NonterminalId) -> I) -> Lists {
        Lists::of(self.nonterminals.len(), |id| from(NonterminalId(id as u32)))
    }

    fn measure(&mut self) {
        use Length::{Bounded, Fixed, Recursive, Unbounded};
        let edges = self.edges(|id| self.children(id, |all| all));
        let mut lengths: Vec<Length> = vec![Fixed(0); self.nonterminals.len()];
        let mut recursion: Vec<usize> = vec![0; lengths.len()];
        edges.for_each_component(|component| {
            let least = component.iter().min().map_or(0, |&id| id as usize);
            let of_production = |production: ProductionId| {
                let symbols = self[production].symbols.iter();
                let each = symbols.map(|it| it.as_nonterminal().map_or(Fixed(1), |id| lengths[id]));
                each.fold(Fixed(0), |sum, length| match (sum, length) {
                    (Fixed(a), Fixed(b)) => Fixed(a.saturating_add(b)),
                    (a, b) => a.max(b),
                })
            };
            let either = |a: Length, b: Length| if a == b { a } else { a.max(b).max(Bounded) };
            let productions =
                component.iter().flat_map(|&id| self.productions_of(NonterminalId(id)));
            let length = productions.map(of_production).reduce(either).unwrap_or(Bounded);
            let length = match self.nonterminals[least].kind {
                // What has a fixed length of nothing may be left out unseen.
                Kind::Guard(_) => Bounded,
                _ if !edges.is_cycle(component) => length,
                Kind::Rule => Recursive,
                _ => length.max(Unbounded),
            };
            for &id in component {
                (lengths[id as usize], recursion[id as usize]) = (length, least);
            }
        });
        (self.facts.length, self.facts.recursion) = (lengths, recursion);
    }

    fn find_groups(&mut self) {
        let edges = self.edges(|id| self.children(id, |all| self.corners(all)));
        let (facts, count) = (&mut self.facts, self.nonterminals.len());
        (facts.group, facts.height) = (vec![None; count], vec![0; count]);
        let mut height: usize = 0;
        edges.for_each_component(|component| {
            component.iter().for_each(|&id| facts.height[id as usize] = height);
            height += 1;
            if edges.is_cycle(component) {
                let rules = sorted(component).filter(|&id| id < self.model.rules.len());
                let rules: Vec<RuleId> = rules.map(|rule| RuleId(rule as u32)).collect();
                rules.iter().for_each(|rule| facts.group[rule.index()] = Some(facts.groups.len()));
                facts.groups.extend(Some(rules).filter(|rules| !rules.is_empty()));
            }
        });
    }
}

fn sorted(component: &[u32]) -> impl Iterator<Item = usize> {
    let mut members = component.to_vec();
    members.sort_with(Ord::cmp);
    members.into_iter().map(|member| member as usize)
}
