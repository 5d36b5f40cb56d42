//! What happens once an input is rejected: finding its errors, repairing them, and saying so.
//!
//! It reads the input again from the start, so a valid input pays nothing for it.

mod brackets;
mod expected;
mod reader;
mod repair;
mod report;

pub(crate) use brackets::{label_unclosed, label_unclosed_character};
pub(crate) use reader::Reader;
pub(crate) use report::Reporter;

use self::reader::Expectation;
use self::repair::{Edit, Repair, Search};
use crate::Span;
use crate::cfg::TerminalId;
use crate::engine::StackSet;
use crate::lexer::{Input, Token};
use crate::work::Stop;

/// How many tokens before an error an edit may lie.
const LOOK_BACK: usize = 48;

/// A token with which no sentence can go on.
pub(crate) struct Fault {
    found: Token,
    before: Option<Token>,
    expectation: Expectation,
    repair: Option<Repair>,
    /// The indices, among the repaired tokens, of those that the repair made up.
    made_up: Vec<usize>,
}

/// The errors in a row of tokens.
#[derive(Default)]
pub(crate) struct Diagnosis {
    pub faults: Vec<Fault>,
    /// The tokens as a sentence, if every error was repaired.
    pub repaired: Option<Vec<Token>>,
    pub places: Vec<Span>,
    /// The limit that ended the search.
    pub stop: Option<Stop>,
}

/// The first error of `input`, if it has one.
pub(crate) fn first_fault(
    reader: &mut Reader<'_>,
    input: &mut impl Input,
) -> Result<Option<Fault>, Stop> {
    let mut configs: [StackSet; 1] = [reader.start()];
    let (mut before, mut cursor): (Option<Token>, usize) = (None, 0);
    loop {
        let mut found: Token;
        (found, cursor) = input.read(cursor);
        if Some(found.terminal) == reader.plan.cfg.terminals.eof() {
            found.terminal = TerminalId::END;
        }
        match reader.advance(configs[0], found.terminal).map_err(Stop::at(found.start))? {
            Some(_) if found.terminal == TerminalId::END => return Ok(None),
            Some(next) => (configs, before) = ([next], Some(found)),
            None => {
                let expectation: Expectation =
                    reader.expectation(configs[0]).map_err(Stop::at(found.start))?;
                return Ok(Some(Fault {
                    found,
                    before,
                    expectation,
                    repair: None,
                    made_up: Vec::new(),
                }));
            }
        }
        reader.tidy(&mut configs);
    }
}

/// The end of the longest prefix of `tokens` that is a sentence. If there is none, the end of the
/// first token that could not be read.
pub(crate) fn longest_prefix(
    reader: &mut Reader<'_>,
    mut tokens: impl Iterator<Item = Token>,
) -> Result<usize, Stop> {
    let mut configs: [StackSet; 1] = [reader.start()];
    let (mut end, mut longest): (usize, Option<usize>) = (0, None);
    loop {
        longest = reader
            .advance(configs[0], TerminalId::END)
            .map_err(Stop::at(end as u32))?
            .map(|_| end)
            .or(longest);
        let Some(token) = tokens.next() else { return Ok(longest.unwrap_or(end)) };
        end = token.end as usize;
        match reader.advance(configs[0], token.terminal).map_err(Stop::at(end as u32))? {
            Some(next) => configs = [next],
            None => return Ok(longest.unwrap_or(end)),
        }
        reader.tidy(&mut configs);
    }
}

/// Up to `max_errors` errors of `tokens`, each with a repair.
pub(crate) fn diagnose(
    reader: &mut Reader<'_>,
    text: &str,
    tokens: &[Token],
    max_errors: usize,
) -> Diagnosis {
    let mut diagnosis: Diagnosis = Diagnosis::default();
    diagnosis.stop = diagnosis.search(reader, text, tokens, max_errors).err();
    diagnosis
}

impl Diagnosis {
    fn search(
        &mut self,
        reader: &mut Reader<'_>,
        text: &str,
        tokens: &[Token],
        max_errors: usize,
    ) -> Result<(), Stop> {
        let mut repaired: Vec<Token> = Vec::new();
        // The configuration sets before the last tokens that were read as they are, and then the current one.
        let mut history: Vec<StackSet> = vec![reader.start()];
        let mut index: usize = 0;
        loop {
            let found: Token = tokens.get(index).copied().unwrap_or(Token::new(
                TerminalId::END,
                text.len(),
                text.len(),
            ));
            let (configs, stop) = (history[history.len() - 1], Stop::at(found.start));
            if let Some(next) = reader.advance(configs, found.terminal).map_err(&stop)? {
                if index == tokens.len() {
                    self.repaired = Some(repaired);
                    return Ok(());
                }
                if history.len() == 2 * LOOK_BACK {
                    history.drain(..LOOK_BACK);
                }
                history.push(next);
                reader.tidy(&mut history);
                repaired.push(found);
                index += 1;
                continue;
            }
            if self.faults.len() >= max_errors {
                return Ok(());
            }
            let expectation: Expectation = reader.expectation(configs).map_err(&stop)?;
            let before: Option<Token> = index.checked_sub(1).map(|before| tokens[before]);
            let mut fault: Fault =
                Fault { found, before, expectation, repair: None, made_up: Vec::new() };
            let recent: &[StackSet] = &history[history.len().saturating_sub(LOOK_BACK)..];
            let repair = Search::new(reader, text, tokens, index).run(recent);
            let Ok(Some(repair)) = repair else {
                self.faults.push(fault);
                return repair.map(drop).map_err(stop);
            };
            let back: usize = index - repair.at;
            let (mut configs, kept): (StackSet, usize) =
                (history[history.len() - 1 - back], repaired.len() - back);
            repaired.truncate(kept);
            index = self.apply(&repair, tokens, &mut repaired, &mut fault.made_up);
            let finishes: bool = repair.finishes;
            self.faults.push(Fault { repair: Some(repair), ..fault });
            if finishes {
                self.repaired = Some(repaired);
                return Ok(());
            }
            for token in &repaired[kept..] {
                let Some(next) = reader.advance(configs, token.terminal).map_err(&stop)? else {
                    return Ok(());
                };
                configs = next;
            }
            history = vec![configs];
        }
    }

    /// Adds the edited tokens to `repaired`, and returns the index of the next one to read.
    fn apply(
        &mut self,
        repair: &Repair,
        tokens: &[Token],
        repaired: &mut Vec<Token>,
        made_up: &mut Vec<usize>,
    ) -> usize {
        let mut index: usize = repair.at;
        for run in repair.edits.chunk_by(|a, b| (*a == Edit::Keep) == (*b == Edit::Keep)) {
            let mut passed: Option<Span> = None;
            let last_end: usize = repaired.last().map_or(0, |token| token.end as usize);
            for &edit in run {
                if let Edit::Insert(terminal) | Edit::Replace(terminal) = edit {
                    made_up.push(repaired.len());
                    repaired.push(Token::new(terminal, last_end, last_end));
                }
                match edit {
                    Edit::Insert(_) => continue,
                    Edit::Keep => repaired.push(tokens[index]),
                    _ => {
                        passed =
                            Some(passed.unwrap_or(tokens[index].span()).join(tokens[index].span()))
                    }
                }
                index += 1;
            }
            if run[0] != Edit::Keep {
                self.places.push(passed.unwrap_or(Span::new(last_end, last_end)));
            }
        }
        index
    }
}
