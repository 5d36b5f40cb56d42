//! Random sentences that the engine accepts.

use std::fmt;
use std::hash::BuildHasher;
use std::sync::Arc;

use fastrand::Rng;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::sentences::{Generator, LONGEST, Measure, Routes, Shortest};
use super::text::{Spacing, Speller};
use crate::cfg::{Cfg, Kind, NonterminalId, ProductionId, Symbol, TerminalId};
use crate::grammar::{Model, quote};
use crate::{Diagnostic, Error, Grammar, Parser, TreeKind};

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
enum NoSample {
    #[error("no input can match {0}")]
    #[diagnostic(
        code("no-sample"),
        help(
            "it needs a token that never wins, or a rule that never ends; `tailfold check` shows which"
        )
    )]
    Empty(String),
    #[error("the shortest sentence of {0} has more than {LONGEST} terminals")]
    #[diagnostic(code("no-sample"), help("sample a smaller rule with --start"))]
    TooLong(String),
    #[error("none of the sentences made for {rule} is accepted")]
    #[diagnostic(
        code("no-sample"),
        help(
            "{text} is rejected: {reason}\n\
             tokens may run together because nothing is skipped, or an exception may remove too much"
        )
    )]
    Rejected { rule: String, text: String, reason: String },
}

/// The sentences made for one sample before giving up.
const ATTEMPTS: u64 = 400;
/// The sentences made for an unused production before moving on to the next.
const ATTEMPTS_AT_TARGET: u64 = 4;
/// The sentences made in search of a new one before repeating an old one.
const ATTEMPTS_AT_NOVELTY: u64 = 12;
/// The most terminals that a sample has beyond those it needs.
const MOST_SPARE: u64 = 40;
/// No sample aims at a later optional turn of a count than this.
const MOST_TURNS: u32 = 16;
/// The bytes that the engine may reject for one sample, which bounds the work.
const MOST_REJECTED: usize = 4 << 20;

/// The endless iterator of [`Grammar::samples`].
pub struct Samples {
    cfg: Arc<Cfg>,
    speller: Speller,
    shortest: Shortest,
    routes: Routes,
    parser: Parser,
    rng: Rng,
    /// By production: whether a sample has used it.
    used: Vec<bool>,
    /// The productions still to aim at.
    targets: Vec<ProductionId>,
    /// The hashes of recent samples.
    seen: FxHashSet<u64>,
    /// A sample to fall back on.
    last: Option<String>,
}

impl Grammar {
    /// Random sentences, each of which this grammar has accepted. They aim first at the
    /// alternatives that none has used yet. The same seed gives the same sentences.
    ///
    /// If no sentence can be made, the first item is an error.
    ///
    /// ```
    /// let grammar = tailfold_core::Grammar::new("E -> E + id | id")?;
    /// for sample in grammar.samples(7).take(5) {
    ///     assert!(grammar.parse(&sample?).is_ok());
    /// }
    /// # Ok::<(), tailfold_core::Error>(())
    /// ```
    pub fn samples(&self, seed: u64) -> Samples {
        let cfg = Arc::clone(&self.plan().cfg);
        let speller: Speller = Speller::new(&cfg, Some(self.clone()));
        let shortest: Shortest = speller.shortest(&cfg);
        let routes: Routes = Routes::new(&cfg, &shortest, cfg.sentence, Measure::Around);
        let mut rng: Rng = Rng::with_seed(seed);
        let is_near = |id: &NonterminalId| {
            !matches!(cfg.nonterminals[*id].kind, Kind::Optional(MOST_TURNS..))
        };
        let productions = routes.parts().filter(is_near).flat_map(|part| cfg.productions_of(part));
        let mut targets: Vec<ProductionId> = productions.collect();
        targets.retain(|&target| shortest.cost(&cfg[target].symbols).is_some());
        rng.shuffle(&mut targets);
        Samples {
            used: vec![false; cfg.productions.len()],
            parser: self.parser(TreeKind::None).max_errors(1),
            seen: FxHashSet::default(),
            last: None,
            cfg,
            speller,
            shortest,
            routes,
            rng,
            targets,
        }
    }
}

impl Samples {
    fn sample(&mut self) -> Result<String, NoSample> {
        let model: Arc<Model> = Arc::clone(&self.cfg.model);
        let rule = || model[model.start].spelling.clone();
        self.shortest
            .cost(&[Symbol::Nonterminal(self.cfg.sentence)])
            .ok_or_else(|| NoSample::Empty(rule()))?;

        let mut failure: NoSample = NoSample::TooLong(rule());
        let mut rejected: usize = 0;
        let mut target: Option<ProductionId> = None;
        for attempt in 0..ATTEMPTS {
            if attempt.is_multiple_of(ATTEMPTS_AT_TARGET) {
                // The later attempts go free, in case it is the targets that cannot be met.
                target = (attempt < ATTEMPTS / 2).then(|| self.next_target()).flatten();
            }
            let Some((text, chosen)) = self.attempt(target, attempt) else { continue };
            let hash: u64 = FxBuildHasher.hash_one(&text);
            if self.seen.contains(&hash) && attempt < ATTEMPTS_AT_NOVELTY {
                continue;
            }
            let Some(error) = self.parser.parse(&text).errors().first().cloned() else {
                chosen.into_iter().chain(target).for_each(|id| self.used[id] = true);
                self.remember(hash, &text);
                return Ok(text);
            };
            let shown: String = quote(&text.chars().take(60).collect::<String>());
            failure = NoSample::Rejected { rule: rule(), text: shown, reason: error.to_string() };
            // Reaching a limit takes the engine long, however short the text.
            rejected += if error.is_limit() { MOST_REJECTED / 8 } else { text.len() };
            if rejected > MOST_REJECTED {
                break;
            }
        }
        self.last.clone().ok_or(failure)
    }

    fn next_target(&mut self) -> Option<ProductionId> {
        std::iter::from_fn(|| self.targets.pop()).find(|&target| !self.used[target])
    }

    /// A text that may be a sentence, and the productions chosen for it. A shorter one has less
    /// that can go wrong, so the attempts at one target shrink.
    fn attempt(
        &mut self,
        target: Option<ProductionId>,
        attempt: u64,
    ) -> Option<(String, Vec<ProductionId>)> {
        let Self { cfg, shortest, speller, used, rng, .. } = self;
        let symbols: Vec<Symbol> = match target.map(|target| &cfg[target]) {
            Some(target) => self.routes.wrap(cfg, target.lhs, &target.symbols)?,
            None => vec![Symbol::Nonterminal(cfg.sentence)],
        };
        let spare: u64 = rng.u64(..=MOST_SPARE >> (attempt % ATTEMPTS_AT_TARGET));
        let (leaves, chosen) = Generator { cfg, shortest, used, spare }.grow(&symbols, rng)?;
        let sentence: Vec<TerminalId> = speller.pick(cfg, &leaves, rng)?;
        let spacing: Spacing =
            if attempt.is_multiple_of(2) { Spacing::Blank } else { Spacing::Apart };
        Some((speller.spell(&sentence, spacing, Some(rng)).text, chosen))
    }

    fn remember(&mut self, hash: u64, text: &str) {
        const MOST_REMEMBERED: usize = 1 << 16;
        if self.seen.len() == MOST_REMEMBERED {
            self.seen.clear();
        }
        self.seen.insert(hash);
        self.last = Some(text.to_owned());
    }
}

impl Iterator for Samples {
    type Item = Result<String, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.sample().map_err(|failure| {
            let model: &Model = &self.cfg.model;
            let found: Diagnostic = Diagnostic::new(failure, model[model.start].span);
            model.files.locate(found.label("the start rule")).into()
        }))
    }
}

impl fmt::Debug for Samples {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Samples").finish_non_exhaustive()
    }
}
