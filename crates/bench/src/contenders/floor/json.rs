//! JSON by hand. A rule starts at a token and stops right after one.

use tailfold_core::tree::Mark;

use super::Descent;
use crate::kind::Kind;

const ONES: u64 = u64::MAX / 255;

impl Descent<'_> {
    pub(super) fn json(&mut self) -> Option<usize> {
        let end: usize = self.value(self.json_space(0))?;
        Some(self.json_space(end))
    }

    #[inline(always)]
    fn value(&mut self, at: usize) -> Option<usize> {
        let word = |word: &str| {
            self.text.as_bytes()[at..].starts_with(word.as_bytes()).then_some(at + word.len())
        };
        let (kind, end): (Kind, usize) = match self.byte(at) {
            b'{' => return self.object(at),
            b'[' => return self.array(at),
            b'"' => (Kind::String, self.string(at + 1)?),
            b't' => (Kind::Boolean, word("true")?),
            b'f' => (Kind::Boolean, word("false")?),
            b'n' => (Kind::Null, word("null")?),
            first => (Kind::Number, self.json_number(at + usize::from(first == b'-'))?),
        };
        self.leaf(kind, at, end);
        Some(end)
    }

    fn object(&mut self, at: usize) -> Option<usize> {
        self.list(at, Kind::Object, b'}', |this, at| {
            let mark: Mark = this.mark(at);
            let end: usize = this.string(this.past(b'"', at)?)?;
            this.leaf(Kind::String, at, end);
            let after_colon: usize = this.past(b':', this.json_space(end))?;
            let end: usize = this.value(this.json_space(after_colon))?;
            this.node(Kind::Member, mark, end);
            Some(end)
        })
    }

    fn array(&mut self, at: usize) -> Option<usize> {
        self.list(at, Kind::Array, b']', Self::value)
    }

    #[inline(always)]
    fn list(
        &mut self,
        start: usize,
        kind: Kind,
        close: u8,
        item: impl Fn(&mut Self, usize) -> Option<usize>,
    ) -> Option<usize> {
        let mark: Mark = self.mark(start);
        let mut at: usize = self.json_space(start + 1);
        if self.byte(at) != close {
            loop {
                let end: usize = item(self, at)?;
                at = self.json_space(end);
                let Some(next) = self.past(b',', at) else { break };
                at = self.json_space(next);
            }
        }
        let end: usize = self.past(close, at)?;
        self.node(kind, mark, end);
        Some(end)
    }

    /// Starts after the opening quote.
    #[inline(always)]
    fn string(&self, mut at: usize) -> Option<usize> {
        loop {
            // Eight bytes at a time, up to a quote, a backslash or a control character.
            while let Some(word) = self.word(at) {
                let below = |word: u64, bound: u64| word.wrapping_sub(ONES * bound) & !word;
                let equal = |byte: u8| below(word ^ (ONES * u64::from(byte)), 1);
                let stops: u64 = (equal(b'"') | equal(b'\\') | below(word, 0x20)) & (ONES << 7);
                if stops != 0 {
                    at += stops.trailing_zeros() as usize / 8;
                    break;
                }
                at += 8;
            }
            at += match self.byte(at) {
                b'"' => return Some(at + 1),
                b'\\' => match self.byte(at + 1) {
                    b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't' => 2,
                    b'u' if (2..6).all(|digit| self.byte(at + digit).is_ascii_hexdigit()) => 6,
                    _ => return None,
                },
                0..0x20 => return None,
                _ => 1,
            };
        }
    }

    #[inline(always)]
    fn json_number(&self, at: usize) -> Option<usize> {
        match self.byte(at) {
            b'0' => Some(self.fraction_and_exponent(at + 1)),
            b'1'..=b'9' => Some(self.fraction_and_exponent(self.digits(at + 1))),
            _ => None,
        }
    }

    #[inline(always)]
    fn json_space(&self, mut at: usize) -> usize {
        while matches!(self.byte(at), b' ' | b'\n' | b'\t' | b'\r') {
            at += 1;
        }
        at
    }

    #[inline(always)]
    fn past(&self, byte: u8, at: usize) -> Option<usize> {
        (self.byte(at) == byte).then_some(at + 1)
    }

    #[inline(always)]
    fn word(&self, at: usize) -> Option<u64> {
        Some(u64::from_le_bytes(*self.text.as_bytes().get(at..)?.first_chunk()?))
    }
}
