//! Parses one input after another, and says what is wrong with those that it rejects.

mod completions;
mod fields;
mod grammar;
#[cfg(test)]
mod tests;
mod tokens;
mod trees;
mod trivia;

use std::sync::Arc;

pub use completions::Completions;
pub use grammar::Grammar;
pub use tokens::{Token as ScannedToken, TokenClass};
pub use trees::Trees;

use self::fields::{Basis, Namer};
use crate::compile::Program;
use crate::engine::{Runner, Waypoints};
use crate::lexer::{Feed, Input, Lexer, Listed, Token};
use crate::limits::Exceeded;
use crate::plan::Plan;
use crate::recovery::{self, Diagnosis, Memory, Reader, Window};
use crate::shape::TreeKind;
use crate::stream;
use crate::tree::{Builder, Kinds, Tree};
use crate::work::{Stop, Work};
use crate::{Diagnostic, Error, Position, Span};

const DEFAULT_MAX_ERRORS: usize = 20;
/// Offsets have 32 bits, and cursors run a little past the end.
const LARGEST_INPUT: usize = (u32::MAX - 0xFFFF) as usize;

/// Parses inputs with one [`Grammar`](crate::Grammar), and recovers from their errors.
///
/// It learns the grammar's decisions as it goes, so keep one for each thread and reuse it. A clone
/// knows all that it has learnt.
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
#[derive(Clone)]
pub struct Parser {
    plan: Arc<Plan>,
    kind: TreeKind,
    max_errors: usize,
    lexer: Lexer,
    /// Made at the first input.
    runner: Option<Runner>,
    /// What recovery has learnt.
    memory: Memory,
    namer: Option<Arc<Namer>>,
    keeps_trivia: bool,
    repairs_trees: bool,
    advises_on_grammar: bool,
    /// Made at the first tree with trivia.
    trivia_kinds: Option<Arc<Kinds>>,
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
    /// error could not be repaired.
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

    pub(crate) fn into_result(self) -> Result<Tree<'a>, Error> {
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
    fn new(plan: Arc<Plan>, kind: TreeKind, namer: Option<Arc<Namer>>) -> Self {
        let lexer = Lexer::new(&plan.cfg.terminals, plan.lexicon.as_ref(), &plan.draft.limits);
        Self {
            lexer,
            plan,
            kind,
            max_errors: DEFAULT_MAX_ERRORS,
            runner: None,
            memory: Memory::default(),
            namer,
            keeps_trivia: false,
            repairs_trees: true,
            advises_on_grammar: true,
            trivia_kinds: None,
        }
    }

    /// Stops after this many errors in one input. The default is 20, and the least is 1.
    #[must_use]
    pub fn max_errors(self, max_errors: usize) -> Self {
        Self { max_errors: max_errors.max(1), ..self }
    }

    /// Whether an error's help may suggest a change to the grammar, or a flag of the command. The
    /// default is that it may. Turn that off where those who write the inputs never see the grammar.
    ///
    /// ```
    /// use tailfold_core::{Grammar, TreeKind};
    ///
    /// let grammar = Grammar::new("binding = 'let' id ;")?;
    /// let parsed = grammar.parser(TreeKind::Ast).grammar_advice(false).parse("let let");
    /// assert_eq!(parsed.errors()[0].help(), Some("'let' is a keyword; choose another name"));
    /// # Ok::<(), tailfold_core::Error>(())
    /// ```
    #[must_use]
    pub fn grammar_advice(self, advises_on_grammar: bool) -> Self {
        Self { advises_on_grammar, ..self }
    }

    /// Whether a rejected input gets its repaired tree. The default is that it does, which takes
    /// about as long as one more parse.
    #[must_use]
    pub fn repaired_trees(self, repairs_trees: bool) -> Self {
        Self { repairs_trees, ..self }
    }

    /// Whether to keep *trivia*: a leaf for each skip, and for each token that an AST leaves out.
    /// The leaves of a tree are then its input, byte for byte.
    ///
    /// ```
    /// use tailfold_core::{Grammar, TreeKind};
    ///
    /// let mut parser = Grammar::new("E → E + num | num")?.parser(TreeKind::Ast).trivia(true);
    /// let tree = parser.parse("1 +2 ").into_tree().unwrap();
    /// let leaves: Vec<_> = tree.root().children().map(|it| (it.text(), it.is_trivia())).collect();
    /// assert_eq!(leaves, [("1", false), (" ", true), ("+", true), ("2", false), (" ", true)]);
    /// # Ok::<(), tailfold_core::Error>(())
    /// ```
    #[must_use]
    pub fn trivia(self, keeps_trivia: bool) -> Self {
        Self { keeps_trivia, ..self }
    }

    /// Parses the whole of `input`.
    pub fn parse<'a>(&mut self, input: &'a str) -> Parsed<'a> {
        let (mut parsed, basis) =
            self.try_parse(input).unwrap_or_else(|it| (Parsed::failed(it), Basis::Nothing));
        parsed.tree = parsed.tree.filter(|_| self.kind != TreeKind::None);
        if let Some(Err(limit)) = parsed.tree.as_mut().map(|tree| self.furnish(tree, basis)) {
            parsed.tree = None;
            parsed.errors.push(limit);
        }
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
            *error = error.clone().at(input, last.1);
            if !self.advises_on_grammar {
                error.drop_advice();
            }
        }
        parsed
    }

    /// Takes back a result that is no longer needed, and builds the next tree in its memory. Over
    /// many large inputs, that saves up to a third of the time.
    pub fn recycle(&mut self, parsed: Parsed<'_>) {
        if let (Some(runner), Some(tree)) = (&mut self.runner, parsed.tree) {
            runner.reuse(tree.into_builder());
        }
    }

    /// Gives a tree its trivia, and the means to find its fields.
    fn furnish(&mut self, tree: &mut Tree<'_>, basis: Basis) -> Result<(), Diagnostic> {
        if let Some(namer) = &self.namer {
            namer.attach(tree, self.kind, basis);
        }
        if self.keeps_trivia { self.add_trivia(tree) } else { Ok(()) }
    }

    /// All the tokens of a sentence as the parser takes them, and its end.
    pub(crate) fn chosen_tokens(&mut self, text: &str) -> Result<Vec<Token>, Diagnostic> {
        self.check_size(text)?;
        let (plan, work) = (&*self.plan, &mut Work::new(&self.plan.draft.limits, text.len()));
        let mut feed = plan.feed(&mut self.lexer, text);
        if !plan.has_stream() {
            return feed.read_all().map_err(|stop| stop.report(text));
        }
        let program = plan.program(plan.machine_kind(self.kind))?;
        let tokens = stream::tokens(plan, &program, &mut feed, text, work)?;
        let chosen = stream::resolved(&mut Reader::new(plan, &program, work), &tokens);
        Ok(plan.listed(&chosen.map_err(|stop| stop.report(text))?, text).read_all())
    }

    /// The tree of `text` if it is a sentence. No time goes on the errors of one that is not.
    #[cfg(feature = "workbench")]
    pub(crate) fn sentence<'a>(&mut self, text: &'a str) -> Option<Tree<'a>> {
        let (plan, work) = (&self.plan, &mut Work::new(&self.plan.draft.limits, text.len()));
        let runner: &mut Runner = made(&mut self.runner, plan, self.kind).ok()?;
        let run = run(plan, runner, &mut plan.feed(&mut self.lexer, text), text, work);
        let Ok(Run::Accepted(builder)) = run else { return None };
        let mut tree: Tree<'a> = runner.shapes.finish(builder, text);
        self.furnish(&mut tree, Basis::Text).ok().map(|()| tree)
    }

    /// The bare tree of what [`chosen_tokens`](Self::chosen_tokens) gave.
    fn tree_of<'a>(&mut self, tokens: &[Token], text: &'a str) -> Option<Tree<'a>> {
        let runner: &mut Runner = made(&mut self.runner, &self.plan, self.kind).ok()?;
        let ending: usize = self.plan.listed(&[], text).read_all().len();
        let mut input: Listed<'_> = self.plan.listed(&tokens[..tokens.len() - ending], text);
        let builder = runner.run(&mut input, &mut Work::new(&self.plan.draft.limits, text.len()));
        Some(runner.shapes.finish(builder.ok()?, text))
    }

    /// The end of the longest prefix of `input` that is a sentence. Else, how far it could be read.
    fn longest_prefix(&mut self, input: &str) -> Result<usize, Diagnostic> {
        self.check_size(input)?;
        let program: Arc<Program> = self.plan.program(self.plan.machine_kind(self.kind))?;
        let mut work: Work = Work::new(&self.plan.draft.limits, input.len());
        let mut feed: Feed<'_> = self.plan.feed(&mut self.lexer, input);
        let listed = self
            .plan
            .has_stream()
            .then(|| stream::tokens(&self.plan, &program, &mut feed, input, &mut work));
        let mut reader: Reader<'_> = Reader::new(&self.plan, &program, &mut work);
        let end: Result<usize, Stop> = match (listed.transpose()?, feed) {
            (Some(tokens), _) => recovery::longest_prefix(&mut reader, tokens.into_iter()),
            (_, Feed::Chars(chars)) => recovery::longest_prefix(&mut reader, chars.tokens()),
            (_, Feed::Tokens(mut scanner)) => {
                recovery::longest_prefix(&mut reader, scanner.tokens())
            }
        };
        end.map_err(|stop| stop.report(input))
    }

    /// The terminal of the one token that `text` is.
    fn winner(&mut self, text: &str) -> Option<crate::cfg::TerminalId> {
        let Feed::Tokens(mut scanner) = self.plan.feed(&mut self.lexer, text) else { return None };
        match scanner.effect_of(text)? {
            crate::lexer::TokenEffect::Emit(terminal) => Some(terminal),
            _ => None,
        }
    }

    /// The first error of a rejected text, with no word of what was expected.
    fn bare_error(&mut self, text: &str) -> Option<Diagnostic> {
        // A token with several readings is no misfit just because its first one is.
        let tokens: Vec<Token> =
            self.plan.readings.is_empty().then(|| self.chosen_tokens(text))?.ok()?;
        let work: &mut Work = &mut Work::new(&self.plan.draft.limits, text.len());
        let index: usize = self.runner.as_mut()?.first_misfit(&tokens, work)?;
        Some(recovery::bare_error(&self.plan, text, &tokens[..=index]))
    }

    fn check_size(&self, text: &str) -> Result<(), Diagnostic> {
        let max_size: usize = self.plan.draft.limits.max_size.min(LARGEST_INPUT);
        if text.len() > max_size {
            Err(Exceeded::Size(max_size).at(Span::default()))
        } else {
            Ok(())
        }
    }

    fn try_parse<'a>(&mut self, text: &'a str) -> Result<(Parsed<'a>, Basis), Diagnostic> {
        self.check_size(text)?;
        let plan = &self.plan;
        let runner: &mut Runner = made(&mut self.runner, plan, self.kind)?;
        let mut work: Work = Work::new(&plan.draft.limits, text.len());
        let mut feed: Feed<'_> = plan.feed(&mut self.lexer, text);
        let verdict: Run = match runner.verdict(&feed, &work) {
            Some(true) => return Ok((Parsed { tree: None, errors: Vec::new() }, Basis::Nothing)),
            // The machine leaves waypoints in a long one.
            Some(false) if text.len() < 4 * plan.draft.passes.reach => {
                Run::Rejected(None, Waypoints::default())
            }
            _ => run(plan, runner, &mut feed, text, &mut work)?,
        };
        let (listed, waypoints) = match verdict {
            Run::Accepted(builder) => {
                let tree = Some(runner.shapes.finish(builder, text));
                return Ok((Parsed { tree, errors: Vec::new() }, Basis::Text));
            }
            Run::Rejected(listed, waypoints) => (listed, waypoints),
        };
        let mut reader = Reader::new(plan, &runner.program, &mut work).with(&mut self.memory);
        let window =
            Window::new(text, feed, listed, self.repairs_trees && self.kind != TreeKind::None);
        let Diagnosis { errors, repaired, places } =
            recovery::diagnose(&mut reader, window, &waypoints, self.max_errors);
        let repaired = repaired.and_then(|tokens| stream::resolved(&mut reader, &tokens).ok());
        self.memory = reader.into_memory(text.len());
        if errors[0].is_limit()
            && let Some(error) = self.bare_error(text)
        {
            return Ok((Parsed::failed(error), Basis::Nothing));
        }
        let (plan, runner) = (&self.plan, made(&mut self.runner, &self.plan, self.kind)?);
        let (mut parsed, mut basis) = (Parsed { tree: None, errors }, Basis::Nothing);
        if let Some(mut tokens) = repaired {
            let builder = runner.run(&mut plan.listed(&tokens, text), &mut work);
            debug_assert!(
                plan.cfg.has_guards() || !matches!(builder, Err(Stop::Rejected)),
                "a repair gives a sentence"
            );
            parsed.tree =
                builder.ok().map(|it| runner.shapes.finish(it, text).with_repairs(places));
            if plan.cfg.terminals.has_tokens() {
                tokens.extend(plan.listed(&[], text).read_all());
                basis = Basis::Tokens(tokens);
            }
        }
        if let (Some(other), Some(first)) = (plan.likelier_start(), parsed.errors.first_mut())
            && !first.is_limit()
        {
            let start: &str = plan.draft.start();
            let hint = format!(
                "parsing starts at {start}, but {other} uses far more of the grammar; try --start {other}"
            );
            *first = first.clone().with_advice(hint, first.plain_help());
        }
        advise_lines(&mut parsed.errors, text, |line| {
            let verdict = run(plan, runner, &mut plan.feed(&mut self.lexer, line), line, &mut work);
            matches!(verdict, Ok(Run::Accepted(_)))
        });
        Ok((parsed, basis))
    }
}

/// Says so if the fault of `text` is only that it has lines.
fn advise_lines(errors: &mut [Diagnostic], text: &str, mut is_valid: impl FnMut(&str) -> bool) {
    const FLAG: &str = "--lines reads each line as an input of its own";
    let [error, others @ ..] = errors else { return };
    let (start, mut lines) = (error.span().start, text.lines());
    if let Some(line) = text.strip_suffix('\n').map(|line| line.strip_suffix('\r').unwrap_or(line))
        && (others.is_empty() && start >= line.len() && is_valid(line))
    {
        let fact: &str = "the input is valid without its final newline";
        *error = error.clone().with_advice(format!("{fact}; {FLAG}"), Some(fact));
    } else if let (Some(first), Some(_)) = (lines.next(), lines.next())
        && (text
            .get(first.len()..start)
            .is_some_and(|gap| gap.trim_end_matches(['\r', '\n']).is_empty()))
        && is_valid(first)
    {
        let hint: String = format!("the first line alone is valid; {FLAG}");
        let hint: String = error.help().map_or(hint.clone(), |help| format!("{help}\n{hint}"));
        *error = error.clone().with_advice(hint, error.plain_help());
    }
}

/// Gives a refusal its line and column.
fn placed(refusal: Diagnostic, input: &str) -> Diagnostic {
    let position: Position = Position::of(input, refusal.span().start);
    if refusal.file().is_some() { refusal } else { refusal.at(input, position) }
}

fn made<'r>(
    runner: &'r mut Option<Runner>,
    plan: &Arc<Plan>,
    kind: TreeKind,
) -> Result<&'r mut Runner, Diagnostic> {
    Ok(match runner {
        Some(runner) => runner,
        unmade => unmade.insert(Runner::new(plan, kind)?),
    })
}

/// A verdict.
enum Run {
    Accepted(Builder),
    /// With the tokens, if they are not just the scanner's, and places to read again from.
    Rejected(Option<Vec<Token>>, Waypoints),
}

fn run(
    plan: &Plan,
    runner: &mut Runner,
    feed: &mut Feed<'_>,
    text: &str,
    work: &mut Work,
) -> Result<Run, Diagnostic> {
    let program: Arc<Program> = Arc::clone(&runner.program);
    let listed =
        plan.has_stream().then(|| stream::tokens(plan, &program, feed, text, work)).transpose()?;
    let mut result = match &listed {
        Some(tokens) => runner.run(&mut plan.listed(&stream::preferred(plan, tokens), text), work),
        None => runner.run_feed(feed, work),
    };
    if let (Err(Stop::Rejected), Some(tokens)) = (&result, &listed)
        && !plan.readings.is_empty()
    {
        let chosen = stream::resolved(&mut Reader::new(plan, &program, work), tokens);
        result = chosen.and_then(|chosen| runner.run(&mut plan.listed(&chosen, text), work));
    }
    match result {
        Ok(builder) => Ok(Run::Accepted(builder)),
        Err(limit @ Stop::Limit(..)) => Err(limit.report(text)),
        Err(_) if listed.is_some() => Ok(Run::Rejected(listed, Waypoints::default())),
        Err(_) => Ok(Run::Rejected(None, runner.waypoints())),
    }
}

impl std::fmt::Debug for Parser {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Parser").field("kind", &self.kind).finish_non_exhaustive()
    }
}
