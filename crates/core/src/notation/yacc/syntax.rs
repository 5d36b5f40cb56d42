//! A `.y` file as it was written, before its names are resolved.

use crate::Span;
use crate::grammar::Fixity;

#[derive(Default)]
pub struct File {
    pub tokens: Vec<Token>,
    pub levels: Vec<Level>,
    /// `%no-default-prec`.
    pub no_default_precedence: bool,
    pub start: Option<Symbol>,
    /// A rule may be defined in several places.
    pub definitions: Vec<Definition>,
}

#[derive(Clone)]
pub struct Symbol {
    pub kind: SymbolKind,
    /// A name, or a literal with its escapes undone.
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum SymbolKind {
    Name,
    /// `'+'`
    Char,
    /// `"<="`, which may be a token's alias.
    String,
}

/// One entry of a `%token` line.
pub struct Token {
    pub symbol: Symbol,
    pub alias: Option<Alias>,
    /// Whether it has a `<type>`, and so carries a value.
    pub is_typed: bool,
    /// Whether it has the number 0, which stands for the end of the input.
    pub is_end: bool,
}

pub struct Alias {
    pub symbol: Symbol,
    /// Whether it is written `_("text")`.
    pub is_translated: bool,
}

pub struct Level {
    pub fixity: Fixity,
    pub symbols: Vec<Symbol>,
    pub span: Span,
}

pub struct Definition {
    pub name: Symbol,
    pub branches: Vec<Branch>,
    pub comments: Vec<String>,
}

/// An alternative.
#[derive(Default)]
pub struct Branch {
    pub symbols: Vec<Symbol>,
    /// For each symbol, the name in brackets after it.
    pub fields: Vec<Option<Symbol>>,
    /// How many symbols stand before each action.
    pub actions: Vec<usize>,
    /// What follows `%prec`.
    pub precedence: Option<Symbol>,
    /// The first `%?{ }`.
    pub predicate: Option<Span>,
    pub span: Span,
}
