//! Labels at their lines and columns in the whole text.

use std::collections::BTreeMap;
use std::ops::Range;

use miette::LabeledSpan;
use tailfold_core::{Position, Span};

use super::{Text, visible};

/// A label on more lines than this marks only its first.
const HEIGHT: usize = 6;

/// How many bytes of a line are looked at, on each side of a label. Far fewer are shown.
const REACH: usize = 1024;

/// An offset whose position is known, so that a label near it needs no count from the start.
#[derive(Clone, Copy)]
pub struct Landmark {
    pub offset: usize,
    pub position: Position,
}

impl Landmark {
    pub const START: Self = Self { offset: 0, position: Position { line: 1, column: 1 } };

    fn position_of(self, text: &str, offset: usize) -> Position {
        let Position { line, column } = self.position;
        let from: usize = offset.min(self.offset);
        let between: Position = Position::of(&text[from..], offset.abs_diff(self.offset));
        match (offset < self.offset, between.line - 1) {
            (false, 0) => Position { line, column: column + between.column - 1 },
            (false, breaks) => Position { line: line + breaks, ..between },
            (true, 0) => Position { line, column: column + 1 - between.column },
            (true, breaks) => {
                let start = text[..before_crlf(text, offset)].rfind(BREAKS).map_or(0, |at| at + 1);
                Position { line: line - breaks, column: text[start..offset].chars().count() + 1 }
            }
        }
    }
}

pub struct Mark<'a> {
    pub span: Span,
    pub position: Position,
    pub label: &'a LabeledSpan,
    /// By how many bytes of a line end the label starts and ends later than `span`.
    pub overhang: [usize; 2],
}

impl<'a> Mark<'a> {
    pub fn new(
        Text { text, first_line, .. }: Text<'_>,
        known: Landmark,
        label: &'a LabeledSpan,
    ) -> Self {
        let mut start: usize = snap(text, label.offset());
        let mut position: Position = known.position_of(text, start);
        position.line += first_line - 1;
        let (true_start, true_end) =
            (start, snap(text, label.offset().saturating_add(label.len())));
        start = before_crlf(text, start);
        let covered: &str = &text[start..true_end];
        let mut end: usize = start + covered.trim_end_matches(BREAKS).len();
        if lines_of(text, Span::new(start, end)).nth(HEIGHT).is_some() {
            end = start + covered.find(BREAKS).unwrap_or(0);
        }
        let overhang = [true_start - start, (true_end - end).min(line_end(text, end).len())];
        Self { span: Span::new(start, end), position, label, overhang }
    }

    pub fn place(&self, name: &str) -> String {
        format!("{}:{}:{}", visible(name, &[]), self.position.line, self.position.column)
    }
}

const BREAKS: [char; 2] = ['\n', '\r'];

/// By number: the lines of the marks, and the one before each unless it is blank.
pub fn lines_near(text: &str, marks: &[Mark<'_>]) -> BTreeMap<usize, Range<usize>> {
    let mut near: BTreeMap<usize, Range<usize>> = BTreeMap::new();
    let add = |near: &mut BTreeMap<usize, Range<usize>>, number: usize, part: Range<usize>| {
        let line: &mut Range<usize> = near.entry(number).or_insert(part.clone());
        *line = line.start.min(part.start)..line.end.max(part.end);
    };
    for Mark { span, position, .. } in marks {
        (position.line..)
            .zip(lines_of(text, *span))
            .for_each(|(at, line)| add(&mut near, at, line));
        let before: &str = &text[..near[&position.line].start];
        let before: Option<&str> = before.strip_suffix("\r\n").or(before.strip_suffix(BREAKS));
        let line: Option<Range<usize>> =
            before.and_then(|it| lines_of(text, Span::new(it.len(), it.len())).next());
        if let Some(line) = line.filter(|line| !text[line.clone()].trim().is_empty()) {
            add(&mut near, position.line - 1, line);
        }
    }
    near
}

/// The lines that `span` touches, without their ends. The outer two are cut where they are long.
fn lines_of(text: &str, span: Span) -> impl Iterator<Item = Range<usize>> {
    let first: usize = snap(text, span.start.saturating_sub(REACH));
    let last: usize = snap(text, span.end + REACH);
    let line = move |start: usize| {
        start..text[start..last].find(BREAKS).map_or(last, |length| start + length)
    };
    let start: usize = text[first..span.start].rfind(BREAKS).map_or(first, |at| first + at + 1);
    std::iter::successors(Some(line(start)), move |before| {
        let next: usize = before.end + if text[before.end..].starts_with("\r\n") { 2 } else { 1 };
        (next <= span.end).then(|| line(next))
    })
}

/// The line end at `offset`, or nothing.
pub fn line_end(text: &str, offset: usize) -> &'static str {
    ["\r\n", "\n", "\r"].into_iter().find(|end| text[offset..].starts_with(end)).unwrap_or("")
}

/// `offset`, moved back into the text and to the start of a character.
pub fn snap(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
}

/// `offset`, moved back if it splits a line end.
fn before_crlf(text: &str, offset: usize) -> usize {
    offset - usize::from(text[..offset].ends_with('\r') && text[offset..].starts_with('\n'))
}
