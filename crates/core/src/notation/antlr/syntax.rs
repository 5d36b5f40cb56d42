//! One `.g4` file as it was written, before its names are resolved.

use crate::Span;
use crate::grammar::{CharSet, Repeat};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Combined,
    Lexer,
    Parser,
}

#[derive(Clone)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

impl Name {
    pub fn is_token(&self) -> bool {
        self.text.starts_with(char::is_uppercase)
    }
}

pub struct File {
    pub kind: Kind,
    pub name: Name,
    pub options: Options,
    pub imports: Vec<Name>,
    /// The names in `tokens { }`.
    pub tokens: Vec<Name>,
    pub modes: Vec<Name>,
    pub definitions: Vec<Definition>,
}

/// Each name with its value.
#[derive(Default)]
pub struct Options(pub Vec<(Name, Name)>);

impl Options {
    pub fn get(&self, name: &str) -> Option<&Name> {
        self.0.iter().rfind(|(key, _)| key.text == name).map(|(_, value)| value)
    }

    pub fn ignore_case(&self) -> Option<bool> {
        self.get("caseInsensitive").map(|value| value.text == "true")
    }

    pub fn groups_right(&self) -> bool {
        self.get("assoc").is_some_and(|value| value.text == "right")
    }
}

pub struct Definition {
    pub name: Name,
    pub is_fragment: bool,
    /// `None` before the first `mode`.
    pub mode: Option<Name>,
    /// The rule's own choice, if it makes one.
    pub ignore_case: Option<bool>,
    pub branches: Vec<Branch>,
    pub comments: Vec<String>,
}

/// An alternative.
pub struct Branch {
    pub elements: Vec<Element>,
    pub groups_right: bool,
    /// What follows `#`.
    pub label: Option<Name>,
    /// Each command's name and argument.
    pub commands: Vec<(Name, Option<Name>)>,
    pub span: Span,
}

pub struct Element {
    pub kind: ElementKind,
    pub span: Span,
}

pub enum ElementKind {
    Name(String),
    /// Code points, which may be surrogates.
    Literal(Vec<u32>),
    /// `[a-z]` or `'a'..'z'`.
    Set(Vec<Member>),
    Wildcard,
    Not(Box<Element>),
    Group(Vec<Branch>),
    Repeat(Box<Element>, Repeat),
    /// `name=` or `name+=` before this element.
    Field(Name, Box<Element>),
    Action,
    Predicate,
    /// `<assoc=right>` after this element, where ANTLR ignores it.
    StrayAssoc(Box<Element>),
}

pub enum Member {
    Range(u32, u32),
    Property(CharSet),
}
