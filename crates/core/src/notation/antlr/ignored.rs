//! The one warning about code in the target language.

use super::problem::Problem;
use crate::{Diagnostic, Span};

/// The code that could change what ANTLR's own parser accepts. A parser's actions could not.
#[derive(Default)]
pub struct Ignored {
    pub predicates: Vec<Span>,
    pub lexer_actions: Vec<Span>,
    pub super_class: Option<Span>,
}

impl Ignored {
    pub fn warning(&self) -> Option<Diagnostic> {
        let count = |spans: &[Span], what: &str| match spans.len() {
            0 => None,
            1 => Some(what.to_owned()),
            several => Some(format!("{several} {what}s")),
        };
        let mut parts: Vec<String> = [
            self.super_class.map(|_| "superClass".to_owned()),
            count(&self.predicates, "predicate"),
            count(&self.lexer_actions, "lexer action"),
        ]
        .into_iter()
        .flatten()
        .collect();
        let last: String = parts.pop()?;
        let what: String =
            if parts.is_empty() { last } else { format!("{} and {last}", parts.join(", ")) };
        let first: &Span =
            self.super_class.iter().chain(&self.predicates).chain(&self.lexer_actions).next()?;
        Some(Diagnostic::new(Problem::TargetCode(what), *first).label("ignored"))
    }
}
