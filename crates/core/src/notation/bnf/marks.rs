//! Punctuation that the grammar as a whole shows to be no terminal, or not the one that it seems.

use rustc_hash::FxHashSet;

use crate::Span;
use crate::grammar::{Alternative, Expr};
use crate::notation::document::Definition;
use crate::notation::problem::Guess;
use crate::notation::syntax::{Context, is_empty_word};

/// What typesetting puts in place of `|`.
pub const TYPESET_BARS: [char; 4] = ['∣', '│', '｜', '¦'];

/// Removes a `;`, `.` or `,` that ends every rule. The last of a list need not have its comma.
pub fn remove_terminators(context: &Context<'_>, definitions: &mut [Definition]) {
    let last = |definition: &Definition| {
        let span: Span = definition.alternatives.last()?.body.items().last()?.span;
        Some((context.text_at(span), span))
    };
    let Some((mark @ (";" | "." | ","), first)) = definitions.first().and_then(last) else {
        return;
    };
    let is_list: bool = mark == "," && definitions.len() > 2;
    let ends_rule = |definition: &Definition| last(definition).is_some_and(|end| end.0 == mark);
    let marked: &[Definition] = &definitions[..definitions.len() - usize::from(is_list)];
    if marked.len() < 2 || !marked.iter().all(ends_rule) {
        return;
    }
    context.guess(Guess::Terminator, first);
    for definition in definitions {
        if last(definition).is_some_and(|(end, _)| end == mark || end == ".")
            && let Some(Alternative { body, .. }) = definition.alternatives.last_mut()
        {
            *body = row(&body.items()[..body.items().len() - 1], body.span.start);
        }
    }
}

/// In a grammar that offers no choice at all, something else may part the alternatives: a typeset
/// bar, or the slash of `S → aS / ε`.
pub fn part_alternatives(context: &Context<'_>, definitions: &mut [Definition]) {
    let text = |item: &Expr| context.text_at(item.span);
    let mut names: FxHashSet<&str> = FxHashSet::default();
    let mut bodies: Vec<(&str, &[Expr])> = Vec::new();
    for definition in definitions.iter() {
        let name: &str = context.text_at(definition.name);
        match &definition.alternatives[..] {
            [only] if names.insert(name) => bodies.push((name, only.body.items())),
            _ => return,
        }
    }
    // Without a choice, recursion would never end and an empty word would say nothing.
    let needs_choice: bool = bodies.iter().any(|&(name, items)| {
        let is_own = |word: &str| {
            word == name
                || (name.len() == 1 && word.contains(name) && !context.style.names.knows(word))
        };
        items.iter().any(|item| text(item) == "/")
            && items.iter().map(text).any(|word| is_own(word) || is_empty_word(word))
    });
    let is_bar = |item: &Expr| match text(item).parse::<char>() {
        Ok('/') => needs_choice,
        mark => mark.is_ok_and(|mark| TYPESET_BARS.contains(&mark)),
    };
    for definition in definitions {
        let only: &mut Alternative = &mut definition.alternatives[0];
        let Some(bar) = only.body.items().iter().find(|item| is_bar(item)) else { continue };
        context.guess(Guess::Separator, bar.span);
        let rows = only.body.items().split(is_bar).map(|items| row(items, bar.span.start));
        let mut parted: Vec<Alternative> = rows.map(Alternative::new).collect();
        if let Some(last) = parted.last_mut() {
            last.label = only.label.take();
        }
        definition.alternatives = parted;
    }
}

/// The items as a sequence, which stands at `place` if it is empty.
fn row(items: &[Expr], place: usize) -> Expr {
    let span: Option<Span> = items.iter().map(|item| item.span).reduce(Span::join);
    Expr::sequence(items.to_vec(), span.unwrap_or(Span::new(place, place)))
}
