//! One file's rules and directives, whatever its notation, with no name resolved yet.

use super::dialect::Dialect;
use super::text::typed;
use crate::grammar::{Alternative, Expr, ExprKind, Fixity, RuleId, Shape, StreamKind};
use crate::{Diagnostic, Span};

pub(super) struct Document<'a> {
    pub text: &'a str,
    /// The offset of `text` among the grammar's files.
    pub base: usize,
    pub dialect: Dialect,
    pub definitions: Vec<Definition>,
    pub directives: Vec<Directive>,
    /// The mistakes that belong to no rule.
    pub mistakes: Vec<Diagnostic>,
    /// The lines that were passed over as prose.
    pub prose: Vec<Span>,
    pub diagnostics: Vec<Diagnostic>,
}

impl<'a> Document<'a> {
    pub fn new(text: &'a str, base: usize, dialect: Dialect) -> Self {
        let (definitions, directives, mistakes, prose, diagnostics) = Default::default();
        Self { text, base, dialect, definitions, directives, mistakes, prose, diagnostics }
    }

    /// Every expression in the rules.
    pub fn exprs(&self) -> impl Iterator<Item = &Expr> {
        self.definitions.iter().flat_map(Definition::exprs)
    }

    /// Whether some literal is written as itself, with no quotes.
    pub fn has_bare_terminals(&self) -> bool {
        self.exprs().any(|expr| {
            let written: &str = self.text_at(expr.span);
            expr.as_literal().is_some_and(|literal| {
                written.chars().map(typed).eq(literal.text.chars().map(typed))
            })
        })
    }

    pub fn text_at(&self, span: Span) -> &'a str {
        &self.text[span.start - self.base..span.end - self.base]
    }
}

#[derive(Default)]
pub(super) struct Definition {
    pub name: Span,
    pub sign: Sign,
    pub alternatives: Vec<Alternative>,
    /// Where its last line ends.
    pub end: usize,
    /// Whether it comes after `@terminals`.
    pub is_token: bool,
    pub comments: Vec<String>,
    /// Why it could not be read.
    pub mistake: Option<Diagnostic>,
    /// The `Const` of `Value[Const] : …`.
    pub parameters: Vec<String>,
    /// For the name at each place, what it passes on.
    pub arguments: Vec<(Span, Vec<Argument>)>,
    /// For the alternative with each index, what must hold.
    pub conditions: Vec<(usize, Argument)>,
}

impl Definition {
    pub fn exprs(&self) -> impl Iterator<Item = &Expr> {
        self.alternatives.iter().flat_map(|alternative| alternative.body.walk())
    }
}

/// `+Const`, `~Const` or `?Const`.
#[derive(Clone, Debug)]
pub(super) struct Argument {
    pub parameter: String,
    /// `None` passes on the value that the parameter has here.
    pub value: Option<bool>,
}

/// What a definition means for an earlier one of the same name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Sign {
    /// It is the whole rule, so there must be no other.
    #[default]
    Defines,
    /// It is one production among others, as in `A → x`.
    Produces,
    /// ABNF's `=/`.
    Adds,
}

pub(super) struct Directive {
    pub kind: DirectiveKind,
    /// Mentions, literals or patterns, as the kind allows.
    pub arguments: Vec<Expr>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DirectiveKind {
    Start,
    Skip,
    Token,
    Keywords,
    Brackets,
    Case {
        ignore: bool,
    },
    Level(Fixity),
    Shape(Shape),
    Stream(StreamKind),
    /// `%insert X before Y...`.
    Omit,
    /// Without a value, its second argument is a guard.
    Predicate(Option<bool>),
    Prefer,
    Delimited,
    Allow,
    Outline,
}

/// A use of the name that is written at `span`. Assembly puts in the rule that it means.
pub(super) fn mention(span: Span) -> Expr {
    Expr::new(ExprKind::Rule(RuleId(u32::MAX)), span)
}
