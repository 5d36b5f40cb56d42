//! What a generated scanner reads with.

use super::{Class, Token};

/// A text from the start of a token on.
#[derive(Debug)]
pub struct Text<'t, T> {
    text: &'t str,
    start: usize,
    offset: usize,
    /// The longest match that the scanner has gone past, and its end.
    kept: (T, usize),
}

impl<'t, T: Token> Text<'t, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(text: &'t str, start: usize) -> Self {
        Self { text, start, offset: start, kept: (T::INVALID, start) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn offset(&self) -> usize {
        self.offset
    }

    /// The next byte.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.offset).copied()
    }

    /// Whether the text has ended.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_empty(&self) -> bool {
        self.offset == self.text.len()
    }

    /// Whether a character of `class` is next.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn at(&self, class: &Class) -> bool {
        Self { ..*self }.eat_one(class)
    }

    /// Reads the next byte, which is ASCII.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bump(&mut self) {
        self.offset += 1;
    }

    /// Reads this ASCII character, if it is next.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn eat(&mut self, byte: u8) -> bool {
        let is_next: bool = self.peek() == Some(byte);
        if is_next {
            self.bump();
        }
        is_next
    }

    /// Reads one character of `class`, if one is next.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn eat_one(&mut self, class: &Class) -> bool {
        match self.peek() {
            Some(byte) if !byte.is_ascii() => self.eat_wide(class),
            Some(byte) if class.bytes[byte as usize] => {
                self.bump();
                true
            }
            _ => false,
        }
    }

    /// Reads as many characters of `class` as there are.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn eat_all(&mut self, class: &Class) {
        if let Some(stops) = &class.stops {
            while let Some(&bytes) = self.text.as_bytes()[self.offset..].first_chunk() {
                let stop: Option<usize> = stops.find(bytes);
                self.offset += stop.unwrap_or(bytes.len());
                if stop.is_some() {
                    return;
                }
            }
        }
        // One test for the end of the text serves eight bytes.
        while let Some(bytes) = self.text.as_bytes().get(self.offset..self.offset + 8) {
            let Some(stop) = bytes.iter().position(|&byte| !class.bytes[byte as usize]) else {
                self.offset += bytes.len();
                continue;
            };
            self.offset += stop;
            if class.wide.is_empty() || bytes[stop].is_ascii() || !self.eat_wide(class) {
                return;
            }
        }
        while let Some(byte) = self.peek() {
            if class.bytes[byte as usize] {
                self.bump();
            } else if byte.is_ascii() || !self.eat_wide(class) {
                break;
            }
        }
    }

    /// What has been read.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn word(&self) -> &'t [u8] {
        &self.text.as_bytes()[self.start..self.offset]
    }

    /// Notes that what has been read is `token`, in case nothing longer matches.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn keep(&mut self, token: T) {
        self.kept = (token, self.offset);
    }

    /// Steps back to the token that was last kept. Without one, the text is no token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn back(&mut self) -> T {
        self.offset = self.kept.1;
        self.kept.0
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn eat_wide(&mut self, class: &Class) -> bool {
        let length: usize =
            if class.wide.is_empty() { 0 } else { class.wide_length(self.text, self.offset) };
        self.offset += length;
        length > 0
    }
}
