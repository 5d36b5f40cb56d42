//! The level of each operation, by the conventions of its grammar.

use std::cmp::Ordering;

use super::Levels;
use super::families::Operation;
use super::operators::{Operator, Operators, declared};
use crate::cfg::{Cfg, ProductionId, is_same};
use crate::grammar::{Expr, Fixity, Model, TreeOrder};

/// A level, the loosest lowest, with the way that a tie goes.
pub(super) type Rank = (usize, Fixity);

/// How an operation ranks as a turn, and against the turns that its last operand meets. Without the
/// latter, that operand takes them all.
pub(super) type Ranks = (Rank, Option<Rank>);

/// The level that yacc gives a production: that of its `%prec`, or else of its last terminal.
pub(super) fn yacc_level(cfg: &Cfg, production: ProductionId) -> Option<usize> {
    let (model, alternative) = (&cfg.model, cfg.alternative(production));
    let last = cfg.written(production).items().iter().rfind(|item| is_terminal(model, item));
    let implied = || declared(model, last.filter(|_| !alternative.has_no_level)?, |_| true);
    alternative.level.or_else(implied)
}

fn is_terminal(model: &Model, item: &Expr) -> bool {
    item.as_rule().is_none_or(|rule| model.is_token(rule))
}

pub(super) struct Ranker<'a> {
    cfg: &'a Cfg,
    levels: &'a Levels,
    operators: &'a Operators<'a>,
    operations: &'a [Operation],
    first_binary: usize,
}

impl<'a> Ranker<'a> {
    pub fn new(
        cfg: &'a Cfg,
        (levels, operators): (&'a Levels, &'a Operators<'a>),
        operations: &'a [Operation],
    ) -> Self {
        let first_binary = operations.iter().take_while(|it| !it.is_binary()).count();
        Self { cfg, levels, operators, operations, first_binary }
    }

    /// `None` if precedence has no say in the operation with this index.
    pub fn ranks(&self, index: usize, operator: Option<Operator<'_>>) -> Option<Ranks> {
        match self.cfg.model.conventions.order {
            TreeOrder::Greedy => self.by_directives(index, operator),
            TreeOrder::TopDown => Some(self.by_position(index)),
            TreeOrder::BottomUp => Some(self.as_yacc(index, operator)),
        }
    }

    /// Whether `long` is `short` with more items after it.
    pub fn is_twin(&self, short: &Operation, long: &Operation) -> bool {
        let [short, long] = [short, long].map(|it| self.cfg.written(it.production).items());
        long.len() > short.len() && long.iter().zip(short).all(|(a, b)| is_same(a, b))
    }

    pub fn has_longer_twin(&self, short: &Operation) -> bool {
        self.operations.iter().any(|long| self.is_twin(short, long))
    }

    /// Undeclared binary operators share the loosest level. An undeclared unary one goes by the
    /// order of the alternatives: the earlier stands higher in the tree, so it is looser.
    fn by_directives(&self, index: usize, operator: Option<Operator<'_>>) -> Option<Ranks> {
        let operation = &self.operations[index];
        let Operation { left, right, .. } = operation;
        let rank_of = |level: usize| self.rank_of(level);
        let declared: Option<Rank> =
            operator.and_then(|it| self.operators.level(operation, it)).map(rank_of);
        let as_binary: Option<Rank> =
            operator.and_then(|it| self.operators.binary_level(it.1)).map(rank_of);
        let rank: Rank = match (declared, index.cmp(&self.first_binary)) {
            (Some(rank), _) => rank,
            _ if operation.is_binary() => (self.operations.len(), Fixity::Left),
            // In a grammar of layers, such as one whose lambda is a primary, it takes all it can.
            _ if !left.or(*right)?.is_closed => return None,
            (_, Ordering::Less) => as_binary.unwrap_or((index, Fixity::Left)),
            _ => (self.above_declared() + index, Fixity::Left),
        };
        // `if E then E` has to read its last operand as `if E then E else E` does.
        let is_open = declared.is_none() && left.is_none() && self.has_longer_twin(operation);
        let has_end: bool = right.is_some() || declared.is_some();
        Some((rank, Some(rank).filter(|_| has_end && !is_open)))
    }

    /// ANTLR's earlier operator binds tighter.
    fn by_position(&self, index: usize) -> Ranks {
        let operation = &self.operations[index];
        let alternative = self.cfg.alternative(operation.production);
        let groups_left = operation.left.is_some() && !alternative.groups_right;
        let rank =
            (self.operations.len() - index, if groups_left { Fixity::Left } else { Fixity::Right });
        (rank, Some(rank).filter(|_| !alternative.has_no_level))
    }

    /// yacc compares the next token with the production, and shifts if either has no level.
    fn as_yacc(&self, index: usize, operator: Option<Operator<'_>>) -> Ranks {
        let (model, production) = (&self.cfg.model, self.operations[index].production);
        let as_whole = yacc_level(self.cfg, production);
        let as_turn = match operator {
            Some((1, operator)) => declared(model, operator, |_| true),
            _ => {
                // An operand after an operand begins with several terminals, which may differ in level.
                let first = self.cfg.first(&self.cfg.items(production).skip(1).collect::<Vec<_>>());
                let mut levels = first.iter().map(|terminal| self.levels.of(terminal));
                levels
                    .next()
                    .filter(|&level| levels.all(|other| other == level))
                    .unwrap_or(as_whole)
            }
        };
        let shifts: Rank = (self.above_declared(), Fixity::Right);
        (as_turn.map_or(shifts, |it| self.rank_of(it)), as_whole.map(|it| self.rank_of(it)))
    }

    fn rank_of(&self, level: usize) -> Rank {
        (self.operations.len() + 1 + level, self.cfg.model.precedence[level].fixity)
    }

    fn above_declared(&self) -> usize {
        self.operations.len() + 1 + self.cfg.model.precedence.len()
    }
}
