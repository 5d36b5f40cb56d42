//! The second pass: from productions to a network of symbols in which every loop reads something.

use rustc_hash::{FxHashMap, FxHashSet};

use super::productions::{ActionId, Callee, Extent, Productions, Symbol, Term};
use crate::grammar::{Repeat, RuleId};
use crate::index::index_type;
use crate::limits::Exceeded;
use crate::{Diagnostic, Span};

index_type!(
    /// An index into [`Network::nodes`].
    NodeId
);

#[derive(Clone, Debug)]
pub(super) enum Node {
    Step(Symbol, NodeId),
    /// Goes on with one of these, the preferred first.
    Split(Vec<NodeId>),
    Return,
}

/// The one [`Node::Return`].
pub(super) const RETURN: NodeId = NodeId(0);

/// One way to go on from a node: what is done without reading, and where reading then begins.
#[derive(Clone, Debug)]
pub(super) struct Head {
    pub silent: Vec<Symbol>,
    /// `None` if this way reaches the end without reading.
    pub reader: Option<(Symbol, NodeId)>,
}

/// Names a way to begin a turn, alike in every procedure made from one rule.
pub(super) type TurnId = (ActionId, usize);

/// The network of one procedure.
pub(super) struct Network<'p, 'm> {
    pub productions: &'p mut Productions<'m>,
    pub nodes: Vec<Node>,
    /// For the head of a loop that any number of turns may pass, the turn of each branch.
    pub turns: FxHashMap<NodeId, FxHashMap<NodeId, TurnId>>,
    /// How much more may be built, in this and all later procedures.
    budget: &'p mut usize,
    span: Span,
}

/// The steps that building networks may take, for each state that a grammar may have.
pub(super) const STEPS_PER_STATE: usize = 8;

impl<'p, 'm> Network<'p, 'm> {
    pub fn new(productions: &'p mut Productions<'m>, rule: RuleId, budget: &'p mut usize) -> Self {
        let span: Span = productions.model[rule].span;
        Self { productions, nodes: vec![Node::Return], turns: FxHashMap::default(), budget, span }
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Diagnostic> {
        let refusal = || Exceeded::States(self.productions.max_states).at(self.span);
        *self.budget = self.budget.checked_sub(steps).ok_or_else(refusal)?;
        Ok(())
    }

    pub fn add(&mut self, node: Node) -> NodeId {
        NodeId::push(&mut self.nodes, node)
    }

    /// A node to be filled in later.
    pub fn reserve(&mut self) -> NodeId {
        self.add(Node::Split(Vec::new()))
    }

    /// The entry to the body of `callee`, which goes on at `next`.
    pub fn body(&mut self, callee: Callee, next: NodeId) -> Result<NodeId, Diagnostic> {
        let facts = self.productions.facts;
        if callee.extent != Extent::Empty && facts.group[callee.rule.index()].is_some() {
            let mut ways: Vec<NodeId> = vec![self.loops(callee, next)?];
            if callee.extent == Extent::Any && facts.nullable[callee.rule.index()] {
                let empty: Vec<Symbol> = self.empty_call(callee).into_iter().collect();
                ways.push(self.chain(&empty, next)?);
            }
            return Ok(self.add(Node::Split(ways)));
        }
        let end: NodeId = self.add(Node::Split(vec![next]));
        let productions = self.productions.of(callee)?;
        let entries = productions.iter().map(|production| self.term(&production.term, end));
        let entries: Vec<NodeId> = entries.collect::<Result<_, _>>()?;
        let entry: NodeId = self.add(Node::Split(entries));
        match callee.extent {
            Extent::Any => Ok(entry),
            Extent::NonEmpty => self.reading(entry, end),
            Extent::Empty => {
                // Within a left recursion, use only rules known to be nullable before this one.
                let rule: usize = callee.rule.index();
                let is_simpler = |other: RuleId| {
                    facts.group[rule].is_none()
                        || facts.group[other.index()] != facts.group[rule]
                        || facts.nullable_rank[other.index()] < facts.nullable_rank[rule]
                };
                let heads: Vec<Head> = self.heads_through(entry, end, is_simpler)?;
                match heads.iter().find(|head| head.reader.is_none()) {
                    Some(head) => self.chain(&head.silent, next),
                    None => Ok(self.reserve()),
                }
            }
        }
    }

    /// The entry to `term`, which goes on at `next`.
    pub fn term(&mut self, term: &Term, next: NodeId) -> Result<NodeId, Diagnostic> {
        self.spend(1)?;
        Ok(match term {
            Term::Symbol(symbol) => self.add(Node::Step(*symbol, next)),
            Term::Sequence(terms) => {
                terms.iter().try_rfold(next, |next, term| self.term(term, next))?
            }
            Term::Choice(terms) => {
                let entries = terms.iter().map(|term| self.term(term, next));
                let entries: Vec<NodeId> = entries.collect::<Result<_, _>>()?;
                self.add(Node::Split(entries))
            }
            Term::Repeat(item, repeat) => self.repeat(item, *repeat, next)?,
            Term::Automaton(states) => {
                let nodes: Vec<NodeId> = states.iter().map(|_| self.reserve()).collect();
                for (state, &node) in states.iter().zip(&nodes) {
                    self.spend(state.moves.len())?;
                    let moves = state.moves.iter().map(|&(read, target)| {
                        self.add(Node::Step(Symbol::Match(read), nodes[target]))
                    });
                    let ways: Vec<NodeId> = moves.chain(state.accepts.then_some(next)).collect();
                    self.nodes[node] = Node::Split(ways);
                }
                nodes[0]
            }
        })
    }

    /// The ways to go on from `from`, in order of preference, up to the node `end`.
    pub fn heads(&mut self, from: NodeId, end: NodeId) -> Result<Vec<Head>, Diagnostic> {
        self.heads_through(from, end, |_| true)
    }

    /// `symbols` in a row, going on at `next`.
    pub fn chain(&mut self, symbols: &[Symbol], next: NodeId) -> Result<NodeId, Diagnostic> {
        self.spend(symbols.len())?;
        Ok(symbols.iter().rfold(next, |next, &symbol| self.add(Node::Step(symbol, next))))
    }

    /// The entry to a way that reads.
    pub fn follow(
        &mut self,
        silent: &[Symbol],
        (symbol, next): (Symbol, NodeId),
    ) -> Result<NodeId, Diagnostic> {
        let reader: NodeId = self.add(Node::Step(symbol, next));
        self.chain(silent, reader)
    }

    /// An entry to just those ways from `from` to `end` that read something.
    fn reading(&mut self, from: NodeId, end: NodeId) -> Result<NodeId, Diagnostic> {
        let heads: Vec<Head> = self.heads(from, end)?;
        if heads.iter().all(|head| head.reader.is_some()) {
            return Ok(from);
        }
        let readers = heads.iter().filter_map(|head| Some(self.follow(&head.silent, head.reader?)));
        let entries: Vec<NodeId> = readers.collect::<Result<_, _>>()?;
        Ok(self.add(Node::Split(entries)))
    }

    fn repeat(&mut self, item: &Term, repeat: Repeat, next: NodeId) -> Result<NodeId, Diagnostic> {
        let decision = |more: NodeId| {
            Node::Split(if repeat.lazy { vec![next, more] } else { vec![more, next] })
        };
        let mut entry: NodeId = next;
        let mut required: u32 = repeat.min;
        if let Some(max) = repeat.max {
            for _ in repeat.min..max {
                let more: NodeId = self.term(item, entry)?;
                entry = self.add(decision(more));
            }
        } else {
            let again: NodeId = self.reserve();
            let once: NodeId = self.term(item, again)?;
            let more: NodeId = self.reading(once, again)?;
            self.nodes[again] = decision(more);
            entry = if required == 0 { again } else { once };
            required = required.saturating_sub(1);
        }
        (0..required).try_fold(entry, |next, _| self.term(item, next))
    }

    /// A rule that may be empty offers two ways: to read something, or to be passed over, if
    /// `may_pass` allows.
    fn heads_through(
        &mut self,
        from: NodeId,
        end: NodeId,
        may_pass: impl Fn(RuleId) -> bool,
    ) -> Result<Vec<Head>, Diagnostic> {
        let mut heads: Vec<Head> = Vec::new();
        let mut seen: FxHashSet<NodeId> = FxHashSet::default();
        let mut silent: Vec<Symbol> = Vec::new();
        let mut pending: Vec<(NodeId, usize)> = vec![(from, 0)];
        while let Some((node, depth)) = pending.pop() {
            if !seen.insert(node) {
                continue;
            }
            silent.truncate(depth);
            self.spend(1 + depth)?;
            let (symbol, next): (Symbol, NodeId) = match &self.nodes[node] {
                Node::Split(targets) if node != end => {
                    pending.extend(targets.iter().rev().map(|&target| (target, depth)));
                    continue;
                }
                Node::Step(symbol, next) => (*symbol, *next),
                _ => {
                    heads.push(Head { silent: silent.clone(), reader: None });
                    continue;
                }
            };
            match symbol {
                Symbol::Act(_) => silent.push(symbol),
                Symbol::Call(callee) if self.is_nullable(callee) => {
                    if callee.extent == Extent::Any {
                        let reader: Symbol =
                            Symbol::Call(Callee { extent: Extent::NonEmpty, ..callee });
                        heads.push(Head { silent: silent.clone(), reader: Some((reader, next)) });
                    }
                    if !may_pass(callee.rule) {
                        continue;
                    }
                    silent.extend(self.empty_call(callee));
                }
                _ => {
                    heads.push(Head { silent: silent.clone(), reader: Some((symbol, next)) });
                    continue;
                }
            }
            pending.push((next, silent.len()));
        }
        Ok(heads)
    }

    pub fn is_nullable(&self, callee: Callee) -> bool {
        callee.extent != Extent::NonEmpty && self.productions.facts.nullable[callee.rule.index()]
    }

    /// The call that builds what `callee` builds from no input, if that is anything.
    fn empty_call(&self, callee: Callee) -> Option<Symbol> {
        let empty: Callee = Callee { extent: Extent::Empty, strength: 0, ..callee };
        self.productions.builds_from_nothing(callee.voice).then_some(Symbol::Call(empty))
    }
}
