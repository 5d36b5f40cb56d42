//! Reports on what was guessed or passed over, grouped so that they stay readable.

use super::document::{Definition, Document};
use super::lexer::{Context, starts_like_rule};
use super::outline::Names;
use super::problem::Problem;
use super::text::head::Head;
use super::text::{arrow, glimpse, name};
use crate::sort::Sort;
use crate::{Diagnostic, Position, Span};

/// The places that one report shows.
const MOST_LABELS: usize = 3;
const MOST_LINE_RANGES: usize = 12;
const MOST_UNREAD: usize = 20;

/// Moves what was noted in reading to the document. A line of grammar that was not read is a flaw.
pub fn collect(context: &Context<'_>, document: &mut Document<'_>) {
    let mut unread_lines: usize = 0;
    for span in context.prose.take() {
        let line: &str = context.text_at(span);
        let is_grammar = looks_like_grammar(line, &context.names);
        unread_lines += usize::from(is_grammar);
        if is_grammar && unread_lines <= MOST_UNREAD {
            document.diagnostics.push(unread(span, &advice(line, context.dialect.sign)));
        } else {
            document.prose.push(span);
        }
    }
    context.flaw(unread_lines);
    for (guess, spans) in context.guesses.take() {
        let spans: Vec<Span> = spans.into_iter().collect();
        document.diagnostics.push(labelled(Diagnostic::new(guess, spans[0]), &spans, "here"));
    }
    document.mistakes.extend(context.mistakes.take().into_values());
    attach_comments(context, &mut document.definitions);
}

/// A comment belongs to the first rule that does not end before it, or else to the last.
fn attach_comments(context: &Context<'_>, definitions: &mut [Definition]) {
    let mut comments = context.comments.take().into_iter().peekable();
    let mut in_order: Vec<&mut Definition> = definitions.iter_mut().collect();
    in_order.sort_on(|definition| definition.end);
    let count: usize = in_order.len();
    for (index, definition) in in_order.into_iter().enumerate() {
        let end: usize = if index + 1 == count { usize::MAX } else { definition.end };
        while let Some((_, text)) = comments.next_if(|(span, _)| span.start < end) {
            definition.comments.extend(Some(text).filter(|text| !text.is_empty()));
        }
    }
}

/// One report on the `lines` that were passed over as prose. `original` gives the place of each
/// in `text`, the file that the user has.
pub fn prose(lines: &[Span], text: &str, original: impl Fn(Span) -> Span) -> Option<Diagnostic> {
    let places: Vec<Span> = lines.iter().map(|&line| original(line)).collect();
    let (list, firsts) = list_lines(text, &places);
    let passages: Vec<Span> = firsts.into_iter().map(|index| lines[index]).collect();
    Some(labelled(Problem::Prose(list).at(*passages.first()?), &passages, "part of no rule"))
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

/// Such as `lines 1-4 and 9`, and the index of the first of `lines` in each passage.
pub fn list_lines(text: &str, lines: &[Span]) -> (String, Vec<usize>) {
    let mut passages: Vec<(usize, usize, usize)> = Vec::new();
    let mut position: Position = Position::of(text, 0);
    let mut last: Span = Span::default();
    for (index, &line) in lines.iter().enumerate() {
        position = position.advance(text, Span::new(last.start, line.start));
        let end = position.advance(text, line).line;
        match passages.last_mut() {
            Some(passage) if text[last.end.min(line.start)..line.start].trim().is_empty() => {
                passage.2 = end
            }
            _ => passages.push((index, position.line, end)),
        }
        last = line;
    }
    let range = |&(_, first, last): &(usize, usize, usize)| match first == last {
        true => first.to_string(),
        false => format!("{first}-{last}"),
    };
    let mut ranges: Vec<String> = passages.iter().take(MOST_LINE_RANGES).map(range).collect();
    if passages.len() > MOST_LINE_RANGES {
        ranges.push(format!("{} more passages", passages.len() - MOST_LINE_RANGES));
    }
    let final_range: String = ranges.pop().unwrap_or_default();
    let list: String = match (final_range.contains('-'), ranges.is_empty()) {
        (false, true) => format!("line {final_range}"),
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
