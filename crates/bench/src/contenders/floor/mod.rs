//! The floor: recursive descent by hand, on bytes, as strict as the grammars.

mod json;
mod statements;

use tailfold_core::tree::{Builder, Mark, Tree};

use super::Compiled;
use crate::kind::{self, Kind};
use crate::workload::Language;

pub fn parser(language: Language) -> Compiled {
    match language {
        Language::Json => |text| Descent::run(text, Descent::json),
        Language::Arithmetic => |text| Descent::run(text, Descent::arithmetic),
        Language::Statements => |text| Descent::run(text, Descent::program),
    }
}

/// Each rule takes the offset at which it starts and gives the one at which it stops. That keeps
/// the offset in a register.
struct Descent<'a> {
    text: &'a str,
    builder: Builder,
    /// Where the latest token ended.
    end: usize,
}

impl<'a> Descent<'a> {
    fn run(text: &'a str, rule: fn(&mut Self) -> Option<usize>) -> Option<Tree<'a>> {
        let mut descent: Self = Self { text, builder: Builder::default(), end: 0 };
        (rule(&mut descent)? == text.len()).then(|| kind::finish(descent.builder, text))
    }

    /// The byte at `at`. Past the end it is NUL, which no token holds.
    #[inline(always)]
    fn byte(&self, at: usize) -> u8 {
        self.text.as_bytes().get(at).copied().unwrap_or(0)
    }

    #[inline(always)]
    fn digits(&self, mut at: usize) -> usize {
        while self.byte(at).is_ascii_digit() {
            at += 1;
        }
        at
    }

    /// Passes over `(\.[0-9]+)?([eE][-+]?[0-9]+)?`.
    #[inline(always)]
    fn fraction_and_exponent(&self, mut at: usize) -> usize {
        if self.byte(at) == b'.' && self.byte(at + 1).is_ascii_digit() {
            at = self.digits(at + 2);
        }
        if matches!(self.byte(at), b'e' | b'E') {
            let first: usize = at + 1 + usize::from(matches!(self.byte(at + 1), b'+' | b'-'));
            if self.byte(first).is_ascii_digit() {
                at = self.digits(first + 1);
            }
        }
        at
    }

    #[inline(always)]
    fn mark(&self, start: usize) -> Mark {
        self.builder.mark(start as u32)
    }

    #[inline(always)]
    fn leaf(&mut self, kind: Kind, start: usize, end: usize) {
        self.builder.leaf(kind as u32, start as u32, end as u32);
    }

    #[inline(always)]
    fn node(&mut self, kind: Kind, mark: Mark, end: usize) {
        self.builder.node(kind as u32, mark, end as u32);
    }
}
