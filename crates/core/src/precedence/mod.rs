//! Settles `E op E` by precedence climbing, through any wrapper rules.
//!
//! Each turn of a loop gets a strength, and a last operand gets a threshold. It takes a turn that
//! is too weak only if nothing else can, so no sentence is lost. Only a non-associative operator
//! forbids anything.

mod binder;
mod conflicts;
mod families;
mod operators;
mod ranks;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use conflicts::{Levels, Resolution};

use self::binder::Binder;
use self::families::Family;
use self::operators::{Operators, Use};
use self::ranks::Ranker;
use crate::Span;
use crate::cfg::{Cfg, Listings, ProductionId, Symbol};
use crate::grammar::{Fixity, RuleId, TreeOrder};
use crate::passes::Passes;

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

/// Why a directive decides nothing.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Idle {
    /// No ambiguous rule has the level's operators.
    Unused,
    /// None has them in the place that the level is for.
    Misplaced,
    /// An item has operators of several levels, and some have several words.
    Mixed,
}

#[derive(Debug)]
pub(crate) struct Precedence {
    pub levels: Levels,
    bindings: FxHashMap<ProductionId, Vec<Binding>>,
    /// Each family with the rules to which its thresholds matter.
    operands: FxHashSet<(usize, RuleId)>,
    /// Where the directives decide less than they seem to.
    pub idle: Vec<(Span, Idle)>,
    unbound: [Binding; 1],
}

impl Precedence {
    pub fn new(cfg: &Cfg, passes: Passes) -> Self {
        let mut precedence = Self {
            levels: Levels::new(cfg),
            bindings: FxHashMap::default(),
            operands: FxHashSet::default(),
            idle: Vec::new(),
            unbound: Default::default(),
        };
        let listings = Listings::new(cfg);
        let mut uses: Vec<Use> = vec![Use::None; cfg.model.precedence.len()];
        for (number, Family { operations, operands }) in families::find(cfg).iter().enumerate() {
            let operators = &Operators::new(cfg, &listings, operations);
            let ranker = Ranker::new(cfg, (&precedence.levels, operators), operations);
            let binder = Binder { cfg, operators, ranker, operations, number };
            let productions = operations.iter().map(|operation| operation.production);
            precedence.bindings.extend(productions.zip(binder.bindings(passes)));
            precedence.operands.extend(operands.iter().map(|&rule| (number, rule)));
            let is_open = operations.iter().any(|it| it.right.is_some() || !it.tails.is_empty());
            for operation in
                operations.iter().filter(|_| is_open && !cfg.model.precedence.is_empty())
            {
                operators.note_uses(operation, &mut uses);
                precedence
                    .idle
                    .extend(operators.mixed_item(operation).map(|it| (it.span, Idle::Mixed)));
            }
        }
        // yacc's levels also settle conflicts that are not between operators.
        let may_idle: bool = cfg.model.conventions.order != TreeOrder::BottomUp;
        for (level, used) in cfg.model.precedence.iter().zip(uses).filter(|_| may_idle) {
            precedence.idle.extend(
                match (used, matches!(level.fixity, Fixity::Prefix | Fixity::Postfix)) {
                    (Use::None, false) => Some((level.span, Idle::Unused)),
                    (Use::Named, true) => Some((level.span, Idle::Misplaced)),
                    _ => None,
                },
            );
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
}
