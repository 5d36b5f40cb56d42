//! Labels at their lines and columns in the whole text.

use std::collections::BTreeMap;
use std::ops::Range;

use miette::LabeledSpan;
use tailfold_core::{Position, Span};

use super::{Text, visible};

/// A label on more lines than this marks only its first.
const HEIGHT: usize = 6;

/// An offset whose line is known, so that a label near it needs no count from the start.
#[derive(Clone, Copy)]
pub struct Landmark {
    pub offset: usize,
    pub line: usize,
}

impl Landmark {
    pub const START: Self = Self { offset: 0, line: 1 };

    fn position_of(self, text: &str, offset: usize) -> Position {
        let breaks = |from: usize, to: usize| Position::of(&text[from..], to - from).line - 1;
        let line: usize = match offset < self.offset {
            true => self.line - breaks(offset, self.offset),
            false => self.line + breaks(self.offset, offset),
        };
        let start: usize = line_at(text, before_crlf(text, offset)).start;
        Position { line, column: text[start..offset].chars().count() + 1 }
    }
}

pub struct Mark<'a> {
    pub span: Span,
    pub position: Position,
    pub label: &'a LabeledSpan,
}

impl<'a> Mark<'a> {
    pub fn new(
        Text { text, first_line, .. }: Text<'_>,
        known: Landmark,
        label: &'a LabeledSpan,
    ) -> Self {
        let snap = |offset: usize| {
            (0..=offset.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
        };
        let mut start: usize = snap(label.offset());
        let mut position: Position = known.position_of(text, start);
        position.line += first_line - 1;
        start = before_crlf(text, start);
        let covered: &str = &text[start..snap(label.offset().saturating_add(label.len()))];
        let mut end: usize = start + covered.trim_end_matches(BREAKS).len();
        if lines_from(text, start).nth(HEIGHT).is_some_and(|line| line.start <= end) {
            end = line_at(text, start).end;
        }
        Self { span: Span::new(start, end), position, label }
    }

    pub fn place(&self, name: &str) -> String {
        format!("{}:{}:{}", visible(name, &[]), self.position.line, self.position.column)
    }
}

const BREAKS: [char; 2] = ['\n', '\r'];

/// By number: the lines of the marks, and the one before each unless it is blank.
pub fn lines_near(text: &str, marks: &[Mark<'_>]) -> BTreeMap<usize, Range<usize>> {
    let mut near: BTreeMap<usize, Range<usize>> = BTreeMap::new();
    for Mark { span, position, .. } in marks {
        let marked = lines_from(text, span.start).take_while(|line| line.start <= span.end);
        near.extend((position.line..).zip(marked));
        let before: &str = &text[..near[&position.line].start];
        let before: Option<&str> = before.strip_suffix("\r\n").or(before.strip_suffix(BREAKS));
        let line: Option<Range<usize>> = before.map(|before| line_at(text, before.len()));
        if let Some(line) = line.filter(|line| !text[line.clone()].trim().is_empty()) {
            near.insert(position.line - 1, line);
        }
    }
    near
}

/// The line that holds `offset`, without its end.
fn line_at(text: &str, offset: usize) -> Range<usize> {
    // A search for one character is far faster than one for either.
    let start: usize = text[..offset].rfind('\n').map_or(0, |at| at + 1);
    let start: usize = text[start..offset].rfind('\r').map_or(start, |at| start + at + 1);
    let end: usize = text[offset..].find('\n').map_or(text.len(), |at| offset + at);
    start..text[offset..end].find('\r').map_or(end, |at| offset + at)
}

fn lines_from(text: &str, offset: usize) -> impl Iterator<Item = Range<usize>> {
    std::iter::successors(Some(line_at(text, offset)), |line| {
        let next: usize = line.end + if text[line.end..].starts_with("\r\n") { 2 } else { 1 };
        (next <= text.len()).then(|| line_at(text, next))
    })
}

/// `offset`, moved back if it splits a line end.
fn before_crlf(text: &str, offset: usize) -> usize {
    offset - usize::from(text[..offset].ends_with('\r') && text[offset..].starts_with('\n'))
}
