//! Terminals that the author may have meant as operators.

use crate::Span;
use crate::grammar::{Alternative, Expr};
use crate::notation::problem::Guess;
use crate::notation::syntax::Context;
use crate::notation::text::{glimpse, name, quote, starts_apart};

/// `own` is the name of the rule.
pub fn note_operators(context: &Context<'_>, own: &str, alternatives: &[Alternative]) {
    if context.style.has_brackets {
        return;
    }
    let text = |item: &Expr| context.text_at(item.span);
    for items in alternatives.iter().map(|alternative| alternative.body.items()) {
        let mut open: Vec<usize> = Vec::new();
        for (index, item) in items.iter().enumerate() {
            match text(item) {
                "[" | "{" => open.push(index),
                "=>" => context.guess(Guess::TerminalNotLabel, item.span),
                "]" | "}" => {
                    let Some(start) = open.pop() else { continue };
                    let span: Span = items[start].span.join(item.span);
                    let is_nesting: bool = start + 2 == index && text(&items[start + 1]) == own;
                    if is_action(context.text_at(span)) {
                        context.guess(Guess::TerminalsNotAction, span);
                    } else if !is_nesting && is_operator(context, items, start, index) {
                        context.guess(Guess::TerminalsNotBrackets, span);
                    }
                }
                "*" | "+" | "?" if index > 0 && is_postfix(context, &items[index - 1], item) => {
                    context
                        .guess(Guess::TerminalsNotOperator, items[index - 1].span.join(item.span));
                }
                _ => {}
            }
        }
        // A bar within the brackets has parted them.
        if let Some(&start) = open.first().filter(|&&start| start + 1 < items.len()) {
            context.guess(Guess::TerminalsNotBrackets, items[start].span);
        }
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
fn is_operator(context: &Context<'_>, items: &[Expr], open: usize, close: usize) -> bool {
    let text = |index: usize| items.get(index).map_or("", |item| context.text_at(item.span));
    let is_name =
        |text: &str| name::is_angled(text) && text.len() > 2 || context.style.names.knows(text);
    if open + 1 == close {
        return false;
    }
    let starts_with_terminal: bool = !is_name(text(open + 1));
    let repeats_last: bool = open > 0 && text(open - 1) == text(close - 1) && text(open) == "{";
    let is_prefix: bool = open == 0 && is_name(text(close + 1));
    let ends_item: bool = text(close - 1) == ";" && text(close + 1).starts_with(name::is_letter);
    let is_whole: bool =
        open == 0 && close + 1 == items.len() && text(open + 1).starts_with(name::is_letter);
    (starts_with_terminal && !is_whole) || repeats_last || is_prefix || ends_item
}

/// Whether `mark` is glued to the end of a name or a group, as in `<digit>+` or `( a b )*`.
fn is_postfix(context: &Context<'_>, before: &Expr, mark: &Expr) -> bool {
    let written: &str = context.text_at(before.span);
    let after: &str = &context.text[mark.span.end - context.base..];
    let is_item: bool = written == ")"
        || written.ends_with(quote::is_quote)
        || name::is_angled(written)
        || context.style.names.knows(written);
    is_item && before.span.end == mark.span.start && (starts_apart(after) || after.starts_with('|'))
}
