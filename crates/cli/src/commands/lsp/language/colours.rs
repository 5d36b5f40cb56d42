//! Semantic tokens.

use serde_json::{Value, json};
use tailfold_core::tree::Node;
use tailfold_core::{Span, TokenClass};

use crate::commands::lsp::document::Document;
use crate::commands::lsp::protocol::{Position, Range};

const TYPES: [(TokenClass, &str); 5] = [
    (TokenClass::Keyword, "keyword"),
    (TokenClass::Punctuation, "operator"),
    (TokenClass::String, "string"),
    (TokenClass::Number, "number"),
    (TokenClass::Comment, "comment"),
];

pub fn legend() -> Value {
    json!({ "tokenTypes": TYPES.map(|(_, name)| name), "tokenModifiers": [] })
}

/// `classes` are in order. One that spans lines becomes a token on each.
pub fn encoded(document: &Document, classes: &[(Span, TokenClass)]) -> Vec<u32> {
    let (mut tokens, mut last): (Vec<u32>, Position) = Default::default();
    for &(span, class) in classes {
        let Some(kind) = TYPES.iter().position(|it| it.0 == class) else { continue };
        let lines = document.line_of(span.start)..=document.line_of(span.end);
        let parts = lines.filter_map(|it| document.line(it));
        let parts = parts.map(|it| Span::new(it.start.max(span.start), it.end.min(span.end)));
        for Range { start, end } in
            parts.filter(|it| it.start < it.end).map(|it| document.range(it))
        {
            let lines_down: u32 = start.line - last.line;
            let column: u32 = start.character - if lines_down == 0 { last.character } else { 0 };
            let (length, modifiers) = (end.character - start.character, 0);
            tokens.extend([lines_down, column, length, kind as u32, modifiers]);
            last = start;
        }
    }
    tokens
}

/// In character mode there are no tokens. So it goes by the names of the rules in the derivation,
/// and by the literals that they spell out.
pub fn guessed(root: Node<'_>) -> Vec<(Span, TokenClass)> {
    let mut classes: Vec<(Span, TokenClass)> = Vec::new();
    for node in root.descendants().skip(1) {
        if classes.last().is_none_or(|(last, _)| last.end <= node.span().start) {
            classes.extend(class_of(node).map(|class| (node.span(), class)));
        }
    }
    classes
}

fn class_of(node: Node<'_>) -> Option<TokenClass> {
    let (name, text): (String, &str) = (node.kind().to_lowercase(), node.text());
    let is_named = |words: &[&str]| words.iter().any(|word| name.ends_with(word));
    let is_spelt = || node.production().is_some_and(|it| it.ends_with(&format!("-> '{text}'")));
    match text.trim_start_matches(['-', '+']).chars().next()? {
        first if first.is_whitespace() => None,
        _ if name == "comment" => Some(TokenClass::Comment),
        _ if is_named(&["string", "literal"]) && text.ends_with(['"', '\'']) => {
            Some(TokenClass::String)
        }
        '0'..='9' if is_named(&["number", "integer", "float", "int"]) => Some(TokenClass::Number),
        first if first.is_alphabetic() && text.len() > 1 && is_spelt() => Some(TokenClass::Keyword),
        _ if node.is_leaf() && text.chars().all(|c| c.is_ascii_punctuation()) => {
            Some(TokenClass::Punctuation)
        }
        _ => None,
    }
}
