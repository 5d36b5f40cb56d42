//! The tokens of a text, whether or not it is a sentence.

use super::{Parser, made};
use crate::cfg::TerminalId;
use crate::grammar::RuleId;
use crate::lexer::{self, Feed, QUOTES};
use crate::plan::Plan;
use crate::sort::Sort;
use crate::work::Work;
use crate::{Diagnostic, Error, Span, stream};

/// A piece of an input, as the scanner cuts it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    /// Its name, as in [`Diagnostic::expected`]. A skip without a name is `skip`, and text that is
    /// no token is `invalid`.
    pub kind: String,
    /// It is empty for a token that a line end or an indentation stands for.
    pub span: Span,
    /// What it seems to be.
    pub class: TokenClass,
}

/// A guess from a token's definition and text, to colour it by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TokenClass {
    /// A literal with a letter in it.
    Keyword,
    /// A token of marks alone.
    Punctuation,
    /// A token in quotes, or one whose name says that it is a string.
    String,
    /// A token that begins as a number does.
    Number,
    /// A token that begins as a word does.
    Name,
    /// A skip that is not blank, or a token whose name says that it is a comment.
    Comment,
    /// A blank skip.
    Space,
    /// Anything else, and text that is no token.
    Other,
}

/// The scanner's tokens as the parser gets them, and the skips between them.
pub(super) type Pieces = (Vec<lexer::Token>, Vec<(RuleId, Span)>);

impl Parser {
    /// The tokens and skips of `input`, in order. In character mode, each character is a token.
    ///
    /// ```
    /// use tailfold_core::{Grammar, TreeKind};
    ///
    /// let mut parser = Grammar::new("E → E + num | num")?.parser(TreeKind::None);
    /// let kinds: Vec<_> = parser.tokens("1+ ?")?.into_iter().map(|it| it.kind).collect();
    /// assert_eq!(kinds, ["num", "'+'", "skip", "invalid"]);
    /// # Ok::<(), tailfold_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A limit is passed.
    pub fn tokens(&mut self, input: &str) -> Result<Vec<Token>, Error> {
        let (tokens, skips) = self.pieces(input).map_err(|it| super::placed(it, input))?;
        let (model, terminals) = (&self.plan.cfg.model, &self.plan.cfg.terminals);
        let token = |it: lexer::Token| {
            let (terminal, span) = (terminals.variants.base(it.terminal), it.span());
            let is_valid: bool = terminal != terminals.invalid();
            let kind =
                if is_valid { terminals.name(model, terminal) } else { "invalid".to_owned() };
            Token { class: class_of(&self.plan, terminal, &input[span.range()]), kind, span }
        };
        let skip = |(rule, span): (RuleId, Span)| {
            let is_blank: bool = input[span.range()].trim().is_empty();
            let class = if is_blank { TokenClass::Space } else { TokenClass::Comment };
            Token { kind: model[rule].name.trim_start_matches('%').to_owned(), span, class }
        };
        let mut all =
            Vec::from_iter(tokens.into_iter().map(token).chain(skips.into_iter().map(skip)));
        all.sort_on(|it| it.span);
        Ok(all)
    }

    pub(super) fn pieces(&mut self, text: &str) -> Result<Pieces, Diagnostic> {
        self.check_size(text)?;
        let (plan, runner) = (&*self.plan, made(&mut self.runner, &self.plan, self.kind)?);
        let mut feed: Feed<'_> = plan.feed(&mut self.lexer, text);
        if let Feed::Tokens(scanner) = &mut feed {
            scanner.skips = Some(Vec::new());
        }
        let work = &mut Work::new(&plan.draft.limits, text.len());
        let tokens = stream::tokens(plan, &runner.program, &mut feed, text, work)?;
        let Feed::Tokens(scanner) = feed else { return Ok((tokens, Vec::new())) };
        Ok((tokens, scanner.skips.unwrap_or_default()))
    }
}

pub(super) fn class_of(plan: &Plan, terminal: TerminalId, text: &str) -> TokenClass {
    let (model, terminals) = (&plan.cfg.model, &plan.cfg.terminals);
    if terminal == terminals.invalid() || !terminals.has_tokens() || text.trim().is_empty() {
        return TokenClass::Other;
    }
    let is_literal: bool = terminals.keyword(model, terminal).is_some();
    let name: String = terminals.name(model, terminal).to_lowercase();
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    match text.trim_start_matches(['-', '+', '.']) {
        _ if is_literal && text.contains(char::is_alphabetic) => TokenClass::Keyword,
        _ if !is_literal && name.contains("comment") => TokenClass::Comment,
        rest if rest.starts_with(|c: char| c.is_ascii_digit()) => TokenClass::Number,
        _ if is_literal => TokenClass::Punctuation,
        _ if text.len() > 1 && text.matches(QUOTES).count() > 1 => TokenClass::String,
        _ if name.contains("string") && !text.chars().all(is_word) => TokenClass::String,
        _ if text.trim_start_matches(['$', '@', '?']).starts_with(is_word) => TokenClass::Name,
        _ if !text.contains(is_word) => TokenClass::Punctuation,
        _ => TokenClass::Other,
    }
}
