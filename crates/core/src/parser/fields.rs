//! Finds the fields of a tree when they are first asked for.
//!
//! A derivation is aligned with the grammar's items. An AST is built once more, from the derivation.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::Parser;
use crate::cfg::Symbol;
use crate::derivation::{Content, Derivation, NodeId};
use crate::lexer::Token;
use crate::plan::Plan;
use crate::shape::{Items, Key, NO_FIELD, Shapes, TreeKind};
use crate::tree::{Class, Fields, Node, Tree};
use crate::work::Work;

/// What a tree was made from, beside its text.
pub(super) enum Basis {
    Text,
    /// A repaired input in character mode, whose leaves do not show what was made up.
    Nothing,
    /// The tokens of a repaired input, with its end.
    Tokens(Vec<Token>),
    /// One of an input's other derivations, and its tokens.
    Derivation(Derivation, Vec<Token>),
}

#[derive(Debug)]
pub(crate) struct Namer {
    plan: Arc<Plan>,
    tables: OnceLock<Tables>,
    /// Parsers for derivations, with what they have learnt.
    idle: Mutex<Vec<Parser>>,
}

#[derive(Debug)]
struct Tables {
    items: Items,
    /// By key. Only those of fields are in use.
    names: Arc<[Box<str>]>,
    derivation: Shapes,
    ast: Shapes,
}

impl Namer {
    /// `None` if the grammar has no fields.
    pub fn new(plan: &Arc<Plan>) -> Option<Arc<Self>> {
        let (tables, idle) = Default::default();
        plan.cfg.has_fields().then(|| Arc::new(Self { plan: Arc::clone(plan), tables, idle }))
    }

    pub(super) fn attach(self: &Arc<Self>, tree: &mut Tree<'_>, kind: TreeKind, basis: Basis) {
        let namer = Arc::clone(self);
        tree.name_with(move |tree| {
            let idle = || namer.idle.lock().unwrap_or_else(PoisonError::into_inner);
            let parser: Option<Parser> = idle().pop();
            let mut parser = parser
                .unwrap_or_else(|| Parser::new(namer.plan.clone(), TreeKind::Derivation, None));
            let of_nodes = namer.find(&mut parser, tree, kind, &basis).unwrap_or_default();
            idle().push(parser);
            Fields { names: Arc::clone(&namer.tables().names), of_nodes }
        });
    }

    fn tables(&self) -> &Tables {
        self.tables.get_or_init(|| {
            let cfg = || Arc::clone(&self.plan.cfg);
            let items = Items::new(cfg());
            Tables {
                names: items.keys.iter().map(|key| key.word().into()).collect(),
                items,
                derivation: Shapes::new(cfg(), TreeKind::Derivation),
                ast: Shapes::new(cfg(), TreeKind::Ast),
            }
        })
    }

    /// `None` if the root is a token, or if the derivation passes a limit that the AST did not.
    fn find(
        &self,
        parser: &mut Parser,
        tree: &Tree<'_>,
        kind: TreeKind,
        basis: &Basis,
    ) -> Option<Vec<u32>> {
        let (Tables { items, derivation: shapes, ast, .. }, text) = (self.tables(), tree.text());
        let scanned: Vec<Token>;
        let tokens: &[Token] = match basis {
            Basis::Tokens(tokens) | Basis::Derivation(_, tokens) => tokens,
            Basis::Nothing => return None,
            Basis::Text => {
                scanned = parser.chosen_tokens(text).ok()?;
                &scanned
            }
        };
        let field = |key: u32| match items.keys.get_index(key as usize) {
            Some(Key::Field(_)) => key,
            _ => NO_FIELD,
        };
        let mut fields = vec![NO_FIELD; tree.size()];
        if kind == TreeKind::Derivation {
            items.align(tree, tokens, |children, items| {
                for (child, item) in children.iter().zip(items) {
                    fields[child.node.index as usize] = field(item.key);
                }
            })?;
            return Some(fields);
        }

        // What has been parsed once is small enough to build.
        let unlimited = &mut Work::of(u64::MAX);
        let full: Tree<'_> = match basis {
            Basis::Derivation(it, _) => {
                shapes.finish(shapes.build(it, tokens, unlimited).ok()?, text)
            }
            _ => parser.tree_of(tokens, text)?,
        };
        let (mut derivation, mut given) = (Derivation::default(), Vec::new());
        let (production, last) = items.align(&full, tokens, |children, items| {
            children.iter().zip(items).fold(NodeId::NONE, |previous, (child, item)| {
                let content = match (child.made, item.symbol) {
                    (Some((production, last)), _) => Content::Production(production, last),
                    (None, Symbol::Terminal(set)) => Content::Terminal(set),
                    (None, Symbol::Nonterminal(_)) => unreachable!("only a node fits a rule"),
                };
                given.push(field(item.key));
                derivation.append(previous, content, item.is_repeated)
            })
        })?;
        derivation.root =
            derivation.append(NodeId::NONE, Content::Production(production, last), false);
        let (builder, found) =
            ast.build_with_fields(&derivation, &given, tokens, unlimited).ok()?;
        let twin: Tree<'_> = ast.finish(builder, text);
        // From the end, since trivia may have put one more node over the root.
        let own: Vec<Node<'_>> = solid(tree).collect();
        for (own, twin) in
            own.into_iter().rev().zip(solid(&twin).collect::<Vec<_>>().into_iter().rev())
        {
            debug_assert_eq!(own.kind(), twin.kind(), "an AST follows from its derivation");
            if let Some(&field) = found.get(twin.index as usize) {
                fields[own.index as usize] = field;
            }
        }
        Some(fields)
    }
}

/// The nodes that an AST and its twin both have.
fn solid<'t>(tree: &'t Tree<'_>) -> impl Iterator<Item = Node<'t>> {
    let is_end = |node: &Node<'_>| node.kind_info().class == Class::Text && node.text().is_empty();
    tree.root().descendants().filter(move |node| !node.is_trivia() && !is_end(node))
}
