//! What a grammar says about its tokens beyond their patterns.

use super::Expr;
use crate::Span;

/// A directive that works on the stream of tokens.
#[derive(Clone, Debug)]
pub(crate) struct StreamDirective {
    pub kind: StreamKind,
    /// Literals, and uses of rules.
    pub arguments: Vec<Expr>,
    #[cfg_attr(not(any(feature = "workbench", feature = "codegen")), expect(dead_code))]
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StreamKind {
    /// A token, and the keywords that may be read as it. With none, all that it matches may.
    Soft,
    /// Literals that may be read as their pieces.
    Split,
    /// Tokens that compete only where the parser can take them. With none, that holds for all.
    Contextual,
    /// The token for a line end, those for a block's start and end, or all three.
    Layout,
    /// Two brackets within which lines are joined, or a mark that joins its line to the next.
    Join,
    /// A token, and those after which a line end stands for it. With none, a line end does so
    /// where nothing else can go on.
    Insert,
}

#[cfg(any(feature = "workbench", feature = "codegen"))]
impl StreamKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Soft => "%soft",
            Self::Split => "%split",
            Self::Contextual => "%contextual",
            Self::Layout => "%layout",
            Self::Join => "%join",
            Self::Insert => "%insert",
        }
    }
}

/// How a token ends whose pattern is only its opener.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Closer {
    /// At the `close` that balances it.
    Nested { open: String, close: String },
    /// At its tag, between `before` and `after`. The tag is the opener without so many bytes at
    /// its start and at its end.
    Tagged { margins: (usize, usize), before: String, after: String },
}

impl Closer {
    /// How much of `rest` belongs to the token that began with `opener`, if it is ever closed.
    pub fn reach(&self, opener: &str, rest: &str) -> Option<usize> {
        let Self::Nested { open, close } = self else {
            let closer = self.text(opener)?;
            return Some(rest.find(&closer)? + closer.len());
        };
        let (bytes, mut at, mut depth) = (rest.as_bytes(), 0, 1_usize);
        while depth > 0 {
            let here: &[u8] = bytes.get(at..).filter(|here| !here.is_empty())?;
            if here.starts_with(close.as_bytes()) {
                (at, depth) = (at + close.len(), depth - 1);
            } else if here.starts_with(open.as_bytes()) {
                (at, depth) = (at + open.len(), depth + 1);
            } else {
                at += 1;
            }
        }
        Some(at)
    }

    /// The text that closes `opener`.
    pub fn text(&self, opener: &str) -> Option<String> {
        match self {
            Self::Nested { close, .. } => Some(close.clone()),
            Self::Tagged { margins, before, after } => {
                let tag = opener.get(margins.0..opener.len().checked_sub(margins.1)?)?;
                Some(format!("{before}{tag}{after}"))
            }
        }
    }
}
