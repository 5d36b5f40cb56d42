//! One kind of tree with its caches: the fast ways, and the general parser behind them.

use std::sync::Arc;

use super::lookahead::Lookahead;
use super::machine::Machine;
use super::recogniser::{MOST_STATES, Recogniser};
use super::shift_reduce::ShiftReduce;
use super::stacks::StackSet;
use super::waypoints::Waypoints;
use crate::Diagnostic;
use crate::compile::Program;
use crate::derivation::Derivation;
use crate::general::Forest;
use crate::lexer::{Feed, Input, Listed, Token};
use crate::plan::Plan;
use crate::shape::{Output, Shapes, TreeKind};
use crate::tree::Builder;
use crate::work::{Stop, Work};

/// The bytes of an input whose tokens are listed merely for speed.
const LONGEST_LISTED: usize = 1 << 20;
/// To follow all ways at once may use one part in this many of the work.
const ALL_WAYS_SHARE: u64 = 4;

#[derive(Clone)]
pub(crate) struct Runner {
    pub program: Arc<Program>,
    pub shapes: Arc<Shapes>,
    plan: Arc<Plan>,
    machine: Machine,
    /// With this, the machine only gives verdicts.
    shift_reduce: Option<ShiftReduce>,
    /// It goes once it has failed to give a verdict.
    recogniser: Option<Recogniser>,
    /// Whether to scan all of an input first. That is needed once one has changed the lexer's mode.
    lists_tokens: bool,
    /// Above zero, look-ahead reads tokens so often that it pays to scan them first.
    excess_looking: i64,
}

impl Runner {
    pub fn new(plan: &Arc<Plan>, kind: TreeKind) -> Result<Self, Diagnostic> {
        let program = plan.program(plan.machine_kind(kind))?;
        let shapes = match plan.machine_kind(kind) == kind {
            true => Arc::clone(&program.shapes),
            false => Arc::new(Shapes::new(Arc::clone(&plan.cfg), kind)),
        };
        let (limits, passes) = (plan.draft.limits, plan.draft.passes);
        // It knows no depth, but each state adds little.
        let is_unbounded =
            limits.max_depth >= 64 * MOST_STATES && limits.cache_size >= 1024 * MOST_STATES;
        let is_plain = !plan.has_stream() && plan.cfg.terminals.eof().is_none();
        let recognises = kind == TreeKind::None && passes.engine && passes.recogniser;
        Ok(Self {
            recogniser: (recognises && is_plain && is_unbounded).then(Recogniser::default),
            lists_tokens: false,
            excess_looking: 0,
            program,
            shapes,
            plan: Arc::clone(plan),
            machine: Machine::new(plan.cfg.terminals.len(), plan.draft.limits),
            shift_reduce: (plan.is_bottom_up() && !plan.cfg.has_guards())
                .then(ShiftReduce::default),
        })
    }

    /// Whether the text is a sentence, if that is all that is wanted and there is a quick way.
    #[inline]
    pub fn verdict(&mut self, feed: &Feed<'_>, work: &Work) -> Option<bool> {
        let (Feed::Chars(chars), Some(recogniser)) = (feed, &mut self.recogniser) else {
            return None;
        };
        let verdict = recogniser.accepts(&self.program, *chars, &mut Work::of(work.limit / 32));
        self.recogniser.take_if(|_| verdict.is_none());
        verdict
    }

    /// Builds the next tree in this one.
    pub fn reuse(&mut self, builder: Builder) {
        self.machine.spare = Some(builder);
    }

    /// Places before the error, after [`run_feed`](Self::run_feed) has rejected an input.
    pub fn waypoints(&mut self) -> Waypoints {
        let waypoints: Waypoints = std::mem::take(&mut self.machine.waypoints);
        if self.lists_tokens { Waypoints::default() } else { waypoints }
    }

    /// The first of `tokens`, which end in the end of the input, with which no sentence goes on. It
    /// follows one way at a time, so it may succeed where to read with all ways open is too much work.
    pub fn first_misfit(&mut self, tokens: &[Token], work: &mut Work) -> Option<usize> {
        self.machine.first_misfit(&self.program, tokens, work)
    }

    pub fn run_feed(&mut self, feed: &mut Feed<'_>, work: &mut Work) -> Result<Builder, Stop> {
        let scanner = match feed {
            Feed::Chars(chars) => return self.run(chars, work),
            Feed::Tokens(scanner) => scanner,
        };
        let length: usize = scanner.ending().offset;
        let streams = !self.lists_tokens && (length > LONGEST_LISTED || self.excess_looking <= 0);
        let (before, streamed) = (*work, streams.then(|| self.run(scanner, work)));
        self.lists_tokens |= scanner.has_left_mode;
        let result = streamed.filter(|_| !self.lists_tokens).unwrap_or_else(|| {
            (*work, scanner.exceeded) = (before, None);
            let tokens: Vec<Token> = scanner.tokens().collect();
            self.run(&mut Listed { tokens: &tokens, ending: scanner.ending() }, work)
        });
        self.excess_looking += self.machine.looked() as i64 - length as i64 / 2;
        scanner.exceeded.map_or(result, |(exceeded, offset)| Err(Stop::Limit(exceeded, offset)))
    }

    pub fn run(&mut self, input: &mut impl Input, work: &mut Work) -> Result<Builder, Stop> {
        let builds = self.shapes.output() != Output::Nothing;
        if let Some(shift_reduce) =
            self.shift_reduce.as_mut().filter(|_| self.plan.draft.passes.engine)
        {
            let tokens = input.read_all();
            if let Some((derivation, height)) = shift_reduce.run(&self.plan, &tokens, work) {
                // A high stack may be no more than a list, which does not count as depth.
                if height > self.plan.draft.limits.max_depth
                    && let Err(limit @ Stop::Limit(..)) = self.run_machine(input, work)
                {
                    return Err(limit);
                }
                return if builds {
                    self.build(&derivation, &tokens, work)
                } else {
                    Ok(Builder::default())
                };
            }
        }
        let is_machines = !builds || !self.plan.is_bottom_up();
        let tokens = match self.run_machine(input, work) {
            Ok(builder) if is_machines => return Ok(builder),
            Ok(_) => input.read_all(),
            Err(Stop::GaveUp) => {
                let tokens = input.read_all();
                let verdict: Option<bool> = self.follow_all_ways(&tokens, work);
                if verdict == Some(false) {
                    return Err(Stop::Rejected);
                } else if verdict.is_none() && (!builds || !is_machines) {
                    // The folded network has the last word on what is a sentence.
                    Forest::new(&self.plan.folded).pruned().parse(&tokens, work)?;
                }
                tokens
            }
            Err(stop) => return Err(stop),
        };
        if builds {
            self.build(&self.plan.derive(&tokens, work)?, &tokens, work)
        } else {
            Ok(Builder::default())
        }
    }

    /// Whether `tokens` are a sentence, if that takes little work and memory. Unlike the general parser, this
    /// is linear on most ambiguous chains.
    fn follow_all_ways(&self, tokens: &[Token], work: &mut Work) -> Option<bool> {
        if !self.plan.draft.passes.engine {
            return None;
        }
        let (mut lookahead, mut spent) =
            (Lookahead::default(), Work::of(work.limit / ALL_WAYS_SHARE));
        let start: StackSet = lookahead.start(&self.program);
        let last: Option<StackSet> = tokens.iter().try_fold(start, |set, token| {
            let next = lookahead.advance(&self.program, set, token.terminal, &mut spent).ok();
            next.filter(|_| lookahead.bytes() <= self.plan.draft.limits.cache_size)
        });
        work.done += spent.done;
        last.map(|it| it != StackSet::EMPTY)
    }

    fn run_machine(&mut self, input: &mut impl Input, work: &mut Work) -> Result<Builder, Stop> {
        match self.plan.draft.passes.engine {
            true => self.machine.run(&self.plan.folded, &self.program, input, work),
            false => Err(Stop::GaveUp),
        }
    }

    fn build(
        &self,
        derivation: &Derivation,
        tokens: &[Token],
        work: &mut Work,
    ) -> Result<Builder, Stop> {
        self.shapes.build(derivation, tokens, work).map_err(Stop::at(0))
    }
}
