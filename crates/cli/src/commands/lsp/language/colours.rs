//! Semantic tokens.

use lsp_types::{Position, Range, SemanticToken, SemanticTokenType, SemanticTokensLegend};
use tailfold_core::tree::Node;
use tailfold_core::{Span, TokenClass};

use crate::commands::lsp::document::Document;

const TYPES: [(TokenClass, &str); 5] = [
    (TokenClass::Keyword, "keyword"),
    (TokenClass::Punctuation, "operator"),
    (TokenClass::String, "string"),
    (TokenClass::Number, "number"),
    (TokenClass::Comment, "comment"),
];

pub fn legend() -> SemanticTokensLegend {
    let token_types = TYPES.iter().map(|(_, name)| SemanticTokenType::new(name)).collect();
    SemanticTokensLegend { token_types, token_modifiers: Vec::new() }
}

/// `classes` are in order. One that spans lines becomes a token on each.
pub fn encoded(document: &Document, classes: &[(Span, TokenClass)]) -> Vec<SemanticToken> {
    let (mut tokens, mut last): (Vec<SemanticToken>, Position) = Default::default();
    for &(span, class) in classes {
        let Some(kind) = TYPES.iter().position(|it| it.0 == class) else { continue };
        let lines = document.line_of(span.start)..=document.line_of(span.end);
        let parts = lines.filter_map(|it| document.line(it));
        let parts = parts.map(|it| Span::new(it.start.max(span.start), it.end.min(span.end)));
        for Range { start, end } in
            parts.filter(|it| it.start < it.end).map(|it| document.range(it))
        {
            tokens.push(SemanticToken {
                delta_line: start.line - last.line,
                delta_start: start.character
                    - if start.line == last.line { last.character } else { 0 },
                length: end.character - start.character,
                token_type: kind as u32,
                token_modifiers_bitset: 0,
            });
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
