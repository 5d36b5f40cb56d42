//! What a parser expected, in words.

use std::fmt;

use nom::error::ErrorKind;

/// One thing that could have stood where an [`Error`](super::Error) is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expected {
    /// This character.
    Char(char),
    /// What nom's `context` or one of its character classes names: `a digit`.
    Named(&'static str),
    /// The end of the input.
    End,
}

impl Expected {
    /// Most of nom's kinds, `Tag` among them, say only which parser failed.
    #[inline]
    pub(super) fn of(kind: ErrorKind) -> Option<Self> {
        Some(Self::Named(match kind {
            ErrorKind::Eof => return Some(Self::End),
            ErrorKind::Alpha => "a letter",
            ErrorKind::AlphaNumeric => "a letter or digit",
            ErrorKind::BinDigit => "a binary digit",
            ErrorKind::CrLf => "a line end",
            ErrorKind::Digit => "a digit",
            ErrorKind::Float => "a number",
            ErrorKind::HexDigit => "a hexadecimal digit",
            ErrorKind::MultiSpace | ErrorKind::Space => "white space",
            ErrorKind::OctDigit => "an octal digit",
            _ => return None,
        }))
    }
}

impl fmt::Display for Expected {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Char(character) => write!(out, "{character:?}"),
            Self::Named(name) => out.write_str(name),
            Self::End => out.write_str("end of input"),
        }
    }
}
