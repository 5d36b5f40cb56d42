//! The syntax of a `.y` file. What follows its second `%%` is never read.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{not, opt, verify};
use nom::multi::{fold_many0, many0, many0_count};
use nom::sequence::{delimited, preceded, terminated};

use super::symbol::{directive, name, number, string, symbol, tag};
use super::syntax::{Alias, Branch, Definition, File, Level, Symbol, Token};
use crate::grammar::Fixity;
use crate::notation::antlr::lexis::{
    Input, Parsed, between, code, comments_ahead, expect, mismatch, sign, take_comments,
};
use crate::{Span, fold};

pub fn file(mut input: Input<'_>) -> Parsed<'_, File> {
    let mut file: File = File::default();
    let opening: Vec<String> = comments_ahead(input);
    while !input.starts_with("%%") {
        input = expect("a declaration or `%%`", |input| declaration(input, &mut file))(input)?.0;
    }
    (input, _) = sign("%%")(input)?;
    // Those among the declarations belong to no rule.
    take_comments(input);
    while file.definitions.is_empty() || !(input.is_empty() || input.starts_with("%%")) {
        let (rest, found) = opt(definition).parse(input)?;
        input = match found {
            Some(_) => rest,
            None => expect("a rule", |input| declaration(input, &mut file))(input)?.0,
        };
        file.definitions.extend(found);
    }
    file.definitions[0].comments.splice(0..0, opening);
    let last: usize = file.definitions.len() - 1;
    file.definitions[last].comments.extend(comments_ahead(input));
    Ok((input, file))
}

fn declaration<'a>(input: Input<'a>, file: &mut File) -> Parsed<'a, ()> {
    if let (rest, Some(_)) = opt(alt((code("%{", "%}"), sign(";")))).parse(input)? {
        return Ok((rest, ()));
    }
    let (rest, (word, _)) = directive(input)?;
    let fixity: Fixity = match word {
        "%left" => Fixity::Left,
        "%right" | "%precedence" => Fixity::Right,
        "%nonassoc" | "%binary" => Fixity::NonAssociative,
        "%token" | "%term" => return tokens(rest, &mut file.tokens),
        "%default-prec" | "%no-default-prec" => {
            file.no_default_precedence = word == "%no-default-prec";
            return Ok((rest, ()));
        }
        "%start" => {
            let (rest, start) = terminated(expect("a rule's name", name), arguments).parse(rest)?;
            file.start.get_or_insert(start);
            return Ok((rest, ()));
        }
        _ => return arguments(rest),
    };
    let operator = delimited(opt(tag), listed_symbol, (opt(number), opt(sign(","))));
    let (rest, symbols) = many0(operator).parse(rest)?;
    file.levels.push(Level { fixity, symbols, span: between(input, rest) });
    Ok((rest, ()))
}

/// Passes over the rest of a declaration that only concerns the generated code.
fn arguments(input: Input<'_>) -> Parsed<'_, ()> {
    let marks = alt((code("{", "}"), tag, sign("="), sign(",")));
    many0_count(alt((listed_symbol.map(drop), number.map(drop), marks.map(drop))))
        .map(drop)
        .parse(input)
}

fn tokens<'a>(mut input: Input<'a>, tokens: &mut Vec<Token>) -> Parsed<'a, ()> {
    let mut is_typed: bool = false;
    loop {
        let alias = alt((
            string.map(|symbol| Alias { symbol, is_translated: false }),
            delimited(sign("_("), string, sign(")"))
                .map(|symbol| Alias { symbol, is_translated: true }),
        ));
        let token = (listed_symbol, opt(number), opt(alias), opt(sign(",")));
        let (rest, (tag, token)) = (opt(tag), opt(token)).parse(input)?;
        let Some((symbol, number, alias, _)) = token else { return Ok((rest, ())) };
        is_typed |= tag.is_some();
        tokens.push(Token { symbol, alias, is_typed, is_end: number.is_some_and(is_zero) });
        input = rest;
    }
}

/// In decimal or in hexadecimal.
fn is_zero(number: &str) -> bool {
    number.trim_matches(['0', 'x', 'X']).is_empty()
}

/// A symbol that does not start the next rule.
fn listed_symbol(input: Input<'_>) -> Parsed<'_, Symbol> {
    preceded(not(rule_head), symbol).parse(input)
}

fn rule_head(input: Input<'_>) -> Parsed<'_, Symbol> {
    terminated(name, (opt(reference_name), sign(":"))).parse(input)
}

/// The `[left]` of `exp[left]`.
fn reference_name(input: Input<'_>) -> Parsed<'_, Symbol> {
    delimited(sign("["), expect("a name", name), expect("`]`", sign("]"))).parse(input)
}

fn definition(input: Input<'_>) -> Parsed<'_, Definition> {
    let (input, name) = rule_head(input)?;
    let bar = (many0_count(sign(";")), sign("|"));
    let join = |mut earlier: Vec<Branch>, _, later: Vec<Branch>| {
        earlier.extend(later);
        earlier
    };
    let branches = fold::left(branch.map(|branch| vec![branch]), bar, join);
    let (input, branches) = terminated(branches, many0_count(sign(";"))).parse(input)?;
    Ok((input, Definition { name, branches, comments: take_comments(input) }))
}

enum Part {
    Symbol(Symbol, Option<Symbol>),
    Precedence(Symbol),
    Predicate(Span),
    Action,
    Ignored,
}

fn branch(input: Input<'_>) -> Parsed<'_, Branch> {
    let add = |mut branch: Branch, part: Part| {
        match part {
            Part::Symbol(symbol, field) => {
                branch.symbols.push(symbol);
                branch.fields.push(field);
            }
            Part::Precedence(symbol) => branch.precedence = Some(symbol),
            Part::Predicate(span) => branch.predicate = branch.predicate.or(Some(span)),
            Part::Action => branch.actions.push(branch.symbols.len()),
            Part::Ignored => {}
        }
        branch
    };
    let (rest, branch) = fold_many0(part, Branch::default, add).parse(input)?;
    let symbols: Option<Span> = branch.symbols.iter().map(|symbol| symbol.span).reduce(Span::join);
    Ok((rest, Branch { span: symbols.unwrap_or(between(input, rest)), ..branch }))
}

fn part(input: Input<'_>) -> Parsed<'_, Part> {
    let action = (opt(sign("=")), opt(tag), code("{", "}"), opt(reference_name));
    alt((
        (verify(listed_symbol, |symbol| !symbol.text.is_empty()), opt(reference_name))
            .map(|(symbol, field)| Part::Symbol(symbol, field)),
        action.map(|_| Part::Action),
        preceded(sign("%?"), expect("`{`", code("{", "}"))).map(Part::Predicate),
        annotation,
    ))
    .parse(input)
}

fn annotation(input: Input<'_>) -> Parsed<'_, Part> {
    let (input, (word, _)) = directive(input)?;
    match word {
        "%prec" => expect("a token after `%prec`", symbol).map(Part::Precedence).parse(input),
        "%empty" => Ok((input, Part::Ignored)),
        "%merge" => expect("`<function>`", tag).map(|_| Part::Ignored).parse(input),
        "%dprec" | "%expect" | "%expect-rr" => {
            expect("a number", number).map(|_| Part::Ignored).parse(input)
        }
        _ => mismatch(),
    }
}
