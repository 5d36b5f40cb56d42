//! Names, bare words and bare punctuation.

use super::input::{Cursor, Input, mismatch};
use super::phrase::{after_opt, prose};
use super::rule::{Lexeme, Lexer};
use super::{Kind, typeset_bar};
use crate::grammar::{Expr, ExprKind};
use crate::notation::dialect::Setting;
use crate::notation::outline::Defined;
use crate::notation::problem::Guess;
use crate::notation::text::head::MOST_WORDS;
use crate::notation::text::quote::{ends_item, is_quote, quoted};
use crate::notation::text::{after_blanks, before, glimpse, is_blank, name, typed};

impl<'a> Lexer<'a> {
    pub fn symbol(&mut self) -> Lexeme<'a> {
        let (text, context) = (self.text(), self.context);
        if let Some(spelling) = self.angled(text) {
            // Where rules have bare names, a phrase in angle brackets is prose.
            let words = name::inside(spelling);
            let is_prose = words.contains(' ')
                && !context.subject.outline.has_angled_names
                && !context.names.defines(spelling);
            let span = self.input.span(spelling.len());
            return self.take(
                spelling.len(),
                if is_prose { Kind::Item(prose(words, span)) } else { Kind::Name },
            );
        }
        if self.is_bare() {
            let word = self.bare_word().filter(|_| typeset_bar(text).is_none());
            return word.map_or_else(mismatch, |word| self.take(word.len(), Kind::Word));
        }
        match self.name() {
            Some(word @ ("ε" | "ϵ")) if !context.names.defines(word) => {
                self.take(word.len(), Kind::Item(Expr::empty(self.input.span(word.len()))))
            }
            Some(word) => self.take(word.len(), Kind::Name),
            None => mismatch(),
        }
    }

    /// `<name>`, unless its brackets are terminals, as in `List<T>` or `a < b > c`.
    fn angled(&self, text: &'a str) -> Option<&'a str> {
        let (names, (_, spelling)) = (&self.context.names, name::angled(text).ok()?);
        let inner = name::inside(spelling);
        let is_padded = inner.starts_with(is_blank)
            || (inner.ends_with(is_blank) && inner.split_whitespace().count() < 4);
        let is_name = if !self.is_bare() || names.how(spelling) == Some(Defined::InAngles) {
            true
        } else if self.context.subject.outline.has_angled_names {
            !is_padded
        } else {
            !is_padded
                && names.how(inner) != Some(Defined::Bare)
                && name::word(inner).is_ok_and(|(rest, _)| rest.is_empty())
        };
        is_name.then_some(spelling)
    }

    /// A name among quoted terminals.
    fn name(&self) -> Option<&'a str> {
        let (text, names) = (self.text(), &self.context.names);
        let (_, word) = name::word(text).ok()?;
        if let Some(name) = self.several_words().or_else(|| self.before_opt(word)) {
            return Some(name);
        }
        let (after, primed) = name::primed(text).ok()?;
        if primed.len() > word.len()
            && (names.defines(primed)
                || (ends_item(after) && !glimpse(after, 3).contains(is_quote)))
        {
            return Some(primed);
        }
        if let Some((left, right)) = word.split_once('-')
            && !names.defines(word)
            && names.defines(left)
            && names.defines(right)
        {
            self.context.guess(Guess::Exception, self.input.span(word.len()));
            return Some(left);
        }
        Some(
            name::hyphenated(text)
                .ok()
                .map(|it| it.1)
                .filter(|it| it.len() > word.len() && names.defines(it))
                .unwrap_or(word),
        )
    }

    /// The longest run of words that names a rule, even over a line end. Where commas separate
    /// the items, a run on one line that starts with no rule's name is one name too.
    fn several_words(&self) -> Option<&'a str> {
        let (text, names) = (self.text(), &self.context.names);
        let (mut rest, first) = name::word(text).ok().filter(|_| self.has(Setting::Phrases))?;
        let (mut defined, mut on_one_line) = (None, first);
        for _ in 0..MOST_WORDS {
            let next = after_blanks(rest);
            let Ok((after, _)) = name::letters(next.strip_prefix('\n').map_or(next, after_blanks))
            else {
                break;
            };
            rest = after;
            let words = before(text, rest);
            defined = Some(words).filter(|words| names.defines(words)).or(defined);
            on_one_line = if words.contains('\n') { on_one_line } else { words };
        }
        let is_iso = self.has(Setting::Commas) && self.has(Setting::Terminated);
        defined.or(Some(on_one_line)
            .filter(|words| is_iso && words.len() > first.len() && !names.knows(first)))
    }

    /// The name in `valueopt` or `value_opt`.
    fn before_opt(&self, word: &'a str) -> Option<&'a str> {
        let names = &self.context.names;
        if !word.ends_with(['t', 'ₜ'])
            || !(self.context.dialect.is_listed() || word.ends_with('ₜ'))
            || names.defines(word)
        {
            return None;
        }
        let stems =
            word.char_indices().rev().take(4).filter(|&(at, _)| after_opt(&word[at..]) == Some(""));
        stems
            .map(|(at, _)| &word[..at])
            .find(|stem| names.knows(stem) || (word.ends_with('ₜ') && !stem.is_empty()))
    }

    /// A run of letters and digits. Hyphens and primes belong to it only where they make a name or
    /// a keyword: `if-stmt`, `END-EXEC` and `TE'`, but not `E-T`.
    fn bare_word(&self) -> Option<&'a str> {
        let (text, names) = (self.text(), &self.context.names);
        let (mut rest, letters) = name::letters(text).ok()?;
        // A binder stands apart from its variable: `λx`.
        if let Some(variable) = letters.strip_prefix(['λ', 'Λ', 'μ'])
            && variable.starts_with(|c: char| c.is_ascii_alphabetic())
            && !names.defines(letters)
        {
            return Some(before(letters, variable));
        }
        if let Ok((after, whole)) = name::word(text) {
            if let Some(stem) = self.before_opt(whole) {
                return Some(stem);
            }
            let is_listed = self.context.dialect.is_listed();
            let is_keyword =
                || whole.split('-').all(|part| part.len() > 1 && (is_listed || !names.knows(part)));
            if after.len() < rest.len() && (names.defines(whole) || is_keyword()) {
                rest = after;
            }
        }
        let word = before(text, rest);
        let primed = before(text, rest.trim_start_matches(name::is_prime));
        let last = word.char_indices().next_back().map_or(0, |(at, _)| at);
        let is_named = || names.defines(primed) || names.defines(&primed[last..]);
        let is_terminal =
            || self.has(Setting::Brackets) || (self.opens_literal(rest) && quoted(rest).is_ok());
        Some(if primed.len() > word.len() && (is_named() || !is_terminal()) {
            primed
        } else {
            word
        })
    }

    /// What nothing else explains is a terminal where terminals may be bare, and else a stray.
    pub fn punctuation(&self) -> (Input<'a>, Kind) {
        let (text, context) = (self.text(), self.context);
        let first = text.chars().next().unwrap_or('\n');
        let (rest, span) = (self.input.skip(first.len_utf8()), self.input.span(first.len_utf8()));
        if first.is_control() || context.has(Setting::Abnf) {
            return (rest, Kind::Stray);
        }
        if !self.is_bare() {
            return self.unquoted(first).unwrap_or((rest, Kind::Stray));
        }
        let is_bracket = |text: &str| text.starts_with(['(', ')', '[', ']', '{', '}']);
        let ends_run = |&(at, c): &(usize, char)| {
            let rest = &text[at..];
            let is_bar = c == '|' && first != '|' && !context.dialect.is_listed() && !self.in_table;
            c.is_control()
                || is_blank(c)
                || is_bracket(rest)
                || typeset_bar(rest).is_some()
                || name::is_letter(c)
                || is_quote(c)
                || is_bar
                || (c == '/' && self.has(Setting::Slashes))
                || self.angled(rest).is_some()
        };
        let length = match typeset_bar(text) {
            Some(bar) => bar.len(),
            None if is_bracket(text) => 1,
            None => text.char_indices().skip(1).find(ends_run).map_or(text.len(), |(at, _)| at),
        };
        let plain: String = text[..length].chars().map(typed).collect();
        if plain != text[..length] {
            context.guess(Guess::Typeset, span.join(self.input.span(length)));
        }
        (self.input.skip(length), Kind::Bare(plain))
    }

    /// The few things that have a meaning without quotes, in a grammar that quotes its terminals.
    fn unquoted(&self, first: char) -> Option<(Input<'a>, Kind)> {
        let (text, context) = (self.text(), self.context);
        let is_chosen = match first {
            '[' | ']' | '{' | '}' => {
                !self.has(Setting::Brackets) && !self.has(Setting::SqlBrackets)
            }
            '?' | '*' | '+' => self.has(Setting::BareSuffixes),
            _ => first == ',',
        };
        if is_chosen {
            return Some((
                self.input.skip(1),
                Kind::Quoted(Expr::literal(first, false, self.input.span(1))),
            ));
        }
        let near = glimpse(text, 64);
        let digits = before(near, near.trim_start_matches(|c: char| c.is_ascii_digit()));
        let marks = before(near, near.trim_start_matches(|c| "&=<>!~^@".contains(c)));
        let is_operator = marks.len() > 1
            && !self.is_glued()
            && text[marks.len()..].starts_with(' ')
            && marks != context.dialect.sign;
        let word = if first == '$' {
            "$"
        } else if is_operator {
            marks
        } else {
            digits
        };
        if word.is_empty() || !ends_item(&text[word.len()..]) {
            return None;
        }
        let span = self.input.span(word.len());
        context.flaw(1);
        context.guess(if first == '$' { Guess::EndOfInput } else { Guess::Unquoted }, span);
        let expr = if first == '$' {
            Expr::new(ExprKind::End, span)
        } else {
            Expr::literal(word, false, span)
        };
        Some((self.input.skip(word.len()), Kind::Item(expr)))
    }
}
