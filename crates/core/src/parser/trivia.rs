//! Says what the text between a tree's leaves is: which skips, and which tokens that vanished.

use std::sync::Arc;

use super::Parser;
use crate::Diagnostic;
use crate::lexer::Token;
use crate::plan::Plan;
use crate::shape::Shapes;
use crate::sort::Sort;
use crate::tree::{Class, Kind, Kinds, Piece, Tree};

/// A tree's own kinds, then a kind of trivia for each of those, for each rule, and for other text.
fn kinds(plan: &Plan, shapes: &Shapes) -> Arc<Kinds> {
    let own = shapes.kinds.0.iter();
    let rules = plan.cfg.model.rules.iter().map(|rule| rule.name.trim_start_matches('%'));
    let names = own.clone().map(|kind| &*kind.name).chain(rules).chain(["text"]);
    Arc::new(Kinds(own.cloned().chain(names.map(|name| Kind::new(name, Class::Trivia))).collect()))
}

impl Parser {
    pub(super) fn add_trivia(&mut self, tree: &mut Tree<'_>) -> Result<(), Diagnostic> {
        let has_tokens: bool = self.plan.cfg.terminals.has_tokens();
        let (tokens, skips) =
            if has_tokens { self.pieces(tree.input())? } else { Default::default() };
        let shapes: &Shapes = &self.runner.as_ref().expect("a runner has built the tree").shapes;
        let kinds = self.trivia_kinds.get_or_insert_with(|| kinds(&self.plan, shapes));
        let own = shapes.kinds.0.len() as u32;

        let tokens = tokens.into_iter().filter_map(|Token { terminal, start, end }| {
            Some(Piece { kind: own + shapes.leaf_kinds.get(terminal.index())?, start, end })
        });
        let skips = skips.into_iter().map(|(rule, span)| Piece {
            kind: 2 * own + rule.0,
            start: span.start as u32,
            end: span.end as u32,
        });
        let mut pieces: Vec<Piece> = tokens.chain(skips).collect();
        pieces.retain(|piece| piece.start < piece.end);
        pieces.sort_on(|piece| piece.end);
        tree.add_trivia(Arc::clone(kinds), &pieces, kinds.0.len() as u32 - 1, shapes.root_kind);
        Ok(())
    }
}
