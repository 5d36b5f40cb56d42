//! Puts an error into words.

mod advice;
mod bare;
mod brackets;
mod collision;
mod expected;
mod fix;

use std::cell::OnceCell;

use super::reader::Reader;
use super::repair::{Cause, Repair};
use super::window::Window;
use super::words;
pub(crate) use bare::bare_error;

use crate::cfg::TerminalId;
use crate::grammar::{Fixity, Origin, quote};
use crate::lexer::{Attempt, QUOTES, Token, TokenEffect};
use crate::limits::Exceeded;
use crate::plan::Plan;
use crate::precedence::Levels;
use crate::source::LineIndex;
use crate::{Diagnostic, Span};

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
enum Mistake {
    #[error("expected {expected}, found {found}")]
    #[diagnostic(code("unexpected-token"))]
    Token { expected: String, found: String },
    #[error("expected {expected}, found {found}")]
    #[diagnostic(code("unexpected-character"))]
    Character { expected: String, found: String },
    #[error("expected {0}, found end of input")]
    #[diagnostic(code("unexpected-end"))]
    End(String),
    #[error("the {0} that starts here is never closed")]
    #[diagnostic(code("unterminated-token"))]
    Unterminated(&'static str),
    #[error("the token that starts here cannot go on with {0}")]
    #[diagnostic(code("malformed-token"))]
    Malformed(String),
    #[error("this line is indented as no block around it is")]
    #[diagnostic(
        code("bad-indentation"),
        help("line it up with the block that it belongs to; a tab reaches the next eighth column")
    )]
    Indentation,
}

/// A message shows no more characters of a token than this.
const LONGEST_QUOTE: usize = 32;
/// The help for a character that no token begins with: a blank, and any other.
const UNSKIPPED: &str =
    "the grammar neither skips this character nor has a token for it; see `%skip`";
const STRAY: &str = "no token of the grammar begins with this; delete it";

/// Reports the error at which a window stands.
pub(super) struct Reporter<'a, 'r, 'w> {
    reader: &'a mut Reader<'r>,
    window: &'a mut Window<'w>,
    plan: &'r Plan,
    lines: &'a OnceCell<LineIndex>,
    /// The token with which no sentence can go on, and its index.
    found: Token,
    error: usize,
}

impl<'a, 'r, 'w> Reporter<'a, 'r, 'w> {
    pub fn new(
        reader: &'a mut Reader<'r>,
        window: &'a mut Window<'w>,
        lines: &'a OnceCell<LineIndex>,
    ) -> Self {
        let (plan, error) = (reader.plan, window.next());
        Self { plan, found: window.tokens[error], error, reader, window, lines }
    }

    pub fn report(mut self, repair: Option<&Repair>) -> Result<Diagnostic, Exceeded> {
        let in_place = repair.filter(|it| {
            matches!(it.cause, Cause::Slip | Cause::Spelling(_)) && it.range.start == self.error
        });
        let likeliest: Option<String> =
            in_place.and_then(|it| it.tokens.first()).map(|it| self.name(it.terminal));
        let plain: Diagnostic = self.unexpected(likeliest.as_ref())?;
        let is_invalid: bool = self.found.terminal == self.plan.cfg.terminals.invalid();
        Ok(match repair.map(|repair| (repair, &repair.cause)) {
            Some((_, Cause::Collision(collision))) => self.collision(plain, *collision),
            Some((_, Cause::Delimiter(delimiter))) => {
                let is_own = is_invalid && delimiter.present.start == self.found.start as usize;
                let report = if is_own { self.invalid(plain) } else { plain };
                self.delimiter(report, delimiter)
            }
            Some((repair, Cause::Comment)) => {
                let help: &str =
                    "this looks like a comment, and the grammar has none like it; delete it";
                plain.with_help(help).with_fix(self.fix(repair, None))
            }
            _ if is_invalid => {
                // Only a stray character is mended by deleting it.
                let is_stray =
                    |it: &&Repair| it.tokens.is_empty() && it.range == (self.error..self.error + 1);
                let (stray, report) = (repair.filter(is_stray), self.invalid(plain));
                let has_remedy: bool = matches!(report.help(), Some(UNSKIPPED | STRAY));
                match repair.filter(|it| {
                    matches!(it.cause, Cause::Slip) && report.code() == "unexpected-character"
                }) {
                    Some(repair) if stray.is_some() && has_remedy => {
                        report.with_fix(self.fix(repair, None))
                    }
                    Some(repair) => self.advise(report, repair),
                    None => report,
                }
            }
            _ if self.chains()? => {
                let operator: String = self.quoted(self.found);
                plain.with_help(format!(
                    "{operator} is non-associative, so it does not chain; group one side"
                ))
            }
            Some((repair, Cause::Slip | Cause::Spelling(_))) => self.advise(plain, repair),
            _ => plain,
        })
    }

    fn before(&self) -> Option<Token> {
        self.window.tokens[..self.error].last().copied()
    }

    fn unexpected(&mut self, likeliest: Option<&String>) -> Result<Diagnostic, Exceeded> {
        let (plan, program) = (self.plan, self.reader.program);
        let expectation = self.reader.expectation(self.window.configs[self.error])?;
        let exact: Vec<String> =
            expected::exact(plan, program, &expectation.sets, &expectation.terminals);
        let (terminals, mut found) = (&plan.cfg.terminals, self.quoted(self.found));
        let (mut wanted, mut place) = (exact.clone(), String::new());
        if !terminals.has_tokens() {
            self.in_words(&mut wanted, &mut found)?;
            let rule = self.rule_name().filter(|_| wanted == exact);
            place = rule.map(|rule| format!(" in {rule}")).unwrap_or_default();
        }
        let wanted: String = expected::summary(plan, program, &expectation, &wanted, likeliest);
        if place
            .rsplit(' ')
            .next()
            .is_some_and(|rule| wanted.split([' ', ',']).any(|it| it == rule))
        {
            place.clear();
        }
        let (label, expected) = (format!("expected {wanted}"), wanted + &place);
        let diagnostic: Diagnostic = match self.found.terminal {
            TerminalId::END => {
                let end = self.window.end_before(self.error) as usize;
                Diagnostic::new(Mistake::End(expected), Span::new(end, end))
            }
            terminal if terminals.has_tokens() && terminal != terminals.invalid() => {
                Diagnostic::new(Mistake::Token { expected, found }, self.found.span())
            }
            _ => Diagnostic::new(Mistake::Character { expected, found }, self.found.span()),
        };
        Ok(diagnostic.label(label).with_expected(exact))
    }

    /// In character mode, names the whole literals in place of their next letters.
    fn in_words(&mut self, wanted: &mut Vec<String>, found: &mut String) -> Result<(), Exceeded> {
        let (cfg, text) = (&self.plan.cfg, self.window.text);
        let mut words = (self.error.saturating_sub(LONGEST_QUOTE)..=self.error)
            .rev()
            .map(|it| words::word_at(cfg, self.window, it));
        let word = words.find(|it| !it.is_empty()).filter(|it| it.end >= self.error);
        for first in word.iter().map(|it| it.start).chain([self.error]) {
            let start = self.window.tokens[first].start as usize;
            let typed: String = text[start..self.found.start as usize].to_lowercase();
            let literals = words::possible(self.reader, self.window.configs[first])?;
            let next = |word: &str| {
                word.to_lowercase()
                    .strip_prefix(&typed)?
                    .chars()
                    .next()
                    .map(|c| quote(&c.to_string()))
            };
            let letters: Vec<String> = literals.iter().filter_map(|(word, _)| next(word)).collect();
            if letters.is_empty() {
                continue;
            }
            wanted.retain(|name| !letters.contains(&name.to_lowercase()));
            let is_first = |it: TerminalId| {
                let chars = cfg.terminals.chars_in(&cfg.terminals.set([it]));
                literals
                    .iter()
                    .any(|(word, _)| word.starts_with(|c: char| chars.in_any_case().contains(c)))
            };
            let are_all =
                self.reader.expectation(self.window.configs[first])?.terminals.iter().all(is_first);
            let shows_all =
                are_all && wanted.is_empty() && literals.len() <= expected::LONGEST_LIST;
            wanted.extend(
                literals
                    .iter()
                    .filter(|(word, _)| shows_all || next(word).is_some())
                    .map(|(word, _)| quote(word)),
            );
            if let Some(word) = word.as_ref().filter(|word| word.start == first) {
                *found = quote(&text[start..self.window.end_before(word.end) as usize]);
            }
            break;
        }
        Ok(())
    }

    /// The rule that was being read, or else the only one that can begin.
    fn rule_name(&mut self) -> Option<&'r str> {
        let (model, program, configs) =
            (&*self.plan.cfg.model, self.reader.program, self.window.configs[self.error]);
        let expectation = self.reader.expectation(configs).ok()?;
        let next = match (&expectation.outer_calls[..], &expectation.outer_sets[..]) {
            (&[only], []) => Some(program.procedures[only].rule)
                .filter(|&it| model[it].origin == Origin::Written),
            _ => None,
        };
        let rule = next.or_else(|| self.reader.rule_under_way(configs))?;
        (rule != model.start).then_some(&model[rule].spelling)
    }

    /// Whether the fault is a non-associative operator after the whole right operand of another.
    fn chains(&mut self) -> Result<bool, Exceeded> {
        let (model, terminals) = (&*self.plan.draft.model, &self.plan.cfg.terminals);
        let levels: &Levels = &self.plan.precedence.levels;
        let own: Option<usize> = levels.of(self.found.terminal);
        let ends_operand = |token: Token| {
            terminals
                .literal(model, token.terminal)
                .is_none_or(|literal| literal.text.ends_with([')', ']', '}']))
        };
        let forbids = own.is_some_and(|it| model.precedence[it].fixity == Fixity::NonAssociative);
        if !forbids || !self.before().is_some_and(ends_operand) {
            return Ok(false);
        }
        let mut read = self.window.tokens[..self.error].iter();
        let Some(earlier) = read.rposition(|it| levels.of(it.terminal) == own) else {
            return Ok(false);
        };
        // If the expression is still open, it takes the other operators that it took there.
        let there = self.reader.expectation(self.window.configs[earlier])?;
        let here = self.reader.expectation(self.window.configs[self.error])?;
        let mut others = there.terminals.iter().filter(|&it| ![None, own].contains(&levels.of(it)));
        Ok(others.all(|it| here.terminals.contains(it)))
    }

    /// For text that is no token.
    fn invalid(&mut self, plain: Diagnostic) -> Diagnostic {
        let (span, text): (Span, &str) = (self.found.span(), self.window.text);
        let Some(Attempt { best, reach }) =
            self.window.scanner().map(|it| it.attempt(span.start, 0))
        else {
            return plain;
        };
        if best.is_some_and(|(it, _)| it.effect == TokenEffect::Skip)
            && self.plan.lines.block.is_some()
        {
            return Diagnostic::new(Mistake::Indentation, span).label("this indentation");
        }
        let first: char = text[span.start..].chars().next().unwrap_or_default();
        let is_quote: bool = QUOTES.contains(&first);
        let opening: Span = Span::new(span.start, span.start + first.len_utf8());
        let diagnostic: Diagnostic = match text[reach..].chars().next() {
            _ if reach <= opening.end && !(is_quote && reach > span.start) => {
                return match first.is_whitespace() {
                    true => plain.with_advice(UNSKIPPED, None),
                    false if reach > span.start => {
                        plain.with_help("this is only the beginning of a token")
                    }
                    false => plain.with_help(STRAY),
                };
            }
            None | Some('\n' | '\r') if is_quote => {
                Diagnostic::new(Mistake::Unterminated("string"), span)
                    .label("this runs on without its closing quote")
                    .with_help(format!("close it with {first}"))
            }
            None if text[span.range()].contains(char::is_whitespace) => {
                Diagnostic::new(Mistake::Unterminated("comment or token"), opening)
                    .label("this runs on to the end of the input")
            }
            Some(c) if is_quote => {
                Diagnostic::new(Mistake::Malformed(quote(&c.to_string())), opening)
                    .label("the token starts here")
                    .also(Span::new(reach, reach + c.len_utf8()), "and goes wrong here")
            }
            _ => return plain.with_help("this is only the beginning of a token"),
        };
        diagnostic.with_expected(plain.expected().to_vec())
    }

    /// Such as ` on line 12`, unless that is the error's own.
    fn on_line(&self, offset: usize) -> String {
        let text: &str = self.window.text;
        let own = if self.found.terminal == TerminalId::END {
            self.window.end_before(self.error)
        } else {
            self.found.start
        } as usize;
        if !text[offset.min(own)..offset.max(own)].contains(['\n', '\r']) {
            return String::new();
        }
        format!(
            " on line {}",
            self.lines.get_or_init(|| LineIndex::new(text)).position(text, offset).line
        )
    }

    fn name(&self, terminal: TerminalId) -> String {
        self.plan.cfg.terminals.name(&self.plan.draft.model, terminal)
    }

    fn quoted(&self, token: Token) -> String {
        let text: &str = &self.window.text[token.span().range()];
        if let Some(meaning) = self.plan.lines.meaning(token.terminal) {
            return meaning.to_owned();
        } else if text.is_empty() && token.terminal != self.plan.cfg.terminals.invalid() {
            return self.name(token.terminal);
        }
        excerpt(text)
    }
}

fn excerpt(text: &str) -> String {
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => quote(&format!("{}...", &text[..end])),
        None => quote(text),
    }
}
