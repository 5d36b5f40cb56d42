//! Each test reads a small grammar and compares the model, written out in one notation.

mod abnf;
mod bnf;
mod companions;
mod courses;
mod ebnf;
mod limits;
mod mistakes;
mod pages;
mod pasted;
mod specifications;

use pretty_assertions::assert_eq;

use crate::grammar::{Model, Origin, Role};
use crate::{Diagnostic, Draft, Loader, Notation, Source};

fn loader(grammar: &str) -> Loader<'static> {
    Loader::new(Source::new("grammar", grammar))
}

fn read(grammar: &str) -> Draft {
    loader(grammar).read().unwrap_or_else(|error| panic!("{error}\nin\n{grammar}"))
}

/// The written rules, one a line, each marked with its role unless it is a syntax rule.
fn show(model: &Model) -> String {
    let rules = model.rules.iter().filter(|rule| rule.origin != Origin::BuiltIn);
    let lines = rules.map(|rule| {
        let alternatives = rule.alternatives.iter().map(|alternative| {
            let label = alternative.label.as_ref().map_or(String::new(), |label| {
                format!(" => {}{}", label.name, if label.only_if_several { "?" } else { "" })
            });
            model.show(&alternative.body) + &label
        });
        let role = match rule.role {
            Role::Syntax => String::new(),
            role => format!("{role:?} "),
        };
        match rule.origin {
            Origin::Undefined => format!("{role}{} undefined", rule.spelling),
            _ => format!(
                "{role}{} = {}",
                rule.spelling,
                alternatives.collect::<Vec<_>>().join(" | ")
            ),
        }
    });
    lines.collect::<Vec<_>>().join("\n")
}

/// Such as `2:5 unclosed`.
fn place(found: &Diagnostic) -> String {
    format!("{}:{} {}", found.position().line, found.position().column, found.code())
}

/// The place and code of each diagnostic, whether or not the grammar could be read.
fn reports(loader: Loader<'_>) -> Vec<String> {
    match loader.read() {
        Ok(draft) => draft.diagnostics().iter().map(place).collect(),
        Err(error) => error.diagnostics().iter().map(place).collect(),
    }
}

/// Checks the notation detected, the rules, and the reports.
#[track_caller]
fn check(grammar: &str, notation: Notation, rules: &str, remarks: &[&str]) {
    let draft = read(grammar);
    assert_eq!(show(&draft.model), rules, "in\n{grammar}");
    assert_eq!(draft.notation(), notation, "in\n{grammar}");
    assert_eq!(reports(loader(grammar)), remarks, "in\n{grammar}");
}
