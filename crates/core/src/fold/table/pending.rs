//! The operators and brackets that wait for the operand on their right.

use nom::{Mode, OutputMode};

use super::Operation;
use super::rows::{Fixity, RowId};
use crate::fold::action::{Needs, Noted, Out, Value, Values};
use crate::fold::stack::Stack;

/// A value, and the input from its start.
pub(super) struct Operand<OM: OutputMode, A: Needs, I, O> {
    pub start: Noted<A, I>,
    pub value: Value<OM, A, O>,
}

/// How tightly the operator on an operand's left holds it.
#[derive(Clone, Copy)]
pub(super) struct Grip {
    /// One more than the operator's level, or 0 if there is none in the innermost bracket.
    pub strength: u64,
    /// `None` for a prefix operator.
    pub fixity: Option<Fixity>,
}

impl Grip {
    const NONE: Self = Self { strength: 0, fixity: None };

    #[inline(always)]
    pub fn new(level: u32, fixity: Option<Fixity>) -> Self {
        Self { strength: u64::from(level) + 1, fixity }
    }

    /// Whether two infix operators of one level meet, though one of them is not associative.
    #[inline(always)]
    pub fn clashes(self, next: Self) -> bool {
        self.strength == next.strength
            && self.fixity.is_some()
            && [self.fixity, next.fixity].contains(&Some(Fixity::NonAssociative))
    }
}

/// An operation that lacks only its last operand.
pub(super) struct Pending<OM: OutputMode, A: Needs, I, Op, O> {
    /// The input from the start of the operation.
    pub start: Noted<A, I>,
    /// The input from the operator.
    pub at: Noted<A, I>,
    pub head: Head<Values<OM, A>, Op, O>,
}

/// What has been read of an operation.
pub(super) enum Head<M: Mode, Op, O> {
    Prefix(Out<M, Op>),
    Infix(Out<M, O>, Out<M, Op>),
    Mixfix(Out<M, O>, Out<M, Op>, Out<M, O>),
}

impl<M: Mode, Op, O> Head<M, Op, O> {
    #[inline(always)]
    pub fn complete(self, last: Out<M, O>) -> Out<M, Operation<Op, O>> {
        match self {
            Self::Prefix(operator) => M::combine(operator, last, Operation::Prefix),
            Self::Infix(left, operator) => {
                let head = M::combine(left, operator, |left: O, op: Op| (left, op));
                M::combine(head, last, |(left, op), last: O| Operation::Infix(left, op, last))
            }
            Self::Mixfix(left, operator, middle) => {
                let head = M::combine(left, operator, |left: O, op: Op| (left, op));
                let tail = M::combine(middle, last, |middle: O, last: O| (middle, last));
                M::combine(head, tail, |(a, op), (b, c)| Operation::Mixfix(a, op, b, c))
            }
        }
    }
}

/// A group or a mixfix operator that awaits its closing token.
pub(super) struct Bracket<OM: OutputMode, A: Needs, I, Op, O> {
    /// The input from the opening token.
    pub at: Noted<A, I>,
    pub mixfix: Option<OpenMixfix<OM, A, I, Op, O>>,
}

/// The `c ?` of `c ? a : b`.
pub(super) struct OpenMixfix<OM: OutputMode, A: Needs, I, Op, O> {
    pub left: Operand<OM, A, I, O>,
    pub operator: Value<OM, A, Op>,
    pub level: u32,
}

/// All that waits. What the loop asks on each turn is at hand, and each entry keeps the value to
/// go back to.
pub(super) struct Waiting<OM: OutputMode, A: Needs, I, Op, O> {
    pub grip: Grip,
    /// The row of the innermost bracket.
    pub awaited: Option<RowId>,
    operations: Stack<(Grip, Pending<OM, A, I, Op, O>), 4>,
    brackets: Stack<(Outside, Bracket<OM, A, I, Op, O>), 2>,
}

/// How things stood when a bracket opened.
struct Outside {
    grip: Grip,
    awaited: Option<RowId>,
    operations: usize,
}

impl<OM: OutputMode, A: Needs, I, Op, O> Waiting<OM, A, I, Op, O> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { grip: Grip::NONE, awaited: None, operations: Stack::new(), brackets: Stack::new() }
    }

    #[inline(always)]
    pub fn push(&mut self, grip: Grip, pending: Pending<OM, A, I, Op, O>) {
        self.operations.push((self.grip, pending));
        self.grip = grip;
    }

    /// The latest operation within the innermost bracket, if its grip is stronger than this.
    #[inline(always)]
    pub fn pop_stronger(&mut self, strength: u64) -> Option<Pending<OM, A, I, Op, O>> {
        if self.grip.strength <= strength {
            return None;
        }
        let (grip, pending) = self.operations.pop()?;
        self.grip = grip;
        Some(pending)
    }

    #[inline(always)]
    pub fn open(&mut self, row: RowId, bracket: Bracket<OM, A, I, Op, O>) {
        let outside: Outside =
            Outside { grip: self.grip, awaited: self.awaited, operations: self.operations.len() };
        self.brackets.push((outside, bracket));
        (self.grip, self.awaited) = (Grip::NONE, Some(row));
    }

    /// Closes the innermost bracket around `inside`. A group is then an operand, and a mixfix
    /// operator awaits its last.
    #[inline(always)]
    pub fn close(&mut self, inside: Value<OM, A, O>) -> Option<Operand<OM, A, I, O>> {
        let (outside, Bracket { at, mixfix }) = self.brackets.pop()?;
        (self.grip, self.awaited) = (outside.grip, outside.awaited);
        let Some(OpenMixfix { left, operator, level }) = mixfix else {
            return Some(Operand { start: at, value: inside });
        };
        let head = Head::Mixfix(left.value, operator, inside);
        self.push(Grip::new(level, Some(Fixity::Mixfix)), Pending { start: left.start, at, head });
        None
    }

    /// Drops all from the last infix or mixfix operator outside brackets, and gives the operand
    /// before that.
    #[inline(always)]
    pub fn unwind(&mut self) -> Option<Operand<OM, A, I, O>> {
        if let Some((outside, outermost)) = std::iter::from_fn(|| self.brackets.pop()).last() {
            while self.operations.len() > outside.operations {
                self.operations.pop();
            }
            (self.grip, self.awaited) = (outside.grip, outside.awaited);
            if let Some(mixfix) = outermost.mixfix {
                return Some(mixfix.left);
            }
        }
        loop {
            let Pending { start, head, .. } = self.pop_stronger(0)?;
            if let Head::Infix(value, _) | Head::Mixfix(value, ..) = head {
                return Some(Operand { start, value });
            }
        }
    }
}
