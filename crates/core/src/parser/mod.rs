//! Parses one input after another, and says what is wrong with those that it rejects.

mod grammar;
#[cfg(test)]
mod tests;
mod trees;

use std::sync::Arc;

pub use grammar::Grammar;
pub use trees::Trees;

use crate::compile::Program;
use crate::engine::Runner;
use crate::lexer::{Ending, Feed, Lexer, Listed, Scanner, Token};
use crate::limits::Exceeded;
use crate::plan::Plan;
use crate::recovery::{self, Diagnosis, Reader, Reporter};
use crate::shape::TreeKind;
use crate::tree::Tree;
use crate::work::{Stop, Work};
use crate::{Diagnostic, Error, Position, Span};

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("internal error: two of tailfold's parsers disagree on whether this input is valid")]
#[diagnostic(
    code("internal-error"),
    help(
        "this is a fault in tailfold, and no verdict; please report it with the grammar and the input"
    )
)]
struct Disagreement;

const DEFAULT_MAX_ERRORS: usize = 20;
/// Offsets have 32 bits, and cursors run a little past the end.
const LARGEST_INPUT: usize = (u32::MAX - 0xFFFF) as usize;

/// Parses inputs with one [`Grammar`](crate::Grammar), and recovers from their errors.
///
/// It learns the grammar's decisions as it goes, so keep one for each thread and reuse it.
///
/// ```
/// use tailfold_core::{Grammar, TreeKind};
///
/// let grammar = Grammar::new("E → E + T | T \n T → ( E ) | num")?;
/// let mut parser = grammar.parser(TreeKind::Ast);
/// let parsed = parser.parse("(1 + 2");
/// assert_eq!(parsed.errors()[0].help(), Some("insert ')'"));
/// assert_eq!(parsed.tree().unwrap().to_string(), "(+ 1 2)");
/// # Ok::<(), tailfold_core::Error>(())
/// ```
pub struct Parser {
    plan: Arc<Plan>,
    kind: TreeKind,
    max_errors: usize,
    lexer: Lexer,
    /// Made at the first input.
    runner: Option<Runner>,
}

/// What a [`Parser`] made of an input: a tree, errors, or both.
#[derive(Clone, Debug)]
pub struct Parsed<'a> {
    tree: Option<Tree<'a>>,
    errors: Vec<Diagnostic>,
}

impl<'a> Parsed<'a> {
    /// Whether the input is a sentence of the grammar.
    pub fn is_ok(&self) -> bool {
        self.errors.is_empty()
    }

    /// The tree, repaired if there are errors. There is none under [`TreeKind::None`], or if an
    /// error could not be repaired, as in character mode.
    pub fn tree(&self) -> Option<&Tree<'a>> {
        self.tree.as_ref()
    }

    /// The errors, in the order of the input. A limit that was passed comes last.
    pub fn errors(&self) -> &[Diagnostic] {
        &self.errors
    }

    /// The tree, to keep.
    pub fn into_tree(self) -> Option<Tree<'a>> {
        self.tree
    }

    fn into_result(self) -> Result<Tree<'a>, Error> {
        match self.tree {
            Some(tree) if self.errors.is_empty() => Ok(tree),
            _ => Err(Error::new(self.errors)),
        }
    }

    fn failed(error: Diagnostic) -> Self {
        Self { tree: None, errors: vec![error] }
    }
}

impl Parser {
    fn new(plan: Arc<Plan>, kind: TreeKind) -> Self {
        let lexer = Lexer::new(&plan.cfg.terminals, plan.lexicon.as_ref(), &plan.draft.limits);
        Self { lexer, plan, kind, max_errors: DEFAULT_MAX_ERRORS, runner: None }
    }

    /// Stops after this many errors in one input. The default is 20, and the least is 1.
    #[must_use]
    pub fn max_errors(self, max_errors: usize) -> Self {
        Self { max_errors: max_errors.max(1), ..self }
    }

    /// Parses the whole of `input`.
    pub fn parse<'a>(&mut self, input: &'a str) -> Parsed<'a> {
        let mut parsed: Parsed<'a> = self.try_parse(input).unwrap_or_else(Parsed::failed);
        parsed.tree = parsed.tree.filter(|_| self.kind != TreeKind::None);
        let mut last: (usize, Position) = (0, Position::of(input, 0));
        for error in parsed.errors.iter_mut().filter(|error| error.file().is_none()) {
            let start: usize = error.span().start;
            last = (
                start,
                if start < last.0 {
                    Position::of(input, start)
                } else {
                    last.1.advance(input, Span::new(last.0, start))
                },
            );
            *error = error.clone().at(last.1);
        }
        parsed
    }

    /// The end of the longest prefix of `input` that is a sentence. Else, how far it could be read.
    fn longest_prefix(&mut self, input: &str) -> Result<usize, Diagnostic> {
        self.check_size(input)?;
        let program: Arc<Program> = self.plan.program(self.plan.machine_kind(self.kind))?;
        let mut work: Work = Work::new(&self.plan.draft.limits, input.len());
        let mut reader: Reader<'_> = Reader::new(&self.plan, &program, &mut work);
        let end: Result<usize, Stop> = match self.plan.feed(&mut self.lexer, input) {
            Feed::Chars(chars) => recovery::longest_prefix(&mut reader, chars.tokens()),
            Feed::Tokens(mut scanner) => recovery::longest_prefix(&mut reader, scanner.tokens()),
        };
        end.map_err(|stop| refusal(stop, input))
    }

    /// The terminal of the one token that `text` is.
    #[cfg(feature = "workbench")]
    fn winner(&mut self, text: &str) -> Option<crate::cfg::TerminalId> {
        let Feed::Tokens(mut scanner) = self.plan.feed(&mut self.lexer, text) else { return None };
        match scanner.attempt(0, 0).best? {
            (
                crate::lexer::Outcome { effect: crate::lexer::TokenEffect::Emit(terminal), .. },
                end,
            ) if end == text.len() => Some(*terminal),
            _ => None,
        }
    }

    fn check_size(&self, text: &str) -> Result<(), Diagnostic> {
        let max_size: usize = self.plan.draft.limits.max_size.min(LARGEST_INPUT);
        if text.len() > max_size {
            Err(Exceeded::Size(max_size).at(Span::default()))
        } else {
            Ok(())
        }
    }

    fn try_parse<'a>(&mut self, text: &'a str) -> Result<Parsed<'a>, Diagnostic> {
        self.check_size(text)?;
        let plan = &self.plan;
        let runner: &mut Runner = match &mut self.runner {
            Some(runner) => runner,
            unmade => unmade.insert(Runner::new(plan, self.kind)?),
        };
        let mut work: Work = Work::new(&plan.draft.limits, text.len());
        let mut feed: Feed<'_> = plan.feed(&mut self.lexer, text);
        let stop: Stop = match runner.run_feed(&mut feed, &mut work) {
            Ok(builder) => {
                return Ok(Parsed {
                    tree: Some(runner.shapes.finish(builder, text)),
                    errors: Vec::new(),
                });
            }
            Err(stop) => stop,
        };
        if let Stop::Limit(..) = stop {
            return Err(refusal(stop, text));
        }

        let program: Arc<Program> = runner.program.clone();
        let reporter: Reporter<'_> = Reporter { plan, program: &program, text };
        let mut parsed: Parsed<'a> = match feed {
            Feed::Tokens(mut scanner) => {
                let builds: Option<&mut Runner> =
                    Some(&mut *runner).filter(|_| self.kind != TreeKind::None);
                recover(&reporter, text, &mut scanner, builds, self.max_errors, &mut work)
            }
            Feed::Chars(mut chars) => {
                match recovery::first_fault(&mut Reader::new(plan, &program, &mut work), &mut chars)
                {
                    Ok(Some(fault)) => Parsed::failed(recovery::label_unclosed_character(
                        text,
                        reporter.character_fault(&fault),
                    )),
                    other => Parsed::failed(refusal(other.err().unwrap_or(stop), text)),
                }
            }
        };
        if let Some(line) =
            text.strip_suffix('\n').map(|line| line.strip_suffix('\r').unwrap_or(line))
            && let [error] = &mut parsed.errors[..]
            && error.span().start >= line.len()
            && runner.run_feed(&mut plan.feed(&mut self.lexer, line), &mut work).is_ok()
        {
            *error = error.clone().with_help("the input is valid without its final newline; --lines reads each line as an input of its own");
        }
        Ok(parsed)
    }
}

impl std::fmt::Debug for Parser {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Parser").field("kind", &self.kind).finish_non_exhaustive()
    }
}

/// Finds and repairs the errors of a rejected input in token mode. `runner` builds its tree.
fn recover<'a>(
    reporter: &Reporter<'_>,
    text: &'a str,
    scanner: &mut Scanner<'_>,
    runner: Option<&mut Runner>,
    max_errors: usize,
    work: &mut Work,
) -> Parsed<'a> {
    let plan = reporter.plan;
    let ending: Ending = scanner.ending();
    let mut tokens: Vec<Token> = scanner.tokens().collect();
    // A stretch of text that is no token is one mistake.
    tokens.dedup_by(|later, earlier| {
        let is_joined: bool = later.terminal == plan.cfg.terminals.invalid()
            && (later.terminal, later.start) == (earlier.terminal, earlier.end);
        earlier.end = if is_joined { later.end } else { earlier.end };
        is_joined
    });
    let Diagnosis { faults, repaired, places, stop } = recovery::diagnose(
        &mut Reader::new(plan, reporter.program, work),
        text,
        &tokens,
        max_errors,
    );
    let mut errors: Vec<Diagnostic> =
        faults.iter().map(|fault| reporter.token_fault(fault, &tokens, scanner)).collect();
    if stop.is_some() || errors.is_empty() {
        errors.push(refusal(stop.unwrap_or(Stop::Rejected), text));
    }
    let Some(repaired) = repaired else { return Parsed { tree: None, errors } };
    let mut build = |runner: &mut Runner| {
        let builder = runner.run(&mut Listed { tokens: &repaired, ending }, work);
        debug_assert!(!matches!(builder, Err(Stop::Rejected)), "a repair gives a sentence");
        Some(runner.shapes.finish(builder.ok()?, text))
    };
    if faults.iter().any(|fault| fault.may_close(plan, &repaired))
        && let Some(derivation) =
            Runner::new(plan, TreeKind::Derivation).ok().and_then(|mut runner| build(&mut runner))
    {
        recovery::label_unclosed(plan, &faults, &repaired, &derivation, &mut errors);
    }
    Parsed { tree: runner.and_then(build).map(|tree| tree.with_repairs(places)), errors }
}

/// The report for a run that came to no verdict. Only a limit is a proper reason for that.
fn refusal(stop: Stop, text: &str) -> Diagnostic {
    let Stop::Limit(exceeded, offset) = stop else {
        return Diagnostic::new(Disagreement, Span::default());
    };
    let start = offset as usize;
    exceeded.at(Span::new(start, start + text[start..].chars().next().map_or(0, char::len_utf8)))
}
