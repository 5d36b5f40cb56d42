//! Turns the ranks of a family's operations into strengths, thresholds and ceilings.

use super::families::Operation;
use super::operators::{Operators, Variant};
use super::ranks::Ranker;
use super::{Binding, Ceiling, Strength, Threshold};
use crate::cfg::Cfg;
use crate::grammar::{Fixity, TreeOrder};
use crate::passes::Passes;
use crate::sort::Sort;

/// Binds the operations of one family.
pub(super) struct Binder<'a> {
    pub cfg: &'a Cfg,
    pub operators: &'a Operators<'a>,
    pub ranker: Ranker<'a>,
    pub operations: &'a [Operation],
    pub number: usize,
}

impl Binder<'_> {
    pub fn bindings(&self, passes: Passes) -> Vec<Vec<Binding>> {
        let is_greedy: bool = self.cfg.model.conventions.order == TreeOrder::Greedy;
        let mut forbids = false;
        let mut all: Vec<Vec<Binding>> = Vec::new();
        for (index, operation) in self.operations.iter().enumerate() {
            let each = self.operators.variants(operation).into_iter();
            all.push(each.map(|operator| self.binding(index, operator, &mut forbids)).collect());
        }
        let mut turns: Vec<u32> =
            all.iter().flatten().filter_map(|it| Some(it.strength?.value)).collect();
        turns.sort_with(Ord::cmp);
        let each = self.operations.iter().zip(&mut all);
        for (operation, binding) in
            each.flat_map(|(it, all)| all.iter_mut().map(move |one| (it, one)))
        {
            binding.ceiling = binding.ceiling.filter(|_| forbids);
            // A longer twin cannot prune in its middle, and the two should share that operand.
            let prunes =
                || passes.pruning && !(is_greedy && self.ranker.has_longer_twin(operation));
            // Operands that take the same turns get the same threshold, and so share a procedure.
            binding.thresholds.retain_mut(|(_, threshold)| {
                let weaker = &turns[..turns.partition_point(|&turn| turn < threshold.least)];
                threshold.strict = threshold.strict.filter(|_| forbids || prunes());
                weaker.last().map(|strongest| threshold.least = strongest + 1).is_some()
            });
        }
        if is_greedy {
            for (index, operation) in self.operations.iter().enumerate() {
                for variant in 0..all[index].len() {
                    let middle = |&at: &usize| Some((at, self.middle(&all, (index, variant), at)?));
                    let middles: Vec<(usize, Threshold)> =
                        operation.middles.iter().filter_map(middle).collect();
                    all[index][variant].thresholds.splice(..0, middles);
                }
            }
        }
        all
    }

    fn binding(&self, index: usize, operator: Variant<'_>, forbids: &mut bool) -> Binding {
        let (Operation { production, left, right, tails, .. }, family) =
            (&self.operations[index], self.number);
        let mut binding = Binding {
            operator: operator.and_then(|((at, _), symbol)| Some((at, symbol?))),
            ..Binding::default()
        };
        let Some((as_turn, as_whole)) = self.ranker.ranks(index, operator.map(|it| it.0)) else {
            return binding;
        };
        let value = |level: usize| 2 * level as u32 + 2;
        binding.strength = left.map(|left| Strength {
            family,
            value: value(as_turn.0),
            class: left.class,
            is_closed: left.is_closed,
        });
        let least =
            as_whole.map_or(0, |(level, fixity)| value(level) + u32::from(fixity != Fixity::Right));
        let Some(right) = right else {
            let threshold = Threshold { family, least, strict: None };
            return Binding {
                thresholds: tails.iter().map(|&at| (at, threshold)).collect(),
                ..binding
            };
        };
        let strict = right.is_closed.then_some(right.class);
        let is_non_associative = matches!(as_whole, Some((_, Fixity::NonAssociative)));
        *forbids |= is_non_associative;
        let most = least.saturating_sub(1 + u32::from(is_non_associative));
        Binding {
            thresholds: vec![(
                self.cfg.items(*production).count() - 1,
                Threshold { family, least, strict },
            )],
            ceiling: strict.map(|class| Ceiling { class, most }),
            is_open_ended: true,
            ..binding
        }
    }

    /// An operand in the middle has a threshold only where its end is in doubt: a shorter twin
    /// ends with it, or what comes next is a weak operator too, as in `e between e and e`.
    fn middle(
        &self,
        all: &[Vec<Binding>],
        (index, variant): (usize, usize),
        at: usize,
    ) -> Option<Threshold> {
        let (cfg, operation) = (self.cfg, &self.operations[index]);
        let last = |operation: &Operation, bindings: &[Binding]| {
            let &(at, threshold) = bindings.get(variant).or(bindings.first())?.thresholds.last()?;
            (at + 1 == cfg.items(operation.production).count())
                .then_some(Threshold { strict: None, ..threshold })
        };
        let mut others = self.operations.iter().zip(all);
        let ends_here = |it: &Operation| cfg.items(it.production).count() == at + 1;
        if let Some((twin, bindings)) = others
            .clone()
            .find(|(short, _)| ends_here(short) && self.ranker.is_twin(short, operation))
        {
            return last(twin, bindings);
        }
        let after = |operation: &Operation, binding: &Binding, at: usize| match binding.operator {
            Some((listed, operator)) if listed == at + 1 => cfg.first_of(operator).clone(),
            _ => cfg.first(&cfg.items(operation.production).skip(at + 1).collect::<Vec<_>>()),
        };
        let (threshold, next) =
            (last(operation, &all[index])?, after(operation, &all[index][variant], at));
        let competes = |turn: &Operation, binding: &Binding| {
            binding.strength.is_some_and(|it| it.value < threshold.least)
                && !after(turn, binding, 0).is_disjoint(&next)
        };
        others
            .any(|(turn, bindings)| bindings.iter().any(|it| competes(turn, it)))
            .then_some(threshold)
    }
}
