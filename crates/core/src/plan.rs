//! All that follows from a grammar.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use crate::cfg::Cfg;
use crate::compile::Program;
use crate::derivation::Derivation;
use crate::general::{self, Forest, Order};
use crate::grammar::{Model, Rule, RuleId, TreeOrder};
use crate::lexer::{Ending, Feed, Lexer, Lexicon, LineRules, Listed, Readings, Token};
use crate::network::{CalleeId, Network};
use crate::precedence::{Idle, Precedence};
use crate::shape::{Shapes, TreeKind};
use crate::work::{Stop, Work};
use crate::{Diagnostic, Draft};

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
enum Problem {
    #[error("the rule {0} matches no input at all")]
    #[diagnostic(
        code("empty-language"),
        help(
            "a recursive rule needs an alternative that ends the recursion; `tailfold check` names the rules that lack one"
        )
    )]
    EmptyLanguage(String),
    #[error("this level of precedence has nothing to decide")]
    #[diagnostic(
        code("idle-precedence"),
        severity(Warning),
        help(
            "precedence chooses among the trees of a rule such as `E = E op E`; a rule such as `T (op T)*` has only one"
        )
    )]
    IdlePrecedence,
    #[error("precedence has no say in these operators, since some have several words")]
    #[diagnostic(
        code("idle-precedence"),
        severity(Warning),
        help("give those an alternative of their own, as in `E = E op E | E 'not' 'in' E`")
    )]
    MixedPrecedence,
}

/// The plain network and the programs are made when they are first needed.
#[derive(Debug)]
pub(crate) struct Plan {
    pub draft: Draft,
    pub cfg: Arc<Cfg>,
    /// `None` in character mode.
    pub lexicon: Option<Lexicon>,
    pub readings: Readings,
    pub lines: LineRules,
    pub precedence: Precedence,
    pub folded: Network,
    plain: OnceLock<Network>,
    is_cyclic: OnceLock<bool>,
    likelier_start: OnceLock<Option<RuleId>>,
    programs: Mutex<FxHashMap<TreeKind, Arc<Program>>>,
}

impl Plan {
    pub fn new(draft: Draft) -> Result<Self, Diagnostic> {
        let (model, max_states) = (&draft.model, draft.limits.max_states);
        let located = |error: Diagnostic| model.files.locate(error);
        let cfg = Cfg::new(Arc::clone(model), max_states);
        let lexicon =
            cfg.terminals.has_tokens().then(|| Lexicon::new(&cfg, &draft.externals, max_states));
        let lexicon = lexicon.transpose().map_err(located)?;
        let readings = lexicon.as_ref().map(|lexicon| Readings::new(&cfg, lexicon, &draft.limits));
        let (readings, lines) = (readings.unwrap_or_default(), LineRules::new(&cfg));
        let precedence = Precedence::new(&cfg, draft.passes);
        let folded = Network::folded(&cfg, &precedence, max_states).map_err(located)?;
        if !folded.is_productive(folded.entry(CalleeId(0))) {
            let rule = &model[model.start];
            let error = Diagnostic::new(Problem::EmptyLanguage(rule.spelling.clone()), rule.span);
            return Err(located(error.label("parsing starts here")));
        }
        let (plain, is_cyclic, programs) = Default::default();
        Ok(Self {
            draft,
            cfg: Arc::new(cfg),
            lexicon,
            readings,
            lines,
            precedence,
            folded,
            plain,
            is_cyclic,
            likelier_start: OnceLock::new(),
            programs,
        })
    }

    pub fn warnings(&self) -> impl Iterator<Item = Diagnostic> {
        self.precedence.idle.iter().map(|&(span, why)| {
            let idle: Diagnostic = Diagnostic::new(Problem::IdlePrecedence, span);
            self.cfg.model.files.locate(match why {
                Idle::Unused => idle.label("no ambiguous rule has these operators"),
                Idle::Misplaced => idle.label("no alternative has these operators in that place").with_help(
                    "%prefix is for `op E`, %postfix for `E op`, and %left, %right or %nonassoc for `E op E`",
                ),
                Idle::Mixed => Diagnostic::new(Problem::MixedPrecedence, span).label("these differ in level"),
            })
        })
    }

    /// `lexer` is one that was made for this plan.
    pub fn feed<'a>(&'a self, lexer: &'a mut Lexer, text: &'a str) -> Feed<'a> {
        lexer.feed(text, &self.cfg.terminals, self.lexicon.as_ref(), &self.draft.limits)
    }

    /// The tokens of `text` as an input.
    pub fn listed<'t>(&self, tokens: &'t [Token], text: &str) -> Listed<'t> {
        Listed { tokens, ending: Ending { eof: self.cfg.terminals.eof(), offset: text.len() } }
    }

    /// Whether the parser gets anything but the scanner's tokens, as they come.
    pub fn has_stream(&self) -> bool {
        self.cfg.terminals.variants.len() > 0
            || !self.readings.is_empty()
            || !self.cfg.model.stream.is_empty()
            || self.draft.filter.is_some()
    }

    /// The rule that reaches most others, if the start rule was not chosen and reaches few.
    pub fn likelier_start(&self) -> Option<&str> {
        const MOST_TRIED: usize = 64;
        if self.draft.recipe.start.is_some() {
            return None;
        }
        let model: &Model = &self.draft.model;
        let reach =
            |rule: RuleId| model.reached([rule], |_| true).into_iter().filter(|&it| it).count();
        let find = || {
            let is_used: Vec<bool> =
                model.reached(model.rules.iter().flat_map(Rule::uses), |_| false);
            let roots = model.ids().filter(|&id| !is_used[id] && !model.is_token(id));
            let best: RuleId = roots.take(MOST_TRIED).max_by_key(|&it| reach(it))?;
            (reach(best) > 2 * reach(model.start)).then_some(best)
        };
        self.likelier_start.get_or_init(find).map(|it| &*model[it].name)
    }

    pub fn is_bottom_up(&self) -> bool {
        self.cfg.model.conventions.order == TreeOrder::BottomUp
    }

    /// What the machine builds where `kind` is wanted. It cannot choose trees from the bottom up.
    pub fn machine_kind(&self, kind: TreeKind) -> TreeKind {
        if self.is_bottom_up() { TreeKind::None } else { kind }
    }

    pub fn plain(&self) -> &Network {
        self.plain.get_or_init(|| Network::plain(&self.cfg, self.cfg.input))
    }

    pub fn program(&self, kind: TreeKind) -> Result<Arc<Program>, Diagnostic> {
        let mut programs = self.programs.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(program) = programs.get(&kind) {
            return Ok(program.clone());
        }
        let shapes = Shapes::new(Arc::clone(&self.cfg), kind);
        let program =
            Program::new(&self.folded, shapes, self.draft.limits.max_states, self.draft.passes);
        let program = program.map_err(|error| self.cfg.model.files.locate(error))?;
        Ok(programs.entry(kind).or_insert(Arc::new(program)).clone())
    }

    /// The derivation of `tokens` by the general parser, which is the right one by definition.
    pub fn derive(&self, tokens: &[Token], work: &mut Work) -> Result<Derivation, Stop> {
        let is_cyclic = || *self.is_cyclic.get_or_init(|| self.cfg.has_cycle());
        let (network, order) = match self.cfg.model.conventions.order {
            TreeOrder::TopDown => (&self.folded, Order::TopDown),
            TreeOrder::BottomUp if !is_cyclic() => {
                (self.plain(), Order::BottomUp(&self.precedence.levels))
            }
            // Only a folded network is sure not to go round.
            TreeOrder::Greedy | TreeOrder::BottomUp => (&self.folded, Order::Greedy),
        };
        let forest = Forest::new(network).parse(tokens, work)?;
        general::choose(&self.cfg, &forest, order, work).map_err(Stop::at(0))
    }
}
