//! The right-hand sides of rules.
//!
//! The readers bound their depth by `Limits::max_grammar_depth`, so a walk over one expression
//! may recurse. A walk from rule to rule may not.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{CharSet, RuleId};
use crate::Span;

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    /// In a finished model, no sequence, choice or repetition has one: its items do.
    pub field: Option<Arc<Field>>,
}

/// The name in `name:item`.
#[derive(Debug)]
pub(crate) struct Field {
    pub name: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum ExprKind {
    /// Never of one item, and never directly within another. With no items it is ε.
    Sequence(Vec<Expr>),
    /// Never of one item.
    Choice(Vec<Expr>),
    Repeat(Box<Expr>, Repeat),
    Rule(RuleId),
    /// Never empty.
    Literal(Literal),
    /// One character. In a syntax rule in token mode it is a token without a name.
    Class(CharSet),
    /// `/source/` and what it means, in literals and classes. In a syntax rule in token mode it
    /// is a token without a name.
    Regex(String, Box<Expr>),
    /// `A - B`, over whole strings. ANTLR's `~X` in a parser rule is `AnyToken - X`.
    Except(Box<Expr>, Box<Expr>),
    Guard(Guard),
    /// ANTLR's `.` in a parser rule.
    AnyToken,
    /// ANTLR's `EOF`.
    End,
    /// Something that the grammar leaves to prose, such as ABNF's `<any letter>`.
    Prose(String),
}

/// `&X` or `!X`. It matches nothing, and only where what follows begins with `X`, or does not.
#[derive(Clone, Debug)]
pub(crate) struct Guard {
    pub is_negated: bool,
    /// `None` asks whether a line ends before the next token.
    pub test: Option<Box<Expr>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Literal {
    pub text: String,
    pub ignore_case: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Repeat {
    pub min: u32,
    pub max: Option<u32>,
    /// Whether it stops at its first chance.
    pub lazy: bool,
}

impl Repeat {
    pub const OPTION: Self = Self { min: 0, max: Some(1), lazy: false };
    pub const STAR: Self = Self { min: 0, max: None, lazy: false };
    pub const PLUS: Self = Self { min: 1, max: None, lazy: false };

    /// The repetition unrolled, from its last turn to its first: `x{2,4}` is `x x (x x?)?`.
    pub fn turns(self) -> impl ExactSizeIterator<Item = Turn> {
        let count = self.max.map_or(self.min.saturating_add(1), |max| max.max(self.min));
        (0..count).rev().map(move |before| match self.max {
            _ if before < self.min => Turn::Required,
            Some(_) => Turn::Optional(before - self.min),
            None => Turn::Loop,
        })
    }
}

/// A piece of an unrolled repetition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Turn {
    Required,
    /// It may be left out, with all that come after it. So many optional turns come before it.
    Optional(u32),
    /// Any number of turns.
    Loop,
}

impl Expr {
    pub fn new(kind: ExprKind, span: Span) -> Self {
        Self { kind, span, field: None }
    }

    /// Gives it a field, unless it has its own. A sequence or an option passes that to its items.
    pub fn name(&mut self, field: &Arc<Field>) {
        match &mut self.kind {
            ExprKind::Sequence(items) => items.iter_mut().for_each(|item| item.name(field)),
            ExprKind::Repeat(item, Repeat::OPTION) => item.name(field),
            ExprKind::Guard(_) => {}
            _ => _ = self.field.get_or_insert_with(|| Arc::clone(field)),
        }
    }

    pub fn named(mut self, name: &str, span: Span) -> Self {
        self.name(&Arc::new(Field { name: name.to_owned(), span }));
        self
    }

    pub fn empty(span: Span) -> Self {
        Self::new(ExprKind::Sequence(Vec::new()), span)
    }

    /// A literal, or ε if `text` is empty.
    pub fn literal(text: impl Into<String>, ignore_case: bool, span: Span) -> Self {
        let text: String = text.into();
        if text.is_empty() {
            return Self::empty(span);
        }
        Self::new(ExprKind::Literal(Literal { text, ignore_case }), span)
    }

    /// The items in a row, with nested sequences flattened.
    pub fn sequence(items: impl IntoIterator<Item = Self>, span: Span) -> Self {
        let items = items.into_iter();
        let mut flat: Vec<Self> = Vec::with_capacity(items.size_hint().0);
        for item in items {
            match item.kind {
                ExprKind::Sequence(inner) => flat.extend(inner),
                _ => flat.push(item),
            }
        }
        Self::one_or(flat, ExprKind::Sequence, span)
    }

    pub fn choice(items: Vec<Self>, span: Span) -> Self {
        Self::one_or(items, ExprKind::Choice, span)
    }

    fn one_or(items: Vec<Self>, several: fn(Vec<Self>) -> ExprKind, span: Span) -> Self {
        match <[Self; 1]>::try_from(items) {
            Ok([only]) => only,
            Err(items) => Self::new(several(items), span),
        }
    }

    pub fn repeat(self, repeat: Repeat, span: Span) -> Self {
        Self::new(ExprKind::Repeat(Box::new(self), repeat), span)
    }

    pub fn guard(self, is_negated: bool, span: Span) -> Self {
        Self::new(ExprKind::Guard(Guard { is_negated, test: Some(Box::new(self)) }), span)
    }

    pub fn as_guard(&self) -> Option<&Guard> {
        match &self.kind {
            ExprKind::Guard(guard) => Some(guard),
            _ => None,
        }
    }

    /// The literal that it is, with or without a guard after it.
    pub fn as_word(&self) -> Option<&Literal> {
        let (first, others) = self.items().split_first()?;
        first.as_literal().filter(|_| others.iter().all(|it| it.as_guard().is_some()))
    }

    pub fn as_rule(&self) -> Option<RuleId> {
        match self.kind {
            ExprKind::Rule(rule) => Some(rule),
            _ => None,
        }
    }

    pub fn as_literal(&self) -> Option<&Literal> {
        match &self.kind {
            ExprKind::Literal(literal) => Some(literal),
            _ => None,
        }
    }

    /// The items of a sequence; anything else is its own only item.
    pub fn items(&self) -> &[Self] {
        match &self.kind {
            ExprKind::Sequence(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// The options of a choice; anything else is its own only option.
    pub fn options(&self) -> &[Self] {
        match &self.kind {
            ExprKind::Choice(options) => options,
            _ => std::slice::from_ref(self),
        }
    }

    /// This and every expression within it, outermost first. A regex counts as one.
    pub fn walk(&self) -> impl Iterator<Item = &Self> {
        let mut siblings: &[Self] = std::slice::from_ref(self);
        let mut pending: SmallVec<[&[Self]; 8]> = SmallVec::new();
        std::iter::from_fn(move || {
            while siblings.is_empty() {
                siblings = pending.pop()?;
            }
            let expr: &Self;
            (expr, siblings) = siblings.split_first()?;
            let (first, second): (&[Self], &[Self]) = match &expr.kind {
                ExprKind::Sequence(parts) | ExprKind::Choice(parts) => (parts, &[]),
                ExprKind::Repeat(item, _) | ExprKind::Guard(Guard { test: Some(item), .. }) => {
                    (std::slice::from_ref(item), &[])
                }
                ExprKind::Except(kept, removed) => {
                    (std::slice::from_ref(kept), std::slice::from_ref(removed))
                }
                _ => return Some(expr),
            };
            for later in [std::mem::replace(&mut siblings, first), second] {
                if !later.is_empty() {
                    pending.push(later);
                }
            }
            Some(expr)
        })
    }

    /// Calls `change` on every expression within this one, and then on this one.
    pub fn edit(&mut self, change: &mut impl FnMut(&mut Self)) {
        match &mut self.kind {
            ExprKind::Sequence(parts) | ExprKind::Choice(parts) => {
                parts.iter_mut().for_each(|part| part.edit(change));
            }
            ExprKind::Repeat(item, _) | ExprKind::Guard(Guard { test: Some(item), .. }) => {
                item.edit(change)
            }
            ExprKind::Except(kept, removed) => {
                kept.edit(change);
                removed.edit(change);
            }
            _ => {}
        }
        change(self);
    }
}

impl Literal {
    /// What may stand at each of its characters.
    pub fn chars(&self) -> impl Iterator<Item = CharSet> {
        self.text.chars().map(|c| match self.ignore_case {
            true if c.is_ascii() => CharSet::from_ranges(
                [c.to_ascii_lowercase(), c.to_ascii_uppercase()].map(|c| (c, c)),
            ),
            true => CharSet::single(c).in_any_case(),
            false => CharSet::single(c),
        })
    }
}
