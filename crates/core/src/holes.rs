//! What a grammar uses and does not define.

use crate::diagnostic::near_miss;
use crate::grammar::{Expr, ExprKind, Model, Origin, Role, Rule, RuleId};
use crate::graph::reach;
use crate::{Diagnostic, Severity, Span};

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
enum Hole {
    #[error("the rule {0} is not defined")]
    #[diagnostic(code("undefined-rule"))]
    Rule(String),
    #[error("the token {0} has no definition")]
    #[diagnostic(
        code("undefined-token"),
        help(
            "define it in a companion file, as `{0} = /regex/` or `{0} = 'text'`, and pass that with --with"
        )
    )]
    Token(String),
    #[error("the rule {0} leaves its meaning to prose")]
    #[diagnostic(
        code("prose-value"),
        help("define {0} in a companion file, as `{0} = ...`, and pass that with --with")
    )]
    Prose(String),
}

/// Looking for a near miss takes time in proportion to the grammar.
const MOST_SUGGESTIONS: usize = 100;

/// Each undefined rule, undefined token and prose value, at its first use. It is an error if
/// parsing needs it, and otherwise a warning.
pub(crate) fn holes(model: &Model) -> Vec<Diagnostic> {
    let always = model.ids().filter(|&id| model.always_competes(id));
    let roots = always.chain([model.start]).map(RuleId::index);
    let needed: Vec<bool> = reach(model.rules.len(), roots, |rule| {
        matched(&model.rules[rule]).filter_map(Expr::as_rule).map(RuleId::index)
    });

    let mut found: Vec<Diagnostic> = Vec::new();
    let mut is_reported: Vec<bool> = vec![false; model.rules.len()];
    for severity in [Severity::Error, Severity::Warning] {
        for id in model.ids().filter(|id| needed[id.index()] == (severity == Severity::Error)) {
            for expr in matched(&model[id]) {
                let hole: Diagnostic = match expr.kind {
                    // An unreadable rule stands in as prose at its name, and has its own report.
                    ExprKind::Prose(_)
                        if expr.span != model[id].span || severity == Severity::Error =>
                    {
                        Diagnostic::new(Hole::Prose(model[id].spelling.clone()), expr.span)
                            .label("only a person can read this")
                    }
                    ExprKind::Rule(used)
                        if model[used].origin == Origin::Undefined
                            && !std::mem::replace(&mut is_reported[used.index()], true) =>
                    {
                        undefined(model, used, expr.span, found.len() < MOST_SUGGESTIONS)
                    }
                    _ => continue,
                };
                found.push(model.files.locate(hole.with_severity(severity)));
            }
        }
    }
    found
}

/// The rule's expressions, without those under a count of zero, as in `0<pchar>`.
fn matched(rule: &Rule) -> impl Iterator<Item = &Expr> {
    let mut passed_over: usize = 0;
    rule.exprs().filter(move |expr| {
        if let ExprKind::Repeat(_, repeat) = expr.kind
            && repeat.max == Some(0)
            && passed_over == 0
        {
            passed_over = expr.walk().count();
        }
        let is_matched: bool = passed_over == 0;
        passed_over = passed_over.saturating_sub(1);
        is_matched
    })
}

fn undefined(model: &Model, id: RuleId, span: Span, may_suggest: bool) -> Diagnostic {
    let name: &str = &model[id].spelling;
    if model[id].role == Role::Token && model.conventions.declares_tokens {
        return Diagnostic::new(Hole::Token(name.to_owned()), span).label("used here");
    }
    let defined = model.rules.iter().filter(|rule| may_suggest && rule.origin != Origin::Undefined);
    let near: Option<&str> =
        near_miss(&model[id].name, defined.clone().map(|rule| rule.name.as_str()));
    let define: &str = "define it here, or in a companion file passed with --with";
    let quotes_keywords: bool = model.conventions.quotes_keywords;
    let built_in: &str = match name.to_lowercase().as_str() {
        "string" if quotes_keywords => "<string>",
        "int" | "integer" if quotes_keywords => "<integer>",
        _ => "",
    };
    let is_word: bool = name.chars().all(char::is_alphabetic);
    let help: String = match defined.clone().find(|rule| Some(rule.name.as_str()) == near) {
        Some(rule) => format!("did you mean {}? If not, {define}", rule.spelling),
        None if !built_in.is_empty() => {
            format!("the built-in token is written {built_in}; or {define}")
        }
        None if is_word && quotes_keywords => format!(
            "{define}; if it is a keyword, write '{name}', or put `%keywords` in the companion file"
        ),
        None => define.to_owned(),
    };
    Diagnostic::new(Hole::Rule(name.to_owned()), span).label("used here").with_help(help)
}
