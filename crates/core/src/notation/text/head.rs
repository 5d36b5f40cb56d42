//! The start of a rule: perhaps a number, then a name and a defining sign.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while, take_while_m_n, take_while1};
use nom::character::complete::{char, digit1, one_of};
use nom::combinator::{not, opt};
use nom::multi::fold_many_m_n;
use nom::sequence::terminated;
use nom::{IResult, Parser};

use super::{after_blanks, arrow, at_line_end, before, blanks, is_blank, name};

pub const MOST_WORDS: usize = 8;

/// What may be the start of a rule. Whether it is depends on the rest of the grammar.
#[derive(Clone, Copy, Debug)]
pub struct Head<'a> {
    /// The rule's number and the space after it, or nothing.
    pub number: &'a str,
    pub name: &'a str,
    pub sign: &'a str,
    /// Whether the sign is on a later line than the name.
    pub is_wrapped: bool,
    /// All the text after the sign.
    pub rest: &'a str,
}

impl<'a> Head<'a> {
    pub fn at(text: &'a str) -> Option<Self> {
        head(text).ok().map(|(_, head)| head)
    }

    /// Whether the name is several words with no brackets, as ISO 14977 allows.
    pub fn is_phrase(&self) -> bool {
        !name::is_angled(self.name) && self.name.contains(is_blank)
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
        at_line_end(self.rest)
            || ["one of", "(one of)"].iter().any(|words| after_blanks(self.rest).starts_with(words))
    }

    /// Whether the sign is one that prose and the bodies of rules have no other use for.
    pub fn is_unmistakable(&self) -> bool {
        matches!(self.sign, "::=" | "⩴") || self.is_arrow()
    }
}

fn head(text: &str) -> IResult<&str, Head<'_>, ()> {
    let (named, _) = opt(number).parse(text)?;
    let (rest, name) = alt((name::angled, phrase)).parse(named)?;
    let (rest, (_, wrap, _, sign)) = (blanks, opt(char('\n')), blanks, sign).parse(rest)?;
    Ok((rest, Head { number: before(text, named), name, sign, is_wrapped: wrap.is_some(), rest }))
}

/// `[12]`, `[139s]`, `(3)`, `4.` or `5)`, a section's `2.3:` on the line above, or a list's bullet.
pub fn number(text: &str) -> IResult<&str, (), ()> {
    let suffix = || take_while_m_n(0, 8, |c: char| c.is_ascii_alphanumeric() || "*.".contains(c));
    let square = (char('['), blanks, digit1, suffix(), blanks, char(']'), blanks, opt(char('\n')));
    let round = (char('('), digit1, suffix(), char(')'));
    let digits = || (digit1, take_while(|c: char| c.is_ascii_digit() || c == '.'));
    let section = (digits(), char(':'), blanks, char('\n'));
    let plain = (digits(), opt(one_of("):")), opt(char('.')), space);
    let bullet = (one_of("•◦-*"), space);
    let marks = alt((
        square.map(drop),
        round.map(drop),
        section.map(drop),
        plain.map(drop),
        bullet.map(drop),
    ));
    (marks, blanks).map(drop).parse(text)
}

fn space(text: &str) -> IResult<&str, &str, ()> {
    take_while1(is_blank).parse(text)
}

fn phrase(text: &str) -> IResult<&str, &str, ()> {
    let more = fold_many_m_n(0, MOST_WORDS, (space, name::letters), || (), |(), _| ());
    let (rest, _) = (name::primed, more).parse(text)?;
    Ok((rest, before(text, rest)))
}

fn sign(text: &str) -> IResult<&str, &str, ()> {
    alt((
        terminated(tag("::="), not(char('='))),
        arrow,
        alt((tag("⩴"), tag(":="), tag("≔"), tag("=>"), tag("⇒"), tag("::"))),
        terminated(tag("="), not(char('='))),
        terminated(tag(":"), not(alt((tag("//"), tag("-"))))),
    ))
    .parse(text)
}
