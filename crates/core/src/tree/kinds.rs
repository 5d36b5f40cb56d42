//! The names that a tree's nodes refer to by number.

/// The kinds of node that a [`Builder`](super::Builder) may use, numbered from 0.
#[derive(Clone, Debug, Default)]
pub struct Kinds(pub(crate) Vec<Kind>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Kind {
    pub name: Box<str>,
    /// Whether the name needs no escapes.
    pub is_plain: bool,
    pub class: Class,
    /// In a derivation, the production that made the node: `E -> E '+' T`.
    pub production: Option<Box<str>>,
    /// The number of that production.
    pub origin: Option<u32>,
    pub label: Option<Box<str>>,
}

impl Kind {
    pub fn new(name: &str, class: Class) -> Self {
        let is_plain: bool = name.bytes().all(|it| it.is_ascii_graphic() && !b"\"\\".contains(&it));
        Self { name: name.into(), is_plain, class, production: None, origin: None, label: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(not(feature = "grammar"), allow(dead_code))]
pub(crate) enum Class {
    /// A node, or a leaf that is a token.
    Plain,
    /// A leaf that is a literal, whose name is its text.
    Literal,
    /// A leaf for text that no other leaf covers.
    Trivia,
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
        Self(names.into_iter().map(|name| Kind::new(name, Class::Plain)).collect())
    }
}
