//! Bare terminals that the author may have meant as operators.

use crate::notation::dialect::Setting;
use crate::notation::lexer::{Context, Kind, Production, Token};
use crate::notation::problem::Guess;
use crate::notation::text::{glimpse, name, starts_apart};

pub fn note_operators(context: &Context<'_>, productions: &[Production<'_>]) {
    for production in productions {
        production.rows().for_each(|items| note_row(context, production.head.name, items));
    }
    note_groups(context, productions);
}

/// Where all other punctuation is quoted, round brackets may well group.
fn note_groups(context: &Context<'_>, productions: &[Production<'_>]) {
    let is_mixed = context.has_quotes && context.subject.outline.has_angled_names;
    if !is_mixed || context.dialect.is_listed() || context.dialect.is_chosen(Setting::Bnf) {
        return;
    }
    let mut marks = super::tokens(productions).filter(|it| matches!(it.kind, Kind::Bare(_)));
    let is_round = |token: &Token| matches!(context.text_at(token.span), "(" | ")");
    if let Some(first) = marks.clone().next().filter(|_| marks.all(is_round)) {
        context.guess(Guess::BnfNotEbnf, first.span);
    }
}

/// `own` is the name of the rule.
fn note_row(context: &Context<'_>, own: &str, items: &[Token]) {
    let is_plain = context.has(Setting::BareBrackets) && !context.dialect.is_listed();
    let mut open: Vec<usize> = Vec::new();
    for (index, item) in items.iter().enumerate() {
        let Kind::Bare(mark) = &item.kind else { continue };
        match mark.as_str() {
            "*" | "+" | "?" if index > 0 && is_suffix(context, &items[index - 1], item) => {
                if context.dialect.is_listed() {
                    context.misfit(
                        usize::from(items[index - 1].kind.is_symbol()),
                        &[Setting::Suffixes],
                    );
                } else {
                    context
                        .guess(Guess::TerminalsNotOperator, items[index - 1].span.join(item.span));
                }
            }
            _ if !is_plain => {}
            "[" | "{" => open.push(index),
            "=>" => context.guess(Guess::TerminalNotLabel, item.span),
            "]" | "}" => {
                let Some(start) = open.pop() else { continue };
                let span = items[start].span.join(item.span);
                let is_nesting =
                    start + 2 == index && context.text_at(items[start + 1].span) == own;
                if is_action(context.text_at(span)) {
                    context.guess(Guess::TerminalsNotAction, span);
                } else if !is_nesting && is_operator(context, items, start, index) {
                    context.guess(Guess::TerminalsNotBrackets, span);
                }
            }
            _ => {}
        }
    }
    // A bar within the brackets has parted them.
    if let Some(&start) = open
        .first()
        .filter(|&&start| start + 1 < items.len() && !items.iter().any(|it| it.kind.is_faulty()))
    {
        context.guess(Guess::TerminalsNotBrackets, items[start].span);
    }
}

/// Whether the text is like `{ E.val = T.val }` or `{ $$ = $1 }`.
fn is_action(text: &str) -> bool {
    let is_attribute = |(target, _): (&str, &str)| {
        target.contains("$$")
            || target.split_once('.').is_some_and(|(_, field)| field.starts_with(name::is_letter))
    };
    text.starts_with('{') && glimpse(text, 200).split_once('=').is_some_and(is_attribute)
}

/// Whether the pair is more like `{ + <term> }` or `[<sign>] <digits>` than like `{ <stmts> }`
/// or `id [ <index> ]`.
fn is_operator(context: &Context<'_>, items: &[Token], open: usize, close: usize) -> bool {
    let text = |index: usize| items.get(index).map_or("", |item| context.text_at(item.span));
    let is_name = |text: &str| name::is_angled(text) && text.len() > 2 || context.names.knows(text);
    if open + 1 == close {
        return false;
    }
    let starts_with_terminal = !is_name(text(open + 1));
    let repeats_last = open > 0 && text(open - 1) == text(close - 1) && text(open) == "{";
    let is_prefix = open == 0 && is_name(text(close + 1));
    let ends_item = text(close - 1) == ";" && text(close + 1).starts_with(name::is_letter);
    let is_whole =
        open == 0 && close + 1 == items.len() && text(open + 1).starts_with(name::is_letter);
    (starts_with_terminal && !is_whole) || repeats_last || is_prefix || ends_item
}

/// Whether `mark` is glued to the end of a name or a group, as in `<digit>+` or `( a b )*`.
fn is_suffix(context: &Context<'_>, before: &Token, mark: &Token) -> bool {
    let (written, after) = (context.text_at(before.span), context.text_from(mark.span.end));
    let is_item = written == ")"
        || matches!(before.kind, Kind::Quoted(_) | Kind::Name)
        || context.names.knows(written);
    is_item && before.span.end == mark.span.start && (starts_apart(after) || after.starts_with('|'))
}
