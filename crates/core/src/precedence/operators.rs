//! Finds the words through which the directives give an operation its level.

use super::families::Operation;
use crate::cfg::{Cfg, Listings, Symbol, is_same};
use crate::grammar::{Expr, ExprKind, Fixity, Model, RuleId, TreeOrder};

/// How many expressions of one operation are searched for phrases. It bounds the depth too.
const MOST_SEARCHED: usize = 512;

/// An operator, and the index of the item that holds it.
pub(super) type Operator<'c> = (usize, &'c Expr);

/// An operation with one of its operators. The symbol is what its item then reads, unless that
/// reads all its phrases alike.
pub(super) type Variant<'c> = Option<(Operator<'c>, Option<Symbol>)>;

/// What the operations that can be ambiguous make of a level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Use {
    None,
    /// Some have one of its operators, but none has it in a place that suits the level.
    Named,
    Taken,
}

/// The first level of a wanted fixity that names `operator`.
pub(super) fn declared(
    model: &Model,
    operator: &Expr,
    wanted: impl Fn(Fixity) -> bool,
) -> Option<usize> {
    model.precedence.iter().position(|level| {
        wanted(level.fixity) && level.operators.iter().any(|listed| is_same(listed, operator))
    })
}

/// An item that holds operators of several words, as `('in' | 'not' 'in')` does.
struct Phrases<'c> {
    at: usize,
    /// For each phrase, its first word with a level that suits the operation, and that level.
    words: Vec<Option<(&'c Expr, usize)>>,
}

impl<'c> Phrases<'c> {
    /// One that stands for them all, if they have one level.
    fn common(&self) -> Option<Operator<'c>> {
        let (word, level) = (*self.words.first()?)?;
        self.words.iter().all(|it| it.is_some_and(|it| it.1 == level)).then_some((self.at, word))
    }
}

/// The operators of one family.
pub(super) struct Operators<'c> {
    cfg: &'c Cfg,
    listings: &'c Listings<'c>,
    /// Those of the operations that have an operand at each end.
    infixes: Vec<&'c Expr>,
}

impl<'c> Operators<'c> {
    pub fn new(cfg: &'c Cfg, listings: &'c Listings<'c>, operations: &[Operation]) -> Self {
        let binary = operations.iter().filter(|it| it.is_binary());
        let items = binary.flat_map(|it| cfg.written(it.production).items());
        let mut infixes: Vec<&Expr> = Vec::new();
        if !cfg.model.precedence.is_empty() {
            infixes.extend(items.filter_map(|item| listings.of(item)).flatten());
        }
        Self { cfg, listings, infixes }
    }

    /// The level that the directives give an operation through one of its operators. A unary one
    /// takes a level for binary operators too, unless that is meant for a binary twin.
    pub fn level(&self, operation: &Operation, (at, operator): Operator<'_>) -> Option<usize> {
        let own: Option<Fixity> = match (operation.left, operation.right, at) {
            (Some(_), None, _) => Some(Fixity::Postfix),
            (None, _, 0) => Some(Fixity::Prefix),
            _ => None,
        };
        let may_be_binary: bool = operation.left.is_some() && !operation.tails.is_empty();
        declared(&self.cfg.model, operator, |fixity| Some(fixity) == own).or_else(|| {
            let has_twin = || self.infixes.iter().any(|it| is_same(it, operator));
            self.binary_level(operator).filter(|_| own.is_none() || may_be_binary || !has_twin())
        })
    }

    pub fn binary_level(&self, operator: &Expr) -> Option<usize> {
        declared(&self.cfg.model, operator, |it| !matches!(it, Fixity::Prefix | Fixity::Postfix))
    }

    /// One for each operator of the first item that lists one with a suitable level. Failing that,
    /// phrases with one level count, and then any declared operator. At least one.
    pub fn variants(&self, operation: &Operation) -> Vec<Variant<'c>> {
        if self.cfg.model.precedence.is_empty() {
            return vec![None];
        }
        let is_declared = |it: Operator<'_>| declared(&self.cfg.model, it.1, |_| true).is_some();
        self.suitable(operation)
            .or_else(|| Some(vec![Some((self.phrases(operation)?.common()?, None))]))
            .or_else(|| self.listed(operation, &is_declared))
            .unwrap_or_else(|| vec![None])
    }

    /// The item, if any, whose phrases have levels that no variant can follow, since they differ.
    pub fn mixed_item(&self, operation: &Operation) -> Option<&'c Expr> {
        let phrases: Phrases<'c> = self.phrases(operation).filter(|it| it.common().is_none())?;
        // An operand after an operand, as in a call, may well begin with a declared word.
        let are_operators: bool =
            operation.is_binary() || phrases.words.iter().all(Option::is_some);
        (are_operators && self.suitable(operation).is_none())
            .then(|| &self.cfg.written(operation.production).items()[phrases.at])
    }

    pub fn note_uses(&self, operation: &Operation, uses: &mut [Use]) {
        for (at, item) in self.cfg.written(operation.production).items().iter().enumerate() {
            for operator in self.listings.of(item).unwrap_or_default() {
                for (level, used) in self.cfg.model.precedence.iter().zip(&mut *uses) {
                    if level.operators.iter().any(|listed| is_same(listed, operator)) {
                        *used = Use::Named.max(*used);
                    }
                }
                self.level(operation, (at, operator))
                    .into_iter()
                    .for_each(|it| uses[it] = Use::Taken);
            }
        }
        let phrases = self.phrases(operation).filter(|it| it.common().is_some());
        if let Some(Some((_, level))) = phrases.and_then(|it| it.words.first().copied()) {
            uses[level] = Use::Taken;
        }
    }

    fn suitable(&self, operation: &Operation) -> Option<Vec<Variant<'c>>> {
        self.listed(operation, &|it| self.level(operation, it).is_some())
    }

    /// The variants for the first item that lists a wanted operator.
    fn listed(
        &self,
        operation: &Operation,
        is_wanted: &dyn Fn(Operator<'_>) -> bool,
    ) -> Option<Vec<Variant<'c>>> {
        let (cfg, production) = (self.cfg, operation.production);
        let items = cfg.written(production).items().iter().zip(cfg.items(production));
        items.enumerate().skip(operation.left.is_some().into()).find_map(|(at, (item, symbol))| {
            let listed: Vec<&Expr> = self.listings.of(item)?;
            listed.iter().any(|&it| is_wanted((at, it))).then(|| {
                let pairs = listed.into_iter().zip(cfg.choices(symbol));
                pairs.map(|(operator, symbol)| Some(((at, operator), Some(symbol)))).collect()
            })
        })
    }

    /// Those of the first item that has a word with a suitable level, up to the next operand.
    fn phrases(&self, operation: &Operation) -> Option<Phrases<'c>> {
        let model: &Model = &self.cfg.model;
        if model.conventions.order != TreeOrder::Greedy || model.precedence.is_empty() {
            return None;
        }
        let mut left: usize = MOST_SEARCHED;
        let items = self.cfg.written(operation.production).items().iter().enumerate();
        for (at, item) in items.skip(operation.left.is_some().into()) {
            let words = self.words(operation, (at, item), &mut left);
            if words.iter().any(Option::is_some) {
                return Some(Phrases { at, words });
            }
            if self.holds_operand(operation, item) {
                break;
            }
        }
        None
    }

    /// As in [`Phrases`], for a part of an item.
    fn words(
        &self,
        operation: &Operation,
        (at, part): (usize, &'c Expr),
        left: &mut usize,
    ) -> Vec<Option<(&'c Expr, usize)>> {
        let Some(less) = left.checked_sub(1) else { return vec![None] };
        *left = less;
        let cfg: &'c Cfg = self.cfg;
        let mut within = |part: &'c Expr| self.words(operation, (at, part), left);
        match &part.kind {
            ExprKind::Choice(options) => options.iter().flat_map(within).collect(),
            ExprKind::Repeat(body, _) => within(body),
            ExprKind::Sequence(items) => {
                let operand = items.iter().position(|it| self.holds_operand(operation, it));
                let mut all = items[..operand.map_or(items.len(), |it| it + 1)].iter().map(within);
                all.find(|words| words.iter().any(Option::is_some)).unwrap_or_else(|| vec![None])
            }
            &ExprKind::Rule(rule) if !cfg.model.is_token(rule) => match cfg.facts.group(rule) {
                Some(_) => vec![None],
                None => {
                    cfg.model[rule].alternatives.iter().flat_map(|it| within(&it.body)).collect()
                }
            },
            _ => {
                let is_word: bool = self.listings.of(part).is_some();
                vec![self.level(operation, (at, part)).filter(|_| is_word).map(|it| (part, it))]
            }
        }
    }

    fn holds_operand(&self, operation: &Operation, part: &Expr) -> bool {
        let own: RuleId = self.cfg.owner(operation.production).rule;
        part.walk().filter_map(Expr::as_rule).any(|it| self.cfg.facts.recurse_together(own, it))
    }
}
