//! What the derivation says about a document's parts: folds, selections and the outline.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use tailfold_core::tree::{Event, Node, Tree};
use tailfold_core::{Span, Token, TokenClass};

use crate::commands::lsp::document::Document;
use crate::commands::lsp::protocol::SymbolKind;
use crate::commands::lsp::service::symbol;

/// Replies nest no deeper than this, since writing and reading them recurses.
const DEEPEST: usize = 40;
const LONGEST_NAME: usize = 60;

/// `span` without the white space at its ends.
fn solid(text: &str, span: Span) -> Span {
    let end: usize = span.start + text[span.range()].trim_end().len();
    Span::new(end - text[span.start..end].trim_start().len(), end)
}

/// For each line, the smallest node that starts on it and has the next line indented under it, or
/// else stands between two tokens of its own. Long comments fold too.
pub fn folds(document: &Document, tree: Option<Tree<'_>>, tokens: &[Token]) -> Value {
    let text: &str = document.text();
    let indent = |line: u32| {
        let line: &str = &text[document.line(line)?.range()];
        line.find(|c: char| !c.is_whitespace())
    };
    let lines = |span: Span| {
        let span: Span = solid(text, span);
        Some((document.line_of(span.start), document.line_of(span.end))).filter(|it| it.0 < it.1)
    };
    let mut found: BTreeMap<u32, Value> = BTreeMap::new();
    for node in tree.iter().flat_map(|it| it.root().descendants()) {
        let Some((first, last)) = lines(node.span()) else { continue };
        let ends = [node.children().next(), node.children().last()];
        let is_enclosed =
            ends.iter().all(|it| it.is_some_and(|it| it.is_leaf() && !it.text().is_empty()));
        let is_indented = || (first + 1..=last).find_map(indent) > indent(first);
        // A list whose first item has lines under it is no block: it comes back to the margin.
        let stays_in = || (first + 1..last).filter_map(indent).all(|it| Some(it) > indent(first));
        if is_enclosed || (is_indented() && (!found.contains_key(&first) || stays_in())) {
            found.insert(first, json!({ "startLine": first, "endLine": last }));
        }
    }
    for comment in tokens.iter().filter(|it| it.class == TokenClass::Comment) {
        let Some((first, last)) = lines(comment.span) else { continue };
        found.insert(first, json!({ "startLine": first, "endLine": last, "kind": "comment" }));
    }
    found.into_values().collect()
}

/// The spans around `offset`, each with the next larger as its parent.
pub fn selection(document: &Document, tree: Option<&Tree<'_>>, offset: usize) -> Value {
    let innermost =
        tree.and_then(|it| it.root().at(offset).or(it.root().at(offset.checked_sub(1)?)));
    let nodes = innermost.into_iter().flat_map(|node| [node].into_iter().chain(node.ancestors()));
    let mut spans: Vec<Span> = nodes.map(Node::span).collect();
    spans.dedup();
    if spans.len() > DEEPEST {
        // The outermost stays.
        spans.drain(DEEPEST..spans.len() - 1);
    }
    let alone = |span: Span| json!({ "range": document.range(span).json() });
    let nested = spans.into_iter().rev().map(alone).reduce(|parent, mut child| {
        child["parent"] = parent;
        child
    });
    nested.unwrap_or_else(|| alone(Span::new(offset, offset)))
}

/// A symbol for each node of one of `rules`.
pub fn outline(
    document: &Document,
    root: Node<'_>,
    rules: &[String],
    tokens: &[Token],
) -> Vec<Value> {
    let is_listed =
        |node: Node<'_>| rules.iter().any(|it| it == node.kind()) && !node.text().trim().is_empty();
    // The symbols so far of the document, and of each listed node that is open.
    let mut levels: Vec<Vec<Value>> = vec![Vec::new()];
    for event in root.walk() {
        let (node, children) = match event {
            Event::Enter(node) if is_listed(node) => {
                levels.push(Vec::new());
                continue;
            }
            Event::Leave(node) if is_listed(node) => {
                (node, levels.pop().filter(|it| !it.is_empty()))
            }
            Event::Leaf(node) if is_listed(node) => (node, None),
            _ => continue,
        };
        let (depth, text): (usize, &str) = (levels.len(), document.text());
        let name: Span = solid(text, name_of(node, tokens));
        let shown = text[name.range()].lines().next().unwrap_or(node.kind());
        let shown: String = shown.chars().take(LONGEST_NAME).collect();
        let spans: [Span; 2] = [solid(text, node.span()), name];
        let mut symbol: Value = symbol(document, &shown, kind_of(node.kind()), spans);
        symbol["detail"] = json!(node.kind());
        if let Some(children) = children.filter(|_| depth < DEEPEST) {
            symbol["children"] = Value::Array(children);
        }
        levels[depth - 1].push(symbol);
    }
    levels.swap_remove(0)
}

/// Its field `name`; else all of it, if that is one word; else its first name or string; else its
/// first child.
fn name_of(node: Node<'_>, tokens: &[Token]) -> Span {
    let (span, is_solid) = (node.span(), |it: &Node<'_>| !it.text().trim().is_empty());
    let is_word = node.text().len() <= LONGEST_NAME
        && !node.text().contains(|c: char| c.is_whitespace() || "(=".contains(c));
    let later = tokens[tokens.partition_point(|it| it.span.start < span.start)..].iter();
    let mut within = later.take(LONGEST_NAME).take_while(|it| it.span.end <= span.end);
    (node.field("name").filter(is_solid).map(Node::span))
        .or(is_word.then_some(span))
        .or_else(|| {
            within
                .find(|it| matches!(it.class, TokenClass::Name | TokenClass::String))
                .map(|it| it.span)
        })
        .unwrap_or_else(|| node.children().find(is_solid).map_or(span, Node::span))
}

/// A guess from the rule's name.
fn kind_of(rule: &str) -> SymbolKind {
    const KINDS: [(&str, SymbolKind); 8] = [
        ("method", SymbolKind::Method),
        ("func", SymbolKind::Function),
        ("proc", SymbolKind::Function),
        ("class", SymbolKind::Class),
        ("struct", SymbolKind::Struct),
        ("enum", SymbolKind::Enum),
        ("var", SymbolKind::Variable),
        ("const", SymbolKind::Constant),
    ];
    let rule: String = rule.to_lowercase();
    KINDS.iter().find(|(word, _)| rule.contains(word)).map_or(SymbolKind::Object, |it| it.1)
}
