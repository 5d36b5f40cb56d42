//! The forms of the common steps. The machine has code for each, which tests none of its fields.

use super::step::{Op, Step};
use crate::shape::{Effect, Emit};

/// Any step.
pub(super) const GENERAL: u8 = 0;
/// Shifts, and passes over the characters after it that would take this step again.
pub(super) const RUN: u8 = 1;
/// Stands for two steps. If at most one tree has been made since the mark, then a chain of rules
/// will only pass it up, and the cell `detail` leaves that out. Otherwise it is the cell `operand`.
pub(super) const EITHER: u8 = 2;
/// The number of the first of `FORMS`.
const FIRST: u8 = 3;

/// The most that a step does to the marks and the stack.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    Nothing,
    DropsMarks,
    AddsMarks,
    Pushes,
}

/// The kind of the effect does not count.
#[derive(Clone, Copy)]
struct Form(Effect, Op, Reach);

/// A step has the first that fits it.
const FORMS: [Form; 29] = {
    use Reach::{AddsMarks, DropsMarks, Nothing, Pushes};
    let (none, node, several) = (Effect::None, Effect::Node(0), Effect::NodeIfSeveral(0));
    let (shift, leaf, text) =
        (Op::Shift(Emit::Nothing), Op::Shift(Emit::Leaf), Op::Shift(Emit::Text));
    [
        Form(none, leaf, Nothing),
        Form(none, leaf, AddsMarks),
        Form(none, leaf, Pushes),
        Form(none, shift, DropsMarks),
        Form(none, shift, AddsMarks),
        Form(none, shift, Pushes),
        Form(none, text, Pushes),
        Form(none, Op::Goto, Pushes),
        Form(none, Op::Return, DropsMarks),
        Form(none, Op::Decide, Pushes),
        Form(node, shift, DropsMarks),
        Form(node, shift, Pushes),
        Form(node, leaf, Pushes),
        Form(node, text, Pushes),
        Form(node, Op::Goto, DropsMarks),
        Form(node, Op::Goto, Pushes),
        Form(node, Op::Return, DropsMarks),
        Form(node, Op::Decide, Pushes),
        Form(several, leaf, Pushes),
        Form(several, Op::Goto, DropsMarks),
        Form(several, Op::Return, DropsMarks),
        Form(several, Op::Decide, Pushes),
        Form(Effect::Word(0), shift, Pushes),
        Form(Effect::Word(0), text, Pushes),
        Form(Effect::Word(0), Op::Goto, DropsMarks),
        Form(Effect::Word(0), Op::Decide, Pushes),
        Form(Effect::Leaf(0), shift, Pushes),
        Form(Effect::Leaf(0), Op::Return, DropsMarks),
        Form(Effect::NodeIfAny(0), text, Pushes),
    ]
};

impl Step {
    /// The number of its form.
    pub fn form(&self) -> u8 {
        let reach: Reach = match self {
            Self { push: 1.., .. } => Reach::Pushes,
            Self { marks_added: 1.., .. } => Reach::AddsMarks,
            Self { marks_dropped: 1.., .. } => Reach::DropsMarks,
            _ => Reach::Nothing,
        };
        let fits = |&Form(effect, op, most): &Form| {
            (None, effect.of_kind(self.detail), op) == (self.settle, self.effect, self.op)
                && reach <= most
        };
        FORMS.iter().position(fits).map_or(GENERAL, |index| FIRST + index as u8)
    }

    /// Itself, with constants for the fields that the form of this number fixes.
    #[inline(always)]
    pub fn in_form(&self, form: u8) -> (Self, Reach) {
        let Form(effect, op, reach) = FORMS[usize::from(form - FIRST)];
        (Self { settle: None, effect: effect.of_kind(self.detail), op, ..*self }, reach)
    }
}
