//! Repairs that insert, delete or replace tokens.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::{BUDGET, Search};
use crate::cfg::TerminalId;
use crate::diagnostic::near_miss;
use crate::engine::StackSet;
use crate::limits::Exceeded;
use crate::recovery::indentation::Indentation;
use crate::recovery::repair::{Cause, Repair};
use crate::recovery::style::Bits;
use crate::recovery::words;

/// How many tokens before an error any edit may lie; an edit of punctuation; and a misspelt word,
/// or a bracket that is missing or spare.
const NEAR: usize = 4;
const LOOK_BACK: usize = 48;
const FAR: usize = 600;
/// How many lines that are indented too little are tried for a missing closer.
const MOST_SUSPECTS: usize = 40;
const MOST_EDITS: usize = 3;

const MISSING_CLOSER: Bits = 0.0;
const MISSING_VALUE: Bits = 4.0;
const MISSING_OTHER: Bits = 6.0;
const DOUBLED: Bits = -0.5;
const TRAILING: Bits = -4.0;
const SPARE: Bits = 7.0;
const WRONG: Bits = 10.0;
/// For a wrong word that resembles the right one, among several edits.
const ALIKE: Bits = 0.0;
const WRONG_WORD: Bits = 24.0;
const OTHER_OPERATOR: Bits = -4.0;
const MISSPELT: Bits = -16.0;
/// For an edit that does not lie at the error.
const EARLIER: Bits = 2.0;

/// What people carry over from one language to another.
const SYNONYMS: [&[&str]; 5] =
    [&["&&", "and"], &["||", "or"], &["!", "not"], &["!=", "<>", "~=", "/="], &[":=", "="]];

impl Search<'_, '_, '_> {
    /// None lies before the token `first`.
    pub(super) fn single_edits(
        &mut self,
        indentation: &Indentation,
        first: usize,
    ) -> Result<(), Exceeded> {
        let limit: usize = self.reader.tries + BUDGET;
        // An input that just stops is cut short, so what it has is likely right.
        let is_cut_short = self.window.tokens[self.error].terminal == TerminalId::END;
        let closer: Option<TerminalId> = self.closer(self.window.configs[self.error])?;
        let keywords: Vec<&str> = words::keywords(self.cfg).collect();
        for index in (self.first.max(first).max(self.error.saturating_sub(FAR))..=self.error).rev()
        {
            let back: usize = self.error - index;
            let is_free = self.window.end_before(index) >= self.window.floor;
            let mut repairs: Vec<Repair> = Vec::new();
            if back == 0 || (is_free && back < LOOK_BACK && !is_cut_short) {
                repairs = self.edits(self.window.configs[index], index, back < NEAR)?;
            } else if self.reader.tries < limit {
                let edit = |&it: &TerminalId| {
                    Repair::edit(self.window, index..index, &[it], MISSING_CLOSER)
                };
                repairs.extend(closer.iter().map(edit));
                let [before, after] =
                    [index, index + 1].map(|it| self.reader.depth(self.window.configs[it]));
                repairs.extend(
                    self.deletion(index).filter(|_| after < before && self.is_doubled(index)),
                );
            }
            if is_free && (back < LOOK_BACK || self.resembles(index, &keywords)) {
                repairs.extend(self.respellings(index)?);
            }
            let between = self.window.end_before(index)..self.window.end_before(self.error);
            let remoteness: Bits = match &self.window.text
                [between.start as usize..between.end as usize]
            {
                // In character mode, a mark goes before the blanks.
                blanks if back < NEAR && !blanks.is_empty() && blanks.trim().is_empty() => -EARLIER,
                _ if is_cut_short => 3.0 * EARLIER,
                _ => EARLIER,
            };
            if is_free && back < NEAR {
                repairs.extend(self.other_operators(index)?);
            }
            for repair in repairs {
                self.offer(Repair {
                    cost: repair.cost + if back > 0 { remoteness } else { 0.0 },
                    ..repair
                })?;
            }
        }
        let limit: usize = self.reader.tries + 4 * BUDGET;
        for index in
            indentation.suspects().into_iter().take(MOST_SUSPECTS).take_while(|&it| it >= first)
        {
            if let Some(closer) = self.closer(self.window.configs[index])?
                && self.reader.tries < limit
            {
                let repair = Repair::edit(self.window, index..index, &[closer], MISSING_CLOSER);
                self.found.retain(|it| (&it.range, &it.tokens) != (&repair.range, &repair.tokens));
                self.offer(repair)?;
            }
        }
        Ok(())
    }

    /// Up to three edits at the error, breadth first, as in CPCT+ by Diekmann and Tratt.
    pub(super) fn several_edits(&mut self) -> Result<(), Exceeded> {
        if self.window.tokens[self.error].terminal == TerminalId::END {
            return Ok(());
        }
        let limit: usize = self.reader.tries + BUDGET.min(50 * self.learnt);
        let mut seen: FxHashSet<(StackSet, usize)> = FxHashSet::default();
        let nothing = Repair::edit(self.window, self.error..self.error, &[], 0.0);
        let mut pending =
            VecDeque::from([((self.window.configs[self.error], self.error), 1, nothing)]);
        let mut most: usize = MOST_EDITS;
        while let Some(((configs, index), count, before)) = pending.pop_front() {
            if self.reader.tries > limit || count > most {
                break;
            }
            for edit in self.edits(configs, index, true)? {
                let after = match edit.tokens.first() {
                    Some(token) => self.reader.advance(configs, token.terminal)?,
                    None => Some(configs),
                };
                let mut place = after.map(|it| (it, edit.range.end)).filter(|&it| seen.insert(it));
                let repair: Repair = before.then(self.window, edit);
                if place.is_some() && self.offer(repair.clone())? {
                    most = count;
                    continue;
                }
                while let Some((configs, index)) =
                    place.filter(|it| count < most && it.1 <= self.horizon)
                {
                    pending.push_back(((configs, index), count + 1, repair.clone()));
                    place = self
                        .reader
                        .advance(configs, self.window.tokens[index].terminal)?
                        .map(|it| (it, index + 1));
                }
            }
        }
        Ok(())
    }

    /// The edits to try before the token at `index`. Without `is_near`, only the common ones.
    fn edits(
        &mut self,
        configs: StackSet,
        index: usize,
        is_near: bool,
    ) -> Result<Vec<Repair>, Exceeded> {
        let mut edits: Vec<Repair> = Vec::new();
        let (deletion, closer) = (self.deletion(index), self.closer(configs)?);
        for terminal in self.expected(configs)? {
            let text: Option<String> = words::text_of(self.cfg, terminal);
            let cost: Bits = match text.as_deref() {
                Some(";" | "," | ")" | "]" | "}") => MISSING_CLOSER,
                Some(_) if closer == Some(terminal) => MISSING_CLOSER,
                Some(text) if is_near || !text.contains(char::is_alphanumeric) => MISSING_OTHER,
                None if is_near => MISSING_VALUE,
                _ => continue,
            };
            edits.push(Repair::edit(self.window, index..index, &[terminal], cost));
            let is_closer = |text: &str| matches!(text, ")" | "]" | "}");
            let typed: &str = self.window.text_of(self.window.tokens[index]);
            let are_closers = text.as_deref().is_some_and(is_closer) && is_closer(typed);
            if deletion.is_some() && (is_near || are_closers) {
                let is_alike: bool = typed.len() > 2 && near_miss(typed, text.as_deref()).is_some();
                let cost: Bits = if is_alike { ALIKE } else { WRONG } + self.bulk(index);
                edits.push(Repair::edit(self.window, index..index + 1, &[terminal], cost));
            }
        }
        edits.extend(deletion);
        Ok(edits)
    }

    fn deletion(&self, index: usize) -> Option<Repair> {
        let is_second = index > 0
            && self.window.text_of(self.window.tokens[index - 1])
                == self.window.text_of(self.window.tokens[index]);
        let token = self.window.tokens[index];
        let is_trailing = self.window.text_of(token) == ","
            && self.window.text[token.end as usize..].trim_start().starts_with([')', ']', '}']);
        let cost: Bits = match (is_second, is_trailing) {
            (true, _) => DOUBLED,
            (_, true) => TRAILING,
            _ => SPARE,
        } + self.bulk(index);
        self.is_free(index).then(|| Repair::edit(self.window, index..index + 1, &[], cost))
    }

    /// Text that is no token is seldom there for nothing if it is long, as an open string is.
    fn bulk(&self, index: usize) -> Bits {
        let token = self.window.tokens[index];
        let is_long = token.terminal == self.cfg.terminals.invalid()
            && self.window.text_of(token).chars().nth(1).is_some();
        if is_long { 30.0 } else { 0.0 }
    }

    /// The operators that the marks from `index` on may have been meant for, as `=` for `==`.
    fn other_operators(&mut self, index: usize) -> Result<Vec<Repair>, Exceeded> {
        let is_mark = |c: char| "=<>!&|~:+-*/".contains(c);
        let expected: Vec<TerminalId> = self.expected(self.window.configs[index])?;
        let (window, mut repairs) = (&*self.window, Vec::new());
        for end in (index + 1..=(index + 3).min(self.horizon)).filter(|&end| end >= self.error) {
            let written =
                &window.text[window.tokens[index].start as usize..window.end_before(end) as usize];
            let typed: String = written.replace(' ', "");
            if typed.is_empty() || typed.len() > 3 || !typed.chars().all(is_mark) {
                break;
            }
            let is_alike = |meant: &str| {
                let has_all = |one: &str, other: &str| other.chars().all(|c| one.contains(c));
                (meant != written && has_all(meant, &typed) && has_all(&typed, meant))
                    || SYNONYMS.iter().any(|it| {
                        meant != typed
                            && it.contains(&&*typed)
                            && it.contains(&&*meant.to_lowercase())
                    })
            };
            // To keep one of the marks is to delete the others, which has its own cost.
            let is_kept = |meant| window.tokens[index..end].iter().any(|it| it.terminal == meant);
            let alike = expected
                .iter()
                .filter(|&&it| !is_kept(it))
                .filter(|&&it| words::text_of(self.cfg, it).is_some_and(|it| is_alike(&it)));
            repairs
                .extend(alike.map(|&it| Repair::edit(window, index..end, &[it], OTHER_OPERATOR)));
        }
        Ok(repairs)
    }

    /// A quick test that spares most names a closer look.
    fn resembles(&self, index: usize, keywords: &[&str]) -> bool {
        let typed: &str = self.window.text_of(self.window.tokens[index]);
        let is_close =
            |it: &&str| it.len().abs_diff(typed.len()) < 2 && it.get(..1) == typed.get(..1);
        typed.len() > 3
            && !keywords.contains(&typed)
            && near_miss(typed, keywords.iter().copied().filter(is_close)).is_some()
    }

    /// The words that the one at `index` may be a misspelling of.
    fn respellings(&mut self, index: usize) -> Result<Vec<Repair>, Exceeded> {
        let range = words::word_at(self.cfg, self.window, index);
        if range.is_empty() || !self.is_free(index) {
            return Ok(Vec::new());
        }
        let typed: &str = &self.window.text
            [self.window.tokens[index].start as usize..self.window.end_before(range.end) as usize];
        let is_at_fault = !self.cfg.terminals.has_tokens() && range.end >= self.error;
        let meant = words::possible(self.reader, self.window.configs[index])?.into_iter();
        let repairs = meant.filter(|(word, _)| word != typed).filter_map(|(word, terminals)| {
            let is_near = word.len().abs_diff(typed.len()) <= 2
                && (near_miss(typed, [&*word]).is_some() || near_miss(&word, [typed]).is_some());
            let is_near = is_near || (is_at_fault && typed.len() > 1 && word.starts_with(typed));
            let repair = Repair::edit(
                self.window,
                range.clone(),
                &terminals,
                if is_near { MISSPELT } else { WRONG_WORD },
            );
            if is_near {
                Some(repair.because(Cause::Spelling(word)))
            } else {
                is_at_fault.then_some(repair)
            }
        });
        Ok(repairs.collect())
    }

    fn expected(&mut self, configs: StackSet) -> Result<Vec<TerminalId>, Exceeded> {
        let terminals = &self.cfg.terminals;
        let is_plain =
            |&it: &TerminalId| !terminals.is_end(it) && terminals.variants.get(it).is_none();
        Ok(self.reader.expectation(configs)?.terminals.iter().filter(is_plain).collect())
    }

    /// The literal that the shortest way to the end begins with.
    fn closer(&mut self, configs: StackSet) -> Result<Option<TerminalId>, Exceeded> {
        Ok(self
            .reader
            .completion(configs, 1)?
            .pop()
            .filter(|&it| words::text_of(self.cfg, it).is_some()))
    }
}
