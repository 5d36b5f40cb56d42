//! A text as the editor has it, and its positions as the protocol counts them.

use std::cell::Cell;

use tailfold_core::Span;

use super::protocol::{Position, Range};

/// What a column counts.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Unit {
    #[default]
    Utf16,
    Utf8,
}

impl Unit {
    fn of(self, c: char) -> usize {
        if self == Self::Utf8 { c.len_utf8() } else { c.len_utf16() }
    }
}

pub struct Document {
    text: String,
    unit: Unit,
    /// Where each line starts.
    lines: Vec<usize>,
    /// The last offset that was asked about, and its column. That keeps a long line linear.
    last: Cell<(usize, usize)>,
}

impl Document {
    pub fn new(text: String, unit: Unit) -> Self {
        let bytes: &[u8] = text.as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes)
            .filter(|&at| !bytes[at..].starts_with(b"\r\n"));
        let lines: Vec<usize> = [0].into_iter().chain(ends.map(|at| at + 1)).collect();
        Self { text, unit, lines, last: Cell::default() }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// No range is the whole text. One that reaches past the end stops there.
    pub fn change(&mut self, range: Option<Range>, new: &str) {
        let ends = range.map(|range| [range.start, range.end].map(|it| self.offset(it)));
        let mut text: String = std::mem::take(&mut self.text);
        let [start, end] = ends.unwrap_or([Some(0), None]).map(|it| it.unwrap_or(text.len()));
        text.replace_range(start.min(end)..end.max(start), new);
        *self = Self::new(text, self.unit);
    }

    /// `None` past the last line. Past the end of a line is at its end, as the protocol has it.
    pub fn offset(&self, Position { line, character }: Position) -> Option<usize> {
        let Span { start, end } = self.line(line)?;
        let mut column: usize = 0;
        let within = self.text[start..end].char_indices().find(|&(_, c)| {
            column += self.unit.of(c);
            column > character as usize
        });
        Some(within.map_or(end, |(at, _)| start + at))
    }

    /// Without its end.
    pub fn line(&self, line: u32) -> Option<Span> {
        let start: usize = *self.lines.get(line as usize)?;
        let end: usize = self.lines.get(line as usize + 1).copied().unwrap_or(self.text.len());
        Some(Span::new(start, start + self.text[start..end].trim_end_matches(['\n', '\r']).len()))
    }

    pub fn line_of(&self, offset: usize) -> u32 {
        self.lines.partition_point(|&start| start <= offset) as u32 - 1
    }

    pub fn position(&self, offset: usize) -> Position {
        let line: u32 = self.line_of(offset);
        let Span { start, end } = self.line(line).unwrap_or_default();
        let offset: usize = offset.min(end);
        let count = |from: usize, to: usize| -> usize {
            self.text.get(from..to).unwrap_or_default().chars().map(|c| self.unit.of(c)).sum()
        };
        let column: usize = match self.last.get() {
            (last, column) if (start..=offset).contains(&last) => column + count(last, offset),
            (last, column) if (offset..=end).contains(&last) => column - count(offset, last),
            _ => count(start, offset),
        };
        self.last.set((offset, column));
        Position { line, character: column as u32 }
    }

    pub fn range(&self, span: Span) -> Range {
        Range { start: self.position(span.start), end: self.position(span.end) }
    }
}
