//! The third pass: alternatives that begin alike share their beginning.
//!
//! This is the subset construction, with calls and actions as symbols and the order of preference
//! kept. So it sees through groups and loops, and an alternative is named only when it completes.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::network::{Network, Node, NodeId, TurnId};
use super::productions::{Callee, Emit, Extent, Match, Settle, Symbol};
use crate::Diagnostic;
use crate::analysis::{Length, TerminalSet};
use crate::grammar::Notation;
use crate::passes::Passes;

/// A state of one procedure. The numbers index the same list, whose first state is the entry.
#[derive(Clone, Debug)]
pub(super) enum Factored {
    Step(Symbol, usize),
    /// Each branch with the turns that it begins, if the state is the head of a loop.
    Choice(Vec<(usize, Vec<TurnId>)>),
    Return,
}

/// Nodes that stand at a symbol or at the return, the preferred first.
type Threads = Vec<NodeId>;

/// What can come first from a node.
#[derive(Clone)]
struct Outlook {
    first: TerminalSet,
    /// Whether it can reach the end of its alternative without reading.
    may_complete: bool,
    /// Whether it can reach the end of the procedure without reading.
    may_return: bool,
}

/// How many calls may be opened in search of a shared beginning.
const MOST_OPENED: usize = 24;

pub(super) struct Factoring<'n, 'p, 'm> {
    network: &'n mut Network<'p, 'm>,
    /// ANTLR takes the first alternative that works, even if another would read more.
    keeps_order: bool,
    outlooks: FxHashMap<NodeId, Outlook>,
}

impl<'n, 'p, 'm> Factoring<'n, 'p, 'm> {
    pub fn new(network: &'n mut Network<'p, 'm>) -> Self {
        let keeps_order: bool = network.productions.model.notation == Notation::Antlr;
        Self { network, keeps_order, outlooks: FxHashMap::default() }
    }

    /// Shares as much as it can without the procedure growing out of proportion.
    pub fn run(mut self, entry: NodeId, passes: Passes) -> Result<Vec<Factored>, Diagnostic> {
        let plain: Threads = self.closure([entry])?;
        if passes.factoring {
            if let Some(opened) = self.open_calls(&plain)?
                && let Some(states) = self.subsets(opened, Sharing::Opened)?
            {
                return Ok(states);
            }
            if let Some(states) = self.subsets(plain.clone(), Sharing::Plain)? {
                return Ok(states);
            }
        }
        Ok(self.subsets(plain, Sharing::None)?.unwrap_or_default())
    }

    fn subsets(
        &mut self,
        entry: Threads,
        sharing: Sharing,
    ) -> Result<Option<Vec<Factored>>, Diagnostic> {
        let mut found: IndexSet<Threads, FxBuildHasher> = IndexSet::from_iter([entry]);
        let mut states: Vec<Factored> = Vec::new();
        let mut loop_heads: FxHashMap<usize, NodeId> = FxHashMap::default();
        while let Some(threads) = found.get_index(states.len()).cloned() {
            if sharing != Sharing::None && states.len() > 4 * self.network.nodes.len() + 64 {
                return Ok(None);
            }
            let groups: Vec<Threads> = self.groups(threads, sharing)?;
            states.push(match &groups[..] {
                [group] => match self.shared_step(group) {
                    Some((symbol, mut targets)) => {
                        targets.dedup();
                        let next: usize =
                            found.insert_full(self.closure(targets.iter().copied())?).0;
                        if let ([target], Sharing::Plain) = (&targets[..], sharing) {
                            loop_heads.extend(
                                self.network.turns.contains_key(target).then_some((next, *target)),
                            );
                        }
                        Factored::Step(symbol, next)
                    }
                    None => Factored::Return,
                },
                _ => {
                    let turns = loop_heads.get(&states.len()).map(|head| &self.network.turns[head]);
                    let branch = |group: &Threads| {
                        let ids = group.iter().filter_map(|thread| turns?.get(thread).copied());
                        (found.insert_full(group.clone()).0, ids.collect())
                    };
                    Factored::Choice(groups.iter().map(branch).collect())
                }
            });
        }
        Ok(Some(states))
    }

    /// Sorts threads into groups that stand at the same symbol. A thread joins an earlier group
    /// only if those that it overtakes cannot match what it does.
    fn groups(&mut self, threads: Threads, sharing: Sharing) -> Result<Vec<Threads>, Diagnostic> {
        if threads.len() == 1 {
            return Ok(vec![threads]);
        }
        let mut groups: Vec<Threads> = Vec::new();
        let mut latest: FxHashMap<Symbol, usize> = FxHashMap::default();
        for thread in self.longest_first(threads)? {
            let key: Option<Symbol> = self.key(thread).filter(|_| sharing != Sharing::None);
            match key.and_then(|key| latest.get(&key).copied()) {
                Some(index) if self.may_overtake(thread, &groups[index + 1..])? => {
                    groups[index].push(thread)
                }
                _ => {
                    latest.extend(key.map(|key| (key, groups.len())));
                    groups.push(vec![thread]);
                }
            }
        }
        Ok(groups)
    }

    /// An alternative that is complete yields to one that must read more. That is why an `else`
    /// joins the nearest `if`, in whichever order the alternatives stand.
    fn longest_first(&mut self, threads: Threads) -> Result<Threads, Diagnostic> {
        if self.keeps_order {
            return Ok(threads);
        }
        let (mut sorted, mut waiting): (Threads, Threads) = (Vec::new(), Vec::new());
        for thread in threads {
            let reads: bool = match self.network.nodes[thread] {
                Node::Step(Symbol::Match(_), _) => true,
                Node::Step(Symbol::Call(callee), _) => {
                    callee.extent != Extent::Empty && self.length(callee) != Length::Fixed(0)
                }
                _ => false,
            };
            if !reads && self.outlook(thread)?.may_return {
                waiting.push(thread);
                continue;
            }
            if !waiting.is_empty() && self.outlook(thread)?.may_complete {
                sorted.append(&mut waiting);
            }
            sorted.push(thread);
        }
        sorted.append(&mut waiting);
        Ok(sorted)
    }

    /// What a thread has to have in common with those that it shares a step with.
    fn key(&self, thread: NodeId) -> Option<Symbol> {
        let Node::Step(symbol, _) = self.network.nodes[thread] else { return None };
        match symbol {
            Symbol::Match(Match { set, owner: Some(_), .. }) => {
                Some(Symbol::Match(Match { set, emit: Emit::Provisional, owner: None }))
            }
            // Sharing a call settles where it ends before the alternative is chosen. That is
            // right where it has one length, or where taking all it can comes before order.
            Symbol::Call(callee) => match self.length(callee) {
                Length::Fixed(_) => Some(symbol),
                Length::Bounded => None,
                _ => Some(symbol).filter(|_| !self.keeps_order),
            },
            _ => Some(symbol),
        }
    }

    fn may_overtake(&mut self, thread: NodeId, groups: &[Threads]) -> Result<bool, Diagnostic> {
        if groups.is_empty() {
            return Ok(true);
        }
        let own: Outlook = self.outlook(thread)?.clone();
        let keeps_order: bool = self.keeps_order;
        for &other in groups.iter().flatten() {
            let other: &Outlook = self.outlook(other)?;
            if own.may_return
                || (keeps_order && other.may_return)
                || !own.first.is_disjoint(&other.first)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The symbol that a group stands at, and where its threads go on.
    fn shared_step(&mut self, group: &[NodeId]) -> Option<(Symbol, Vec<NodeId>)> {
        let steps = group.iter().map(|&thread| match self.network.nodes[thread] {
            Node::Step(symbol, next) => Some((symbol, next)),
            _ => None,
        });
        let (symbols, targets): (Vec<Symbol>, Vec<NodeId>) = steps.collect::<Option<_>>()?;
        let Symbol::Match(first) = symbols[0] else { return Some((symbols[0], targets)) };
        let matches = symbols.iter().filter_map(|symbol| match symbol {
            Symbol::Match(read) => Some(read),
            _ => None,
        });
        if matches.clone().all(|read| read.emit == first.emit) {
            return Some((symbols[0], targets));
        }
        for (owner, emit) in matches.filter_map(|read| Some((read.owner?, read.emit))) {
            self.network.productions.actions[owner].settle =
                Some(if emit == Emit::Nothing { Settle::Drop } else { Settle::Keep });
        }
        Some((Symbol::Match(Match { emit: Emit::Provisional, ..first }), targets))
    }

    /// If two alternatives begin with different recursive rules that may begin alike, look-ahead
    /// might have to read all of one. Putting their bodies in their place shows what they share.
    fn open_calls(&mut self, entry: &[NodeId]) -> Result<Option<Threads>, Diagnostic> {
        let mut threads: Threads = entry.to_vec();
        for opened in 0..MOST_OPENED {
            let Some((thread, callee, next)) = self.call_to_open(&threads, opened == 0)? else {
                return Ok(Some(threads).filter(|_| opened > 0));
            };
            let body: NodeId = self.network.body(callee, next)?;
            threads = self
                .closure(threads.iter().map(|&other| if other == thread { body } else { other }))?;
        }
        Ok(None)
    }

    /// The highest call that clashes with another thread, which at first must be a call too.
    fn call_to_open(
        &mut self,
        threads: &[NodeId],
        is_first: bool,
    ) -> Result<Option<(NodeId, Callee, NodeId)>, Diagnostic> {
        let recursive = |&thread: &NodeId| match self.network.nodes[thread] {
            Node::Step(Symbol::Call(callee), next)
                if self.length(callee) == Length::Recursive
                    && !self.network.is_nullable(callee) =>
            {
                Some((thread, callee, next))
            }
            _ => None,
        };
        let mut calls: Vec<(NodeId, Callee, NodeId)> =
            threads.iter().filter_map(recursive).collect();
        if self.keeps_order || calls.len() > MOST_OPENED {
            return Ok(None);
        }
        calls.sort_by_key(|(_, callee, _)| {
            std::cmp::Reverse(self.network.productions.facts.height[callee.rule.index()])
        });
        let rivals: Threads =
            if is_first { calls.iter().map(|call| call.0).collect() } else { threads.to_vec() };
        for &(thread, callee, next) in &calls {
            let first: TerminalSet = self.outlook(thread)?.first.clone();
            for &rival in &rivals {
                if self.key(rival) != Some(Symbol::Call(callee))
                    && !self.outlook(rival)?.first.is_disjoint(&first)
                {
                    return Ok(Some((thread, callee, next)));
                }
            }
        }
        Ok(None)
    }

    fn length(&self, callee: Callee) -> Length {
        self.network.productions.facts.length[callee.rule.index()]
    }

    fn closure(&mut self, from: impl IntoIterator<Item = NodeId>) -> Result<Threads, Diagnostic> {
        let mut pending: Vec<NodeId> = from.into_iter().collect();
        if let [only] = pending[..]
            && matches!(self.network.nodes[only], Node::Step(..))
        {
            return Ok(pending);
        }
        pending.reverse();
        let mut seen: FxHashSet<NodeId> = FxHashSet::default();
        let mut threads: Threads = Vec::new();
        while let Some(node) = pending.pop() {
            match &self.network.nodes[node] {
                _ if !seen.insert(node) => {}
                Node::Split(targets) => pending.extend(targets.iter().rev()),
                _ => threads.push(node),
            }
        }
        self.network.spend(seen.len() / 4)?;
        Ok(threads)
    }

    fn outlook(&mut self, from: NodeId) -> Result<&Outlook, Diagnostic> {
        if !self.outlooks.contains_key(&from) {
            let productions = &*self.network.productions;
            let mut outlook: Outlook = Outlook {
                first: productions.facts.terminals.none(),
                may_complete: false,
                may_return: false,
            };
            let mut seen: FxHashSet<NodeId> = FxHashSet::default();
            let mut pending: Vec<NodeId> = vec![from];
            while let Some(node) = pending.pop() {
                match self.network.nodes[node] {
                    _ if !seen.insert(node) => {}
                    Node::Return => (outlook.may_complete, outlook.may_return) = (true, true),
                    Node::Split(ref targets) => pending.extend(targets),
                    Node::Step(Symbol::Match(read), _) => {
                        outlook.first.union_with(&productions.sets[read.set.index()].members)
                    }
                    Node::Step(Symbol::Act(_), next) => {
                        outlook.may_complete = true;
                        pending.push(next);
                    }
                    Node::Step(Symbol::Call(callee), next) => {
                        if callee.extent != Extent::Empty {
                            outlook.first.union_with(&productions.facts.first[callee.rule.index()]);
                        }
                        pending.extend(self.network.is_nullable(callee).then_some(next));
                    }
                }
            }
            self.network.spend(seen.len() / 4)?;
            self.outlooks.insert(from, outlook);
        }
        Ok(&self.outlooks[&from])
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sharing {
    /// With calls opened.
    Opened,
    Plain,
    None,
}
