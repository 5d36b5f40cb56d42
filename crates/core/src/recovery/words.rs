//! Literals as whole words, in character mode too.

use std::ops::Range;

use super::reader::Reader;
use super::window::Window;
use crate::cfg::{Cfg, Spelling, Terminal, TerminalId};
use crate::engine::StackSet;
use crate::grammar::{Expr, Rule};
use crate::limits::Exceeded;
use crate::sort::Sort;

const LONGEST_WORD: usize = 40;

/// The text of a terminal that has only one, but for letter case.
pub(super) fn text_of(cfg: &Cfg, terminal: TerminalId) -> Option<String> {
    match (terminal != cfg.terminals.invalid()).then(|| &cfg.terminals[terminal])? {
        Terminal::Chars(set) => set.as_single().map(String::from),
        _ => cfg.terminals.keyword(&cfg.model, terminal).map(|it| it.text.clone()),
    }
}

/// The literals that are tokens and begin with a letter.
pub(super) fn keywords(cfg: &Cfg) -> impl Iterator<Item = &str> {
    let literals = cfg.terminals.ids().filter_map(|it| cfg.terminals.keyword(&cfg.model, it));
    literals.map(|it| &*it.text).filter(|it| it.starts_with(char::is_alphabetic))
}

/// The tokens of the word that starts at `index`. In token mode that is one, which is no literal.
pub(super) fn word_at(cfg: &Cfg, window: &Window<'_>, index: usize) -> Range<usize> {
    let is_word = |index: &usize| {
        window
            .tokens
            .get(*index)
            .is_some_and(|&it| window.text_of(it).starts_with(char::is_alphabetic))
    };
    let length: usize = match cfg.terminals.has_tokens() {
        true => {
            usize::from(is_word(&index) && text_of(cfg, window.tokens[index].terminal).is_none())
        }
        false if is_word(&index.wrapping_sub(1)) => 0,
        false => (index..index + LONGEST_WORD).take_while(is_word).count(),
    };
    index..index + length
}

/// The literals that begin with a letter and can come next, each with its terminals.
pub(super) fn possible(
    reader: &mut Reader<'_>,
    configs: StackSet,
) -> Result<Vec<(String, Vec<TerminalId>)>, Exceeded> {
    let cfg: &Cfg = &reader.plan.cfg;
    let is_word =
        |text: &str| text.starts_with(char::is_alphabetic) && text.chars().nth(1).is_some();
    if cfg.terminals.has_tokens() {
        let expectation = reader.expectation(configs)?;
        let plain =
            expectation.terminals.iter().filter(|&it| cfg.terminals.variants.get(it).is_none());
        return Ok(plain
            .filter_map(|it| Some((text_of(cfg, it).filter(|it| is_word(it))?, vec![it])))
            .collect());
    }
    let mut words: Vec<(String, Vec<TerminalId>)> = Vec::new();
    let literals = cfg.model.rules.iter().flat_map(Rule::exprs).filter_map(Expr::as_literal);
    for literal in literals.filter(|it| is_word(&it.text)) {
        if words.iter().all(|(known, _)| *known != literal.text) {
            words.extend(
                spelled_out(reader, configs, &literal.text)?.map(|it| (literal.text.clone(), it)),
            );
        }
    }
    Ok(words)
}

/// All the literals that can come next but blank ones, sorted. In character mode, those are the
/// words and the first marks of the others.
pub(super) fn literals(
    reader: &mut Reader<'_>,
    configs: StackSet,
) -> Result<Vec<String>, Exceeded> {
    let (cfg, expectation) = (&reader.plan.cfg, reader.expectation(configs)?);
    let mut found = Vec::from_iter(possible(reader, configs)?.into_iter().map(|(word, _)| word));
    // A character counts if some item is just that one, and not a class that has it.
    let is_spelt = |terminal: TerminalId| {
        let mut sets = expectation.sets.iter().map(|&set| &reader.program.sets[set].members);
        sets.any(|members| members.len() == 1 && members.contains(terminal))
    };
    for terminal in expectation.terminals.iter() {
        let is_mark = |text: &String| is_spelt(terminal) && !text.contains(char::is_alphanumeric);
        let text = text_of(cfg, terminal).filter(|it| cfg.terminals.has_tokens() || is_mark(it));
        found.extend(text.filter(|it| !it.trim().is_empty()));
    }
    found.sort_with(Ord::cmp);
    found.dedup();
    Ok(found)
}

/// The terminals of `word`, if the grammar spells it out here. A class that admits it does not count.
fn spelled_out(
    reader: &mut Reader<'_>,
    mut configs: StackSet,
    word: &str,
) -> Result<Option<Vec<TerminalId>>, Exceeded> {
    let mut terminals: Vec<TerminalId> = Vec::new();
    for c in word.chars() {
        let expectation = reader.expectation(configs)?;
        let mut spellings =
            expectation.sets.iter().flat_map(|&set| &reader.program.sets[set].spellings);
        let is_spelled =
            spellings.any(|it| matches!(it, Spelling::Cases(cases) if cases.contains(c)));
        let Some(terminal) = reader.plan.cfg.terminals.of_char(c).filter(|_| is_spelled) else {
            return Ok(None);
        };
        let Some(next) = reader.advance(configs, terminal)? else { return Ok(None) };
        terminals.push(terminal);
        configs = next;
    }
    Ok(Some(terminals))
}
