//! The second pass: alternatives that begin alike share their beginning.
//!
//! This is the subset construction, with calls and actions as symbols and the order of preference
//! kept. So it sees through groups and loops, and an alternative is named only when it completes.
//! It reorders threads only where the general parser is sure to do the same.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::actions::Translator;
use super::graph::{Body, Callee, Instruction, Match, Node, NodeId, ScopeId, Source};
use crate::Diagnostic;
use crate::cfg::{Length, Symbol, TerminalSet};
use crate::grammar::TreeOrder;
use crate::network::TurnId;
use crate::passes::Passes;
use crate::shape::{Emit, Settle};
use crate::sort::Sort;

/// A state of one procedure. The numbers index the same list, whose first state is the entry.
#[derive(Clone, Debug)]
pub(super) enum Factored {
    Edge(Instruction, usize),
    Choice(Vec<Fork>),
    Return,
}

/// A branch of a choice.
#[derive(Clone, Debug)]
pub(super) struct Fork {
    pub target: usize,
    /// The turns that it begins, if it does nothing else.
    pub turns: Option<Vec<TurnId>>,
    pub sources: SmallVec<[Source; 1]>,
}

/// Nodes that stand at an instruction or at the return, the preferred first.
type Threads = SmallVec<[NodeId; 4]>;

type Groups = SmallVec<[Threads; 4]>;

/// What threads have to have in common to share an instruction: that, the tail rule that they are
/// in, whether their text stays apart, and whether they have returned from an opened call.
type Key = (Instruction, Option<ScopeId>, bool, bool);

/// What can come first from a node.
#[derive(Clone)]
struct First {
    terminals: TerminalSet,
    /// Whether it can reach the end of the procedure without reading.
    is_nullable: bool,
}

/// How many calls may be opened in search of a shared beginning.
const MOST_OPENED: usize = 24;

pub(super) struct Factoring<'a> {
    translator: Translator<'a>,
    /// ANTLR takes the first alternative that works, even if another would read more.
    keeps_order: bool,
    firsts: FxHashMap<NodeId, First>,
    /// What comes straight after an opened call. To return is a step of its own, which parts such
    /// a thread from one that takes another turn within the call.
    returned: FxHashSet<NodeId>,
    /// How many closures have been made, and for each node the last that passed it.
    closures: usize,
    last_closure: Vec<usize>,
}

impl<'a> Factoring<'a> {
    pub fn new(translator: Translator<'a>) -> Self {
        let keeps_order = translator.cfg.model.conventions.order == TreeOrder::TopDown;
        Self {
            translator,
            keeps_order,
            firsts: FxHashMap::default(),
            returned: FxHashSet::default(),
            closures: 0,
            last_closure: Vec::new(),
        }
    }

    /// Shares as much as it can without the procedure growing out of proportion.
    pub fn run(mut self, entry: NodeId, passes: Passes) -> Result<Vec<Factored>, Diagnostic> {
        let plain = self.closure([entry])?;
        if passes.factoring {
            if let Some(opened) = self.open_calls(&plain)?
                && let Some(states) = self.subsets(opened, true)?
            {
                return Ok(states);
            }
            self.returned.clear();
            if let Some(states) = self.subsets(plain.clone(), true)? {
                return Ok(states);
            }
        }
        Ok(self.subsets(plain, false)?.unwrap_or_default())
    }

    fn subsets(
        &mut self,
        entry: Threads,
        shares: bool,
    ) -> Result<Option<Vec<Factored>>, Diagnostic> {
        let nodes = self.translator.graph.nodes.len();
        let mut found: IndexSet<Threads, FxBuildHasher> =
            IndexSet::with_capacity_and_hasher(nodes, FxBuildHasher);
        found.insert(entry);
        let mut states: Vec<Factored> = Vec::with_capacity(nodes);
        while let Some(threads) = found.get_index(states.len()).map(|it| Threads::from_slice(it)) {
            if shares && states.len() > 4 * nodes + 64 {
                return Ok(None);
            }
            let groups = self.groups(threads, shares)?;
            states.push(match &groups[..] {
                [group] => match self.shared_edge(group) {
                    Some((instruction, mut targets)) => {
                        targets.dedup();
                        Factored::Edge(instruction, found.insert_full(self.closure(targets)?).0)
                    }
                    None => Factored::Return,
                },
                _ => {
                    let notes = &self.translator.graph.notes;
                    let fork = |group: Threads| Fork {
                        turns: group.iter().map(|&thread| notes[thread].turn).collect(),
                        sources: group.iter().filter_map(|&thread| notes[thread].source).collect(),
                        target: found.insert_full(group).0,
                    };
                    Factored::Choice(groups.into_iter().map(fork).collect())
                }
            });
        }
        Ok(Some(states))
    }

    /// Sorts threads into groups that stand at the same instruction. A thread joins an earlier
    /// group only if those that it overtakes cannot match what it does.
    fn groups(&mut self, threads: Threads, shares: bool) -> Result<Groups, Diagnostic> {
        if threads.len() == 1 {
            return Ok(smallvec![threads]);
        }
        let mut groups = Groups::new();
        let mut latest: FxHashMap<Key, usize> =
            FxHashMap::with_capacity_and_hasher(threads.len(), FxBuildHasher);
        for thread in self.readers_first(threads)? {
            let key = self.key(thread).filter(|_| shares);
            match key.and_then(|key| latest.get(&key).copied()) {
                Some(index)
                    if self.may_overtake(thread, groups[index + 1..].iter().flatten())? =>
                {
                    groups[index].push(thread)
                }
                _ => {
                    latest.extend(key.map(|key| (key, groups.len())));
                    groups.push(smallvec![thread]);
                }
            }
        }
        Ok(groups)
    }

    /// An alternative that is complete yields to one that must read more. That is why an `else`
    /// joins the nearest `if`, in whichever order the alternatives stand. Deferred turns go last.
    fn readers_first(&mut self, threads: Threads) -> Result<Threads, Diagnostic> {
        if self.keeps_order {
            return Ok(threads);
        }
        let (mut sorted, mut waiting, mut deferred): (Threads, Threads, Threads) =
            Default::default();
        for thread in threads {
            let notes = self.translator.graph.notes[thread];
            if notes.is_deferred {
                deferred.push(thread);
            } else if notes.is_complete {
                waiting.push(thread);
            } else {
                if !waiting.is_empty() && self.first(thread)?.is_nullable {
                    sorted.append(&mut waiting);
                }
                sorted.push(thread);
            }
        }
        sorted.extend(waiting.into_iter().chain(deferred));
        Ok(sorted)
    }

    fn key(&self, thread: NodeId) -> Option<Key> {
        let (graph, notes) = (&self.translator.graph, self.translator.graph.notes[thread]);
        let Node::Edge(instruction, _) = graph.nodes[thread] else { return None };
        let shared = match instruction {
            _ if notes.is_deferred => None,
            Instruction::Guard(_) => None,
            Instruction::Match(Match { set, owner: Some(_), .. }) => {
                Some(Instruction::Match(Match { set, emit: Emit::Provisional, owner: None }))
            }
            // Sharing a call settles where it ends before the alternative is chosen. That is
            // right where it has one length, or where taking all it can comes before order.
            Instruction::Call(callee) => match self.length(callee) {
                Length::Fixed(_) => Some(instruction),
                Length::Bounded => None,
                _ => Some(instruction).filter(|_| !self.keeps_order),
            },
            _ => Some(instruction),
        };
        let tail = notes.source.filter(|source| source.is_tail).map(|source| source.scope);
        Some((shared?, tail, notes.is_separate, self.returned.contains(&thread)))
    }

    fn may_overtake<'t>(
        &mut self,
        thread: NodeId,
        others: impl Iterator<Item = &'t NodeId>,
    ) -> Result<bool, Diagnostic> {
        let mut others = others.peekable();
        if others.peek().is_none() {
            return Ok(true);
        }
        let (own, keeps_order) = (self.first(thread)?.clone(), self.keeps_order);
        for &other in others {
            let other = self.first(other)?;
            if own.is_nullable
                || (keeps_order && other.is_nullable)
                || !own.terminals.is_disjoint(&other.terminals)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The instruction that a group stands at, and where its threads go on.
    fn shared_edge(&mut self, group: &[NodeId]) -> Option<(Instruction, Threads)> {
        let edges = group.iter().map(|&thread| match self.translator.graph.nodes[thread] {
            Node::Edge(instruction, next) => Some((instruction, next)),
            _ => None,
        });
        let (instructions, targets): (SmallVec<[Instruction; 2]>, Threads) =
            edges.collect::<Option<_>>()?;
        let Instruction::Match(first) = instructions[0] else {
            return Some((instructions[0], targets));
        };
        let matches = instructions.iter().filter_map(|instruction| match instruction {
            Instruction::Match(read) => Some(read),
            _ => None,
        });
        if matches.clone().all(|read| read.emit == first.emit) {
            return Some((instructions[0], targets));
        }
        for (owner, emit) in matches.filter_map(|read| Some((read.owner?, read.emit))) {
            self.translator.tables.actions[owner.index()].settle =
                Some(if emit == Emit::Nothing { Settle::Drop } else { Settle::Keep });
        }
        Some((Instruction::Match(Match { emit: Emit::Provisional, ..first }), targets))
    }

    /// If two alternatives begin with different recursive rules that may begin alike, look-ahead
    /// might have to read all of one. Putting their bodies in their place shows what they share.
    fn open_calls(&mut self, entry: &[NodeId]) -> Result<Option<Threads>, Diagnostic> {
        let mut threads: Threads = entry.into();
        for opened in 0..MOST_OPENED {
            let Some((first, callee)) = self.call_to_open(&threads, opened == 0)? else {
                return Ok(Some(threads).filter(|_| opened > 0));
            };
            // Threads that make one call make it together, in the place of the first.
            let is_same = |thread: &NodeId| self.key(*thread) == self.key(first);
            let calls: Threads = threads.iter().copied().filter(is_same).collect();
            let from = threads.iter().skip_while(|&&thread| thread != first);
            let between = from
                .take_while(|&thread| Some(thread) != calls.last())
                .filter(|it| !calls.contains(it));
            if !self.may_overtake(first, between)? {
                break;
            }
            let (body, after) = self.translator.open(callee, &calls)?;
            if self.translator.is_loop(callee) {
                let returned = self.closure([after])?;
                self.returned.extend(returned);
            }
            threads.retain(|thread| !calls[1..].contains(thread));
            threads = self
                .closure(threads.iter().map(|&other| if other == first { body } else { other }))?;
        }
        Ok(None)
    }

    /// The highest call that clashes with another thread, which at first must be a call too.
    fn call_to_open(
        &mut self,
        threads: &[NodeId],
        is_first: bool,
    ) -> Result<Option<(NodeId, Callee)>, Diagnostic> {
        let Translator { cfg, network, graph, .. } = &self.translator;
        let recursive = |&thread: &NodeId| match graph.nodes[thread] {
            Node::Edge(Instruction::Call(callee), _)
                if self.length(callee) == Length::Recursive
                    && !self.is_nullable(callee)
                    && self.translator.may_open(callee) =>
            {
                Some((thread, callee))
            }
            _ => None,
        };
        let mut calls: Vec<(NodeId, Callee)> = threads.iter().filter_map(recursive).collect();
        if self.keeps_order || calls.len() > MOST_OPENED {
            return Ok(None);
        }
        calls.sort_on(|(_, callee)| std::cmp::Reverse(cfg.facts.height(callee.rule(cfg, network))));
        let rivals: Threads =
            if is_first { calls.iter().map(|call| call.0).collect() } else { threads.into() };
        for &(thread, callee) in &calls {
            let first = self.first(thread)?.terminals.clone();
            for &rival in &rivals {
                if self.key(rival) != self.key(thread)
                    && !self.first(rival)?.terminals.is_disjoint(&first)
                {
                    return Ok(Some((thread, callee)));
                }
            }
        }
        Ok(None)
    }

    fn length(&self, callee: Callee) -> Length {
        let Translator { cfg, network, .. } = self.translator;
        match callee.body {
            Body::Empty(..) => Length::Fixed(0),
            _ => cfg.facts.length(callee.rule(cfg, network)),
        }
    }

    fn is_nullable(&self, callee: Callee) -> bool {
        let network = self.translator.network;
        match callee.body {
            Body::Network(id) => network.is_nullable(network.entry(id)),
            Body::Single(..) => false,
            Body::Empty(..) => true,
        }
    }

    fn closure(&mut self, from: impl IntoIterator<Item = NodeId>) -> Result<Threads, Diagnostic> {
        let graph = &self.translator.graph;
        let mut pending: Threads = from.into_iter().collect();
        if let [only] = pending[..]
            && matches!(graph.nodes[only], Node::Edge(..))
        {
            return Ok(pending);
        }
        pending.reverse();
        self.closures += 1;
        self.last_closure.resize(graph.nodes.len(), 0);
        let (mut threads, mut seen): (Threads, usize) = Default::default();
        while let Some(node) = pending.pop() {
            if std::mem::replace(&mut self.last_closure[node], self.closures) != self.closures {
                seen += 1;
                match &graph.nodes[node] {
                    Node::Split(targets) => pending.extend(targets.iter().rev().copied()),
                    _ => threads.push(node),
                }
            }
        }
        self.translator.spend(seen / 4)?;
        Ok(threads)
    }

    /// It may hold terminals that begin only dead ends, which merely leaves less to share.
    fn first(&mut self, from: NodeId) -> Result<&First, Diagnostic> {
        if !self.firsts.contains_key(&from) {
            let Translator { cfg, network, graph, tables, .. } = &self.translator;
            let mut first = First { terminals: cfg.terminals.none(), is_nullable: false };
            let mut seen: FxHashSet<NodeId> = FxHashSet::default();
            let mut pending: Vec<NodeId> = vec![from];
            while let Some(node) = pending.pop() {
                match graph.nodes[node] {
                    _ if !seen.insert(node) => {}
                    Node::Return => first.is_nullable = true,
                    Node::Split(ref targets) => pending.extend(targets),
                    Node::Edge(
                        Instruction::Match(Match { set, .. })
                        | Instruction::Call(Callee { body: Body::Single(_, set), .. }),
                        _,
                    ) => first.terminals.union_with(&tables.sets[set.index()].members),
                    Node::Edge(
                        Instruction::Call(callee @ Callee { body: Body::Network(id), .. }),
                        next,
                    ) => {
                        let called = network.callees[id.index()];
                        let symbol = called.only.unwrap_or(Symbol::Nonterminal(called.nonterminal));
                        first.terminals.union_with(cfg.first_of(symbol));
                        pending.extend(self.is_nullable(callee).then_some(next));
                    }
                    Node::Edge(_, next) => pending.push(next),
                }
            }
            self.translator.spend(seen.len() / 4)?;
            self.firsts.insert(from, first);
        }
        Ok(&self.firsts[&from])
    }
}
