//! The edges that read a terminal or call a rule.

use super::{Position, Scope, Translator};
use crate::cfg::{Kind, ProductionId, Spelling, Symbol, TerminalSet};
use crate::compile::graph::{
    ActionId, Body, Callee, Instruction, Match, Matched, Node, NodeId, Notes, Purpose, ScopeId,
};
use crate::network::{self, Label, Site};
use crate::shape::{Effect, Emit, Form, Output};

impl Translator<'_> {
    /// A choice among terminals that all go on alike is one set of them.
    pub(super) fn merged(
        &mut self,
        own: NodeId,
        (id, operator): (ScopeId, Option<ActionId>),
        targets: &[network::NodeId],
    ) -> Option<Node> {
        let after = |&target: &network::NodeId| match self.network.nodes[target] {
            network::Node::Edge(Label::Read { .. }, next) => {
                Some((next, self.network.turns.get(&target)))
            }
            _ => None,
        };
        let [first, _, ..] = targets else { return None };
        let (_, turn) =
            after(first).filter(|&wanted| targets.iter().all(|it| after(it) == Some(wanted)))?;
        let mut merged: Option<(Match, NodeId, Matched)> = None;
        for &target in targets {
            let Node::Edge(Instruction::Match(read), next) =
                self.translate(own, (id, target, operator))
            else {
                return None;
            };
            let matched = &self.tables.sets[read.set.index()];
            match &mut merged {
                None => merged = Some((read, next, matched.clone())),
                Some((first, rest, _))
                    if (first.emit, first.owner, *rest) != (read.emit, read.owner, next) =>
                {
                    return None;
                }
                Some((.., all)) => {
                    all.members.union_with(&matched.members);
                    all.spellings.extend_from_slice(&matched.spellings);
                }
            }
        }
        let (read, next, all) = merged?;
        self.graph.notes[own].turn = turn.copied().filter(|_| id == ScopeId(0));
        Some(Node::Edge(Instruction::Match(Match { set: self.tables.set(all), ..read }), next))
    }

    /// For an edge that reads a terminal or calls a rule.
    pub(super) fn item(
        &mut self,
        own: NodeId,
        (id, _, operator): Position,
        (label, site): (Label, Site),
        next: network::NodeId,
    ) -> Node {
        let (shapes, scope, production) = (self.shapes, self.scopes[id], site.production);
        let form = shapes.form(production, scope.output);
        let chain = scope.chain.or((form == Form::Chain && site.item > 0).then_some(production));
        let is_separate =
            scope.is_separate || shapes.effect(production, scope.output) != Effect::None;
        self.graph.notes[own].is_separate = is_separate && !self.cfg.terminals.has_tokens();
        match (chain, operator, label) {
            (Some(chain), None, Label::Read { set, .. }) => {
                return self.operators(
                    own,
                    (id, next),
                    (Purpose::Fold(chain), chain),
                    &self.network.sets[set.index()],
                );
            }
            (Some(chain), None, Label::Call(tail, _)) => {
                let next = self.at((id, next, None));
                let new = Scope {
                    next,
                    chain: Some(chain),
                    is_last: self.graph.notes[next].is_complete,
                    ..scope
                };
                let tail_scope = *self
                    .tails
                    .entry((tail, next, chain))
                    .or_insert_with(|| ScopeId::push(&mut self.scopes, new));
                return Node::Split(vec![self.at((tail_scope, self.network.entry(tail), None))]);
            }
            (None, _, Label::Read { set, .. }) if form == Form::Operation(site.item as usize) => {
                return self.operators(
                    own,
                    (id, next),
                    (Purpose::Reduce(production), production),
                    &self.network.sets[set.index()],
                );
            }
            _ => {}
        }

        let is_bracket = form == Form::Parentheses && site.item != 1;
        let is_ending = self.cfg.owner(production).kind != Kind::Rule && site.item > 0;
        let outer = if is_bracket || is_ending { Output::Nothing } else { scope.output };
        let is_repeated = site.is_repeated || shapes.is_letter(production, outer);
        let instruction = match label {
            Label::Read { set, symbol, .. } => {
                let is_literal = matches!(symbol, Symbol::Terminal(it) if self.cfg[it].spelling == Spelling::Literal);
                let is_owned =
                    is_bracket || (is_literal && shapes.keeps_literals(production, outer));
                let owner = is_owned.then(|| self.reduction(production, scope.output));
                self.read(
                    symbol,
                    self.network.sets[set.index()].clone(),
                    (outer, is_repeated),
                    owner,
                )
            }
            Label::Call(callee, _) => {
                let rule = self.cfg[self.network.nonterminal(callee)].rule;
                Instruction::Call(Callee {
                    body: Body::Network(callee),
                    output: shapes.output_of(rule, outer, is_repeated),
                })
            }
            _ => unreachable!("an item reads or calls"),
        };
        match operator.filter(|_| chain.is_some()) {
            Some(fold) => {
                let next = self.at((id, next, None));
                let notes = Notes { turn: None, ..self.graph.notes[next] };
                Node::Edge(
                    instruction,
                    self.graph.add(Node::Edge(Instruction::Act(fold), next), notes),
                )
            }
            None => Node::Edge(instruction, self.at((id, next, operator))),
        }
    }

    /// A way for each operator among `members`. It makes no leaf, because an action stands for it.
    fn operators(
        &mut self,
        own: NodeId,
        (id, next): (ScopeId, network::NodeId),
        (purpose, production): (Purpose, ProductionId),
        members: &TerminalSet,
    ) -> Node {
        let (mut left, mut ways) = (members.clone(), Vec::new());
        for (terminals, kind) in self.shapes.operators(production) {
            let members = left.intersection(terminals);
            if !members.is_empty() {
                left.difference_with(&members);
                let action = self.tables.action(purpose, Effect::Node(*kind));
                let set = self.tables.plain_set(members);
                let read =
                    Instruction::Match(Match { set, emit: Emit::Nothing, owner: Some(action) });
                ways.push(Node::Edge(read, self.at((id, next, Some(action)))));
            }
        }
        let notes = self.graph.notes[own];
        Node::Split(ways.into_iter().map(|way| self.graph.add(way, notes)).collect())
    }

    /// Reads one of `members` for `symbol`, within a rule whose output is `outer`.
    pub(super) fn read(
        &mut self,
        symbol: Symbol,
        members: TerminalSet,
        (outer, is_repeated): (Output, bool),
        owner: Option<ActionId>,
    ) -> Instruction {
        let (cfg, shapes) = (self.cfg, self.shapes);
        let (spelling, emit) = match symbol {
            Symbol::Terminal(set) => {
                (cfg[set].spelling.clone(), shapes.emit(&cfg[set].spelling, outer))
            }
            Symbol::Nonterminal(id) => {
                let (rule, output) =
                    (cfg[id].rule, shapes.output_of(cfg[id].rule, outer, is_repeated));
                let Some(emit) = shapes.as_terminal(rule, output) else {
                    let set = self.tables.plain_set(members);
                    return Instruction::Call(Callee { body: Body::Single(rule, set), output });
                };
                let is_whole = members == *cfg.facts.first(id);
                (
                    if is_whole {
                        Spelling::Rule(rule)
                    } else {
                        Spelling::Cases(cfg.terminals.chars_in(&members))
                    },
                    emit,
                )
            }
        };
        let spellings = match spelling {
            _ if cfg.terminals.has_tokens() => Vec::new(),
            Spelling::Other => vec![Spelling::Class(cfg.terminals.chars_in(&members))],
            spelling => vec![spelling],
        };
        Instruction::Match(Match {
            set: self.tables.set(Matched { members, spellings }),
            emit,
            owner,
        })
    }
}
