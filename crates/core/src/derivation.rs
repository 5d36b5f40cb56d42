//! A derivation by the productions of a [`Cfg`], before any kind of tree is made of it.

use rustc_hash::FxHashMap;

use crate::cfg::{Cfg, ProductionId, SetId, Symbol, TerminalId};
use crate::grammar::RuleId;
use crate::index::index_type;

index_type!(
    /// An index into [`Derivation::nodes`].
    NodeId
);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    /// The next terminal of the input.
    Terminal(SetId),
    /// With the last of its children. Those of a helper may stand in its place.
    Production(ProductionId, NodeId),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub content: Content,
    /// The sibling before it. So lists can share their beginnings.
    pub previous: NodeId,
    /// Whether it stands in a repetition whose helpers were left out.
    pub is_repeated: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Derivation {
    pub nodes: Vec<Node>,
    /// That of the start rule.
    pub root: NodeId,
}

impl NodeId {
    /// No node: the empty list.
    pub const NONE: Self = Self(u32::MAX);
}

impl Default for Derivation {
    fn default() -> Self {
        Self { nodes: Vec::new(), root: NodeId::NONE }
    }
}

impl Derivation {
    /// The list `previous` with one more node.
    #[inline]
    pub fn append(&mut self, previous: NodeId, content: Content, is_repeated: bool) -> NodeId {
        NodeId::push(&mut self.nodes, Node { content, previous, is_repeated })
    }

    /// The list that ends in `last`, from the last to the first.
    #[inline]
    pub fn backwards(&self, last: NodeId) -> impl Iterator<Item = NodeId> + Clone {
        let existing = |id: NodeId| (id != NodeId::NONE).then_some(id);
        std::iter::successors(existing(last), move |&id| existing(self.nodes[id].previous))
    }

    /// The first derivation of one terminal from a symbol that only lists terminals.
    pub fn single(&mut self, cfg: &Cfg, mut symbol: Symbol, terminal: TerminalId) -> Content {
        let mut descent: Vec<ProductionId> = Vec::new();
        let set = loop {
            let id = match symbol {
                Symbol::Terminal(set) => break set,
                Symbol::Nonterminal(id) => id,
            };
            let mut ways =
                cfg.productions_of(id).flat_map(|it| cfg.items(it).map(move |item| (it, item)));
            let way = ways.find(|&(_, item)| cfg.first_of(item).contains(terminal));
            let (production, item) = way.expect("the symbol has matched this terminal");
            descent.push(production);
            symbol = item;
        };
        descent.into_iter().rfold(Content::Terminal(set), |child, production| {
            Content::Production(production, self.append(NodeId::NONE, child, false))
        })
    }

    /// The first derivation of nothing from a nullable rule, before a terminal. `known` has those
    /// made so far.
    pub fn empty(
        &mut self,
        cfg: &Cfg,
        (rule, next): (RuleId, TerminalId),
        known: &mut FxHashMap<(RuleId, TerminalId), Content>,
    ) -> Content {
        let next = if cfg.has_guards() { next } else { TerminalId::END };
        let mut pending = vec![rule];
        loop {
            if let Some(&content) = known.get(&(rule, next)) {
                return content;
            }
            let inner = pending[pending.len() - 1];
            let (production, before) = (cfg.empty_production(inner.into(), next), pending.len());
            let children = || cfg.empty_children(production, next);
            pending.extend(
                children()
                    .map(|(child, _)| child)
                    .filter(|&child| !known.contains_key(&(child, next))),
            );
            if pending.len() == before {
                let last = children().fold(NodeId::NONE, |last, (child, is_repeated)| {
                    self.append(last, known[&(child, next)], is_repeated)
                });
                known.insert((inner, next), Content::Production(production, last));
                pending.pop();
            }
        }
    }
}
