//! The syntax of a `.g4` file, down to the heads of its rules.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{eof, opt, peek, verify};
use nom::multi::{many0, many0_count, separated_list0, separated_list1};
use nom::sequence::{delimited, preceded, terminated};

use super::body::Body;
use super::lexis::{
    Input, Parsed, between, code, comments_ahead, expect, quoted, sign, take_comments, word,
};
use super::syntax::{Definition, File, Kind, Name, Options};

pub fn file(input: Input<'_>, max_depth: usize) -> Parsed<'_, File> {
    let (mut input, mut file) = header(input)?;
    let mut mode: Option<Name> = None;
    loop {
        let (rest, item) = opt(declaration).parse(input)?;
        input = rest;
        match item {
            Some(Declaration::Options(options)) => file.options.0.extend(options.0),
            Some(Declaration::Imports(names)) => file.imports.extend(names),
            Some(Declaration::Tokens(names)) => file.tokens.extend(names),
            Some(Declaration::Mode(name)) => {
                file.modes.push(name.clone());
                mode = Some(name);
            }
            Some(Declaration::Other) => {}
            None => {
                let (rest, found) = opt(|input| definition(input, max_depth)).parse(input)?;
                let Some(found) = found else { break };
                file.definitions.push(Definition { mode: mode.clone(), ..found });
                input = rest;
            }
        }
    }
    let (input, _) = expect("a rule", eof)(input)?;
    if let Some(last) = file.definitions.last_mut() {
        last.comments.extend(comments_ahead(input));
    }
    Ok((input, file))
}

fn header(input: Input<'_>) -> Parsed<'_, File> {
    let kind =
        alt((keyword("lexer").map(|_| Kind::Lexer), keyword("parser").map(|_| Kind::Parser)));
    let (input, (kind, _, name, _)) = (
        opt(kind),
        expect("a header such as `grammar Name;`", keyword("grammar")),
        expect("the grammar's name", name),
        expect("`;`", sign(";")),
    )
        .parse(input)?;
    let file: File = File {
        kind: kind.unwrap_or(Kind::Combined),
        name,
        options: Options::default(),
        imports: Vec::new(),
        tokens: Vec::new(),
        modes: Vec::new(),
        definitions: Vec::new(),
    };
    Ok((input, file))
}

enum Declaration {
    Options(Options),
    Imports(Vec<Name>),
    Tokens(Vec<Name>),
    Mode(Name),
    Other,
}

fn declaration(input: Input<'_>) -> Parsed<'_, Declaration> {
    let import = preceded(opt((name, sign("="))), name);
    let imports = terminated(separated_list1(sign(","), import), expect("`,` or `;`", sign(";")));
    alt((
        options.map(Declaration::Options),
        preceded(keyword("import"), imports).map(Declaration::Imports),
        preceded(keyword("tokens"), names_in_braces).map(Declaration::Tokens),
        preceded(keyword("channels"), names_in_braces).map(|_| Declaration::Other),
        delimited(keyword("mode"), name, expect("`;`", sign(";"))).map(Declaration::Mode),
        named_action.map(|()| Declaration::Other),
    ))
    .parse(input)
}

fn names_in_braces(input: Input<'_>) -> Parsed<'_, Vec<Name>> {
    let names = terminated(separated_list0(sign(","), name), opt(sign(",")));
    delimited(sign("{"), names, expect("`,` or `}`", sign("}"))).parse(input)
}

/// `options { name = value; }`.
pub fn options(input: Input<'_>) -> Parsed<'_, Options> {
    let option = (
        name,
        delimited(expect("`=`", sign("=")), expect("a value", value), expect("`;`", sign(";"))),
    );
    delimited((keyword("options"), sign("{")), many0(option), expect("an option or `}`", sign("}")))
        .map(Options)
        .parse(input)
}

/// The value of an option, or the argument of a command.
pub fn value(input: Input<'_>) -> Parsed<'_, Name> {
    let is_part = |c: char| c.is_alphanumeric() || matches!(c, '_' | '.');
    let (rest, text) = alt((
        word(is_part, is_part).map(|(text, _)| text),
        quoted('\'', '\'', "literal").map(|(text, _)| text),
        code("{", "}").map(|_| ""),
    ))
    .parse(input)?;
    Ok((rest, Name { text: text.to_owned(), span: between(input, rest) }))
}

/// `@parser::members { }`.
pub fn named_action(input: Input<'_>) -> Parsed<'_, ()> {
    let scoped = (name, opt((sign("::"), name)));
    (sign("@"), expect("the action's name", scoped), expect("`{`", code("{", "}")))
        .map(drop)
        .parse(input)
}

fn definition(input: Input<'_>, max_depth: usize) -> Parsed<'_, Definition> {
    let is_modifier =
        |word: &Name| matches!(word.text.as_str(), "fragment" | "public" | "private" | "protected");
    let modifier = terminated(verify(name, is_modifier), peek(name));
    let (input, (modifiers, name)) = (many0(modifier), name).parse(input)?;
    let (input, options) = terminated(rule_head, expect("`:`", sign(":"))).parse(input)?;
    let body: Body = Body::new(name.is_token(), max_depth);
    let (input, branches) = body.branches(input)?;
    let (input, _) = expect("`|` or the `;` that ends the rule", sign(";"))(input)?;
    let handler = alt((
        (keyword("catch"), code("[", "]"), code("{", "}")).map(drop),
        (keyword("finally"), code("{", "}")).map(drop),
    ));
    let (input, _) = many0_count(handler).parse(input)?;
    let definition: Definition = Definition {
        name,
        is_fragment: modifiers.iter().any(|word| word.text == "fragment"),
        mode: None,
        ignore_case: options.iter().find_map(Options::ignore_case),
        branches,
        comments: take_comments(input),
    };
    Ok((input, definition))
}

/// What stands between a rule's name and its colon. Only the options matter.
fn rule_head(input: Input<'_>) -> Parsed<'_, Vec<Options>> {
    let ignored = alt((
        (opt(alt((keyword("returns"), keyword("locals")))), code("[", "]")).map(drop),
        (keyword("throws"), separated_list1(sign(","), value)).map(drop),
        named_action,
    ));
    many0(alt((options, ignored.map(|()| Options::default())))).parse(input)
}

pub fn name(input: Input<'_>) -> Parsed<'_, Name> {
    identifier.map(|(text, span)| Name { text: text.to_owned(), span }).parse(input)
}

fn keyword<'a>(text: &'static str) -> impl Fn(Input<'a>) -> Parsed<'a, ()> {
    move |input| verify(identifier, |(found, _)| *found == text).map(drop).parse(input)
}

fn identifier(input: Input<'_>) -> Parsed<'_, (&str, crate::Span)> {
    let is_part = |c: char| c.is_alphanumeric() || matches!(c, '_' | '·' | '\u{300}'..='\u{36F}');
    word(char::is_alphabetic, is_part)(input)
}
