//! The operators, and what they mean. `c/runtime.c` says the same in C.

use std::fmt;

use super::mistake::Problem;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    /// It has only a right operand.
    Negate,
}

impl Operator {
    pub fn sign(self) -> char {
        match self {
            Self::Add => '+',
            Self::Subtract | Self::Negate => '-',
            Self::Multiply => '*',
            Self::Divide => '/',
            Self::Remainder => '%',
            Self::Power => '^',
        }
    }
}

/// An operator with the values of its operands. It displays as an expression with that meaning.
#[derive(Clone, Copy)]
pub struct Fold {
    pub left: i64,
    pub operator: Operator,
    pub right: i64,
}

impl Fold {
    pub fn value(self) -> Result<i64, Problem> {
        let Self { left, operator, right } = self;
        let value: Option<i64> = match operator {
            Operator::Divide | Operator::Remainder if right == 0 => {
                return Err(Problem::DivisionByZero);
            }
            Operator::Power if right < 0 => return Err(Problem::NegativeExponent),
            Operator::Add => left.checked_add(right),
            Operator::Subtract => left.checked_sub(right),
            Operator::Multiply => left.checked_mul(right),
            Operator::Divide => left.checked_div(right),
            // The least integer over -1 overflows, but its remainder is 0.
            Operator::Remainder => Some(left.wrapping_rem(right)),
            // Only 0, 1 and -1 survive an exponent past 63, and they see only whether it is odd.
            Operator::Power => left.checked_pow(right.min(64 + right % 2) as u32),
            Operator::Negate => right.checked_neg(),
        };
        value.ok_or(Problem::Overflow)
    }
}

impl fmt::Display for Fold {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { left, operator, right } = *self;
        match operator {
            Operator::Negate => write!(out, "-({right})"),
            Operator::Power if left < 0 => write!(out, "({left}) ^ {right}"),
            _ => write!(out, "{left} {} {right}", operator.sign()),
        }
    }
}
