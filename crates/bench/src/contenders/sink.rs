//! A tree builder that closures can share. They know a place by how many bytes are left.

use std::cell::RefCell;

use tailfold_core::tree::{Builder, Mark, Tree};

use crate::kind::{self, Kind};

pub struct Sink {
    builder: RefCell<Builder>,
    length: usize,
    /// Whether a name may not be a keyword.
    reserves_keywords: bool,
}

/// Some finished trees and the input that they cover.
#[derive(Clone, Copy)]
pub struct Piece {
    mark: Mark,
    end: u32,
}

impl Sink {
    /// The tree that `parse` builds, if it accepts the text.
    pub fn build(
        text: &str,
        reserves_keywords: bool,
        parse: impl FnOnce(&Self) -> bool,
    ) -> Option<Tree<'_>> {
        let sink: Self =
            Self { builder: RefCell::default(), length: text.len(), reserves_keywords };
        parse(&sink).then(|| kind::finish(sink.builder.into_inner(), text))
    }

    #[inline]
    pub fn is_name(&self, word: &[u8]) -> bool {
        !(self.reserves_keywords && kind::is_keyword(word))
    }

    /// A token that stays out of the tree.
    #[inline]
    pub fn token(&self, before: usize, after: usize) -> Piece {
        let mark: Mark = self.builder.borrow().mark(self.offset(before));
        Piece { mark, end: self.offset(after) }
    }

    #[inline(always)]
    pub fn leaf(&self, kind: Kind, before: usize, after: usize) -> Piece {
        let piece: Piece = self.token(before, after);
        self.builder.borrow_mut().leaf(kind as u32, self.offset(before), piece.end);
        piece
    }

    #[inline(always)]
    pub fn node(&self, first: Piece, kind: Kind, last: Piece) -> Piece {
        self.builder.borrow_mut().node(kind as u32, first.mark, last.end);
        first.to(last)
    }

    #[inline]
    fn offset(&self, remaining: usize) -> u32 {
        (self.length - remaining) as u32
    }
}

impl Piece {
    #[inline]
    pub fn to(self, last: Self) -> Self {
        Self { mark: self.mark, end: last.end }
    }
}
