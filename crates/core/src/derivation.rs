//! A derivation by the productions of a [`Cfg`], before any kind of tree is made of it.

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

    /// The first derivation of nothing from a nullable rule. `known` has those made so far, by rule.
    pub fn empty(&mut self, cfg: &Cfg, rule: RuleId, known: &mut Vec<Option<Content>>) -> Content {
        known.resize(cfg.model.rules.len(), None);
        let mut pending = vec![rule];
        loop {
            if let Some(content) = known[rule] {
                return content;
            }
            let next = pending[pending.len() - 1];
            let (production, before) = (cfg.empty_production(next.into()), pending.len());
            let children = || cfg.empty_children(production);
            pending
                .extend(children().map(|(child, _)| child).filter(|&child| known[child].is_none()));
            if pending.len() == before {
                let made = children()
                    .filter_map(|(child, is_repeated)| Some((known[child]?, is_repeated)));
                let last = made.fold(NodeId::NONE, |last, (it, is_repeated)| {
                    self.append(last, it, is_repeated)
                });
                known[next] = Some(Content::Production(production, last));
                pending.pop();
            }
        }
    }
}
