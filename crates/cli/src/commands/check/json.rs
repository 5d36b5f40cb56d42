//! The findings as one JSON object.

use serde_json::{Value, json};
use tailfold_core::workbench::{AlternativeSets, Check, RuleSets};
use tailfold_core::{Diagnostic, Dialect, DialectPart, Draft};

use crate::json::diagnostic;

pub fn findings(draft: &Draft, check: &Check, rules: &[RuleSets]) -> Value {
    let decisions = |(rule, count): &(String, usize)| json!({ "rule": rule, "decisions": count });
    let look_ahead: Option<Value> =
        check.look_ahead.as_ref().map(|rules| rules.iter().map(decisions).collect());
    let mut findings: Value = json!({
        "ok": check.is_ok(),
        "notation": draft.notation().to_string(),
        "dialect": draft.dialect().map(dialect),
        "scan": draft.scan().to_string(),
        "start": draft.start(),
        "ll1": check.is_ll1,
        "loops": check.loops,
        "look_ahead": look_ahead,
    });
    findings["diagnostics"] = check.diagnostics.iter().map(diagnostic).collect();
    findings["rules"] = rules.iter().map(rule).collect();
    findings
}

/// The same keys for a grammar that could not be read.
pub fn unread(diagnostics: &[Diagnostic]) -> Value {
    json!({
        "ok": false,
        "notation": null,
        "dialect": null,
        "scan": null,
        "start": null,
        "ll1": false,
        "loops": [],
        "look_ahead": null,
        "diagnostics": diagnostics.iter().map(diagnostic).collect::<Value>(),
        "rules": [],
    })
}

fn dialect(dialect: &Dialect) -> Value {
    let part =
        |part: DialectPart| (part.name, json!({ "value": part.value, "meaning": part.meaning }));
    dialect.parts().into_iter().map(part).collect()
}

fn rule(rule: &RuleSets) -> Value {
    let alternative = |one: &AlternativeSets| json!({ "text": one.text, "select": one.select });
    json!({
        "name": rule.name,
        "token": rule.is_token,
        "nullable": rule.is_nullable,
        "left_recursive": rule.is_left_recursive,
        "first": rule.first,
        "follow": rule.follow,
        "alternatives": rule.alternatives.iter().map(alternative).collect::<Value>(),
    })
}
