//! From the scanner's tokens to the parser's, for a grammar that needs more than its patterns.
//!
//! [`tokens`] scans, adds what lines stand for, applies the filter, and runs the tests of guards.
//! A token may then still have several readings, and `readings` chooses among those. All that comes
//! after sees one plain row of terminals.

mod context;
mod filtering;
mod readings;

pub(crate) use readings::{preferred, resolved};

use self::context::Context;
use self::filtering::Filtering;
use crate::Diagnostic;
use crate::cfg::{LINE_END, TerminalId};
use crate::compile::Program;
use crate::grammar::StreamKind;
use crate::lexer::{Feed, Lines, Place, Scanner, Token};
use crate::plan::Plan;
use crate::recovery::Reader;
use crate::work::{Stop, Work};

/// The tokens of `text`, without its end.
pub(crate) fn tokens(
    plan: &Plan,
    program: &Program,
    feed: &mut Feed<'_>,
    text: &str,
    work: &mut Work,
) -> Result<Vec<Token>, Diagnostic> {
    let mut tokens: Vec<Token> = match feed {
        Feed::Chars(chars) => chars.tokens().collect(),
        Feed::Tokens(scanner) => {
            scan(Context::new(Reader::new(plan, program, work), scanner), scanner, text)?
        }
    };
    run_tests(plan, &mut tokens, work).map_err(|stop| stop.report(text))?;
    Ok(tokens)
}

fn scan(
    mut context: Context<'_>,
    scanner: &mut Scanner<'_>,
    text: &str,
) -> Result<Vec<Token>, Diagnostic> {
    let plan: &Plan = context.plan();
    let is_contextual = plan.cfg.model.directives(StreamKind::Contextual).next().is_some();
    let (mut place, mut lines) = (Place::default(), Lines::new(&plan.lines, text));
    let mut filtering: Option<Filtering<'_>> = Filtering::new(plan, text);
    let mut tokens: Vec<Token> = Vec::with_capacity(text.len() / 8);
    loop {
        let scanned = match is_contextual {
            true => scanner.next_by(&mut place, |scanner, at, mode| {
                context.attempt(scanner, (at, mode), &lines, &tokens)
            }),
            false => scanner.next(&mut place),
        };
        let mut token = scanned.unwrap_or(Token::new(TerminalId::END, text.len(), text.len()));
        let (first, end) = (tokens.len(), lines.end());
        let starts_line =
            lines.cross(token.start as usize, scanner, &mut |implied| tokens.push(implied));
        lines.pass(token);
        if starts_line && plan.cfg.guards.asks_for_line_ends {
            token.terminal = plan.cfg.terminals.variants.with_test(token.terminal, LINE_END);
        }
        if starts_line
            && !plan.lines.last_resorts.is_empty()
            && !context.can_take(&tokens, &[token.terminal])
        {
            let mut fitting = plan
                .lines
                .last_resorts
                .iter()
                .filter(|&&it| context.can_take(&tokens, &[it, token.terminal]));
            let inserted = fitting.next().map(|&terminal| Token::new(terminal, end, end));
            tokens.extend(inserted);
        }
        tokens.push(token);
        if let Some(filtering) = &mut filtering {
            filtering.apply(&mut tokens, first)?;
        }
        if scanned.is_none() {
            tokens.pop();
            let limit = scanner.exceeded.map(|(exceeded, offset)| Stop::Limit(exceeded, offset));
            return limit.or(context.stop).map_or(Ok(tokens), |stop| Err(stop.report(text)));
        }
    }
}

/// Makes each token the variant that says which guards' tests hold before it.
fn run_tests(plan: &Plan, tokens: &mut [Token], work: &mut Work) -> Result<(), Stop> {
    let (guards, terminals) = (&plan.cfg.guards, &plan.cfg.terminals);
    for index in (0..tokens.len()).take_while(|_| terminals.variants.len() > 0) {
        for &test in guards.tests_at(terminals.variants.base(tokens[index].terminal)) {
            let ahead = tokens[index..].iter().map(|token| terminals.variants.base(token.terminal));
            let (holds, read) = guards.run(test, ahead.chain(terminals.eof()));
            work.spend(read).map_err(Stop::at(tokens[index].start))?;
            if holds {
                tokens[index].terminal = terminals.variants.with_test(tokens[index].terminal, test);
            }
        }
    }
    Ok(())
}
