//! From terminals to text.

mod layout;
mod letters;
mod palette;
mod tokens;

use fastrand::Rng;

use super::sentences::{Shortest, weighted};
use crate::cfg::{Cfg, SetId, Symbol, Terminal, TerminalId};
use crate::grammar::RuleId;
use crate::lexer::Modes;
use crate::{Grammar, Span};
use layout::Layout;
use letters::Taste;
use palette::{Palette, oddness};
use tokens::TokenWriter;

pub(super) use tokens::Spacing;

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
    writer: Option<TokenWriter>,
    layout: Layout,
}

impl Speller {
    /// `grammar` must be compiled from the same model as `cfg`.
    pub fn new(cfg: &Cfg, grammar: Option<Grammar>) -> Self {
        let terminals = &cfg.terminals;
        let writer: Option<TokenWriter> =
            (cfg.terminals.has_tokens()).then(|| TokenWriter::new(cfg, grammar));
        let layout = Layout::new(cfg);
        let palettes: Vec<Option<Palette>> =
            terminals.iter().map(|(_, it)| letters::palette(it)).collect();
        let plain = terminals.iter().map(|(id, terminal)| match terminal {
            _ if layout.implies(id) => Some(String::new()),
            Terminal::End | Terminal::Eof => Some(String::new()),
            Terminal::Literal(literal) => Some(literal.text.clone()),
            Terminal::Chars(_) => palettes[id].as_ref()?.plainest().map(String::from),
            Terminal::Regex(_) | Terminal::Rule(_) => writer.as_ref()?.plain(id).map(str::to_owned),
        });
        Self { plain: plain.collect(), palettes, writer, layout }
    }

    /// How hard a terminal is to read; `None` if no text is scanned as it.
    pub fn oddness(&self, terminal: TerminalId) -> Option<u64> {
        let text: &str = self.plain[terminal].as_ref()?;
        Some(text.chars().map(oddness).max().unwrap_or(0) + 100 * text.len().min(8) as u64)
    }

    /// The shortest sentences among those that can be spelt.
    pub fn shortest(&self, cfg: &Cfg) -> Shortest {
        Shortest::new(cfg, |terminal| self.oddness(terminal))
    }

    /// Whether a token matches the empty string.
    pub fn matches_nothing(&self, token: RuleId) -> bool {
        self.writer.as_ref().is_some_and(|writer| writer.letters.cfg.facts.is_nullable(token))
    }

    /// Whether a rule, read as characters, matches any text at all.
    pub fn is_productive(&self, rule: RuleId) -> bool {
        self.writer.as_ref().is_none_or(|writer| writer.letters.cfg.facts.is_productive(rule))
    }

    /// For a token that never wins: one of its texts, and the terminal that takes it.
    pub fn rival(&self, terminal: TerminalId) -> Option<(String, TerminalId)> {
        self.writer.as_ref().filter(|_| self.plain[terminal].is_none())?.rival(terminal)
    }

    /// A text of a rule that is read as characters, such as a token or a part of one.
    pub fn lexeme(&self, rule: RuleId, rng: &mut Rng) -> Option<String> {
        let symbols: [Symbol; 1] = [Symbol::Nonterminal(rule.into())];
        self.writer.as_ref()?.letters.random(&symbols, 4, Taste::Readable, rng)
    }

    /// The shortest of a few such texts.
    pub fn shortest_lexeme(&self, rule: RuleId) -> Option<String> {
        let (symbols, letters) =
            ([Symbol::Nonterminal(rule.into())], &self.writer.as_ref()?.letters);
        let text =
            |seed: u64| letters.random(&symbols, 0, Taste::Readable, &mut Rng::with_seed(seed));
        (0..8).filter_map(text).min_by_key(String::len)
    }

    /// One of each leaf's terminals, mostly a readable one.
    pub fn pick(&self, cfg: &Cfg, leaves: &[SetId], rng: &mut Rng) -> Option<Vec<TerminalId>> {
        let weight = |terminal: TerminalId| match &self.palettes[terminal] {
            Some(palette) => palette.weight(),
            None => 400 * u64::from(self.plain[terminal].is_some()),
        };
        leaves
            .iter()
            .map(|&leaf| {
                weighted(cfg[leaf].members.iter().collect::<Vec<_>>().into_iter(), weight, rng)
            })
            .collect()
    }

    /// The plainest text of a sentence.
    pub fn plain(&self, sentence: &[TerminalId]) -> Spelt {
        self.spell(sentence, Spacing::Blank, None)
    }

    /// A text of a sentence: a random one, given `rng`. It follows ANTLR's modes as the scanner will.
    pub fn spell(
        &self,
        sentence: &[TerminalId],
        spacing: Spacing,
        mut rng: Option<&mut Rng>,
    ) -> Spelt {
        let mut spelt: Spelt = Spelt::default();
        let mut modes: Modes = Modes::default();
        let mut layout: Layout = self.layout;
        for &terminal in sentence {
            let plain: &str = self.plain[terminal].as_deref().unwrap_or_default();
            layout.pass(terminal);
            if let Some(writer) = &self.writer
                && !(spelt.text.is_empty() || plain.is_empty())
            {
                spelt.text += layout.line_break().as_deref().unwrap_or(writer.gap(&modes, spacing));
            }
            let text: Option<String> = match (&self.palettes[terminal], rng.as_deref_mut()) {
                (Some(palette), Some(rng)) => palette.pick(rng).map(String::from),
                (_, rng) => self.writer.as_ref().and_then(|it| it.write(terminal, &mut modes, rng)),
            };
            let start: usize = spelt.text.len();
            spelt.text.push_str(text.as_deref().unwrap_or(plain));
            spelt.spans.push(Span::new(start, spelt.text.len()));
        }
        spelt
    }
}
