//! A grammar that was taken from a document, with the way back to its places there.

use crate::{Diagnostic, Source, Span};

#[derive(Debug)]
pub(crate) struct Excerpt {
    /// The grammar alone.
    pub source: Source,
    pub document: Source,
    /// In order. Each runs up to the next.
    pub pieces: Vec<Piece>,
}

/// A piece of an excerpt. If it is as long as its original, it is a copy.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub start: usize,
    pub original: Span,
}

impl Excerpt {
    /// The place in the document of a span of the excerpt.
    pub fn original(&self, span: Span) -> Span {
        let start =
            self.place(self.pieces.partition_point(|it| it.start <= span.start), span.start);
        let end = self.place(self.pieces.partition_point(|it| it.start < span.end), span.end);
        if span.start == span.end && span.start > 0 {
            Span::new(end, end)
        } else {
            Span::new(start, end.max(start))
        }
    }

    /// The place of `offset`, which lies in the last of the first `count` pieces.
    fn place(&self, count: usize, offset: usize) -> usize {
        let Some(&Piece { start, original }) = self.pieces[..count].last() else { return 0 };
        let end = self.pieces.get(count).map_or(self.source.text().len(), |next| next.start);
        match offset - start {
            within if end - start == original.end - original.start => original.start + within,
            0 => original.start,
            _ => original.end,
        }
    }

    pub fn is(&self, file: &Source) -> bool {
        std::ptr::eq(file.text(), self.source.text())
    }

    /// Moves a report to the document, if it is on this excerpt.
    pub fn trace(&self, found: Diagnostic) -> Diagnostic {
        match found.file() {
            Some(file) if self.is(file) => {
                found.moved(|span| self.original(span)).in_file(&self.document, 0)
            }
            _ => found,
        }
    }
}
