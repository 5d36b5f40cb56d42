//! The small part of a text that a report shows.
//!
//! miette prints whole lines as they are, and counts columns in bytes. So it gets only the lines
//! near the labels, cut short, with control characters escaped, and under their true positions.

use std::collections::BTreeMap;
use std::ops::Range;

use miette::{LabeledSpan, MietteError, MietteSpanContents, SourceSpan, SpanContents};

use super::mark::{Landmark, Mark, line_end, lines_near};
use super::{Text, hex, visible};

/// A line of up to this many characters is shown whole. A byte counts as those of its escape.
const WIDTH: usize = 120;
/// Of a longer line, this many characters are shown on each side of a label's ends.
const MARGIN: usize = 30;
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

impl Window {
    /// `None` if there is no label. Spans that do not fit the text are moved into it.
    pub fn new(source: Text<'_>, known: Landmark, labels: &[LabeledSpan]) -> Option<Self> {
        let mut marks: Vec<Mark<'_>> =
            labels.iter().map(|label| Mark::new(source, known, label)).collect();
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
            run.iter().for_each(|(_, line)| window.push_line(source, line.clone(), &mut moved));
            let range: Range<usize> = start..window.text.len();
            window.excerpts.push(Excerpt { range, lines, place: mark.place(source.name) });
        }
        window.labels = (marks.iter())
            .map(|Mark { span, label, overhang, .. }| {
                let text =
                    label.label().map(|it| source.reworded(visible(it, &['\n']), span.start));
                let width: usize = if source.is_of_bytes { hex::width('\n') } else { 0 };
                let [start, end] = overhang.map(|bytes| bytes * width);
                LabeledSpan::new_with_span(text, moved[&span.start] + start..moved[&span.end] + end)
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

    fn push_line(
        &mut self,
        source: Text<'_>,
        line: Range<usize>,
        moved: &mut BTreeMap<usize, usize>,
    ) {
        let Text { text, is_of_bytes, .. } = source;
        let is_long: bool = fitting(text[line.clone()].chars(), WIDTH, is_of_bytes) < line.len();
        let margin: usize = if is_long { MARGIN } else { WIDTH };
        let mut from: usize = line.start;
        // What stands before the first end is cut on its left, and so on between the ends.
        let mut head: usize = 0;
        for (&end, in_window) in moved.range_mut(line.start..=line.end) {
            self.push_cut(&text[from..end], head, margin, is_of_bytes);
            (*in_window, from, head) = (self.text.len(), end, margin);
        }
        self.push_cut(&text[from..line.end], margin + MARGIN, 0, is_of_bytes);
        if is_of_bytes {
            // In a binary format, a line end is a byte like any other.
            self.text += &hex::bytes(line_end(text, line.end));
        }
        self.text.push('\n');
    }

    /// Adds `piece`, or only its first `head` and last `tail` characters.
    fn push_cut(&mut self, piece: &str, head: usize, tail: usize, is_of_bytes: bool) {
        let shown =
            |part: &str| if is_of_bytes { hex::bytes(part) } else { visible(part, &['\t']) };
        let gap_start: usize = fitting(piece.chars(), head, is_of_bytes);
        let gap_end: usize = piece.len() - fitting(piece.chars().rev(), tail, is_of_bytes);
        if gap_start + GAP.len() < gap_end {
            self.text += &shown(&piece[..gap_start]);
            self.text += GAP;
            self.text += &shown(&piece[gap_end..]);
        } else {
            self.text += &shown(piece);
        }
    }
}

/// The length in UTF-8 of as many of `chars` as fit in `room`.
fn fitting(chars: impl Iterator<Item = char>, room: usize, is_of_bytes: bool) -> usize {
    let mut used: usize = 0;
    let fits = |&c: &char| {
        used += if is_of_bytes { hex::width(c) } else { 1 };
        used <= room
    };
    chars.take_while(fits).map(char::len_utf8).sum()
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
