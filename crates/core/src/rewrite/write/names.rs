//! A name for each rule that the notation allows, and that no other rule has.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Notation;
use crate::grammar::{Model, RuleId};
use crate::sort::Sort;

/// Indexed by rule. `is_implied` tells the rules that tailfold supplies, which keep their names.
pub fn names(
    model: &Model,
    notation: Notation,
    is_implied: impl Fn(RuleId) -> bool,
) -> Vec<String> {
    let mut names: Vec<String> = model.rules.iter().map(|it| legal(&it.name, notation)).collect();
    let key = |name: &str| match notation {
        Notation::Abnf => name.to_lowercase(),
        _ => name.to_owned(),
    };
    // A name that needs no change has the first claim.
    let mut ids: Vec<RuleId> = model.ids().collect();
    ids.sort_on(|&id| (!is_implied(id), names[id.index()] != model[id].name));
    let mut taken: FxHashSet<String> = FxHashSet::default();
    let clashes: Vec<RuleId> =
        ids.into_iter().filter(|id| !taken.insert(key(&names[id.index()]))).collect();
    let mut numbers: FxHashMap<String, usize> = FxHashMap::default();
    for id in clashes {
        let stem: String = names[id.index()].trim_end_matches('\'').to_owned();
        let number: &mut usize = numbers.entry(key(&stem)).or_insert(1);
        while !taken.insert(key(&names[id.index()])) {
            *number += 1;
            names[id.index()] = format!("{stem}{number}");
        }
    }
    for id in model.ids() {
        if notation == Notation::Bnf || (is_implied(id) && model[id].spelling.starts_with('<')) {
            names[id.index()] = format!("<{}>", names[id.index()]);
        }
    }
    names
}

pub fn legal(name: &str, notation: Notation) -> String {
    let stem: &str = name.trim_end_matches('\'');
    let primes: &str = &name[stem.len()..];
    let is_letter = |c: char| match notation {
        Notation::Abnf => c.is_ascii_alphanumeric(),
        _ => c.is_alphanumeric() || c == '_',
    };
    let mut legal: String = String::new();
    let mut between: Option<char> = None;
    for c in stem.chars() {
        if is_letter(c) {
            legal.extend(between.take().filter(|_| !legal.is_empty()));
            legal.push(c);
        } else {
            between = Some(match (notation, c) {
                (Notation::Abnf, _) => '-',
                (Notation::Bnf, ' ' | '-') | (Notation::Ebnf, '-') => c,
                _ => '_',
            });
        }
    }
    if !legal.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        legal.insert_str(0, "rule");
    }
    match notation {
        Notation::Abnf => legal + &primes.replace('\'', "-prime"),
        Notation::W3c => legal + &primes.replace('\'', "_prime"),
        _ => legal + primes,
    }
}
