//! Keywords that the author may have meant as rules, or as the empty alternative.

use rustc_hash::FxHashMap;

use crate::grammar::Expr;
use crate::notation::document::Definition;
use crate::notation::problem::Guess;
use crate::notation::syntax::Context;
use crate::notation::text::name;

/// What courses write for ε where the keyboard lacks it, and others use as terminals.
const STAND_INS: [&str; 8] = ["e", "#", "^", "@", "null", "NULL", "nil", "NIL"];
/// How many words are compared with how many names.
const MOST_COMPARED: usize = 500;

pub fn note_keywords(context: &Context<'_>, definitions: &[Definition]) {
    let names: Vec<&str> = definitions.iter().map(|rule| context.text_at(rule.name)).collect();
    let has_letter_names: bool = names.iter().all(|name| is_capital(name));
    let bare = || names.iter().take(MOST_COMPARED).filter(|name| !name::is_angled(name));
    let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
    for definition in definitions {
        let is_list: bool = bodies(definition).all(|body| body.as_literal().is_some());
        for part in bodies(definition).flat_map(Expr::walk) {
            let Some(word) = keyword(context, part) else { continue };
            *uses.entry(word).or_default() += 1;
            let is_compared: bool = uses[word] == 1 && uses.len() < MOST_COMPARED;
            let is_like_name: bool = match has_letter_names {
                true => (is_capital(word) && !is_list) || has_capital_within(word),
                false => is_compared && bare().any(|name| resembles(word, name)),
            };
            if is_like_name {
                context.guess(Guess::KeywordNotName, part.span);
            }
        }
    }
    note_stand_ins(context, definitions, &uses);
}

/// `A → a A | e`, where `e` only ever stands alone, and is not the letter after a terminal `d`.
fn note_stand_ins(
    context: &Context<'_>,
    definitions: &[Definition],
    uses: &FxHashMap<&str, usize>,
) {
    let is_empty = |body: &Expr| body.items().is_empty();
    if definitions.iter().flat_map(bodies).any(is_empty) {
        return;
    }
    let lone = |definition| {
        bodies(definition).filter_map(|body| Some((keyword(context, body)?, body.span)))
    };
    for stand_in in STAND_INS.into_iter().filter(|&word| word != "e" || !uses.contains_key("d")) {
        let ends_recursion = |definition: &&Definition| {
            let is_own =
                |item: &Expr| context.text_at(item.span) == context.text_at(definition.name);
            bodies(definition).filter(|body| body.items().len() == 1).count() == 1
                && bodies(definition).any(|body| body.items().iter().any(is_own))
        };
        let is_it = |(word, _): &(&str, _)| *word == stand_in;
        if uses.get(stand_in) == Some(&definitions.iter().flat_map(lone).filter(is_it).count()) {
            let found = definitions.iter().filter(ends_recursion).flat_map(lone).filter(is_it);
            found.for_each(|(_, span)| context.guess(Guess::TerminalNotEmpty, span));
        }
    }
}

fn bodies(definition: &Definition) -> impl Iterator<Item = &Expr> {
    definition.alternatives.iter().map(|alternative| &alternative.body)
}

/// The text of a literal that has no quotes.
fn keyword<'a>(context: &Context<'a>, expr: &Expr) -> Option<&'a str> {
    let written: &str = context.text_at(expr.span);
    (expr.as_literal()?.text == written).then_some(written)
}

/// `A`, `A'` or `A1`.
fn is_capital(word: &str) -> bool {
    word.strip_prefix(char::is_uppercase).is_some_and(|rest| !rest.contains(char::is_alphabetic))
}

/// `aAb`, but not `Skip` or `IF`.
fn has_capital_within(word: &str) -> bool {
    word.starts_with(char::is_lowercase) && word.len() <= 4 && word.contains(char::is_uppercase)
}

/// Whether `word` is `name` with one slip, or with a qualifier as in Ada's `loop_name`. The
/// keywords of the rules `types` and `Type` are `type` and `TYPE`, so those are neither.
fn resembles(word: &str, name: &str) -> bool {
    let is_shouted: bool = !word.contains(char::is_lowercase);
    let is_qualified: bool = word.strip_suffix(name).is_some_and(|start| start.ends_with('_'));
    let is_slip = || {
        word.len() >= 4
            && word.len().abs_diff(name.len()) <= 1
            && word.len() <= 64
            && !name.starts_with(word)
            && word.starts_with(char::is_uppercase) >= name.starts_with(char::is_uppercase)
            && strsim::osa_distance(word, name) == 1
    };
    !is_shouted && (is_qualified || is_slip())
}
