//! The small part of a text that a report shows.
//!
//! miette prints whole lines as they are, and counts columns in bytes. So it gets only the lines
//! near the labels, cut short, with control characters escaped, and under their true positions.

use std::collections::BTreeMap;
use std::ops::Range;

use miette::{LabeledSpan, MietteError, MietteSpanContents, SourceSpan, SpanContents};
use tailfold_core::{Position, Span};

use super::{Text, visible};

/// A line of up to this many characters is shown whole.
const WIDTH: usize = 120;
/// Of a longer line, this many characters are shown on each side of a label's ends.
const MARGIN: usize = 30;
/// A label on more lines than this marks only its first.
const HEIGHT: usize = 6;
const GAP: &str = "...";

#[derive(Debug)]
pub struct Window {
    /// The lines shown, each ending in LF.
    text: String,
    excerpts: Vec<Excerpt>,
    /// They point into `text`.
    labels: Vec<LabeledSpan>,
    /// `file:line:column` of the main label.
    place: String,
}

/// A run of neighbouring lines.
#[derive(Debug)]
struct Excerpt {
    /// Where it lies in the window's text.
    range: Range<usize>,
    lines: Range<usize>,
    /// `file:line:column` of its chief label.
    place: String,
}

/// A label at its place in the whole text.
struct Mark<'a> {
    span: Span,
    position: Position,
    label: &'a LabeledSpan,
}

impl Window {
    /// `None` if there is no label. Spans that do not fit the text are moved into it.
    pub fn new(source: Text<'_>, labels: &[LabeledSpan]) -> Option<Self> {
        let mut marks: Vec<Mark<'_>> =
            labels.iter().map(|label| Mark::new(source, label)).collect();
        marks.sort_by_key(|mark| !mark.label.primary());
        let place: String = marks.first()?.place(source.name);
        let mut window: Self =
            Self { text: String::new(), excerpts: Vec::new(), labels: Vec::new(), place };

        // From each end of a label in the source to the same in the window.
        let mut moved: BTreeMap<usize, usize> =
            marks.iter().flat_map(|mark| [(mark.span.start, 0), (mark.span.end, 0)]).collect();
        let near: Vec<(usize, Range<usize>)> =
            lines_near(source.text, &marks).into_iter().collect();
        // The main label's excerpt comes first, since editors jump to the first place named.
        for mark in &marks {
            let has_mark = |lines: &Range<usize>| lines.contains(&mark.position.line);
            if window.excerpts.iter().any(|excerpt| has_mark(&excerpt.lines)) {
                continue;
            }
            let (lines, run) = (near.chunk_by(|above, below| above.0 + 1 == below.0))
                .map(|run| (run[0].0..run[0].0 + run.len(), run))
                .find(|(lines, _)| has_mark(lines))?;
            let start: usize = window.text.len();
            run.iter()
                .for_each(|(_, line)| window.push_line(source.text, line.clone(), &mut moved));
            let range: Range<usize> = start..window.text.len();
            window.excerpts.push(Excerpt { range, lines, place: mark.place(source.name) });
        }
        window.labels = (marks.iter())
            .map(|Mark { span, label, .. }| {
                let text: Option<String> = label.label().map(|text| visible(text, &['\n']));
                LabeledSpan::new_with_span(text, moved[&span.start]..moved[&span.end])
            })
            .collect();
        Some(window)
    }

    pub fn place(&self) -> &str {
        &self.place
    }

    pub fn labels(&self) -> &[LabeledSpan] {
        &self.labels
    }

    fn push_line(&mut self, text: &str, line: Range<usize>, moved: &mut BTreeMap<usize, usize>) {
        let margin: usize =
            if text[line.clone()].chars().nth(WIDTH).is_some() { MARGIN } else { WIDTH };
        let mut from: usize = line.start;
        // What stands before the first end is cut on its left, and so on between the ends.
        let mut head: usize = 0;
        for (&end, in_window) in moved.range_mut(line.start..=line.end) {
            self.push_cut(&text[from..end], head, margin);
            (*in_window, from, head) = (self.text.len(), end, margin);
        }
        self.push_cut(&text[from..line.end], margin + MARGIN, 0);
        self.text.push('\n');
    }

    /// Adds `piece`, or only its first `head` and last `tail` characters.
    fn push_cut(&mut self, piece: &str, head: usize, tail: usize) {
        let offsets = || piece.char_indices().map(|(offset, _)| offset);
        let gap_start: usize = offsets().nth(head).unwrap_or(piece.len());
        let gap_end: usize = offsets().rev().take(tail).last().unwrap_or(piece.len());
        if gap_start + GAP.len() < gap_end {
            self.text += &visible(&piece[..gap_start], &['\t']);
            self.text += GAP;
            self.text += &visible(&piece[gap_end..], &['\t']);
        } else {
            self.text += &visible(piece, &['\t']);
        }
    }
}

impl miette::SourceCode for Window {
    /// The whole excerpt that `span` lies in, whatever context is asked for. A span over two
    /// is refused, so that miette keeps them apart.
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let Excerpt { range, lines, place } = (self.excerpts.iter())
            .find(|excerpt| excerpt.range.contains(&span.offset()))
            .filter(|excerpt| span.offset() + span.len() < excerpt.range.end)
            .ok_or(MietteError::OutOfBounds)?;
        let data: &[u8] = &self.text.as_bytes()[range.clone()];
        let (place, span): (String, SourceSpan) = (place.clone(), range.clone().into());
        let (first, more): (usize, usize) = (lines.start - 1, lines.len() - 1);
        Ok(Box::new(MietteSpanContents::new_named(place, data, span, first, 0, more)))
    }
}

impl<'a> Mark<'a> {
    fn new(Text { text, first_line, .. }: Text<'_>, label: &'a LabeledSpan) -> Self {
        let snap = |offset: usize| {
            (0..=offset.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
        };
        let mut start: usize = snap(label.offset());
        let mut position: Position = Position::of(text, start);
        position.line += first_line - 1;
        if text[..start].ends_with('\r') && text[start..].starts_with('\n') {
            start -= 1;
        }
        let covered: &str = &text[start..snap(label.offset().saturating_add(label.len()))];
        let mut end: usize = start + covered.trim_end_matches(BREAKS).len();
        if lines_from(text, start).nth(HEIGHT).is_some_and(|line| line.start <= end) {
            end = line_at(text, start).end;
        }
        Self { span: Span::new(start, end), position, label }
    }

    fn place(&self, name: &str) -> String {
        format!("{}:{}:{}", visible(name, &[]), self.position.line, self.position.column)
    }
}

const BREAKS: [char; 2] = ['\n', '\r'];

/// By number: the lines of the marks, and the one before each unless it is blank.
fn lines_near(text: &str, marks: &[Mark<'_>]) -> BTreeMap<usize, Range<usize>> {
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
    let is_break = |byte: &u8| matches!(byte, b'\n' | b'\r');
    let (before, after): (&[u8], &[u8]) = text.as_bytes().split_at(offset);
    let start: usize = before.iter().rposition(is_break).map_or(0, |at| at + 1);
    start..offset + after.iter().position(is_break).unwrap_or(after.len())
}

fn lines_from(text: &str, offset: usize) -> impl Iterator<Item = Range<usize>> {
    std::iter::successors(Some(line_at(text, offset)), |line| {
        let next: usize = line.end + if text[line.end..].starts_with("\r\n") { 2 } else { 1 };
        (next <= text.len()).then(|| line_at(text, next))
    })
}
