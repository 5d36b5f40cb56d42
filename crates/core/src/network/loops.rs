//! Left recursion as a loop: the left-corner transform of Rosenkrantz and Lewis, with iteration
//! in place of their tail rules.
//!
//! To read a rule of a left-recursive group, read an alternative that does not begin in the
//! group. Then, having completed some `B`, either stop, if `B` is the goal, or go on with some
//! `C → B β`. Its reduction reparents, since every reduction works from the same start.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::guards::Reached;
use super::layout::{Head, Layout};
use super::{Callee, Label, Node, NodeId, RETURN, TurnId};
use crate::Diagnostic;
use crate::cfg::{GuardProblem, NonterminalId, ProductionId};
use crate::grammar::TreeOrder;
use crate::precedence::{Admission, Binding, Ceiling};
use crate::sort::Sort;

/// A rule that has just been completed.
type Completed = (NonterminalId, Option<Ceiling>);

/// A production, and the index of one of its bindings.
type Variant = (ProductionId, usize);

struct Loops<'l, 'a> {
    layout: &'l mut Layout<'a>,
    goal: Callee,
    /// The variants that may begin with each rule.
    users: FxHashMap<NonterminalId, Vec<Variant>>,
    /// Where the loop stands after each completion.
    ends: IndexMap<Completed, NodeId, FxBuildHasher>,
    heads: FxHashMap<(Variant, Option<Ceiling>), Rc<[Head]>>,
}

/// A way to go on after a completion.
struct Way {
    /// What is done before it reads.
    silent: Vec<Label>,
    is_deferred: bool,
    then: Then,
}

enum Then {
    Read(NodeId, TurnId),
    /// Another rule is complete too, since it needs nothing more.
    Complete(Completed),
}

impl Layout<'_> {
    /// The entries to the non-empty matches of `goal`, which is left-recursive.
    pub(super) fn loops(&mut self, goal: Callee) -> Result<Vec<NodeId>, Diagnostic> {
        let (users, ends, heads) = Default::default();
        let mut loops = Loops { layout: self, goal, users, ends, heads };
        let bases = loops.bases()?;
        let mut filled: usize = 0;
        while let Some((&completed, &end)) = loops.ends.get_index(filled) {
            loops.fill(completed, end)?;
            filled += 1;
        }
        Ok(bases)
    }
}

impl<'a> Loops<'_, 'a> {
    /// The ways to begin outside the group, in the order in which a descent would meet them.
    fn bases(&mut self) -> Result<Vec<NodeId>, Diagnostic> {
        let mut bases: Vec<NodeId> = Vec::new();
        let mut is_entered: FxHashSet<NonterminalId> =
            FxHashSet::from_iter([self.goal.nonterminal]);
        let mut pending: Vec<Head> = self.enter(self.goal.nonterminal)?;
        while let Some(head) = pending.pop() {
            match (self.corner(&head), head.reader) {
                (Some((rule, _)), _) if is_entered.insert(rule) => {
                    pending.extend(self.enter(rule)?)
                }
                (None, Some(reader)) => bases.push(self.layout.chain(&head.silent, reader)?),
                _ => {}
            }
        }
        if self.layout.cfg.model.conventions.order == TreeOrder::TopDown {
            // ANTLR tries binary operators before suffixes.
            let mut users = std::mem::take(&mut self.users);
            users.values_mut().for_each(|it| it.sort_on(|&user| !self.binding(user).is_open_ended));
            self.users = users;
        }
        Ok(bases)
    }

    /// The heads of all a rule's productions, the last first.
    fn enter(&mut self, rule: NonterminalId) -> Result<Vec<Head>, Diagnostic> {
        let mut all: Vec<Head> = Vec::new();
        for production in self.layout.cfg.productions_of(rule) {
            for (index, binding) in self.layout.precedence.bindings(production).iter().enumerate() {
                let variant: Variant = (production, index);
                for head in self.heads(variant, binding.ceiling)?.iter() {
                    if let Some((corner, _)) = self.corner(head) {
                        // By the time that the loop takes this way, its first terminal is long past.
                        if head.silent.iter().any(|label| matches!(label, Label::Guard(_))) {
                            let cfg = self.layout.cfg;
                            let problem = GuardProblem::BeforeRecursion(
                                cfg.model[cfg[corner].rule].spelling.clone(),
                            );
                            return Err(Diagnostic::new(problem, cfg[production].span)
                                .label("in this alternative"));
                        }
                        let users = self.users.entry(corner).or_default();
                        if users.last() != Some(&variant) {
                            users.push(variant);
                        }
                    }
                    all.push(head.clone());
                }
            }
        }
        all.reverse();
        Ok(all)
    }

    /// The rule of the group that this way begins with, and where it goes on after that.
    fn corner(&self, head: &Head) -> Option<(NonterminalId, NodeId)> {
        let Layout { cfg, network, sketch, .. } = &*self.layout;
        let Node::Edge(Label::Call(callee, _), next) = sketch.nodes[head.reader?] else {
            return None;
        };
        let rule = network.nonterminal(callee);
        (cfg.facts.group(rule) == cfg.facts.group(self.goal.nonterminal)).then_some((rule, next))
    }

    fn binding(&self, (production, index): Variant) -> &'a Binding {
        &self.layout.precedence.bindings(production)[index]
    }

    fn end(&mut self, completed: Completed) -> NodeId {
        *self.ends.entry(completed).or_insert_with(|| self.layout.sketch.reserve())
    }

    fn heads(
        &mut self,
        variant: Variant,
        ceiling: Option<Ceiling>,
    ) -> Result<Rc<[Head]>, Diagnostic> {
        if !self.heads.contains_key(&(variant, ceiling)) {
            let end = self.end((self.layout.cfg[variant.0].lhs, ceiling));
            let entry = self.layout.production(variant.0, self.binding(variant), self.goal, end)?;
            self.heads.insert((variant, ceiling), self.layout.heads(entry, end)?.into());
        }
        Ok(self.heads[&(variant, ceiling)].clone())
    }

    /// Gives `end` its turns, then the way out, and last the turns that are too weak. No rule is
    /// completed twice over the same text, which cuts every cycle.
    fn fill(&mut self, completed: Completed, end: NodeId) -> Result<(), Diagnostic> {
        let (mut turns, mut deferred): (Vec<NodeId>, Vec<NodeId>) = Default::default();
        let mut exits: Vec<NodeId> = Vec::new();
        let mut reached: Reached<NonterminalId> = Reached::new();
        let mut pending =
            vec![Way { silent: Vec::new(), is_deferred: false, then: Then::Complete(completed) }];
        while let Some(way) = pending.pop() {
            match way.then {
                Then::Read(reader, _) if way.is_deferred => {
                    deferred.push(self.layout.chain(&way.silent, reader)?)
                }
                Then::Read(reader, id) => turns.push(self.turn(&way.silent, reader, id)?),
                Then::Complete(completed)
                    if reached.is_new(self.layout.network, completed.0, &way.silent) =>
                {
                    if completed.0 == self.goal.nonterminal {
                        exits.push(self.layout.chain(&way.silent, RETURN)?);
                    }
                    pending.extend(self.ways(completed, &way)?.into_iter().rev());
                }
                Then::Complete(_) => {}
            }
        }
        let sketch = &mut self.layout.sketch;
        turns.extend(exits);
        if !deferred.is_empty() {
            let deferred = sketch.add(Node::Split(deferred));
            turns.push(sketch.add(Node::Edge(Label::Defer, deferred)));
        }
        sketch.nodes[end] = Node::Split(turns);
        Ok(())
    }

    /// The entry to a turn. In a loop with just one end, it is a node that nothing else leads to.
    fn turn(&mut self, silent: &[Label], reader: NodeId, id: TurnId) -> Result<NodeId, Diagnostic> {
        let entry = self.layout.chain(silent, reader)?;
        if self.ends.len() > 1 {
            return Ok(entry);
        }
        let sketch = &mut self.layout.sketch;
        let copy = |node: NodeId, sketch: &mut super::Sketch| {
            let copy = sketch.add(sketch.nodes[node].clone());
            sketch.turns.insert(copy, id);
            copy
        };
        let Node::Split(terminals) = sketch.nodes[entry].clone() else {
            return Ok(copy(entry, sketch));
        };
        let terminals = terminals.into_iter().map(|terminal| copy(terminal, sketch)).collect();
        let entry = sketch.add(Node::Split(terminals));
        sketch.turns.insert(entry, id);
        Ok(entry)
    }

    fn ways(&mut self, (rule, ceiling): Completed, before: &Way) -> Result<Vec<Way>, Diagnostic> {
        let (cfg, mut ways) = (self.layout.cfg, Vec::<Way>::new());
        for variant in self.users.get(&rule).cloned().unwrap_or_default() {
            let (binding, first) = (self.binding(variant), ways.len());
            let admission = binding.strength.map(|it| it.admission(self.goal.threshold, ceiling));
            if admission == Some(Admission::Never) {
                continue;
            }
            let is_deferred = before.is_deferred || admission == Some(Admission::Deferred);
            let after: Completed =
                (cfg[variant.0].lhs, cfg.unit(variant.0).map_or(binding.ceiling, |_| ceiling));
            let end = self.end(after);
            for head in self.heads(variant, after.1)?.iter() {
                let Some((_, rest)) = self.corner(head).filter(|(corner, _)| *corner == rule)
                else {
                    continue;
                };
                // The empty rules that hid the recursion go before the tree so far.
                let hidden: Vec<Label> = match &head.silent[..] {
                    [] => Vec::new(),
                    empty => [&[Label::Park], empty, &[Label::Unpark]].concat(),
                };
                for Head { silent, reader } in self.layout.heads(rest, end)? {
                    let silent = [&before.silent[..], &hidden, &silent].concat();
                    self.layout.spend(1 + silent.len())?;
                    let id: TurnId = (variant.0, variant.1, ways.len() - first);
                    let then =
                        reader.map_or(Then::Complete(after), |reader| Then::Read(reader, id));
                    ways.push(Way { silent, is_deferred, then });
                }
            }
        }
        Ok(ways)
    }
}
