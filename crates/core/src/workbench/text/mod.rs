//! From terminals to text.

mod letters;
mod lexer;
mod palette;

use fastrand::Rng;

use super::flat::{Flat, Shortest, Symbol, weighted};
use crate::analysis::Terminal;
use crate::grammar::RuleId;
use crate::{Grammar, Span};
use letters::Taste;
use lexer::{Lexer, Modes};
use palette::{Palette, oddness};

pub(super) use lexer::Spacing;

/// A text, and where each of its terminals lies.
#[derive(Clone, Debug, Default)]
pub(super) struct Spelt {
    pub text: String,
    pub spans: Vec<Span>,
}

pub(super) struct Speller {
    /// By terminal: a short text that is scanned as it, if there is one.
    plain: Vec<Option<String>>,
    /// By terminal, for a class of characters.
    palettes: Vec<Option<Palette>>,
    /// In token mode.
    lexer: Option<Lexer>,
}

impl Speller {
    /// `grammar` must be compiled from the same model as `flat`.
    pub fn new(flat: &Flat, grammar: Option<Grammar>) -> Self {
        let terminals: &[Terminal] = flat.facts.terminals.list();
        let lexer: Option<Lexer> = (flat.facts.terminals.has_tokens())
            .then(|| Lexer::new(&flat.model, &flat.facts.terminals, grammar));
        let palettes: Vec<Option<Palette>> = terminals.iter().map(letters::palette).collect();
        let plain = terminals.iter().enumerate().map(|(id, terminal)| match terminal {
            Terminal::End | Terminal::Eof => Some(String::new()),
            Terminal::Literal(literal) => Some(literal.text.clone()),
            Terminal::Chars(_) => palettes[id].as_ref()?.plainest().map(String::from),
            Terminal::Regex(_) | Terminal::Rule(_) => lexer.as_ref()?.plain(id).map(str::to_owned),
        });
        Self { plain: plain.collect(), palettes, lexer }
    }

    /// How hard a terminal is to read; `None` if no text is scanned as it.
    pub fn oddness(&self, terminal: usize) -> Option<u64> {
        let text: &str = self.plain[terminal].as_ref()?;
        Some(text.chars().map(oddness).max().unwrap_or(0) + 100 * text.len().min(8) as u64)
    }

    /// The shortest sentences among those that can be spelt.
    pub fn shortest(&self, flat: &Flat) -> Shortest {
        Shortest::new(flat, |terminal| self.oddness(terminal))
    }

    /// Whether a token matches the empty string.
    pub fn matches_nothing(&self, token: RuleId) -> bool {
        self.lexer.as_ref().is_some_and(|lexer| lexer.letters.flat.facts.nullable[token.index()])
    }

    /// Whether a rule, read as characters, matches any text at all.
    pub fn is_productive(&self, rule: RuleId) -> bool {
        self.lexer.as_ref().is_none_or(|lexer| lexer.letters.flat.facts.productive[rule.index()])
    }

    /// For a token that never wins: one of its texts, and the terminal that takes it.
    pub fn rival(&self, terminal: usize) -> Option<(String, usize)> {
        self.lexer.as_ref().filter(|_| self.plain[terminal].is_none())?.rival(terminal)
    }

    /// A text of a rule that is read as characters, such as a token or a part of one.
    pub fn lexeme(&self, rule: RuleId, rng: &mut Rng) -> Option<String> {
        let symbols: [Symbol; 1] = [Symbol::Part(rule.index())];
        self.lexer.as_ref()?.letters.random(&symbols, 4, Taste::Readable, rng)
    }

    /// One of each leaf's terminals, mostly a readable one.
    pub fn pick(&self, flat: &Flat, leaves: &[usize], rng: &mut Rng) -> Option<Vec<usize>> {
        let weight = |terminal: usize| match &self.palettes[terminal] {
            Some(palette) => palette.weight(),
            None => 400 * u64::from(self.plain[terminal].is_some()),
        };
        leaves
            .iter()
            .map(|&leaf| weighted(flat.leaves[leaf].iter().copied(), weight, rng))
            .collect()
    }

    /// The plainest text of a sentence.
    pub fn plain(&self, sentence: &[usize]) -> Spelt {
        self.spell(sentence, Spacing::Blank, None)
    }

    /// A text of a sentence: a random one, given `rng`. It follows ANTLR's modes as the scanner will.
    pub fn spell(&self, sentence: &[usize], spacing: Spacing, mut rng: Option<&mut Rng>) -> Spelt {
        let mut spelt: Spelt = Spelt::default();
        let mut modes: Modes = Modes::default();
        for &terminal in sentence {
            let plain: &str = self.plain[terminal].as_deref().unwrap_or_default();
            if let Some(lexer) = &self.lexer
                && !(spelt.text.is_empty() || plain.is_empty())
            {
                spelt.text.push_str(lexer.gap(&modes, spacing));
            }
            let text: Option<String> = match (&self.palettes[terminal], rng.as_deref_mut()) {
                (Some(palette), Some(rng)) => palette.pick(rng).map(String::from),
                (_, rng) => self.lexer.as_ref().and_then(|l| l.write(terminal, &mut modes, rng)),
            };
            let start: usize = spelt.text.len();
            spelt.text.push_str(text.as_deref().unwrap_or(plain));
            spelt.spans.push(Span::new(start, spelt.text.len()));
        }
        spelt
    }
}
