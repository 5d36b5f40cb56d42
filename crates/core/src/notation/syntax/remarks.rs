//! Reports on what was guessed or passed over, grouped so that they stay readable.

use super::Context;
use super::layout::starts_like_rule;
use crate::notation::detect::Names;
use crate::notation::problem::Problem;
use crate::notation::text::head::Head;
use crate::notation::text::{arrow, glimpse, name};
use crate::{Diagnostic, Position, Span};

/// The places that one report shows.
const MOST_LABELS: usize = 3;
const MOST_LINE_RANGES: usize = 12;
const MOST_UNREAD: usize = 20;

pub fn collect(context: &Context<'_>) -> Vec<Diagnostic> {
    let mut found: Vec<Diagnostic> = Vec::new();
    let mut prose: Vec<Span> = Vec::new();
    for span in context.prose.take() {
        let line: &str = context.text_at(span);
        if found.len() < MOST_UNREAD && looks_like_grammar(line, &context.style.names) {
            found.push(unread(span, &advice(line, context.style.sign)));
        } else {
            prose.push(span);
        }
    }
    if !prose.is_empty() {
        let (lines, passages) = list_lines(context.text, context.base, &prose);
        found.push(labelled(Problem::Prose(lines).at(passages[0]), &passages, "part of no rule"));
    }
    for (guess, spans) in context.guesses.take() {
        let spans: Vec<Span> = spans.into_iter().collect();
        found.push(labelled(Diagnostic::new(guess, spans[0]), &spans, "here"));
    }
    found
}

pub fn unread(span: Span, help: &str) -> Diagnostic {
    Problem::Unread.at(span).label("not read").with_help(help)
}

fn labelled(report: Diagnostic, spans: &[Span], remark: &str) -> Diagnostic {
    let shown: usize = spans.len().min(MOST_LABELS);
    (1..shown).fold(report.label(remark), |report, index| match spans.len() - shown {
        more if more > 0 && index + 1 == shown => {
            report.also(spans[index], format!("and here, and in {more} more places"))
        }
        _ => report.also(spans[index], "and here"),
    })
}

/// Such as `lines 1-4 and 9`, and the first line of each passage.
pub fn list_lines(text: &str, base: usize, lines: &[Span]) -> (String, Vec<Span>) {
    let mut passages: Vec<(Span, usize, usize)> = Vec::new();
    let mut position: Position = Position::of(text, 0);
    let mut last: Span = Span::default();
    for &line in lines {
        let local: Span = Span::new(line.start - base, line.end - base);
        position = position.advance(text, Span::new(last.start, local.start));
        match passages.last_mut() {
            Some((.., end)) if text[last.end..local.start].trim().is_empty() => {
                *end = position.line
            }
            _ => passages.push((line, position.line, position.line)),
        }
        last = local;
    }
    let range = |&(_, first, last): &(Span, usize, usize)| match first == last {
        true => first.to_string(),
        false => format!("{first}-{last}"),
    };
    let mut ranges: Vec<String> = passages.iter().take(MOST_LINE_RANGES).map(range).collect();
    if passages.len() > MOST_LINE_RANGES {
        ranges.push(format!("{} more passages", passages.len() - MOST_LINE_RANGES));
    }
    let final_range: String = ranges.pop().unwrap_or_default();
    let list: String = match (lines.len(), ranges.is_empty()) {
        (1, _) => format!("line {final_range}"),
        (_, true) => format!("lines {final_range}"),
        (_, false) => format!("lines {} and {final_range}", ranges.join(", ")),
    };
    (list, passages.into_iter().map(|(line, ..)| line).collect())
}

fn looks_like_grammar(line: &str, names: &Names) -> bool {
    let near: &str = glimpse(line, 200);
    let tally = names.tally(near);
    let starts_item: bool = name::angled(near).is_ok()
        || near.starts_with(['\'', '"', '(', '[', '{'])
        || name::primed(near).is_ok();
    let is_body = |(_, rest): (&str, &str)| {
        !rest.is_empty() && (rest.starts_with([':', '=', '-']) || !names.is_prose(rest))
    };
    let has_terminal: bool = near.contains(" '") || near.contains(" \"") || near.contains('|');
    near.contains("::=")
        || arrow(near).is_ok()
        || (starts_like_rule(near) && near.split_once([':', '=', '-']).is_none_or(is_body))
        || Head::at(near).is_some_and(|head| head.is_unmistakable())
        || (near.starts_with('|') && !near.ends_with('|'))
        || (starts_item
            && !names.is_prose(near)
            && (has_terminal || tally.symbols > tally.words.max(1)))
}

fn advice(line: &str, sign: &str) -> String {
    if line.starts_with('|') || arrow(line).is_ok() {
        "the rule above has ended; remove the terminator or the prose between them".to_owned()
    } else if line.contains(" <- ") || line.contains('←') {
        format!(
            "tailfold reads no PEG; for a context-free rule, write `{sign}` for the arrow and `|` for `/`"
        )
    } else {
        format!(
            "to start a rule, write one name and then `{sign}`; to go on with one, indent the line"
        )
    }
}
