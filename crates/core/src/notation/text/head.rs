//! The start of a rule: perhaps a number, then a name and a defining sign.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while, take_while_m_n, take_while1};
use nom::character::complete::{char, digit1, one_of, satisfy};
use nom::combinator::{cond, not, opt};
use nom::multi::fold_many_m_n;
use nom::sequence::{delimited, terminated};
use nom::{IResult, Parser};

use super::{
    after_blanks, arrow, at_line_end, before, blanks, comment_marks, glimpse, is_blank, name,
    starts_apart,
};

pub const MOST_WORDS: usize = 8;

/// The defining signs, each before those that it begins with.
pub const SIGNS: [&str; 28] = [
    "::==", "::=", "::≡", ":::", "::", ":==", ":=", ":≡", ":-", ":", "==>", "=>", "=", "-->", "->",
    "–>", "→", "⟶", "⭢", "➝", "➔", "⇒", "⩴", "≔", "≡", "≝", "<-", "←",
];

/// What may be the start of a rule. Whether it is depends on the rest of the grammar.
#[derive(Clone, Copy, Debug)]
pub struct Head<'a> {
    /// The rule's number and the space after it, or nothing.
    pub number: &'a str,
    pub name: &'a str,
    /// What stands in the brackets of `Value[Const]`, or nothing.
    pub parameters: &'a str,
    pub sign: &'static str,
    /// Whether the sign is on a later line than the name.
    pub is_wrapped: bool,
    /// Whether the name is several words with no brackets, as ISO 14977 allows.
    pub is_phrase: bool,
    /// All the text after the sign.
    pub rest: &'a str,
}

impl<'a> Head<'a> {
    pub fn at(text: &'a str) -> Option<Self> {
        head(text).ok().map(|(_, head)| head)
    }

    pub fn is_arrow(&self) -> bool {
        arrow(self.sign).is_ok()
    }

    /// Whether it may follow the mark that `text` starts with on one line. Only productions are
    /// listed with commas: `S → AB, A → a`.
    pub fn may_follow(&self, text: &str) -> bool {
        !text.starts_with(',')
            || (self.is_arrow()
                && !name::is_angled(self.name)
                && self.name.starts_with(char::is_uppercase))
    }

    /// Whether its alternatives are below it, as in the C standard.
    pub fn is_hanging(&self) -> bool {
        at_line_end(self.rest) || one_of_words(after_blanks(self.rest)).is_ok()
    }

    /// Whether it may just as well be a field: `name:item`.
    pub fn is_like_field(&self) -> bool {
        self.has_glued_colon() && self.rest.starts_with(starts_item)
    }

    /// Whether its sign is a colon that touches the name, as in prose.
    pub fn has_glued_colon(&self) -> bool {
        let end: usize = self.name.as_bytes().as_ptr_range().end.addr();
        self.sign == ":" && end + 1 == self.rest.as_ptr().addr()
    }

    /// Whether the sign is one that prose and the bodies of rules have no other use for.
    pub fn is_unmistakable(&self) -> bool {
        matches!(self.sign, "::=" | "::==" | "⩴") || self.is_arrow()
    }
}

/// Whether `text`, which follows a word, makes a field of that.
pub fn names_item(text: &str) -> bool {
    text.strip_prefix(':').is_some_and(|item| item.starts_with(starts_item))
}

fn starts_item(c: char) -> bool {
    name::is_letter(c) || super::quote::is_quote(c) || "([{</#~".contains(c)
}

fn head(text: &str) -> IResult<&str, Head<'_>, ()> {
    // Blank lines and comments are common, and would try every form of a number and a name.
    if text.starts_with(['\n', ';']) {
        return Err(nom::Err::Error(()));
    }
    let is_numbered = !text.starts_with(|c: char| c.is_ascii_alphabetic());
    let (named, _) = cond(is_numbered, opt(number)).parse(text)?;
    let (rest, name) = alt((name::angled, phrase)).parse(named)?;
    let (rest, parameters) = opt(parameters).parse(rest)?;
    let wrap = opt((opt(line_comment), char('\n')));
    let (rest, (_, _, wrap, _, sign)) =
        (blanks, opt(block_comment), wrap, blanks, sign).parse(rest)?;
    let (number, is_wrapped) = (before(text, named), wrap.is_some());
    let is_commented = wrap.is_some_and(|(comment, _)| comment.is_some());
    if (parameters.is_some() && !sign.starts_with(':')) || (is_commented && !sign.ends_with('=')) {
        return Err(nom::Err::Error(()));
    }
    let is_one_word: bool = name.bytes().all(|c| c.is_ascii_graphic());
    let is_phrase: bool = !is_one_word && !name::is_angled(name) && name.contains(is_blank);
    let parameters: &str = parameters.unwrap_or("");
    Ok((rest, Head { number, name, parameters, sign, is_wrapped, is_phrase, rest }))
}

fn parameters(text: &str) -> IResult<&str, &str, ()> {
    let names = take_while_m_n(1, 100, |c: char| c.is_ascii_alphanumeric() || ", _".contains(c));
    delimited(char('['), names, char(']')).parse(text)
}

fn block_comment(text: &str) -> IResult<&str, (), ()> {
    let (_, close) = comment_marks(text).ok_or(nom::Err::Error(()))?;
    let length = glimpse(text, 200).find(close).ok_or(nom::Err::Error(()))?;
    Ok((after_blanks(&text[length + close.len()..]), ()))
}

fn line_comment(text: &str) -> IResult<&str, (), ()> {
    (alt((tag(";"), tag("//"))), take_while_m_n(1, 200, |c| c != '\n')).map(drop).parse(text)
}

/// The words that start a table of alternatives.
pub fn one_of_words(text: &str) -> IResult<&str, &str, ()> {
    let words = alt((tag("(one of)"), tag("one of the following:"), tag("one of:"), tag("one of")));
    terminated(words, not(satisfy(name::is_letter))).parse(text)
}

/// The mark of an item in a list, and the space after it.
pub fn bullet(text: &str) -> IResult<&str, (), ()> {
    (one_of("•◦-*"), space).map(drop).parse(text)
}

/// `[12]`, `[139s]`, `(3)`, `4.` or `5)`, a section's `2.3:` on the line above, or a list's bullet.
pub fn number(text: &str) -> IResult<&str, (), ()> {
    let suffix = || take_while_m_n(0, 8, |c: char| c.is_ascii_alphanumeric() || "*.".contains(c));
    let square = (char('['), blanks, digit1, suffix(), blanks, char(']'), blanks, opt(char('\n')));
    let round = (char('('), digit1, suffix(), char(')'));
    let digits = || (digit1, take_while(|c: char| c.is_ascii_digit() || c == '.'));
    let section = (digits(), char(':'), blanks, char('\n'));
    let plain = (digits(), opt(one_of("):")), opt(char('.')), space);
    let marks =
        alt((square.map(drop), round.map(drop), section.map(drop), plain.map(drop), bullet));
    (marks, blanks).map(drop).parse(text)
}

fn space(text: &str) -> IResult<&str, &str, ()> {
    take_while1(is_blank).parse(text)
}

fn phrase(text: &str) -> IResult<&str, &str, ()> {
    let more = fold_many_m_n(0, MOST_WORDS, (space, name::letters), || (), |(), _| ());
    let first = (name::hyphenated, take_while(name::is_prime));
    let (rest, _) = (first, more).parse(text)?;
    Ok((rest, before(text, rest)))
}

fn sign(text: &str) -> IResult<&str, &'static str, ()> {
    let first: Option<u8> = text.bytes().next();
    let is_there = |sign: &&&str| sign.bytes().next() == first && text.starts_with(*sign);
    let sign: &'static str = SIGNS.iter().find(is_there).ok_or(nom::Err::Error(()))?;
    let rest = &text[sign.len()..];
    let is_other = match sign {
        "=" => rest.starts_with('='),
        ":" => rest.starts_with("//"),
        "::" | ":-" | "<-" => !starts_apart(rest) && !name::is_angled(rest),
        _ => false,
    };
    if is_other { Err(nom::Err::Error(())) } else { Ok((rest, sign)) }
}
