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
            firsts: std::array::from_fn(|index| u8x16::splat(range(index)[0])),
            widths: std::array::from_fn(|index| u8x16::splat((range(index).len() - 1) as u8)),
        })
    }

    /// The end of the run at `at`, or some place within it near the end of `bytes`.
    #[inline(always)]
    pub fn end(&self, bytes: &[u8], mut at: usize) -> usize {
        while let Some(Ok(chunk)) = bytes.get(at..at + 16).map(<[u8; 16]>::try_from) {
            let beyond = |index: usize| {
                (u8x16::new(chunk) - self.firsts[index]).saturating_sub(self.widths[index])
            };
            let inside: u8x16 =
                beyond(0).min(beyond(1)).min(beyond(2).min(beyond(3))).cmp_eq(u8x16::ZERO);
            let outside: u16 = !(inside.move_mask() as u16);
            if outside != 0 {
                return at + outside.trailing_zeros() as usize;
            }
            at += 16;
        }
        at
    }
}

/// Passes over nothing, since no text has the byte 0xFF.
impl Default for Run {
    fn default() -> Self {
        Self { firsts: [u8x16::splat(0xFF); RANGES], widths: [u8x16::ZERO; RANGES] }
    }
}
