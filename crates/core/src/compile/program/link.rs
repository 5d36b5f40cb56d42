//! Runs the passes for each procedure that the start rule needs, and links the results.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Branch, Procedure, ProcedureId, Program, State, StateId};
use crate::Diagnostic;
use crate::compile::actions::Translator;
use crate::compile::factor::{Factored, Factoring, Fork};
use crate::compile::graph::{Body, Callee, Instruction, Match, Tables};
use crate::grammar::RuleId;
use crate::limits::Exceeded;
use crate::network::{Budget, CalleeId, Network, TurnId};
use crate::passes::Passes;
use crate::shape::{Action, Shapes};

/// A state counts once more for this many terminals, since it has a set of them.
const TERMINALS_PER_STATE: usize = 2048;

impl Program {
    pub fn new(
        network: &Network,
        shapes: Shapes,
        max_states: usize,
        passes: Passes,
    ) -> Result<Self, Diagnostic> {
        let cfg = &*shapes.cfg;
        let weight = 1 + cfg.terminals.len() / TERMINALS_PER_STATE;
        let (mut budget, mut tables, mut size) = (Budget::new(max_states), Tables::default(), 0);
        let root = Callee { body: Body::Network(CalleeId(0)), output: shapes.output() };
        let mut callees: IndexSet<Callee, FxBuildHasher> = IndexSet::from_iter([root]);
        let mut bodies: Vec<(RuleId, Vec<Factored>)> = Vec::new();
        while let Some(&callee) = callees.get_index(bodies.len()) {
            let rule = callee.rule(cfg, network);
            let span = cfg.model[rule].span;
            let mut translator = Translator::new(network, &shapes, &mut tables, &mut budget, span);
            let entry = translator.procedure(callee)?;
            let body = Factoring::new(translator).run(entry, passes)?;
            size += body.len() * weight;
            if size > max_states {
                return Err(Exceeded::States(max_states).at(span));
            }
            callees.extend(body.iter().filter_map(|state| match state {
                Factored::Edge(Instruction::Call(callee), _) => Some(*callee),
                _ => None,
            }));
            bodies.push((rule, body));
        }

        let (states, owners, procedures, needs_mark, builds_from_nothing, ahead, sources) =
            Default::default();
        let (sets, shapes) = (tables.sets.into_iter().collect(), Arc::new(shapes));
        let mut program = Self {
            states,
            owners,
            procedures,
            sets,
            needs_mark,
            builds_from_nothing,
            is_silent: Vec::new(),
            shapes,
            passes,
            ahead,
            passable: Default::default(),
            sources,
        };
        program.states.reserve(size / weight);
        let actions = tables.actions.into_values().collect();
        let mut linker = Linker { callees, actions, turns: IndexSet::default() };
        bodies.into_iter().for_each(|(rule, body)| linker.link(&mut program, rule, &body));
        program.analyse();
        Ok(program)
    }
}

struct Linker {
    callees: IndexSet<Callee, FxBuildHasher>,
    actions: Vec<Action>,
    turns: IndexSet<Vec<TurnId>, FxBuildHasher>,
}

impl Linker {
    /// Appends a procedure, without the actions that do nothing.
    fn link(&mut self, program: &mut Program, rule: RuleId, body: &[Factored]) {
        let actions = &self.actions;
        let idle = |index: usize| match body[index] {
            Factored::Edge(Instruction::Act(action), next)
                if actions[action] == Action::default() =>
            {
                Some(next)
            }
            _ => None,
        };
        let kept: Vec<usize> = (0..body.len()).filter(|&index| idle(index).is_none()).collect();
        let mut ids: Vec<StateId> = vec![StateId::default(); body.len()];
        for (offset, &index) in kept.iter().enumerate() {
            ids[index] = StateId((program.states.len() + offset) as u32);
        }
        let id = |index: usize| {
            ids[std::iter::successors(Some(index), |&index| idle(index)).last().unwrap_or(index)]
        };
        for &index in &kept {
            let state = match body[index] {
                Factored::Edge(Instruction::Match(Match { set, emit, .. }), next) => {
                    State::Match { set, emit, next: id(next) }
                }
                Factored::Edge(Instruction::Act(action), next) => {
                    State::Act { action: actions[action], next: id(next) }
                }
                Factored::Edge(Instruction::Guard(set), next) => {
                    State::Guard { set, next: id(next) }
                }
                Factored::Edge(Instruction::Call(callee), next) => {
                    let callee =
                        self.callees.get_index_of(&callee).expect("each callee has been compiled");
                    State::Call { callee: ProcedureId(callee as u32), next: id(next) }
                }
                Factored::Choice(ref forks) => {
                    let branch = |fork: &Fork| {
                        let first = program.sources.len() as u32;
                        program.sources.extend_from_slice(&fork.sources);
                        Branch {
                            target: id(fork.target),
                            turn: fork
                                .turns
                                .clone()
                                .map(|turns| self.turns.insert_full(turns).0 as u32),
                            sources: (first, program.sources.len() as u32),
                        }
                    };
                    State::Choice(forks.iter().map(branch).collect())
                }
                Factored::Return => State::Return,
            };
            program.states.push(state);
        }
        let procedure =
            Procedure { rule, entry: id(0), returns: Vec::new(), height: 0, finished: 0 };
        let owner = ProcedureId::push(&mut program.procedures, procedure);
        program.owners.resize(program.states.len(), owner);
    }
}
