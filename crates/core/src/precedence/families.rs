//! Finds the productions that are operators of one another's operands.
//!
//! A *wrapper* is a production that is just one rule, such as `c = s`. What a rule may *stand for*
//! is itself and all that it wraps, at any remove. An *operation* is a production whose first or
//! last item may stand for the production's own rule.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::cfg::{Cfg, Kind, ProductionId, Symbol};
use crate::grammar::{RuleId, TreeOrder};
use crate::graph::components;
use crate::sort::Sort;

/// Precedence looks through no more wrappers than this from one rule, which keeps the work linear.
const MOST_WRAPPED: usize = 512;

type Rules = IndexSet<RuleId, FxBuildHasher>;

/// Operations that share their operands.
pub(super) struct Family {
    /// In the order in which a descent from the outermost operand meets them.
    pub operations: Vec<Operation>,
    /// The rules that may stand for one with a turn of this family.
    pub operands: Vec<RuleId>,
}

pub(super) struct Operation {
    pub production: ProductionId,
    /// Its first item, if that is an operand. It is then a turn of a loop.
    pub left: Option<Operand>,
    pub right: Option<Operand>,
    /// The indices of the operands between its ends.
    pub middles: Vec<usize>,
    /// If its last item is no operand: the indices of the items in which it may end with one, as
    /// `'if' e 'then' e ['else' e]` may in two. Only a declared level has a say in these.
    pub tails: Vec<usize>,
    /// The rules of all its operands at an end.
    ends: Vec<RuleId>,
}

impl Operation {
    pub fn is_binary(&self) -> bool {
        self.left.and(self.right).is_some()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Operand {
    rule: RuleId,
    /// The same for operands that have just the same productions.
    pub class: u32,
    /// Whether every operation that this operand may be could stand wherever its own does. Then
    /// either may be the other's parent, and to forbid one of the two trees loses no sentence.
    pub is_closed: bool,
}

pub(super) fn find(cfg: &Cfg) -> Vec<Family> {
    // Each has a turn, which is left-recursive.
    if cfg.facts.groups.is_empty() {
        return Vec::new();
    }
    let mut wrappers = Wrappers::new(cfg);
    let is_in_use = |id: &ProductionId| {
        let owner = cfg.owner(*id);
        owner.kind == Kind::Rule && cfg.facts.reachable[owner.rule]
    };
    let operations: Vec<Operation> =
        cfg.production_ids().filter(is_in_use).filter_map(|id| wrappers.operation(id)).collect();

    let mut links: Vec<Vec<usize>> = vec![Vec::new(); cfg.model.rules.len()];
    for operation in &operations {
        let own = cfg.owner(operation.production).rule;
        wrappers.has_operation[own] |= operation.left.or(operation.right).is_some();
        for &operand in &operation.ends {
            links[own].push(operand.index());
            links[operand].push(own.index());
        }
    }
    let mut numbers: Vec<usize> = vec![0; links.len()];
    for (number, rules) in components(&links).into_iter().enumerate() {
        rules.into_iter().for_each(|rule| numbers[rule] = number);
    }
    let mut families: BTreeMap<usize, Vec<Operation>> = BTreeMap::new();
    for mut operation in operations {
        let own = cfg.owner(operation.production).rule;
        for operand in operation.left.iter_mut().chain(&mut operation.right) {
            operand.is_closed = wrappers.is_closed(own, operand.rule);
        }
        families.entry(numbers[own]).or_default().push(operation);
    }
    let has_turn = |operations: &Vec<Operation>| operations.iter().any(|it| it.left.is_some());
    families.into_values().filter(has_turn).map(|operations| wrappers.family(operations)).collect()
}

struct Wrappers<'c> {
    cfg: &'c Cfg,
    /// By rule: those that it wraps directly, and those that wrap it.
    inner: Vec<Vec<RuleId>>,
    outer: Vec<Vec<RuleId>>,
    /// By rule: whether anything but a wrapper uses it.
    is_used: Vec<bool>,
    /// By rule: whether it has an operation, or begins some other way with its own left recursion.
    has_operation: Vec<bool>,
    stands_for: FxHashMap<RuleId, Rules>,
    classes: IndexSet<Vec<RuleId>, FxBuildHasher>,
}

impl<'c> Wrappers<'c> {
    fn new(cfg: &'c Cfg) -> Self {
        let count = cfg.model.rules.len();
        let mut wrappers = Self {
            cfg,
            inner: vec![Vec::new(); count],
            outer: vec![Vec::new(); count],
            is_used: vec![false; count],
            has_operation: vec![false; count],
            stands_for: FxHashMap::default(),
            classes: IndexSet::default(),
        };
        for id in cfg.production_ids().filter(|&id| cfg.facts.reachable[cfg.owner(id).rule]) {
            let own = cfg.owner(id).rule;
            if let Some(inner) = wrappers.wrapped(id) {
                wrappers.inner[own].push(inner);
                wrappers.outer[inner].push(own);
                continue;
            }
            cfg.items(id)
                .filter_map(|it| cfg.as_rule(it))
                .for_each(|it| wrappers.is_used[it] = true);
            let mut corners =
                cfg.corners(&cfg[id].symbols).iter().filter_map(|it| it.as_nonterminal());
            wrappers.has_operation[own] |= cfg.owner(id).kind == Kind::Rule
                && corners.any(|corner| cfg.facts.height(corner) == cfg.facts.height(own));
        }
        wrappers
    }

    /// Only a wrapper within a recursion can matter, and ANTLR looks through none.
    fn wrapped(&self, id: ProductionId) -> Option<RuleId> {
        let (cfg, owner) = (self.cfg, self.cfg.owner(id));
        cfg.unit(id).filter(|&inner| {
            owner.kind == Kind::Rule
                && cfg.facts.recurse_together(owner.rule, inner)
                && cfg.model.conventions.order != TreeOrder::TopDown
        })
    }

    fn stands_for(&mut self, rule: RuleId) -> &Rules {
        self.stands_for.entry(rule).or_insert_with(|| closure([rule], &self.inner))
    }

    fn operation(&mut self, production: ProductionId) -> Option<Operation> {
        let items: Vec<Symbol> = self.cfg.items(production).collect();
        let [first, ref between @ .., last] = items[..] else { return None };
        let [left, right] = [first, last].map(|item| self.operand(production, item));
        let mut ends: Vec<RuleId> = left.iter().chain(&right).map(|it| it.rule).collect();
        let mut tails: Vec<usize> = Vec::new();
        let model = &self.cfg.model;
        if right.is_none()
            && model.conventions.order == TreeOrder::Greedy
            && !model.precedence.is_empty()
        {
            let first: usize = items.len() - self.last_symbols(&items).len();
            for (at, &item) in items.iter().enumerate().skip(first.max(1)) {
                let count: usize = ends.len();
                self.add_last_operands(production, item, &mut ends);
                tails.extend((ends.len() > count).then_some(at));
            }
        }
        ends.first()?;
        let middles =
            (1..=between.len()).filter(|&at| self.operand(production, items[at]).is_some());
        Some(Operation { production, left, right, middles: middles.collect(), tails, ends })
    }

    /// Those with which `symbols` may end.
    fn last_symbols<'s>(&self, symbols: &'s [Symbol]) -> &'s [Symbol] {
        &symbols[symbols.iter().rposition(|&it| !self.cfg.is_nullable(&[it])).unwrap_or(0)..]
    }

    /// Adds the rules of the operands with which `item` may end.
    fn add_last_operands(
        &mut self,
        production: ProductionId,
        item: Symbol,
        ends: &mut Vec<RuleId>,
    ) {
        let (cfg, mut pending, mut seen) = (self.cfg, vec![item], FxHashSet::default());
        while let Some(symbol) = pending.pop() {
            ends.extend(self.operand(production, symbol).map(|it| it.rule));
            let helper = symbol.as_nonterminal().filter(|&it| cfg[it].kind != Kind::Rule);
            if let Some(helper) = helper.filter(|&it| seen.insert(it)) {
                for id in cfg.productions_of(helper) {
                    pending.extend(self.last_symbols(&cfg[id].symbols));
                }
            }
        }
    }

    fn operand(&mut self, production: ProductionId, item: Symbol) -> Option<Operand> {
        let (cfg, own) = (self.cfg, self.cfg.owner(production).rule);
        let rule = cfg.as_rule(item).filter(|&rule| cfg.facts.recurse_together(own, rule))?;
        if !self.stands_for(rule).contains(&own) {
            return None;
        }
        let does_more_than_wrap =
            |it: &RuleId| self.inner[*it].len() < cfg.productions_of(*it).len();
        let mut class: Vec<RuleId> =
            self.stands_for[&rule].iter().copied().filter(does_more_than_wrap).collect();
        class.sort_with(Ord::cmp);
        if cfg.model.conventions.order == TreeOrder::BottomUp {
            // bison must reduce a wrapper before precedence has a say.
            class = vec![rule];
        }
        Some(Operand { rule, class: self.classes.insert_full(class).0 as u32, is_closed: false })
    }

    fn is_closed(&mut self, own: RuleId, operand: RuleId) -> bool {
        let mut wanted: Vec<RuleId> = self.stands_for(operand).iter().copied().collect();
        let mut uses: Vec<RuleId> = closure([own], &self.outer).into_iter().collect();
        let is_whole = wanted.len().max(uses.len()) < MOST_WRAPPED;
        wanted.retain(|&rule| self.has_operation[rule]);
        uses.retain(|&rule| self.is_used[rule]);
        own == operand
            || (is_whole
                && uses.into_iter().all(|used| {
                    let allowed = self.stands_for(used);
                    wanted.iter().all(|rule| allowed.contains(rule))
                }))
    }

    fn family(&mut self, mut operations: Vec<Operation>) -> Family {
        let cfg = self.cfg;
        let mut roots: Vec<RuleId> = operations.iter().flat_map(|it| &it.ends).copied().collect();
        roots.sort_on(|&rule| (Reverse(self.stands_for(rule).len()), rule));

        let mut places: FxHashMap<ProductionId, usize> = FxHashMap::default();
        let mut is_entered: FxHashSet<RuleId> = FxHashSet::default();
        let mut pending: Vec<ProductionId> = Vec::new();
        for root in roots {
            let mut entering = Some(root);
            loop {
                if let Some(rule) = entering.filter(|&rule| is_entered.insert(rule)) {
                    pending.extend(cfg.productions_of(rule).rev());
                }
                let Some(production) = pending.pop() else { break };
                places.insert(production, places.len());
                entering = self.wrapped(production);
            }
        }
        operations.sort_on(|operation| places[&operation.production]);
        let turns = operations.iter().filter(|it| it.left.is_some());
        let operands = closure(turns.map(|it| cfg.owner(it.production).rule), &self.outer);
        Family { operands: operands.into_iter().collect(), operations }
    }
}

fn closure(roots: impl IntoIterator<Item = RuleId>, edges: &[Vec<RuleId>]) -> Rules {
    let mut found: Rules = roots.into_iter().collect();
    let most = found.len() + MOST_WRAPPED;
    let mut done: usize = 0;
    while let Some(&rule) = found.get_index(done).filter(|_| found.len() < most) {
        found.extend(&edges[rule.index()]);
        done += 1;
    }
    found
}
