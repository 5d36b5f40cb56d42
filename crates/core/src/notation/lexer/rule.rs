//! The tokens of one rule's body.

use super::comment::within_line;
use super::input::{Cursor, Input, Parsed, Stop, mismatch};
use super::{Bracket, Context, Kind, Token};
use crate::notation::dialect::Setting;
use crate::notation::problem::Guess;
use crate::notation::text::{after_blanks, at_line_end, first_line};

pub struct Lexer<'a> {
    pub input: Input<'a>,
    pub context: &'a Context<'a>,
    /// The rule's own defining sign.
    pub sign: &'static str,
    /// The indentation of the rule's name. Without one, nothing runs past its line.
    pub margin: Option<usize>,
    /// The indentation of the first line under the name.
    pub first_indent: Option<usize>,
    pub tokens: Vec<Token>,
    pub open: Vec<Opened>,
    /// Whether it is reading the table after `one of`.
    pub in_table: bool,
    /// Whether it is reading the items after `but not`.
    pub in_exceptions: bool,
}

/// A bracket that has not been closed yet.
#[derive(Clone, Copy)]
pub struct Opened {
    pub closer: &'static str,
    pub meaning: Bracket,
    /// The offset of the closer, where others like it may be terminals.
    pub closes_at: Option<usize>,
}

/// The kind of the next token, and the input after it.
pub type Lexeme<'a> = Parsed<'a, Kind>;

impl<'a> Lexer<'a> {
    pub fn new(input: Input<'a>, sign: &'static str, margin: Option<usize>) -> Self {
        let (first_indent, tokens, open, in_table, in_exceptions) = Default::default();
        let context = input.context();
        Self { input, context, sign, margin, first_indent, tokens, open, in_table, in_exceptions }
    }

    pub fn tokens(mut self) -> (Input<'a>, Vec<Token>) {
        loop {
            self.gap();
            if self.input.is_at_end() {
                break;
            }
            if self.pass_over() {
                continue;
            }
            let (rest, kind) = self.token();
            let is_last = matches!(kind, Kind::Terminator);
            self.push(kind, rest);
            if is_last {
                self.input = within_line(self.input);
                break;
            }
        }
        if let [only @ Token { kind: Kind::Bar, .. }] = &mut self.tokens[..]
            && self.context.dialect.is_bare()
        {
            only.kind = Kind::Bare(self.context.text_at(only.span).to_owned());
            self.context.guess(Guess::Bar, only.span);
        }
        (self.input, self.tokens)
    }

    fn token(&mut self) -> (Input<'a>, Kind) {
        let readers: &[fn(&mut Self) -> Lexeme<'a>] = match self.context.has(Setting::Abnf) {
            _ if self.in_table => &[Self::terminator, Self::terminal, Self::symbol],
            true => &[Self::closer, Self::separator, Self::abnf_item, Self::opener],
            false => &[
                Self::closer,
                Self::separator,
                Self::terminator,
                Self::label,
                Self::field,
                Self::phrase,
                Self::operator,
                Self::terminal,
                Self::opener,
                Self::symbol,
            ],
        };
        for reader in readers {
            match reader(self) {
                Ok(lexeme) => return lexeme,
                Err(nom::Err::Failure(Stop(Some(mistake)))) => {
                    // What follows on the line cannot be told apart any more.
                    return (
                        self.input.skip(first_line(self.text()).len()),
                        Kind::Mistake(mistake),
                    );
                }
                Err(_) => {}
            }
        }
        self.punctuation()
    }

    pub fn push(&mut self, kind: Kind, rest: Input<'a>) {
        self.in_exceptions = matches!(kind, Kind::ButNot) || (self.in_exceptions && !kind.is_bar());
        self.tokens.push(Token { kind, span: self.input.until(&rest) });
        self.input = rest;
    }

    pub fn text(&self) -> &'a str {
        self.input.text()
    }

    pub fn has(&self, setting: Setting) -> bool {
        self.context.has(setting)
    }

    /// Whether terminals need no quotes here.
    pub fn is_bare(&self) -> bool {
        self.in_table || self.context.dialect.is_bare()
    }

    /// A token of `length` bytes.
    pub fn take(&self, length: usize, kind: Kind) -> Lexeme<'a> {
        Ok((self.input.skip(length), kind))
    }

    /// A token of `kind`, if the text starts with `spelling`.
    pub fn take_if(&self, spelling: &str, kind: Kind) -> Lexeme<'a> {
        if self.text().starts_with(spelling) { self.take(spelling.len(), kind) } else { mismatch() }
    }

    pub fn last(&self) -> Option<&Kind> {
        self.tokens.last().map(|token| &token.kind)
    }

    pub fn follows_item(&self) -> bool {
        self.last().is_some_and(Kind::ends_item)
    }

    /// Whether it touches the token before.
    pub fn is_glued(&self) -> bool {
        self.tokens.last().is_some_and(|last| last.span.end == self.input.offset())
    }

    pub fn starts_alternative(&self) -> bool {
        self.last().is_none_or(Kind::is_bar)
    }

    /// Whether the text from here to `after` is a whole alternative.
    pub fn stands_alone(&self, after: &str) -> bool {
        self.starts_alternative()
            && (at_line_end(after)
                || ["|", "!!"].iter().any(|it| after_blanks(after).starts_with(it)))
    }
}
