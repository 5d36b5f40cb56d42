//! What the bare words are: rules, keywords, nothing, or rows of symbols.

use rustc_hash::FxHashSet;

use super::tokens;
use crate::Span;
use crate::grammar::Expr;
use crate::notation::dialect::Setting;
use crate::notation::lexer::{Context, GRAVE, Kind, Production, Token};
use crate::notation::outline::Defined;
use crate::notation::problem::Guess;
use crate::notation::text::{is_empty_word, name};

pub fn settle(context: &Context<'_>, productions: &mut [Production<'_>]) {
    if !tokens(productions).any(|token| matches!(token.kind, Kind::Word | Kind::Bare(_))) {
        return;
    }
    let words = Words::new(context, productions);
    if context.dialect.is_bare() && context.has(Setting::Words) {
        words.weigh(productions);
    }
    for production in productions {
        let has_rows =
            production.rows().any(|row| !matches!(row, [only] if only.kind.is_terminal()));
        for row in production
            .tokens
            .split_mut(|token| !token.kind.ends_item() && !matches!(token.kind, Kind::Open(_)))
        {
            if let [only] = row {
                settle_empty(context, only, has_rows);
            }
        }
        for token in std::mem::take(&mut production.tokens) {
            match token.kind {
                Kind::Word => {
                    words.settle(token.span, production.head.name, &mut production.tokens)
                }
                _ => production.tokens.push(token),
            }
        }
    }
}

/// `has_rows` says that the rule is more than a list of marks, in which `∈` would be one of them.
fn settle_empty(context: &Context<'_>, token: &mut Token, has_rows: bool) {
    let word = context.text_at(token.span);
    let is_lookalike = has_rows && matches!(word, "∈" | "∊" | "Є" | "є" | "Ɛ" | "ℇ" | "€");
    let is_word = token.kind.is_symbol() && is_empty_word(word);
    if !(is_word || is_lookalike) || context.names.defines(word) {
        return;
    }
    if is_lookalike
        || ["eps", "empty", "lambda"].iter().any(|keyword| keyword.eq_ignore_ascii_case(word))
    {
        context.guess(Guess::Empty, token.span);
    }
    token.kind = Kind::Item(Expr::empty(token.span));
}

struct Words<'a> {
    context: &'a Context<'a>,
    /// The rules that are used in angle brackets, so that their bare names are keywords.
    used_in_angles: FxHashSet<&'a str>,
    /// Whether there are spaces between any two symbols, and between two words.
    has_gaps: bool,
    is_spaced: bool,
    /// The words that have a space between them and another symbol.
    apart: FxHashSet<&'a str>,
    /// Whether every rule is named by a letter, and every other word is spelled as `abba` is.
    is_exercise: bool,
}

impl<'a> Words<'a> {
    fn new(context: &'a Context<'a>, productions: &[Production<'_>]) -> Self {
        let angled = tokens(productions).filter(|token| matches!(token.kind, Kind::Name));
        let mut used_in_angles: FxHashSet<&str> =
            angled.map(|token| name::inside(context.text_at(token.span))).collect();
        if !used_in_angles.is_empty() {
            // As in `<program> ::= program <name>`, which no other rule uses.
            used_in_angles
                .extend(productions.first().map(|first| name::inside(context.text_at(first.name))));
        }
        let pairs = productions.iter().flat_map(Production::rows).flat_map(|row| row.windows(2));
        let mut gaps = pairs.filter(|pair| pair[0].span.end < pair[1].span.start);
        let text = |token: &Token| context.text_at(token.span);
        let apart: FxHashSet<&str> = gaps.clone().flatten().map(text).collect();
        let has_gaps: bool = !apart.is_empty();
        let is_spaced = gaps.any(|pair| pair.iter().all(|token| token.kind.is_symbol()));
        let is_letter = |name: &str| name.trim_end_matches(name::is_prime).chars().count() == 1;
        let mut words = tokens(productions).filter(|it| matches!(it.kind, Kind::Word)).map(text);
        let is_exercise: bool = !has_gaps
            && productions.iter().all(|it| is_letter(it.head.name))
            && words.all(|word| context.names.knows(word) || !has_uncommon_letter(word));
        Self { context, used_in_angles, has_gaps, is_spaced, apart, is_exercise }
    }

    /// Finds out whether symbols are single letters, as in `S → aSb`, or numbers tell the uses of
    /// a rule apart, as in `e ::= e1 + e2`.
    fn weigh(&self, productions: &[Production<'_>]) {
        let text = |token: &Token| self.context.text_at(token.span);
        let mut bare =
            tokens(productions).filter(|token| matches!(token.kind, Kind::Word)).map(text);
        // With rules in lower case, as in `e → e + e | true`, any space at all tells.
        let is_keyword = |word: &str| {
            self.is_whole(word)
                || (self.is_wordlike(word)
                    && (self.is_spaced || (self.has_gaps && !word.contains(char::is_uppercase))))
        };
        let (indexed, rows): (Vec<&str>, Vec<&str>) = bare
            .clone()
            .filter(|word| self.mixes(word) && !is_keyword(word))
            .partition(|word| self.unindexed(word).is_some());
        // `N → N0 | N1 | 1` has digits for terminals, and a whole alternative needs no index.
        let has_digits = bare.any(|word| word.starts_with(char::is_numeric));
        let is_indexed = |token: &Token| self.unindexed(text(token)).is_some();
        let has_indices = rows.is_empty()
            && !(has_digits && indexed.iter().any(|word| word.starts_with(char::is_uppercase)))
            && productions
                .iter()
                .flat_map(Production::rows)
                .any(|row| row.len() > 1 && row.iter().any(is_indexed));
        if has_indices {
            self.context.misfit(GRAVE, &[Setting::Indexed]);
        } else {
            self.context.misfit(GRAVE * (rows.len() + indexed.len()), &[Setting::Letters]);
        }
    }

    /// Whether it is a word such as `TRUE`, in a grammar with spaces between its symbols.
    fn is_whole(&self, word: &str) -> bool {
        let others = self.symbols(word).filter(|(_, symbol)| !self.is_rule(symbol));
        self.has_gaps
            && self.is_wordlike(word)
            && (word.len() > 2 || (word.len() == 2 && self.apart.contains(word)))
            && (has_uncommon_letter(word)
                || others.count() > 1 && !word.contains(char::is_lowercase))
    }

    fn is_rule(&self, word: &str) -> bool {
        match self.context.names.how(word) {
            Some(Defined::InAngles) => !self.used_in_angles.contains(word),
            how => how.is_some(),
        }
    }

    /// The rule's name in a word that names nothing, such as `e1`, `e_1` or `expr₂`.
    fn unindexed<'w>(&self, word: &'w str) -> Option<&'w str> {
        let stem: &str = word.strip_suffix(char::is_numeric)?;
        let stem: &str = stem.strip_suffix('_').unwrap_or(stem);
        (self.is_rule(stem) && !self.context.names.knows(word)).then_some(stem)
    }

    /// Whether a word that names nothing holds the one-letter name of a rule.
    fn mixes(&self, word: &str) -> bool {
        !self.context.names.knows(word)
            && !is_empty_word(word)
            && self
                .symbols(word)
                .any(|(_, symbol)| self.context.names.how(symbol) == Some(Defined::Bare))
    }

    /// Whether it is spelled as keywords are: `then`, `THEN` or `Then`, but not `aSb`, `Sab` or `AB`.
    fn is_wordlike(&self, word: &str) -> bool {
        let is_of = |case: fn(char) -> bool, word: &str| {
            word.chars().all(|c| case(c) || c == '_' || c == '-')
        };
        let tail: &str = word.trim_start_matches(char::is_uppercase);
        let is_capitalised: bool = word.len() - tail.len() == 1
            && tail.len() > 1
            && is_of(char::is_lowercase, tail)
            && has_uncommon_letter(tail);
        (is_of(char::is_lowercase, word) || is_of(char::is_uppercase, word) || is_capitalised)
            && !self.symbols(word).all(|(_, symbol)| self.is_rule(symbol))
    }

    /// The letters of a word and their offsets. Each keeps the digit and primes that make it a name.
    fn symbols<'w>(&self, word: &'w str) -> impl Iterator<Item = (usize, &'w str)> {
        let mut at: usize = 0;
        std::iter::from_fn(move || {
            let rest: &str = &word[at..];
            let ends: Vec<usize> =
                rest.char_indices().take(4).map(|(at, c)| at + c.len_utf8()).collect();
            let first: usize = *ends.first()?;
            let is_name = |&end: &usize| {
                !rest[first..end].contains(char::is_alphabetic) && self.is_rule(&rest[..end])
            };
            let end: usize = ends.into_iter().rfind(is_name).unwrap_or(first);
            Some((std::mem::replace(&mut at, word.len() - rest.len() + end), &rest[..end]))
        })
    }

    /// Adds the tokens that a word stands for. `own` is the name of the rule that it is in.
    fn settle(&self, span: Span, own: &str, tokens: &mut Vec<Token>) {
        let (context, word) = (self.context, self.context.text_at(span));
        // As in `<while> ::= while <test>`.
        let is_namesake =
            name::is_angled(own) && name::inside(own) == word && !self.used_in_angles.is_empty();
        if name::BuiltIn::named(word).is_some() || (self.is_rule(word) && !is_namesake) {
            tokens.push(Token { kind: Kind::Name, span });
        } else if is_namesake {
            tokens.push(Token { kind: Kind::Bare(word.to_owned()), span });
        } else if let Some(stem) = self.unindexed(word).filter(|_| context.has(Setting::Indexed)) {
            context.guess(Guess::Index, span);
            tokens.push(Token {
                kind: Kind::Name,
                span: Span::new(span.start, span.start + stem.len()),
            });
        } else if context.has(Setting::Letters)
            && (!self.is_whole(word) || context.dialect.is_chosen(Setting::Letters))
        {
            if word.len() > 3 && self.is_wordlike(word) && has_uncommon_letter(word) {
                context.guess(Guess::SymbolsNotKeyword, span);
            }
            tokens.extend(
                self.symbols(word).map(|(at, symbol)| self.symbol(symbol, span.start + at)),
            );
        } else {
            if context.names.defines(word) {
                context.guess(Guess::KeywordNotRule, span);
            } else if word.len() <= 3 && word.contains(char::is_uppercase) && self.mixes(word) {
                context.guess(Guess::KeywordNotSymbols, span);
            } else if self.is_exercise
                && word.len() > 1
                && word.bytes().all(|it| it.is_ascii_lowercase())
            {
                context.guess(Guess::KeywordNotLetters, span);
            }
            tokens.push(self.symbol(word, span.start));
        }
    }

    fn symbol(&self, text: &str, start: usize) -> Token {
        let span = Span::new(start, start + text.len());
        let stem = text.trim_end_matches(name::is_prime);
        let kind = if self.is_rule(text) || (stem.len() < text.len() && self.is_rule(stem)) {
            Kind::Name
        } else if matches!(text, "ε" | "ϵ") {
            Kind::Item(Expr::empty(span))
        } else {
            Kind::Bare(text.to_owned())
        };
        Token { kind, span }
    }
}

/// Exercises take their terminals from the ends of the alphabet: `then` is a word, `abba` is not.
fn has_uncommon_letter(word: &str) -> bool {
    word.contains(|c: char| ('g'..='w').contains(&c))
}
