//! What only a look at all the rules can tell: what the bare words are, and what speaks against
//! the dialect that they were read in.

mod brackets;
mod fields;
mod layout;
mod quoting;
mod slips;
mod words;

use rustc_hash::FxHashSet;

use super::assemble::is_core_rule;
use super::dialect::Setting;
use super::lexer::{Context, Kind, Lexed, Production, Token};
use super::text::{is_empty_word, name};

/// How whole a reading is, beyond the flaws that its context has counted.
pub(super) struct Verdict {
    /// The names without a rule, and the rules without a use.
    pub loose_ends: usize,
    /// Whether anything in the text shows that it is in this notation at all.
    pub is_plausible: bool,
    /// Whether a mistake itself shows that.
    pub has_faulty_pattern: bool,
}

/// Settles the words, and notes the doubts and flaws.
pub(super) fn judge(context: &Context<'_>, lexed: &mut Lexed<'_>) -> Verdict {
    let productions = &mut lexed.productions[..];
    fields::settle(context, productions);
    layout::weigh(context, productions);
    if context.dialect.is_bare() {
        brackets::note_operators(context, productions);
    }
    quoting::weigh(context, productions);
    let undefined = undefined(context, productions);
    words::settle(context, productions);
    if context.dialect.is_bare() {
        slips::note_keywords(context, productions);
    }
    let used: FxHashSet<_> = tokens(productions)
        .filter(|token| token.kind.is_symbol())
        .map(|token| name::of(context.text_at(token.span)))
        .collect();
    let unused =
        productions.iter().skip(1).filter(|rule| !used.contains(&name::of(rule.head.name)));
    Verdict {
        loose_ends: undefined.len() + unused.count(),
        is_plausible: quoting::is_plausible(context, productions, &undefined),
        has_faulty_pattern: quoting::has_faulty_pattern(context, productions),
    }
}

fn tokens<'p>(productions: &'p [Production<'_>]) -> impl Iterator<Item = &'p Token> + Clone {
    productions.iter().flat_map(|production| &production.tokens)
}

/// A keyword is no loose end where the whole text is as bare as a textbook's.
fn undefined<'a>(context: &Context<'a>, productions: &[Production<'_>]) -> FxHashSet<&'a str> {
    let counts_keywords = (context.has_quotes && !context.subject.outline.quotes_by_need)
        || context.dialect.sign == "=";
    let is_known = |word: &str| match context.has(Setting::Abnf) {
        true => context.names.defines(word) || (context.dialect.sign == "=" && is_core_rule(word)),
        false => context.names.knows(word) || is_empty_word(word),
    };
    tokens(productions)
        .filter(|token| {
            matches!(token.kind, Kind::Name) || (counts_keywords && token.kind.is_symbol())
        })
        .map(|token| context.text_at(token.span))
        .filter(|word| !is_known(word))
        .collect()
}
