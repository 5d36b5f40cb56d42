//! From the model to plain productions.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Flat, Kind, Part, Place, Production, Symbol};
use crate::Span;
use crate::analysis::{END, Facts, TerminalSet};
use crate::grammar::{Expr, ExprKind, Model, Repeat, RuleId};

/// Of a counted repetition's optional turns, only this many are kept. That drops long sentences
/// and changes no set.
const MOST_TURNS: u32 = 16;

impl Flat {
    pub fn new(model: Arc<Model>) -> Self {
        let facts: Facts = Facts::new(&model);
        let rule_part = |rule: RuleId| Part {
            kind: Kind::Rule,
            rule,
            span: model[rule].span,
            productions: Vec::new(),
            nullable: facts.nullable[rule.index()],
            first: facts.first[rule.index()].clone(),
        };
        let flat: Self = Self {
            parts: model.ids().map(rule_part).collect(),
            model: Arc::clone(&model),
            facts,
            productions: Vec::new(),
            leaves: Vec::new(),
            uses: Vec::new(),
            top: 0,
        };
        let mut lowering: Lowering =
            Lowering { flat, rule: model.start, known_leaves: FxHashMap::default() };
        lowering.top();
        for rule in model.ids().filter(|&rule| !model.is_token(rule)) {
            lowering.rule = rule;
            for alternative in &model[rule].alternatives {
                let symbols: Vec<Symbol> = lowering.symbols(&alternative.body);
                lowering.production(rule.index(), symbols, alternative.body.span);
            }
        }
        lowering.flat.with_uses()
    }

    fn with_uses(mut self) -> Self {
        self.uses = vec![Vec::new(); self.parts.len()];
        for (production, Production { symbols, .. }) in self.productions.iter().enumerate() {
            for (index, symbol) in symbols.iter().enumerate() {
                if let Symbol::Part(part) = *symbol {
                    self.uses[part].push(Place { production, index });
                }
            }
        }
        self
    }
}

struct Lowering {
    flat: Flat,
    /// The rule being lowered.
    rule: RuleId,
    known_leaves: FxHashMap<Vec<usize>, usize>,
}

impl Lowering {
    fn top(&mut self) {
        let span: Span = self.flat.model[self.rule].span;
        let mut symbols: Vec<Symbol> = self.symbols(&Expr::new(ExprKind::Rule(self.rule), span));
        symbols.push(self.leaf(vec![END]));
        self.part(Kind::Group, span, vec![(symbols, span)]);
        self.flat.top = self.flat.parts.len() - 1;
    }

    fn symbols(&mut self, expr: &Expr) -> Vec<Symbol> {
        let Flat { model, facts, .. } = &self.flat;
        let terminals: Option<TerminalSet> = match expr.kind {
            ExprKind::Except(..) => facts.single_of(model, expr),
            _ => facts.terminals.of(model, expr),
        };
        if let Some(terminals) = terminals {
            return vec![self.leaf(terminals.ones().collect())];
        }
        match &expr.kind {
            ExprKind::Sequence(items) => items.iter().flat_map(|item| self.symbols(item)).collect(),
            ExprKind::Choice(options) => {
                let options = options.iter().map(|option| (self.symbols(option), option.span));
                let options: Vec<(Vec<Symbol>, Span)> = options.collect();
                vec![self.part(Kind::Group, expr.span, options)]
            }
            ExprKind::Repeat(item, repeat) => self.repeat(item, *repeat, expr.span),
            ExprKind::Rule(rule) => vec![Symbol::Part(rule.index())],
            ExprKind::Literal(literal) => {
                let sets = literal.chars().map(|c| facts.terminals.of_chars(&c).ones().collect());
                let sets: Vec<Vec<usize>> = sets.collect();
                sets.into_iter().map(|terminals| self.leaf(terminals)).collect()
            }
            ExprKind::Regex(_, meaning) => self.symbols(meaning),
            ExprKind::Except(kept, _) => {
                let nullable: bool = facts.is_nullable(expr);
                let kept: (Vec<Symbol>, Span) = (self.symbols(kept), kept.span);
                let part: usize = self.flat.parts.len();
                self.part(Kind::Except, expr.span, vec![kept]);
                self.flat.parts[part].nullable = nullable;
                vec![Symbol::Part(part)]
            }
            ExprKind::Class(_) | ExprKind::AnyToken | ExprKind::End | ExprKind::Prose(_) => {
                vec![self.leaf(Vec::new())]
            }
        }
    }

    /// The turns that must be, and then a loop or a nest of options for those that may be.
    fn repeat(&mut self, item: &Expr, repeat: Repeat, span: Span) -> Vec<Symbol> {
        if repeat.max == Some(0) {
            return Vec::new();
        }
        let symbols: Vec<Symbol> = self.symbols(item);
        let turn: Symbol = match symbols[..] {
            [only] => only,
            _ => self.part(Kind::Group, item.span, vec![(symbols, item.span)]),
        };
        let mut symbols: Vec<Symbol> = self.times(turn, repeat.min, span);
        // A loop is one option that goes on with itself: the next part to be made.
        let (options, mut rest): (u32, Option<Symbol>) = match repeat.max {
            Some(max) => (max.saturating_sub(repeat.min).min(MOST_TURNS), None),
            None => (1, Some(Symbol::Part(self.flat.parts.len()))),
        };
        for _ in 0..options {
            let taken: Vec<Symbol> = [turn].into_iter().chain(rest).collect();
            rest = Some(self.part(Kind::Repeat, span, vec![(taken, item.span), (vec![], span)]));
        }
        symbols.extend(rest);
        symbols
    }

    /// `symbol` so many times, by doubling.
    fn times(&mut self, symbol: Symbol, count: u32, span: Span) -> Vec<Symbol> {
        if count <= MOST_TURNS {
            return vec![symbol; count as usize];
        }
        let pair: Symbol = self.part(Kind::Group, span, vec![(vec![symbol; 2], span)]);
        let mut symbols: Vec<Symbol> = self.times(pair, count / 2, span);
        symbols.extend((count % 2 == 1).then_some(symbol));
        symbols
    }

    /// A new part. All that it uses but itself is finished, so one pass gives its facts.
    fn part(&mut self, kind: Kind, span: Span, options: Vec<(Vec<Symbol>, Span)>) -> Symbol {
        let part: usize = self.flat.parts.len();
        self.flat.parts.push(Part {
            kind,
            rule: self.rule,
            span,
            productions: Vec::new(),
            nullable: false,
            first: self.flat.facts.terminals.none(),
        });
        for (symbols, span) in options {
            let first: TerminalSet = self.flat.first(&symbols);
            self.flat.parts[part].first.union_with(&first);
            self.flat.parts[part].nullable |= self.flat.is_nullable(&symbols);
            self.production(part, symbols, span);
        }
        Symbol::Part(part)
    }

    fn production(&mut self, part: usize, symbols: Vec<Symbol>, span: Span) {
        self.flat.parts[part].productions.push(self.flat.productions.len());
        self.flat.productions.push(Production { part, symbols, span });
    }

    fn leaf(&mut self, terminals: Vec<usize>) -> Symbol {
        let leaves: &mut Vec<Vec<usize>> = &mut self.flat.leaves;
        Symbol::Leaf(*self.known_leaves.entry(terminals).or_insert_with_key(|terminals| {
            leaves.push(terminals.clone());
            leaves.len() - 1
        }))
    }
}
