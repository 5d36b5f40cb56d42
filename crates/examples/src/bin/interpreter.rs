//! Runs a program through its typed views.
//!
//! ```sh
//! echo 'let a = 2 + 3 * 4; print a, a - 1;' | cargo run -p tailfold-examples --bin interpreter
//! ```

use std::collections::HashMap;

use miette::{IntoDiagnostic, LabeledSpan, Report, Result, miette};
use tailfold_core::Span;

mod lang {
    include!(concat!(env!("OUT_DIR"), "/lang.rs"));
}

/// `evaluate` recurses, and a tree is as deep as its input likes.
const DEEPEST: usize = 500;

type Variables<'t> = HashMap<&'t str, i64>;

fn main() -> Result<()> {
    let text = std::io::read_to_string(std::io::stdin()).into_diagnostic()?;
    print!("{}", run(&text).map_err(|error| error.with_source_code(text.clone()))?);
    Ok(())
}

fn run(text: &str) -> Result<String> {
    let parsed = lang::parse(text)?;
    let (mut variables, mut output) = (Variables::new(), String::new());
    for stmt in parsed.root().items() {
        match stmt {
            lang::Stmt::Let(it) => {
                variables.insert(it.name().text(), evaluate(it.value(), &variables, 0)?);
            }
            lang::Stmt::Print(it) => {
                let values = it.args().map(|arg| Ok(evaluate(arg, &variables, 0)?.to_string()));
                output += &(values.collect::<Result<Vec<_>>>()?.join(" ") + "\n");
            }
        }
    }
    Ok(output)
}

fn evaluate(expr: lang::Expr<'_>, variables: &Variables<'_>, depth: usize) -> Result<i64> {
    let inner = |expr| evaluate(expr, variables, depth + 1);
    let (value, problem) = match expr {
        _ if depth > DEEPEST => (None, "this nests too deeply"),
        lang::Expr::Group(it) => return inner(it.inner()),
        lang::Expr::Number(it) => (it.text().parse().ok(), "this number is too large"),
        lang::Expr::Variable(it) => (variables.get(it.text()).copied(), "this has no value"),
        lang::Expr::Binary(it) => {
            let apply = match it.op().text() {
                "+" => i64::checked_add,
                "-" => i64::checked_sub,
                _ => i64::checked_mul,
            };
            (apply(inner(it.left())?, inner(it.right())?), "this overflows")
        }
    };
    value.ok_or_else(|| mistake(problem, expr.span()))
}

fn mistake(problem: &str, span: Span) -> Report {
    miette!(labels = [LabeledSpan::underline(span)], "{problem}")
}

#[test]
fn programs_run_or_say_why_not() {
    assert_eq!(run("let a = 2 + 3 * 4; print a, (a - 1) - 2; # done").unwrap(), "14 11\n");
    assert_eq!(run("print b;").unwrap_err().to_string(), "this has no value");
    assert!(run("print 1").unwrap_err().to_string().starts_with("input:1:8: expected"));
}
