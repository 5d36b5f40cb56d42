//! Notices an input that spells a token by its name, as a handout does in `id := num`.

use std::collections::HashSet;

use tailfold_core::workbench::Mention;
use tailfold_core::{Grammar, Notation, Parser, Token};

use crate::report::Report;

/// The longest input that is tested.
const LONGEST_INPUT: usize = 1024;

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("in {input}, the word {word} is read as {kind}, and not as the token of that name")]
#[diagnostic(
    code("token-name"),
    severity(Advice),
    help("an input holds tokens themselves, such as 1 for a number, and not their names")
)]
struct Namesake {
    input: String,
    word: String,
    kind: String,
}

/// The names that a course's grammar uses and leaves to tailfold.
#[derive(Clone)]
pub struct TokenNames(HashSet<String>);

impl TokenNames {
    pub fn of(grammar: &Grammar) -> Self {
        let is_bare: bool = grammar.draft().notation() == Notation::Bnf;
        let mentions: Vec<Mention> = if is_bare { grammar.draft().mentions() } else { Vec::new() };
        let mut names: HashSet<String> = mentions.iter().map(|it| it.rule.clone()).collect();
        mentions.iter().filter(|it| it.is_definition).for_each(|it| _ = names.remove(&it.rule));
        Self(names)
    }

    /// `text` has been accepted.
    pub fn note(&self, parser: &mut Parser, input: String, text: &str) -> Option<Report> {
        if text.len() > LONGEST_INPUT || !self.0.iter().any(|name| text.contains(name)) {
            return None;
        }
        let is_namesake = |token: &Token| {
            let (word, kind) = (&text[token.span.range()], token.kind.trim_matches(['<', '>']));
            word != kind && self.0.contains(word) && self.0.contains(kind)
        };
        let Token { kind, span, .. } = parser.tokens(text).ok()?.into_iter().find(is_namesake)?;
        Some(Report::new(&Namesake { input, word: text[span.range()].to_owned(), kind }))
    }
}
