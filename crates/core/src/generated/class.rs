//! The sets of characters that a generated scanner tests.

use std::ops::RangeInclusive;

/// The byte 1, eight times.
const ONES: u64 = u64::MAX / 0xFF;

/// A set of characters.
#[derive(Debug)]
pub struct Class {
    /// A byte beyond ASCII is set only if all such characters are members.
    pub(super) bytes: [bool; 256],
    pub(super) wide: &'static [u32],
    pub(super) stops: Option<Stops>,
}

impl Class {
    /// `wide` has the first and the last code point of each range beyond ASCII, in order.
    pub const fn new(ascii: &[RangeInclusive<u8>], wide: &'static [u32]) -> Self {
        let mut bytes: [bool; 256] =
            [matches!(wide, [0x80, 0x10_FFFF] | [0x80, 0xD7FF, 0xE000, 0x10_FFFF]); 256];
        let mut byte: u8 = 0;
        while byte.is_ascii() {
            let mut range: usize = 0;
            while range < ascii.len()
                && (byte < *ascii[range].start() || byte > *ascii[range].end())
            {
                range += 1;
            }
            bytes[byte as usize] = range < ascii.len();
            byte += 1;
        }
        Self { stops: Stops::of(&bytes), bytes, wide }
    }

    /// The length of the character at `offset` if it is a member beyond ASCII, and otherwise 0.
    #[cold]
    pub(super) fn wide_length(&self, text: &str, offset: usize) -> usize {
        let is_member = |&c: &char| match self.wide.binary_search(&u32::from(c)) {
            Ok(_) => true,
            Err(after) => after % 2 == 1,
        };
        let next: Option<char> = text.get(offset..).and_then(|rest| rest.chars().next());
        next.filter(is_member).map_or(0, char::len_utf8)
    }
}

/// The few ASCII characters that a class leaves out, as the inside of a string or comment does.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stops {
    /// All those below this one.
    bound: u8,
    others: [u8; 3],
    count: usize,
}

impl Stops {
    const fn of(members: &[bool; 256]) -> Option<Self> {
        let mut stops: Self = Self { bound: 0, others: [0; 3], count: 0 };
        let mut byte: u8 = 0;
        while byte.is_ascii() {
            match members[byte as usize] {
                true => {}
                false if byte == stops.bound => stops.bound += 1,
                false if stops.count == stops.others.len() => return None,
                false => {
                    stops.others[stops.count] = byte;
                    stops.count += 1;
                }
            }
            byte += 1;
        }
        if members[byte as usize] { Some(stops) } else { None }
    }

    /// The place of the first of them among eight bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn find(&self, bytes: [u8; 8]) -> Option<usize> {
        let word: u64 = u64::from_le_bytes(bytes);
        // A borrow may set more top bits, but only after the first that is right.
        let below = |word: u64, bound: u8| word.wrapping_sub(ONES * u64::from(bound)) & !word;
        let equal = |&byte: &u8| below(word ^ (ONES * u64::from(byte)), 1);
        let others: u64 = self.others[..self.count].iter().map(equal).fold(0, |all, one| all | one);
        let found: u64 = (below(word, self.bound) | others) & (ONES << 7);
        (found != 0).then(|| found.trailing_zeros() as usize / 8)
    }
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::Class;

    #[test]
    fn eight_bytes_at_once_stop_where_one_at_a_time_does() {
        let class = Class::new(&[b' '..=b'!', b'#'..=b'[', b']'..=0x7F], &[0x80, 0x10_FFFF]);
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let bytes = [(); 8].map(|()| rng.u8(..));
            let wanted = bytes.iter().position(|&byte| !class.bytes[byte as usize]);
            assert_eq!(class.stops.unwrap().find(bytes), wanted, "{bytes:?}");
        }
    }
}
