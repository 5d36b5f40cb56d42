//! Finds the loops that are folds.

use super::decide::Decision;
use super::flow::{Block, Operation, REJECT, Statement};
use crate::cfg::TerminalId;
use crate::compile::{Program, State, StateId};
use crate::shape::{Action, Effect, Emit};

/// `T (op T)*` with a node for each turn: a `fold::left`.
pub(super) struct Chain {
    /// The terminal of each operator, and the kind of its node.
    pub operators: Vec<(TerminalId, u32)>,
    /// Where the procedure goes on.
    pub exit: StateId,
}

impl Chain {
    /// The chain whose first operand is at `first`, and whose turns the `decision` at `head` begins.
    pub fn of(
        program: &Program,
        first: StateId,
        head: StateId,
        decision: &Decision,
    ) -> Option<Self> {
        let Decision::Look(look) = decision else { return None };
        let Decision::Take(exit) = look.otherwise else { return None };
        let mut operators: Vec<(TerminalId, u32)> = Vec::new();
        for (terminals, decision) in &look.arms {
            let Decision::Take(turn) = *decision else { return None };
            let State::Match { emit: Emit::Nothing, next, .. } = program.states[turn] else {
                return None;
            };
            let State::Act { action: Action { settle: None, effect: Effect::Node(kind) }, next } =
                program.states[after_same(program, first, next)?]
            else {
                return None;
            };
            if next != head {
                return None;
            }
            operators.extend(terminals.iter().map(|&terminal| (terminal, kind)));
        }
        Some(Self { operators, exit })
    }
}

/// The state after `operand`, if that reads what `first` does.
fn after_same(program: &Program, first: StateId, operand: StateId) -> Option<StateId> {
    match (&program.states[first], &program.states[operand]) {
        (State::Call { callee: own, .. }, State::Call { callee, next }) if own == callee => {
            Some(*next)
        }
        (State::Match { set: a, emit: b, .. }, State::Match { set, emit, next })
            if (a, b) == (set, emit) =>
        {
            Some(*next)
        }
        _ => None,
    }
}

/// All that a rule still does after it has called itself, if that is little enough for a right fold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tail {
    Bare,
    Node(u32),
    NodeIfSeveral(u32),
}

impl Tail {
    pub fn of(program: &Program, state: StateId) -> Option<Self> {
        match program.states[state] {
            State::Return => Some(Self::Bare),
            State::Act { action: Action { settle: None, effect }, next }
                if program.is_return(next) =>
            {
                match effect {
                    Effect::Node(kind) => Some(Self::Node(kind)),
                    Effect::NodeIfSeveral(kind) => Some(Self::NodeIfSeveral(kind)),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}

/// Makes a `fold::suffixes` of each other loop whose turns all end in a node.
pub(super) fn find_suffixes(block: &mut Block) {
    for mut statement in std::mem::take(block) {
        statement.blocks_mut().into_iter().for_each(find_suffixes);
        let turn: Option<Block> = match &statement {
            Statement::Loop(id, body) => as_turn(body, Some(*id)),
            _ => None,
        };
        let Some(turn) = turn else {
            block.push(statement);
            continue;
        };
        // A first operand that is a fold itself would need the name `turn` too.
        let is_operand = |last: &mut Statement| matches!(last, Statement::Do(Operation::Parse(it)) if !it.contains('|'));
        let first: String = match block.pop_if(is_operand) {
            Some(Statement::Do(Operation::Parse(parser))) => parser,
            _ => "success(())".to_owned(),
        };
        let fold: String =
            format!("fold::suffixes({first}, turn, move |(), kind| mark.node(kind))");
        block.extend([Statement::Turn(turn), Statement::Do(Operation::Parse(fold))]);
    }
}

/// `block` as a parser that gives the kind of its last node. While nothing has been read, `own`
/// names the loop that it may still leave.
fn as_turn(block: &[Statement], own: Option<usize>) -> Option<Block> {
    let (last, before) = block.split_last()?;
    let own: Option<usize> = own.filter(|_| before.is_empty());
    let mut last: Statement = match last {
        Statement::Do(Operation::Node(kind)) => Statement::Exit(format!("Ok((input, {kind}))")),
        Statement::Break(id) if Some(*id) == own => Statement::Exit("input.decline()".to_owned()),
        Statement::Exit(value) if value == REJECT => last.clone(),
        Statement::If(..) | Statement::Match(..) => last.clone(),
        _ => return None,
    };
    for branch in last.blocks_mut() {
        *branch = as_turn(branch, own)?;
    }
    stays(before, &[]).then(|| before.iter().cloned().chain([last]).collect())
}

/// Whether `block` jumps only within itself and the loops and blocks `inner`, or rejects.
fn stays(block: &[Statement], inner: &[usize]) -> bool {
    block.iter().all(|statement| match statement {
        Statement::Break(id) | Statement::Continue(id) => inner.contains(id),
        Statement::Exit(value) => value == REJECT,
        Statement::Loop(id, body) | Statement::Labelled(id, body) => {
            stays(body, &[inner, &[*id]].concat())
        }
        _ => statement.blocks().into_iter().all(|branch| stays(branch, inner)),
    })
}
