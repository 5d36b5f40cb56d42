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

/// In a cell, beside a row: read the terminal and go there. That needs no step.
pub(super) const PLAIN: u32 = 1 << 31;

/// The fields take effect in the order in which they stand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(align(32))]
pub(super) struct Step {
    /// The same as the other fields say, if it is a common case.
    pub shortcut: Shortcut,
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
    /// The kind of the node to make, or the index of the run, for a shortcut.
    pub detail: u32,
}

const _: () = assert!(size_of::<Step>() == 32, "two steps share a line of the processor's cache");

/// The common steps, which the machine does without looking at the other fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Shortcut {
    Shift,
    Leaf,
    /// Shifts, and passes over the characters after it that would take this step again.
    Run,
    MarkShift,
    MarkLeaf,
    MarkPushShift,
    MarkPushLeaf,
    NodeShift,
    NodeLeaf,
    NodeGoto,
    NodeReturn,
    Return,
    CollapseShift,
    CollapseReturn,
    TextShift,
    Word,
    /// Stands for two steps. If at most one tree has been made since the mark, then a chain of rules
    /// will only pass it up, and the step `detail` leaves that out. Otherwise it is `operand`.
    Either,
    #[default]
    None,
}

impl Step {
    /// How many marks most steps add at most.
    pub const FEW_MARKS: usize = 4;

    #[inline(always)]
    pub fn action(&self) -> Action {
        Action { settle: self.settle, effect: self.effect }
    }

    pub fn with_shortcut(self) -> Self {
        let has_marks: bool = self.marks_dropped > 0 || self.marks_added > 0;
        let (shortcut, detail): (Shortcut, u32) = match (self.effect, self.op) {
            _ if self.settle.is_some() => (Shortcut::None, 0),
            (Effect::None, Op::Shift(Emit::Nothing)) if self.push != 0 => {
                (Shortcut::MarkPushShift, 0)
            }
            (Effect::None, Op::Shift(Emit::Leaf)) if self.push != 0 => (Shortcut::MarkPushLeaf, 0),
            _ if self.push != 0 => (Shortcut::None, 0),
            (Effect::None, Op::Shift(Emit::Nothing)) if has_marks => (Shortcut::MarkShift, 0),
            (Effect::None, Op::Shift(Emit::Nothing)) => (Shortcut::Shift, 0),
            (Effect::None, Op::Shift(Emit::Leaf)) if has_marks => (Shortcut::MarkLeaf, 0),
            (Effect::None, Op::Shift(Emit::Leaf)) => (Shortcut::Leaf, 0),
            (Effect::None, Op::Shift(Emit::Text)) => (Shortcut::TextShift, 0),
            (Effect::Word(kind), Op::Goto | Op::Shift(_)) => (Shortcut::Word, kind),
            (Effect::None, Op::Return) => (Shortcut::Return, 0),
            (Effect::Node(kind), Op::Shift(Emit::Nothing)) => (Shortcut::NodeShift, kind),
            (Effect::Node(kind), Op::Shift(Emit::Leaf)) => (Shortcut::NodeLeaf, kind),
            (Effect::Node(kind), Op::Goto) => (Shortcut::NodeGoto, kind),
            (Effect::Node(kind), Op::Return) => (Shortcut::NodeReturn, kind),
            (Effect::Leaf(kind), Op::Shift(Emit::Nothing)) => (Shortcut::CollapseShift, kind),
            (Effect::Leaf(kind), Op::Return) => (Shortcut::CollapseReturn, kind),
            _ => (Shortcut::None, 0),
        };
        Self { shortcut, detail, ..self }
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
