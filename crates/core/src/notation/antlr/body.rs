//! The syntax of a rule's alternatives.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{cond, opt};
use nom::multi::{many0, many0_count, separated_list1};
use nom::sequence::{delimited, preceded};

use super::chars;
use super::lexis::{Fault, Input, Parsed, ahead, between, code, expect, fail, mismatch, sign};
use super::parse::{name, named_action, options, value};
use super::problem::Problem;
use super::syntax::{Branch, Element, ElementKind, Member, Name, Options};
use crate::grammar::Repeat;
use crate::limits::Exceeded;
use crate::{Span, fold};

/// Reads alternatives at one depth of nesting.
#[derive(Clone, Copy)]
pub struct Body {
    in_lexer: bool,
    depth: usize,
    max_depth: usize,
}

impl Body {
    pub fn new(in_lexer: bool, max_depth: usize) -> Self {
        Self { in_lexer, depth: 0, max_depth }
    }

    pub fn branches(self, input: Input<'_>) -> Parsed<'_, Vec<Branch>> {
        let branch = (|input| self.branch(input)).map(|branch| vec![branch]);
        let join = |mut earlier: Vec<Branch>, _, later: Vec<Branch>| {
            earlier.extend(later);
            earlier
        };
        fold::left(branch, sign("|"), join).parse(input)
    }

    fn branch(self, input: Input<'_>) -> Parsed<'_, Branch> {
        let (rest, (options, elements)) =
            (opt(element_options), many0(|input| self.element(input))).parse(input)?;
        let span: Span = between(input, rest);
        let commands = preceded(sign("->"), separated_list1(sign(","), command));
        let label = preceded(sign("#"), expect("the alternative's label", name));
        let (rest, (commands, label)) =
            (cond(self.in_lexer && self.depth == 0, opt(commands)), opt(label)).parse(rest)?;
        let groups_right: bool = options.is_some_and(|options| options.groups_right());
        let commands: Vec<(Name, Option<Name>)> = commands.flatten().unwrap_or_default();
        Ok((rest, Branch { elements, groups_right, label, commands, span }))
    }

    fn element(self, input: Input<'_>) -> Parsed<'_, Element> {
        let (input, label) = opt((name, alt((sign("="), sign("+="))))).parse(input)?;
        let atom = |input| self.atom(input);
        let (rest, mut element) = match label {
            Some(_) => expect("something to label", atom)(input)?,
            None => atom(input)?,
        };
        let (rest, (options, repeat)) = (opt(element_options), opt(suffix)).parse(rest)?;
        let span: Span = between(input, rest);
        if let Some((name, _)) = label.filter(|_| !self.in_lexer) {
            element =
                Element { span: element.span, kind: ElementKind::Field(name, Box::new(element)) };
        }
        if options.is_some_and(|options| options.groups_right()) {
            element = Element { kind: ElementKind::StrayAssoc(Box::new(element)), span };
        }
        if let Some(repeat) = repeat {
            element = Element { kind: ElementKind::Repeat(Box::new(element), repeat), span };
        }
        Ok((rest, element))
    }

    fn atom(self, input: Input<'_>) -> Parsed<'_, Element> {
        let (rest, kind) = match input.chars().next() {
            Some('\'') => literal_or_range(input)?,
            Some('[') => chars::set.map(ElementKind::Set).parse(input)?,
            Some('.') => sign(".").map(|_| ElementKind::Wildcard).parse(input)?,
            Some('{') => action(input)?,
            Some('~') => self.deeper(input)?.not(input)?,
            Some('(') => self.deeper(input)?.group(input)?,
            _ => self.reference(input)?,
        };
        Ok((rest, Element { kind, span: between(input, rest) }))
    }

    fn deeper(self, input: Input<'_>) -> Result<Self, nom::Err<Fault>> {
        if self.depth >= self.max_depth {
            return Err(fail(Exceeded::GrammarDepth(self.max_depth), ahead(input, 1)));
        }
        Ok(Self { depth: self.depth + 1, ..self })
    }

    fn not(self, input: Input<'_>) -> Parsed<'_, ElementKind> {
        let (input, _) = sign("~")(input)?;
        let (input, set) = expect("a set after `~`", |input| self.atom(input))(input)?;
        Ok((input, ElementKind::Not(Box::new(set))))
    }

    fn group(self, input: Input<'_>) -> Parsed<'_, ElementKind> {
        let head = (opt(options), many0_count(named_action), sign(":"));
        let (input, _) = (sign("("), opt(head)).parse(input)?;
        let (input, branches) = self.branches(input)?;
        let (input, _) = expect("`|` or `)`", sign(")"))(input)?;
        Ok((input, ElementKind::Group(branches)))
    }

    fn reference(self, input: Input<'_>) -> Parsed<'_, ElementKind> {
        let (rest, name) = name(input)?;
        // Stopping at the next rule's name puts the report of a missing `;` in its place.
        if rest.starts_with(':') {
            return mismatch();
        }
        let takes_arguments: bool = !self.in_lexer && !name.is_token();
        let (rest, _) = cond(takes_arguments, opt(code("[", "]"))).parse(rest)?;
        Ok((rest, ElementKind::Name(name.text)))
    }
}

fn literal_or_range(input: Input<'_>) -> Parsed<'_, ElementKind> {
    let high = preceded(sign(".."), expect("the end of the range", chars::literal));
    let (rest, (low, high)) = (chars::literal, opt(high)).parse(input)?;
    match (&low[..], high.as_deref()) {
        (_, None) => Ok((rest, ElementKind::Literal(low))),
        (&[low], Some(&[high])) if low <= high => {
            Ok((rest, ElementKind::Set(vec![Member::Range(low, high)])))
        }
        _ => Err(fail(Problem::Range, between(input, rest))),
    }
}

fn action(input: Input<'_>) -> Parsed<'_, ElementKind> {
    let (rest, question) = preceded(code("{", "}"), opt(sign("?"))).parse(input)?;
    Ok((rest, if question.is_some() { ElementKind::Predicate } else { ElementKind::Action }))
}

fn suffix(input: Input<'_>) -> Parsed<'_, Repeat> {
    let count = alt((
        sign("?").map(|_| Repeat::OPTION),
        sign("*").map(|_| Repeat::STAR),
        sign("+").map(|_| Repeat::PLUS),
    ));
    (count, opt(sign("?")))
        .map(|(count, lazy)| Repeat { lazy: lazy.is_some(), ..count })
        .parse(input)
}

/// `<assoc=right>`.
fn element_options(input: Input<'_>) -> Parsed<'_, Options> {
    let option = (value, opt(preceded(sign("="), expect("a value", value))));
    let list = expect("an option", separated_list1(sign(","), option));
    let (rest, list) = delimited(sign("<"), list, expect("`>`", sign(">"))).parse(input)?;
    Ok((rest, Options(list.into_iter().filter_map(|(key, value)| Some((key, value?))).collect())))
}

fn command(input: Input<'_>) -> Parsed<'_, (Name, Option<Name>)> {
    let argument = delimited(sign("("), expect("a name", value), expect("`)`", sign(")")));
    (expect("a lexer command", name), opt(argument)).parse(input)
}
