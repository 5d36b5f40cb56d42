//! Terminals by number, and sets of them.

use fixedbitset::FixedBitSet;

use crate::index::index_type;

index_type!(
    /// An index into [`Terminals`](super::Terminals). The one past the last stands for text that
    /// is no terminal.
    TerminalId
);

impl TerminalId {
    /// What follows the whole input.
    pub const END: Self = Self(0);
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct TerminalSet(pub FixedBitSet);

impl TerminalSet {
    pub fn contains(&self, terminal: TerminalId) -> bool {
        self.0.contains(terminal.index())
    }

    /// In order.
    pub fn iter(&self) -> impl Iterator<Item = TerminalId> {
        self.0.ones().map(|index| TerminalId(index as u32))
    }

    pub fn len(&self) -> usize {
        self.0.count_ones(..)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_clear()
    }

    pub fn is_disjoint(&self, other: &Self) -> bool {
        self.0.is_disjoint(&other.0)
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.0.is_subset(&other.0)
    }

    pub fn union_with(&mut self, other: &Self) {
        self.0.union_with(&other.0);
    }

    pub fn difference_with(&mut self, other: &Self) {
        self.0.difference_with(&other.0);
    }

    pub fn intersection(&self, other: &Self) -> Self {
        Self(&self.0 & &other.0)
    }
}

impl Extend<TerminalId> for TerminalSet {
    fn extend<I: IntoIterator<Item = TerminalId>>(&mut self, terminals: I) {
        self.0.extend(terminals.into_iter().map(TerminalId::index));
    }
}

const WORD: usize = usize::BITS as usize;

/// Many sets of terminals, in one allocation.
#[derive(Debug, Default)]
pub(crate) struct SetTable {
    words: Vec<usize>,
    width: usize,
    terminals: usize,
}

impl SetTable {
    pub fn new(rows: usize, terminals: usize) -> Self {
        // One more, for text that is no terminal.
        let width = (terminals + 1).div_ceil(WORD);
        Self { words: vec![0; rows * width], width, terminals }
    }

    pub fn contains(&self, row: usize, terminal: TerminalId) -> bool {
        let word = self.words[row * self.width + terminal.index() / WORD];
        word >> (terminal.index() % WORD) & 1 == 1
    }

    pub fn get(&self, row: usize) -> TerminalSet {
        let words = self.row(row).iter().copied();
        TerminalSet(FixedBitSet::with_capacity_and_blocks(self.terminals, words))
    }

    pub(super) fn row(&self, row: usize) -> &[usize] {
        &self.words[row * self.width..][..self.width]
    }

    pub(super) fn add(&mut self, row: usize, words: &[usize]) {
        let own = &mut self.words[row * self.width..][..self.width];
        own.iter_mut().zip(words).for_each(|(own, word)| *own |= word);
    }

    pub(super) fn add_row(&mut self, row: usize, other: usize) {
        for offset in 0..self.width {
            self.words[row * self.width + offset] |= self.words[other * self.width + offset];
        }
    }

    pub(super) fn clear(&mut self, row: usize) {
        self.words[row * self.width..][..self.width].fill(0);
    }
}
