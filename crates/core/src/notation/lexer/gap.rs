//! What stands between the tokens of a rule, and where a rule ends.
//!
//! A gap stops before a line feed if the next line is not part of the rule.

use super::comment::within_line;
use super::input::{Cursor, Input};
use super::rule::Lexer;
use super::{GRAVE, Kind};
use crate::notation::dialect::Setting;
use crate::notation::problem::Guess;
use crate::notation::text::head::{self, Head};
use crate::notation::text::{self, after_blanks, arrow, first_line, indent, name};

/// How the text on a line stands.
#[derive(Clone, Copy)]
pub struct Line {
    pub indent: usize,
    pub follows_blank: bool,
}

/// Passes over lines that hold only white space and comments. `input` is at a line's start or end.
pub fn next_line(mut input: Input<'_>) -> (Input<'_>, Line) {
    let mut follows_blank = false;
    loop {
        let start = input.text().strip_prefix('\n').unwrap_or(input.text());
        follows_blank |= text::at_line_end(start);
        input = within_line(input.skip_to(start));
        if !input.text().starts_with('\n') {
            return (input, Line { indent: indent(start), follows_blank });
        }
    }
}

/// Whether a line starts with a name and something like a defining sign, as `term :- factor`.
pub fn starts_like_rule(text: &str) -> bool {
    name::primed(text).or_else(|_| name::angled(text)).is_ok_and(|(rest, _)| {
        let rest = after_blanks(rest);
        rest.starts_with([':', '=', '←', '⇒'])
            || ["<-", "- >", ";:", ";="].iter().any(|sign| rest.starts_with(sign))
    })
}

impl Lexer<'_> {
    /// White space and comments, up to the next token or the end of the rule's last line. Where
    /// they separate alternatives, they make a bar.
    pub fn gap(&mut self) {
        self.input = within_line(self.input);
        let starts_alternative = self.input.text().starts_with('\n') && self.go_to_next_line();
        let parts_table = self.in_table && !self.is_glued() && self.terminator().is_err();
        if (starts_alternative || parts_table)
            && !self.starts_alternative()
            && !self.input.is_at_end()
        {
            self.push(Kind::Bar, self.input);
        }
    }

    /// Moves to the next line if it belongs to the rule. Returns whether an alternative starts there.
    fn go_to_next_line(&mut self) -> bool {
        let Some(margin) = self.margin else { return false };
        let (context, (next, line)) = (self.context, next_line(self.input));
        let text = next.text();
        if context.block_at(next.offset()) != context.block_at(self.input.offset())
            && !text.starts_with('|')
        {
            return false;
        }
        let is_open = !self.open.is_empty()
            || !(self.follows_item()
                || matches!(self.last(), Some(Kind::Label(_) | Kind::Stray | Kind::Mistake(_))));
        // Where productions are numbered, so are the lines that add one: `2 | Expr - Term`.
        if !is_open
            && context.subject.outline.has_numbers
            && let Ok((rest, ())) = head::number(text)
            && (rest.starts_with('|') || arrow(rest).is_ok())
        {
            self.input = next.skip_to(rest);
            return false;
        }
        if let Ok((rest, ())) = head::bullet(text) {
            if self.has(Setting::Bullets) {
                self.input = next.skip_to(rest);
                return true;
            }
            let is_list = self.sign.ends_with(':')
                || head::bullet(text[first_line(text).len()..].trim_start()).is_ok();
            if self.tokens.is_empty()
                && is_list
                && Head::at(text).is_none()
                && !self.has(Setting::Abnf)
            {
                context.misfit(GRAVE, &[Setting::Bullets, Setting::Suffixes]);
            }
        } else if self.has(Setting::Bullets) && self.tokens.is_empty() && !self.in_table {
            context.misfit(GRAVE, &[Setting::Bars]);
        }
        let is_body = self.has(Setting::Lines)
            && self.tokens.is_empty()
            && !line.follows_blank
            && Head::at(text).is_some_and(|head| head.sign == "=");
        if !self.continues(&next, line, line.indent > margin || is_body, is_open) {
            return false;
        }
        self.input = next;
        let first_indent = *self.first_indent.get_or_insert(line.indent);
        let is_wrapped = !self.open.is_empty() || (line.indent > first_indent && !self.is_bare());
        self.has(Setting::Lines) && !is_wrapped
    }

    fn continues(&self, next: &Input<'_>, line: Line, is_deeper: bool, is_open: bool) -> bool {
        let (text, context) = (next.text(), self.context);
        let (dialect, names) = (&context.dialect, &context.names);
        if text.is_empty()
            || text::starts_directive(text)
            || Head::at(text).is_some_and(|head| context.starts_rule(&head, is_deeper))
        {
            return false;
        }
        if dialect.has(Setting::Bullets) {
            return !line.follows_blank;
        }
        if text.starts_with(';') && names.is_prose(text) {
            context.misfit(1, &[Setting::SemicolonComments]);
        }
        let joiners: &[char] = match dialect.has(Setting::Abnf) {
            _ if dialect.is_bare() => &['|'],
            true => &['|', '/', ')', ']'],
            false => &['|', ',', ';', ')', ']', '}'],
        };
        let is_field = !line.follows_blank && Head::at(text).is_some_and(|it| it.is_like_field());
        if is_field && !dialect.is_bare() && !dialect.has(Setting::Abnf) {
            return true;
        }
        if text.starts_with(joiners) || text.starts_with("=>") || arrow(text).is_ok() {
            return true;
        }
        let after_name = name::angled(text).map_or("", |(rest, _)| after_blanks(rest));
        if dialect.sign == "::=" && after_name.starts_with("::") {
            return false;
        }
        let is_terminated = dialect.is_ebnf() && dialect.has(Setting::Terminated);
        let is_flush = dialect.has(Setting::Lines) && context.subject.outline.is_flush;
        let is_promised = is_deeper && self.last().is_some_and(Kind::is_bar);
        if !line.follows_blank
            && (is_terminated
                || is_promised
                || ((is_deeper || is_flush) && !names.is_sentence(text)))
        {
            return true;
        }
        let is_prose = names.is_prose(text);
        // Where terminals are bare, a rule may well end in a bar or its sign.
        let is_unfinished = !dialect.is_bare() && !names.is_sentence(text);
        if is_open && !line.follows_blank && (!is_prose || is_unfinished) {
            return !starts_like_rule(text);
        }
        if is_prose || starts_like_rule(text) {
            return false;
        }
        if is_deeper || is_terminated || !self.open.is_empty() {
            return true;
        }
        if !line.follows_blank {
            context.guess(Guess::Continuation, next.span(first_line(text).trim_end().len()));
        }
        !line.follows_blank
    }
}
