//! Brackets, which may be groups, options, repetitions, classes or terminals.

use super::class::class;
use super::input::{Cursor, mismatch};
use super::rule::{Lexeme, Lexer, Opened};
use super::{Bracket, Kind};
use crate::diagnostic::near_miss;
use crate::grammar::{Expr, Repeat};
use crate::notation::dialect::Setting;
use crate::notation::outline::Square;
use crate::notation::problem::Guess;
use crate::notation::text::{after_blanks, at_line_end, glimpse, starts_apart};

/// How many names a doubtful word is compared with.
const MOST_CANDIDATES: usize = 200;

impl<'a> Lexer<'a> {
    pub fn opener(&mut self) -> Lexeme<'a> {
        let text = self.text();
        let (option, star) = (Bracket::Repeat(Repeat::OPTION), Bracket::Repeat(Repeat::STAR));
        let is_iso =
            |closer: &str| self.context.dialect.is_ebnf() && glimpse(text, 400).contains(closer);
        let (closer, meaning) = match text.as_bytes() {
            [b'(', ..] if self.is_bare() => return self.bare_group(),
            [b'(', b'/', b' ' | b'"' | b'\'', ..] if is_iso("/)") => ("/)", option),
            [b'(', b':', ..] if is_iso(":)") => (":)", star),
            [b'(', ..] => (")", Bracket::Group),
            [b'[', ..] if self.has(Setting::Abnf) => ("]", option),
            [b'[', ..] if self.is_class() => return self.class(),
            [b'[', ..] if !self.is_bare() && self.context.names.square(text) == Square::Marks => {
                return self.optional_marks();
            }
            [b'[' | b'{', ..] if self.has(Setting::Abnf) || !self.is_operator() => {
                return mismatch();
            }
            [b'[', ..] => ("]", option),
            [b'{', ..] => ("}", if self.has(Setting::SqlBrackets) { Bracket::Group } else { star }),
            _ => return mismatch(),
        };
        self.open(closer.len(), Opened { closer, meaning, closes_at: None })
    }

    pub fn open(&mut self, length: usize, opened: Opened) -> Lexeme<'a> {
        self.open.push(opened);
        self.take(length, Kind::Open(opened.closer))
    }

    pub fn closer(&mut self) -> Lexeme<'a> {
        let (text, offset) = (self.text(), self.input.offset());
        let closes = |open: &mut Opened| {
            text.starts_with(open.closer) && open.closes_at.is_none_or(|at| at == offset)
        };
        let Some(Opened { closer, mut meaning, .. }) = self.open.pop_if(closes) else {
            return mismatch();
        };
        let mut rest = &text[closer.len()..];
        // ISO 14977's `{ X }-` and the textbooks' `{ X }+` take at least one.
        if closer == "}" && meaning != Bracket::Group && !self.is_bare() {
            let is_last = |after: &&str| {
                at_line_end(after)
                    || after_blanks(after).starts_with([',', ';', '|', '.', ')', ']', '}'])
            };
            match after_blanks(rest).strip_prefix('-').filter(is_last).or(rest.strip_prefix('+')) {
                Some(after) => (rest, meaning) = (after, Bracket::Repeat(Repeat::PLUS)),
                None => rest = rest.strip_prefix('*').unwrap_or(rest),
            }
        }
        Ok((self.input.skip_to(rest), Kind::Close(meaning)))
    }

    /// Whether the `[` or `{` here is one.
    fn is_operator(&self) -> bool {
        let after = &self.text()[1..];
        let is_close = !starts_apart(after) && !after.starts_with([']', '}']);
        if self.has(Setting::BareBrackets) {
            let is_listed = self.has(Setting::Lines) && is_close;
            self.context.misfit(usize::from(is_listed), &[Setting::CloseBrackets]);
            return false;
        }
        if self.has(Setting::CloseBrackets) || !self.is_bare() {
            return is_close || !self.has(Setting::CloseBrackets);
        }
        if self.has(Setting::Lines) && !is_close {
            self.context.guess(Guess::OperatorNotTerminal, self.input.span(1));
        }
        !self.stands_alone(after)
    }

    /// Among bare terminals, round brackets are a group only around a plain choice, as in
    /// `(+ | -)`, or before an operator.
    fn bare_group(&mut self) -> Lexeme<'a> {
        let (has_choices, has_suffixes) =
            (self.has(Setting::Brackets), self.has(Setting::Suffixes));
        if !has_choices && !has_suffixes {
            return mismatch();
        }
        let near = glimpse(self.text(), 200);
        let mut depth: usize = 0;
        let end = near.find(|c| {
            depth = depth + usize::from(c == '(') - usize::from(c == ')');
            depth == 0
        });
        let Some(end) = end else { return mismatch() };
        let inner = &near[1..end];
        let is_whole =
            |option: Option<&str>| option.is_some_and(|option| !option.trim().is_empty());
        let is_choice = inner.contains('|')
            && is_whole(inner.split('|').next())
            && is_whole(inner.rsplit('|').next())
            && !inner.contains(['(', '[', ']', '{', '}']);
        let has_suffix = has_suffixes && near[end + 1..].starts_with(['*', '+', '?']);
        if !(has_suffix || (has_choices && is_choice)) {
            return mismatch();
        }
        let closes_at = Some(self.input.offset() + end);
        self.open(1, Opened { closer: ")", meaning: Bracket::Group, closes_at })
    }

    fn class(&self) -> Lexeme<'a> {
        let (rest, class) = class(self.input)?;
        if !self.is_bare() {
            return Ok((rest, Kind::Pattern(class)));
        }
        self.context.guess(Guess::Class, class.span);
        let repeat = match rest.text().chars().next() {
            Some('*') => Repeat::STAR,
            Some('+') => Repeat::PLUS,
            Some('?') => Repeat::OPTION,
            _ => return Ok((rest, Kind::Pattern(class))),
        };
        let span = class.span.join(rest.span(1));
        Ok((rest.skip(1), Kind::Pattern(class.repeat(repeat, span))))
    }

    /// `[-]` or `[+|-]`.
    fn optional_marks(&self) -> Lexeme<'a> {
        let content = self.text()[1..].split_once(']').map_or("", |(content, _)| content);
        let span = self.input.span(content.len() + 2);
        let marks = content.split('|').map(|mark| Expr::literal(mark.trim(), false, span));
        self.context.guess(Guess::OptionNotClass, span);
        self.take(
            content.len() + 2,
            Kind::Quoted(Expr::choice(marks.collect(), span).repeat(Repeat::OPTION, span)),
        )
    }

    fn is_class(&self) -> bool {
        let (text, context) = (self.text(), self.context);
        if self.has(Setting::OnlyClasses) {
            return true;
        }
        if self.is_bare() {
            let may_be_option = self.has(Setting::Brackets) || self.has(Setting::SqlBrackets);
            return !may_be_option && self.holds_ranges();
        }
        let square = context.names.square(text);
        let (content, after) = glimpse(text, 300)[1..].split_once(']').unwrap_or_default();
        let is_repeated = after.starts_with(['*', '+']);
        if square == Square::Option {
            return false;
        }
        if square == Square::Class || is_repeated {
            let is_sure = is_repeated || content.contains(['-', '^', '#', '\\']);
            if is_sure && self.has(Setting::RareClasses) {
                context.misfit(1, &[Setting::CommonClasses]);
            }
            return true;
        }
        if matches!(content.as_bytes(), [one, other] if one.eq_ignore_ascii_case(other)) {
            return true;
        }
        let is_misspelt = || {
            content.len() > 3
                && near_miss(content, context.names.iter().take(MOST_CANDIDATES)).is_some()
        };
        let is_class = self.has(Setting::CommonClasses) && !is_misspelt();
        if is_class {
            context.guess(Guess::Class, self.input.span(content.len() + 2));
        }
        is_class
    }

    /// Whether the text starts with something like `[a-z0-9_]`.
    fn holds_ranges(&self) -> bool {
        let (text, names) = (self.text(), &self.context.names);
        let content = glimpse(text, 64)[1..].split_once(']').map_or("", |(content, _)| content);
        // These are ranges whatever the rules are called, and the last three are slips.
        if ["a-z", "A-Z", "z-a", "Z-A", "9-0"].contains(&content)
            && self.stands_alone(&text[content.len() + 2..])
        {
            return true;
        }
        let is_range = |three: &[u8]| {
            three[1] == b'-'
                && three[0].is_ascii_alphanumeric()
                && three[2].is_ascii_alphanumeric()
                && three[0] < three[2]
        };
        content.as_bytes().windows(3).any(is_range)
            && !content.contains([' ', '<'])
            && !content.split('-').any(|part| names.defines(part))
            && names.square(text) == Square::Class
    }
}
