//! A change to the tokens that lets reading go on.

use std::ops::Range;

use super::style::Bits;
use super::window::Window;
use crate::cfg::TerminalId;
use crate::grammar::RuleId;
use crate::lexer::Token;
use crate::{Fix, Span};

#[derive(Clone, Debug)]
pub(super) struct Repair {
    /// The indices of the tokens that go.
    pub range: Range<usize>,
    /// What takes their place. A token that is made up is empty.
    pub tokens: Vec<Token>,
    /// Where scanning starts afresh, if the old tokens after these are of no use.
    pub resume: Option<usize>,
    /// The offset after its last change.
    pub until: u32,
    /// How unlikely such a mistake is, wherever it stands.
    pub cost: Bits,
    pub cause: Cause,
}

/// The mistake that a repair takes the author to have made.
#[derive(Clone, Debug)]
pub(super) enum Cause {
    /// Tokens are missing, spare or wrong.
    Slip,
    /// The word was meant to be this one.
    Spelling(String),
    /// A string or comment lacks one of its marks, or has curly ones.
    Delimiter(Delimiter),
    Collision(Collision),
    /// It is a comment, of a kind that the grammar does not have.
    Comment,
    /// None is known. The repair is only a way to go on.
    Unknown,
}

#[derive(Clone, Debug)]
pub(super) struct Delimiter {
    /// The mark that is there.
    pub present: Span,
    /// The one that is missing or curly, as it should be.
    pub mark: String,
    pub fix: Fix,
    pub is_comment: bool,
}

/// The scanner took a text for one thing, and the parser wanted another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Collision {
    pub winner: Winner,
    pub won: Span,
    pub wanted: TerminalId,
    /// Where the wanted token would have ended.
    pub end: usize,
    /// Whether the parser could take the winner too.
    pub was_possible: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Winner {
    Token(TerminalId),
    Skip(RuleId),
}

/// Tokens that a repair takes out and terminals that it makes up, between two tokens that stay.
pub(super) struct Change {
    /// The indices of those that go.
    pub old: Range<usize>,
    pub new: Vec<TerminalId>,
}

impl Repair {
    /// Makes up `terminals` in place of the tokens in `range`.
    pub fn edit(
        window: &Window<'_>,
        range: Range<usize>,
        terminals: &[TerminalId],
        cost: Bits,
    ) -> Self {
        let (at, until) = (window.end_before(range.start) as usize, window.end_before(range.end));
        let tokens = terminals.iter().map(|&it| Token::new(it, at, at)).collect();
        Self { range, tokens, resume: None, until, cost, cause: Cause::Slip }
    }

    /// This and a later edit, with the tokens between them.
    pub fn then(&self, window: &Window<'_>, later: Self) -> Self {
        let kept: &[Token] = &window.tokens[self.range.end..later.range.start];
        let tokens = [&self.tokens[..], kept, &later.tokens].concat();
        Self {
            range: self.range.start..later.range.end,
            tokens,
            cost: self.cost + later.cost,
            ..later
        }
    }

    pub fn because(self, cause: Cause) -> Self {
        Self { cause, ..self }
    }

    /// For a repair that only edits tokens.
    pub fn changes(&self, window: &Window<'_>) -> Vec<Change> {
        let mut changes = vec![Change { old: self.range.start..self.range.start, new: Vec::new() }];
        for token in &self.tokens {
            let last: usize = changes.len() - 1;
            let ahead = &window.tokens[changes[last].old.end..self.range.end];
            match ahead.iter().position(|it| it == token) {
                Some(gone) => {
                    changes[last].old.end += gone;
                    let next: usize = changes[last].old.end + 1;
                    changes.push(Change { old: next..next, new: Vec::new() });
                }
                None => changes[last].new.push(token.terminal),
            }
        }
        changes.last_mut().into_iter().for_each(|last| last.old.end = self.range.end);
        changes.retain(|change| !change.old.is_empty() || !change.new.is_empty());
        changes
    }

    /// What it passes over, and where it only inserts.
    pub fn places(&self, window: &Window<'_>) -> Vec<Span> {
        match &self.cause {
            Cause::Delimiter(it) => vec![it.fix.span],
            Cause::Collision(it) => vec![Span::new(it.end, it.end)],
            _ => self.changes(window).iter().map(|change| change.span(window)).collect(),
        }
    }
}

impl Change {
    pub fn span(&self, window: &Window<'_>) -> Span {
        let end = window.end_before(self.old.end) as usize;
        Span::new(
            if self.old.is_empty() { end } else { window.tokens[self.old.start].start as usize },
            end,
        )
    }
}
