//! Cuts a text into tokens: the longest wins.

use super::automaton::{Automaton, Reading, Row, SKIP, START, StateId};
use super::input::{Ending, Input, Token, View};
use super::{Lexicon, Modes, Outcome, Runs, TokenEffect};
use crate::cfg::{TerminalId, Terminals};
use crate::grammar::RuleId;
use crate::limits::Exceeded;
use crate::sort::Sort;
use crate::work::Work;
use crate::{Limits, Span};

/// What may begin a token that runs on to a closing mark.
pub(crate) const QUOTES: [char; 3] = ['"', '\'', '`'];

/// How many tokens of no length may change the mode at one place.
const MOST_EMPTY_TOKENS: usize = 64;

/// A text in token mode. Text that is no token gets the terminal after the grammar's last.
pub(crate) struct Scanner<'a> {
    text: &'a str,
    terminals: &'a Terminals,
    lexicon: &'a Lexicon,
    automaton: &'a mut Automaton,
    reading: Reading<'a>,
    /// The limit that ended the scan, and where. The rest of the text then counts as no token.
    pub exceeded: Option<(Exceeded, u32)>,
    /// If it is given a list, it adds each skip that it passes.
    pub skips: Option<Vec<(RuleId, Span)>>,
    /// Whether it has been of no use as an [`Input`].
    pub has_left_mode: bool,
}

/// Where a scan stands.
#[derive(Default)]
pub(crate) struct Place {
    at: usize,
    modes: Modes,
    /// The matches of no length since the last other one.
    empty: usize,
}

impl Place {
    /// In the default mode.
    pub fn at(at: usize) -> Self {
        Self { at, ..Self::default() }
    }
}

/// What the patterns make of one place.
#[derive(Clone, Copy)]
pub(crate) struct Attempt<'a> {
    /// The longest match, and its end.
    pub best: Option<(&'a Outcome, usize)>,
    /// How far some pattern could go on.
    pub reach: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(
        text: &'a str,
        terminals: &'a Terminals,
        lexicon: &'a Lexicon,
        automaton: &'a mut Automaton,
        limits: &Limits,
    ) -> Self {
        Self {
            text,
            terminals,
            lexicon,
            automaton,
            reading: Reading {
                text,
                lexicon,
                work: Work::new(limits, text.len()),
                depth: 0,
                max_depth: limits.max_grammar_depth,
            },
            exceeded: None,
            skips: None,
            has_left_mode: false,
        }
    }

    pub fn ending(&self) -> Ending {
        Ending { eof: self.terminals.eof(), offset: self.text.len() }
    }

    /// The tokens from the start of the text, in the modes that they lead to.
    pub fn tokens(&mut self) -> impl Iterator<Item = Token> {
        let mut place = Place::default();
        std::iter::from_fn(move || self.next(&mut place))
    }

    /// The token at `place`, which moves on.
    #[inline]
    pub fn next(&mut self, place: &mut Place) -> Option<Token> {
        let is_plain = place.modes.current() == 0 && self.skips.is_none();
        let known = is_plain.then(|| self.view().read(place.at)).flatten();
        let Some((token, end)) = known else { return self.next_by(place, Self::attempt) };
        place.at = end;
        Some(token)
    }

    /// Tries every pattern of `mode` at `start`.
    pub fn attempt(&mut self, start: usize, mode: u32) -> Attempt<'a> {
        self.try_attempt(start, mode).unwrap_or_else(|exceeded| {
            self.exceeded.get_or_insert((exceeded, start as u32));
            Attempt { best: None, reach: self.text.len() }
        })
    }

    /// The longest match of each pattern of `mode` at `start`: the longer first, and then the one
    /// that wins a tie.
    pub fn matches(&mut self, start: usize, mode: u32) -> Vec<(&'a Outcome, usize)> {
        let lexicon: &'a Lexicon = self.lexicon;
        let mut found: Vec<(u32, usize)> = self.externals(start, mode).collect();
        let mut note = |automaton: &Automaton, state: StateId, end: usize| {
            for outcome in automaton.outcomes(lexicon, state) {
                match found.iter_mut().find(|(known, _)| *known == outcome) {
                    Some(known) => known.1 = end,
                    None => found.push((outcome, end)),
                }
            }
            true
        };
        let spent = self.automaton.run(&mut self.reading, start, mode, &mut note);
        // A pattern that the parser cannot take may run far beyond the token.
        if let Err(exceeded) = spent.and_then(|reach| self.reading.work.spend((reach - start) / 4))
        {
            self.exceeded.get_or_insert((exceeded, start as u32));
            return Vec::new();
        }
        found.retain_mut(|(outcome, end)| {
            self.closed(*outcome, start, *end).map(|it| *end = it).is_some()
        });
        found.sort_on(|&(outcome, end)| (std::cmp::Reverse(end), outcome));
        found.into_iter().map(|(outcome, end)| (&lexicon.outcomes[outcome as usize], end)).collect()
    }

    /// What another text would be, if it is exactly one token or skip in the default mode.
    pub fn effect_of(&mut self, text: &str) -> Option<TokenEffect> {
        let mut other = Scanner {
            text,
            terminals: self.terminals,
            lexicon: self.lexicon,
            automaton: self.automaton,
            reading: Reading { text, depth: 0, ..self.reading },
            exceeded: None,
            skips: None,
            has_left_mode: false,
        };
        other.attempt(0, 0).best.filter(|&(_, end)| end == text.len()).map(|(it, _)| it.effect)
    }

    /// The tokens that match a lone space, in any mode.
    pub fn blank_tokens(&mut self) -> impl Iterator<Item = TerminalId> + use<> {
        let (lexicon, mut found) = (self.lexicon, Vec::new());
        let mut blank = Reading { text: " ", depth: 0, ..self.reading };
        for mode in 0..(lexicon.starts.len() - lexicon.nfa.guards.len()) as u32 {
            // A limit that is reached here is reached by the text too.
            _ = self.automaton.run(&mut blank, 0, mode, &mut |automaton, state, end| {
                let outcomes = automaton.outcomes(lexicon, state).filter(|_| end == 1);
                found.extend(outcomes.map(|it| lexicon.outcomes[it as usize].effect));
                true
            });
        }
        found.into_iter().filter_map(|effect| match effect {
            TokenEffect::Emit(terminal) => Some(terminal),
            _ => None,
        })
    }

    /// The token at `place`, where `attempt` says what wins at an offset in a mode.
    #[inline(never)]
    pub fn next_by(
        &mut self,
        place: &mut Place,
        mut attempt: impl FnMut(&mut Self, usize, u32) -> Attempt<'a>,
    ) -> Option<Token> {
        let invalid = self.terminals.invalid();
        let mut start: usize = place.at;
        while place.at < self.text.len() {
            let (at, attempt) = (place.at, attempt(self, place.at, place.modes.current()));
            let usable = |&(outcome, end): &(&Outcome, usize)| {
                end > at || (!outcome.commands.is_empty() && place.empty < MOST_EMPTY_TOKENS)
            };
            let Some((outcome, end)) = attempt.best.filter(usable) else {
                place.at = self.end_of_invalid(at, attempt.reach);
                return Some(Token::new(invalid, start, place.at));
            };
            (place.at, place.empty) = (end, if end == at { place.empty + 1 } else { 0 });
            place.modes.obey(&outcome.commands);
            match outcome.effect {
                TokenEffect::Emit(terminal) => return Some(Token::new(terminal, start, end)),
                TokenEffect::Skip => {
                    if let (Some(skips), Some(rule)) = (&mut self.skips, outcome.rule) {
                        skips.push((rule, Span::new(start, end)));
                    }
                    start = end;
                }
                TokenEffect::More => {}
            }
        }
        (start < place.at).then(|| Token::new(invalid, start, place.at))
    }

    fn try_attempt(&mut self, start: usize, mode: u32) -> Result<Attempt<'a>, Exceeded> {
        let lexicon: &'a Lexicon = self.lexicon;
        let mut best: Option<(u32, usize)> = None;
        let reach =
            self.automaton.run(&mut self.reading, start, mode, &mut |automaton, state, end| {
                let Some(outcome) = automaton.outcome(state) else { return true };
                best = Some((outcome, end));
                lexicon.outcomes[outcome as usize].closer.is_none()
            })?;
        // Stepping back is what could make scanning quadratic.
        self.reading.work.spend((reach - best.map_or(start, |(_, end)| end)) / 2)?;
        if let Some((outcome, end)) = &mut best {
            let Some(closed) = self.closed(*outcome, start, *end) else {
                self.reading.work.spend((self.text.len() - start) / 8)?;
                return Ok(Attempt { best: None, reach: self.text.len() });
            };
            *end = closed;
        }
        let all = best.into_iter().chain(self.externals(start, mode));
        let best = all.max_by_key(|&(outcome, end)| (end, std::cmp::Reverse(outcome)));
        Ok(Attempt {
            best: best.map(|(outcome, end)| (&lexicon.outcomes[outcome as usize], end)),
            reach,
        })
    }

    /// The end of a token whose pattern has matched up to `end`, unless it is never closed.
    fn closed(&self, outcome: u32, start: usize, end: usize) -> Option<usize> {
        match &self.lexicon.outcomes[outcome as usize].closer {
            Some(closer) => Some(end + closer.reach(&self.text[start..end], &self.text[end..])?),
            None => Some(end),
        }
    }

    /// The outcome and the end of each of the embedding program's parsers that matches.
    fn externals(&self, start: usize, mode: u32) -> impl Iterator<Item = (u32, usize)> {
        self.lexicon.externals.iter().filter(move |_| mode == 0).filter_map(
            move |(external, outcome)| {
                Some((*outcome as u32, start + (external.parser)(&self.text[start..])?))
            },
        )
    }

    /// Text that is no token ends with its closing quote or its line, if it begins with a quote.
    fn end_of_invalid(&self, start: usize, reach: usize) -> usize {
        let rest: &str = &self.text[start..];
        let first: char = rest.chars().next().unwrap_or_default();
        let after: usize = start + first.len_utf8();
        if self.exceeded.is_some() {
            return self.text.len();
        }
        if !QUOTES.contains(&first) || reach == start {
            return reach.max(after);
        }
        let from: usize = if reach == self.text.len() { after } else { reach };
        match self.text[from..].find(|c| matches!(c, '\n' | '\r') || (c == first && from == reach))
        {
            Some(offset) => {
                from + offset + usize::from(self.text[from + offset..].starts_with(first))
            }
            None => self.text.len(),
        }
    }
}

/// It knows no mode, and gives up where a text changes that.
impl Input for Scanner<'_> {
    fn view(&self) -> impl View {
        let rows: &[Row] = &self.automaton.rows;
        let start: &Row = &rows[START as usize];
        let blank: StateId = start.next[b' ' as usize].max(START);
        Known {
            bytes: self.text.as_bytes(),
            rows,
            runs: &self.automaton.runs,
            start,
            blank: (blank, &rows[blank as usize]),
        }
    }

    fn length(&self) -> usize {
        self.text.len()
    }

    fn read_slowly(&mut self, cursor: usize) -> (Token, usize) {
        let mut place: Place = Place::at(cursor);
        match self.next_by(&mut place, Self::attempt) {
            Some(token) if !place.modes.is_empty() || place.empty > 0 || self.has_left_mode => {
                self.has_left_mode = true;
                (Token { terminal: self.terminals.invalid(), ..token }, self.text.len())
            }
            Some(token) => (token, token.end as usize),
            None => {
                let cursor: usize = cursor.max(self.text.len());
                (self.ending().token(cursor - self.text.len()), cursor + 1)
            }
        }
    }
}

/// The tokens that take only known moves, and no step back.
#[derive(Clone, Copy)]
struct Known<'a> {
    bytes: &'a [u8],
    rows: &'a [Row],
    runs: &'a Runs,
    start: &'a Row,
    /// The state after a space. White space is so common that it pays to have its row at hand.
    blank: (StateId, &'a Row),
}

/// A run that is no longer than this is read byte by byte, which the processor can run ahead of.
const SHORT_RUN: usize = 3;

impl Known<'_> {
    /// Reads on from the byte at `end`, which led to `state`, while it stays there. Returns the
    /// place of the next byte, that byte, and what the row says for it.
    #[inline(always)]
    fn stay(self, (state, row): (StateId, &Row), mut end: usize) -> Option<(usize, u8, i16)> {
        let look =
            |end: usize| self.bytes.get(end).map(|&byte| (end, byte, row.next[byte as usize]));
        for _ in 0..SHORT_RUN {
            end += 1;
            match look(end)? {
                (.., cell) if cell == state => {}
                next => return Some(next),
            }
        }
        look(self.runs.end(row.run, self.bytes, end + 1))
    }
}

impl View for Known<'_> {
    #[inline]
    fn until(self, offset: usize) -> Self {
        Self { bytes: self.bytes.get(..offset).unwrap_or(self.bytes), ..self }
    }

    #[inline(always)]
    fn read(self, mut start: usize) -> Option<(Token, usize)> {
        let token = |cell: i16, start: usize, end: usize| {
            Some((Token::new(TerminalId(u32::from(!cell as u16)), start, end), end))
        };
        let mut byte: u8 = *self.bytes.get(start)?;
        loop {
            let mut cell: i16 = self.start.next[byte as usize];
            if cell < 0 {
                return token(cell, start, start + 1);
            }
            let mut end: usize = start;
            if cell == self.blank.0 {
                (end, byte, cell) = self.stay(self.blank, end)?;
            }
            while cell >= START {
                (end, byte, cell) = self.stay((cell, self.rows.get(cell as u16 as usize)?), end)?;
            }
            match cell {
                ..=-1 => return token(cell, start, end),
                SKIP => start = end,
                _ => return None,
            }
        }
    }
}
