//! Grammars loaded in a program: their trees, errors and limits.
#![cfg(feature = "workbench")]

mod ambiguity;
mod climbing;
mod depth;
mod directives;
mod embedding;
mod errors;
mod limits;
mod recovery;
mod trees;
mod values;

use tailfold_core::{Grammar, TreeKind};

const ARITHMETIC: &str = "E → E + T | E - T | T \n T → T * F | F \n F → ( E ) | id | num";

#[track_caller]
fn load(grammar: &str) -> Grammar {
    Grammar::new(grammar).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn sexp(grammar: &str, kind: TreeKind, input: &str) -> String {
    let parsed = load(grammar).parser(kind).parse(input);
    assert!(parsed.is_ok(), "{input}: {}", parsed.errors()[0]);
    parsed.tree().unwrap().to_string()
}

#[track_caller]
fn ast(grammar: &str, input: &str) -> String {
    sexp(grammar, TreeKind::Ast, input)
}

#[track_caller]
fn derivation(grammar: &str, input: &str) -> String {
    sexp(grammar, TreeKind::Derivation, input)
}
