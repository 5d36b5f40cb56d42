//! The tokens around the place that is being read. Repairs are made in it, and it moves on.

use std::ops::Range;

use super::reader::Reader;
use crate::cfg::TerminalId;
use crate::engine::{StackSet, Waypoint, Waypoints};
use crate::lexer::{Feed, Input, Place, Scanner, Token};
use crate::limits::Exceeded;

/// At least this many tokens stay behind the place that is being read, once it has read so many.
const BEHIND: usize = 1 << 16;
/// How many tokens at a time are passed over on the way to a waypoint.
const BATCH: usize = 64;
/// An input with more tokens than this gets no repaired tree, so that memory stays bounded.
const MOST_KEPT: usize = 1 << 24;

pub(crate) struct Window<'a> {
    pub(super) text: &'a str,
    /// The last is the end of the input, once that has come into view.
    pub(super) tokens: Vec<Token>,
    /// The configuration set before each token that has been read, and before the next.
    pub(super) configs: Vec<StackSet>,
    /// The offset up to which the text has been repaired already.
    pub(super) floor: u32,
    feed: Feed<'a>,
    supply: Supply,
    /// The tokens that have left it, unless they were too many or are not wanted.
    past: Option<Vec<Token>>,
    keeps_all: bool,
    history: History,
}

/// How much a window has of what came before the place that is being read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum History {
    /// All that any repair gets.
    Full,
    Short,
    /// More has been asked for, so what has been found in it does not count.
    TooShort,
}

enum Supply {
    Text(Place),
    Chars(usize),
    Listed(std::vec::IntoIter<Token>),
}

impl<'a> Window<'a> {
    /// `listed` are the tokens, if they are not just those of `feed`.
    pub fn new(text: &'a str, feed: Feed<'a>, listed: Option<Vec<Token>>, keeps_all: bool) -> Self {
        let supply = match (listed, &feed) {
            (Some(tokens), _) => Supply::Listed(tokens.into_iter()),
            (None, Feed::Tokens(_)) => Supply::Text(Place::default()),
            (None, Feed::Chars(_)) => Supply::Chars(0),
        };
        Self {
            text,
            tokens: Vec::new(),
            configs: Vec::new(),
            floor: 0,
            feed,
            supply,
            past: None,
            keeps_all,
            history: History::Full,
        }
    }

    /// Begins to read at the last near waypoint that has `margin` tokens before the error, and says
    /// whether there is one.
    pub(super) fn begin_near(
        &mut self,
        reader: &mut Reader<'_>,
        waypoints: &Waypoints,
        margin: usize,
    ) -> bool {
        let near: Option<&Waypoint> = waypoints.near.iter().rfind(|waypoint| {
            self.rewind(waypoint.offset);
            let last: usize = self.reveal(margin, reader.plan.cfg.terminals.invalid());
            last == margin && self.tokens[last].start as usize <= waypoints.reached
        });
        if near.is_some() {
            self.begin(reader, near);
            self.history = History::Short;
        }
        near.is_some()
    }

    /// Says that what came before it matters. Returns whether there is any more to be had.
    pub(super) fn ask_for_more(&mut self) -> bool {
        if self.history == History::Short {
            self.history = History::TooShort;
        }
        self.is_too_short()
    }

    pub(super) fn is_too_short(&self) -> bool {
        self.history == History::TooShort
    }

    /// Forgets its tokens, and takes the next from this offset of the text.
    fn rewind(&mut self, offset: usize) {
        self.tokens.clear();
        match &mut self.supply {
            Supply::Text(place) => *place = Place::at(offset),
            Supply::Chars(cursor) => *cursor = offset,
            Supply::Listed(_) => assert_eq!(offset, 0, "listed tokens have no waypoints"),
        }
    }

    /// Begins to read at `waypoint`, or else at the start.
    pub(super) fn begin(&mut self, reader: &mut Reader<'_>, waypoint: Option<&Waypoint>) {
        let offset: usize = waypoint.map_or(0, |it| it.offset);
        self.rewind(if self.keeps_all { 0 } else { offset });
        (self.floor, self.history) = (offset as u32, History::Full);
        self.past = self.keeps_all.then(Vec::new);
        self.configs.clear();
        let Some(waypoint) = waypoint else { return self.configs.push(reader.start()) };
        while self.tokens.first().is_none_or(|it| it.start < self.floor) {
            let last: usize = self.reveal(BATCH, reader.plan.cfg.terminals.invalid());
            self.leave(self.tokens[..last].partition_point(|it| it.start < self.floor));
        }
        self.configs.push(reader.start_at(waypoint));
    }

    /// Moves on past the first tokens.
    fn leave(&mut self, count: usize) {
        let left = self.tokens.drain(..count);
        self.past.take_if(|past| past.len() >= MOST_KEPT);
        if let Some(past) = &mut self.past {
            past.extend(left);
        }
    }

    /// The index of the next token to read.
    pub(super) fn next(&self) -> usize {
        self.configs.len() - 1
    }

    pub(super) fn text_of(&self, token: Token) -> &'a str {
        &self.text[token.span().range()]
    }

    /// Where the token before `index` ends.
    pub(super) fn end_before(&self, index: usize) -> u32 {
        index.checked_sub(1).map_or(0, |before| self.tokens[before].end)
    }

    /// `None` in character mode.
    pub(super) fn scanner(&mut self) -> Option<&mut Scanner<'a>> {
        match &mut self.feed {
            Feed::Tokens(scanner) => Some(scanner),
            Feed::Chars(_) => None,
        }
    }

    /// Whether scanning may start afresh at any offset.
    pub(super) fn can_resume(&self, reader: &Reader<'_>) -> bool {
        matches!(self.supply, Supply::Text(_))
            && reader.plan.lexicon.as_ref().is_some_and(|it| it.is_context_free())
    }

    /// Brings the token at `index` into view, or else the end. Returns the index of that one.
    pub(super) fn reveal(&mut self, index: usize, invalid: TerminalId) -> usize {
        // One more, since text that is no token may go on in the next.
        while self.tokens.len() <= index + 1
            && self.tokens.last().is_none_or(|it| it.terminal != TerminalId::END)
        {
            let next: Option<Token> = match (&mut self.supply, &mut self.feed) {
                (Supply::Listed(tokens), _) => tokens.next(),
                (Supply::Text(place), Feed::Tokens(scanner)) => scanner.next(place),
                (Supply::Chars(cursor), Feed::Chars(chars)) if *cursor < self.text.len() => {
                    let token: Token;
                    (token, *cursor) = chars.read(*cursor);
                    Some(token)
                }
                _ => None,
            };
            let next =
                next.unwrap_or(Token::new(TerminalId::END, self.text.len(), self.text.len()));
            match self.tokens.last_mut() {
                Some(last)
                    if (last.terminal, next.terminal, last.end)
                        == (invalid, invalid, next.start) =>
                {
                    last.end = next.end
                }
                _ => self.tokens.push(next),
            }
        }
        index.min(self.tokens.len() - 1)
    }

    /// Reads on up to an error, and says whether there is one.
    pub(super) fn read(&mut self, reader: &mut Reader<'_>) -> Result<bool, Exceeded> {
        let invalid = reader.plan.cfg.terminals.invalid();
        loop {
            let index: usize = self.reveal(self.next(), invalid);
            let terminal: TerminalId = self.tokens[index].terminal;
            match reader.advance(self.configs[index], terminal)? {
                Some(_) if terminal == TerminalId::END => return Ok(false),
                Some(next) => self.configs.push(next),
                None => return Ok(true),
            }
            if index >= 2 * BEHIND {
                self.configs.drain(..BEHIND);
                self.leave(BEHIND);
                self.history = History::Full;
            }
            reader.tidy(&mut self.configs);
        }
    }

    /// Puts `tokens` in place of `range`, and steps back to there. With `resume`, all the later
    /// tokens go too, and scanning starts again at that offset.
    pub(super) fn replace(&mut self, range: Range<usize>, tokens: &[Token], resume: Option<usize>) {
        self.configs.truncate(range.start + 1);
        let end: usize = resume.map_or(range.end, |_| self.tokens.len());
        self.tokens.splice(range.start..end, tokens.iter().copied());
        if let Some(offset) = resume {
            self.supply = Supply::Text(Place::at(offset));
        }
    }

    /// All the tokens, without the end.
    pub(super) fn into_tokens(mut self) -> Option<Vec<Token>> {
        self.tokens.pop();
        self.past
            .map(|past| if past.is_empty() { self.tokens } else { [past, self.tokens].concat() })
    }
}
