//! What happens once an input is rejected: finding its errors, repairing them, and saying so.
//!
//! It reads the input again, so a valid input pays next to nothing for it. It first tries that from
//! a waypoint just before the error, and goes further back only if the cause may lie there.

mod blanks;
mod indentation;
mod reader;
mod repair;
mod report;
mod search;
mod style;
mod window;
mod words;

pub(crate) use reader::{Memory, Reader};
pub(crate) use report::bare_error;
pub(crate) use window::Window;

use self::blanks::Habit;
use self::repair::Repair;
use self::report::Reporter;
use self::search::{NEIGHBOURHOOD, Range, Search};
use crate::cfg::{TerminalId, TerminalSet};
use crate::engine::{StackSet, Waypoints};
use crate::lexer::Token;
use crate::limits::Exceeded;
use crate::sort::Sort;
use crate::source::LineIndex;
use crate::work::Stop;
use crate::{Diagnostic, Span};

/// The errors of an input.
#[derive(Default)]
pub(crate) struct Diagnosis {
    /// Never empty. A limit that ended the search comes last.
    pub errors: Vec<Diagnostic>,
    /// The tokens as a sentence, if every error was repaired.
    pub repaired: Option<Vec<Token>>,
    pub places: Vec<Span>,
}

/// Up to `max_errors` errors of an input that has been rejected, each with a repair.
pub(crate) fn diagnose(
    reader: &mut Reader<'_>,
    mut window: Window<'_>,
    waypoints: &Waypoints,
    max_errors: usize,
) -> Diagnosis {
    let (mut diagnosis, text) = (Diagnosis::default(), window.text);
    let mut result: Result<bool, Exceeded> = Ok(false);
    let is_near: bool = window.begin_near(reader, waypoints, NEIGHBOURHOOD + style::CONTEXT);
    if is_near {
        result = diagnosis.search(reader, &mut window, max_errors);
    }
    if !is_near || window.is_too_short() {
        diagnosis = Diagnosis::default();
        window.begin(reader, waypoints.far.as_ref());
        result = diagnosis.search(reader, &mut window, max_errors);
    }
    match result {
        Err(exceeded) => {
            diagnosis
                .errors
                .push(Stop::Limit(exceeded, window.tokens[window.next()].start).report(text));
        }
        Ok(_) if diagnosis.errors.is_empty() => diagnosis.errors.push(Stop::Rejected.report(text)),
        Ok(is_mended) => diagnosis.repaired = window.into_tokens().filter(|_| is_mended),
    }
    diagnosis.places.sort_with(Ord::cmp);
    diagnosis
}

impl Diagnosis {
    /// Returns whether it has repaired every error.
    fn search(
        &mut self,
        reader: &mut Reader<'_>,
        window: &mut Window<'_>,
        max_errors: usize,
    ) -> Result<bool, Exceeded> {
        let mut habits: Vec<Habit> = Vec::new();
        let lines: std::cell::OnceCell<LineIndex> = std::cell::OnceCell::new();
        while window.read(reader)? {
            let habit: Option<Habit> = Habit::of(reader, window)?;
            let is_new = habit.is_none_or(|habit| !habits.contains(&habit));
            if is_new && self.errors.len() >= max_errors {
                return Ok(false);
            }
            let found = match habit {
                Some(habit) => Ok(Some(habit.repair(&reader.plan.cfg, window))),
                None => Search::new(reader, window, Range::after(self.errors.len())).run(),
            };
            if is_new && !window.is_too_short() {
                let repair: Option<&Repair> = found.as_ref().ok().and_then(Option::as_ref);
                let error = Reporter::new(reader, window, &lines).report(repair)?;
                self.errors.push(
                    habit.iter().fold(error, |error, it| it.explain(&reader.plan.cfg, error)),
                );
                habits.extend(habit);
            }
            let Some(repair) = found?.filter(|_| !window.is_too_short()) else { return Ok(false) };
            self.places.extend(repair.places(window));
            window.floor = window.floor.max(repair.until);
            window.replace(repair.range, &repair.tokens, repair.resume);
        }
        Ok(true)
    }
}

/// How many errors are repaired on the way to the end of an unfinished text.
const MOST_PASSED: usize = 1000;

/// The literals, sorted, and the terminals that can come after an unfinished text.
pub(crate) fn next(
    reader: &mut Reader<'_>,
    mut window: Window<'_>,
) -> Result<(Vec<String>, TerminalSet), Exceeded> {
    reader.is_open_ended = true;
    window.begin(reader, None);
    if !Diagnosis::default().search(reader, &mut window, MOST_PASSED)? {
        return Ok((Vec::new(), reader.plan.cfg.terminals.none()));
    }
    let configs: StackSet = window.configs[window.next()];
    Ok((words::literals(reader, configs)?, reader.expectation(configs)?.terminals.clone()))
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
