//! The machine's table: the step for each row and terminal.
//!
//! A cell is worked out when an input first needs it. A call that is no recursion does not
//! touch the stack: the place to return to becomes part of the row. That inlines small rules and
//! chains of them, and makes a regular part of a grammar one automaton.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::form;
use super::stacks::StackSet;
use super::step::{Cell, Op, RECURSION, ROW, RowId, SILENT, Step};
use crate::cfg::TerminalId;
use crate::compile::choices;
use crate::compile::{Branch, Program, State, StateId};
use crate::lexer::{ByteTable, Runs};
use crate::shape::{Action, Effect, Emit};

/// A choice that one terminal cannot make.
#[derive(Clone)]
pub(super) struct Decision {
    pub branches: Vec<Branch>,
    /// The step that takes each branch.
    pub steps: Vec<Cell>,
    /// Where look-ahead starts, while the cache holds it.
    pub fork: Option<StackSet>,
    /// By branch, each made when it first matters. It is empty until two branches have both fitted.
    pub rivals: Vec<Option<Rivals>>,
    /// Counts the times that the scout has met it and a glance has not paid.
    pub misses: u32,
}

/// The later branches that might win over one, if they fit too.
#[derive(Clone)]
pub(super) struct Rivals {
    pub branches: Vec<usize>,
    /// Where look-ahead starts among that one and these.
    pub fork: Option<StackSet>,
}

impl Decision {
    /// From now on, the first branch that fits is checked against its rivals. Says whether that is new.
    pub fn heed_rivals(&mut self) -> bool {
        let is_new: bool = self.rivals.is_empty();
        if is_new {
            (self.rivals, self.fork) = (vec![None; self.branches.len()], None);
        }
        is_new
    }

    pub fn forget_forks(&mut self) {
        self.fork = None;
        self.rivals.iter_mut().flatten().for_each(|rivals| rivals.fork = None);
    }
}

/// The most places to return to that a row may hold.
const DEEPEST_ROW: usize = 32;
/// Rows multiply with inlining, so it stops when the table would crowd the processor's cache.
const MOST_INLINING_CELLS: usize = 1 << 18;
/// With tokens there are no runs to find, so it stops sooner: once there are so many rows and cells.
const INLINING_WITH_TOKENS: (usize, usize) = (256, 1 << 15);

#[derive(Clone)]
pub(super) struct Table {
    /// By row and terminal.
    pub cells: Vec<Cell>,
    pub steps: Vec<Step>,
    pub decisions: Vec<Decision>,
    pub runs: Runs,
    /// Each row's state, and then its places to return to, the innermost first.
    rows: IndexSet<Box<[StateId]>, FxBuildHasher>,
    distinct: IndexSet<Step, FxBuildHasher>,
    decided: FxHashMap<(RowId, TerminalId), u32>,
    /// For each row, how many of its states are not silent, whether its own is one, and then those.
    /// Its last cell says where they stand.
    audible: Vec<u32>,
    width: usize,
    inlining_cells: usize,
}

impl Table {
    pub fn new(terminals: usize, cache_size: usize) -> Self {
        Self {
            cells: Vec::new(),
            steps: vec![Step::default()],
            decisions: Vec::new(),
            runs: Runs::default(),
            rows: IndexSet::default(),
            distinct: IndexSet::from_iter([Step::default()]),
            decided: FxHashMap::default(),
            audible: Vec::new(),
            width: terminals + 2,
            inlining_cells: MOST_INLINING_CELLS.min(cache_size / size_of::<u32>()),
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.cells) + 2 * size_of_val(&*self.steps)
    }

    /// The first row. As nothing returns to it, 0 is free to mean no row.
    pub fn start(&mut self, program: &Program) -> RowId {
        self.row(program, &[program.start()])
    }

    /// A row's state, and then its places to return to.
    pub fn states(&self, row: RowId) -> &[StateId] {
        &self.rows[(row / self.width as u32) as usize]
    }

    /// The states of a row that are not silent, or just those of its places to return to.
    #[inline]
    pub fn audible(&self, row: RowId, with_own: bool) -> &[u32] {
        let start = self.cells[row as usize + self.width - 1].0 as usize;
        let (length, own) = (self.audible[start] as usize, self.audible[start + 1] as usize);
        &self.audible[start + 2 + if with_own { 0 } else { own }..start + 2 + length]
    }

    /// Works out a cell.
    #[cold]
    pub fn fill(
        &mut self,
        program: &Program,
        row: RowId,
        terminal: TerminalId,
        bytes: Option<&ByteTable>,
    ) -> Cell {
        let cell: Cell = self.cell(program, row, terminal);
        let step: Step = self.step(cell);
        let is_loop: bool = matches!(step.op, Op::Shift(Emit::Nothing | Emit::Text))
            && Step { op: step.op, operand: step.operand, next: row, ..Step::default() } == step;
        let Some(bytes) = bytes.filter(|_| is_loop && program.passes.runs) else { return cell };
        let cells: Vec<Cell> =
            (0..=u8::MAX).map(|byte| self.cell(program, row, bytes.terminal(byte))).collect();
        let detail: u32 = self.runs.add(|byte| cells[byte as usize] == cell);
        let run: Cell = self.number(Step { detail, ..step }, form::RUN);
        let cells = self.cells[row as usize..][..self.width - 1].iter_mut();
        cells.filter(|it| **it == cell).for_each(|it| *it = run);
        run
    }

    fn cell(&mut self, program: &Program, row: RowId, terminal: TerminalId) -> Cell {
        if self.cells[row as usize + terminal.index()] == Cell::UNKNOWN {
            self.cells[row as usize + terminal.index()] = self.trace(program, row, None, terminal);
        }
        self.cells[row as usize + terminal.index()]
    }

    /// The step that a cell stands for.
    #[inline]
    pub fn step(&self, cell: Cell) -> Step {
        self.steps.get(cell.index()).copied().unwrap_or(Step::plain(cell.next()))
    }

    /// Works out the step that takes one branch of the decision at `row`.
    #[cold]
    pub fn fill_branch(
        &mut self,
        program: &Program,
        row: RowId,
        (decision, branch): (usize, usize),
        terminal: TerminalId,
    ) -> Cell {
        let target: StateId = self.decisions[decision].branches[branch].target;
        let cell: Cell = self.trace(program, row, Some(target), terminal);
        self.decisions[decision].steps[branch] = cell;
        cell
    }

    fn trace(
        &mut self,
        program: &Program,
        row: RowId,
        branch: Option<StateId>,
        terminal: TerminalId,
    ) -> Cell {
        let mut follow = |idle: Option<Idle>| {
            let (path, step, open) = (self.states(row).to_vec(), Step::default(), Vec::new());
            let mut tracer = Tracer { table: self, program, terminal, path, step, idle, open };
            branch.into_iter().for_each(|target| tracer.go(target));
            let op = std::iter::repeat_with(|| tracer.advance()).flatten().next();
            (tracer.idle, tracer.finish(op.unwrap_or_default()))
        };
        let (_, step) = follow(None);
        if matches!((step.effect, step.op), (Effect::NodeIfSeveral(_), Op::Goto))
            && program.passes.inlining
            && let (Some(Idle { actions: 2.., marks_above }), fused) = follow(Some(Idle::default()))
        {
            let (Cell(operand), Cell(detail)) = (self.cell_of(step), self.cell_of(fused));
            return self
                .number(Step { marks_above, operand, detail, ..Step::default() }, form::EITHER);
        }
        self.cell_of(step)
    }

    /// Whether calls may still be inlined.
    fn has_room(&self, program: &Program) -> bool {
        let (rows, cells) = INLINING_WITH_TOKENS;
        let has_enough: bool = program.shapes.cfg.terminals.has_tokens()
            && self.rows.len() >= rows
            && self.cells.len() >= cells;
        self.cells.len() < self.inlining_cells && !has_enough
    }

    fn cell_of(&mut self, step: Step) -> Cell {
        if step == Step::plain(step.next) {
            Cell::plain(step.next)
        } else {
            self.number(step, step.form())
        }
    }

    fn number(&mut self, step: Step, form: u8) -> Cell {
        let (index, is_new): (usize, bool) = self.distinct.insert_full(step);
        self.steps.extend(is_new.then_some(step));
        Cell::new(index, form)
    }

    fn row(&mut self, program: &Program, path: &[StateId]) -> RowId {
        let index: usize = self.rows.get_index_of(path).unwrap_or_else(|| {
            self.cells.resize(self.cells.len() + self.width - 1, Cell::UNKNOWN);
            self.cells.push(Cell(self.audible.len() as u32));
            let audible = path.iter().filter(|&&it| !program.is_silent[it]).map(|it| it.0);
            self.audible
                .extend([audible.clone().count() as u32, (!program.is_silent[path[0]]).into()]);
            self.audible.extend(audible);
            self.rows.insert_full(path.into()).0
        });
        (index * self.width) as RowId
    }

    fn decision(&mut self, place: (RowId, TerminalId), branches: Vec<Branch>) -> u32 {
        *self.decided.entry(place).or_insert_with(|| {
            let steps: Vec<Cell> = vec![Cell::UNKNOWN; branches.len()];
            self.decisions.push(Decision {
                branches,
                steps,
                fork: None,
                rivals: Vec::new(),
                misses: 0,
            });
            self.decisions.len() as u32 - 1
        })
    }
}

/// The actions that a step leaves out, since they would find no more than one tree.
#[derive(Clone, Copy, Default)]
struct Idle {
    actions: usize,
    /// How many marks lie above that of the outermost.
    marks_above: u8,
}

/// Runs the program on one terminal until the step can hold no more.
struct Tracer<'a> {
    table: &'a mut Table,
    program: &'a Program,
    terminal: TerminalId,
    /// The state, and then the places to return to.
    path: Vec<StateId>,
    step: Step,
    /// `None` if it leaves no action out.
    idle: Option<Idle>,
    /// The branches of the decision that it ends at.
    open: Vec<Branch>,
}

impl Tracer<'_> {
    /// Makes one move, or says how the step ends.
    fn advance(&mut self) -> Option<Op> {
        let (program, state): (&Program, StateId) = (self.program, self.path[0]);
        if !program.passes(state, self.terminal) && !program.starts(state, self.terminal) {
            return Some(Op::Reject);
        }
        if self.step.marks_dropped == u8::MAX {
            return Some(Op::Goto);
        }
        match program.states[state] {
            State::Match { emit, next, .. } => {
                self.path[0] = next;
                self.step.operand = if emit == Emit::Nothing {
                    0
                } else {
                    program.shapes.leaf_kinds[self.terminal]
                };
                return Some(if self.terminal == TerminalId::END {
                    Op::Accept
                } else {
                    Op::Shift(emit)
                });
            }
            State::Act { .. }
                if self.step.action() != Action::default() || self.step.marks_added > 0 =>
            {
                return Some(Op::Goto);
            }
            State::Act { action, next } => {
                match (&mut self.idle, action) {
                    (Some(idle), Action { settle: None, effect: Effect::NodeIfSeveral(_) }) => {
                        *idle =
                            Idle { actions: idle.actions + 1, marks_above: self.step.marks_dropped }
                    }
                    _ => {
                        (self.step.settle, self.step.effect) = (action.settle, action.effect);
                        self.step.marks_above = self.step.marks_dropped;
                    }
                }
                self.go(next);
            }
            State::Guard { set, .. } if !program.sets[set].members.contains(self.terminal) => {
                return Some(Op::Reject);
            }
            State::Guard { next, .. } => self.go(next),
            State::Choice(_) => {
                match choices::open(program, state, self.terminal, &self.path[1..])[..] {
                    [] => return Some(Op::Reject),
                    [only] => self.go(only.target),
                    ref branches => {
                        self.open = branches.to_vec();
                        return Some(Op::Decide);
                    }
                }
            }
            State::Call { callee, next } => return self.call(program.entry(callee), next),
            State::Return if self.path.len() == 1 => return Some(Op::Return),
            State::Return => _ = self.path.remove(0),
        }
        None
    }

    fn call(&mut self, entry: StateId, next: StateId) -> Option<Op> {
        let program = self.program;
        let is_plain = !program.builds_from_nothing[entry] && !program.is_guarded(entry);
        if !program.starts(entry, self.terminal) && is_plain {
            self.go(next);
            return None;
        }
        if program.needs_mark[entry] && self.step.marks_added == u8::MAX {
            return Some(Op::Goto);
        }
        let (caller, callee) = (program.owners[next], program.owners[entry]);
        let is_recursion: bool = program.is_recursion(caller, callee);
        if program.is_return(next) && (!is_recursion || caller == callee) {
            self.path[0] = entry;
        } else if !is_recursion && self.may_inline(1) {
            self.path[0] = next;
            self.path.insert(0, entry);
        } else if self.step.push == 0 {
            self.path[0] = next;
            let is_silent: bool = self.path.iter().all(|&state| program.is_silent[state]);
            self.step.push = self.table.row(program, &self.path)
                | if is_recursion { RECURSION } else { 0 }
                | if is_silent { SILENT } else { 0 };
            self.path = vec![entry];
        } else {
            return Some(Op::Goto);
        }
        self.step.marks_added += u8::from(program.needs_mark[entry]);
        None
    }

    /// Moves within a procedure, which lets go of its mark once no action can come.
    fn go(&mut self, next: StateId) {
        let needs_mark: &Vec<bool> = &self.program.needs_mark;
        if needs_mark[self.path[0]] && !needs_mark[next] {
            match self.step.marks_added {
                0 => self.step.marks_dropped += 1,
                _ => self.step.marks_added -= 1,
            }
        }
        self.path[0] = next;
    }

    /// Whether the call that this step pushes is over, or has turned out to be no recursion.
    fn is_push_needless(&self) -> bool {
        let (program, pushed) = (self.program, self.table.states(self.step.push & ROW));
        let stays_out = |&state: &StateId| {
            program.is_silent[state]
                || !program.is_recursion(program.owners[pushed[0]], program.owners[state])
        };
        self.path.iter().all(|&state| program.is_return(state))
            || (self.may_inline(pushed.len()) && self.path.iter().all(stays_out))
    }

    /// Whether the row may get so many more places to return to.
    fn may_inline(&self, more: usize) -> bool {
        self.program.passes.inlining
            && self.path.len() + more <= DEEPEST_ROW
            && self.table.has_room(self.program)
    }

    fn finish(mut self, mut op: Op) -> Step {
        if self.step.push != 0 && self.is_push_needless() {
            self.path.extend(self.table.states(std::mem::take(&mut self.step.push) & ROW));
            if op == Op::Return {
                op = Op::Goto;
            }
        }
        let returns: usize =
            self.path.iter().take_while(|&&state| self.program.is_return(state)).count();
        self.path.drain(..returns.min(self.path.len() - 1));
        if op == Op::Reject {
            return Step { op, ..Step::default() };
        }
        let next: RowId = self.table.row(self.program, &self.path);
        if op == Op::Decide {
            self.step.operand = self.table.decision((next, self.terminal), self.open);
        }
        Step { op, next, detail: self.step.effect.kind(), ..self.step }
    }
}
