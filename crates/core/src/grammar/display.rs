//! Expressions as messages and traces show them, whatever the notation.

use super::{Expr, ExprKind, Model, Repeat, RuleId};

/// `text` in single quotes, with characters that cannot be seen escaped.
pub(crate) fn quote(text: &str) -> String {
    let mut quoted: String = String::from("'");
    for c in text.chars() {
        match c {
            '\'' | '"' | '\\' => quoted.push(c),
            _ => quoted.extend(c.escape_debug()),
        }
    }
    quoted + "'"
}

impl Model {
    /// Such as `T ('+' T)*`.
    pub fn show(&self, expr: &Expr) -> String {
        let join = |parts: Vec<String>, between: &str| parts.join(between);
        match &expr.kind {
            ExprKind::Sequence(items) if items.is_empty() => "ε".to_owned(),
            ExprKind::Sequence(items) => {
                join(items.iter().map(|item| self.show_item(item)).collect(), " ")
            }
            ExprKind::Choice(options) => {
                join(options.iter().map(|option| self.show(option)).collect(), " | ")
            }
            ExprKind::Repeat(item, repeat) => self.show_item(item) + &suffix(*repeat),
            ExprKind::Rule(rule) => self[*rule].spelling.clone(),
            ExprKind::Literal(literal) => quote(&literal.text),
            ExprKind::Class(set) => set.name(),
            ExprKind::Regex(source, _) => format!("/{source}/"),
            ExprKind::Except(kept, removed) => match kept.kind {
                ExprKind::AnyToken => format!("~{}", self.show_item(removed)),
                _ => format!("{} - {}", self.show_item(kept), self.show_item(removed)),
            },
            ExprKind::AnyToken => ".".to_owned(),
            ExprKind::End => "EOF".to_owned(),
            ExprKind::Prose(text) => format!("<{text}>"),
        }
    }

    /// A rule with one of its alternatives: `E -> E '+' T`.
    pub fn production(&self, rule: RuleId, alternative: usize) -> String {
        let body: &Expr = &self[rule].alternatives[alternative].body;
        format!("{} -> {}", self[rule].spelling, self.show(body))
    }

    fn show_item(&self, expr: &Expr) -> String {
        let is_compound: bool = match &expr.kind {
            ExprKind::Sequence(parts) | ExprKind::Choice(parts) => !parts.is_empty(),
            ExprKind::Except(kept, _) => !matches!(kept.kind, ExprKind::AnyToken),
            _ => false,
        };
        if is_compound { format!("({})", self.show(expr)) } else { self.show(expr) }
    }
}

fn suffix(repeat: Repeat) -> String {
    let count: String = match (repeat.min, repeat.max) {
        (0, Some(1)) => "?".to_owned(),
        (0, None) => "*".to_owned(),
        (1, None) => "+".to_owned(),
        (min, None) => format!("{{{min},}}"),
        (min, Some(max)) if min == max => format!("{{{min}}}"),
        (min, Some(max)) => format!("{{{min},{max}}}"),
    };
    if repeat.lazy { count + "?" } else { count }
}
