//! All that changes during one parse.

use std::cell::{Cell, RefCell};

use super::{Error, Text, Token};
use crate::Span;
use crate::tree::{Builder, Parked};

/// How many `EOF`s there are, as in the engine. A bound ends a loop over them.
const EOFS: u32 = 32;

pub(super) struct State<'t, T> {
    text: &'t str,
    /// The next token, and its place.
    pub token: Cell<T>,
    pub start: Cell<u32>,
    pub end: Cell<u32>,
    /// Where the last token ended.
    pub behind: Cell<u32>,
    /// How many times the end of the text has been met.
    endings: Cell<u32>,
    pub builder: RefCell<Builder>,
    pub parked: RefCell<Vec<Parked>>,
    is_noting: bool,
    furthest: RefCell<Furthest<T>>,
}

/// The last token that was looked at, and what was looked for there.
struct Furthest<T> {
    start: usize,
    found: T,
    /// At the end of the text, just after the last token.
    span: Span,
    expected: Vec<T>,
}

impl<'t, T: Token> State<'t, T> {
    /// [`Token::SIGNS`] by byte.
    const SIGNS: [T; 256] = {
        let mut signs: [T; 256] = [T::INVALID; 256];
        let mut index: usize = 0;
        while index < T::SIGNS.len() {
            signs[T::SIGNS[index].0 as usize] = T::SIGNS[index].1;
            index += 1;
        }
        signs
    };

    pub fn new(text: &'t str, is_noting: bool) -> Self {
        let state: Self = Self {
            text,
            token: Cell::new(T::END),
            start: Cell::new(0),
            end: Cell::new(0),
            behind: Cell::new(0),
            endings: Cell::new(0),
            builder: RefCell::new(Builder::default().for_length(text.len())),
            parked: RefCell::default(),
            is_noting,
            furthest: RefCell::new(Furthest {
                start: 0,
                found: T::END,
                span: Span::default(),
                expected: Vec::new(),
            }),
        };
        state.advance();
        state
    }

    pub fn span(&self) -> Span {
        Span::new(self.start.get() as usize, self.end.get() as usize)
    }

    /// Moves on by one token. White space and lone signs need no call, and each place in the
    /// parser gets branches of its own for the processor to learn.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn advance(&self) {
        let mut start: usize = self.end.get() as usize;
        self.behind.set(start as u32);
        while let Some(&byte) = self.text.as_bytes().get(start) {
            match Self::SIGNS[byte as usize] {
                token if token == T::INVALID => break,
                token if token == T::SKIP => start += 1,
                token => {
                    self.token.set(token);
                    self.start.set(start as u32);
                    return self.end.set(start as u32 + 1);
                }
            }
        }
        self.scan(start);
    }

    /// This is the one copy of the scanner.
    #[inline(never)]
    fn scan(&self, mut end: usize) {
        let (token, start): (T, usize) = loop {
            let start: usize = end;
            if start >= self.text.len() {
                break (self.ending(), start);
            }
            let mut text: Text<'_, T> = Text::new(self.text, start);
            let token: T = T::scan(&mut text);
            end = text.offset();
            if token != T::SKIP {
                break (token, start);
            }
        };
        self.token.set(token);
        self.start.set(start as u32);
        self.end.set(end as u32);
    }

    /// The token that comes `distance` places after the next one.
    pub fn look(&self, distance: usize, expected: &[T]) -> T {
        let cells: [&Cell<u32>; 4] = [&self.start, &self.end, &self.behind, &self.endings];
        let (token, places): (T, [u32; 4]) = (self.token.get(), cells.map(Cell::get));
        (0..distance).for_each(|_| self.advance());
        self.note(expected);
        cells.into_iter().zip(places).for_each(|(cell, place)| cell.set(place));
        self.token.replace(token)
    }

    /// Notes that any of `expected` could be the next token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn note(&self, expected: &[T]) {
        if self.is_noting {
            self.keep_if_furthest(expected);
        }
    }

    pub fn into_error(self) -> Error {
        let Furthest { found, span, expected, .. } = self.furthest.into_inner();
        let names: Vec<&str> = expected.iter().map(|it| T::ALL[it.index() as usize].2).collect();
        Error::unexpected(self.text, span, found == T::INVALID, names)
    }

    #[cold]
    #[inline(never)]
    fn keep_if_furthest(&self, expected: &[T]) {
        let furthest: &mut Furthest<T> = &mut self.furthest.borrow_mut();
        let (found, span): (T, Span) = (self.token.get(), self.span());
        if span.start < furthest.start || expected.is_empty() {
            return;
        }
        if span.start > furthest.start || furthest.expected.is_empty() {
            let behind: usize = self.behind.get() as usize;
            furthest.span =
                if span.start < self.text.len() { span } else { Span::new(behind, behind) };
            (furthest.start, furthest.found) = (span.start, found);
            furthest.expected.clear();
        }
        for token in expected {
            if !furthest.expected.contains(token) {
                furthest.expected.push(*token);
            }
        }
    }

    #[cold]
    fn ending(&self) -> T {
        let before: u32 = self.endings.replace(self.endings.get() + 1);
        T::EOF.filter(|_| before < EOFS).unwrap_or(T::END)
    }
}
