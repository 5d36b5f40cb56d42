//! Finds the cheapest edit of the tokens that lets parsing go on.
//!
//! This is CPCT+ by Diekmann and Tratt, on configuration sets in place of LR stacks. It departs from it
//! in two ways: the budget counts steps and not time, so results never vary; and one edit may
//! lie before the error, since a mistake often shows only later.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::reader::Reader;
use crate::cfg::TerminalId;
use crate::diagnostic::near_miss;
use crate::engine::StackSet;
use crate::lexer::Token;
use crate::limits::Exceeded;

/// A repair works if this many tokens can be read after it.
const PROOF: usize = 3;
/// Repairs that get this far are equally good.
const HORIZON: usize = 2000;
const MOST_EDITS: usize = 3;
/// The terminals that each stage of the search may try.
const BUDGET: usize = 60_000;
/// How many terminals may be made up to reach a token that is safe to go on with.
const LONGEST_BRIDGE: usize = 24;
/// How many terminals may be made up to finish the input.
const LONGEST_COMPLETION: usize = 1 << 22;
/// The reach of a repair after which the whole input is read.
const ACCEPTED: usize = usize::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Edit {
    Insert(TerminalId),
    Delete,
    Replace(TerminalId),
    /// A token between two edits.
    Keep,
}

#[derive(Clone, Debug)]
pub(super) struct Repair {
    /// The index of the token at which the edits begin.
    pub at: usize,
    pub edits: Vec<Edit>,
    /// Whether it is a likely fix, and not just a way to go on.
    pub is_likely: bool,
    /// Whether it makes up all the rest of a sentence.
    pub finishes: bool,
}

/// A configuration set, and the index of the token to read next.
type Point = (StackSet, usize);

pub(super) struct Search<'s, 'a> {
    reader: &'s mut Reader<'a>,
    text: &'s str,
    tokens: &'s [Token],
    error: usize,
    reaches: FxHashMap<Point, usize>,
}

impl<'s, 'a> Search<'s, 'a> {
    pub fn new(
        reader: &'s mut Reader<'a>,
        text: &'s str,
        tokens: &'s [Token],
        error: usize,
    ) -> Self {
        Self { reader, text, tokens, error, reaches: FxHashMap::default() }
    }

    /// `history` holds the configuration sets before the last few tokens, and last the one at the error.
    pub fn run(mut self, history: &[StackSet]) -> Result<Option<Repair>, Exceeded> {
        if let Some(repair) = self.one_edit(history)? {
            return Ok(Some(repair));
        }
        let configs: StackSet = history[history.len() - 1];
        if self.error < self.tokens.len()
            && let Some(repair) = self.several_edits(configs)?
        {
            return Ok(Some(repair));
        }
        self.resynchronise(configs)
    }

    /// The one edit that gets furthest. On a tie a misspelt word wins, and then the nearest.
    fn one_edit(&mut self, history: &[StackSet]) -> Result<Option<Repair>, Exceeded> {
        // An input that just stops is cut short; what it has is likely right.
        let depth: usize = if self.error == self.tokens.len() { 1 } else { history.len() };
        let places: Vec<Point> = history
            .iter()
            .rev()
            .take(depth)
            .enumerate()
            .map(|(back, &it)| (it, self.error - back))
            .collect();
        let limit: usize = self.reader.tries + BUDGET;
        let mut best: Option<(usize, Repair)> = None;
        let misspelt = places.iter().take(PROOF).map(|&place| (place, true));
        for (place, only_respelling) in misspelt.chain(places.iter().map(|&place| (place, false))) {
            let edits: Vec<Edit> = if only_respelling {
                self.respelling(place)?.into_iter().collect()
            } else {
                self.edits(place)?
            };
            for edit in edits {
                if self.reader.tries > limit
                    || best.as_ref().is_some_and(|(reach, _)| *reach >= self.error + HORIZON)
                {
                    return Ok(best.map(|(_, repair)| repair));
                }
                // Where the rest reads well, a token that was in order is likely meant.
                let reads_the_rest: bool =
                    best.as_ref().is_some_and(|(reach, _)| *reach >= self.tokens.len());
                if reads_the_rest && place.1 < self.error && matches!(edit, Edit::Replace(_)) {
                    continue;
                }
                let Some(after) = self.apply(place, edit)? else { continue };
                let reach: usize = self.reach(after)?;
                if self.works(after.1.max(self.error), reach)
                    && best.as_ref().is_none_or(|(furthest, _)| reach > *furthest)
                {
                    best = Some((
                        reach,
                        Repair { at: place.1, edits: vec![edit], is_likely: true, finishes: false },
                    ));
                }
            }
        }
        Ok(best.map(|(_, repair)| repair))
    }

    /// Breadth first, so that fewer edits win; among as many, those that get furthest.
    fn several_edits(&mut self, configs: StackSet) -> Result<Option<Repair>, Exceeded> {
        let limit: usize = self.reader.tries + BUDGET;
        let mut best: Option<(usize, usize, Vec<Edit>)> = None;
        let mut seen: FxHashSet<Point> = FxHashSet::default();
        let mut pending: VecDeque<(Point, usize, Vec<Edit>)> =
            VecDeque::from([((configs, self.error), 1, Vec::new())]);
        while let Some((place, cost, before)) = pending.pop_front() {
            if self.reader.tries > limit || best.as_ref().is_some_and(|best| cost > best.0) {
                break;
            }
            for edit in self.edits(place)? {
                let Some(after) = self.apply(place, edit)?.filter(|&after| seen.insert(after))
                else {
                    continue;
                };
                let mut edits: Vec<Edit> = [&before[..], &[edit]].concat();
                let reach: usize = self.reach(after)?;
                if self.works(after.1, reach) {
                    best = best.filter(|best| best.1 >= reach).or(Some((cost, reach, edits)));
                    continue;
                }
                let mut next: Option<Point> = Some(after).filter(|_| cost < MOST_EDITS);
                while let Some(place) = next {
                    pending.push_back((place, cost + 1, edits.clone()));
                    edits.push(Edit::Keep);
                    next = self.apply(place, Edit::Keep)?;
                }
            }
        }
        Ok(best.map(|(.., edits)| Repair {
            at: self.error,
            edits,
            is_likely: true,
            finishes: false,
        }))
    }

    /// Skips to the first token with which parsing can go on, once a little of what is under
    /// way has been finished. At the end of the input, finishes all of it.
    fn resynchronise(&mut self, configs: StackSet) -> Result<Option<Repair>, Exceeded> {
        let at: usize = self.error;
        let repair = |deleted: usize, inserted: &[TerminalId]| {
            let edits = std::iter::repeat_n(Edit::Delete, deleted)
                .chain(inserted.iter().copied().map(Edit::Insert));
            Repair { at, edits: edits.collect(), is_likely: deleted == 0, finishes: false }
        };
        let bridge: Vec<TerminalId> = self.reader.completion(configs, LONGEST_BRIDGE)?;
        let mut sets: Vec<StackSet> = vec![configs];
        for &terminal in &bridge {
            sets.extend(self.reader.advance(sets[sets.len() - 1], terminal)?);
        }
        for index in self.error..self.tokens.len() {
            for (inserted, &configs) in sets.iter().enumerate() {
                let reach: usize = self.reach((configs, index))?;
                if self.works(index, reach) {
                    return Ok(Some(repair(index - self.error, &bridge[..inserted])));
                }
            }
        }
        let completion: Vec<TerminalId> = self.reader.completion(configs, LONGEST_COMPLETION)?;
        Ok((completion.len() < LONGEST_COMPLETION).then(|| Repair {
            finishes: true,
            ..repair(self.tokens.len() - self.error, &completion)
        }))
    }

    /// The edits to try at a place, the likelier first.
    fn edits(&mut self, (configs, index): Point) -> Result<Vec<Edit>, Exceeded> {
        let (model, terminals) = (&*self.reader.plan.draft.model, &self.reader.plan.cfg.terminals);
        let mut expected: Vec<TerminalId> =
            self.reader.expectation(configs)?.terminals.iter().collect();
        expected.retain(|&it| !terminals.is_end(it) && terminals.variants.get(it).is_none());
        expected.sort_by_key(|&terminal| {
            match terminals.literal(model, terminal).map(|it| it.text.as_str()) {
                Some(";" | "," | ")" | "]" | "}") => 0,
                None => 1,
                Some(_) => 2,
            }
        });
        let mut edits: Vec<Edit> = expected.iter().copied().map(Edit::Insert).collect();
        if let Some(&token) = self.tokens.get(index) {
            let is_doubled: bool =
                index > 0 && self.text_of(self.tokens[index - 1]) == self.text_of(token);
            edits.insert(if is_doubled { 0 } else { edits.len() }, Edit::Delete);
            edits.extend(expected.iter().copied().map(Edit::Replace));
        }
        Ok(edits)
    }

    /// The keyword that the token at a place may be a misspelling of.
    fn respelling(&mut self, (configs, index): Point) -> Result<Option<Edit>, Exceeded> {
        let (model, terminals) = (&*self.reader.plan.draft.model, &self.reader.plan.cfg.terminals);
        let Some(&token) = self.tokens.get(index) else { return Ok(None) };
        let expected = self.reader.expectation(configs)?.terminals;
        let words: Vec<(TerminalId, &str)> = expected
            .iter()
            .filter_map(|it| Some((it, terminals.literal(model, it)?.text.as_str())))
            .collect();
        let near: Option<&str> = near_miss(self.text_of(token), words.iter().map(|word| word.1));
        Ok(words.iter().find(|word| Some(word.1) == near).map(|word| Edit::Replace(word.0)))
    }

    /// Whether reading from the token `from` up to `reach` shows that a repair is good. Text that
    /// is no token is a mistake of its own, and no fault of the repair.
    fn works(&self, from: usize, reach: usize) -> bool {
        let is_invalid = |token: &Token| token.terminal == self.reader.plan.cfg.terminals.invalid();
        reach >= from + PROOF || (reach > from && self.tokens.get(reach).is_some_and(is_invalid))
    }

    fn text_of(&self, token: Token) -> &'s str {
        &self.text[token.span().range()]
    }

    fn apply(&mut self, (configs, index): Point, edit: Edit) -> Result<Option<Point>, Exceeded> {
        let (terminal, next): (TerminalId, usize) = match (edit, self.tokens.get(index)) {
            (Edit::Insert(terminal), _) => (terminal, index),
            (_, None) => return Ok(None),
            (Edit::Delete, _) => return Ok(Some((configs, index + 1))),
            (Edit::Replace(terminal), _) => (terminal, index + 1),
            (Edit::Keep, Some(token)) => (token.terminal, index + 1),
        };
        Ok(self.reader.advance(configs, terminal)?.map(|configs| (configs, next)))
    }

    /// The index of the token at which reading from a place would fail next.
    fn reach(&mut self, mut place: Point) -> Result<usize, Exceeded> {
        let horizon: usize = place.1.max(self.error) + HORIZON;
        let mut passed: Vec<Point> = Vec::new();
        let reach: usize = loop {
            if let Some(&known) = self.reaches.get(&place) {
                break known;
            }
            match self.apply(place, Edit::Keep)? {
                Some(next) if place.1 < horizon => passed.push(std::mem::replace(&mut place, next)),
                None if place.1 == self.tokens.len()
                    && self.reader.advance(place.0, TerminalId::END)?.is_some() =>
                {
                    break ACCEPTED;
                }
                _ => break place.1,
            }
        };
        self.reaches.extend(passed.into_iter().map(|place| (place, reach)));
        Ok(reach)
    }
}
