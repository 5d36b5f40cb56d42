//! Cuts a text into tokens: the longest wins.

use super::automaton::{Automaton, DEAD, Row, SKIP, START, StateId};
use super::input::{Ending, Input, Token, View};
use super::{Lexicon, Modes, Outcome, TokenEffect};
use crate::Limits;
use crate::cfg::{TerminalId, Terminals};
use crate::limits::Exceeded;
use crate::work::Work;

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
    work: Work,
    /// The limit that ended the scan, and where. The rest of the text then counts as no token.
    pub exceeded: Option<(Exceeded, u32)>,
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
            work: Work::new(limits, text.len()),
            exceeded: None,
        }
    }

    pub fn ending(&self) -> Ending {
        Ending { eof: self.terminals.eof(), offset: self.text.len() }
    }

    /// The tokens from the start of the text, in the modes that they lead to.
    pub fn tokens(&mut self) -> impl Iterator<Item = Token> {
        let mut modes = Modes::default();
        let mut at: usize = 0;
        let mut empty: usize = 0;
        std::iter::from_fn(move || {
            let quick: Option<Token> = if modes.current() == 0 {
                self.view().read(at).map(|(token, _)| token)
            } else {
                None
            };
            let token: Token = quick.or_else(|| self.carefully(at, &mut modes, &mut empty))?;
            at = token.end as usize;
            Some(token)
        })
    }

    /// Tries every pattern of `mode` at `start`.
    pub fn attempt(&mut self, start: usize, mode: u32) -> Attempt<'a> {
        self.try_attempt(start, mode).unwrap_or_else(|exceeded| {
            self.exceeded.get_or_insert((exceeded, start as u32));
            Attempt { best: None, reach: self.text.len() }
        })
    }

    /// The next token from `at` on; `None` at the end. `empty` counts the matches of no length
    /// since the last other one.
    #[inline(never)]
    fn carefully(&mut self, mut at: usize, modes: &mut Modes, empty: &mut usize) -> Option<Token> {
        let invalid = self.terminals.invalid();
        let mut start: usize = at;
        while at < self.text.len() {
            let attempt: Attempt<'a> = self.attempt(at, modes.current());
            let usable = |&(outcome, end): &(&Outcome, usize)| {
                end > at || (!outcome.commands.is_empty() && *empty < MOST_EMPTY_TOKENS)
            };
            let Some((outcome, end)) = attempt.best.filter(usable) else {
                return Some(Token::new(invalid, start, self.end_of_invalid(at, attempt.reach)));
            };
            *empty = if end == at { *empty + 1 } else { 0 };
            at = end;
            modes.obey(&outcome.commands);
            match outcome.effect {
                TokenEffect::Emit(terminal) => return Some(Token::new(terminal, start, end)),
                TokenEffect::Skip => start = end,
                TokenEffect::More => {}
            }
        }
        (start < at).then(|| Token::new(invalid, start, at))
    }

    fn try_attempt(&mut self, start: usize, mode: u32) -> Result<Attempt<'a>, Exceeded> {
        let lexicon: &'a Lexicon = self.lexicon;
        let mut state: StateId = self.automaton.start(lexicon, mode, &mut self.work)?;
        let mut best: Option<(u32, usize)> = self.automaton.outcome(state).map(|it| (it, start));
        let mut reach: usize = start;
        for c in self.text[start..].chars().map(Some).chain([None]) {
            state = self.automaton.next(lexicon, state, c, &mut self.work)?;
            if state == DEAD {
                break;
            }
            reach += c.map_or(0, char::len_utf8);
            best = self.automaton.outcome(state).map(|it| (it, reach)).or(best);
        }
        // Stepping back is what could make scanning quadratic.
        self.work.spend((reach - best.map_or(start, |(_, end)| end)) / 2)?;
        for (external, outcome) in lexicon.externals.iter().filter(|_| mode == 0) {
            let found = (external.parser)(&self.text[start..])
                .map(|length| (*outcome as u32, start + length));
            best = best
                .into_iter()
                .chain(found)
                .max_by_key(|&(outcome, end)| (end, std::cmp::Reverse(outcome)));
        }
        Ok(Attempt {
            best: best.map(|(outcome, end)| (&lexicon.outcomes[outcome as usize], end)),
            reach,
        })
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

/// Only for a lexicon that is context-free, as it knows no mode.
impl Input for Scanner<'_> {
    fn view(&self) -> impl View {
        let rows: &[Row] = &self.automaton.rows;
        let start: &Row = &rows[START as usize];
        let blank: StateId = start.next[b' ' as usize].max(START);
        Known { bytes: self.text.as_bytes(), rows, start, blank: (blank, &rows[blank as usize]) }
    }

    fn read_slowly(&mut self, cursor: usize) -> (Token, usize) {
        match self.carefully(cursor, &mut Modes::default(), &mut 0) {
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
        look(row.run.end(self.bytes, end + 1))
    }
}

impl View for Known<'_> {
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
