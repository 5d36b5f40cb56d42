//! All that the machine does from one terminal to the next, fused into one step.

use crate::shape::{Action, Effect, Emit, Settle};

/// The offset of a row in the table's cells.
pub(super) type RowId = u32;

/// In an entry of the machine's stack, beside the row: this call is recursion.
pub(super) const RECURSION: u32 = 1 << 31;
/// Likewise: the row only builds and returns.
pub(super) const SILENT: u32 = 1 << 30;
/// The row of an entry.
pub(super) const ROW: u32 = SILENT - 1;

/// The fields take effect in the order in which they stand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(align(32))]
pub(super) struct Step {
    /// The parts of its action, which pack better singly.
    pub settle: Option<Settle>,
    pub effect: Effect,
    /// How many marks lie above the one that the action works from.
    pub marks_above: u8,
    pub marks_dropped: u8,
    pub marks_added: u8,
    /// An entry for the stack, or 0.
    pub push: u32,
    pub op: Op,
    /// The kind of the leaf to make, or the index of the decision.
    pub operand: u32,
    pub next: RowId,
    /// The kind of the node to make, or the index of the run, as its [form](super::form) needs it.
    pub detail: u32,
}

const _: () = assert!(size_of::<Step>() == 32, "two steps share a line of the processor's cache");

impl Step {
    /// How many marks most steps add at most.
    pub const FEW_MARKS: usize = 4;

    /// Reads the terminal, and does nothing else.
    pub fn plain(next: RowId) -> Self {
        Self { op: Op::Shift(Emit::Nothing), next, ..Self::default() }
    }

    #[inline(always)]
    pub fn action(&self) -> Action {
        Action { settle: self.settle, effect: self.effect }
    }
}

/// What the table says for a row and a terminal: the index of a step, and its form.
///
/// A [plain](Step::plain) step is not stored. Its cell has the next row, and an index out of range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Cell(pub u32);

impl Cell {
    /// It has not been worked out.
    pub const UNKNOWN: Self = Self(0);
    const PLAIN: u32 = 1 << 31;
    const FORM_BITS: u32 = 5;

    pub fn new(index: usize, form: u8) -> Self {
        assert!(index < (Self::PLAIN >> Self::FORM_BITS) as usize, "work bounds the steps");
        Self((index as u32) << Self::FORM_BITS | u32::from(form))
    }

    pub fn plain(next: RowId) -> Self {
        Self(next | Self::PLAIN)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        (self.0 >> Self::FORM_BITS) as usize
    }

    #[inline(always)]
    pub fn form(self) -> u8 {
        (self.0 % (1 << Self::FORM_BITS)) as u8
    }

    /// The next row of a plain step.
    #[inline(always)]
    pub fn next(self) -> RowId {
        self.0 & !Self::PLAIN
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Op {
    /// Read the terminal.
    Shift(Emit),
    /// Go to the next row, with the terminal unread.
    Goto,
    Return,
    /// Look ahead, from the choice that is the next row.
    Decide,
    Accept,
    Reject,
    #[default]
    Unknown,
}
