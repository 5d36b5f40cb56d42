//! The operators and brackets that wait for the operand on their right.

use nom::Mode;

use super::Operation;
use super::rows::{Fixity, RowId};
use crate::fold::action::Out;

/// A value, and the input from its start.
pub(super) struct Operand<I, V> {
    pub start: I,
    pub value: V,
}

/// An operation that lacks only its last operand.
pub(super) struct Pending<I, M: Mode, Op, O> {
    /// The input from the start of the operation.
    pub start: I,
    /// The input from the operator.
    pub at: I,
    pub level: u32,
    /// `None` for a prefix operator.
    pub fixity: Option<Fixity>,
    pub head: Head<M, Op, O>,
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

    /// The first operand, if it stands before the operator.
    pub fn into_left(self) -> Option<Out<M, O>> {
        match self {
            Self::Prefix(_) => None,
            Self::Infix(left, _) | Self::Mixfix(left, ..) => Some(left),
        }
    }
}

/// A group or a mixfix operator that awaits its closing token.
pub(super) struct Bracket<I, M: Mode, Op, O> {
    pub row: RowId,
    /// How many operations were pending when it opened. Nothing inside it completes them.
    pub floor: usize,
    /// The input from the opening token.
    pub at: I,
    pub mixfix: Option<OpenMixfix<I, M, Op, O>>,
}

/// The `c ?` of `c ? a : b`.
pub(super) struct OpenMixfix<I, M: Mode, Op, O> {
    pub left: Operand<I, Out<M, O>>,
    pub operator: Out<M, Op>,
    pub level: u32,
}
