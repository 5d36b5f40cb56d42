//! What each node of a network can go on to read.

use std::sync::OnceLock;

use super::{Label, Move, Network, Node, NodeId, StateSets, equations};
use crate::cfg::{Cfg, Count, Equations, TerminalId, TerminalSet};
use crate::graph::{Lists, reach};

/// What a node may read before its procedure returns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Reads {
    /// It never returns.
    Endlessly,
    Always,
    Sometimes,
    Never,
}

#[derive(Debug, Default)]
pub(super) struct Facts {
    terminals: usize,
    /// By node.
    reads: Vec<Reads>,
    /// Most inputs never need these, and for a large grammar they are large.
    sets: OnceLock<StateSets>,
    is_initial: OnceLock<Vec<bool>>,
}

impl Network {
    /// Whether its procedure can get to `node` by nothing but splits and silent edges.
    pub fn is_initial(&self, node: NodeId) -> bool {
        self.facts.is_initial.get_or_init(|| {
            let entries = self.entries.iter().flatten().map(|entry| entry.index());
            reach(self.nodes.len(), entries, |node| {
                let targets: &[NodeId] = match &self.nodes[node] {
                    Node::Split(targets) => targets,
                    Node::Edge(Label::Empty(..) | Label::Guard(_), next) => {
                        std::slice::from_ref(next)
                    }
                    _ => &[],
                };
                targets.iter().map(|target| target.index())
            })
        })[node]
    }

    /// Whether any input takes `node` to the return of its procedure.
    pub fn is_productive(&self, node: NodeId) -> bool {
        self.facts.reads[node] != Reads::Endlessly
    }

    /// Whether `node` may return without reading.
    pub fn is_nullable(&self, node: NodeId) -> bool {
        matches!(self.facts.reads[node], Reads::Sometimes | Reads::Never)
    }

    pub fn first(&self, node: NodeId) -> TerminalSet {
        self.ahead().first(node.index())
    }

    /// Whether a way from `node` can go on with `terminal`, in some context.
    #[inline]
    pub fn is_live(&self, node: NodeId, terminal: TerminalId) -> bool {
        let ahead: &StateSets = self.ahead();
        ahead.starts(node.index(), terminal)
            || (self.is_nullable(node) && ahead.follows(self.owners[node].index(), terminal))
    }

    /// Whether `node` has nothing left to read in its alternative, and its procedure may end there.
    pub fn is_complete(&self, mut node: NodeId) -> bool {
        while self.is_nullable(node) {
            node = match self.nodes[node] {
                Node::Return | Node::Edge(Label::Reduce(_), _) => return true,
                Node::Edge(Label::Call(callee, _), _)
                    if self.facts.reads[self.entry(callee)] != Reads::Never =>
                {
                    break;
                }
                Node::Edge(_, next) => next,
                Node::Split(_) => break,
            };
        }
        false
    }

    /// Whether `node` may complete its alternative without reading, and `terminal` come next.
    pub fn may_complete(&self, cfg: &Cfg, node: NodeId, terminal: TerminalId) -> bool {
        let owner = self.owners[node];
        let is_loop = cfg.facts.group(self.nonterminal(owner)).is_some();
        self.is_nullable(node)
            && (self.ahead().follows(owner.index(), terminal)
                || (is_loop && self.ahead().starts(node.index(), terminal)))
    }

    pub(super) fn analyse(&mut self, cfg: &Cfg) {
        let shortest = self.equations().shortest(|set| !self.sets[set.index()].is_empty());
        let length = |node: usize| shortest[node].map(|it| it.cost);
        let mut backwards: Vec<(u32, u32)> = Vec::new();
        for node in (0..self.nodes.len()).filter(|&node| length(node) == Some(Count(0))) {
            self.moves(node).for_each(|way| match way {
                Move::Call(entry, next) => {
                    backwards.extend([entry, next].map(|to| (to as u32, node as u32)))
                }
                Move::Pass(next) => backwards.push((next as u32, node as u32)),
                Move::Read(..) | Move::Return => {}
            });
        }
        let earlier = Lists::new(self.nodes.len(), &backwards);
        let readers = backwards.iter().filter(|way| length(way.0 as usize) > Some(Count(0)));
        let may_read: Vec<bool> =
            reach(self.nodes.len(), readers.map(|way| way.1 as usize), |node| {
                earlier.get(node).iter().map(|&it| it as usize)
            });
        let reads = (0..self.nodes.len()).map(|node| match length(node) {
            None => Reads::Endlessly,
            Some(Count(0)) if may_read[node] => Reads::Sometimes,
            Some(Count(0)) => Reads::Never,
            Some(_) => Reads::Always,
        });
        self.facts =
            Facts { terminals: cfg.terminals.len(), reads: reads.collect(), ..Facts::default() };
    }

    #[inline]
    fn ahead(&self) -> &StateSets {
        self.facts.sets.get_or_init(|| {
            let owners: Vec<usize> = self.owners.iter().map(|owner| owner.index()).collect();
            StateSets::new(self.equations(), &owners, self.facts.terminals, &|set| {
                &self.sets[set.index()]
            })
        })
    }

    fn equations(&self) -> Equations {
        let from = |node: usize| self.moves(node).map(move |way| (node, way));
        equations((0..self.nodes.len()).flat_map(from), self.nodes.len())
    }

    fn moves(&self, node: usize) -> impl Iterator<Item = Move> {
        let (one, several): (Option<Move>, &[NodeId]) = match &self.nodes[node] {
            Node::Edge(Label::Read { set, .. }, next) => {
                (Some(Move::Read(*set, next.index())), &[])
            }
            Node::Edge(Label::Call(callee, _), next) => {
                (Some(Move::Call(self.entry(*callee).index(), next.index())), &[])
            }
            Node::Edge(_, next) => (Some(Move::Pass(next.index())), &[]),
            Node::Split(targets) => (None, targets),
            Node::Return => (Some(Move::Return), &[]),
        };
        one.into_iter().chain(several.iter().map(|it| Move::Pass(it.index())))
    }
}
