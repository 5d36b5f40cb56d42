//! Passes over a run of bytes of one class, sixteen at a time.

use wide::u8x16;

/// Enough for white space, digits, names and the inside of strings.
const RANGES: usize = 4;

/// The largest ranges of a class of bytes. Whoever uses it deals with any others one by one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    firsts: [u8x16; RANGES],
    /// How far each range reaches beyond its first byte.
    widths: [u8x16; RANGES],
    is_digits: bool,
}

impl Run {
    /// `None` for an empty class. Bytes beyond ASCII count only all together, so that a run
    /// never ends within a character.
    pub fn new(is_member: impl Fn(u8) -> bool) -> Option<Self> {
        let has_wide: bool = (0x80..=0xFF).all(&is_member);
        let members: Vec<u8> = (0..=0xFF)
            .filter(|&byte: &u8| if byte.is_ascii() { is_member(byte) } else { has_wide })
            .collect();
        let mut ranges: Vec<&[u8]> = members.chunk_by(|&a, &b| a + 1 == b).collect();
        ranges.sort_by_key(|range| (!range.contains(&b' '), std::cmp::Reverse(range.len())));
        let first: &[u8] = ranges.first()?;
        let range = |index: usize| ranges.get(index).copied().unwrap_or(first);
        Some(Self {
            is_digits: members == b"0123456789",
            firsts: std::array::from_fn(|index| u8x16::splat(range(index)[0])),
            widths: std::array::from_fn(|index| u8x16::splat((range(index).len() - 1) as u8)),
        })
    }

    /// The end of the run at `at`, or some place within it near the end of `bytes`.
    #[inline(always)]
    pub fn end(&self, bytes: &[u8], at: usize) -> usize {
        if self.is_digits {
            // With constants, the processor can scan before it has found out which run this is.
            return scan(bytes, at, |chunk| beyond(chunk, u8x16::splat(b'0'), u8x16::splat(9)));
        }
        scan(bytes, at, |chunk| {
            let of = |index: usize| beyond(chunk, self.firsts[index], self.widths[index]);
            of(0).min(of(1)).min(of(2).min(of(3)))
        })
    }
}

/// Zero for each byte that lies in the range.
#[inline(always)]
fn beyond(chunk: u8x16, first: u8x16, width: u8x16) -> u8x16 {
    (chunk - first).saturating_sub(width)
}

/// Passes over the bytes for which `test` gives zero.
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

/// Passes over nothing, since no text has the byte 0xFF.
impl Default for Run {
    fn default() -> Self {
        Self { firsts: [u8x16::splat(0xFF); RANGES], widths: [u8x16::ZERO; RANGES], is_digits: false }
    }
}
