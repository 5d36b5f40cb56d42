//! Arithmetic and statements by hand. A rule starts at a token and stops at the next.

use tailfold_core::tree::Mark;
use unicode_ident::{is_xid_continue, is_xid_start};

use super::Descent;
use crate::kind::{Kind, is_keyword};

const IN_NAME: [bool; 256] = {
    let mut table: [bool; 256] = [false; 256];
    let mut byte: u8 = 0;
    while byte.is_ascii() {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

impl Descent<'_> {
    pub(super) fn arithmetic(&mut self) -> Option<usize> {
        self.sum::<false>(self.space(0))
    }

    pub(super) fn program(&mut self) -> Option<usize> {
        let mut at: usize = self.space(0);
        let mark: Mark = self.mark(at);
        while at < self.text.len() {
            at = self.statement(at)?;
        }
        self.node(Kind::Program, mark, self.end);
        Some(at)
    }

    fn statement(&mut self, start: usize) -> Option<usize> {
        let mark: Mark = self.mark(start);
        let end: usize = self.name(start)?;
        let mut at: usize = self.space(end);
        let kind: Kind = match &self.text.as_bytes()[start..end] {
            b"let" => {
                at = self.id::<true>(at)?;
                at = self.sign(b'=', at)?;
                at = self.sum::<true>(at)?;
                Kind::Let
            }
            b"if" => {
                at = self.guarded_block(at)?;
                if self.text.as_bytes()[at..].starts_with(b"else") && self.name(at) == Some(at + 4)
                {
                    at = self.block(self.space(at + 4))?;
                }
                Kind::If
            }
            b"while" => {
                at = self.guarded_block(at)?;
                Kind::While
            }
            b"return" => {
                at = self.sum::<true>(at)?;
                Kind::Return
            }
            b"else" => return None,
            _ => {
                self.leaf(Kind::Id, start, end);
                let assigned: Option<usize> = self.sign(b'=', at);
                at = match assigned {
                    Some(value) => self.sum::<true>(value)?,
                    None => self.arguments(at)?,
                };
                if assigned.is_some() { Kind::Assign } else { Kind::Call }
            }
        };
        if !matches!(kind, Kind::If | Kind::While) {
            at = self.sign(b';', at)?;
        }
        self.node(kind, mark, self.end);
        Some(at)
    }

    fn arguments(&mut self, at: usize) -> Option<usize> {
        let mut at: usize = self.sign(b'(', at)?;
        if self.byte(at) != b')' {
            at = self.sum::<true>(at)?;
            while let Some(next) = self.sign(b',', at) {
                at = self.sum::<true>(next)?;
            }
        }
        self.sign(b')', at)
    }

    /// A condition and a block.
    fn guarded_block(&mut self, at: usize) -> Option<usize> {
        let mark: Mark = self.mark(at);
        let at: usize = self.sum::<true>(at)?;
        let (kind, end): (Kind, usize) = match self.byte(at) {
            b'<' => (Kind::Less, at + 1),
            b'=' if self.byte(at + 1) == b'=' => (Kind::Equal, at + 2),
            _ => return None,
        };
        let at: usize = self.sum::<true>(self.space(end))?;
        self.node(kind, mark, self.end);
        self.block(at)
    }

    fn block(&mut self, at: usize) -> Option<usize> {
        let mark: Mark = self.mark(at);
        let mut at: usize = self.sign(b'{', at)?;
        while self.byte(at) != b'}' {
            at = self.statement(at)?;
        }
        self.node(Kind::Block, mark, at + 1);
        self.sign(b'}', at)
    }

    fn sum<const KEYWORDS: bool>(&mut self, at: usize) -> Option<usize> {
        let mark: Mark = self.mark(at);
        let mut at: usize = self.product::<KEYWORDS>(at)?;
        while let sign @ (b'+' | b'-') = self.byte(at) {
            at = self.product::<KEYWORDS>(self.space(at + 1))?;
            self.node(if sign == b'+' { Kind::Add } else { Kind::Subtract }, mark, self.end);
        }
        Some(at)
    }

    #[inline(always)]
    fn product<const KEYWORDS: bool>(&mut self, at: usize) -> Option<usize> {
        let mark: Mark = self.mark(at);
        let mut at: usize = self.factor::<KEYWORDS>(at)?;
        while let sign @ (b'*' | b'/') = self.byte(at) {
            at = self.factor::<KEYWORDS>(self.space(at + 1))?;
            self.node(if sign == b'*' { Kind::Multiply } else { Kind::Divide }, mark, self.end);
        }
        Some(at)
    }

    #[inline(always)]
    fn factor<const KEYWORDS: bool>(&mut self, at: usize) -> Option<usize> {
        match self.byte(at) {
            b'0'..=b'9' => {
                let end: usize = self.fraction_and_exponent(self.digits(at + 1));
                self.leaf(Kind::Number, at, end);
                Some(self.token_ends(end))
            }
            b'(' => {
                let at: usize = self.sum::<KEYWORDS>(self.space(at + 1))?;
                self.sign(b')', at)
            }
            _ => self.id::<KEYWORDS>(at),
        }
    }

    #[inline(always)]
    fn id<const KEYWORDS: bool>(&mut self, at: usize) -> Option<usize> {
        let end: usize = self.name(at)?;
        if KEYWORDS && is_keyword(&self.text.as_bytes()[at..end]) {
            return None;
        }
        self.leaf(Kind::Id, at, end);
        Some(self.token_ends(end))
    }

    /// The end of the name or keyword at `start`.
    #[inline(always)]
    fn name(&self, start: usize) -> Option<usize> {
        let mut at: usize = start;
        while IN_NAME[usize::from(self.byte(at))] {
            at += 1;
        }
        if !self.byte(at).is_ascii() {
            return self.unicode_name(start);
        }
        (at > start && !self.byte(start).is_ascii_digit()).then_some(at)
    }

    #[cold]
    fn unicode_name(&self, start: usize) -> Option<usize> {
        let rest: &str = self.text[start..].strip_prefix(|c| c == '_' || is_xid_start(c))?;
        Some(self.text.len() - rest.trim_start_matches(is_xid_continue).len())
    }

    #[inline(always)]
    fn sign(&mut self, sign: u8, at: usize) -> Option<usize> {
        (self.byte(at) == sign).then(|| self.token_ends(at + 1))
    }

    #[inline(always)]
    fn token_ends(&mut self, end: usize) -> usize {
        self.end = end;
        self.space(end)
    }

    #[inline(always)]
    fn space(&self, mut at: usize) -> usize {
        while matches!(self.byte(at), b' ' | b'\t'..=b'\r') {
            at += 1;
        }
        if self.byte(at).is_ascii() { at } else { self.unicode_space(at) }
    }

    #[cold]
    fn unicode_space(&self, at: usize) -> usize {
        self.text.len() - self.text[at..].trim_start().len()
    }
}
