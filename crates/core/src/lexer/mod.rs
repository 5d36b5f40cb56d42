//! From a text to terminals: tokens, or characters.

mod automaton;
mod input;
mod lexicon;
mod lines;
mod readings;
mod run;
mod scanner;

pub(crate) use input::{ByteTable, Chars, Ending, Input, Listed, Token, View};
pub(crate) use lexicon::{Lexicon, Modes, Outcome, TokenEffect};
#[cfg(feature = "workbench")]
pub(crate) use lexicon::{Pattern, patterns};
pub(crate) use lines::{LineRules, Lines};
pub(crate) use readings::Readings;
pub(crate) use run::{RunId, Runs};
pub(crate) use scanner::{Attempt, Place, QUOTES, Scanner};

use self::automaton::Automaton;
use crate::Limits;
use crate::cfg::Terminals;
use crate::work::Stop;

/// What one parser has learnt about turning texts into terminals.
#[derive(Clone)]
pub(crate) enum Lexer {
    Chars(Box<ByteTable>),
    Tokens(Box<Automaton>),
}

/// A text, ready to be read.
pub(crate) enum Feed<'a> {
    Chars(Chars<'a>),
    Tokens(Scanner<'a>),
}

impl Feed<'_> {
    /// All the tokens, up to and with the end of the input.
    pub fn read_all(self) -> Result<Vec<Token>, Stop> {
        let mut scanner = match self {
            Self::Chars(mut chars) => return Ok(chars.read_all()),
            Self::Tokens(scanner) => scanner,
        };
        let tokens: Vec<Token> = scanner.tokens().collect();
        match scanner.exceeded {
            Some((exceeded, offset)) => Err(Stop::Limit(exceeded, offset)),
            None => Ok(Listed { tokens: &tokens, ending: scanner.ending() }.read_all()),
        }
    }
}

impl Lexer {
    /// In character mode there is no `lexicon`.
    pub fn new(terminals: &Terminals, lexicon: Option<&Lexicon>, limits: &Limits) -> Self {
        match lexicon {
            Some(lexicon) => Self::Tokens(Box::new(Automaton::new(lexicon, limits.cache_size))),
            None => Self::Chars(Box::new(ByteTable::new(terminals))),
        }
    }

    /// The other arguments are those that the lexer was made with.
    pub fn feed<'a>(
        &'a mut self,
        text: &'a str,
        terminals: &'a Terminals,
        lexicon: Option<&'a Lexicon>,
        limits: &Limits,
    ) -> Feed<'a> {
        match self {
            Self::Chars(bytes) => Feed::Chars(Chars { text, terminals, bytes }),
            Self::Tokens(automaton) => {
                let lexicon = lexicon.expect("an automaton is made from a lexicon");
                Feed::Tokens(Scanner::new(text, terminals, lexicon, automaton, limits))
            }
        }
    }
}
