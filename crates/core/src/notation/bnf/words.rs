//! What the bare words of a BNF grammar are: rules, keywords, nothing, or rows of symbols.
//!
//! That depends on how the whole grammar is written, so it is settled after reading.

use rustc_hash::FxHashSet;

use super::{marks, slips};
use crate::Span;
use crate::grammar::{Expr, ExprKind};
use crate::notation::detect::Defined;
use crate::notation::document::{Definition, mention};
use crate::notation::problem::Guess;
use crate::notation::syntax::{Context, fill_ranges, is_empty_word};
use crate::notation::text::name;

pub fn settle<'a>(context: &'a Context<'a>, definitions: &mut [Definition]) {
    marks::remove_terminators(context, definitions);
    marks::part_alternatives(context, definitions);
    let words: Words<'_> = Words::new(context, definitions);
    for definition in definitions.iter_mut() {
        let own: &str = context.text_at(definition.name);
        let mut bodies: Vec<&mut Expr> =
            definition.alternatives.iter_mut().map(|alternative| &mut alternative.body).collect();
        let has_rows: bool = bodies.iter().any(|body| body.as_literal().is_none());
        for body in &mut bodies {
            settle_empty(context, body, has_rows);
            body.edit(&mut |part: &mut Expr| words.settle(part, own));
        }
        fill_ranges(context, bodies);
    }
    slips::note_keywords(context, definitions);
    if let Some(first) = definitions.first().filter(|_| context.style.has_line_alternatives()) {
        context.guess(Guess::LineAlternatives, first.name);
    }
}

/// `has_rows` says that the rule is more than a list of marks, in which `∈` would be one of them.
fn settle_empty(context: &Context<'_>, body: &mut Expr, has_rows: bool) {
    let word: &str = context.text_at(body.span);
    let is_lookalike: bool = has_rows && matches!(word, "∈" | "∊" | "Є" | "є" | "Ɛ" | "ℇ" | "€");
    let is_word: bool = body.as_rule().is_some() && is_empty_word(word);
    if !(is_word || is_lookalike) || context.style.names.defines(word) {
        return;
    }
    if is_lookalike
        || ["eps", "empty", "lambda"].iter().any(|keyword| keyword.eq_ignore_ascii_case(word))
    {
        context.guess(Guess::Empty, body.span);
    }
    *body = Expr::empty(body.span);
}

struct Words<'a> {
    context: &'a Context<'a>,
    /// The rules that are used in angle brackets, so that their bare names are keywords.
    used_in_angles: FxHashSet<&'a str>,
    /// Whether symbols are single letters with no spaces between them, as in `S → aSb`.
    is_compact: bool,
    /// Whether numbers tell the uses of a rule apart, as in `e ::= e1 + e2`.
    has_indices: bool,
}

impl<'a> Words<'a> {
    fn new(context: &'a Context<'a>, definitions: &[Definition]) -> Self {
        let bodies = definitions
            .iter()
            .flat_map(|definition| &definition.alternatives)
            .map(|alternative| &alternative.body);
        let mentions = bodies.clone().flat_map(Expr::walk).filter(|part| part.as_rule().is_some());
        let (angled, bare): (Vec<&str>, Vec<&str>) =
            mentions.map(|part| context.text_at(part.span)).partition(|text| name::is_angled(text));
        let mut words: Self = Self {
            context,
            used_in_angles: angled.into_iter().map(name::inside).collect(),
            is_compact: false,
            has_indices: false,
        };
        if !words.used_in_angles.is_empty() {
            // As in `<program> ::= program <name>`, which no other rule uses.
            let start = definitions.first().map(|first| name::inside(context.text_at(first.name)));
            words.used_in_angles.extend(start);
        }
        let is_spaced: bool = bodies.clone().flat_map(|body| body.items().windows(2)).any(|pair| {
            pair.iter().all(|item| item.as_rule().is_some())
                && pair[0].span.end < pair[1].span.start
        });
        // With rules in lower case, as in `e → e + e | true`, any space at all tells.
        let has_gaps: bool = bodies
            .clone()
            .flat_map(|body| body.items().windows(2))
            .any(|pair| pair[0].span.end < pair[1].span.start);
        let is_keyword = |word: &str| {
            words.is_wordlike(word)
                && (is_spaced || (has_gaps && !word.contains(char::is_uppercase)))
        };
        let is_row = |word: &&str| words.mixes(word) && !is_keyword(word);
        let (indexed, rows): (Vec<&str>, Vec<&str>) =
            bare.iter().copied().filter(is_row).partition(|word| words.unindexed(word).is_some());
        // `N → N0 | N1 | 1` has digits for terminals, and a whole alternative needs no index.
        let has_digits: bool = bare.iter().any(|word| word.starts_with(char::is_numeric));
        let is_indexed = |item: &Expr| words.unindexed(context.text_at(item.span)).is_some();
        let has_indices: bool = rows.is_empty()
            && !(has_digits && indexed.iter().any(|word| word.starts_with(char::is_uppercase)))
            && bodies.map(Expr::items).any(|items| items.len() > 1 && items.iter().any(is_indexed));
        words.is_compact = !rows.is_empty() || !(has_indices || indexed.is_empty());
        words.has_indices = has_indices;
        words
    }

    fn is_rule(&self, word: &str) -> bool {
        match self.context.style.names.how(word) {
            Some(Defined::InAngles) => !self.used_in_angles.contains(word),
            how => how.is_some(),
        }
    }

    /// The rule's name in a word that names nothing, such as `e1`, `e_1` or `expr₂`.
    fn unindexed<'w>(&self, word: &'w str) -> Option<&'w str> {
        let stem: &str = word.strip_suffix(char::is_numeric)?;
        let stem: &str = stem.strip_suffix('_').unwrap_or(stem);
        (self.is_rule(stem) && !self.context.style.names.knows(word)).then_some(stem)
    }

    /// Whether a word that names nothing holds the one-letter name of a rule.
    fn mixes(&self, word: &str) -> bool {
        !self.context.style.names.knows(word)
            && !is_empty_word(word)
            && self
                .symbols(word)
                .any(|(_, symbol)| self.context.style.names.how(symbol) == Some(Defined::Bare))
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

    /// `own` is the name of the rule that `expr` is in.
    fn settle(&self, expr: &mut Expr, own: &str) {
        match &mut expr.kind {
            ExprKind::Sequence(items) => *expr = Expr::sequence(std::mem::take(items), expr.span),
            ExprKind::Rule(_) => *expr = self.word(expr.span, own),
            _ => {}
        }
    }

    fn word(&self, span: Span, own: &str) -> Expr {
        let word: &str = self.context.text_at(span);
        if name::is_angled(word) || name::BuiltIn::named(word).is_some() {
            return mention(span);
        }
        // As in `<while> ::= while <test>`.
        if name::is_angled(own) && name::inside(own) == word && !self.used_in_angles.is_empty() {
            return Expr::literal(word, false, span);
        }
        if self.is_rule(word) {
            return mention(span);
        }
        if let Some(stem) = self.unindexed(word).filter(|_| self.has_indices) {
            self.context.guess(Guess::Index, span);
            return mention(Span::new(span.start, span.start + stem.len()));
        }
        if self.is_compact {
            if word.len() > 3 && self.is_wordlike(word) && has_uncommon_letter(word) {
                self.context.guess(Guess::SymbolsNotKeyword, span);
            }
            let symbols =
                self.symbols(word).map(|(at, symbol)| self.symbol(symbol, span.start + at));
            return Expr::sequence(symbols, span);
        }
        if self.context.style.names.defines(word) {
            self.context.guess(Guess::KeywordNotRule, span);
        } else if word.len() <= 3 && word.contains(char::is_uppercase) && self.mixes(word) {
            self.context.guess(Guess::KeywordNotSymbols, span);
        }
        self.symbol(word, span.start)
    }

    fn symbol(&self, text: &str, start: usize) -> Expr {
        let span: Span = Span::new(start, start + text.len());
        let stem: &str = text.trim_end_matches(name::is_prime);
        if self.is_rule(text) || (stem.len() < text.len() && self.is_rule(stem)) {
            mention(span)
        } else if matches!(text, "ε" | "ϵ") {
            Expr::empty(span)
        } else {
            Expr::literal(text, false, span)
        }
    }
}

/// Exercises take their terminals from the ends of the alphabet: `then` is a word, `abba` is not.
fn has_uncommon_letter(word: &str) -> bool {
    word.contains(|c: char| ('g'..='w').contains(&c))
}
