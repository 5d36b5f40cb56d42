//! Left recursion as a loop: the left-corner transform of Rosenkrantz and Lewis, with iteration
//! in place of their tail rules.
//!
//! To read a rule of a left-recursive group, read an alternative that does not begin in the
//! group. Then, having completed some `B`, either stop, if `B` is the goal, or go on with some
//! `C → B β`. The action that ends `C` reparents, since every action works from the same start.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::network::{Head, Network, Node, NodeId, TurnId};
use super::productions::{ActionId, Callee, Effect, Production, Symbol};
use crate::Diagnostic;
use crate::grammar::{Notation, RuleId};

/// The strongest turn of a rule that may come next.
type Ceiling = Option<(RuleId, u32)>;

/// A rule that has just been completed.
type Completed = (RuleId, Ceiling);

/// A rule, and the index of one of its productions.
type ProductionId = (RuleId, usize);

struct Loops<'n, 'p, 'm> {
    network: &'n mut Network<'p, 'm>,
    goal: Callee,
    productions: FxHashMap<RuleId, Rc<[Production]>>,
    /// The productions that may begin with each rule.
    users: FxHashMap<RuleId, Vec<ProductionId>>,
    /// Where the loop stands after each completion.
    ends: IndexMap<Completed, NodeId, FxBuildHasher>,
    heads: FxHashMap<(ProductionId, Ceiling), Rc<[Head]>>,
}

/// A way to go on after a completion, with what is done before it reads.
enum Way {
    Read(Vec<Symbol>, (Symbol, NodeId), TurnId),
    /// Another rule is complete too, since it needs nothing more.
    Complete(Vec<Symbol>, Completed),
}

impl Network<'_, '_> {
    /// The entry to the non-empty matches of `goal`, which is left-recursive.
    pub(super) fn loops(&mut self, goal: Callee, next: NodeId) -> Result<NodeId, Diagnostic> {
        let mut loops: Loops<'_, '_, '_> = Loops {
            network: self,
            goal,
            productions: FxHashMap::default(),
            users: FxHashMap::default(),
            ends: IndexMap::default(),
            heads: FxHashMap::default(),
        };
        let bases: Vec<NodeId> = loops.bases()?;
        let mut filled: usize = 0;
        while let Some((&completed, &end)) = loops.ends.get_index(filled) {
            loops.fill(completed, end, next)?;
            filled += 1;
        }
        Ok(self.add(Node::Split(bases)))
    }
}

impl Loops<'_, '_, '_> {
    /// The ways to begin outside the group, in the order in which a descent would meet them.
    fn bases(&mut self) -> Result<Vec<NodeId>, Diagnostic> {
        let mut bases: Vec<NodeId> = Vec::new();
        let mut pending: Vec<Head> =
            vec![Head { silent: Vec::new(), reader: Some((Symbol::Call(self.goal), NodeId(0))) }];
        while let Some(head) = pending.pop() {
            match (self.corner(&head), head.reader) {
                (Some(rule), _) if !self.productions.contains_key(&rule) => {
                    pending.extend(self.enter(rule)?.into_iter().rev());
                }
                (None, Some(reader)) => bases.push(self.network.follow(&head.silent, reader)?),
                _ => {}
            }
        }
        if self.network.productions.model.notation == Notation::Antlr {
            // ANTLR tries binary operators before suffixes.
            let is_suffix = |&(rule, index): &ProductionId| {
                self.productions[&rule][index].binding.is_none_or(|it| it.right.is_none())
            };
            self.users.values_mut().for_each(|users| users.sort_by_key(is_suffix));
        }
        Ok(bases)
    }

    /// The heads of all a rule's productions.
    fn enter(&mut self, rule: RuleId) -> Result<Vec<Head>, Diagnostic> {
        let productions: Rc<[Production]> =
            self.network.productions.of(Callee { rule, ..self.goal })?;
        self.productions.insert(rule, productions.clone());
        let mut all: Vec<Head> = Vec::new();
        for index in 0..productions.len() {
            let ceiling: Ceiling = self.ceiling_after((rule, index), None);
            for head in self.heads((rule, index), ceiling)?.iter() {
                if let Some(corner) = self.corner(head) {
                    let users: &mut Vec<ProductionId> = self.users.entry(corner).or_default();
                    if users.last() != Some(&(rule, index)) {
                        users.push((rule, index));
                    }
                }
                all.push(head.clone());
            }
        }
        Ok(all)
    }

    /// The rule of the group that this way begins with.
    fn corner(&self, head: &Head) -> Option<RuleId> {
        let Some((Symbol::Call(callee), _)) = head.reader else { return None };
        let group = |callee: Callee| self.network.productions.facts.group[callee.rule.index()];
        (callee.voice == self.goal.voice && group(callee) == group(self.goal))
            .then_some(callee.rule)
    }

    fn ceiling_after(&self, (rule, index): ProductionId, before: Ceiling) -> Ceiling {
        let production: &Production = &self.productions[&rule][index];
        match production.binding {
            Some(binding) => binding.ceiling.map(|ceiling| (binding.subject, ceiling)),
            None => before.filter(|_| production.is_unit),
        }
    }

    fn end(&mut self, completed: Completed) -> NodeId {
        *self.ends.entry(completed).or_insert_with(|| self.network.reserve())
    }

    fn heads(&mut self, id: ProductionId, ceiling: Ceiling) -> Result<Rc<[Head]>, Diagnostic> {
        if !self.heads.contains_key(&(id, ceiling)) {
            let end: NodeId = self.end((id.0, ceiling));
            let entry: NodeId = self.network.term(&self.productions[&id.0][id.1].term, end)?;
            self.heads.insert((id, ceiling), self.network.heads(entry, end)?.into());
        }
        Ok(self.heads[&(id, ceiling)].clone())
    }

    /// Gives `end` its turns, and last the way out. No rule is completed twice over the same
    /// text, which cuts every cycle.
    fn fill(&mut self, completed: Completed, end: NodeId, next: NodeId) -> Result<(), Diagnostic> {
        let mut turns: Vec<(NodeId, TurnId)> = Vec::new();
        let mut exit: Option<NodeId> = None;
        let mut seen: FxHashSet<RuleId> = FxHashSet::default();
        let mut pending: Vec<Way> = vec![Way::Complete(Vec::new(), completed)];
        while let Some(way) = pending.pop() {
            match way {
                Way::Read(silent, reader, id) => {
                    turns.push((self.network.follow(&silent, reader)?, id))
                }
                Way::Complete(silent, completed) if seen.insert(completed.0) => {
                    if completed.0 == self.goal.rule {
                        exit = Some(self.network.chain(&silent, next)?);
                    }
                    pending.extend(self.ways(completed, &silent)?.into_iter().rev());
                }
                Way::Complete(..) => {}
            }
        }
        self.network.nodes[end] =
            Node::Split(turns.iter().map(|&(entry, _)| entry).chain(exit).collect());
        if self.ends.len() == 1 {
            self.network.turns.insert(end, turns.into_iter().collect());
        }
        Ok(())
    }

    fn ways(
        &mut self,
        (rule, ceiling): Completed,
        before: &[Symbol],
    ) -> Result<Vec<Way>, Diagnostic> {
        let mut ways: Vec<Way> = Vec::new();
        for id in self.users.get(&rule).cloned().unwrap_or_default() {
            let production: &Production = &self.productions[&id.0][id.1];
            let (done, first): (ActionId, usize) = (production.done, ways.len());
            if !self.allows(production, ceiling) {
                continue;
            }
            let after: Completed = (id.0, self.ceiling_after(id, ceiling));
            let end: NodeId = self.end(after);
            for head in self.heads(id, after.1)?.iter() {
                let Some((_, rest)) = head.reader.filter(|_| self.corner(head) == Some(rule))
                else {
                    continue;
                };
                let hidden: Vec<Symbol> = self.in_front(&head.silent);
                for Head { silent, reader } in self.network.heads(rest, end)? {
                    let silent: Vec<Symbol> = [before, &hidden, &silent].concat();
                    self.network.spend(1 + silent.len())?;
                    ways.push(match reader {
                        Some(reader) => Way::Read(silent, reader, (done, ways.len() - first)),
                        None => Way::Complete(silent, after),
                    });
                }
            }
        }
        Ok(ways)
    }

    fn allows(&self, production: &Production, ceiling: Ceiling) -> bool {
        let Some((subject, strength)) =
            production.binding.and_then(|it| Some((it.subject, it.left?)))
        else {
            return true;
        };
        let is_too_weak: bool = subject == self.goal.rule && strength < self.goal.strength;
        let is_too_strong: bool =
            ceiling.is_some_and(|(rule, most)| rule == subject && strength > most);
        !is_too_weak && !is_too_strong
    }

    /// Builds the empty nodes that hid the recursion, and puts them before the tree so far.
    fn in_front(&mut self, silent: &[Symbol]) -> Vec<Symbol> {
        if silent.is_empty() {
            return Vec::new();
        }
        let [park, unpark] = [Effect::Park, Effect::Unpark]
            .map(|effect| Symbol::Act(self.network.productions.action(effect)));
        [&[park], silent, &[unpark]].concat()
    }
}
