//! Walking a tree through its typed views, beside a plain walk. Both add up the lengths of the
//! names and numbers.

use std::hint::black_box;
use std::time::Duration;

use anyhow::{Result, ensure};
use tailfold_core::tree::{Event, Node};
use tailfold_core::{Grammar, TreeKind};

use super::{figures, heading, row};
use crate::measure::{interleave, millis};
use crate::options::Options;
use crate::workload::generate;

mod lang {
    include!(concat!(env!("OUT_DIR"), "/viewed.rs"));
}

pub fn run(options: &Options) -> Result<()> {
    let text: String = generate::statements(options.size);
    let parsed: lang::Parsed<'_> = lang::parse(&text)?;
    let root: lang::Program<'_> = parsed.root();
    ensure!(statements(root.statement()) == plain(root.node()), "the walks disagree");
    let grammar: Grammar = Grammar::new(include_str!("../workload/viewed.ebnf"))?;
    let [mut ast, mut derivation] =
        [TreeKind::Ast, TreeKind::Derivation].map(|kind| grammar.parser(kind));
    let times: Vec<Duration> = interleave(options.rounds, 6, |job| match job {
        0 => _ = black_box(statements(root.statement())),
        1 => _ = black_box(plain(root.node())),
        2 => _ = black_box(lang::parse(&text)),
        3 => _ = black_box(derivation.parse(&text)),
        4 => _ = black_box(ast.parse(&text).tree().map(|it| it.root().field_name().is_some())),
        _ => _ = black_box(ast.parse(&text)),
    });
    heading(&["views", "× plain", "ms"]);
    let names: [&str; 3] = ["a walk through views", "a parse for views", "an AST with its fields"];
    for (name, pair) in names.iter().zip(times.chunks(2)) {
        row(name, figures([pair[0].div_duration_f64(pair[1]), millis(pair[0])]));
    }
    Ok(())
}

fn plain(root: Node<'_>) -> usize {
    let length = |event: Event<'_>| match event {
        Event::Leaf(leaf) if matches!(leaf.kind(), "id" | "number") => leaf.text().len(),
        _ => 0,
    };
    root.walk().map(length).sum()
}

fn statements<'t>(all: impl Iterator<Item = lang::Statement<'t>>) -> usize {
    all.map(statement).sum()
}

fn statement(statement: lang::Statement<'_>) -> usize {
    let block = |block: lang::Block<'_>| statements(block.statement());
    let condition = |it: lang::Condition<'_>| expr(it.left()) + expr(it.right());
    match statement {
        lang::Statement::Let(it) => it.name().text().len() + expr(it.value()),
        lang::Statement::Assign(it) => it.name().text().len() + expr(it.value()),
        lang::Statement::If(it) => {
            condition(it.condition()) + block(it.then()) + it.other().map_or(0, block)
        }
        lang::Statement::While(it) => condition(it.condition()) + block(it.block()),
        lang::Statement::Return(it) => expr(it.expr()),
        lang::Statement::Call(it) => it.name().text().len() + it.args().map(expr).sum::<usize>(),
    }
}

fn expr(it: lang::Expr<'_>) -> usize {
    match it {
        lang::Expr::Binary(it) => expr(it.left()) + term(it.right()),
        lang::Expr::Term(it) => term(it.term()),
    }
}

fn term(it: lang::Term<'_>) -> usize {
    let factor = |factor: lang::Factor<'_>| match factor {
        lang::Factor::Group(it) => expr(it.expr()),
        lang::Factor::Number(it) | lang::Factor::Id(it) => it.text().len(),
    };
    match it {
        lang::Term::Binary(it) => term(it.left()) + factor(it.right()),
        lang::Term::Factor(it) => factor(it.factor()),
    }
}
