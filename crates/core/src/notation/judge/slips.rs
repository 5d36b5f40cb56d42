//! Keywords that the author may have meant as rules, or as the empty alternative.

use rustc_hash::FxHashMap;

use super::tokens;
use crate::notation::lexer::{Context, Kind, Production, Token};
use crate::notation::problem::Guess;
use crate::notation::text::name;

/// What courses write for ε where the keyboard lacks it, and others use as terminals.
const STAND_INS: [&str; 8] = ["e", "#", "^", "@", "null", "NULL", "nil", "NIL"];
/// How many words are compared with how many names.
const MOST_COMPARED: usize = 500;

pub fn note_keywords(context: &Context<'_>, productions: &[Production<'_>]) {
    let names = productions.iter().map(|production| production.head.name);
    let has_letter_names = names.clone().all(is_capital);
    let bare = names.take(MOST_COMPARED).filter(|name| !name::is_angled(name));
    let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
    for production in productions {
        let is_list = production.rows().all(|row| matches!(row, [only] if only.kind.is_terminal()));
        for token in &production.tokens {
            let Some(word) = keyword(token) else { continue };
            *uses.entry(word).or_default() += 1;
            let is_compared = uses[word] == 1 && uses.len() < MOST_COMPARED;
            let is_like_name = match has_letter_names {
                true => (is_capital(word) && !is_list) || has_capital_within(word),
                false => is_compared && bare.clone().any(|name| resembles(word, name)),
            };
            if is_like_name {
                context.guess(Guess::KeywordNotName, token.span);
            }
        }
    }
    note_stand_ins(context, productions, &uses);
    if has_letter_names {
        note_wrong_case(context, productions);
    }
}

/// `T → T * f`, where `f` is the only letter among the terminals, and `F` is a rule.
fn note_wrong_case(context: &Context<'_>, productions: &[Production<'_>]) {
    let is_letter = |word: &str| word.len() == 1 && word.starts_with(char::is_lowercase);
    let mut letters = productions.iter().flat_map(|production| {
        let letters = production
            .tokens
            .iter()
            .filter_map(|token| Some((keyword(token).filter(|it| is_letter(it))?, token)));
        letters.map(|(letter, token)| (letter.to_uppercase(), token.span, production.head.name))
    });
    if let (Some((capital, span, own)), None) = (letters.next(), letters.next())
        && capital != own
        && context.names.defines(&capital)
    {
        context.guess(Guess::KeywordNotName, span);
    }
}

/// `A → a A | e`, where `e` only ever stands alone, and is not the letter after a terminal `d`.
fn note_stand_ins(
    context: &Context<'_>,
    productions: &[Production<'_>],
    uses: &FxHashMap<&str, usize>,
) {
    let rows = productions.iter().flat_map(Production::rows);
    if rows.clone().any(<[Token]>::is_empty)
        || tokens(productions).any(|token| matches!(token.kind, Kind::Item(_)))
    {
        return;
    }
    for stand_in in STAND_INS.into_iter().filter(|&word| word != "e" || !uses.contains_key("d")) {
        let is_it = |row: &&[Token]| matches!(row, [only] if keyword(only) == Some(stand_in));
        let ends_recursion = |production: &&Production<'_>| {
            production.rows().filter(|row| row.len() == 1).count() == 1
                && production
                    .tokens
                    .iter()
                    .any(|token| context.text_at(token.span) == production.head.name)
        };
        if uses.get(stand_in).is_some_and(|&uses| uses == rows.clone().filter(is_it).count()) {
            let found =
                productions.iter().filter(ends_recursion).flat_map(Production::rows).filter(is_it);
            found.for_each(|row| context.guess(Guess::TerminalNotEmpty, row[0].span));
        }
    }
}

fn keyword(token: &Token) -> Option<&str> {
    match &token.kind {
        Kind::Bare(text) => Some(text),
        _ => None,
    }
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
