//! The moves that look-ahead has worked out.
//!
//! Each look-up waits for the one before it, so what counts is how soon one ends. A general hash
//! map finds a group of slots first, and then the key. This table has the move beside its key.

use super::stacks::StackSet;
use crate::cfg::TerminalId;
use crate::compile::StateId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Move {
    Open(StackSet),
    /// Back to the same set, as for all the bytes of the run with this index.
    Run(u32),
    /// To a set with no branch left open. If it has just one, that is `branch`.
    Settled {
        next: StackSet,
        branch: u32,
    },
    /// It depends on the real frame at this depth. `question` and the answer find the rest.
    Ask {
        depth: u32,
        question: u32,
    },
}

impl Move {
    /// The branch of a set that has none, or is in doubt.
    pub const NO_BRANCH: u32 = u32::MAX >> 2;

    fn pack(self) -> [u32; 2] {
        match self {
            Self::Open(next) => [next.0, 0],
            Self::Run(run) => [run, 1],
            Self::Settled { next, branch } => [next.0, branch << 2 | 2],
            Self::Ask { depth, question } => [question, depth << 2 | 3],
        }
    }

    #[inline(always)]
    fn unpack([first, second]: [u32; 2]) -> Self {
        match second {
            0 => Self::Open(StackSet(first)),
            1 => Self::Run(first),
            _ if second & 1 == 0 => Self::Settled { next: StackSet(first), branch: second >> 2 },
            _ => Self::Ask { depth: second >> 2, question: first },
        }
    }
}

/// What a move is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Key(u64);

impl Key {
    const VACANT: Self = Self(u64::MAX);

    #[inline(always)]
    pub fn read(from: StackSet, terminal: TerminalId) -> Self {
        Self(u64::from(from.0) | u64::from(terminal.0) << 32)
    }

    #[inline(always)]
    pub fn answer(question: u32, real: StateId) -> Self {
        Self(u64::from(question) | u64::from(real.0) << 32 | 1 << 63)
    }
}

/// Up to this many slots, it stays sparse: a collision costs more than the room.
const SPARSE: usize = 1 << 13;

/// A hash table with linear probing.
#[derive(Clone, Default)]
pub(super) struct Moves {
    /// None, or a power of two of them.
    slots: Box<[(Key, [u32; 2])]>,
    taken: usize,
}

impl Moves {
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.slots)
    }

    #[inline(always)]
    pub fn get(&self, key: Key) -> Option<Move> {
        let mut index: usize = self.home(key);
        loop {
            match *self.slots.get(index)? {
                (found, packed) if found == key => return Some(Move::unpack(packed)),
                (Key::VACANT, _) => return None,
                _ => index = (index + 1) & (self.slots.len() - 1),
            }
        }
    }

    /// The move for `key`, which is `new` if it had none.
    pub fn get_or_set(&mut self, key: Key, new: Move) -> Move {
        self.get(key).unwrap_or_else(|| {
            self.set(key, new);
            new
        })
    }

    pub fn set(&mut self, key: Key, new: Move) {
        let size: usize = self.slots.len();
        if self.taken >= if size < SPARSE { size / 4 } else { size / 4 * 3 } {
            let slots = vec![(Key::VACANT, [0; 2]); (2 * size).max(16)].into();
            let old: Self = std::mem::replace(self, Self { slots, taken: 0 });
            let taken = old.slots.into_iter().filter(|&(key, _)| key != Key::VACANT);
            taken.for_each(|(key, packed)| self.put(key, packed));
        }
        self.put(key, new.pack());
    }

    fn put(&mut self, key: Key, packed: [u32; 2]) {
        let mut index: usize = self.home(key);
        while ![key, Key::VACANT].contains(&self.slots[index].0) {
            index = (index + 1) & (self.slots.len() - 1);
        }
        self.taken += usize::from(self.slots[index].0 != key);
        self.slots[index] = (key, packed);
    }

    /// Fibonacci hashing: the top bits of a product.
    #[inline(always)]
    fn home(&self, key: Key) -> usize {
        let unused: u32 = (self.slots.len() as u64).leading_zeros() + 1;
        key.0.wrapping_mul(0x9E37_79B9_7F4A_7C15).wrapping_shr(unused) as usize
    }
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    #[test]
    fn it_holds_what_a_map_holds() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut moves, mut map) = (Moves::default(), std::collections::HashMap::new());
        for _ in 0..50_000 {
            let (first, second) = (random.u32(..200), random.u32(..100));
            let key = match random.bool() {
                true => Key::read(StackSet(first), TerminalId(second)),
                false => Key::answer(first, StateId(second)),
            };
            assert_eq!(moves.get(key), map.get(&key.0).copied());
            let (wide, narrow) = (random.u32(..), [0, 1, Move::NO_BRANCH][random.usize(..3)]);
            let new = [
                Move::Open(StackSet(wide)),
                Move::Run(wide),
                Move::Settled { next: StackSet(wide), branch: narrow },
                Move::Ask { depth: narrow, question: wide },
            ][random.usize(..4)];
            moves.set(key, new);
            map.insert(key.0, new);
        }
        assert_eq!(moves.taken, map.len());
    }
}
