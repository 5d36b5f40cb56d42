//! A grammar that is ready to run.

use std::sync::{Arc, Mutex, PoisonError};

use super::{Namer, Parser};
use crate::cfg::{Cfg, Symbol, TerminalSet};
use crate::diagnostic::near_miss;
use crate::grammar::{Model, Origin, RuleId};
use crate::holes::holes;
use crate::plan::Plan;
use crate::shape::TreeKind;
use crate::tree::Tree;
use crate::{Diagnostic, Draft, Error, Loader, Severity, Source, Span};

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("the grammar has no rule {0}")]
#[diagnostic(code("unknown-rule"))]
struct UnknownRule(String);

/// A grammar that is ready to parse with. It is cheap to clone, and threads can share it.
///
/// ```
/// let grammar = tailfold_core::Grammar::new("E → E - num | num")?;
/// let tree = grammar.parse("8 - 3 - 2")?;
/// assert_eq!(tree.to_string(), "(- (- 8 3) 2)");
/// # Ok::<(), tailfold_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Grammar(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    plan: Arc<Plan>,
    warnings: Vec<Diagnostic>,
    namer: Option<Arc<Namer>>,
    /// Parsers that `parse` has used, with what they have learnt.
    idle: Mutex<Vec<Parser>>,
}

impl Grammar {
    /// Loads a grammar in any notation. A [`Loader`] offers more choices.
    pub fn new(text: &str) -> Result<Self, Error> {
        Loader::new(Source::new("grammar", text)).load()
    }

    /// The AST of `input`, or its first error. A [`Parser`] offers the other trees, and recovery.
    pub fn parse<'a>(&self, input: &'a str) -> Result<Tree<'a>, Error> {
        self.with_parser(|parser| parser.parse(input).into_result())
    }

    /// A parser that builds this kind of tree.
    pub fn parser(&self, kind: TreeKind) -> Parser {
        Parser::new(self.0.plan.clone(), kind, self.0.namer.clone())
    }

    /// The same grammar, starting at the rule `name`.
    pub fn rule(&self, name: &str) -> Result<Self, Error> {
        let model: &Model = &self.draft().model;
        let Some(start) =
            model.ids().find(|&rule| model[rule].name == name || model[rule].spelling == name)
        else {
            let mut error: Diagnostic =
                Diagnostic::new(UnknownRule(name.to_owned()), Span::default());
            if let Some(near) = near_miss(name, model.rules.iter().map(|rule| rule.name.as_str())) {
                error = error.with_help(format!("did you mean {near}?"));
            }
            return Err(model.files.locate(error).into());
        };
        let mut draft =
            Draft { model: Arc::new(Model { start, ..model.clone() }), ..self.draft().clone() };
        draft.recipe.start = Some(model[start].name.clone());
        draft.compile()
    }

    /// The longest prefix of `input` that is a sentence, as a nom parser does it: the rest of the
    /// input and the prefix's AST. Skips before the first token belong to the prefix, and those
    /// after the last to the rest. Spans count from the start of `input`.
    ///
    /// ```
    /// use nom::{Parser, bytes::complete::tag, sequence::delimited};
    ///
    /// let sum = tailfold_core::Grammar::new("E → E + num | num")?;
    /// let mut hole = delimited(tag("${"), |input| sum.prefix::<nom::error::Error<_>>(input), tag("}"));
    /// let (rest, tree) = hole.parse("${1 + 2} apples").unwrap();
    /// assert_eq!((rest, tree.to_string().as_str()), (" apples", "(+ 1 2)"));
    /// # Ok::<(), tailfold_core::Error>(())
    /// ```
    pub fn prefix<'a, E>(&self, input: &'a str) -> nom::IResult<&'a str, Tree<'a>, E>
    where
        E: nom::error::ParseError<&'a str> + nom::error::FromExternalError<&'a str, Error>,
    {
        let failed = |error: Error| {
            let (start, is_no_verdict): (usize, bool) = (
                error.first().span().start,
                error.first().is_limit() || error.first().is_internal(),
            );
            let error: E = E::from_external_error(
                input.get(start..).unwrap_or(input),
                nom::error::ErrorKind::Verify,
                error,
            );
            if is_no_verdict { nom::Err::Failure(error) } else { nom::Err::Error(error) }
        };
        self.with_parser(|parser| {
            let end: usize =
                parser.longest_prefix(input).map_err(|refusal| failed(refusal.into()))?;
            let tree: Tree<'a> = parser.parse(&input[..end]).into_result().map_err(failed)?;
            Ok((&input[end..], tree))
        })
    }

    /// What was guessed, passed over or left undefined without harm.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.warnings
    }

    /// A rule that uses far more of the grammar than the start rule does, unless [`Loader::start`]
    /// chose that. Many RFCs do not begin with their main rule.
    pub fn likelier_start(&self) -> Option<&str> {
        self.plan().likelier_start()
    }

    /// Whether its values look like octets: it runs in character mode, and names some from 128 to
    /// 255 and none above. Its inputs are then best read with a character for each byte.
    pub fn is_of_octets(&self) -> bool {
        let cfg: &Cfg = &self.plan().cfg;
        let mut used: TerminalSet = cfg.terminals.none();
        for id in cfg.production_ids().filter(|&id| cfg.facts.reachable[cfg.owner(id).rule]) {
            for symbol in &cfg[id].symbols {
                if let Symbol::Terminal(set) = *symbol {
                    used.union_with(&cfg[set].members);
                }
            }
        }
        let highest = cfg.terminals.chars_in(&used).ranges().last().map(|&(_, last)| last);
        !cfg.terminals.has_tokens() && highest.is_some_and(|it| ('\u{80}'..='\u{ff}').contains(&it))
    }

    /// The grammar as it was read.
    pub fn draft(&self) -> &Draft {
        &self.0.plan.draft
    }

    /// The productions that the start rule can reach, in the words of
    /// [`Node::production`](crate::tree::Node::production).
    pub fn productions(&self) -> Vec<String> {
        let model: &Model = &self.draft().model;
        let rules = model.ids().filter(|&rule| {
            self.0.plan.cfg.facts.reachable[rule.index()]
                && !model.is_token(rule)
                && model[rule].origin == Origin::Written
        });
        let productions = |rule: RuleId| {
            (0..model[rule].alternatives.len()).map(move |index| model.production(rule, index))
        };
        rules.flat_map(productions).collect()
    }

    pub(crate) fn plan(&self) -> &Plan {
        &self.0.plan
    }

    /// The rules that have decisions which one terminal cannot make, each with their number.
    #[cfg(feature = "workbench")]
    pub(crate) fn decisions(&self) -> Vec<(RuleId, usize)> {
        let program = self.plan().program(TreeKind::None);
        program.map(|program| crate::compile::choices::undecided(&program)).unwrap_or_default()
    }

    /// The terminal of the one token that `text` is.
    pub(crate) fn winner(&self, text: &str) -> Option<crate::cfg::TerminalId> {
        self.with_parser(|parser| parser.winner(text))
    }

    fn with_parser<T>(&self, job: impl FnOnce(&mut Parser) -> T) -> T {
        let idle = || self.0.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let parser: Option<Parser> = idle().pop();
        let mut parser: Parser = parser.unwrap_or_else(|| self.parser(TreeKind::Ast).max_errors(1));
        let result: T = job(&mut parser);
        idle().push(parser);
        result
    }
}

impl Draft {
    /// Makes the grammar ready to run, unless it has errors.
    pub fn compile(&self) -> Result<Grammar, Error> {
        let mut diagnostics: Vec<Diagnostic> = self.diagnostics.clone();
        diagnostics.extend(holes(&self.model));
        if diagnostics.iter().any(|found| found.severity() == Severity::Error) {
            diagnostics.retain(|found| found.severity() != Severity::Note);
            return Err(Error::new(diagnostics));
        }
        let plan: Arc<Plan> = Arc::new(Plan::new(self.clone())?);
        plan.program(plan.machine_kind(TreeKind::Ast))?;
        diagnostics.extend(plan.warnings());
        Ok(Grammar(Arc::new(Shared {
            namer: Namer::new(&plan),
            plan,
            warnings: diagnostics.into_iter().map(|found| self.model.graded(found)).collect(),
            idle: Mutex::default(),
        })))
    }
}

impl Loader<'_> {
    /// Reads the grammar and makes it ready to run.
    pub fn load(self) -> Result<Grammar, Error> {
        self.read()?.compile()
    }
}
