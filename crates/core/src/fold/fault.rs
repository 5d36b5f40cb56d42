//! The mistakes that the combinators find themselves.

use nom::error::{ErrorKind, FromExternalError};

/// A mistake that no operand or operator parser could see. It is always an [`nom::Err::Failure`].
///
/// It reaches the error type through [`FromExternalError`], which nom's own error types implement.
/// They keep only its [`kind`](Self::kind).
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error, miette::Diagnostic)]
#[non_exhaustive]
pub enum Fault {
    /// `a < b < c` under a non-associative operator.
    #[error("this operator is not associative, so it cannot be chained")]
    #[diagnostic(code("not-associative"), help("use parentheses to say which comes first"))]
    NotAssociative,
    /// A [`guard`](super::guard) reached its limit.
    #[error("the input nests too deeply")]
    #[diagnostic(code("limit-depth"))]
    TooDeep,
}

impl Fault {
    /// What nom's own error types call it: `Precedence` or `TooLarge`.
    pub fn kind(self) -> ErrorKind {
        match self {
            Self::NotAssociative => ErrorKind::Precedence,
            Self::TooDeep => ErrorKind::TooLarge,
        }
    }

    #[cold]
    pub(super) fn at<I, E: FromExternalError<I, Self>, Soft>(self, input: I) -> nom::Err<E, Soft> {
        nom::Err::Failure(E::from_external_error(input, self.kind(), self))
    }
}
