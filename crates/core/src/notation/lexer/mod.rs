//! The one lexer of the BNF family. It cuts a text into rules and directives, and asks the dialect
//! what each mark in them means.

mod abnf;
mod bounds;
mod bracket;
mod class;
mod comment;
mod context;
mod gap;
mod input;
mod mark;
mod mistake;
mod phrase;
mod rule;
mod symbol;
mod terminal;
mod token;

pub(super) use context::{Context, GRAVE, Subject};
pub(super) use gap::starts_like_rule;
pub(super) use mark::typeset_bar;
pub(super) use mistake::{unclosed, unexpected};
pub(super) use terminal::code_of;
pub(super) use token::{Bracket, DirectiveLine, Kind, Production, Token};

use comment::within_line;
use gap::next_line;
use input::{Cursor, Input};
use rule::Lexer;

use super::dialect::Setting;
use super::document::Sign;
use super::text::head::Head;
use super::text::{TOKEN_HEADINGS, after_blanks, first_line, name, starts_directive};
use crate::Span;

#[derive(Default)]
pub(super) struct Lexed<'a> {
    pub productions: Vec<Production<'a>>,
    pub directives: Vec<DirectiveLine>,
}

/// Reads a text as a row of rules, directives and prose. `directives` is the same text in the
/// dialect that those are written in.
pub(super) fn lex<'a>(context: &'a Context<'a>, directives: &'a Context<'a>) -> Lexed<'a> {
    let mut lexed = Lexed::default();
    let mut input = Input::new_extra(context.subject.text, context);
    let (mut margin, mut in_tokens) = (0, false);
    while !input.text().is_empty() {
        if input.location_offset() == 0 || input.is_at_end() {
            let line;
            (input, line) = next_line(input);
            margin = line.indent;
        }
        let text = input.text();
        let head = Head::at(text);
        if let Some(rest) = TOKEN_HEADINGS.iter().find_map(|heading| text.strip_prefix(heading)) {
            in_tokens = true;
            input = within_line(input.skip_to(rest));
        } else if starts_directive(text) {
            let (rest, line) = directive(input.map_extra(|_| directives));
            input = rest.map_extra(|_| context);
            lexed.directives.push(line);
        } else if let Some(head) = head.filter(|head| context.starts_rule(head, false)) {
            let (rest, mut production) = production(input, head, margin);
            production.is_token |= in_tokens;
            input = rest;
            lexed.productions.push(production);
        } else if !text.is_empty() {
            let line = first_line(text);
            context.prose.borrow_mut().insert(input.span(line.trim_end().len()));
            if line.starts_with(';') && context.names.is_prose(line) {
                context.misfit(1, &[Setting::SemicolonComments]);
            }
            input = input.skip(line.len());
        }
    }
    lexed
}

fn production<'a>(input: Input<'a>, head: Head<'a>, margin: usize) -> (Input<'a>, Production<'a>) {
    let context = input.context();
    let (sign, body) = match head.rest.strip_prefix('/') {
        Some(rest) if context.has(Setting::Abnf) => (Sign::Adds, rest),
        _ if head.is_arrow() => (Sign::Produces, head.rest),
        _ => (Sign::Defines, head.rest),
    };
    let start = input.offset() + head.number.len();
    let body = input.skip_to(body);
    let (rest, tokens) = Lexer::new(body, head.sign, Some(margin)).tokens();
    let production = Production {
        head,
        name: Span::new(start, start + head.name.len()),
        sign,
        tokens,
        body: body.until(&rest),
        is_token: context.subject.outline.has_lexical_signs && head.sign.ends_with("::"),
    };
    (rest, production)
}

/// A directive takes one line, but W3C's `@pass` runs on as a rule does.
fn directive(input: Input<'_>) -> (Input<'_>, DirectiveLine) {
    let length = 1 + name::word(&input.text()[1..]).map_or(0, |(_, word)| word.len());
    let (word, arguments) = (&input.text()[..length], input.skip(length));
    let sign = after_blanks(arguments.text()).strip_prefix("::=").filter(|_| word == "@pass");
    let arguments = sign.map_or(arguments, |rest| arguments.skip_to(rest));
    let (rest, tokens) = match word {
        "%dialect" => (arguments.skip(first_line(arguments.text()).len()), Vec::new()),
        _ => Lexer::new(arguments, "=", word.starts_with('@').then_some(0)).tokens(),
    };
    (rest, DirectiveLine { word: input.span(length), tokens, end: rest.offset() })
}
