//! Literals that a notation cannot write as they are, for their letter case or their characters.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::antlr::only_literal;
use super::has_directives;
use crate::grammar::{Expr, ExprKind, Literal, Model, Role, Rule, RuleId};
use crate::rewrite::expr::{any_of, unlabelled, use_of};
use crate::rewrite::work::Workpiece;
use crate::rewrite::write::terminal::is_plain;
use crate::{Notation, Scan, Span};

const BUILT_IN: [&str; 7] = ["id", "ident", "identifier", "num", "number", "integer", "string"];

/// Spells such a literal in pieces. Among tokens the pieces would come apart, so there they get
/// a token of their own, which wins ties as the literal did.
pub fn spell(work: &mut Workpiece, target: Notation) {
    let model: &Model = &work.model;
    let literals = model.rules.iter().flat_map(Rule::exprs).filter_map(Expr::as_literal);
    let exact: FxHashSet<String> =
        literals.filter(|it| !it.ignore_case).map(|it| it.text.clone()).collect();
    let keywords: FxHashSet<RuleId> =
        model.ids().filter(|&id| only_literal(&model[id]).is_some()).collect();
    let rivals: FxHashMap<String, IndexSet<String, FxBuildHasher>> = exact_by_lower_case(model);
    let token_names =
        model.ids().filter(|&id| model.is_token(id)).map(|id| model[id].name.to_lowercase());
    let token_names: FxHashSet<String> = token_names.chain(BUILT_IN.map(String::from)).collect();
    let mut tokens: IndexMap<Literal, RuleId, FxBuildHasher> = IndexMap::default();
    work.replace_all(|work, rule, expr| {
        let (literal, span): (&Literal, Span) = (expr.as_literal()?, expr.span);
        let in_token: bool = work.model.is_token(rule);
        // `%ignore-case 'x'` reaches every `'x'` in a syntax rule or alone in a token.
        let has_directive: bool = has_directives(target)
            && !exact.contains(&literal.text)
            && (!in_token || keywords.contains(&rule));
        let spelt: Expr = if has_directives(target) && names_token(&literal.text, &token_names) {
            let rest: Literal = Literal { text: literal.text[1..].to_owned(), ..*literal };
            Expr::sequence(
                [Expr::literal("<", false, span), pieces(&rest, false, target, span)],
                span,
            )
        } else {
            pieces(literal, has_directive, target, span)
        };
        if in_token || spelt.as_literal().is_some() || work.model.scan == Scan::Chars {
            return Some(spelt);
        }
        let lower: String = literal.text.to_lowercase();
        let text: String = if literal.ignore_case { lower.clone() } else { literal.text.clone() };
        let token: RuleId = *tokens.entry(Literal { text, ..*literal }).or_insert_with(|| {
            let token: RuleId = match literal.text.starts_with(char::is_alphabetic) {
                true => work.named_helper(rule, literal.text.to_uppercase()),
                false => work.helper(rule, "token"),
            };
            work.rule(token).role = Role::Token;
            work.rule(token).alternatives = unlabelled([spelt]);
            token
        });
        // An exact literal with the same letters wins the tie, so it is let in beside the token.
        let rivals = rivals.get(&lower).filter(|_| literal.ignore_case).into_iter().flatten();
        let rivals = rivals.map(|text| Expr::literal(text, false, span));
        Some(any_of([use_of(token, span)].into_iter().chain(rivals), span))
    });
    work.first_tokens.splice(0..0, tokens.into_values());
}

/// Whether `ebnf` and `bnf` might read the literal as a token's name, as they do `'<id>'`.
fn names_token(text: &str, names: &FxHashSet<String>) -> bool {
    let inside: Option<&str> = text.strip_prefix('<').and_then(|rest| rest.strip_suffix('>'));
    inside.is_some_and(|name| names.contains(&name.trim().to_lowercase()))
}

fn exact_by_lower_case(model: &Model) -> FxHashMap<String, IndexSet<String, FxBuildHasher>> {
    let mut found: FxHashMap<String, IndexSet<String, FxBuildHasher>> = FxHashMap::default();
    let syntax = model.ids().filter(|&id| !model.is_token(id)).flat_map(|id| model[id].exprs());
    for literal in syntax.filter_map(Expr::as_literal).filter(|literal| !literal.ignore_case) {
        found.entry(literal.text.to_lowercase()).or_default().insert(literal.text.clone());
    }
    found
}

/// The literal as classes, runs that can be quoted, and single characters that need a code.
fn pieces(literal: &Literal, has_directive: bool, target: Notation, span: Span) -> Expr {
    let is_quotable = |c: char| has_directives(target) || is_plain(c, target);
    let has_both_quotes: bool = literal.text.contains('\'') && literal.text.contains('"');
    let is_loose: bool = literal.ignore_case && (has_directive || target == Notation::Abnf);
    let quoted = |run: String| Expr::literal(run, is_loose, span);
    let mut pieces: Vec<Expr> = Vec::new();
    let mut run: String = String::new();
    for (c, set) in literal.text.chars().zip(literal.chars()) {
        let keeps_case: bool = is_loose && (has_directive || c.is_ascii());
        let piece: Expr = if set.as_single().is_none() && !keeps_case {
            Expr::new(ExprKind::Class(set), span)
        } else if !is_quotable(c) || (target == Notation::W3c && has_both_quotes && c == '\'') {
            Expr::literal(c, false, span)
        } else {
            run.push(c);
            continue;
        };
        pieces.extend([quoted(std::mem::take(&mut run)), piece]);
    }
    pieces.push(quoted(run));
    Expr::sequence(pieces, span)
}
