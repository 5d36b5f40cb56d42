//! How the author writes: which tokens follow which, and with what spacing.
//!
//! It is an n-gram model of the input itself, so it needs no knowledge of the language. Of two
//! repairs that both parse, the one that makes the text more like the rest of it is the likelier.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::indentation::indent_before;
use super::window::Window;
use crate::lexer::Token;
use crate::plan::Plan;

/// How unlikely something is: one more halves its chance.
pub(super) type Bits = f32;

/// How many tokens before one are its context.
pub(super) const CONTEXT: usize = 4;
/// How many sightings of a context it takes to outweigh a shorter one.
const DOUBT: f32 = 3.0;
/// With this many tokens to learn from, the model counts for half.
const HALF_TRUST: f32 = 100.0;
/// A model of so little text is too sure of itself, so a change beyond this counts for half.
const PLAUSIBLE: Bits = 8.0;
/// What a name or a string costs that the input has elsewhere, and each byte of one that it has not.
const KNOWN_TEXT: Bits = 6.0;
const NEW_BYTE: Bits = 3.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Gap {
    #[default]
    None,
    Blank,
    LineEnd,
}

#[derive(Clone, Copy, Default)]
struct Word {
    terminal: u32,
    /// What stands before it.
    gap: Gap,
    /// A hash of its text, unless it is a literal or was made up.
    text: u64,
}

pub(super) struct Style<'a> {
    plan: &'a Plan,
    /// The indices of the tokens that it has learnt from.
    learnt: Range<usize>,
    /// By the hash of a context, of a context with what followed it, or of a text.
    counts: FxHashMap<u64, i32>,
    trust: f32,
}

fn hash(value: impl std::hash::Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

/// Within a tenth of a bit, and the same on every machine.
fn bits(chance: f32) -> Bits {
    127.0 - chance.to_bits() as f32 / (1 << 23) as f32
}

/// The contexts of the last of `words`, from the shortest to the most telling.
fn contexts(words: &[Word]) -> [u64; 7] {
    let before =
        |back: usize| words.len().checked_sub(back + 1).map_or(Word::default(), |at| words[at]);
    let [a, b, c, d] = [1, 2, 3, 4].map(before);
    [
        hash(0),
        hash((1, a.terminal)),
        hash((2, a.terminal, a.gap, b.terminal)),
        hash((3, a.terminal, a.gap, b.terminal, b.gap, c.terminal)),
        hash((4, a.terminal, a.text, b.terminal, b.text)),
        hash((5, a.terminal, b.terminal, b.text, c.terminal, c.text)),
        hash((6, a.terminal, b.terminal, c.terminal, c.text, d.terminal, d.text)),
    ]
}

impl<'a> Style<'a> {
    pub fn new(plan: &'a Plan, window: &Window<'_>, learnt: Range<usize>) -> Self {
        let trust: f32 = learnt.len() as f32 / (learnt.len() as f32 + HALF_TRUST);
        let counts = FxHashMap::with_capacity_and_hasher(7 * learnt.len(), FxBuildHasher);
        let mut style = Self { plan, learnt: learnt.clone(), counts, trust };
        let words: Vec<Word> =
            style.words(window, &window.tokens[learnt.start.saturating_sub(CONTEXT)..learnt.end]);
        style.count(&words, words.len() - learnt.len()..words.len(), 1);
        style
    }

    /// How much less likely the input is with `tokens` in place of `range`. `weighs_texts` says
    /// whether to count the letters of names and strings too.
    pub fn change(
        &mut self,
        window: &Window<'_>,
        range: Range<usize>,
        tokens: &[Token],
        weighs_texts: bool,
    ) -> Bits {
        let (first, end) =
            (range.start.saturating_sub(CONTEXT), (range.end + CONTEXT).min(window.tokens.len()));
        let old: Vec<Word> = self.words(window, &window.tokens[first..end]);
        let (start, after) = (range.start - first, range.end - first);
        let mut new: Vec<Word> =
            [&old[..start], &self.words(window, tokens), &old[after..]].concat();
        // The place itself is no evidence of how the author writes.
        let own = self.learnt.start.clamp(range.start, end) - first
            ..self.learnt.end.clamp(range.start, end) - first;
        self.count(&old, own.clone(), -1);

        let (gap, next) = (old[start].gap, start + tokens.len());
        let mut cost = |gaps: [Gap; 2]| {
            if let Some(word) = new.get_mut(next) {
                word.gap = gaps[1];
            }
            new[start].gap = gaps[0];
            (start..new.len()).map(|last| self.surprise(&new[..=last])).sum::<Bits>()
        };
        let following: Gap = old.get(after).map_or(Gap::None, |word| word.gap);
        let mut change: Bits = match range.is_empty() && self.plan.cfg.terminals.has_tokens() {
            // The gap was on one side of the token that is missing.
            true => {
                let gaps =
                    [Gap::None, Gap::Blank, Gap::LineEnd].into_iter().filter(|&it| it <= gap);
                gaps.flat_map(|it| [[it, gap], [gap, it]]).map(cost).fold(Bits::MAX, Bits::min)
            }
            false if tokens.is_empty() => cost([gap.max(following); 2]),
            false => cost([gap, following]),
        };
        change -= (start..old.len()).map(|last| self.surprise(&old[..=last])).sum::<Bits>();
        change = self.trust * (change + change.clamp(-PLAUSIBLE, PLAUSIBLE)) / 2.0;
        if weighs_texts {
            change += self.spelling(window, tokens) - self.spelling(window, &window.tokens[range]);
        }
        self.count(&old, own, 1);
        change
    }

    /// What it costs that this very token is there by mistake, of all that could be.
    pub fn rarity(&self, window: &Window<'_>, token: Token) -> Bits {
        let words: Vec<Word> = self.words(window, &[token]);
        self.trust * bits(self.chance(&contexts(&words)[..1], words[0]))
    }

    fn words(&self, window: &Window<'_>, tokens: &[Token]) -> Vec<Word> {
        let (model, terminals) = (&self.plan.cfg.model, &self.plan.cfg.terminals);
        let word = |&token: &Token| {
            let (start, text) = (token.start as usize, window.text_of(token));
            let gap = match window.text[..start].ends_with(char::is_whitespace) {
                false => Gap::None,
                true if !terminals.has_tokens() => Gap::None,
                true if indent_before(window.text, start).is_some() => Gap::LineEnd,
                true => Gap::Blank,
            };
            let is_literal = token.terminal != terminals.invalid()
                && terminals.literal(model, token.terminal).is_some();
            let text: u64 = if is_literal || text.is_empty() || !terminals.has_tokens() {
                0
            } else {
                hash(text)
            };
            Word { terminal: token.terminal.0 + 1, gap, text }
        };
        tokens.iter().map(word).collect()
    }

    fn count(&mut self, words: &[Word], range: Range<usize>, times: i32) {
        for last in range {
            let Word { terminal, gap, text } = words[last];
            for context in contexts(&words[..=last]) {
                *self.counts.entry(context).or_default() += times;
                *self.counts.entry(hash((context, terminal, gap))).or_default() += times;
            }
            if text != 0 {
                *self.counts.entry(text).or_default() += times;
            }
        }
    }

    fn seen(&self, key: u64) -> f32 {
        self.counts.get(&key).map_or(0.0, |&count| count as f32)
    }

    fn chance(&self, contexts: &[u64], word: Word) -> f32 {
        let even: f32 = 1.0 / (3 * self.plan.cfg.terminals.len().min(100)) as f32;
        contexts.iter().fold(even, |shorter, &context| {
            (self.seen(hash((context, word.terminal, word.gap))) + DOUBT * shorter)
                / (self.seen(context) + DOUBT)
        })
    }

    /// Of the last word, after the others.
    fn surprise(&self, words: &[Word]) -> Bits {
        bits(self.chance(&contexts(words), words[words.len() - 1]))
    }

    fn spelling(&self, window: &Window<'_>, tokens: &[Token]) -> Bits {
        let cost = |(word, token): (Word, &Token)| match word.text {
            0 => 0.0,
            text if self.seen(text) > 0.0 => KNOWN_TEXT,
            _ => KNOWN_TEXT + NEW_BYTE * (token.end - token.start) as f32,
        };
        self.words(window, tokens).into_iter().zip(tokens).map(cost).sum()
    }
}
