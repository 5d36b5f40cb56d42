//! The marks that give a rule its structure: separators, terminators, labels and operators.

use nom::Parser;
use nom::bytes::complete::take_till1;
use nom::character::complete::{char, digit1};
use nom::combinator::opt;
use nom::sequence::preceded;

use super::comment::within_line;
use super::input::{Cursor, Input, Parsed, fail, lex, mismatch};
use super::rule::{Lexeme, Lexer};
use super::terminal::literal;
use super::{Bracket, GRAVE, Kind, unexpected};
use crate::grammar::{CharSet, Expr, ExprKind, NodeLabel, Repeat};
use crate::limits::Exceeded;
use crate::notation::dialect::Setting;
use crate::notation::problem::Guess;
use crate::notation::text::head::{Head, names_item};
use crate::notation::text::quote::{ends_item, is_quote, quoted};
use crate::notation::text::{
    self, after_blanks, arrow, at_line_end, ellipsis, is_blank, name, starts_apart,
};

/// What typesetting puts in place of `|`, if `text` starts with it. The last is ALGOL 58's.
pub fn typeset_bar(text: &str) -> Option<&'static str> {
    ["∣", "│", "｜", "¦", "o\u{305}r\u{305}"].into_iter().find(|bar| text.starts_with(bar))
}

/// The number in a counted repetition.
pub fn count(input: Input<'_>) -> Parsed<'_, u32> {
    let (rest, (digits, span)) = lex(digit1).parse(input)?;
    let limit = input.context().subject.limits.max_repeat;
    let count = digits.parse().ok().filter(|&count: &u32| count as usize <= limit);
    Ok((rest, count.ok_or_else(|| fail(Exceeded::Repeat(limit).at(span)))?))
}

impl<'a> Lexer<'a> {
    /// What stands between two alternatives.
    pub fn separator(&mut self) -> Lexeme<'a> {
        let (text, context) = (self.text(), self.context);
        match text.as_bytes()[0] {
            b'|' => self.bar(),
            b'/' => self.slash(),
            b'!' if self.has(Setting::Commas) => self.take_if("! ", Kind::Bar),
            _ if self.has(Setting::Abnf) => mismatch(),
            _ => match typeset_bar(text) {
                Some(bar) if self.has(Setting::TypesetBars) || !self.is_bare() => {
                    context.guess(Guess::Separator, self.input.span(bar.len()));
                    self.take(bar.len(), Kind::Bar)
                }
                _ => self.further_sign(),
            },
        }
    }

    fn bar(&self) -> Lexeme<'a> {
        let (after, behind, context) = (&self.text()[1..], self.input.behind(), self.context);
        let is_apart = |rest: &str| starts_apart(rest) && behind.ends_with(is_blank);
        if self.has(Setting::Abnf) {
            context.misfit(1, &[Setting::Bars]);
        } else if context.dialect.is_listed() && self.open.is_empty() {
            let is_outer = self.input.starts_line() != at_line_end(after);
            if self.has(Setting::Lines) && (is_apart(after) || !self.is_bare()) {
                context
                    .misfit(if is_outer || !self.is_bare() { GRAVE } else { 2 }, &[Setting::Bars]);
            }
            return if self.is_bare() { mismatch() } else { self.take(1, Kind::Bar) };
        }
        if self.is_bare() {
            let is_middle =
                self.starts_alternative() && behind.ends_with("| ") && after.starts_with(" |");
            if is_middle || (!self.open.is_empty() && behind.ends_with('{')) {
                context.guess(Guess::Bar, self.input.span(1));
                return mismatch();
            }
            if after.strip_prefix(['|', '=', '>']).is_some_and(is_apart) {
                return mismatch();
            }
        }
        // Some authors put a bar before every alternative, and mean no empty one by the first.
        if self.tokens.is_empty() && self.input.starts_line() && !self.stands_alone(after) {
            context.guess(Guess::LeadingBar, self.input.span(1));
        }
        self.take(1, Kind::Bar)
    }

    fn slash(&self) -> Lexeme<'a> {
        let (text, context) = (self.text(), self.context);
        if self.has(Setting::Abnf) {
            return self.take(1, Kind::Bar);
        }
        let is_regex = text::regex(text).is_ok_and(|(rest, source)| {
            let is_padded = source.len() > 1
                && starts_apart(source)
                && (source.ends_with(' ') || self.has(Setting::Commas));
            !is_padded && (!self.is_glued() || ends_item(rest))
        });
        let may_separate =
            self.follows_item() && !is_regex && (self.is_glued() || starts_apart(&text[1..]));
        if self.has(Setting::Slashes) && (self.is_bare() || may_separate) {
            context.guess(Guess::Separator, self.input.span(1));
            context.flaw(usize::from(!self.is_bare()));
            return self.take(1, Kind::Bar);
        }
        if may_separate && self.has(Setting::Commas) {
            return self.take(1, Kind::Bar);
        }
        if may_separate && !self.is_bare() {
            context.misfit(1, &[Setting::Slashes]);
            return self.take(1, Kind::Stray);
        }
        mismatch()
    }

    /// An arrow, or the rule's sign again, starts another alternative.
    fn further_sign(&self) -> Lexeme<'a> {
        let (text, is_bare) = (self.text(), self.is_bare());
        let own = Some(self.sign).filter(|sign| text.starts_with(sign));
        let Some(sign) = own.or(arrow(text).ok().map(|(_, arrow)| arrow)) else {
            return mismatch();
        };
        let starts_line = self.input.starts_line() || self.follows_number();
        let separates = match sign {
            _ if self.context.dialect.is_listed() => false,
            "=>" | "⇒" => starts_line || !is_bare,
            "::=" => starts_line && !self.tokens.is_empty(),
            _ if arrow(sign).is_err() => false,
            _ => {
                !is_bare
                    || own.is_some()
                    || (starts_line && !self.stands_alone(&text[sign.len()..]))
            }
        };
        if separates && is_bare && !starts_line {
            self.context.guess(Guess::Arrow, self.input.span(sign.len()));
        }
        match sign {
            _ if separates => self.take(sign.len(), Kind::Bar),
            "::=" if !self.starts_alternative() => self.take(sign.len(), Kind::Stray),
            _ => mismatch(),
        }
    }

    fn follows_number(&self) -> bool {
        let is_part = |c: char| c.is_ascii_digit() || "().:".contains(c);
        let earlier = || self.input.behind().trim_end_matches(is_blank).trim_end_matches(is_part);
        self.context.subject.outline.has_numbers
            && earlier().trim_end_matches(is_blank).ends_with('\n')
    }

    pub fn terminator(&mut self) -> Lexeme<'a> {
        let (text, context) = (self.text(), self.context);
        if !text.starts_with([';', '.', ',']) || text.starts_with("..") || ellipsis(text).is_ok() {
            return mismatch();
        }
        let is_bare = context.dialect.is_bare();
        let next = if is_bare {
            self.input.skip_to(after_blanks(&text[1..]))
        } else {
            within_line(self.input.skip(1))
        };
        let head = Head::at(next.text()).filter(|head| head.may_follow(text));
        if is_bare || text.starts_with(',') {
            let is_next =
                |head: Head<'_>| head.sign == self.sign && !head.is_wrapped && !head.is_phrase;
            let ends_rule = is_bare && !context.dialect.is_listed() && head.is_some_and(is_next);
            return if ends_rule { self.take(1, Kind::Terminator) } else { mismatch() };
        }
        if next.is_at_end() || head.is_some_and(|head| context.starts_rule(&head, false)) {
            return self.take(1, Kind::Terminator);
        }
        if self.in_table {
            return mismatch();
        }
        if text.starts_with(".*") || text.starts_with(".+") {
            let any = ExprKind::Class(CharSet::single('\n').negated());
            context.guess(Guess::AnyCharacter, self.input.span(1));
            return self.take(1, Kind::Item(Expr::new(any, self.input.span(1))));
        }
        if context.names.is_prose(next.text()) && self.open.is_empty() {
            context.flaw(1);
            return self.take(1, Kind::Terminator);
        }
        let (at, expected, help) =
            match text.starts_with('.') && (text[1..].starts_with('?') || !self.open.is_empty()) {
                true => (
                    self.input,
                    "an item",
                    "for any character, write the regex /(?s:.)/; for a terminal, write '.'",
                ),
                false if !self.open.is_empty() => return self.take(1, Kind::Stray),
                false => (
                    next,
                    "a new rule",
                    "the `;` or `.` before this ends the rule; for a terminal, quote it",
                ),
            };
        self.take(1, Kind::Mistake(unexpected(context, at.offset(), expected).with_help(help)))
    }

    /// `=> name` or `=> name?`. Among bare terminals it has to end its alternative.
    pub fn label(&mut self) -> Lexeme<'a> {
        let Some(after) = self.text().strip_prefix("=>") else { return mismatch() };
        let (at, context) = (self.input.skip_to(after_blanks(after)), self.context);
        let is_quoted = quoted(at.text()).is_ok();
        let word = |text| match self.is_bare() {
            true => take_till1(|c: char| c == '\n' || c == '|' || is_blank(c)).parse(text),
            false => name::word(text),
        };
        let (rest, found) =
            opt(literal.or(lex(word).map(|(word, span)| (word.to_owned(), span)))).parse(at)?;
        let (name, span) = found.unwrap_or_default();
        let (rest, question) = opt(lex((text::blanks, char('?')))).parse(rest)?;
        let stem = name.strip_suffix('?').filter(|stem| !is_quoted && !stem.is_empty());
        let (name, only_if_several) = (stem.unwrap_or(&name), stem.is_some() || question.is_some());
        if self.is_bare() {
            let next = within_line(rest);
            let is_last =
                next.is_at_end() || next.text().starts_with('|') || arrow(next.text()).is_ok();
            let is_name = !is_quoted && context.names.defines(name);
            let may_be_terminal = !is_quoted && !self.has(Setting::BareBrackets);
            if !is_last
                || name.is_empty()
                || may_be_terminal
                || self.sign == "=>"
                || (is_name && name::is_angled(name))
            {
                return mismatch();
            }
            if is_name {
                context.guess(Guess::Label, self.input.until(&at).join(span));
            }
        } else if name.is_empty() {
            let help = "name the node that this alternative builds, as in `=> 'sum'`";
            return Err(fail(unexpected(context, at.offset(), "a label").with_help(help)));
        }
        Ok((rest, Kind::Label(NodeLabel { name: name.to_owned(), only_if_several, span })))
    }

    /// The `name:` of `name:item`, which touches its item.
    pub fn field(&mut self) -> Lexeme<'a> {
        let text = self.text();
        match name::word(text) {
            Ok((rest, word)) if !self.is_bare() && names_item(rest) => {
                self.take(word.len() + 1, Kind::Field)
            }
            _ => mismatch(),
        }
    }

    pub fn operator(&mut self) -> Lexeme<'a> {
        let (text, context) = (self.text(), self.context);
        let first = text.chars().next().unwrap_or('\n');
        if let Ok((rest, dots)) = ellipsis(text) {
            return self.repeating_dots(dots, rest);
        }
        match first {
            ',' if self.in_exceptions || self.in_lookahead() => {
                self.take(1, if self.in_exceptions { Kind::Or } else { Kind::Bar })
            }
            ',' if self.has(Setting::Commas) => self.take(1, Kind::Comma),
            ',' if !self.is_bare() && !context.dialect.is_chosen(Setting::Commas) => {
                context.misfit(1, &[Setting::Commas]);
                self.take(1, Kind::Comma)
            }
            '?' | '*' | '+' | '\\' | '{' if self.follows_item() => self.suffix(),
            _ if self.is_bare() => mismatch(),
            '~' | '^' | '¬'
                if !starts_apart(&text[first.len_utf8()..]) && !text.starts_with("^^") =>
            {
                context.guess(Guess::Complement, self.input.span(first.len_utf8()));
                self.take(first.len_utf8(), Kind::Not)
            }
            '&' | '!'
                if text[1..]
                    .starts_with(|c| name::is_letter(c) || is_quote(c) || "(<[/#$".contains(c))
                    && !(self.is_glued() && self.follows_item()) =>
            {
                self.take(1, Kind::Guard { is_negated: first == '!' })
            }
            '-' | '−' | '–' if self.follows_item() => self.take(first.len_utf8(), Kind::Minus),
            // ISO 14977's `3 * item`.
            '0'..='9'
                if after_blanks(text.trim_start_matches(char::is_numeric)).starts_with('*') =>
            {
                let (rest, (times, ..)) =
                    (count, lex(text::blanks), char('*')).parse(self.input)?;
                context.flaw(usize::from(
                    !self.has(Setting::Commas) && !self.has(Setting::Terminated),
                ));
                Ok((rest, Kind::Prefix(Repeat { min: times, max: Some(times), lazy: false })))
            }
            _ => mismatch(),
        }
    }

    /// SQL's `item...`.
    fn repeating_dots(&self, dots: &str, rest: &str) -> Lexeme<'a> {
        let context = self.context;
        let Some(last) = self.tokens.last().filter(|last| last.kind.ends_item()) else {
            return mismatch();
        };
        if self.has(Setting::Repeats) {
            if !self.has(Setting::SqlBrackets) {
                context.guess(Guess::Ellipsis, self.input.span(dots.len()));
            }
            return self.take(dots.len(), Kind::Suffix(Repeat::PLUS));
        }
        let is_last = at_line_end(rest) || after_blanks(rest).starts_with(['|', ']', ')']);
        match (&last.kind, context.text_at(last.span)) {
            _ if context.dialect.is_listed() => {}
            (Kind::Bare(_), "]" | "}") | (Kind::Close(_), "}") => {
                context.misfit(GRAVE, &[Setting::Repeats, Setting::SqlBrackets]);
            }
            (Kind::Close(_), _) => context.misfit(1, &[Setting::Repeats]),
            (Kind::Name, _) if self.is_glued() && (is_last || !self.is_bare()) => {
                context.misfit(1, &[Setting::Repeats]);
            }
            _ => {}
        }
        mismatch()
    }

    /// `?`, `*`, `+`, `{3}`, `{2,}` or `{2,4}`. A further `?` makes a repetition lazy.
    fn suffix(&self) -> Lexeme<'a> {
        if !self.has(Setting::Suffixes)
            || (self.is_bare() && (!self.is_glued() || matches!(self.last(), Some(Kind::Bare(_)))))
        {
            return mismatch();
        }
        let (rest, repeat) = match self.text().as_bytes() {
            [b'?', ..] => return self.take(1, Kind::Suffix(Repeat::OPTION)),
            [b'*', ..] => (self.input.skip(1), Repeat::STAR),
            // As Markdown has to write it.
            [b'\\', b'*', ..] => (self.input.skip(2), Repeat::STAR),
            [b'+', ..] => (self.input.skip(1), Repeat::PLUS),
            [b'{', b'0'..=b'9', ..] => {
                let more = opt(preceded((char(','), lex(text::blanks)), opt(count)));
                let (rest, (_, min, max, _)) =
                    (char('{'), count, more, char('}')).parse(self.input)?;
                (rest, Repeat { min, max: max.unwrap_or(Some(min)), lazy: false })
            }
            _ => return mismatch(),
        };
        opt(char('?'))
            .map(|lazy| Kind::Suffix(Repeat { lazy: lazy.is_some(), ..repeat }))
            .parse(rest)
    }

    pub fn in_lookahead(&self) -> bool {
        self.open.last().is_some_and(|open| matches!(open.meaning, Bracket::Lookahead { .. }))
    }
}
