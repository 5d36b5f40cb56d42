//! Which types a grammar's views have, and what each offers.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::cfg::{Cfg, ProductionId, Symbol};
use crate::grammar::Origin;
use crate::graph::components;
use crate::shape::{Items, Key};

type Map<K, V> = IndexMap<K, V, FxBuildHasher>;

/// The view of a rule. The copies of a rule with parameters share one.
pub(super) struct Type<'c> {
    pub productions: Vec<ProductionId>,
    pub form: Form<'c>,
}

pub(super) enum Form<'c> {
    Struct(Vec<Accessor<'c>>),
    /// An enum with a struct for each label.
    Labelled(Map<&'c str, (Vec<ProductionId>, Vec<Accessor<'c>>)>),
    /// An enum of the rules and tokens that its alternatives are.
    Choice(Vec<Accessor<'c>>),
}

pub(super) struct Accessor<'c> {
    pub key: &'c Key,
    /// The rule whose view it gives. `None` for a plain node: a token, or one of several rules.
    pub rule: Option<&'c str>,
    pub count: Count,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Count {
    One,
    Optional,
    Many,
}

/// By the name of the rule, in the order written.
pub(super) fn types<'c>(cfg: &'c Cfg, items: &'c Items) -> Map<&'c str, Type<'c>> {
    let mut rules: Map<&str, Vec<ProductionId>> = Map::default();
    for id in cfg.model.ids().filter(|&id| cfg.facts.reachable[id.index()]) {
        if let Some(name) = rule_name(cfg, Symbol::Nonterminal(id.into())) {
            rules.entry(name).or_default().extend(cfg.productions_of(id));
        }
    }
    let shaper = Shaper { cfg, items };
    let typed = |(name, productions): (&'c str, Vec<ProductionId>)| {
        (name, Type { form: shaper.form(&productions), productions })
    };
    let mut types: Map<&str, Type<'_>> = rules.into_iter().map(typed).collect();
    // An enum cannot hold itself.
    let held = |it: &Type<'_>| match &it.form {
        Form::Choice(all) => all.iter().filter_map(|it| types.get_index_of(it.rule?)).collect(),
        _ => Vec::new(),
    };
    let held: Vec<Vec<usize>> = types.values().map(held).collect();
    let cycles =
        components(&held).into_iter().filter(|it| it.len() > 1 || held[it[0]].contains(&it[0]));
    for index in cycles.flatten() {
        types[index].form = Form::Struct(shaper.accessors(&types[index].productions));
    }
    types
}

/// The name of a rule that has a view.
pub(super) fn rule_name(cfg: &Cfg, symbol: Symbol) -> Option<&str> {
    let id = cfg.as_rule(symbol).filter(|&id| !cfg.model.is_token(id))?;
    (cfg.model[id].origin != Origin::Field).then_some(&cfg.model[id].name)
}

struct Shaper<'c> {
    cfg: &'c Cfg,
    items: &'c Items,
}

impl<'c> Shaper<'c> {
    fn form(&self, productions: &[ProductionId]) -> Form<'c> {
        let label = |&id: &ProductionId| self.cfg.alternative(id).title();
        let mut labelled: Map<&str, Vec<ProductionId>> = Map::default();
        for (label, &id) in productions.iter().filter_map(|id| label(id).zip(Some(id))) {
            labelled.entry(label).or_default().push(id);
        }
        if labelled.len() > 1 && productions.iter().all(|id| label(id).is_some()) {
            let variant = |(label, own): (&'c str, Vec<ProductionId>)| {
                let accessors = self.accessors(&own);
                (label, (own, accessors))
            };
            return Form::Labelled(labelled.into_iter().map(variant).collect());
        }
        let accessors = self.accessors(productions);
        let is_single = |&id: &ProductionId| {
            let mut items =
                self.cfg.written(id).items().iter().filter(|it| it.as_guard().is_none());
            items.next().is_some_and(|it| it.as_rule().is_some()) && items.next().is_none()
        };
        match accessors.len() > 1 && productions.iter().all(is_single) {
            true => Form::Choice(accessors),
            false => Form::Struct(accessors),
        }
    }

    fn accessors(&self, productions: &[ProductionId]) -> Vec<Accessor<'c>> {
        // Each with the number of productions that always have it.
        let mut found: Map<u32, (Accessor<'c>, usize)> = Map::default();
        for pattern in productions.iter().map(|&id| &self.items.patterns[id]) {
            let mut own: Map<u32, ()> = Map::default();
            for item in pattern.items() {
                let Some(key) = self.items.keys.get_index(item.key as usize) else { continue };
                let rule = rule_name(self.cfg, item.symbol);
                let (accessor, sure) =
                    found.entry(item.key).or_insert((Accessor { key, rule, count: Count::One }, 0));
                accessor.rule = accessor.rule.filter(|_| accessor.rule == rule);
                if own.insert(item.key, ()).is_none() {
                    let (is_sure, is_many) = pattern.count(item.key);
                    *sure += usize::from(is_sure);
                    accessor.count = if is_many { Count::Many } else { accessor.count };
                }
            }
        }
        let settled = |(mut accessor, sure): (Accessor<'c>, usize)| {
            let is_sure = sure == productions.len();
            if accessor.count == Count::One && !is_sure {
                accessor.count = Count::Optional;
            }
            // A literal that is always there says nothing.
            (!is_sure || !matches!(accessor.key, Key::Literal(_))).then_some(accessor)
        };
        found.into_values().filter_map(settled).collect()
    }
}
