//! The names that a tree's nodes refer to by number.

/// The kinds of node that a [`Builder`](super::Builder) may use, numbered from 0.
#[derive(Clone, Debug, Default)]
pub struct Kinds(pub(crate) Vec<Kind>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Kind {
    pub name: Box<str>,
    pub class: Class,
    /// In a derivation, the production that made the node: `E -> E '+' T`.
    pub production: Option<Box<str>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(not(feature = "grammar"), allow(dead_code))]
pub(crate) enum Class {
    /// A node, or a leaf that is a token.
    Plain,
    /// In character mode, characters that a rule matched itself.
    Text,
    /// In character mode, a rule that is a leaf.
    Lexeme,
    /// A leaf that is empty without being missing: ANTLR's `EOF`, or a token that layout implies.
    End,
}

impl Kinds {
    /// Kinds with these names.
    pub fn new<'n>(names: impl IntoIterator<Item = &'n str>) -> Self {
        let kind = |name: &str| Kind { name: name.into(), class: Class::Plain, production: None };
        Self(names.into_iter().map(kind).collect())
    }
}
