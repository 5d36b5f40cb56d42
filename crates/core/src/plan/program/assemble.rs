//! Runs the passes for each procedure that the start rule needs, and links the results.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Branch, Outlook, Procedure, ProcedureId, Program, State, StateId};
use crate::Diagnostic;
use crate::analysis::{END, TerminalSet};
use crate::grammar::{Repeat, RuleId};
use crate::limits::Exceeded;
use crate::passes::Passes;
use crate::plan::factor::{Factored, Factoring};
use crate::plan::network::{Network, NodeId, RETURN, STEPS_PER_STATE, TurnId};
use crate::plan::productions::{Action, Callee, Emit, Match, Productions, Symbol, Term};
use crate::tree::{Class, Kinds};

/// A state counts once more for this many terminals, since it has a set of them.
const TERMINALS_PER_STATE: usize = 2048;

impl Program {
    pub fn new(mut productions: Productions<'_>, passes: Passes) -> Result<Self, Diagnostic> {
        let start: RuleId = productions.model.start;
        let (model, max_states) = (productions.model, productions.max_states);
        let weight: usize = 1 + productions.facts.terminals.len() / TERMINALS_PER_STATE;
        let mut budget: usize = max_states.saturating_mul(STEPS_PER_STATE);
        let mut callees: IndexSet<Callee, FxBuildHasher> = IndexSet::default();
        let mut bodies: Vec<(RuleId, Vec<Factored>)> = Vec::new();
        let mut size: usize = 0;
        while bodies.len() <= callees.len() {
            let callee: Option<Callee> = bodies.len().checked_sub(1).map(|index| callees[index]);
            let rule: RuleId = callee.map_or(start, |callee| callee.rule);
            let mut network: Network<'_, '_> = Network::new(&mut productions, rule, &mut budget);
            let entry: NodeId = match callee {
                Some(callee) => network.body(callee, RETURN)?,
                None => {
                    let root: Term = root(network.productions, start);
                    network.term(&root, RETURN)?
                }
            };
            let body: Vec<Factored> = Factoring::new(&mut network).run(entry, passes)?;
            size += body.len() * weight;
            if size > max_states {
                return Err(Exceeded::States(max_states).at(model[rule].span));
            }
            callees.extend(body.iter().filter_map(|state| match state {
                Factored::Step(Symbol::Call(callee), _) => Some(*callee),
                _ => None,
            }));
            bodies.push((rule, body));
        }

        let mut program: Self = Self {
            states: Vec::new(),
            owners: Vec::new(),
            procedures: Vec::new(),
            outlook: Outlook::default(),
            needs_mark: Vec::new(),
            passes,
            leaf_kinds: productions.leaf_kinds(),
            root_kind: productions.kind(&model[start].name, Class::Plain),
            kinds: Arc::new(Kinds(productions.kinds.into_iter().collect())),
            sets: productions.sets.into_iter().collect(),
        };
        let mut linker: Linker<'_> =
            Linker { callees: &callees, actions: &productions.actions, turns: IndexSet::default() };
        bodies.iter().for_each(|(rule, body)| linker.link(&mut program, *rule, body));
        program.analyse(productions.facts.terminals.len());
        Ok(program)
    }
}

/// The start rule, any `EOF`s that it left, and the end.
fn root(productions: &mut Productions<'_>, start: RuleId) -> Term {
    let terminals = &productions.facts.terminals;
    let [eofs, end] = [terminals.eof(), Some(END)].map(|terminal| {
        let mut members: TerminalSet = terminals.none();
        members.extend(terminal);
        Term::Symbol(Symbol::Match(Match {
            set: productions.set(members),
            emit: Emit::Nothing,
            owner: None,
        }))
    });
    Term::Sequence(vec![
        productions.entrance(start),
        Term::Repeat(Box::new(eofs), Repeat::STAR),
        end,
    ])
}

struct Linker<'a> {
    /// Each is the procedure after its index, as the root comes first.
    callees: &'a IndexSet<Callee, FxBuildHasher>,
    actions: &'a Vec<Action>,
    turns: IndexSet<Vec<TurnId>, FxBuildHasher>,
}

impl Linker<'_> {
    /// Appends a procedure, without the actions that do nothing.
    fn link(&mut self, program: &mut Program, rule: RuleId, body: &[Factored]) {
        let actions: &Vec<Action> = self.actions;
        let idle = |index: usize| match body[index] {
            Factored::Step(Symbol::Act(action), next) if actions[action] == Action::default() => {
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
            program.states.push(match body[index] {
                Factored::Step(Symbol::Match(Match { set, emit, .. }), next) => {
                    State::Match { set, emit, next: id(next) }
                }
                Factored::Step(Symbol::Act(action), next) => {
                    State::Act { action: actions[action], next: id(next) }
                }
                Factored::Step(Symbol::Call(callee), next) => {
                    let callee: usize =
                        self.callees.get_index_of(&callee).map_or(0, |index| index + 1);
                    State::Call { callee: ProcedureId(callee as u32), next: id(next) }
                }
                Factored::Choice(ref branches) => {
                    let branch = |(target, turns): &(usize, Vec<TurnId>)| Branch {
                        target: id(*target),
                        turn: (!turns.is_empty())
                            .then(|| self.turns.insert_full(turns.clone()).0 as u32),
                    };
                    State::Choice(branches.iter().map(branch).collect())
                }
                Factored::Return => State::Return,
            });
        }
        let procedure: Procedure =
            Procedure { rule, entry: id(0), returns: Vec::new(), height: 0, finished: 0 };
        let owner: ProcedureId = ProcedureId::push(&mut program.procedures, procedure);
        program.owners.resize(program.states.len(), owner);
    }
}
