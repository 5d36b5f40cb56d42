//! Finds the repair that the author most likely meant.
//!
//! `edits`, `rescan` and `comments` propose repairs. Those after which reading goes on are weighed: by how
//! common such a mistake is, by the author's style, by the indentation, and by how far they get.
//! Every budget counts steps and not time, so results never vary.

mod comments;
mod edits;
mod reach;
mod rescan;
mod resort;

use super::indentation::Indentation;
use super::reader::Reader;
use super::repair::{Cause, Repair};
use super::style::{Bits, Style};
use super::window::Window;
use crate::cfg::{Cfg, TerminalId};
use crate::engine::StackSet;
use crate::lexer::{QUOTES, Token};
use crate::limits::Exceeded;
use crate::sort::Sort;

/// A repair works if this many tokens, or characters, can be read after it.
const PROOF: usize = 3;
const PROOF_IN_CHARACTERS: usize = 4;
/// The terminals that each stage of the search may try.
const BUDGET: usize = 100_000;
/// The reach of a repair after which all is read that is in view.
const UNBOUNDED: u32 = u32::MAX;
/// An error within this many tokens after a repair is most likely its fault.
const SOON: usize = 12;
/// How many tokens around an error count, if its cause is sure to be near.
pub(super) const NEIGHBOURHOOD: usize = 200;
/// In character mode, how many characters may lie between quotes that a repair adds.
const LONGEST_WORDS: usize = 80;

/// What it costs to get less far than another repair. A later error may be a mistake of its own,
/// which the other only covers up. In a short text, two mistakes are less of a coincidence.
const FAILS: Bits = 24.0;
const FAILS_PER_TOKEN: Bits = 0.4;
/// How many times as much it costs to fail soon.
const FAILS_SOON: Bits = 4.0;
/// What the first, the second and each further stray line costs.
const STRAYS: [Bits; 3] = [16.0, 8.0, 4.0];
const MOST_STRAYS: usize = 16;

/// How many tokens around an error are looked at.
#[derive(Clone, Copy)]
pub(super) struct Range {
    behind: usize,
    ahead: usize,
    /// On each side, to learn the author's style from.
    learnt: usize,
}

impl Range {
    /// Where mistakes come thick, each gets a short look, so that time stays linear.
    pub fn after(errors: usize) -> Self {
        match errors {
            ..32 => Self { behind: usize::MAX, ahead: 1500, learnt: 1500 },
            _ => Self { behind: 8, ahead: 24, learnt: 8 },
        }
    }
}

pub(super) struct Search<'s, 'r, 'w> {
    reader: &'s mut Reader<'r>,
    window: &'s mut Window<'w>,
    cfg: &'r Cfg,
    /// The indices of the first token to look at, of the one at fault, and of the last in view.
    first: usize,
    error: usize,
    horizon: usize,
    learnt: usize,
    /// The repairs that work.
    found: Vec<Repair>,
}

/// What came of reading on after a repair.
struct Trial {
    /// The offset of the token at which that failed.
    reach: u32,
    /// How many tokens were read after the repair and the error.
    read: usize,
    /// What the failure costs.
    failure: Bits,
    strays: Vec<u32>,
}

impl<'s, 'r, 'w> Search<'s, 'r, 'w> {
    pub fn new(reader: &'s mut Reader<'r>, window: &'s mut Window<'w>, range: Range) -> Self {
        let (cfg, error) = (&*reader.plan.cfg, window.next());
        let horizon: usize = window.reveal(error + range.ahead, cfg.terminals.invalid());
        let first: usize = error.saturating_sub(range.behind);
        Self { reader, window, cfg, first, error, horizon, learnt: range.learnt, found: Vec::new() }
    }

    pub fn run(mut self) -> Result<Option<Repair>, Exceeded> {
        let suspect: Option<usize> = self.first_suspect();
        if suspect.is_some() {
            self.first = self.first.max(self.error.saturating_sub(NEIGHBOURHOOD));
            self.learnt = self.learnt.min(NEIGHBOURHOOD);
        }
        if self.first == 0 && self.window.ask_for_more() {
            return Ok(None);
        }
        let indentation = Indentation::new(self.window, self.reader, self.first);
        // In character mode, a misspelt word may begin well before that.
        self.single_edits(
            &indentation,
            suspect.filter(|_| self.cfg.terminals.has_tokens()).unwrap_or(0),
        )?;
        self.rescans()?;
        self.foreign_comments()?;
        if self.found.is_empty() {
            self.several_edits()?;
        }
        // What such a comment holds is prose, which no other repair can make sense of.
        if let Some(comment) = self.found.pop_if(|it| matches!(it.cause, Cause::Comment)) {
            return Ok(Some(comment));
        }
        match self.found.len() {
            0 => self.resynchronise(),
            1 => Ok(self.found.pop()),
            _ => self.likeliest(&indentation),
        }
    }

    fn likeliest(&mut self, indentation: &Indentation) -> Result<Option<Repair>, Exceeded> {
        let window: &Window<'_> = self.window;
        let learnt =
            self.error.saturating_sub(self.learnt)..(self.error + self.learnt).min(self.horizon);
        self.reader.work.spend(10 * learnt.len() + 100 * self.found.len())?;
        let mut style = Style::new(self.reader.plan, window, learnt);
        let mut repairs: Vec<Repair> = std::mem::take(&mut self.found);
        for repair in &mut repairs {
            let weighs_texts = matches!(repair.cause, Cause::Delimiter(_));
            repair.cost += style.change(window, repair.range.clone(), &repair.tokens, weighs_texts);
            if matches!(repair.cause, Cause::Slip) {
                let gone = repair.changes(window).into_iter().flat_map(|it| it.old);
                let strange = gone.filter(|&it| !self.is_doubled(it));
                repair.cost +=
                    strange.map(|it| style.rarity(window, window.tokens[it])).sum::<Bits>();
            }
        }
        repairs.sort_with(|one, other| one.cost.total_cmp(&other.cost));

        let limit: usize = self.reader.tries + 4 * BUDGET;
        let mut best: Option<(Repair, Trial)> = None;
        for repair in repairs {
            let is_hopeless = |(best, trial): &(Repair, Trial)| {
                trial.reach == UNBOUNDED && repair.cost > best.cost + stray_cost(trial.strays.len())
            };
            if self.reader.tries > limit || best.as_ref().is_some_and(is_hopeless) {
                break;
            }
            let trial: Trial = self.trial(&repair, usize::MAX, indentation)?;
            if best.as_ref().is_none_or(|(best, other)| {
                repair.cost + trial.against(other) < best.cost + other.against(&trial)
            }) {
                best = Some((repair, trial));
            }
        }
        Ok(best.map(|(repair, _)| repair))
    }

    /// Keeps `repair` if it works, and says whether it does.
    fn offer(&mut self, repair: Repair) -> Result<bool, Exceeded> {
        let works: bool = self.works(&repair)? && !self.swallows(&repair)?;
        self.found.extend(works.then_some(repair));
        Ok(works)
    }

    /// In character mode: whether it hides text in a comment, or in a string with no end.
    fn swallows(&mut self, repair: &Repair) -> Result<bool, Exceeded> {
        if self.cfg.terminals.has_tokens() {
            return Ok(false);
        }
        let window: &Window<'_> = self.window;
        let between = window.tokens.get(repair.range.end..self.error).unwrap_or_default();
        let read = Vec::from_iter(repair.tokens.iter().chain(between).map(|it| it.terminal));
        let after = self.reader.advance_through(window.configs[repair.range.start], &read)?;
        let mut takes_anything = |configs: StackSet| {
            let mut probes = "x5,(=] ".chars().filter_map(|c| self.cfg.terminals.of_char(c));
            probes.try_fold(true, |all, it| Ok(all && self.reader.advance(configs, it)?.is_some()))
        };
        let rest = window.text[repair.until as usize..].chars().take(LONGEST_WORDS);
        let is_closed = rest
            .take_while(|&c| c != '\n')
            .any(|c| QUOTES.contains(&c) && self.cfg.terminals.of_char(c) == read.first().copied());
        let joins_lines =
            window.tokens[repair.range.clone()].iter().any(|&it| window.text_of(it) == "\n");
        Ok(!is_closed
            && takes_anything(after)?
            && (joins_lines || !takes_anything(window.configs[self.error])?))
    }

    /// Text that is no token is a mistake of its own, and no fault of the repair.
    fn works(&mut self, repair: &Repair) -> Result<bool, Exceeded> {
        let Trial { reach, read, .. } =
            self.trial(repair, self.proof(), &Indentation::default())?;
        let is_invalid =
            |it: &Token| (it.start, it.terminal) == (reach, self.cfg.terminals.invalid());
        let is_edit = !matches!(repair.cause, Cause::Delimiter(_));
        Ok(reach == UNBOUNDED
            || (read > 0
                && is_edit
                && self.window.tokens[repair.range.end.max(self.error)..]
                    .iter()
                    .take(PROOF + 1)
                    .any(is_invalid)))
    }

    fn proof(&self) -> usize {
        if self.cfg.terminals.has_tokens() { PROOF } else { PROOF_IN_CHARACTERS }
    }

    /// Reads on until `most` tokens after the repair and the error have been read.
    fn trial(
        &mut self,
        repair: &Repair,
        most: usize,
        indentation: &Indentation,
    ) -> Result<Trial, Exceeded> {
        let (window, reader): (&Window<'_>, &mut Reader<'_>) = (self.window, self.reader);
        let end: usize = if repair.resume.is_some() {
            0
        } else {
            window.tokens.len().min(self.horizon.max(repair.range.end + PROOF_IN_CHARACTERS) + 1)
        };
        let rest: &[Token] = window.tokens.get(repair.range.end..end).unwrap_or_default();
        let from: u32 = repair.until.max(window.tokens[self.error].start);
        let mut follower = indentation.follow_from(repair.range.start);
        let mut configs: StackSet = window.configs[repair.range.start];
        let (mut reach, mut read) = (UNBOUNDED, 0);
        for (index, &token) in repair.tokens.iter().chain(rest).enumerate() {
            if read == most {
                break;
            }
            let Some(next) = reader.advance(configs, token.terminal)? else {
                reach = token.start;
                break;
            };
            follower.pass(reader, token, [configs, next]);
            read += usize::from(
                token.start >= from && (token.start < token.end || index >= repair.tokens.len()),
            );
            configs = next;
        }
        let between = window.text.get(from as usize..reach as usize).filter(|_| read < SOON);
        let is_soon = between.is_some_and(|it| {
            (reach as usize) < window.text.len()
                && (self.cfg.terminals.has_tokens() || !it.contains('\n'))
        });
        let failure: Bits = FAILS.min(FAILS_PER_TOKEN * window.tokens.len() as Bits)
            * if is_soon { FAILS_SOON } else { 1.0 };
        Ok(Trial { reach, read, failure, strays: follower.strays() })
    }

    /// Whether a token repeats the one before or after it.
    fn is_doubled(&self, index: usize) -> bool {
        let text = |index: usize| self.window.tokens.get(index).map(|&it| self.window.text_of(it));
        text(index) == text(index + 1) || text(index) == text(index.wrapping_sub(1))
    }

    /// Whether the token is a piece of the text that no earlier repair has touched.
    fn is_free(&self, index: usize) -> bool {
        let token: Token = self.window.tokens[index];
        token.start >= self.window.floor && token.terminal != TerminalId::END
    }
}

impl Trial {
    /// What speaks against it, beside `other`. Only the text that both have read is compared.
    fn against(&self, other: &Self) -> Bits {
        let strays =
            |it: &Self| it.strays.partition_point(|&start| start < self.reach.min(other.reach));
        let shortfall: Bits = if self.reach < other.reach { self.failure } else { 0.0 };
        shortfall + stray_cost(strays(self).saturating_sub(strays(other)))
    }
}

fn stray_cost(strays: usize) -> Bits {
    (0..strays.min(MOST_STRAYS)).map(|index| STRAYS[index.min(STRAYS.len() - 1)]).sum()
}
