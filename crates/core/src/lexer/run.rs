//! Passes over a run of bytes of one class, sixteen at a time.

use wide::u8x16;

use crate::sort::Sort;

/// Enough for white space, digits, names and the inside of strings.
const RANGES: usize = 4;
/// How many classes have code of their own.
const AT_HAND: usize = 6;

/// An index into [`Runs`].
pub(crate) type RunId = u32;

/// The classes of bytes that some automaton passes over.
#[derive(Clone, Default)]
pub(crate) struct Runs {
    at_hand: [Class; AT_HAND],
    all: Vec<Class>,
}

impl Runs {
    /// Passes over nothing.
    pub const NONE: RunId = RunId::MAX;

    /// Bytes beyond ASCII count only all together, so that a run never ends within a character.
    pub fn add(&mut self, is_member: impl Fn(u8) -> bool) -> RunId {
        let Some(class) = Class::new(std::array::from_fn(|byte| is_member(byte as u8))) else {
            return Self::NONE;
        };
        if let Some(known) = self.all.iter().take(AT_HAND).position(|it| *it == class) {
            return known as RunId;
        }
        self.at_hand.get_mut(self.all.len()).into_iter().for_each(|it| *it = class);
        self.all.push(class);
        self.all.len() as RunId - 1
    }

    /// The end of the run at `at`, or some place within it.
    ///
    /// The processor guesses the arm, and scans before it has found out which run this is. With
    /// an index, each scan would wait for all the look-ups since the last one.
    #[inline(always)]
    pub fn end(&self, run: RunId, bytes: &[u8], at: usize) -> usize {
        match run {
            0 => self.at_hand[0].end(bytes, at),
            1 => self.at_hand[1].end(bytes, at),
            2 => self.at_hand[2].end(bytes, at),
            3 => self.at_hand[3].end(bytes, at),
            4 => self.at_hand[4].end(bytes, at),
            5 => self.at_hand[5].end(bytes, at),
            _ => self.all.get(run as usize).map_or(at, |class| class.end(bytes, at)),
        }
    }
}

/// The largest ranges of a class of bytes. Whoever uses it deals with any others one by one.
#[derive(Clone, Copy, Default, PartialEq)]
struct Class {
    firsts: [u8x16; RANGES],
    /// How far each range reaches beyond its first byte.
    widths: [u8x16; RANGES],
    is_one_range: bool,
}

impl Class {
    fn new(is_member: [bool; 256]) -> Option<Self> {
        let has_wide: bool = !is_member[0x80..].contains(&false);
        let members: Vec<u8> = (0..=0xFF)
            .filter(|&byte: &u8| if byte.is_ascii() { is_member[byte as usize] } else { has_wide })
            .collect();
        let mut ranges: Vec<&[u8]> = members.chunk_by(|&a, &b| a + 1 == b).collect();
        ranges.sort_on(|range| (!range.contains(&b' '), std::cmp::Reverse(range.len())));
        let first: &[u8] = ranges.first()?;
        let range = |index: usize| ranges.get(index).copied().unwrap_or(first);
        Some(Self {
            is_one_range: ranges.len() == 1,
            firsts: std::array::from_fn(|index| u8x16::splat(range(index)[0])),
            widths: std::array::from_fn(|index| u8x16::splat((range(index).len() - 1) as u8)),
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(&self, bytes: &[u8], at: usize) -> usize {
        // Zero for each byte that lies in the range.
        let beyond = |chunk: u8x16, range: usize| {
            (chunk - self.firsts[range]).saturating_sub(self.widths[range])
        };
        if self.is_one_range {
            return scan(bytes, at, |it| beyond(it, 0));
        }
        scan(bytes, at, |it| beyond(it, 0).min(beyond(it, 1)).min(beyond(it, 2).min(beyond(it, 3))))
    }
}

/// Passes over the bytes for which `test` gives zero, but not the last few of the text.
#[inline(always)]
fn scan(bytes: &[u8], mut at: usize, test: impl Fn(u8x16) -> u8x16) -> usize {
    while let Some(Ok(chunk)) = bytes.get(at..at + 16).map(<[u8; 16]>::try_from) {
        let outside: u32 = test(u8x16::new(chunk)).cmp_eq(u8x16::ZERO).move_mask() as u32 ^ 0xFFFF;
        if outside != 0 {
            return at + outside.trailing_zeros() as usize;
        }
        at += 16;
    }
    at
}
