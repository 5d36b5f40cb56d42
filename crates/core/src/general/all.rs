//! All the derivations in the forest of a plain network, but for those that go round.
//!
//! An item with several links is a *fork*. A derivation is named by the forks at which it leaves
//! the first link, and those that leave it less often come first. So one place with very many ways
//! does not hide the others.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::forest::{Forest, ItemId};
use crate::cfg::{Cfg, Kind, Symbol};
use crate::derivation::{Content, Derivation, NodeId};
use crate::limits::Exceeded;
use crate::network::{Label, Node};
use crate::work::Work;

/// The number of a fork, in the order in which they are met, and that of the link to take there.
type Detour = (usize, usize);

const WORK_PER_ITEM: usize = 2;

pub(crate) struct Derivations<'f> {
    cfg: &'f Cfg,
    forest: &'f Forest<'f>,
    /// The detours of one that has been made, and one more.
    pending: VecDeque<(Rc<[Detour]>, Option<Detour>)>,
    /// How many more may join `pending`, and how many detours each may have.
    room: usize,
    most_detours: usize,
    is_cut_short: bool,
    may_go_round: bool,
}

/// What is still to do for one derivation, which is made from right to left.
enum Task {
    /// The trees before this item in its call. The last of them is the sibling before that node, or
    /// else its last child.
    Before(ItemId, NodeId, bool),
    /// All below the call that returned at this item is done.
    Leave(ItemId),
}

impl<'f> Derivations<'f> {
    /// At most `most` of them. The forest has read the end of its input.
    pub fn new(cfg: &'f Cfg, forest: &'f Forest<'f>, most: usize) -> Self {
        let pending = VecDeque::from([(Rc::from([]), None)]);
        Self {
            cfg,
            forest,
            pending,
            room: most.saturating_sub(1),
            most_detours: usize::MAX,
            is_cut_short: false,
            may_go_round: false,
        }
    }

    /// Only the first, and those that differ from it at one fork.
    pub fn nearest(self) -> Self {
        Self { most_detours: 1, ..self }
    }

    /// The [`nearest`](Self::nearest), even those that go round at their one fork.
    #[cfg(feature = "workbench")]
    pub fn nearest_with_cycles(self) -> Self {
        Self { may_go_round: true, ..self.nearest() }
    }

    /// Whether none has been left out, or is still to come.
    pub fn is_exhausted(&self) -> bool {
        self.pending.is_empty() && !self.is_cut_short
    }

    /// Whether none is still to come.
    pub fn is_done(&self) -> bool {
        self.pending.is_empty()
    }

    pub fn next(&mut self, work: &mut Work) -> Result<Option<Derivation>, Exceeded> {
        while let Some((earlier, last)) = self.pending.pop_front() {
            let made = self.make(earlier.iter().copied().chain(last).collect(), work);
            self.is_cut_short |= made.is_err();
            if let Some(derivation) = made? {
                return Ok(Some(derivation));
            }
        }
        Ok(None)
    }

    /// How many there are in all, unless some go round or they are too many to count.
    pub fn count(&self) -> Option<u128> {
        let forest = self.forest;
        let mut counts: Vec<Option<u128>> = vec![None; forest.items.len()];
        let mut is_entered: Vec<bool> = vec![false; forest.items.len()];
        let mut pending: Vec<(ItemId, bool)> = vec![(forest.last(), false)];
        while let Some((item, is_ready)) = pending.pop() {
            if is_ready {
                let mut ways = forest.links(item).map(|it| {
                    counts[it.from]?.checked_mul(it.returned().map_or(Some(1), |end| counts[end])?)
                });
                counts[item] =
                    Some(ways.try_fold(0u128, |sum, count| sum.checked_add(count?))?.max(1));
            } else if !std::mem::replace(&mut is_entered[item], true) {
                pending.push((item, true));
                let below = forest
                    .links(item)
                    .flat_map(|link| link.returned().into_iter().chain([link.from]));
                pending.extend(below.map(|item| (item, false)));
            }
        }
        counts[forest.last()]
    }

    /// `None` if it goes round.
    fn make(
        &mut self,
        detours: Rc<[Detour]>,
        work: &mut Work,
    ) -> Result<Option<Derivation>, Exceeded> {
        let forest = self.forest;
        let mut derivation = Derivation::default();
        let (mut forks, mut to_take): (usize, &[Detour]) = (0, &detours);
        let mut is_open: FxHashSet<ItemId> = FxHashSet::default();
        let end = derivation.append(NodeId::NONE, Content::Terminal(Default::default()), false);
        let mut tasks = vec![Task::Before(forest.last(), end, true)];
        while let Some(task) = tasks.pop() {
            work.spend(WORK_PER_ITEM)?;
            let (item, node, is_sibling) = match task {
                Task::Before(item, node, is_sibling) => (item, node, is_sibling),
                Task::Leave(item) => {
                    is_open.remove(&item);
                    continue;
                }
            };
            let (mut links, mut taken) = (forest.links(item), 0);
            if links.clone().nth(1).is_some() {
                match to_take {
                    [(fork, link), rest @ ..] if *fork == forks => (taken, to_take) = (*link, rest),
                    [] if self.room == 0 => self.is_cut_short |= detours.len() < self.most_detours,
                    [] if detours.len() < self.most_detours => {
                        self.offer(&detours, forks, links.clone().count())
                    }
                    _ => {}
                }
                forks += 1;
            }
            work.spend(taken)?;
            let Some(link) = links.nth(taken) else { continue };
            let content = match *forest.node(link.from) {
                Node::Edge(Label::Read { symbol: Symbol::Terminal(set), .. }, _) => {
                    Content::Terminal(set)
                }
                Node::Edge(Label::Call(..), _) => {
                    Content::Production(Default::default(), NodeId::NONE)
                }
                Node::Edge(Label::Reduce(production), _) => {
                    derivation.nodes[node].content = Content::Production(production, NodeId::NONE);
                    tasks.push(Task::Before(link.from, node, false));
                    continue;
                }
                _ => continue,
            };
            let new = derivation.append(NodeId::NONE, content, false);
            match &mut derivation.nodes[node] {
                sibling if is_sibling => sibling.previous = new,
                crate::derivation::Node { content: Content::Production(_, last), .. } => {
                    *last = new
                }
                _ => unreachable!("only a production has children"),
            }
            tasks.push(Task::Before(link.from, new, true));
            if let Some(returned) = link.returned() {
                // A rule may not stand below itself over the same text, nor a loop take an empty turn.
                let call = forest.items[returned].call;
                let goes_round =
                    match self.cfg[forest.network.nonterminal(forest.calls[call].callee)].kind {
                        Kind::Rule => !is_open.insert(returned),
                        _ => call == forest.items[item].call,
                    };
                if goes_round && !self.may_go_round {
                    return Ok(None);
                }
                tasks.extend([Task::Leave(returned), Task::Before(returned, new, false)]);
            }
        }
        let root = derivation.backwards(end).last().unwrap_or(end);
        Ok(Some(Derivation { root, ..derivation }))
    }

    fn offer(&mut self, detours: &Rc<[Detour]>, fork: usize, links: usize) {
        let count = (links - 1).min(self.room);
        self.is_cut_short |= count < links - 1;
        self.room -= count;
        self.pending.extend((1..=count).map(|link| (Rc::clone(detours), Some((fork, link)))));
    }
}
