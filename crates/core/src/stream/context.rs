//! What the parser can take next, for the scanner to go by.

use rustc_hash::FxHashMap;

use crate::cfg::{Cfg, LINE_END, Symbol, TerminalId, TerminalSet};
use crate::engine::StackSet;
use crate::lexer::{Attempt, Lines, Outcome, Scanner, Token, TokenEffect};
use crate::limits::Exceeded;
use crate::plan::Plan;
use crate::recovery::Reader;
use crate::work::Stop;

/// It reads the tokens only as far as it is asked about them.
pub(super) struct Context<'a> {
    reader: Reader<'a>,
    /// How many tokens have been read, and where that has led. `None` after an error.
    read: usize,
    configs: Option<StackSet>,
    /// The tokens that compete only where the parser can take them.
    contextual: TerminalSet,
    /// Those of them that are running text: a lone space is one.
    texts: TerminalSet,
    /// After an error there is no context left but the last token: what may follow that anywhere.
    followers: FxHashMap<TerminalId, TerminalSet>,
    /// The limit that ended the reading.
    pub stop: Option<Stop>,
}

impl<'a> Context<'a> {
    pub fn new(mut reader: Reader<'a>, scanner: &mut Scanner<'_>) -> Self {
        let cfg: &Cfg = &reader.plan.cfg;
        let contextual: TerminalSet = cfg.contextual();
        let texts = cfg.terminals.set(scanner.blank_tokens().filter(|&it| contextual.contains(it)));
        let configs = Some(reader.start());
        Self {
            reader,
            read: 0,
            configs,
            contextual,
            texts,
            followers: FxHashMap::default(),
            stop: None,
        }
    }

    pub fn plan(&self) -> &'a Plan {
        self.reader.plan
    }

    /// The longest match at an offset in a mode, without the contextual tokens that cannot come
    /// after `tokens`. If nothing else matches they do count, so that an error names what it found.
    pub fn attempt<'s>(
        &mut self,
        scanner: &mut Scanner<'s>,
        (at, mode): (usize, u32),
        lines: &Lines<'_>,
        tokens: &[Token],
    ) -> Attempt<'s> {
        let matches: Vec<(&Outcome, usize)> = scanner.matches(at, mode);
        let Some(&longest) = matches.first() else { return scanner.attempt(at, mode) };
        let plan: &Plan = self.plan();
        let mut is_candidate = |context: &mut Self, outcome: &Outcome| match outcome.effect {
            TokenEffect::Emit(mut terminal) if context.contextual.contains(terminal) => {
                let mut next: Vec<TerminalId> = Vec::new();
                let starts_line =
                    lines.clone().cross(at, scanner, &mut |it| next.push(it.terminal));
                if starts_line {
                    terminal = plan.cfg.terminals.variants.with_test(terminal, LINE_END);
                }
                context.can_take(tokens, &[&next[..], &[terminal]].concat())
            }
            _ => true,
        };
        let is_text = |context: &Self, outcome: &Outcome| matches!(outcome.effect, TokenEffect::Emit(it) if context.texts.contains(it));
        let best = match matches.iter().all(|(outcome, _)| outcome.effect == longest.0.effect) {
            true => longest,
            false => {
                // Where running text can stand, what looks like a comment or a gap is a part of it.
                let is_in_text =
                    matches.iter().any(|(it, _)| is_text(self, it) && is_candidate(self, it));
                let competing =
                    matches.iter().filter(|(it, _)| !is_in_text || it.effect != TokenEffect::Skip);
                competing.copied().find(|(it, _)| is_candidate(self, it)).unwrap_or(longest)
            }
        };
        Attempt { best: Some(best), reach: best.1 }
    }

    /// Whether some sentence begins with `tokens` and goes on with `next`.
    pub fn can_take(&mut self, tokens: &[Token], next: &[TerminalId]) -> bool {
        let offset: u32 = tokens.last().map_or(0, |token| token.end);
        self.try_to_take(tokens, next).unwrap_or_else(|exceeded| {
            (self.configs, self.stop) = (None, Some(Stop::Limit(exceeded, offset)));
            false
        })
    }

    fn try_to_take(&mut self, tokens: &[Token], next: &[TerminalId]) -> Result<bool, Exceeded> {
        while let Some((configs, token)) = self.configs.zip(tokens.get(self.read)) {
            self.configs = self.advance(configs, token.terminal)?;
            self.reader.tidy(self.configs.as_mut_slice());
            self.read += 1;
        }
        let Some(mut configs) = self.configs else {
            let row: Vec<TerminalId> = tokens
                .last()
                .map(|it| it.terminal)
                .into_iter()
                .chain(next.iter().copied())
                .collect();
            return Ok(row.windows(2).all(|pair| self.may_follow(pair[0], pair[1])));
        };
        for &terminal in next {
            let Some(after) = self.advance(configs, terminal)? else { return Ok(false) };
            configs = after;
        }
        Ok(true)
    }

    /// The tests that look beyond a token cannot have run yet, so either result counts.
    fn advance(
        &mut self,
        from: StackSet,
        terminal: TerminalId,
    ) -> Result<Option<StackSet>, Exceeded> {
        let Cfg { guards, terminals, .. } = &*self.plan().cfg;
        let mut variants: Vec<TerminalId> = vec![terminal];
        for &test in guards.tests_at(terminals.variants.base(terminal)) {
            variants.extend(
                variants.clone().into_iter().map(|it| terminals.variants.with_test(it, test)),
            );
        }
        self.reader.advance_by_any(from, &variants)
    }

    fn may_follow(&mut self, last: TerminalId, next: TerminalId) -> bool {
        let cfg: &Cfg = &self.plan().cfg;
        let followers = self.followers.entry(last).or_insert_with(|| followers(cfg, last));
        followers.is_empty() || followers.contains(next) || next == TerminalId::END
    }
}

fn followers(cfg: &Cfg, terminal: TerminalId) -> TerminalSet {
    let mut followers = cfg.terminals.none();
    for production in &cfg.productions {
        for (index, &symbol) in production.symbols.iter().enumerate() {
            if matches!(symbol, Symbol::Terminal(set) if cfg[set].members.contains(terminal)) {
                let rest: &[Symbol] = &production.symbols[index + 1..];
                followers.union_with(&cfg.first(rest));
                if cfg.is_nullable(rest) {
                    followers.union_with(cfg.follow(production.lhs));
                }
            }
        }
    }
    followers
}
