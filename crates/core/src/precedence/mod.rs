//! Settles `E op E` by precedence climbing, through any wrapper rules.
//!
//! Each turn of a loop gets a strength, and a last operand gets a threshold. It takes a turn that
//! is too weak only if nothing else can, so no sentence is lost. Only a non-associative operator
//! forbids anything.

mod conflicts;
mod families;
mod ranks;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use conflicts::{Levels, Resolution};

use self::families::{Family, Operation};
use self::ranks::{Operator, Ranker, declared};
use crate::cfg::{Cfg, Listings, ProductionId, Symbol, is_same};
use crate::grammar::{Fixity, Level, RuleId, TreeOrder};
use crate::passes::Passes;
use crate::sort::Sort;

/// How strongly a turn binds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Strength {
    family: usize,
    value: u32,
    /// That of its left operand.
    class: u32,
    is_closed: bool,
}

/// The weakest turn that an operand takes by choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Threshold {
    family: usize,
    least: u32,
    /// The class whose weaker turns it never takes, because an outer loop always can.
    strict: Option<u32>,
}

/// The strongest turn that may follow an operation. Only a non-associative operator needs these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Ceiling {
    class: u32,
    most: u32,
}

/// Whether a loop takes a turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Admission {
    Preferred,
    /// Only if it cannot stop.
    Deferred,
    Never,
}

impl Strength {
    pub fn admission(self, threshold: Option<Threshold>, ceiling: Option<Ceiling>) -> Admission {
        let is_above =
            |it: Ceiling| self.is_closed && it.class == self.class && self.value > it.most;
        match threshold.filter(|it| it.family == self.family && self.value < it.least) {
            _ if ceiling.is_some_and(is_above) => Admission::Never,
            Some(threshold) if threshold.strict == Some(self.class) => Admission::Never,
            Some(_) => Admission::Deferred,
            None => Admission::Preferred,
        }
    }
}

/// How a production binds. One that lists operators has a binding for each.
#[derive(Clone, Debug, Default)]
pub(crate) struct Binding {
    /// The index of the item that lists operators, and the one that it reads.
    pub operator: Option<(usize, Symbol)>,
    pub strength: Option<Strength>,
    /// Those of its operands, each with the index of its item.
    pub thresholds: Vec<(usize, Threshold)>,
    pub ceiling: Option<Ceiling>,
    /// Whether it ends in an operand.
    pub is_open_ended: bool,
}

/// What the operations that can be ambiguous make of a level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    None,
    /// Some have one of its operators, but none has it in a place that suits the level.
    Named,
    Taken,
}

#[derive(Debug)]
pub(crate) struct Precedence {
    pub levels: Levels,
    bindings: FxHashMap<ProductionId, Vec<Binding>>,
    /// Each family with the rules to which its thresholds matter.
    operands: FxHashSet<(usize, RuleId)>,
    /// By level.
    uses: Vec<Use>,
    unbound: [Binding; 1],
}

impl Precedence {
    pub fn new(cfg: &Cfg, passes: Passes) -> Self {
        let mut precedence = Self {
            levels: Levels::new(cfg),
            bindings: FxHashMap::default(),
            operands: FxHashSet::default(),
            uses: vec![Use::None; cfg.model.precedence.len()],
            unbound: Default::default(),
        };
        let listings = Listings::new(cfg);
        for (number, Family { operations, operands }) in families::find(cfg).iter().enumerate() {
            let binder = Binder {
                cfg,
                listings: &listings,
                ranker: Ranker::new(cfg, (&precedence.levels, &listings), operations),
                operations,
                number,
            };
            let productions = operations.iter().map(|operation| operation.production);
            precedence.bindings.extend(productions.zip(binder.bindings(passes)));
            precedence.operands.extend(operands.iter().map(|&rule| (number, rule)));
            if operations.iter().any(|operation| operation.right.is_some()) {
                binder.note_uses(&mut precedence.uses);
            }
        }
        precedence
    }

    /// At least one.
    pub fn bindings(&self, production: ProductionId) -> &[Binding] {
        self.bindings.get(&production).map_or(&self.unbound, |bindings| bindings)
    }

    /// Whether `rule`, as an operand, could meet a turn that `threshold` is about.
    pub fn concerns(&self, threshold: Threshold, rule: RuleId) -> bool {
        self.operands.contains(&(threshold.family, rule))
    }

    /// The levels that decide nothing, each with whether that is for their fixity.
    pub fn idle_levels<'c>(&self, cfg: &'c Cfg) -> impl Iterator<Item = (&'c Level, bool)> {
        // yacc's levels also settle conflicts that are not between operators.
        let may_idle = cfg.model.conventions.order != TreeOrder::BottomUp;
        let levels = cfg.model.precedence.iter().zip(&self.uses).filter(move |_| may_idle);
        levels.filter_map(|(level, &used)| {
            let is_unary: bool = matches!(level.fixity, Fixity::Prefix | Fixity::Postfix);
            (used == if is_unary { Use::Named } else { Use::None }).then_some((level, is_unary))
        })
    }
}

/// Binds the operations of one family.
struct Binder<'a> {
    cfg: &'a Cfg,
    listings: &'a Listings<'a>,
    ranker: Ranker<'a>,
    operations: &'a [Operation],
    number: usize,
}

impl Binder<'_> {
    fn bindings(&self, passes: Passes) -> Vec<Vec<Binding>> {
        let mut forbids = false;
        let mut all: Vec<Vec<Binding>> = Vec::new();
        for (index, operation) in self.operations.iter().enumerate() {
            let each = self.operators(operation).into_iter();
            all.push(each.map(|operator| self.binding(index, operator, &mut forbids)).collect());
        }
        let mut turns: Vec<u32> =
            all.iter().flatten().filter_map(|it| Some(it.strength?.value)).collect();
        turns.sort_with(Ord::cmp);
        for binding in all.iter_mut().flatten() {
            binding.ceiling = binding.ceiling.filter(|_| forbids);
            // Operands that take the same turns get the same threshold, and so share a procedure.
            binding.thresholds.retain_mut(|(_, threshold)| {
                let weaker = &turns[..turns.partition_point(|&turn| turn < threshold.least)];
                threshold.strict = threshold.strict.filter(|_| forbids || passes.pruning);
                weaker.last().map(|strongest| threshold.least = strongest + 1).is_some()
            });
        }
        if self.cfg.model.conventions.order == TreeOrder::Greedy {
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

    fn note_uses(&self, uses: &mut [Use]) {
        for operation in self.operations {
            for (at, item) in self.cfg.written(operation.production).items().iter().enumerate() {
                for operator in self.listings.of(item).unwrap_or_default() {
                    let taken: Option<usize> = self.ranker.level(operation, (at, operator));
                    for (number, level) in self.cfg.model.precedence.iter().enumerate() {
                        if level.operators.iter().any(|listed| is_same(listed, operator)) {
                            let used = if taken == Some(number) { Use::Taken } else { Use::Named };
                            uses[number] = uses[number].max(used);
                        }
                    }
                }
            }
        }
    }

    /// The operators of the first item that lists one with a level for the operation, or else a
    /// declared one. If none does, just `None`.
    fn operators(&self, operation: &Operation) -> Vec<Option<(Operator<'_>, Symbol)>> {
        let (cfg, production) = (self.cfg, operation.production);
        let first_with = |is_wanted: &dyn Fn(Operator<'_>) -> bool| {
            let items = cfg.written(production).items().iter().zip(cfg.items(production));
            items.enumerate().skip(operation.left.is_some().into()).find_map(
                |(at, (item, symbol))| {
                    let listed = self.listings.of(item).unwrap_or_default();
                    listed.iter().any(|&it| is_wanted((at, it))).then_some((at, listed, symbol))
                },
            )
        };
        let Some(first) = first_with(&|it| declared(&cfg.model, it.1, |_| true).is_some()) else {
            return vec![None];
        };
        let (at, listed, symbol) =
            first_with(&|it| self.ranker.level(operation, it).is_some()).unwrap_or(first);
        let pairs = listed.into_iter().zip(cfg.choices(symbol));
        pairs.map(|(operator, symbol)| Some(((at, operator), symbol))).collect()
    }

    fn binding(
        &self,
        index: usize,
        operator: Option<(Operator<'_>, Symbol)>,
        forbids: &mut bool,
    ) -> Binding {
        let (Operation { production, left, right, .. }, family) =
            (&self.operations[index], self.number);
        let mut binding = Binding {
            operator: operator.map(|((at, _), symbol)| (at, symbol)),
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
        let Some(right) = right else { return binding };
        let least =
            as_whole.map_or(0, |(level, fixity)| value(level) + u32::from(fixity != Fixity::Right));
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
