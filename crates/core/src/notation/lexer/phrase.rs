//! What specifications say in words: `one of`, `but not`, `[lookahead ≠ X]`, parameters and prose.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till1};
use nom::character::complete::{char, one_of, satisfy};
use nom::combinator::{not, opt};
use nom::multi::separated_list1;
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};

use super::input::{Cursor, lex, mismatch};
use super::rule::{Lexeme, Lexer, Opened};
use super::{Bracket, Kind};
use crate::Span;
use crate::grammar::{Expr, ExprKind, Repeat};
use crate::notation::dialect::Setting;
use crate::notation::document::Argument;
use crate::notation::problem::Guess;
use crate::notation::text::head::one_of_words;
use crate::notation::text::{after_blanks, blanks, first_line, glimpse, is_blank, name, within};

/// How far the end of a description is looked for.
const LONGEST_PROSE: usize = 1000;
/// The words that a description starts with.
const DETERMINERS: [&str; 8] = ["any", "a", "an", "the", "all", "every", "see", "zero"];

pub fn prose(text: &str, span: Span) -> Expr {
    let words: Vec<&str> = text.split_whitespace().collect();
    Expr::new(ExprKind::Prose(words.join(" ")), span)
}

/// The text after the C standard's subscript for an option, however it was pasted.
pub fn after_opt(text: &str) -> Option<&str> {
    let suffixes = ["opt", "_opt", "-opt", "(opt)", "ₒₚₜ"];
    let rest = suffixes.iter().find_map(|suffix| text.strip_prefix(suffix))?;
    (!rest.starts_with(name::is_letter)).then_some(rest)
}

fn words<'a>(words: &'static str) -> impl Parser<&'a str, Output = &'a str, Error = ()> {
    terminated(tag(words), not(satisfy(|c| c == '-' || name::is_letter(c))))
}

/// `?Const`, `+Const`, `~Const` or `Const`.
fn argument(text: &str) -> IResult<&str, Argument, ()> {
    let (rest, (_, mark, parameter)) = (blanks, opt(one_of("?+~")), name::letters).parse(text)?;
    let value = (mark != Some('?')).then_some(mark != Some('~'));
    Ok((rest, Argument { parameter: parameter.to_owned(), value }))
}

impl<'a> Lexer<'a> {
    /// Passes over words and marks that make no token. Returns whether there were any.
    pub fn pass_over(&mut self) -> bool {
        let (text, names) = (self.text(), &self.context.names);
        let is_alone = matches!(self.tokens[..], [ref only] if only.kind.is_bar());
        let rest = match text.as_bytes()[0] {
            b'o' | b'(' if self.tokens.is_empty() && !self.in_table && !names.defines("one") => {
                let is_table = |rest: &&str| {
                    self.context.dialect.is_listed() || !glimpse(rest, 200).contains(" | ")
                };
                let table = one_of_words(text).ok().map(|(rest, _)| rest).filter(is_table);
                self.in_table = table.is_some() && !self.has(Setting::Abnf);
                table.filter(|_| self.in_table)
            }
            b',' if self.in_table
                && self.is_glued()
                && matches!(self.last(), Some(Kind::Quoted(_))) =>
            {
                Some(&text[1..])
            }
            b'{' | b'}' if self.in_lookahead() => Some(&text[1..]),
            // SQL's `!!` starts a remark.
            b'!' if text.starts_with("!! ")
                && self.has(Setting::SqlBrackets)
                && (self.follows_item() || is_alone) =>
            {
                Some(&text[first_line(text).len()..])
            }
            _ => None,
        };
        rest.inspect(|rest| self.input = self.input.skip_to(rest)).is_some()
    }

    pub fn phrase(&mut self) -> Lexeme<'a> {
        let (text, names) = (self.text(), &self.context.names);
        if text.starts_with('[') {
            return self.annotation();
        }
        if self.follows_item() {
            let article = alt((words("one of"), words("an"), words("a")));
            let mut but_not = (words("but not"), opt((blanks, article, satisfy(is_blank))));
            let is_subscript = self.context.dialect.is_listed() || text.starts_with('ₒ');
            if let Some(rest) = after_opt(text).filter(|_| is_subscript && !names.defines("opt")) {
                return Ok((self.input.skip_to(rest), Kind::Suffix(Repeat::OPTION)));
            } else if let Ok((rest, _)) = but_not.parse(text)
                && !names.defines("but")
                && (self.context.dialect.is_listed() || !self.is_bare())
            {
                return Ok((self.input.skip_to(rest), Kind::ButNot));
            } else if words("list").parse(text).is_ok()
                && !self.is_bare()
                && !names.defines("list")
                && self.margin.is_some()
            {
                let next = after_blanks(&text["list".len()..]);
                let is_item = !next.is_empty()
                    && !next.starts_with(['\n', '|', ';', '.', ',', ')', ']', '}', '*', '+', '?']);
                return if is_item { self.take("list".len(), Kind::List) } else { mismatch() };
            }
        }
        if self.in_exceptions && words("or").parse(text).is_ok() {
            return self.take("or".len(), Kind::Or);
        }
        self.description()
    }

    /// What stands in square brackets and is neither an option nor a class.
    fn annotation(&mut self) -> Lexeme<'a> {
        let (input, context) = (self.input, self.context);
        let relation = alt((
            tag("!="),
            tag("≠"),
            tag("∉"),
            tag("<!"),
            tag("=="),
            tag("="),
            tag("∈"),
            tag("<-"),
        ));
        if let Ok((rest, (_, _, relation))) =
            (tag::<_, _, ()>("[lookahead"), blanks, relation).parse(self.text())
        {
            let meaning =
                Bracket::Lookahead { is_negated: matches!(relation, "!=" | "≠" | "∉" | "<!") };
            return self.open(
                self.text().len() - rest.len(),
                Opened { closer: "]", meaning, closes_at: None },
            );
        }
        if context.subject.outline.has_parameters {
            let arguments = delimited(char('['), separated_list1(char(','), argument), char(']'));
            if self.is_glued() && self.last().is_some_and(Kind::is_symbol) {
                return lex(arguments)
                    .map(|(arguments, _)| Kind::Arguments(arguments))
                    .parse(input);
            }
            let test = alt((tag("[+"), tag("[~"), tag("[if not "), tag("[if ")));
            if let Ok((rest, ((test, parameter, _), _))) =
                lex((test, name::letters, char(']'))).parse(input)
                && self.starts_alternative()
            {
                let value = Some(matches!(test, "[+" | "[if "));
                return Ok((
                    rest,
                    Kind::Condition(Argument { parameter: parameter.to_owned(), value }),
                ));
            }
        }
        let content = || terminated(take_till1(|c| c == ']' || c == '\n'), char(']'));
        let text = glimpse(self.text(), 400);
        if text.starts_with("[empty]")
            && context.dialect.is_listed()
            && !context.names.defines("empty")
        {
            self.take("[empty]".len(), Kind::Item(Expr::empty(input.span("[empty]".len()))))
        } else if text.starts_with("[> ") || (text.starts_with("[no ") && text.contains(" here]")) {
            let (rest, (words, span)) = lex(content()).parse(input)?;
            if words.starts_with("[no ") && words.to_lowercase().contains("line") {
                return Ok((rest, Kind::Item(Expr::literal("\n", false, span).guard(true, span))));
            }
            context.guess(Guess::Restriction, span);
            Ok((rest, Kind::Item(Expr::empty(span))))
        } else if (text.starts_with("[http://") || text.starts_with("[https://")) && !self.is_bare()
        {
            // A rule of another specification, as W3C cites it: `[http://example.org/#NT-QName]Names`.
            let link = preceded(char('['), terminated(content(), opt(name::letters)));
            lex(link).map(|(address, span)| Kind::Item(prose(address, span))).parse(input)
        } else {
            mismatch()
        }
    }

    /// Something that is left to prose.
    fn description(&self) -> Lexeme<'a> {
        let (text, context) = (self.text(), self.context);
        let take = |words: &str, length: usize| {
            self.take(length, Kind::Item(prose(words, self.input.span(length))))
        };
        let line = || glimpse(text, LONGEST_PROSE).trim_end();
        match text.as_bytes()[0] {
            b'!' | b'.' if self.has(Setting::SqlBrackets) => {
                let is_omission = text.starts_with("...")
                    && text[3..].starts_with(char::is_alphabetic)
                    && !self.follows_item();
                if text.starts_with("!!") || is_omission {
                    return take(line().trim_start_matches('!'), line().len());
                }
            }
            // ISO 14977's `? any text ?`.
            b'?' if !self.is_bare() && !self.is_glued_to_item() => {
                let inner = within(&text[1..], LONGEST_PROSE);
                let spaced = inner.split_once(" ?").filter(|(words, _)| {
                    words.starts_with(' ') && !words.contains("\n\n") && !words.contains('=')
                });
                let on_line =
                    || first_line(inner).split_once(" ?").filter(|it| it.0.starts_with(' '));
                let padded = on_line().or(spaced.filter(|_| !first_line(inner).contains('?')));
                if let Some(words) = padded
                    .map(|it| &inner[..it.0.len() + 1])
                    .or_else(|| Some(first_line(inner).split_once('?')?.0))
                    && !words.is_empty()
                    && (!self.follows_item()
                        || (context.names.tally(words).words > 2 && context.names.is_prose(words)))
                {
                    return take(words, words.len() + 2);
                }
            }
            b'<' if text.starts_with("<<") && !self.is_bare() => {
                if let Some(end) = line().find(">>") {
                    let length = line().len() - line()[end..].trim_start_matches('>').len();
                    return take(text[..end].trim_start_matches('<'), length);
                }
            }
            // Words in angle brackets that are too many, or too odd, to be a name.
            b'<' if !self.is_bare()
                && name::angled(text).is_err()
                && text[1..].starts_with(char::is_alphabetic) =>
            {
                let words = within(&text[1..], LONGEST_PROSE).split_once('>').map_or("", |it| it.0);
                let is_one_rule = !words.contains(['<', '=']) && words.lines().count() < 4;
                if is_one_rule && words.split_whitespace().count() > 3 {
                    return take(words, words.len() + 2);
                }
            }
            b'>' if context.dialect.is_listed() && !self.is_bare() && self.starts_alternative() => {
                return take(&line()[1..], line().len());
            }
            _ if self.starts_alternative() && self.is_sentence() => {
                let end = line().find(" |").unwrap_or(line().len());
                let words = text[..end].trim_end_matches([';', '.', ' ']);
                if !self.is_bare() {
                    return take(words, words.len());
                }
                context.guess(Guess::KeywordsNotProse, self.input.span(words.len()));
            }
            _ => {}
        }
        mismatch()
    }

    fn is_glued_to_item(&self) -> bool {
        self.is_glued() && self.follows_item()
    }

    /// Whether the text starts like `any character except a quote`.
    fn is_sentence(&self) -> bool {
        let (text, names) = (self.text(), &self.context.names);
        let Ok((rest, first)) = name::word(text) else { return false };
        if !DETERMINERS.iter().any(|word| word.eq_ignore_ascii_case(first)) || names.knows(first) {
            return false;
        }
        let is_plain = |word: &&str| {
            word.len() > 1
                && word.chars().all(|c| c.is_alphanumeric() || c == '-')
                && word.contains(char::is_lowercase)
        };
        let plain = glimpse(rest, 200).split(' ').skip(1).take_while(is_plain);
        self.open.is_empty() && plain.filter(|word| !names.knows(word)).count() > 1
    }
}
