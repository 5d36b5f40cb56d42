//! The operators and brackets that wait for the operand on their right.

use nom::{Mode, OutputMode};

use super::Operation;
use super::rows::{Fixity, RowId};
use super::stack::Stack;
use crate::fold::action::{Needs, Noted, Out, Value, Values};

/// A value, and the input from its start.
pub(super) struct Operand<OM: OutputMode, A: Needs, I, O> {
    pub start: Noted<A, I>,
    pub value: Value<OM, A, O>,
}

/// The binding power of an operator: its level, and in the two lowest bits its kind.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Power(u64);

impl Power {
    /// Weaker than any operator's.
    pub const NONE: Self = Self(0);
    const ASSOCIATIVE: u64 = 1;
    const NON_ASSOCIATIVE: u64 = 2;
    const PREFIX: u64 = 3;

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of_prefix(level: u32) -> Self {
        Self(Self::below(level).0 + Self::PREFIX)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of_infix(level: u32, fixity: Fixity) -> Self {
        let chains: bool = fixity != Fixity::NonAssociative;
        Self(Self::below(level).0 + if chains { Self::ASSOCIATIVE } else { Self::NON_ASSOCIATIVE })
    }

    /// Just weaker than every operator of this level.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn below(level: u32) -> Self {
        Self(u64::from(level) << 2)
    }

    /// Just stronger than every operator of this level.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn above(level: u32) -> Self {
        Self((u64::from(level) + 1) << 2)
    }

    /// Whether this and the next are infix operators of one level, but not both associative.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn clashes(self, level: u32, next: Fixity) -> bool {
        self == Self::of_infix(level, Fixity::NonAssociative)
            || (next == Fixity::NonAssociative && self == Self::of_infix(level, Fixity::Left))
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
    #[cfg_attr(not(debug_assertions), inline(always))]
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
pub(super) struct Waiting<'s, OM: OutputMode, A: Needs, I, Op, O> {
    /// That of the latest operation within the innermost bracket.
    pub power: Power,
    /// The row of the innermost bracket.
    pub awaited: Option<RowId>,
    operations: &'s mut Operations<OM, A, I, Op, O>,
    brackets: &'s mut Brackets<OM, A, I, Op, O>,
}

type Operations<OM, A, I, Op, O> = Stack<(Power, Pending<OM, A, I, Op, O>), 6>;
type Brackets<OM, A, I, Op, O> = Stack<(Outside, Bracket<OM, A, I, Op, O>), 3>;

/// How things stood when a bracket opened.
pub(super) struct Outside {
    power: Power,
    awaited: Option<RowId>,
}

impl<'s, OM: OutputMode, A: Needs, I, Op, O> Waiting<'s, OM, A, I, Op, O> {
    /// It borrows the stacks, so that they are never moved and the rest can live in registers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(
        operations: &'s mut Operations<OM, A, I, Op, O>,
        brackets: &'s mut Brackets<OM, A, I, Op, O>,
    ) -> Self {
        Self { power: Power::NONE, awaited: None, operations, brackets }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, power: Power, pending: Pending<OM, A, I, Op, O>) {
        self.operations.push((self.power, pending));
        self.power = power;
    }

    /// The latest operation within the innermost bracket, if its power is stronger than this.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop_stronger(&mut self, than: Power) -> Option<Pending<OM, A, I, Op, O>> {
        if self.power <= than {
            return None;
        }
        let (power, pending) = self.operations.pop().expect("a power belongs to an operation");
        self.power = power;
        Some(pending)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn open(&mut self, row: RowId, bracket: Bracket<OM, A, I, Op, O>) {
        let outside: Outside = Outside { power: self.power, awaited: self.awaited };
        self.brackets.push((outside, bracket));
        (self.power, self.awaited) = (Power::NONE, Some(row));
    }

    /// Closes the innermost bracket around `inside`. A group is then an operand, and a mixfix
    /// operator awaits its last.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn close(&mut self, inside: Value<OM, A, O>) -> Option<Operand<OM, A, I, O>> {
        let (outside, Bracket { at, mixfix }) = self.brackets.pop()?;
        (self.power, self.awaited) = (outside.power, outside.awaited);
        let Some(OpenMixfix { left, operator, level }) = mixfix else {
            return Some(Operand { start: at, value: inside });
        };
        let head = Head::Mixfix(left.value, operator, inside);
        self.push(Power::of_infix(level, Fixity::Mixfix), Pending { start: left.start, at, head });
        None
    }

    /// Drops all from the last infix or mixfix operator outside brackets, and gives the operand
    /// before that.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn unwind(&mut self) -> Option<Operand<OM, A, I, O>> {
        while let Some((outside, bracket)) = self.brackets.pop() {
            while self.pop_stronger(Power::NONE).is_some() {}
            (self.power, self.awaited) = (outside.power, outside.awaited);
            if let (None, Some(mixfix)) = (self.awaited, bracket.mixfix) {
                return Some(mixfix.left);
            }
        }
        loop {
            let Pending { start, head, .. } = self.pop_stronger(Power::NONE)?;
            if let Head::Infix(value, _) | Head::Mixfix(value, ..) = head {
                return Some(Operand { start, value });
            }
        }
    }
}
