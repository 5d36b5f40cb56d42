//! Diagnostics as JSON.

use std::fmt::{self, Display, Write};

use serde_json::{Value, json};
use tailfold_core::{Diagnostic, Position, Severity, Span};

use crate::report::is_hidden;

/// An error in an input, as `parse` lists it. The input starts on `first_line` of its file.
pub fn error(found: &Diagnostic, first_line: usize) -> Value {
    let mut value: Value = placed(found, found.span(), found.position(), first_line);
    value["expected"] = json!(found.expected());
    if let Some(fix) = found.fix() {
        value["fix"] =
            json!({"start": fix.span.start, "end": fix.span.end, "replacement": fix.replacement});
    }
    value
}

/// A diagnostic about a grammar, as `check` lists it.
pub fn diagnostic(found: &Diagnostic) -> Value {
    let mut value: Value = error(found, 1);
    value["severity"] = json!(match found.severity() {
        Severity::Error => "error",
        Severity::Warning => "warning",
        _ => "note",
    });
    if let Some(file) = found.file() {
        value["file"] = json!(file.name());
    }
    if let Some(example) = found.example() {
        value["example"] = json!(example);
    }
    value
}

/// Displays a value on one line, with a space after each `:` and `,`, as trees are printed.
pub struct Spaced<'a>(pub &'a Value);

impl Display for Spaced<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let comma = |index: usize| if index == 0 { "" } else { ", " };
        match self.0 {
            Value::Array(items) => {
                out.write_str("[")?;
                for (index, item) in items.iter().enumerate() {
                    write!(out, "{}{}", comma(index), Spaced(item))?;
                }
                out.write_str("]")
            }
            Value::Object(members) => {
                out.write_str("{")?;
                for (index, (key, value)) in members.iter().enumerate() {
                    write!(out, "{}{}: {}", comma(index), json!(key), Spaced(value))?;
                }
                out.write_str("}")
            }
            // serde_json leaves DEL, the C1 controls and the marks that reorder text as they are.
            scalar => scalar.to_string().chars().try_for_each(|c| match is_hidden(c) {
                true => write!(out, "\\u{:04x}", u32::from(c)),
                false => out.write_char(c),
            }),
        }
    }
}

/// Any problem at a place, in the shape of [`error`].
pub fn placed(
    problem: &dyn miette::Diagnostic,
    span: Span,
    position: Position,
    first_line: usize,
) -> Value {
    let mut value: Value = json!({
        "code": problem.code().map(|code| code.to_string()),
        "message": problem.to_string(),
        "start": span.start,
        "end": span.end,
        "line": position.line + first_line - 1,
        "column": position.column,
        "expected": [],
    });
    if let Some(help) = problem.help() {
        value["help"] = json!(help.to_string());
    }
    value
}
