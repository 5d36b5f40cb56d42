//! Chooses a reading for each token that has several: from the left, the first with which the
//! whole input is a sentence.

use std::borrow::Cow;

use crate::cfg::TerminalId;
use crate::engine::StackSet;
use crate::lexer::Token;
use crate::plan::Plan;
use crate::recovery::Reader;
use crate::work::Stop;

/// Ends a list of choices.
const NONE: usize = usize::MAX;

/// Each token in its first reading. If that is a sentence, there is nothing to search for.
pub(crate) fn preferred<'t>(plan: &Plan, tokens: &'t [Token]) -> Cow<'t, [Token]> {
    let is_changed = |token: &Token| {
        plan.readings.of(token.terminal).first().is_some_and(|it| *it != [token.terminal])
    };
    match tokens.iter().any(is_changed) {
        true => Cow::Owned(with_choices(plan, tokens, std::iter::empty())),
        false => Cow::Borrowed(tokens),
    }
}

/// The tokens in their readings, if any make a sentence.
pub(crate) fn resolved(reader: &mut Reader<'_>, tokens: &[Token]) -> Result<Vec<Token>, Stop> {
    let plan: &Plan = reader.plan;
    if tokens.iter().all(|token| plan.readings.of(token.terminal).len() < 2) {
        return Ok(preferred(plan, tokens).into_owned());
    }
    // Each choice is the number of a reading, and the index of the choice before it.
    let mut choices: Vec<(usize, usize)> = Vec::new();
    // The ways that are still open, the preferred first: their configurations, and their last choices.
    let (mut sets, mut lasts): (Vec<StackSet>, Vec<usize>) = (vec![reader.start()], vec![NONE]);
    let (mut next_sets, mut next_lasts): (Vec<StackSet>, Vec<usize>) = Default::default();
    for token in tokens {
        let (own, stop) = ([token.terminal], Stop::at(token.start));
        let readings = plan.readings.of(token.terminal);
        for (set, last) in sets.drain(..).zip(lasts.drain(..)) {
            for number in 0..readings.len().max(1) {
                let pieces: &[TerminalId] = readings.get(number).map_or(&own, Vec::as_slice);
                let after = reader.advance_through(set, pieces).map_err(&stop)?;
                if reader.adds_to(after, &next_sets).map_err(&stop)? {
                    next_sets.push(after);
                    next_lasts.push(if readings.is_empty() { last } else { choices.len() });
                    choices.extend((!readings.is_empty()).then_some((number, last)));
                }
            }
        }
        std::mem::swap(&mut sets, &mut next_sets);
        std::mem::swap(&mut lasts, &mut next_lasts);
        reader.tidy(&mut sets);
    }
    let stop = Stop::at(tokens.last().map_or(0, |token| token.end));
    for (set, last) in sets.into_iter().zip(lasts) {
        if reader.advance(set, TerminalId::END).map_err(&stop)?.is_some() {
            let made =
                std::iter::successors(choices.get(last), |&&(_, before)| choices.get(before));
            let numbers: Vec<usize> = made.map(|&(number, _)| number).collect();
            return Ok(with_choices(plan, tokens, numbers.into_iter().rev()));
        }
    }
    Err(Stop::Rejected)
}

/// `numbers` has one for each token that has readings. Where it runs out, the first is taken.
fn with_choices(
    plan: &Plan,
    tokens: &[Token],
    mut numbers: impl Iterator<Item = usize>,
) -> Vec<Token> {
    let mut chosen: Vec<Token> = Vec::with_capacity(tokens.len());
    for &(mut token) in tokens {
        let readings = plan.readings.of(token.terminal);
        if !readings.is_empty()
            && let Some((&last, others)) = readings[numbers.next().unwrap_or(0)].split_last()
        {
            for &terminal in others {
                let length = plan
                    .cfg
                    .terminals
                    .keyword(&plan.cfg.model, terminal)
                    .map_or(0, |it| it.text.len());
                let end: u32 = token.end.min(token.start + length as u32);
                chosen.push(Token {
                    terminal,
                    start: std::mem::replace(&mut token.start, end),
                    end,
                });
            }
            token.terminal = last;
        }
        chosen.push(token);
    }
    chosen
}
