//! The names that a grammar's files define, and what they tell about a doubtful piece of text.

use rustc_hash::FxHashMap;

use crate::notation::text::name::{self, BuiltIn};
use crate::notation::text::quote::{is_quote, quoted};
use crate::notation::text::{glimpse, is_blank};

#[derive(Clone, Debug, Default)]
pub struct Names(FxHashMap<String, Defined>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Defined {
    Bare,
    InAngles,
    /// In another file, so it may be used either way.
    Elsewhere,
}

/// What a pair of square brackets holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Square {
    Option,
    Class,
    /// Only words that have no rule: `[eE]`, or a misspelled `[exrp]`.
    Either,
}

/// The kinds of thing in a piece of text, counted.
#[derive(Default)]
pub struct Tally {
    /// Names that have a rule, and quoted terminals.
    pub symbols: usize,
    /// Other words.
    pub words: usize,
    /// Punctuation that is commoner in rules than in sentences.
    pub marks: usize,
    /// What could not stand bare in an `ebnf` rule.
    junk: usize,
}

impl Names {
    pub fn insert(&mut self, spelling: &str) {
        let how: Defined =
            if name::is_angled(spelling) { Defined::InAngles } else { Defined::Bare };
        self.0.insert(name::of(spelling).into_owned(), how);
    }

    /// Adds names that are defined elsewhere.
    pub fn borrow<'a>(&mut self, names: impl Iterator<Item = &'a str>) {
        for name in names {
            self.0.entry(name::of(name).into_owned()).or_insert(Defined::Elsewhere);
        }
    }

    pub fn defines(&self, spelling: &str) -> bool {
        self.0.contains_key(&*name::of(spelling))
    }

    pub fn how(&self, spelling: &str) -> Option<Defined> {
        self.0.get(&*name::of(spelling)).copied()
    }

    pub fn knows(&self, spelling: &str) -> bool {
        self.defines(spelling) || BuiltIn::named(spelling).is_some()
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// Whether the line that `text` starts reads as a sentence, a heading or a ruled line.
    pub fn is_prose(&self, text: &str) -> bool {
        let line: &str = glimpse(text, 200).trim();
        let Tally { symbols, words, marks, .. } = self.tally(line);
        let is_ruled: bool =
            line.len() >= 3 && line.bytes().all(|c| b"-=_*~#+ ".contains(&c)) && words == 0;
        is_ruled || words > 2 * (symbols + marks)
    }

    /// What the square brackets that `text` starts with hold.
    pub fn square(&self, text: &str) -> Square {
        let inner: &str = &text[1..];
        if inner.starts_with('^') {
            return Square::Class;
        }
        let near: &str = glimpse(inner, 256);
        let Some(end) = near.find(']') else {
            return if near.contains(is_blank) || near.len() < 200 {
                Square::Option
            } else {
                Square::Class
            };
        };
        // In `[']' x]` the first `]` is quoted.
        let content: &str = match quoted(near, false) {
            Ok((_, literal))
                if literal.len() >= end && literal.len() <= 3 && near[1..].starts_with(']') =>
            {
                return Square::Option;
            }
            _ => &near[..end],
        };
        let Tally { symbols, words, junk, .. } = self.tally(content);
        let is_spaced: bool = content.trim().contains(is_blank);
        if symbols > 0 && (junk == 0 || is_spaced) {
            Square::Option
        } else if junk > 0 || words == 0 {
            Square::Class
        } else {
            Square::Either
        }
    }

    pub fn tally(&self, text: &str) -> Tally {
        let mut tally: Tally = Tally::default();
        let mut rest: &str = text;
        while let Some(c) = rest.chars().next() {
            if let Ok((after, word)) = name::word(rest) {
                let primed: (&str, &str) = name::primed(rest).unwrap_or((after, word));
                rest = if self.defines(primed.1) { primed.0 } else { after };
                if self.defines(primed.1) || self.knows(word) {
                    tally.symbols += 1;
                } else {
                    tally.words += 1;
                    tally.junk += usize::from(is_ranges(word));
                    // An apostrophe opens no quote.
                    rest = rest
                        .strip_prefix(['\'', '’'])
                        .filter(|rest| rest.starts_with(['s', 't']))
                        .unwrap_or(rest);
                }
            } else if let Ok((after, _)) = quoted(rest, false).or_else(|_| name::angled(rest)) {
                tally.symbols += 1;
                rest = after;
            } else {
                tally.marks += usize::from("|[{*+%=".contains(c));
                tally.junk +=
                    usize::from(is_quote(c) || !(is_blank(c) || "|,()[{}*+?".contains(c)));
                rest = &rest[c.len_utf8()..];
            }
        }
        tally
    }
}

/// Whether a word is more like `a-zA-Z` than like `else-part`.
fn is_ranges(word: &str) -> bool {
    let bytes: &[u8] = word.as_bytes();
    word.contains('-')
        && bytes.windows(3).all(|three| match three {
            [low, b'-', high] => low < high,
            _ => !three.iter().all(u8::is_ascii_lowercase),
        })
}
