//! Trivia and fields, on random grammars and on inputs with mistakes too.

use std::sync::Arc;

use fastrand::Rng;
use pretty_assertions::assert_eq;

use super::random::Rules;
use super::trees::{STREAMS, dress, laid_out};
use super::{INPUTS, seeds};
use crate::grammar::{Expr, ExprKind, Model};
use crate::tree::{Node, Tree};
use crate::{Draft, Parsed, Scan, TreeKind};

/// Calls `check` with the derivation and the AST of each input, without trivia and with it.
fn for_each_input(mut check: impl FnMut([[Tree<'_>; 2]; 2], &str)) {
    for seed in seeds() {
        let mut rng = Rng::with_seed(seed);
        let rules = Rules::any(&mut rng);
        let (draft, text) = dress(&rules, &mut rng);
        let Ok(grammar) = with_fields(draft, &mut rng).compile() else { continue };
        let mut parsers = [TreeKind::Derivation, TreeKind::Ast]
            .map(|kind| [false, true].map(|trivia| grammar.parser(kind).trivia(trivia)));
        for _ in 0..INPUTS {
            let input = match STREAMS.iter().any(|it| text.ends_with(it)) {
                true => laid_out(&rules.input(&mut rng), &mut rng),
                false if grammar.draft().scan() == Scan::Chars => rules.input(&mut rng),
                false => rules.input(&mut rng).replace('b', " b "),
            };
            let parsed = parsers.each_mut().map(|it| it.each_mut().map(|it| it.parse(&input)));
            // Of two repairs that are equally short, each kind of tree may get its own.
            if format!("{:?}", parsed[0][0].errors()) != format!("{:?}", parsed[1][0].errors()) {
                continue;
            }
            let trees = parsed.map(|it| it.map(Parsed::into_tree));
            if let [[Some(a), Some(b)], [Some(c), Some(d)]] = trees {
                check([[a, b], [c, d]], &format!("seed {seed}, {input:?} under\n{text}"));
            }
        }
    }
}

/// Gives most items a field that says which rule they stand in, and what they are: `r0 r1`.
fn with_fields(draft: Draft, rng: &mut Rng) -> Draft {
    let mut model: Model = Model::clone(&draft.model);
    for id in draft.model.ids().filter(|&id| !draft.model.is_token(id)) {
        let mut name = |item: &mut Expr| {
            let what = match &item.kind {
                ExprKind::Rule(rule) => draft.model[*rule].name.clone(),
                ExprKind::Literal(it) if draft.scan() == Scan::Tokens => it.text.clone(),
                _ => return,
            };
            if rng.u8(..4) > 0 {
                *item = item.clone().named(&format!("{} {what}", draft.model[id].name), item.span);
            }
        };
        model.rules[id].alternatives.iter_mut().for_each(|it| it.body.edit(&mut name));
    }
    Draft { model: Arc::new(model), ..draft }
}

fn leaves<'t>(tree: &'t Tree<'_>) -> impl Iterator<Item = Node<'t>> {
    tree.root().descendants().filter(|node| node.is_leaf())
}

#[test]
fn leaves_and_trivia_are_the_input() {
    let mut trivia = 0;
    for_each_input(|trees, case| {
        for [plain, full] in &trees {
            assert_eq!(leaves(full).map(Node::text).collect::<String>(), full.input(), "{case}");
            let solid = |tree| {
                let solid = leaves(tree).filter(|it| !it.is_trivia());
                solid.map(|it| (it.kind(), it.text(), it.field_name())).collect::<Vec<_>>()
            };
            assert_eq!(solid(plain), solid(full), "{case}");
            trivia += leaves(full).filter(|it| it.is_trivia()).count();
        }
    });
    assert!(trivia > seeds().count(), "only {trivia} leaves were trivia");
}

#[test]
fn a_field_is_that_of_an_item_which_the_node_stands_for() {
    let mut named = 0;
    for_each_input(|[[derivation, _], [ast, _]], case| {
        for node in derivation.root().descendants().filter(|it| it.field_name().is_some()) {
            let wanted = format!("{} {}", node.parent().unwrap().kind(), node.kind());
            assert_eq!(node.field_name(), Some(&*wanted), "{case}");
        }
        for node in ast.root().descendants().filter(|it| it.field_name().is_some()) {
            let is_source = |it: Node<'_>| {
                let (outer, inner) = (it.span(), node.span());
                let is_placed = inner.start == inner.end
                    || (outer.start < inner.end && inner.start < outer.end);
                it.field_name() == node.field_name()
                    && (is_placed || !ast.repairs().is_empty() || it.text().is_empty())
            };
            assert!(derivation.root().descendants().any(is_source), "{node:?}, {case}");
            named += 1;
        }
    });
    assert!(named > seeds().count(), "only {named} nodes had fields");
}
