//! Text, and places in it.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// A range of bytes in a text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The offset of the first byte.
    pub start: usize,
    /// The offset just after the last byte.
    pub end: usize,
}

impl Span {
    /// The bytes from `start` up to, and without, `end`.
    pub const fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    /// The smallest span that holds both.
    pub fn join(self, other: Self) -> Self {
        Self::new(self.start.min(other.start), self.end.max(other.end))
    }

    /// The span as a range, to index a text with.
    pub const fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Self::new(range.start, range.end)
    }
}

impl From<Span> for miette::SourceSpan {
    fn from(span: Span) -> Self {
        span.range().into()
    }
}

/// The last character of `text`, if `span` lies after it.
pub(crate) fn last_before(text: &str, span: Span) -> Option<Span> {
    let (start, _) = text.char_indices().next_back().filter(|_| span.start == text.len())?;
    Some(Span::new(start, text.len()))
}

/// miette draws nothing for an empty label at the very end of a text. This one, on the text's last
/// character, shows the place.
pub(crate) fn before_end(last: Span) -> miette::LabeledSpan {
    miette::LabeledSpan::at(last, "the input ends here")
}

/// A line and a column. Both count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// The line. A line ends in LF, CRLF or a lone CR.
    pub line: usize,
    /// The column.
    pub column: usize,
}

impl Position {
    const FIRST: Self = Self { line: 1, column: 1 };

    /// The position of a byte offset in `text`. It takes time in proportion to the offset.
    pub fn of(text: &str, offset: usize) -> Self {
        Self::FIRST.advance(text, Span::new(0, offset))
    }

    /// The position at the end of `over`, given that `self` is the one at its start.
    pub(crate) fn advance(mut self, text: &str, over: Span) -> Self {
        let bytes: &[u8] = text.as_bytes();
        let (mut start, end) = (over.start, over.end.min(bytes.len()));
        // Without a branch, so that counting is vectorised.
        let ends_line = |byte: u8, next: u8| (byte == b'\n') | ((byte == b'\r') & (next != b'\n'));
        let next = |at: usize| bytes.get(at + 1).copied().unwrap_or(0);
        if let Some(last) = (start..end).rfind(|&at| ends_line(bytes[at], next(at))) {
            // A sum of bytes fills a vector eight times as well as one of words.
            let count = |(bytes, nexts): (&[u8], &[u8])| {
                let ends =
                    bytes.iter().zip(nexts).map(|(&it, &next)| u8::from(ends_line(it, next)));
                usize::from(ends.sum::<u8>())
            };
            let chunks = bytes[start..last].chunks(128).zip(bytes[start + 1..].chunks(128));
            let earlier: usize = chunks.map(count).sum();
            (self, start) = (Self { line: self.line + earlier + 1, column: 1 }, last + 1);
        }
        self.column += (start..end).filter(|&at| text.is_char_boundary(at)).count();
        self
    }
}

/// The position of every [`STRIDE`](Self::STRIDE)th byte of a text.
#[derive(Clone, Debug)]
pub(crate) struct LineIndex(Vec<Position>);

impl LineIndex {
    const STRIDE: usize = 256;

    pub fn new(text: &str) -> Self {
        let mut position: Position = Position::FIRST;
        let stride = |start: usize| {
            let next: Position = position.advance(text, Span::new(start, start + Self::STRIDE));
            std::mem::replace(&mut position, next)
        };
        Self((0..=text.len()).step_by(Self::STRIDE).map(stride).collect())
    }

    /// `text` is the one that it was made from.
    pub fn position(&self, text: &str, offset: usize) -> Position {
        let stride: usize = offset.min(text.len()) / Self::STRIDE;
        self.0[stride].advance(text, Span::new(stride * Self::STRIDE, offset))
    }
}

/// A named text, such as a grammar file. Cloning it is cheap.
#[derive(Clone, Debug)]
pub struct Source {
    name: Arc<str>,
    text: Arc<str>,
    index: Arc<OnceLock<LineIndex>>,
    #[cfg_attr(not(feature = "grammar"), allow(dead_code))]
    is_lossy: bool,
}

impl Source {
    /// A text with the name that reports give it, usually its path.
    pub fn new(name: impl AsRef<str>, text: impl AsRef<str>) -> Self {
        let (name, text) = (name.as_ref().into(), text.as_ref().into());
        Self { name, text, index: Arc::default(), is_lossy: false }
    }

    /// A text from bytes that are meant to be UTF-8. Each stray byte becomes U+FFFD. A grammar may
    /// have those in its comments and prose; one in a rule is an `encoding` error.
    pub fn from_bytes(name: impl AsRef<str>, bytes: &[u8]) -> Self {
        let text: Cow<'_, str> = String::from_utf8_lossy(bytes);
        Self { is_lossy: matches!(text, Cow::Owned(_)), ..Self::new(name, text) }
    }

    /// The first place within `span` that may have been a stray byte.
    #[cfg(feature = "grammar")]
    pub(crate) fn stray_byte(&self, span: Span) -> Option<Span> {
        const STAND_IN: char = char::REPLACEMENT_CHARACTER;
        let text: &str = self.text.get(span.range()).filter(|_| self.is_lossy)?;
        let start: usize = span.start + text.find(STAND_IN)?;
        Some(Span::new(start, start + STAND_IN.len_utf8()))
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The position of a byte offset. Unlike [`Position::of`], it is quick to ask many times.
    pub fn position(&self, offset: usize) -> Position {
        self.index.get_or_init(|| LineIndex::new(&self.text)).position(&self.text, offset)
    }
}

impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        (self.name(), self.text()) == (other.name(), other.text())
    }
}

impl Eq for Source {}

impl miette::SourceCode for Source {
    fn read_span<'a>(
        &'a self,
        span: &miette::SourceSpan,
        lines_before: usize,
        lines_after: usize,
    ) -> Result<Box<dyn miette::SpanContents<'a> + 'a>, miette::MietteError> {
        let inner = self.text().read_span(span, lines_before, lines_after)?;
        Ok(Box::new(miette::MietteSpanContents::new_named(
            self.name().to_owned(),
            inner.data(),
            *inner.span(),
            inner.line(),
            inner.column(),
            inner.line_count(),
        )))
    }
}
