//! The scanner run backwards: from a token to a text that it is scanned from.

use fastrand::Rng;

use super::letters::{Letters, Taste};
use super::palette::oddness;
use crate::Grammar;
use crate::analysis::{Terminal, Terminals};
use crate::grammar::{Alternative, Command, Model, Role, Rule, RuleId};
use crate::workbench::flat::{Symbol, weighted};

/// What to write between two tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::workbench) enum Spacing {
    /// White space if the grammar skips any, and otherwise nothing.
    Blank,
    /// White space if the grammar skips any, and otherwise whatever it does skip.
    Apart,
}

/// ANTLR's stack of modes. The default mode lies under it.
#[derive(Clone, Debug, Default)]
pub(super) struct Modes(Vec<u32>);

impl Modes {
    fn current(&self) -> u32 {
        self.0.last().copied().unwrap_or_default()
    }

    fn after(&self, pattern: &Pattern) -> Self {
        let mut stack: Vec<u32> = self.0.clone();
        for command in &pattern.commands {
            if matches!(command, Command::Mode(_) | Command::PopMode) {
                stack.pop();
            }
            if let Command::Mode(mode) | Command::PushMode(mode) = *command {
                stack.push(mode);
            }
        }
        Self(stack)
    }
}

/// An alternative of a token or a skip.
#[derive(Clone, Debug)]
struct Pattern {
    symbols: Vec<Symbol>,
    /// `None` for a skip, and for ANTLR's `more`.
    terminal: Option<usize>,
    mode: u32,
    commands: Vec<Command>,
    /// Whether it is one literal. That is always written the same, even if it ignores case.
    is_literal: bool,
    /// The plainest text found that it wins.
    plain: Option<String>,
}

pub(super) struct Lexer {
    pub letters: Letters,
    /// By terminal.
    patterns: Vec<Vec<Pattern>>,
    /// Those that make no token.
    silent: Vec<Pattern>,
    grammar: Option<Grammar>,
}

impl Lexer {
    /// Without a `grammar` that runs, every text is taken to win.
    pub fn new(model: &Model, terminals: &Terminals, grammar: Option<Grammar>) -> Self {
        let mut spelt: Model = model.clone();
        let mut rules: Vec<(RuleId, Option<usize>)> = Vec::new();
        for (id, terminal) in terminals.list().iter().enumerate() {
            match terminal {
                Terminal::Rule(rule) => rules.push((*rule, Some(id))),
                Terminal::Regex(expr) => {
                    rules.push((RuleId(spelt.rules.len() as u32), Some(id)));
                    let alternatives: Vec<Alternative> = vec![Alternative::new(expr.clone())];
                    spelt.rules.push(Rule::new("", expr.span, alternatives));
                }
                _ => {}
            }
        }
        rules.extend(model.ids().filter(|&id| model[id].role == Role::Skip).map(|id| (id, None)));

        let patterns: Vec<Vec<Pattern>> = vec![Vec::new(); terminals.len()];
        let mut lexer: Self =
            Self { letters: Letters::new(spelt), patterns, silent: Vec::new(), grammar };
        for (rule, terminal) in rules {
            for pattern in lexer.patterns_of(rule, terminal, terminals) {
                match pattern.terminal {
                    Some(terminal) => lexer.patterns[terminal].push(pattern),
                    None => lexer.silent.push(pattern),
                }
            }
        }
        lexer
    }

    /// The plainest text of a terminal.
    pub fn plain(&self, terminal: usize) -> Option<&str> {
        plainest(&self.patterns[terminal])?.plain.as_deref()
    }

    /// A text of a terminal, and the terminal that the scanner makes of it.
    pub fn rival(&self, terminal: usize) -> Option<(String, usize)> {
        let grammar: &Grammar = self.grammar.as_ref()?;
        let mut texts = self.patterns[terminal].iter().flat_map(|pattern| self.texts(pattern));
        texts.find_map(|text| grammar.winner(&text).map(|winner| (text, winner)))
    }

    pub fn gap(&self, modes: &Modes, spacing: Spacing) -> &str {
        let skips = self.silent.iter().filter(|pattern| {
            pattern.mode == modes.current() && pattern.commands.iter().all(|&c| c == Command::Skip)
        });
        let is_blank = |skip: &&Pattern| skip.plain.as_deref().is_some_and(|t| t.trim().is_empty());
        let skip: Option<&Pattern> = plainest(skips.clone().filter(is_blank))
            .or_else(|| plainest(skips).filter(|_| spacing == Spacing::Apart));
        skip.and_then(|skip| skip.plain.as_deref()).unwrap_or_default()
    }

    /// A text of a terminal in the current mode, which it may change: a random one, given `rng`.
    pub fn write(
        &self,
        terminal: usize,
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
                    && within(modes.after(pattern).current()).next().is_some()
            }))?;
            text.push_str(bridge.plain.as_deref()?);
            *modes = modes.after(bridge);
        }
        let (pattern, random): (&Pattern, Option<String>) = match rng {
            None => (plainest(within(modes.current()))?, None),
            Some(rng) => {
                let pattern: &Pattern = weighted(within(modes.current()), |_| 1, rng)?;
                let mut texts = (0..if pattern.is_literal { 0 } else { 8 }).filter_map(|_| {
                    self.letters.random(&pattern.symbols, rng.u64(..10), Taste::Readable, rng)
                });
                (pattern, texts.find(|text| self.wins(pattern, text)))
            }
        };
        *modes = modes.after(pattern);
        Some(text + random.as_ref().or(pattern.plain.as_ref())?)
    }

    fn patterns_of(&self, id: RuleId, own: Option<usize>, terminals: &Terminals) -> Vec<Pattern> {
        let rule: &Rule = &self.letters.flat.model[id];
        let pattern = |(alternative, &production): (&Alternative, &usize)| {
            let made = |made: Option<usize>, command: &Command| match command {
                Command::Skip | Command::More => None,
                Command::Type(other) => made.and(terminals.of_rule(*other)),
                _ => made,
            };
            let pattern: Pattern = Pattern {
                symbols: self.letters.flat.productions[production].symbols.clone(),
                terminal: alternative.commands.iter().fold(own, made),
                mode: rule.mode,
                commands: alternative.commands.clone(),
                is_literal: alternative.body.as_literal().is_some(),
                plain: None,
            };
            // A skip may well match both blanks and comments, so look at more than its first text.
            let wanted: usize = if pattern.terminal.is_some() { 1 } else { 30 };
            let won = self.texts(&pattern).filter(|text| self.wins(&pattern, text)).take(wanted);
            let plain: Option<String> = won.min_by_key(|text| plainness(text));
            Pattern { plain, ..pattern }
        };
        let productions: &[usize] = &self.letters.flat.parts[id.index()].productions;
        rule.alternatives.iter().zip(productions).map(pattern).collect()
    }

    /// Whether `text` is scanned as the pattern says. Only the default mode can be asked about.
    fn wins(&self, pattern: &Pattern, text: &str) -> bool {
        let grammar: Option<&Grammar> = self.grammar.as_ref().filter(|_| pattern.mode == 0);
        !text.is_empty() && grammar.is_none_or(|grammar| grammar.winner(text) == pattern.terminal)
    }

    /// The same texts of a pattern each time: the plainest first, and then ever wilder ones.
    fn texts<'a>(&'a self, pattern: &'a Pattern) -> impl Iterator<Item = String> + 'a {
        const TRIES: u64 = 400;
        let mut rng: Rng = Rng::with_seed(0);
        let plain: Option<String> = self.letters.plain(&pattern.symbols);
        let tries: u64 =
            if plain.as_ref().is_some_and(|text| text.len() < 1000) { TRIES } else { 0 };
        plain.into_iter().chain((0..tries).filter_map(move |n| {
            let taste: Taste = if n < TRIES / 4 { Taste::Readable } else { Taste::Even };
            self.letters.random(&pattern.symbols, n / 10, taste, &mut rng)
        }))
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
