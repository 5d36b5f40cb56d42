//! A repair of tokens as an edit of the text.

use super::Reporter;
use crate::cfg::{Terminal, TerminalId};
use crate::grammar::CharSet;
use crate::lexer::{Token, TokenEffect};
use crate::recovery::indentation::indent_before;
use crate::recovery::repair::{Cause, Change, Repair};
use crate::recovery::words;
use crate::{Fix, Span};

/// What is tried as the text of a name, a number, a string or a character that is missing.
const STAND_INS: [&str; 11] = ["x", "0", "X", "1", "a", "A", "\"\"", "''", "'x'", " ", "\n"];

impl Reporter<'_, '_, '_> {
    /// `None` if a token has no known text. `opener` is what the repair closes.
    pub(super) fn fix(&mut self, repair: &Repair, opener: Option<Token>) -> Option<Fix> {
        let mut whole: Option<Fix> = None;
        for change in repair.changes(self.window) {
            let next: Fix = match &repair.cause {
                Cause::Spelling(word) => {
                    Fix { span: change.span(self.window), replacement: word.clone() }
                }
                _ => self.edit(&change, opener.filter(|_| whole.is_none()))?,
            };
            whole = Some(match whole {
                None => next,
                Some(Fix { span, replacement }) => {
                    let kept: &str = self.window.text.get(span.end..next.span.start)?;
                    Fix {
                        span: span.join(next.span),
                        replacement: replacement + kept + &next.replacement,
                    }
                }
            });
        }
        whole.filter(|fix| fix.span.start < fix.span.end || !fix.replacement.is_empty())
    }

    fn edit(&mut self, change: &Change, opener: Option<Token>) -> Option<Fix> {
        let (text, span) = (self.window.text, change.span(self.window));
        let space = match self.window.scanner().and_then(|it| it.effect_of(" ")) {
            Some(TokenEffect::Skip) => " ",
            _ => "",
        };
        let (before, after): (&str, &str) = (&text[..span.start], &text[span.end..]);
        let mut replacement = String::new();
        for &terminal in &change.new {
            let piece: String = self.spelling(terminal)?;
            let last: &str = if replacement.is_empty() { before } else { &replacement };
            let is_glued =
                piece.starts_with([')', ']', '}', ',', ';']) || last.ends_with(['(', '[']);
            let is_first = replacement.is_empty() && (!change.old.is_empty() || before.is_empty());
            replacement +=
                if (is_glued || is_first) && !would_join(last, &piece) { "" } else { space };
            replacement += &piece;
        }
        if let Some(fix) = opener.and_then(|it| self.on_own_line(change, it, replacement.trim())) {
            return Some(fix);
        }
        if would_join(if replacement.is_empty() { before } else { &replacement }, after) {
            replacement += space;
        }
        Some(Fix { span, replacement })
    }

    /// The closer of a block that spans lines gets a line of its own, indented as its opener's.
    fn on_own_line(&self, change: &Change, opener: Token, closer: &str) -> Option<Fix> {
        let (text, end) = (self.window.text, change.span(self.window).end);
        let next: Token = self.window.tokens[change.old.end];
        let is_block =
            change.old.is_empty() && change.new.len() == 1 && !matches!(closer, ")" | "]");
        if !is_block
            || !self.plan.cfg.terminals.has_tokens()
            || !text[opener.end as usize..end].contains('\n')
        {
            return None;
        }
        let line: &str = &text[text[..opener.start as usize].rfind('\n').map_or(0, |at| at + 1)..];
        let indent: &str = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
        let line_end = if text[..end].rfind('\n').is_some_and(|at| text[..at].ends_with('\r')) {
            "\r\n"
        } else {
            "\n"
        };
        let rest: &str = text[end..].trim_start_matches([' ', '\t']);
        let (at, replacement) = match rest.is_empty() || rest.starts_with(['\n', '\r']) {
            true => (text.len() - rest.len(), format!("{line_end}{indent}{closer}")),
            // A comment stays on its line.
            false => (
                next.start as usize - indent_before(text, next.start as usize)?.len(),
                format!("{indent}{closer}{line_end}"),
            ),
        };
        Some(Fix { span: Span::new(at, at), replacement })
    }

    /// A text that is scanned as `terminal`: its only one, a stand-in, or one from the input.
    fn spelling(&mut self, terminal: TerminalId) -> Option<String> {
        let cfg = &self.plan.cfg;
        if let Terminal::Chars(set) = &cfg.terminals[terminal] {
            return stand_in(set).map(String::from);
        }
        if let Some(text) = words::text_of(cfg, terminal) {
            return Some(text);
        }
        let scanner = self.window.scanner()?;
        let stand_in = STAND_INS
            .into_iter()
            .find(|it| scanner.effect_of(it) == Some(TokenEffect::Emit(terminal)));
        stand_in.map(str::to_owned).or_else(|| {
            let seen = self
                .window
                .tokens
                .iter()
                .rev()
                .find(|it| it.terminal == terminal && it.start < it.end);
            seen.map(|&token| self.window.text_of(token).to_owned())
        })
    }
}

/// A plain character of a class.
pub(super) fn stand_in(class: &CharSet) -> Option<char> {
    let plain = STAND_INS.iter().flat_map(|it| it.chars()).chain('!'..='~');
    plain.chain(class.ranges().iter().map(|it| it.0)).find(|&c| class.contains(c))
}

/// Whether the end of one text and the start of another might be scanned as one token.
fn would_join(one: &str, other: &str) -> bool {
    let class = |c: char| match c {
        _ if c.is_alphanumeric() || c == '_' => 1,
        _ if c.is_whitespace() || "()[]{},;\"'".contains(c) => 0,
        _ => 2,
    };
    let Some((last, first)) = one.chars().next_back().zip(other.chars().next()) else {
        return false;
    };
    (class(last) > 0 && class(last) == class(first))
        || (last.is_ascii_digit() && first == '.')
        || (last == '.' && first.is_ascii_digit())
}
