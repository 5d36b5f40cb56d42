//! What the lexer makes of a rule. A token's kind is its meaning, whatever the dialect.

use crate::grammar::{Expr, NodeLabel, Repeat};
use crate::notation::document::{Argument, Sign};
use crate::notation::text::head::Head;
use crate::{Diagnostic, Span};

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Name,
    /// A name, a keyword or a row of symbols: that depends on the whole grammar.
    Word,
    /// A terminal that is written as itself.
    Bare(String),
    Quoted(Expr),
    /// A class, a range, a character's code or a regex.
    Pattern(Expr),
    /// Any other item, such as ε or a piece of prose.
    Item(Expr),
    /// An opening bracket, with the one that closes it.
    Open(&'static str),
    Close(Bracket),
    Bar,
    Comma,
    Minus,
    /// The `~` of `~'"'`.
    Not,
    /// `&`, or `!` if it is negated.
    Guard {
        is_negated: bool,
    },
    ButNot,
    /// Between the items after `but not`.
    Or,
    List,
    Suffix(Repeat),
    Prefix(Repeat),
    /// HTTP's `1#`.
    CommaList(Repeat),
    /// The `[?Const]` after a name.
    Arguments(Vec<Argument>),
    /// The `[~Const]` before an alternative.
    Condition(Argument),
    /// The `name:` before an item.
    Field,
    Label(NodeLabel),
    Terminator,
    /// What means nothing in the dialect.
    Stray,
    Mistake(Diagnostic),
}

/// What a pair of brackets makes of its content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bracket {
    Group,
    Repeat(Repeat),
    /// `[lookahead != X]`.
    Lookahead {
        is_negated: bool,
    },
}

impl Kind {
    pub fn is_item(&self) -> bool {
        matches!(
            self,
            Self::Name
                | Self::Word
                | Self::Bare(_)
                | Self::Quoted(_)
                | Self::Pattern(_)
                | Self::Item(_)
        )
    }

    pub fn ends_item(&self) -> bool {
        self.is_item() || matches!(self, Self::Close(_) | Self::Suffix(_) | Self::Arguments(_))
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self, Self::Bare(_) | Self::Quoted(_) | Self::Pattern(_))
    }

    pub fn is_symbol(&self) -> bool {
        matches!(self, Self::Name | Self::Word)
    }

    pub fn is_bar(&self) -> bool {
        matches!(self, Self::Bar)
    }

    pub fn is_faulty(&self) -> bool {
        matches!(self, Self::Stray | Self::Mistake(_))
    }
}

/// One definition, as tokens.
pub struct Production<'a> {
    pub head: Head<'a>,
    pub name: Span,
    pub sign: Sign,
    pub tokens: Vec<Token>,
    /// All that comes after the sign, up to the end of its last line.
    pub body: Span,
    /// Whether it comes after `@terminals`, or has the sign of a lexical rule.
    pub is_token: bool,
}

impl Production<'_> {
    /// The runs of tokens between bars, without a label.
    pub fn rows(&self) -> impl Iterator<Item = &[Token]> + Clone {
        self.tokens.split(|token| token.kind.is_bar()).map(|mut row| {
            while let [items @ .., Token { kind: Kind::Label(_) | Kind::Terminator, .. }] = row {
                row = items;
            }
            row
        })
    }
}

/// One directive, as tokens.
pub struct DirectiveLine {
    /// Such as `%skip`.
    pub word: Span,
    pub tokens: Vec<Token>,
    pub end: usize,
}
