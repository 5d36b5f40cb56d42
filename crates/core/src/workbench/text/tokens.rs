//! The scanner run backwards: from a token to a text that it is scanned from.

use fastrand::Rng;

use super::letters::{Letters, Taste};
use super::palette::oddness;
use crate::Grammar;
use crate::cfg::{Cfg, Symbol, Terminal, TerminalId, TerminalSet};
use crate::grammar::{Alternative, Model, Rule, RuleId};
use crate::lexer::{self, Modes, Outcome, TokenEffect};
use crate::workbench::sentences::weighted;

/// What to write between two tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::workbench) enum Spacing {
    /// White space if the grammar skips any, and otherwise nothing.
    Blank,
    /// White space if the grammar skips any, and otherwise whatever it does skip.
    Apart,
}

/// One of the scanner's patterns.
#[derive(Clone, Debug)]
struct Pattern {
    /// A rule among the letters that matches the same.
    symbols: [Symbol; 1],
    mode: u32,
    outcome: Outcome,
    /// Whether it is one literal. That is always written the same, even if it ignores case.
    is_literal: bool,
    /// Whether it may win only by what stands around it: through a guard, or `%contextual`.
    is_conditional: bool,
    /// The plainest text found that it wins.
    plain: Option<String>,
}

impl Pattern {
    /// `None` for a skip, and for ANTLR's `more`.
    fn terminal(&self) -> Option<TerminalId> {
        match self.outcome.effect {
            TokenEffect::Emit(terminal) => Some(terminal),
            TokenEffect::Skip | TokenEffect::More => None,
        }
    }

    /// The whole token, if the pattern matches only its opener.
    fn closed(&self, text: String) -> String {
        let closer = self.outcome.closer.as_ref().and_then(|closer| closer.text(&text));
        text + &closer.unwrap_or_default()
    }

    fn after(&self, modes: &Modes) -> Modes {
        let mut modes = modes.clone();
        modes.obey(&self.outcome.commands);
        modes
    }
}

pub(super) struct TokenWriter {
    pub letters: Letters,
    /// By terminal.
    patterns: Vec<Vec<Pattern>>,
    /// Those that make no token.
    silent: Vec<Pattern>,
    grammar: Option<Grammar>,
    contextual: TerminalSet,
}

impl TokenWriter {
    /// Without a `grammar` that runs, every text is taken to win.
    pub fn new(cfg: &Cfg, grammar: Option<Grammar>) -> Self {
        let (model, terminals, contextual) = (&*cfg.model, &cfg.terminals, cfg.contextual());
        let mut spelt: Model = model.clone();
        let mut found: Vec<Pattern> = Vec::new();
        for lexer::Pattern { expr, mode, outcome, .. } in lexer::patterns(model, terminals) {
            let symbols = [Symbol::Nonterminal(RuleId(spelt.rules.len() as u32).into())];
            let is_conditional = expr.walk().any(|part| part.as_guard().is_some())
                || matches!(outcome.effect, TokenEffect::Emit(it) if contextual.contains(it));
            let pattern = Pattern {
                is_conditional,
                symbols,
                mode,
                outcome,
                is_literal: expr.as_literal().is_some(),
                plain: None,
            };
            if pattern
                .terminal()
                .is_none_or(|it| matches!(terminals[it], Terminal::Rule(_) | Terminal::Regex(_)))
            {
                spelt.rules.push(Rule::new(
                    "",
                    expr.span,
                    vec![Alternative::new(expr.into_owned())],
                ));
                found.push(pattern);
            }
        }

        let patterns: Vec<Vec<Pattern>> = vec![Vec::new(); terminals.len()];
        let mut writer = Self {
            letters: Letters::new(spelt),
            patterns,
            silent: Vec::new(),
            grammar,
            contextual,
        };
        for mut pattern in found {
            // A skip may well match both blanks and comments, so look at more than its first text.
            let wanted: usize = if pattern.terminal().is_some() { 1 } else { 30 };
            let won =
                writer.texts(&pattern).filter(|text| writer.wins(&pattern, text)).take(wanted);
            let in_context = || writer.texts(&pattern).next().filter(|_| pattern.is_conditional);
            pattern.plain = won.min_by_key(|text| plainness(text)).or_else(in_context);
            match pattern.terminal() {
                Some(terminal) => writer.patterns[terminal].push(pattern),
                None => writer.silent.push(pattern),
            }
        }
        writer
    }

    /// The plainest text of a terminal.
    pub fn plain(&self, terminal: TerminalId) -> Option<&str> {
        plainest(&self.patterns[terminal])?.plain.as_deref()
    }

    /// A text of a terminal, and the terminal that the scanner makes of it.
    pub fn rival(&self, terminal: TerminalId) -> Option<(String, TerminalId)> {
        let grammar: &Grammar = self.grammar.as_ref()?;
        let mut texts = self.patterns[terminal].iter().flat_map(|pattern| self.texts(pattern));
        texts.find_map(|text| grammar.winner(&text).map(|winner| (text, winner)))
    }

    pub fn gap(&self, modes: &Modes, spacing: Spacing) -> &str {
        let skips = self.silent.iter().filter(|pattern| {
            pattern.mode == modes.current()
                && pattern.outcome.effect == TokenEffect::Skip
                && pattern.outcome.commands.is_empty()
        });
        let is_blank = |skip: &&Pattern| skip.plain.as_deref().is_some_and(|t| t.trim().is_empty());
        let skip: Option<&Pattern> = plainest(skips.clone().filter(is_blank))
            .or_else(|| plainest(skips).filter(|_| spacing == Spacing::Apart));
        skip.and_then(|skip| skip.plain.as_deref()).unwrap_or_default()
    }

    /// A text of a terminal in the current mode, which it may change: a random one, given `rng`.
    pub fn write(
        &self,
        terminal: TerminalId,
        modes: &mut Modes,
        rng: Option<&mut Rng>,
    ) -> Option<String> {
        let within = |mode: u32| {
            self.patterns[terminal].iter().filter(move |p| p.mode == mode && p.plain.is_some())
        };
        let mut text: String = String::new();
        if within(modes.current()).next().is_none() {
            let bridge: &Pattern = plainest(self.silent.iter().filter(|pattern| {
                pattern.mode == modes.current()
                    && within(pattern.after(modes).current()).next().is_some()
            }))?;
            text.push_str(bridge.plain.as_deref()?);
            *modes = bridge.after(modes);
        }
        let (pattern, random): (&Pattern, Option<String>) = match rng {
            None => (plainest(within(modes.current()))?, None),
            Some(rng) => {
                let pattern: &Pattern = weighted(within(modes.current()), |_| 1, rng)?;
                let texts = (0..if pattern.is_literal { 0 } else { 8 }).filter_map(|_| {
                    self.letters.random(&pattern.symbols, rng.u64(..10), Taste::Readable, rng)
                });
                (
                    pattern,
                    texts.map(|text| pattern.closed(text)).find(|text| self.wins(pattern, text)),
                )
            }
        };
        *modes = pattern.after(modes);
        Some(text + random.as_ref().or(pattern.plain.as_ref())?)
    }

    /// Whether `text` is scanned as the pattern says. Only the default mode can be asked about.
    fn wins(&self, pattern: &Pattern, text: &str) -> bool {
        let grammar: Option<&Grammar> = self.grammar.as_ref().filter(|_| pattern.mode == 0);
        let may_win = |winner: Option<TerminalId>| {
            winner == pattern.terminal()
                || winner
                    .zip(pattern.terminal())
                    .is_some_and(|(it, _)| self.contextual.contains(it))
        };
        !text.is_empty() && grammar.is_none_or(|grammar| may_win(grammar.winner(text)))
    }

    /// The same texts of a pattern each time: the plainest first, and then ever wilder ones.
    fn texts<'a>(&'a self, pattern: &'a Pattern) -> impl Iterator<Item = String> + 'a {
        const TRIES: u64 = 400;
        let mut rng: Rng = Rng::with_seed(0);
        let plain: Option<String> = self.letters.plain(&pattern.symbols);
        let tries: u64 =
            if plain.as_ref().is_some_and(|text| text.len() < 1000) { TRIES } else { 0 };
        let random = (0..tries).filter_map(move |n| {
            let taste: Taste = if n < TRIES / 4 { Taste::Readable } else { Taste::Even };
            self.letters.random(&pattern.symbols, n / 10, taste, &mut rng)
        });
        plain.into_iter().chain(random).map(|text| pattern.closed(text))
    }
}

fn plainest<'p>(patterns: impl IntoIterator<Item = &'p Pattern>) -> Option<&'p Pattern> {
    let texts = patterns.into_iter().filter_map(|pattern| Some((pattern, pattern.plain.as_ref()?)));
    texts.min_by_key(|(_, text)| plainness(text)).map(|(pattern, _)| pattern)
}

/// Blanks first, which matters only to skips. Then the shortest, and the easiest to read.
fn plainness(text: &str) -> (bool, usize, u64) {
    (!text.trim().is_empty(), text.len(), text.chars().map(oddness).sum())
}
