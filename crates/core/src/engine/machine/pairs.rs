//! The decisions that the next two terminals have settled, whatever the stack. Most are such.

use crate::cfg::TerminalId;
use crate::engine::step::Cell;

const SLOTS: usize = 1 << 11;

/// A cache by decision and second terminal, in which the newer entry takes the slot.
#[derive(Clone, Default)]
pub(super) struct Pairs(Vec<(u32, TerminalId, Cell)>);

impl Pairs {
    #[inline(always)]
    pub fn get(&self, decision: u32, second: TerminalId) -> Option<Cell> {
        let &(first, other, cell) = self.0.get(slot(decision, second))?;
        ((first, other) == (decision, second)).then_some(cell)
    }

    #[cold]
    pub fn set(&mut self, decision: u32, second: TerminalId, cell: Cell) {
        self.0.resize(SLOTS, (u32::MAX, second, cell));
        self.0[slot(decision, second)] = (decision, second, cell);
    }
}

#[inline(always)]
fn slot(decision: u32, second: TerminalId) -> usize {
    (decision as usize * 73 + second.index()) % SLOTS
}
