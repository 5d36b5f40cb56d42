//! The names that a grammar's files define, and what they tell about a doubtful piece of text.

use rustc_hash::FxHashMap;

use crate::notation::text::head::names_item;
use crate::notation::text::name::{self, BuiltIn};
use crate::notation::text::quote::{self, is_quote, quoted};
use crate::notation::text::{after_blanks, before, glimpse, is_blank, starts_apart};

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
    /// Only words that have no rule: `[eE]`, or a misspelt `[exrp]`.
    Either,
    /// One mark, or several between bars: `[-]` and `[+|-]`.
    Marks,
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
    /// Quoted terminals.
    pub quotes: usize,
    /// The calls and members of a program: `f(` and `a.b`.
    pub calls: usize,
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
        let line: &str = uncommented(text);
        let Tally { symbols, words, marks, .. } = self.tally(line);
        let is_ruled: bool = line.len() >= 3 && line.bytes().all(|c| b"-=_*~#+ ".contains(&c));
        (is_ruled && words == 0) || words > 2 * (symbols + marks) || self.is_sentence(line)
    }

    /// Whether the line that `text` starts is prose beyond doubt, even if it names some rules.
    pub fn is_sentence(&self, text: &str) -> bool {
        let Ok((_, first)) = name::word(text) else { return false };
        let mut letters = first.chars();
        if !letters.next().is_some_and(char::is_uppercase)
            || !letters.all(char::is_lowercase)
            || self.knows(first)
        {
            return false;
        }
        let Tally { symbols, words, marks, .. } = self.tally(uncommented(text));
        words > 4 && words > symbols + 2 * marks
    }

    /// The name with primes that `text` starts with, if a rule has it, and the text after it.
    /// `after_word` is the text after the name's letters.
    pub fn primed<'t>(&self, text: &'t str, after_word: &'t str) -> Option<(&'t str, &'t str)> {
        let rest: &str = after_word.trim_start_matches(name::is_prime);
        let name: &str = before(text, rest);
        (rest.len() < after_word.len() && self.defines(name)).then_some((rest, name))
    }

    /// What the square brackets that `text` starts with hold.
    pub fn square(&self, text: &str) -> Square {
        const LONGEST: usize = 256;
        let is_code: bool = text.starts_with("[#x") && !glimpse(text, 16).contains(' ');
        if text.starts_with("[^") || is_code || quote::starts_range(&text[1..]) {
            return Square::Class;
        }
        let near: &str = glimpse(&text[1..], LONGEST);
        let Some((content, after)) = near.split_once(']') else {
            let is_long_class: bool = near.len() > LONGEST / 2 && !near.contains(is_blank);
            return if is_long_class { Square::Class } else { Square::Option };
        };
        if self.starts_field(content) {
            return Square::Option;
        }
        // In `[']' x]` the first `]` is quoted.
        if content.trim().chars().count() == 1
            && content.ends_with(is_quote)
            && after.starts_with(is_quote)
        {
            return Square::Option;
        }
        let is_mark = |mark: &str| mark.trim().parse().is_ok_and(|c: char| "+-.,;:!?*".contains(c));
        if content.split('|').all(is_mark) && !after.starts_with(['*', '+', '?']) {
            return Square::Marks;
        }
        let Tally { symbols, words, junk, .. } = self.tally(content);
        let is_spaced: bool = content.trim().contains(is_blank);
        let repeats_letter = || content.char_indices().any(|(at, c)| content[..at].contains(c));
        if symbols > 0 && (junk == 0 || is_spaced) {
            Square::Option
        } else if junk > 0 || words == 0 {
            Square::Class
        } else if is_spaced || repeats_letter() {
            Square::Option
        } else {
            Square::Either
        }
    }

    /// Whether what square brackets hold is more like `name:id` than like a class with a colon.
    fn starts_field(&self, content: &str) -> bool {
        let Ok((rest, field)) = name::word(after_blanks(content)) else { return false };
        let is_word: bool = content.starts_with(is_blank) || field.len() > 1;
        let is_item = |item: &str| match name::word(item) {
            Ok((_, word)) => self.knows(word),
            Err(_) => {
                item.trim_end().len() > 2 && !item.starts_with(['#', '/'])
                    || content.ends_with(is_blank)
            }
        };
        is_word && !is_ranges(field) && names_item(rest) && is_item(&rest[1..])
    }

    pub fn tally(&self, text: &str) -> Tally {
        let mut tally: Tally = Tally::default();
        let mut rest: &str = text;
        while let Some(c) = rest.chars().next() {
            if let Ok((after, word)) = name::word(rest) {
                let primed: Option<&str> = self.primed(rest, after).map(|(after, _)| after);
                let is_symbol: bool = primed.is_some() || self.knows(word);
                *(if is_symbol { &mut tally.symbols } else { &mut tally.words }) += 1;
                tally.junk += usize::from(!is_symbol && is_ranges(word));
                let is_member =
                    after.strip_prefix('.').is_some_and(|it| it.starts_with(name::is_letter));
                tally.calls += usize::from(is_member || after.starts_with('('));
                // The apostrophe of `it's` opens no quote.
                let ending =
                    after.strip_prefix(name::is_prime).and_then(|end| end.strip_prefix(['s', 't']));
                rest = primed.or(ending.filter(|rest| starts_apart(rest))).unwrap_or(after);
            } else if let Ok((after, _)) = quoted(rest).or_else(|_| name::angled(rest)) {
                tally.symbols += 1;
                tally.quotes += usize::from(is_quote(c));
                rest = after;
            } else {
                tally.marks += usize::from("|[{*+%=".contains(c));
                tally.junk += usize::from(!is_blank(c) && !"|,()[{}*+?".contains(c));
                rest = &rest[c.len_utf8()..];
            }
        }
        tally
    }
}

/// The start of the first line, up to any comment.
pub fn uncommented(text: &str) -> &str {
    let line: &str = glimpse(text, 200).trim();
    let starts_comment = |&at: &usize| {
        matches!(
            line.as_bytes()[at..],
            [b' ' | b'\t', b';', ..] | [b' ', b'/' | b'(', b'*', ..] | [b' ', b'/', b'/', ..]
        )
    };
    &line[..(0..line.len()).find(starts_comment).unwrap_or(line.len())]
}

/// Whether a word is more like `a-zA-Z` than like `else-part`.
fn is_ranges(word: &str) -> bool {
    word.contains('-')
        && word.as_bytes().windows(3).all(|three| match three {
            [low, b'-', high] => low < high || word.len() == 3,
            _ => !three.iter().all(u8::is_ascii_lowercase),
        })
}
