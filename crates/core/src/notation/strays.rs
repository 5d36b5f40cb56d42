//! Bytes that are not UTF-8. They do no harm in a comment or in prose.

use super::problem::Problem;
use super::{Reading, Request};
use crate::grammar::{ExprKind, Model, Rule};
use crate::{Diagnostic, Error, Source, Span};

/// Refuses the grammar if a stray byte is part of a rule, or is what spoils one.
pub fn check(request: &Request<'_>, read: Result<Reading, Error>) -> Result<Reading, Error> {
    let whole = |file: &Source| report(file, Span::new(0, file.text().len()));
    let Some(first) = [&request.grammar].into_iter().chain(&request.companions).find_map(whole)
    else {
        return read;
    };
    let in_report = |found: &Diagnostic| match found.code() {
        "no-rules" => Some(first.clone()),
        "skipped-prose" | "skipped-layout" => None,
        _ => report(found.file()?, found.span()),
    };
    let found = match &read {
        Ok(Reading { model, diagnostics, .. }) => {
            in_rules(model).or_else(|| diagnostics.iter().find_map(in_report))
        }
        Err(error) => error.diagnostics().iter().find_map(in_report),
    };
    found.map_or(read, |found| Err(found.into()))
}

fn in_rules(model: &Model) -> Option<Diagnostic> {
    let items = model.rules.iter().flat_map(Rule::exprs).filter(|expr| {
        use ExprKind::{Class, Literal, Regex, Rule};
        matches!(expr.kind, Literal(_) | Class(_) | Regex(..) | Rule(_))
    });
    items
        .map(|item| model.files.locate(Problem::StrayByte.at(item.span)))
        .find_map(|placed| report(placed.file()?, placed.span()))
}

fn report(file: &Source, within: Span) -> Option<Diagnostic> {
    Some(Problem::StrayByte.at(file.stray_byte(within)?).label("this byte").in_file(file, 0))
}
