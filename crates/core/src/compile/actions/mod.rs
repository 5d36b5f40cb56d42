//! The first pass: copies a procedure of the folded network, with what builds one kind of tree.
//!
//! Every action works on the trees made since its procedure began. So the later passes can share
//! prefixes without knowing anything about trees.

mod items;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::graph::{
    ActionId, Body, Callee, Graph, Instruction, Node, NodeId, Notes, Purpose, RETURN, ScopeId,
    Source, Tables,
};
use crate::cfg::{Cfg, Length, ProductionId, SetId, Symbol, TerminalSet};
use crate::grammar::{RuleId, TreeOrder};
use crate::network::{self, Budget, CalleeId, Label, Network, USUAL_NODES};
use crate::shape::{Effect, Output, Shapes};
use crate::sort::Sort;
use crate::{Diagnostic, Span};

/// The body of one rule within the procedure.
#[derive(Clone, Copy)]
struct Scope {
    output: Output,
    /// Where it goes on once it is over.
    next: NodeId,
    /// If it is a tail rule, the production whose chain it holds the turns of.
    chain: Option<ProductionId>,
    /// Whether to complete it is sure to complete the procedure's alternative.
    is_last: bool,
    is_separate: bool,
    /// As in [`Source`].
    opened: u32,
    may_end: bool,
}

/// A node of the network in a scope, with the action for an operator that has been read.
type Position = (ScopeId, network::NodeId, Option<ActionId>);

pub(super) struct Translator<'a> {
    pub cfg: &'a Cfg,
    pub network: &'a Network,
    pub shapes: &'a Shapes,
    pub tables: &'a mut Tables,
    pub graph: Graph,
    budget: &'a mut Budget,
    span: Span,
    scopes: Vec<Scope>,
    tails: FxHashMap<(CalleeId, NodeId, ProductionId), ScopeId>,
    made: FxHashMap<Position, NodeId>,
    unfilled: Vec<(NodeId, Position)>,
}

impl<'a> Translator<'a> {
    /// `span` is the rule that the procedure is for.
    pub fn new(
        network: &'a Network,
        shapes: &'a Shapes,
        tables: &'a mut Tables,
        budget: &'a mut Budget,
        span: Span,
    ) -> Self {
        let (graph, scopes, tails, unfilled) = Default::default();
        let made = FxHashMap::with_capacity_and_hasher(USUAL_NODES, FxBuildHasher);
        Self {
            cfg: &shapes.cfg,
            network,
            shapes,
            tables,
            graph,
            budget,
            span,
            scopes,
            tails,
            made,
            unfilled,
        }
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Diagnostic> {
        self.budget.spend(steps, self.span)
    }

    /// The entry to the procedure for `callee`.
    pub fn procedure(&mut self, callee: Callee) -> Result<NodeId, Diagnostic> {
        let (cfg, Callee { body, output }) = (self.cfg, callee);
        let rule = callee.rule(cfg, self.network);
        let mut ways: Vec<Vec<Instruction>> = Vec::new();
        match body {
            _ if self.is_opaque(callee) => {
                let inner = Instruction::Call(Callee { body, output: Output::Nothing });
                let any = cfg.productions_of(rule).next();
                ways.extend(
                    any.map(|it| vec![inner, Instruction::Act(self.reduction(it, output))]),
                );
            }
            Body::Network(id) => {
                return self.body(
                    id,
                    Scope {
                        output,
                        next: RETURN,
                        chain: None,
                        is_last: true,
                        is_separate: false,
                        opened: 0,
                        may_end: true,
                    },
                );
            }
            Body::Empty(_, within) => {
                let within = within.map(|set| &self.tables.sets[set.index()].members);
                for (before, next) in cfg.empty_ways(rule.into(), within) {
                    let production = cfg.empty_production(rule.into(), next);
                    let before: Option<SetId> = before.map(|set| self.tables.plain_set(set));
                    let mut way: Vec<Instruction> =
                        before.map(Instruction::Guard).into_iter().collect();
                    let children = cfg.empty_children(production, next);
                    way.extend(children.filter_map(|(child, _)| self.empty(child, before, output)));
                    way.push(Instruction::Act(self.reduction(production, output)));
                    ways.push(way);
                }
            }
            Body::Single(_, set) => {
                return self.single(rule, &self.tables.sets[set.index()].members.clone(), output);
            }
        }
        self.spend(ways.iter().map(Vec::len).sum())?;
        let entries = ways.iter().map(|way| self.chain(way, RETURN)).collect();
        Ok(self.graph.add(Node::Split(entries), Notes::default()))
    }

    /// Whether the body of `callee` can stand in place of a call at the start of a procedure.
    pub fn may_open(&self, callee: Callee) -> bool {
        matches!(callee.body, Body::Network(_)) && !self.is_opaque(callee)
    }

    /// The entry to the body of `callee`, in place of `calls`, which begin the procedure, and
    /// where it goes on.
    pub fn open(
        &mut self,
        callee: Callee,
        calls: &[NodeId],
    ) -> Result<(NodeId, NodeId), Diagnostic> {
        let Body::Network(id) = callee.body else {
            unreachable!("only a network's procedure may be opened")
        };
        let after = calls.iter().filter_map(|&call| match self.graph.nodes[call] {
            Node::Edge(_, next) => Some(next),
            _ => None,
        });
        let after: Vec<NodeId> = after.collect();
        let is_last =
            !self.is_loop(callee) && after.iter().all(|&next| self.graph.notes[next].is_complete);
        let next = self.graph.add(Node::Split(after), Notes::default());
        let is_separate = self.graph.notes[calls[0]].is_separate;
        let (mut opened, mut may_end) = (1 << (self.scopes.len() % u32::BITS as usize), false);
        for call in calls.iter().map(|&call| self.graph.notes[call].source) {
            opened |= call.map_or(u32::MAX, |call| call.opened);
            may_end |= call.is_none_or(|call| match self.network.nodes[call.node] {
                network::Node::Edge(_, after) if !call.is_tail => {
                    call.may_end && self.network.is_nullable(after)
                }
                _ => true,
            });
        }
        let scope = Scope {
            output: callee.output,
            next,
            chain: None,
            is_last,
            is_separate,
            opened,
            may_end,
        };
        Ok((self.body(id, scope)?, next))
    }

    /// Whether `callee` may take another turn once it is complete.
    pub fn is_loop(&self, callee: Callee) -> bool {
        let group = |id: CalleeId| self.cfg.facts.group(self.network.nonterminal(id));
        matches!(callee.body, Body::Network(id) if group(id).is_some())
    }

    fn is_opaque(&self, callee: Callee) -> bool {
        callee.body != Body::Network(CalleeId(0))
            && self.shapes.is_opaque(callee.rule(self.cfg, self.network), callee.output)
    }

    fn body(&mut self, callee: CalleeId, scope: Scope) -> Result<NodeId, Diagnostic> {
        let scope = ScopeId::push(&mut self.scopes, scope);
        let entry = self.at((scope, self.network.entry(callee), None));
        while let Some((node, position)) = self.unfilled.pop() {
            self.spend(1)?;
            self.graph.nodes[node] = self.translate(node, position);
        }
        Ok(entry)
    }

    /// The node for a position, which is filled in later.
    fn at(&mut self, (id, mut node, operator): Position) -> NodeId {
        let (network, scope) = (self.network, self.scopes[id]);
        loop {
            node = match network.nodes[node] {
                network::Node::Return if id != ScopeId(0) => return scope.next,
                // A tail rule leaves no trace of its own.
                network::Node::Edge(Label::Reduce(_), next) if scope.chain.is_some() => next,
                network::Node::Edge(Label::Call(callee, _), next)
                    if scope.chain.is_some()
                        && operator.is_none()
                        && self.cfg.facts.length(network.nonterminal(callee))
                            == Length::Fixed(0) =>
                {
                    next
                }
                _ => break,
            };
        }
        let position = (id, node, operator);
        *self.made.entry(position).or_insert_with(|| {
            let notes = Notes {
                source: Some(Source {
                    node,
                    scope: id,
                    is_tail: scope.chain.is_some(),
                    opened: scope.opened,
                    may_end: scope.may_end,
                }),
                turn: network.turns.get(&node).copied().filter(|_| id == ScopeId(0)),
                is_complete: scope.is_last && network.is_complete(node),
                ..Notes::default()
            };
            let new = self.graph.add(Node::Return, notes);
            self.unfilled.push((new, position));
            new
        })
    }

    fn translate(&mut self, own: NodeId, position @ (id, node, operator): Position) -> Node {
        let (network, shapes, scope) = (self.network, self.shapes, self.scopes[id]);
        let (label, next) = match network.nodes[node] {
            network::Node::Return => return Node::Split(vec![RETURN]),
            network::Node::Split(ref targets) => return self.split(own, position, targets),
            network::Node::Edge(label, next) => (label, next),
        };
        let (instruction, operator) = match label {
            Label::Read { site, .. } | Label::Call(_, site) => {
                return self.item(own, position, (label, site), next);
            }
            Label::Reduce(production) => (
                Some(Instruction::Act(
                    operator.unwrap_or_else(|| self.reduction(production, scope.output)),
                )),
                None,
            ),
            Label::Empty(rule, _) => (self.empty(rule, None, scope.output), operator),
            Label::Guard(set) => (
                Some(Instruction::Guard(self.tables.plain_set(network.sets[set.index()].clone()))),
                operator,
            ),
            Label::Park | Label::Unpark if !shapes.builds_from_nothing(scope.output) => {
                (None, operator)
            }
            Label::Park => {
                (Some(Instruction::Act(self.tables.action(Purpose::Other, Effect::Park))), operator)
            }
            Label::Unpark => (
                Some(Instruction::Act(self.tables.action(Purpose::Other, Effect::Unpark))),
                operator,
            ),
            Label::Defer => {
                self.graph.notes[own].is_deferred = true;
                (Some(Instruction::Act(self.tables.action(Purpose::Other, Effect::None))), operator)
            }
        };
        let next = self.at((id, next, operator));
        instruction
            .map_or_else(|| Node::Split(vec![next]), |instruction| Node::Edge(instruction, next))
    }

    fn split(
        &mut self,
        own: NodeId,
        (id, _, operator): Position,
        targets: &[network::NodeId],
    ) -> Node {
        let mut targets = targets.to_vec();
        if self.scopes[id].chain.is_some() && self.cfg.model.conventions.order != TreeOrder::TopDown
        {
            // Once the rule is in line, nothing shows that its empty alternative has to yield.
            targets.sort_on(|&target| self.network.is_complete(target));
        }
        self.merged(own, (id, operator), &targets).unwrap_or_else(|| {
            Node::Split(targets.into_iter().map(|it| self.at((id, it, operator))).collect())
        })
    }

    /// The body of a rule that only lists terminals, for those among `wanted`.
    fn single(
        &mut self,
        rule: RuleId,
        wanted: &TerminalSet,
        output: Output,
    ) -> Result<NodeId, Diagnostic> {
        let cfg = self.cfg;
        let mut entries: Vec<NodeId> = Vec::new();
        for production in cfg.productions_of(rule) {
            let done = Instruction::Act(self.reduction(production, output));
            let next = self.chain(&[done], RETURN);
            let mut pending: Vec<Symbol> = cfg.items(production).collect();
            while let Some(symbol) = pending.pop() {
                self.spend(1)?;
                if let (Some(group), None) = (symbol.as_nonterminal(), cfg.as_rule(symbol)) {
                    pending.extend(cfg.productions_of(group).rev().flat_map(|it| cfg.items(it)));
                } else if !wanted.is_disjoint(cfg.first_of(symbol)) {
                    let members = wanted.intersection(cfg.first_of(symbol));
                    let read = self.read(symbol, members, (output, false), None);
                    entries.push(self.chain(&[read], next));
                }
            }
        }
        Ok(self.graph.add(Node::Split(entries), Notes::default()))
    }

    /// The call that builds what `rule` builds from no input, if that is anything.
    fn empty(&self, rule: RuleId, before: Option<SetId>, outer: Output) -> Option<Instruction> {
        let before = before.filter(|_| self.cfg.is_guarded(rule.into()));
        let output = self.shapes.output_of(rule, outer, false);
        self.shapes
            .builds_from_nothing(output)
            .then_some(Instruction::Call(Callee { body: Body::Empty(rule, before), output }))
    }

    fn reduction(&mut self, production: ProductionId, output: Output) -> ActionId {
        self.tables.action(Purpose::Reduce(production), self.shapes.effect(production, output))
    }

    fn chain(&mut self, way: &[Instruction], next: NodeId) -> NodeId {
        way.iter().rfold(next, |next, &it| self.graph.add(Node::Edge(it, next), Notes::default()))
    }
}

impl Callee {
    pub fn rule(self, cfg: &Cfg, network: &Network) -> RuleId {
        match self.body {
            Body::Network(id) => cfg[network.nonterminal(id)].rule,
            Body::Single(rule, _) | Body::Empty(rule, _) => rule,
        }
    }
}
