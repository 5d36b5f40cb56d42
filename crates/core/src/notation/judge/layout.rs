//! How rules end, and what parts their alternatives.

use rustc_hash::FxHashSet;

use super::tokens;
use crate::notation::dialect::Setting;
use crate::notation::lexer::{Context, GRAVE, Kind, Production, Token, typeset_bar};
use crate::notation::problem::Guess;
use crate::notation::text::head::Head;
use crate::notation::text::is_empty_word;

pub fn weigh(context: &Context<'_>, productions: &mut [Production<'_>]) {
    if context.has(Setting::Abnf) {
        context.flaw(
            usize::from(context.has(Setting::Bars)) + usize::from(context.dialect.sign != "="),
        );
        // `a = b;` ends in a comment, but hardly on purpose.
        let ends_rule =
            |rule: &&Production<'_>| context.text_at(rule.body).trim_end().ends_with(';');
        context.flaw(productions.iter().filter(ends_rule).count());
        return;
    }
    productions.iter().for_each(|production| weigh_lines(context, production));
    if let Some(first) = productions.first().filter(|_| context.has(Setting::Lines)) {
        context.guess(Guess::LineAlternatives, first.name);
    }
    // A few words after `#` may be terminals.
    context.flaw(3 * usize::from(context.has(Setting::ActionComments)));
    if context.dialect.is_bare() {
        remove_terminators(context, productions);
        weigh_other_bars(context, productions);
        return;
    }
    let ended = tokens(productions).filter(|token| matches!(token.kind, Kind::Terminator)).count();
    context.misfit(ended, &[Setting::Terminated]);
    context.misfit(productions.len() - ended, &[Setting::Unterminated]);
    if context.dialect.sign == "="
        && (ended > 0 || productions.is_empty() || context.has(Setting::Commas))
        && !context.has(Setting::Phrases)
    {
        let is_phrase = |span: &&_| {
            Head::at(context.text_at(**span)).is_some_and(|head| head.sign == "=" && head.is_phrase)
        };
        let lost = context.prose.borrow().iter().filter(is_phrase).count();
        let is_named = context.subject.outline.rules().any(|rule| rule.head.is_phrase);
        context.misfit(GRAVE * (lost + usize::from(is_named)), &[Setting::Phrases]);
    }
}

/// The C standard's style: a name and a colon, and under them an alternative on each line.
fn weigh_lines(context: &Context<'_>, production: &Production<'_>) {
    let is_hanging = production.head.is_hanging() && production.head.sign.ends_with(':');
    let is_ended = production
        .tokens
        .last()
        .is_some_and(|last| matches!(context.text_at(last.span), ";" | "."));
    if context.has(Setting::Lines) {
        context.misfit(usize::from(!is_hanging) + 2 * usize::from(is_ended), &[Setting::Bars]);
    } else if is_hanging && !context.has(Setting::Bullets) {
        let starts_line =
            |pair: &&[Token]| context.text_at(pair[0].span.join(pair[1].span)).contains('\n');
        let has_bars = production.tokens.iter().any(|token| context.text_at(token.span) == "|");
        let lines = production
            .tokens
            .windows(2)
            .filter(starts_line)
            .filter(|pair| !pair.iter().any(|it| it.kind.is_bar()));
        context.misfit(
            lines.count().min(2) + usize::from(context.dialect.is_bare() && !has_bars),
            &[Setting::Lines],
        );
    }
}

/// Among bare terminals, a `;`, `.` or `,` is a terminator if it ends every rule. The last of a
/// list need not have its comma.
fn remove_terminators(context: &Context<'_>, productions: &mut [Production<'_>]) {
    let last = |production: &Production<'_>| {
        production.tokens.last().map_or("", |last| context.text_at(last.span))
    };
    let Some(mark @ (";" | "." | ",")) = productions.first().map(last) else { return };
    // Where there are quotes or an equals sign, that is the mark of another notation.
    context.flaw(usize::from(mark != "," && (context.has_quotes || context.dialect.sign == "=")));
    let marked =
        &productions[..productions.len() - usize::from(mark == "," && productions.len() > 2)];
    if !context.has(Setting::Terminated) {
        let are_all = marked.len() > 1 && marked.iter().all(|production| last(production) == mark);
        let is_bare = |rule: &Production<'_>| {
            matches!(rule.tokens.last(), Some(Token { kind: Kind::Bare(_), .. }))
        };
        context.misfit(usize::from(are_all && marked.iter().any(is_bare)), &[Setting::Terminated]);
        return;
    }
    for (index, production) in productions.iter_mut().enumerate() {
        if [mark, "."].contains(&last(production))
            && let Some(end) = production.tokens.last_mut()
        {
            end.kind = Kind::Terminator;
            if index == 0 {
                context.guess(Guess::Terminator, end.span);
            }
        }
    }
}

/// In a grammar that offers no choice at all, something else may part the alternatives: a typeset
/// bar, or the slash of `S → aS / ε`.
fn weigh_other_bars(context: &Context<'_>, productions: &[Production<'_>]) {
    let mut names = FxHashSet::default();
    if tokens(productions).any(|token| token.kind.is_bar())
        || !productions.iter().all(|it| names.insert(it.head.name))
    {
        return;
    }
    let text = |token: &Token| context.text_at(token.span);
    if tokens(productions).any(|token| typeset_bar(text(token)).is_some()) {
        context.misfit(GRAVE, &[Setting::TypesetBars]);
    }
    // Without a choice, recursion would never end and an empty word would say nothing.
    let needs_choice = |production: &Production<'_>| {
        let (name, mut words) = (production.head.name, production.tokens.iter().map(text));
        let is_own = |word: &str| {
            word == name || (name.len() == 1 && word.contains(name) && !context.names.knows(word))
        };
        words.clone().any(|word| word == "/")
            && words.any(|word| is_own(word) || is_empty_word(word))
    };
    context.misfit(GRAVE * usize::from(productions.iter().any(needs_choice)), &[Setting::Slashes]);
}
