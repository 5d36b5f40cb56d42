//! The shapes that a condensed AST looks for in an alternative.

use crate::cfg::{Facts, Length, Listings, is_punctuation, is_same, text_of};
use crate::grammar::{Expr, ExprKind, Model, Repeat, RuleId, Shape};
use crate::graph::reach;

pub(super) enum Pattern<'m> {
    /// One operator with one or two operands: its index, and what goes before its text in the
    /// node's name.
    Operation(usize, &'static str),
    /// `T (op T)*`, `P (op T)?` or their tail forms: the operators of each way to turn.
    Chain(Vec<&'m Expr>),
    /// `'(' X ')'`.
    Parentheses,
    Plain,
}

pub(super) struct Forms<'a, 'm> {
    pub model: &'m Model,
    pub facts: &'a Facts,
    pub listings: &'a Listings<'m>,
}

/// How many rules to look through in search of a list.
const LONGEST_DETOUR: usize = 16;

impl<'m> Forms<'_, 'm> {
    pub fn of(&self, rule: RuleId, items: &'m [Expr]) -> Pattern<'m> {
        match items {
            [left, op, right] if is_operand(left) && self.is_infix(op) && is_operand(right) => {
                Pattern::Operation(1, "")
            }
            [open, inner, close]
                if is(open, "(")
                    && is(close, ")")
                    && is_operand(inner)
                    && !self.is_list(inner, rule) =>
            {
                Pattern::Parentheses
            }
            [op, operand] if self.is_affix(op) && is_operand(operand) => Pattern::Operation(0, ""),
            [operand, op] if is_operand(operand) && self.is_affix(op) => {
                Pattern::Operation(1, "post")
            }
            [first, rest] if is_operand(first) => self.chain(rest).unwrap_or(Pattern::Plain),
            _ => Pattern::Plain,
        }
    }

    fn is_infix(&self, expr: &'m Expr) -> bool {
        let is_operator = |listed: &&Expr| {
            text_of(listed).is_some_and(|text| {
                !matches!(&*text, "(" | ")" | "[" | "]" | "{" | "}" | "," | ";")
            })
        };
        let is_shaped: bool =
            expr.as_rule().is_some_and(|rule| self.model[rule].shape == Shape::Hide);
        !is_shaped && self.listings.of(expr).is_some_and(|listed| listed.iter().all(is_operator))
    }

    fn is_affix(&self, expr: &'m Expr) -> bool {
        let is_declared = |operator: &Expr| {
            self.model
                .precedence
                .iter()
                .flat_map(|level| &level.operators)
                .any(|named| is_same(named, operator))
        };
        let listed: &[&Expr] =
            expr.as_rule().and_then(|rule| self.listings.of_rule(rule)).unwrap_or(&[]);
        self.is_infix(expr)
            && listed.iter().all(|operator| is_punctuation(operator) || is_declared(operator))
    }

    fn chain(&self, rest: &'m Expr) -> Option<Pattern<'m>> {
        let tail: RuleId = match &rest.kind {
            ExprKind::Repeat(turn, _) => {
                return self.turns(turn.options(), None).map(Pattern::Chain);
            }
            ExprKind::Rule(tail)
                if !self.model.is_token(*tail) && self.model[*tail].shape == Shape::Default =>
            {
                *tail
            }
            _ => return None,
        };
        let options =
            self.model[tail].alternatives.iter().flat_map(|alternative| alternative.body.options());
        let (empty, others): (Vec<&Expr>, Vec<&Expr>) =
            options.partition(|option| self.is_empty(option));
        let (options, repeat): (Vec<&Expr>, Repeat) = match (&empty[..], &others[..]) {
            ([], [Expr { kind: ExprKind::Repeat(turn, repeat), .. }]) => {
                (turn.options().iter().collect(), *repeat)
            }
            ([_, ..], [_, ..]) => (others, Repeat::OPTION),
            _ => return None,
        };
        let recursive =
            self.turns(options.iter().copied(), Some(tail)).filter(|_| repeat == Repeat::OPTION);
        recursive.or_else(|| self.turns(options, None)).map(Pattern::Chain)
    }

    /// The operator of each option, which must end in `tail` if there is one.
    fn turns(
        &self,
        options: impl IntoIterator<Item = &'m Expr>,
        tail: Option<RuleId>,
    ) -> Option<Vec<&'m Expr>> {
        let turn = |option: &'m Expr| {
            let ([op, operand], rest) = option.items().split_first_chunk()?;
            let ends_well: bool = rest.iter().map(Expr::as_rule).eq(tail.map(Some));
            (ends_well && self.is_infix(op) && is_operand(operand)).then_some(op)
        };
        options.into_iter().map(turn).collect()
    }

    fn is_empty(&self, expr: &Expr) -> bool {
        expr.items().iter().all(|item| {
            item.as_rule().is_some_and(|rule| self.facts.length(rule) == Length::Fixed(0))
        })
    }

    /// Whether `inner`, which stands in parentheses in `holder`, is a list of items.
    fn is_list(&self, inner: &'m Expr, holder: RuleId) -> bool {
        let mut current: &'m Expr = inner;
        for _ in 0..LONGEST_DETOUR {
            let rule: RuleId = match &current.kind {
                ExprKind::Repeat(item, Repeat::OPTION) => {
                    current = item;
                    continue;
                }
                ExprKind::Rule(rule) if !self.model.is_token(*rule) => *rule,
                _ => return false,
            };
            let options = self.model[rule]
                .alternatives
                .iter()
                .flat_map(|alternative| alternative.body.options());
            let options: Vec<&Expr> = options.filter(|option| !self.is_empty(option)).collect();
            // Among many alternatives, `op E` and `E E` are operations.
            let may_list = |option: &&&Expr| options.len() <= 2 || option.items().len() != 2;
            if options.iter().filter(may_list).any(|option| self.lists(rule, option, holder)) {
                return true;
            }
            let [only] = options[..] else { return false };
            current = only;
        }
        false
    }

    /// Whether this option of `rule` strings items together with `,`, `;` or nothing.
    fn lists(&self, rule: RuleId, option: &'m Expr, holder: RuleId) -> bool {
        let is_separator = |item: &Expr| is(item, ",") || is(item, ";");
        let separates = |expr: &Expr| expr.items().iter().any(is_separator);
        let continues = |item: &Expr| match &item.kind {
            ExprKind::Repeat(turn, _) => separates(turn),
            ExprKind::Rule(tail) => {
                let mut alternatives = self.model[*tail].alternatives.iter();
                !self.model.is_token(*tail)
                    && alternatives.any(|it| it.body.items().first().is_some_and(is_separator))
            }
            _ => false,
        };
        let is_self = |item: &Expr| item.as_rule() == Some(rule);
        match option.items() {
            [Expr { kind: ExprKind::Repeat(item, repeat), .. }] => {
                repeat.max != Some(1) || self.lists(rule, item, holder)
            }
            [first, between, last] if is_separator(between) => is_self(first) || is_self(last),
            [first, second, ..] if is_operand(first) && continues(second) => true,
            [first, Expr { kind: ExprKind::Repeat(item, repeat), .. }] => {
                repeat.max != Some(1)
                    && first.as_rule().is_some_and(|first| item.as_rule() == Some(first))
            }
            [first, last] if is_self(first) && is_operand(last) && !self.is_affix(last) => {
                self.facts.is_nullable(rule) || !self.is_application(rule, holder)
            }
            [first, last] => is_operand(first) && !self.is_affix(first) && is_self(last),
            _ => false,
        }
    }

    /// `term = term atom | atom` has the form of a list. It applies a function if it may be just
    /// the parentheses of `holder`, and is an expression in its own right: the whole input, or the
    /// end of one of its own atoms.
    fn is_application(&self, rule: RuleId, holder: RuleId) -> bool {
        let model = self.model;
        let inner = model.ids().filter(|&other| self.facts.recurse_together(rule, other));
        let mut options =
            inner.flat_map(|it| &model[it].alternatives).flat_map(|it| it.body.options());
        let is_last = |option: &Expr| option.items().last().and_then(Expr::as_rule) == Some(rule);
        let wrapped = |it: usize| {
            model.rules[it].alternatives.iter().filter_map(|it| Some(it.body.as_rule()?.index()))
        };
        reach(model.rules.len(), [rule.index()], wrapped)[holder]
            && (rule == model.own_start || options.any(is_last))
    }
}

fn is_operand(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Rule(_) | ExprKind::Regex(..) => true,
        ExprKind::Class(set) => set.as_single().is_none(),
        _ => false,
    }
}

fn is(expr: &Expr, text: &str) -> bool {
    text_of(expr).is_some_and(|own| own == text)
}
