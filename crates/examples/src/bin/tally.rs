//! The program of the tutorial.

use std::collections::HashMap;

mod tally {
    include!(concat!(env!("OUT_DIR"), "/tally.rs"));
}

use tally::{Expr, Statement};

fn value(expr: Expr, names: &HashMap<&str, f64>) -> f64 {
    match expr {
        Expr::Minus(it) => value(it.left(), names) - value(it.right(), names),
        Expr::Times(it) => value(it.left(), names) * value(it.right(), names),
        Expr::Group(it) => value(it.inner(), names),
        Expr::Number(it) => it.text().parse().unwrap(),
        Expr::Name(it) => names.get(it.text()).copied().unwrap_or(0.0),
    }
}

fn run(text: &str) -> Result<Vec<f64>, tailfold_core::Error> {
    let (parsed, mut printed) = (tally::parse(text)?, Vec::new());
    let mut names = HashMap::new();
    for statement in parsed.root().statements() {
        match statement {
            Statement::Let(it) => _ = names.insert(it.name().text(), value(it.value(), &names)),
            Statement::Print(it) => printed.push(value(it.value(), &names)),
        }
    }
    Ok(printed)
}

fn main() {
    match run("let a = 8 - 3 - 2; print a * a;") {
        Ok(printed) => println!("{printed:?}"),
        Err(error) => eprintln!("{error}"),
    }
}

#[test]
fn the_tutorial_prints_nine() {
    assert_eq!(run("let a = 8 - 3 - 2; print a * a;").unwrap(), [9.0]);
}
