//! ANTLR 4.
//!
//! `parse` and `body` read each file, `gather` merges the files, and `lower` resolves the names.

mod body;
mod chars;
mod gather;
mod ignored;
pub(super) mod lexis;
mod lower;
mod parse;
mod problem;
mod sets;
mod syntax;

use std::cmp::Reverse;

use gather::Gathered;
pub(crate) use ignored::Ignored;
use problem::Problem;

use super::{Reading, Request};
use crate::grammar::{
    Alternative, Conventions, Expr, ExprKind, Files, Model, Repeat, Role, Rule, RuleId, TreeOrder,
};
use crate::sort::Sort;
use crate::{Diagnostic, Error, Notation, Scan, Span};

/// Placing a report reads its file, so past this many they only cost time.
pub(super) const MOST_REPORTS: usize = 100;

pub(super) fn read(request: &Request<'_>) -> Result<Reading, Error> {
    let mut files: Files = Files::default();
    let gathered: Gathered =
        gather::gather(request, &mut files).map_err(|mistake| files.locate(mistake))?;
    let (mut rules, code, mut diagnostics) =
        lower::lower(&gathered, request.limits.max_grammar_depth);
    let first: Option<usize> = rules.iter().position(|rule| rule.role == Role::Syntax);
    let start: RuleId = RuleId(first.unwrap_or(rules.len()) as u32);
    if first.is_none() {
        rules.push(any_tokens(gathered.header));
        diagnostics.push(Diagnostic::new(Problem::LexerOnly, gathered.header));
    }
    diagnostics.splice(0..0, gathered.diagnostics);
    diagnostics.sort_on(|found| Reverse(found.severity()));
    let diagnostics = diagnostics.into_iter().take(MOST_REPORTS);
    let diagnostics: Vec<Diagnostic> = diagnostics.map(|found| files.locate(found)).collect();
    let model: Model = Model {
        conventions: Conventions {
            order: TreeOrder::TopDown,
            has_lexer_rules: true,
            ..Conventions::default()
        },
        files,
        notation: Notation::Antlr,
        scan: Scan::Tokens,
        rules,
        start,
        own_start: start,
        precedence: Vec::new(),
        stream: Vec::new(),
        allowed: Vec::new(),
        outline: Vec::new(),
        mentions: Vec::new(),
    };
    Ok(Reading { model, dialect: None, code, diagnostics })
}

/// `tokens : .* EOF`, the start rule of a lexer on its own.
fn any_tokens(span: Span) -> Rule {
    let tokens: Expr = Expr::new(ExprKind::AnyToken, span).repeat(Repeat::STAR, span);
    let body: Expr = Expr::sequence([tokens, Expr::new(ExprKind::End, span)], span);
    Rule::new("tokens", span, vec![Alternative::new(body)])
}
