//! The guards of syntax rules, each as the set of terminals before which it holds.
//!
//! Most are decided by the next terminal as it is. One that looks further, or at a line end, is a
//! *test*, which is run on the input beforehand and leaves its result in a variant of that terminal.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::variants::{LINE_END, Provenance, TestId, Variant, Variants};
use super::{Singles, TerminalId, TerminalSet, Terminals};
use crate::Diagnostic;
use crate::grammar::{Expr, ExprKind, Guard, Model, RuleId, StreamKind};
use crate::limits::Exceeded;
use crate::regular::Dfa;

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
pub(crate) enum Problem {
    #[error("what a guard looks for must be regular")]
    #[diagnostic(
        code("bad-guard"),
        help("look only as far as it takes to decide, with no rule that nests")
    )]
    Irregular,
    #[error("a guard stands before the left recursion of {0}")]
    #[diagnostic(code("bad-guard"), help("put it before the use of {0} in another rule"))]
    BeforeRecursion(String),
    #[error("more than {MOST_TESTS} guards look further than the terminal {0}")]
    #[diagnostic(code("bad-guard"), help("join some of them, as in `!(A B | A C)`"))]
    TooMany(String),
}

/// Each doubles the variants of a terminal.
const MOST_TESTS: usize = 8;

#[derive(Debug, Default)]
pub(crate) struct Guards {
    /// The automaton of each thing that is looked for, by the way it is written. Its test has the
    /// number after its index.
    automata: IndexMap<String, Result<Dfa, Diagnostic>, FxBuildHasher>,
    /// By terminal that the scanner knows: the tests that look beyond it.
    tests: Vec<Vec<TestId>>,
    pub asks_for_line_ends: bool,
}

impl Guards {
    /// Also gives `terminals` all their variants.
    pub(super) fn new(
        model: &Model,
        terminals: &mut Terminals,
        singles: &Singles,
        reachable: &[bool],
        max_states: usize,
    ) -> Self {
        let mut guards = Self::default();
        let rules = model.ids().filter(|&id: &RuleId| reachable[id.index()] && !model.is_token(id));
        // The keywords that a guard or an exception tells from the token that they may be read as.
        let mut singled_out = terminals.none();
        for expr in rules.flat_map(|id| model[id].exprs()) {
            match &expr.kind {
                ExprKind::Guard(Guard { test: None, .. }) => guards.asks_for_line_ends = true,
                ExprKind::Guard(Guard { test: Some(test), .. }) => {
                    guards.automata.entry(model.show(test)).or_insert_with(|| {
                        let nothing = Box::new(Expr::new(ExprKind::Choice(Vec::new()), expr.span));
                        let whole = Expr::new(ExprKind::Except(test.clone(), nothing), expr.span);
                        singles.automaton(model, terminals, &whole, max_states).map_err(|defect| {
                            match defect.is_limit() {
                                true => Exceeded::States(max_states).at(expr.span),
                                false => Diagnostic::new(Problem::Irregular, expr.span)
                                    .label("this nests"),
                            }
                        })
                    });
                }
                ExprKind::Except(_, removed) if !model.stream.is_empty() => {
                    singled_out
                        .union_with(&singles.of(model, terminals, removed).unwrap_or_default());
                }
                _ => {}
            }
        }
        guards.find_tests(model, terminals, &mut singled_out);
        let variants = guards.variants(model, terminals, singles, &singled_out);
        terminals.add_variants(Variants::new(terminals.len(), variants));
        guards
    }

    fn find_tests(&mut self, model: &Model, terminals: &Terminals, singled_out: &mut TerminalSet) {
        self.tests = vec![Vec::new(); if self.automata.is_empty() { 0 } else { terminals.len() }];
        for (automaton, test) in self.automata.values_mut().zip(LINE_END + 1..) {
            let Ok(Dfa(states)) = automaton.clone() else { continue };
            for (symbols, target) in &states[0].moves {
                singled_out.0.union_with(symbols);
                let is_open = !states[0].accepts && !states[*target].accepts;
                for first in symbols.ones().filter(|_| is_open) {
                    if self.tests[first].len() < MOST_TESTS {
                        self.tests[first].push(test);
                    } else {
                        let problem =
                            Problem::TooMany(terminals.name(model, TerminalId(first as u32)));
                        *automaton = Err(Diagnostic::new(problem, model[model.start].span)
                            .label("in this grammar"));
                    }
                }
            }
        }
    }

    fn variants(
        &self,
        model: &Model,
        terminals: &Terminals,
        singles: &Singles,
        singled_out: &TerminalSet,
    ) -> IndexSet<Variant, FxBuildHasher> {
        let terminal = |expr: &Expr| singles.of(model, terminals, expr)?.iter().next();
        let firsts = |kind: StreamKind| {
            model.directives(kind).filter_map(|arguments| terminal(&arguments[0]))
        };
        let mut plain: Vec<Variant> = Vec::new();
        if self.asks_for_line_ends || !self.automata.is_empty() {
            let scanned = terminals.ids().filter(|&it| !terminals.is_end(it));
            plain.extend(scanned.map(|it| Variant::new(it, Provenance::Scanned)));
        }
        for name in firsts(StreamKind::Soft) {
            let keywords = singled_out.iter().filter(|&it| terminals.keyword(model, it).is_some());
            plain.extend(keywords.map(|keyword| Variant::new(name, Provenance::Keyword(keyword))));
        }
        let laid_out = model.directives(StreamKind::Layout).flatten().filter_map(terminal);
        plain.extend(
            laid_out
                .chain(firsts(StreamKind::Insert))
                .map(|it| Variant::new(it, Provenance::Implied)),
        );

        let mut variants = IndexSet::default();
        for variant in plain {
            let line_end = (self.asks_for_line_ends && variant.provenance != Provenance::Implied)
                .then_some(LINE_END);
            let tests: Vec<TestId> = line_end
                .into_iter()
                .chain(self.tests_at(variant.spelling()).iter().copied())
                .collect();
            for chosen in usize::from(variant.provenance == Provenance::Scanned)..1 << tests.len() {
                let holding = tests.iter().enumerate().filter(|(bit, _)| chosen >> bit & 1 == 1);
                variants.insert(Variant {
                    tests: holding.map(|(_, &test)| test).collect(),
                    ..variant.clone()
                });
            }
        }
        variants
    }

    /// The terminals before which `guard` holds.
    pub(super) fn set(
        &self,
        model: &Model,
        terminals: &Terminals,
        guard: &Guard,
    ) -> Result<TerminalSet, Diagnostic> {
        let (mut decided, mut test) = (terminals.none(), LINE_END);
        match guard.test.as_ref().map(|test| self.automata.get_full(&model.show(test))) {
            None => decided.extend(terminals.eof().into_iter().chain([TerminalId::END])),
            // Its rule is out of reach.
            Some(None) => return Ok(terminals.set(terminals.ids())),
            Some(Some((index, _, automaton))) => {
                let Dfa(states) = automaton.as_ref().map_err(Diagnostic::clone)?;
                test = LINE_END + 1 + index as TestId;
                let accepting =
                    states[0].moves.iter().filter(|(_, target)| states[*target].accepts);
                decided.extend(
                    accepting
                        .flat_map(|(symbols, _)| symbols.ones())
                        .map(|it| TerminalId(it as u32)),
                );
                decided.extend(terminals.ids().filter(|_| states[0].accepts));
                decided.extend(
                    terminals.eof().filter(|&eof| decided.contains(eof)).map(|_| TerminalId::END),
                );
            }
        }
        let is_found = |&terminal: &TerminalId| {
            let variant = terminals.variants.describe(terminal);
            decided.contains(variant.base)
                || decided.contains(variant.spelling())
                || variant.tests.contains(&test)
        };
        let mut set = terminals.none();
        set.extend(terminals.ids().filter(|terminal| is_found(terminal) != guard.is_negated));
        Ok(set)
    }

    /// The tests that look beyond `base`.
    pub fn tests_at(&self, base: TerminalId) -> &[TestId] {
        self.tests.get(base.index()).map_or(&[], Vec::as_slice)
    }

    /// Whether `ahead` begins with what `test` looks for, and how many terminals it took to tell.
    pub fn run(&self, test: TestId, ahead: impl Iterator<Item = TerminalId>) -> (bool, usize) {
        let Ok(Dfa(states)) = &self.automata[usize::from(test - LINE_END - 1)] else {
            return (false, 0);
        };
        let (mut state, mut read) = (&states[0], 0);
        for terminal in ahead {
            let next = state.moves.iter().find(|(symbols, _)| symbols.contains(terminal.index()));
            let Some(&(_, target)) = next.filter(|_| !state.accepts) else { break };
            (state, read) = (&states[target], read + 1);
        }
        (state.accepts, read)
    }
}
