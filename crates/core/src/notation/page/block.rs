//! A piece of a document as plain text, which remembers where each part of it came from.

use std::ops::Range;

use crate::Span;
use crate::grammar::Piece;

/// The words in a block's language or class that say that it holds grammar.
const GRAMMAR_WORDS: [&str; 8] =
    ["bnf", "w3c", "grammar", "production", "tailfold", "antlr", "yacc", "bison"];
const PLAIN_WORDS: [&str; 7] = ["", "text", "txt", "plain", "plaintext", "none", "syntax"];

/// What a document says of a block.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Genre {
    #[default]
    Prose,
    /// Code in some other language, though some authors name one only for its colours.
    Program,
    Verbatim,
    Grammar,
}

#[derive(Default)]
pub struct Block {
    pub genre: Genre,
    /// Its language or class.
    pub label: String,
    pub text: String,
    pub pieces: Vec<Piece>,
    /// The stretches of `text` that are set in a face of their own, as terminals often are.
    pub marks: Vec<(Face, Range<usize>)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Face {
    Code,
    Bold,
}

impl Block {
    /// A block of code in the language that `label` names.
    pub fn code(label: &str) -> Self {
        let label = label.to_lowercase();
        let genre = if label == "g4" || GRAMMAR_WORDS.iter().any(|word| label.contains(word)) {
            Genre::Grammar
        } else if PLAIN_WORDS.contains(&label.as_str()) {
            Genre::Verbatim
        } else {
            Genre::Program
        };
        Self { genre, label, ..Self::default() }
    }

    /// Adds a part of the document as it stands.
    pub fn copy(&mut self, document: &str, range: Range<usize>) {
        self.put(&document[range.clone()], range);
    }

    pub fn with(mut self, document: &str, range: Range<usize>) -> Self {
        self.copy(document, range);
        self
    }

    /// Adds `text` in place of a part of the document.
    pub fn put(&mut self, text: &str, original: Range<usize>) {
        if !text.is_empty() {
            self.pieces.push(Piece {
                start: self.text.len(),
                original: Span::new(original.start, original.end),
            });
            self.text += text;
        }
    }

    /// Adds text that the document only implies.
    pub fn add(&mut self, text: &str) {
        let end = self.span().end;
        self.put(text, end..end);
    }

    /// Leaves the indentation of a line that has only begun.
    pub fn end_line(&mut self) {
        if !self.text.is_empty() && !self.text.trim_end_matches(' ').ends_with('\n') {
            self.add("\n");
        }
    }

    /// Notes that the text since `start` is in a face of its own.
    pub fn mark(&mut self, face: Face, start: usize) {
        if start < self.text.len() {
            self.marks.push((face, start..self.text.len()));
        }
    }

    /// Adds `other` from the start of a line.
    pub fn append(&mut self, other: Self) {
        if !self.text.is_empty() && !self.text.ends_with('\n') {
            self.add("\n");
        }
        let shift = self.text.len();
        self.text += &other.text;
        self.pieces.extend(
            other.pieces.iter().map(|&piece| Piece { start: piece.start + shift, ..piece }),
        );
        self.marks.extend(
            other
                .marks
                .into_iter()
                .map(|(face, range)| (face, range.start + shift..range.end + shift)),
        );
    }

    /// Where it stands in the document.
    pub fn span(&self) -> Span {
        let ends = self.pieces.first().zip(self.pieces.last());
        ends.map_or(Span::default(), |(first, last)| first.original.join(last.original))
    }

    /// The same with each text put in at its offset. Those are in order.
    pub fn with_insertions(&self, insertions: &[(usize, &str)]) -> Self {
        let (mut block, mut insertions) = (Self::default(), insertions.iter().peekable());
        for (index, &Piece { start, original }) in self.pieces.iter().enumerate() {
            let end = self.pieces.get(index + 1).map_or(self.text.len(), |next| next.start);
            let place = |at: usize| match at - start {
                within if end - start == original.end - original.start => original.start + within,
                0 => original.start,
                _ => original.end,
            };
            let mut from = start;
            while let Some(&(at, text)) = insertions.next_if(|(at, _)| *at <= end) {
                block.put(&self.text[from..at], place(from)..place(at));
                block.put(text, place(at)..place(at));
                from = at;
            }
            block.put(&self.text[from..end], place(from)..place(end));
        }
        block
    }
}
