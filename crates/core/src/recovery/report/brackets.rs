//! Finds the bracket or keyword that a missing one would have closed.

use super::Reporter;
use crate::cfg::{Kind, Symbol, TerminalId};
use crate::lexer::Token;
use crate::recovery::repair::Change;
use crate::recovery::words;

const BRACKETS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("{", "}")];
/// How far into a block its keyword may stand, as in `local f = function`.
const LONGEST_HEAD: usize = 12;

impl Reporter<'_, '_, '_> {
    /// What the first closer among the terminals that `change` makes up would close.
    pub(super) fn opener(&mut self, change: &Change) -> Option<Token> {
        let mut configs = *self.window.configs.get(change.old.start)?;
        for &terminal in change.new.iter().take(LONGEST_HEAD) {
            configs = self.reader.advance(configs, terminal).ok()??;
            let text: String = words::text_of(&self.plan.cfg, terminal).unwrap_or_default();
            if let Some(pair) = BRACKETS.iter().find(|pair| pair.1 == text) {
                return self.bracket(change.old.start, pair);
            } else if BRACKETS.iter().any(|pair| pair.0 == text) {
                break;
            } else if self.ends_blocks(terminal, &text) {
                let depth: u64 = self.reader.depth(configs);
                return self.keyword(change.old.start, depth);
            }
        }
        None
    }

    fn bracket(&mut self, before: usize, &(opener, closer): &(&str, &str)) -> Option<Token> {
        let mut depth: isize = 0;
        let found = self.window.tokens[..before].iter().rev().find(|&&token| {
            let made_up = (token.start == token.end)
                .then(|| words::text_of(&self.plan.cfg, token.terminal))
                .flatten();
            let text: &str = made_up.as_deref().unwrap_or(self.window.text_of(token));
            depth += isize::from(text == closer) - isize::from(text == opener);
            depth < 0
        });
        let found: Option<Token> = found.copied();
        if found.is_none() {
            self.window.ask_for_more();
        }
        found.filter(|token| token.start < token.end)
    }

    /// Whether it is a word that ends an alternative with a rule in it, as `end` does.
    fn ends_blocks(&self, terminal: TerminalId, text: &str) -> bool {
        let cfg = &self.plan.cfg;
        let is_end = |symbols: &[Symbol]| matches!(symbols, [_, Symbol::Nonterminal(_), .., Symbol::Terminal(set)] | [_, .., Symbol::Nonterminal(_), Symbol::Terminal(set)] if cfg[*set].members.contains(terminal));
        let mut productions = cfg.productions.iter().filter(|it| cfg[it.lhs].kind == Kind::Rule);
        cfg.terminals.has_tokens()
            && text.starts_with(char::is_alphabetic)
            && productions.any(|it| is_end(&it.symbols))
    }

    /// The keyword that nests most, among the first tokens since reading was last at `depth`.
    fn keyword(&mut self, before: usize, depth: u64) -> Option<Token> {
        let (reader, window) = (&mut *self.reader, &*self.window);
        let Some(start) = (0..before).rev().find(|&it| reader.depth(window.configs[it]) <= depth)
        else {
            self.window.ask_for_more();
            return None;
        };
        let is_keyword = |&index: &usize| {
            let token: Token = window.tokens[index];
            window.text_of(token).starts_with(char::is_alphabetic)
                && words::text_of(&self.plan.cfg, token.terminal).is_some()
        };
        let is_on_line = |&index: &usize| {
            !window.text[window.tokens[start].start as usize..window.tokens[index].start as usize]
                .contains('\n')
        };
        let keywords =
            (start..before.min(start + LONGEST_HEAD)).take_while(is_on_line).filter(is_keyword);
        let rise = |&index: &usize| {
            std::cmp::Reverse(
                reader
                    .depth(window.configs[index + 1])
                    .saturating_sub(reader.depth(window.configs[index])),
            )
        };
        keywords.min_by_key(rise).map(|index| window.tokens[index])
    }
}
