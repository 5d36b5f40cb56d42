//! The summary and the table of sets.

use tailfold_core::workbench::{Check, RuleSets};
use tailfold_core::{Dialect, Draft, Severity};
use unicode_width::UnicodeWidthStr;

use crate::report::visible;

const WIDTH: usize = 100;
/// The most names in one row of the summary.
const MOST_NAMES: usize = 12;

pub fn summary(draft: &Draft, check: &Check, rules: &[RuleSets]) -> String {
    let with_code = |code: &str| check.diagnostics.iter().filter(|d| d.code() == code).count();
    let with_severity = |severity: Severity, noun: &str| {
        counted(check.diagnostics.iter().filter(|d| d.severity() == severity).count(), noun)
    };
    let tokens: usize = rules.iter().filter(|rule| rule.is_token).count();
    let names = rules.iter().filter(|rule| !rule.is_token).map(|rule| rule.name.clone());
    let size: String = match tokens {
        0 => rules.len().to_string(),
        _ => format!("{}, and {} for tokens", rules.len() - tokens, tokens),
    };
    let ll1: String = match with_code("conflict") {
        _ if check.is_ll1 => "yes".to_owned(),
        0 => "no, as written it is left-recursive".to_owned(),
        count => format!("no, as written it has {}", counted(count, "conflict")),
    };
    let look_ahead: String = match &check.look_ahead {
        None => "unknown, since the grammar cannot run".to_owned(),
        Some(rules) if rules.is_empty() && check.is_ll1 => {
            "one terminal makes every decision".to_owned()
        }
        Some(rules) if rules.is_empty() && with_code("ambiguous") > 0 => {
            "one terminal, since tailfold chooses among the trees".to_owned()
        }
        Some(rules) if rules.is_empty() => {
            "one terminal, once tailfold has rewritten it".to_owned()
        }
        Some(rules) => format!(
            "more than one terminal for {}, in {}",
            counted(rules.iter().map(|(_, count)| count).sum(), "decision"),
            some_of(rules.iter().map(|(rule, _)| rule.clone())),
        ),
    };
    let ambiguity: String = match (with_code("ambiguous"), check.searched) {
        (0, None) if check.is_ll1 => "none".to_owned(),
        (0, None) => "none found".to_owned(),
        (0, Some(length)) => {
            format!("none found; every input of up to {} was tried", counted(length, "terminal"))
        }
        (count, _) => format!("shown by {}", counted(count, "input")),
    };
    let verdict: String = format!(
        "{}, {}, {}",
        with_severity(Severity::Error, "error"),
        with_severity(Severity::Warning, "warning"),
        with_severity(Severity::Note, "note"),
    );
    let parts = draft.dialect().map(Dialect::parts).unwrap_or_default();
    let unusual: Vec<String> =
        parts.into_iter().filter(|part| !part.is_usual).map(|part| part.meaning).collect();
    let rows: [(&str, String); 10] = [
        ("notation", draft.notation().to_string()),
        ("dialect", unusual.join("; ")),
        ("scan", draft.scan().to_string()),
        ("start", draft.start().to_owned()),
        ("rules", format!("{size}: {}", some_of(names))),
        ("LL(1)", ll1),
        ("loops", some_of(check.loops.iter().map(|group| group.join(" + ")))),
        ("look-ahead", look_ahead),
        ("ambiguity", ambiguity),
        ("reports", verdict),
    ];
    let rows = rows.iter().filter(|(_, text)| !text.is_empty());
    rows.map(|(name, text)| row(&format!("{name:<12}"), text.split(' '))).collect()
}

/// A block for each rule. Its alternatives and their SELECT sets are set in two columns.
pub fn sets(rules: &[RuleSets]) -> String {
    const WIDEST_ALTERNATIVE: usize = 40;
    let rules = rules.iter().filter(|rule| !rule.is_token);
    let widths = rules.clone().flat_map(|rule| &rule.alternatives).map(|one| one.text.width());
    let column: usize = widths.filter(|&width| width <= WIDEST_ALTERNATIVE).max().unwrap_or(0);
    let mut table: String = String::new();
    for rule in rules {
        table += &format!("\n{}\n", visible(&rule.name, &[]));
        table += &row("  nullable  ", [if rule.is_nullable { "yes" } else { "no" }]);
        table += &row("  FIRST     ", braced(&rule.first));
        table += &row("  FOLLOW    ", braced(&rule.follow));
        for (index, alternative) in rule.alternatives.iter().enumerate() {
            let label: &str = if index == 0 { "  SELECT    " } else { "            " };
            let mut head: String = format!("{label}{}", visible(&alternative.text, &[]));
            if alternative.text.width() > column {
                table += &row(label, alternative.text.split(' '));
                head.clear();
            }
            head += &" ".repeat((label.len() + column + 2).saturating_sub(head.width()));
            table += &row(&head, braced(&alternative.select));
        }
    }
    table
}

/// The words of `{'a', 'b'}`.
fn braced(set: &[String]) -> Vec<String> {
    let word = |(index, name): (usize, &String)| {
        let open: &str = if index == 0 { "{" } else { "" };
        format!("{open}{name}{}", if index + 1 == set.len() { "}" } else { "," })
    };
    if set.is_empty() { vec!["{}".to_owned()] } else { set.iter().enumerate().map(word).collect() }
}

/// The words after `head`, wrapped under the first.
fn row(head: &str, words: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let (mut text, indent): (String, usize) = (head.to_owned(), head.width());
    let mut column: usize = indent;
    for (index, word) in words.into_iter().enumerate() {
        let word: String = visible(word.as_ref(), &[]);
        if index > 0 && column + 1 + word.width() > WIDTH {
            text += &format!("\n{:indent$}", "");
            column = indent;
        } else if index > 0 {
            text.push(' ');
            column += 1;
        }
        column += word.width();
        text += &word;
    }
    text + "\n"
}

fn some_of(names: impl Iterator<Item = String>) -> String {
    let names: Vec<String> = names.collect();
    match names.len() {
        0 => "none".to_owned(),
        1..=MOST_NAMES => names.join(", "),
        all => format!("{} and {} more", names[..MOST_NAMES].join(", "), all - MOST_NAMES),
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
