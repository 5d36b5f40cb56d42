//! Expressions as messages and traces show them, whatever the notation.

use std::fmt;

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
        Shown { model: self, has_fields: false }.show(expr)
    }

    /// Such as `left:T ('+' right:T)*`.
    #[cfg(feature = "codegen")]
    pub fn show_with_fields(&self, expr: &Expr) -> String {
        Shown { model: self, has_fields: true }.show(expr)
    }

    /// A rule with one of its alternatives: `E -> E '+' T`.
    pub fn production(&self, rule: RuleId, alternative: usize) -> String {
        let body: &Expr = &self[rule].alternatives[alternative].body;
        format!("{} -> {}", self[rule].spelling, self.show(body))
    }
}

struct Shown<'m> {
    model: &'m Model,
    has_fields: bool,
}

impl Shown<'_> {
    fn show(&self, expr: &Expr) -> String {
        match expr.field.as_ref().filter(|_| self.has_fields) {
            Some(field) => {
                format!("{}:{}", field.name, self.show_item(&Expr { field: None, ..expr.clone() }))
            }
            None => self.show_bare(expr),
        }
    }

    fn show_bare(&self, expr: &Expr) -> String {
        let join = |parts: Vec<String>, between: &str| parts.join(between);
        match &expr.kind {
            ExprKind::Sequence(items) if items.is_empty() => "ε".to_owned(),
            ExprKind::Sequence(items) => {
                join(items.iter().map(|item| self.show_item(item)).collect(), " ")
            }
            ExprKind::Choice(options) => {
                join(options.iter().map(|option| self.show(option)).collect(), " | ")
            }
            ExprKind::Repeat(item, repeat) => self.show_item(item) + &repeat.to_string(),
            ExprKind::Rule(rule) => self.model[*rule].spelling.clone(),
            ExprKind::Literal(literal) => quote(&literal.text),
            ExprKind::Class(set) => set.name(),
            ExprKind::Regex(source, _) => format!("/{source}/"),
            ExprKind::Except(kept, removed) => match kept.kind {
                ExprKind::AnyToken => format!("~{}", self.show_item(removed)),
                _ => format!("{} - {}", self.show_item(kept), self.show_item(removed)),
            },
            ExprKind::Guard(guard) => {
                let test = guard.test.as_ref().map_or_else(|| quote("\n"), |it| self.show_item(it));
                format!("{}{test}", if guard.is_negated { '!' } else { '&' })
            }
            ExprKind::AnyToken => ".".to_owned(),
            ExprKind::End => "EOF".to_owned(),
            ExprKind::Prose(text) => format!("<{text}>"),
        }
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

/// As the suffix of a regex: `*`, `{2,3}`, `+?`.
impl fmt::Display for Repeat {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.min, self.max) {
            (0, Some(1)) => out.write_str("?"),
            (0, None) => out.write_str("*"),
            (1, None) => out.write_str("+"),
            (min, None) => write!(out, "{{{min},}}"),
            (min, Some(max)) if min == max => write!(out, "{{{min}}}"),
            (min, Some(max)) => write!(out, "{{{min},{max}}}"),
        }?;
        out.write_str(if self.lazy { "?" } else { "" })
    }
}
