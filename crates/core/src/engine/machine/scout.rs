//! Finds the first way to the end of the input, depth first, where look-ahead is too costly.
//!
//! Look-ahead follows all ways at once. That is wasted where the first one succeeds, as in a long
//! ambiguous chain, or where one fails far ahead again and again. The scout runs the machine's
//! steps without building, takes the first branch on trust, and steps back if that fails. Its `trail`
//! keeps it from doing the same twice, and where there are too many stacks for that to help, a
//! `sieve` rules branches out. The machine then follows the branches that it finds.

use super::routes::Branches;
use super::sieve::{Objection, Sieve};
use super::stack_ids::StackId;
use super::trail::{Advice, Place, Trail};
use super::{Machine, Registers, Sight};
use crate::cfg::TerminalId;
use crate::compile::{Program, StateId, doubt};
use crate::engine::form;
use crate::engine::frames::Stack;
use crate::engine::step::{Cell, Op, RowId, SILENT, Step};
use crate::engine::table::Decision;
use crate::lexer::{Ending, Input, Listed, Token, View};
use crate::shape::Output;
use crate::work::{Stop, Work};

/// The work of a glance that has surely paid.
const CHEAP_GLANCE: u64 = 200;
const SHORT_GLANCE: u64 = 4 * CHEAP_GLANCE;
/// The work that long glances may have done by some offset. After that, all are short.
const GLANCE_CREDIT: u64 = 2_000_000;
const GLANCE_PER_BYTE: u64 = 64;
/// After glances have not paid at a decision, it gets one only this often.
const RAREST_GLANCE: u32 = 4096;
/// For each terminal to read and each entry to return to. Where it needs more, the general parser is the quicker.
const WORK_PER_TERMINAL: u64 = 5_000;
const MOST_LISTED: usize = 1 << 20;

/// One search for a way to the end of the input, or to a cursor.
struct Search {
    goal: usize,
    /// The cursor after the furthest terminal at which a way has failed.
    furthest: usize,
    /// The work that glances have done beyond that of a short one.
    glanced: u64,
    trail: Trail,
    sieve: Sieve,
}

impl Search {
    fn new(goal: Option<usize>) -> Self {
        let (trail, sieve): (Trail, Sieve) = (Trail::new(), Sieve::new(goal));
        Self { goal: goal.unwrap_or(usize::MAX), furthest: 0, glanced: 0, trail, sieve }
    }
}

/// What the scout does next.
enum Next {
    Walk,
    Decide(usize),
    /// It stands at a decision that a glance has not settled, or after a terminal.
    Note(Option<usize>),
    Take {
        decision: usize,
        branch: usize,
    },
    StepBack,
    Accept,
}

/// The tokens from `cursor` on, since they will be read many times. `None` if they are characters,
/// or too many.
fn rest(input: &mut impl Input, cursor: usize) -> Option<Vec<Token>> {
    let most: usize = if input.view().bytes().is_some() { 0 } else { MOST_LISTED };
    Some(input.read_from(cursor, most))
        .filter(|it| it.last().is_some_and(|it| it.terminal == TerminalId::END))
}

/// The last of `tokens` is the end of the input.
fn listed(tokens: &[Token]) -> Listed<'_> {
    Listed { tokens, ending: Ending { eof: None, offset: tokens[tokens.len() - 1].end as usize } }
}

impl Machine {
    /// The branch of `decision` and of each one after it. None, if that takes too much work.
    #[cold]
    pub(super) fn scout(
        &mut self,
        program: &Program,
        decision: usize,
        input: &mut impl Input,
        at: Registers,
        work: &mut Work,
    ) -> Result<Branches, Stop> {
        let mut own: Stack = Stack::new(self.limits.max_depth);
        own.entries.extend(self.stack.entries.iter().filter(|&entry| entry & SILENT == 0));
        let real: Stack = std::mem::replace(&mut self.stack, own);
        let tokens: Option<Vec<Token>> = rest(input, at.cursor);
        let length = tokens.as_ref().map(Vec::len).or(input.view().bytes().map(|it| it.0.len()));
        let depth: usize = self.stack.entries.len();
        let most: u64 = length.map_or(u64::MAX, |it| WORK_PER_TERMINAL * (it + depth + 8) as u64);
        let mut spent: Work = Work::of(most.min(3 * self.looking.limit));
        let (search, first) = (&mut Search::new(None), Next::Decide(decision));
        let found: Result<(), Stop> = match tokens {
            Some(tokens) => {
                let at = Registers { cursor: 0, ..at };
                self.explore(program, search, &mut listed(&tokens), (at, first), &mut spent)
            }
            None => self.explore(program, search, input, (at, first), &mut spent),
        };
        self.stack = real;
        work.done += spent.done;
        match found {
            Ok(()) => Ok(search.trail.branches()),
            Err(Stop::Rejected) => Err(Stop::Rejected),
            Err(_) => Ok(Branches::default()),
        }
    }

    /// The first of `tokens` with which no sentence goes on, if there is one and the work suffices.
    /// The last of them is the end of the input.
    #[cold]
    pub fn first_misfit(
        &mut self,
        program: &Program,
        tokens: &[Token],
        work: &mut Work,
    ) -> Option<usize> {
        let mut goal: usize = usize::MAX;
        loop {
            self.stack = Stack::new(self.limits.max_depth);
            let (row, token): (RowId, Token) = (self.table.start(program), tokens[0]);
            let at = Registers { row, cell: Cell::UNKNOWN, token, cursor: 1 };
            let mut search: Search = Search::new(Some(goal));
            // The sieve may overrate how far a way gets, so the next search has to get there.
            goal = match self.explore(
                program,
                &mut search,
                &mut listed(tokens),
                (at, Next::Note(None)),
                work,
            ) {
                Ok(()) => return (goal <= tokens.len()).then(|| goal - 1),
                Err(Stop::Rejected) => search.furthest.max(search.sieve.furthest),
                Err(_) => return None,
            };
        }
    }

    fn explore(
        &mut self,
        program: &Program,
        search: &mut Search,
        input: &mut impl Input,
        (mut at, mut next): (Registers, Next),
        work: &mut Work,
    ) -> Result<(), Stop> {
        while at.cursor < search.goal {
            work.spend(0).map_err(|_| Stop::GaveUp)?;
            next = match next {
                Next::Walk => self.walk(program, input, &mut at, &mut search.trail, work)?,
                Next::Decide(decision) => {
                    search.sieve.arrive(at);
                    let glanced: Option<Next> = match search.sieve.covers(at) {
                        true => None,
                        false => self.glance(program, search, (decision, at), input, work),
                    };
                    glanced.unwrap_or(Next::Note(Some(decision)))
                }
                Next::Note(decision) => self.consult(program, search, (decision, &mut at), work),
                Next::Take { decision, branch } => {
                    search.trail.take(branch, work);
                    let target: StateId = self.table.decisions[decision].branches[branch].target;
                    if self.is_ruled_out(program, search, (target, at), input, work) {
                        Next::StepBack
                    } else {
                        at.cell = self.step_of(program, (decision, branch), at);
                        Next::Walk
                    }
                }
                Next::StepBack => {
                    search.furthest = search.furthest.max(at.cursor);
                    let depth: usize = self.stack.entries.len();
                    let (fork, branch): (Place, usize) =
                        search.trail.step_back(&mut self.stack, work).ok_or(Stop::Rejected)?;
                    let returned: usize = self.stack.entries.len().saturating_sub(depth);
                    search.sieve.step_back(program, [at, fork.registers()], returned, work);
                    at = fork.registers();
                    Next::Take { decision: fork.decision().expect("only decisions fork"), branch }
                }
                Next::Accept => break,
            };
        }
        Ok(())
    }

    /// Whether the sieve shows that the branch which begins at `target` fails.
    fn is_ruled_out(
        &self,
        program: &Program,
        Search { trail, sieve, .. }: &mut Search,
        (target, at): (StateId, Registers),
        input: &mut impl Input,
        work: &mut Work,
    ) -> bool {
        if !sieve.covers(at) {
            return false;
        }
        let below: StackId = trail.stacks.of(&self.stack);
        let known = (program, &self.table, &trail.stacks);
        match sieve.objection(known, (target, at, below), input, work) {
            None => return false,
            Some(Objection::Stopped) => trail.heed_sieve(),
            Some(Objection::InDebt(top)) => {
                trail.look_down_to(self.stack.entries.len() - top as usize)
            }
        }
        true
    }

    /// What to do at a decision, if a glance ahead shows that.
    fn glance(
        &mut self,
        program: &Program,
        search: &mut Search,
        (decision, at): (usize, Registers),
        input: &mut impl Input,
        work: &mut Work,
    ) -> Option<Next> {
        let misses: u32 = self.table.decisions[decision].misses;
        self.table.decisions[decision].misses = misses.wrapping_add(1);
        let is_due: bool =
            misses < 2 || misses.is_multiple_of(RAREST_GLANCE) || misses.is_power_of_two();
        if !is_due || !program.passes.look_ahead {
            return None;
        }
        let credit: u64 = GLANCE_CREDIT + GLANCE_PER_BYTE * u64::from(at.token.start);
        let most: u64 = if search.glanced < credit { u64::MAX } else { SHORT_GLANCE };
        let mut spent: Work = Work::of(program.passes.glance.min(most));
        self.sight = Sight::default();
        let found = self.look_ahead(program, decision, input, at, &mut spent);
        work.done += spent.done;
        search.glanced += spent.done.saturating_sub(SHORT_GLANCE);
        if matches!(found, Err(Stop::GaveUp)) {
            return None;
        }
        if spent.done < CHEAP_GLANCE {
            self.table.decisions[decision].misses = misses / 2;
        }
        search.trail.look_down_to(self.stack.entries.len() - self.sight.entries);
        search.furthest = search.furthest.max(self.sight.failure);
        Some(match found {
            Ok(branch) => Next::Take { decision, branch },
            Err(_) if self.sight.failure >= search.goal => Next::Accept,
            Err(_) => Next::StepBack,
        })
    }

    /// Follows the trail's advice. If there is none, it leaves a note, and takes a first branch on trust.
    fn consult(
        &mut self,
        program: &Program,
        Search { trail, sieve, .. }: &mut Search,
        (decision, at): (Option<usize>, &mut Registers),
        work: &mut Work,
    ) -> Next {
        let place: Place = Place::new(*at, decision);
        let advice: Advice = trail.advice(place, &mut self.stack, work, |stacks, both, work| {
            let [one, other] = both.map(|it| sieve.graph((program, &self.table, stacks), it, work));
            one.is_some() && one == other
        });
        match (advice, decision) {
            (Advice::Fail, _) => Next::StepBack,
            (Advice::SkipTo(later), _) => {
                *at = later.registers();
                Next::Note(later.decision())
            }
            (Advice::Explore, None) => {
                trail.note(place, 0, &self.stack, work);
                at.cell = self.table.cells[at.row as usize + at.token.terminal.index()];
                Next::Walk
            }
            (Advice::Explore, Some(decision)) => {
                let open: &mut Decision = &mut self.table.decisions[decision];
                if program.shapes.output() != Output::Nothing && doubt::may_doubt(program) {
                    open.heed_rivals();
                }
                trail.note(place, open.branches.len(), &self.stack, work);
                Next::Take { decision, branch: 0 }
            }
        }
    }

    /// Takes steps up to one that decides, accepts or rejects, or until a note is due.
    fn walk(
        &mut self,
        program: &Program,
        input: &mut impl Input,
        at: &mut Registers,
        trail: &mut Trail,
        work: &mut Work,
    ) -> Result<Next, Stop> {
        loop {
            work.spend(1).map_err(|_| Stop::GaveUp)?;
            let mut step: Step = self.table.step(at.cell);
            if at.cell.index() < self.table.steps.len() && at.cell.form() == form::EITHER {
                step = self.table.step(Cell(step.operand));
            }
            if step.push != 0 && step.push & SILENT == 0 {
                self.stack.push(step.push).map_err(|_| Stop::GaveUp)?;
            }
            match step.op {
                Op::Shift(_) => {
                    let (before, stride): (u32, u32) = (at.token.start, program.passes.stride);
                    (at.row, (at.token, at.cursor)) = (step.next, input.read(at.cursor));
                    if (before ^ at.token.start) >= stride && trail.can_step_back() {
                        return Ok(Next::Note(None));
                    }
                }
                Op::Goto => at.row = step.next,
                Op::Return => {
                    at.row = self.stack.pop();
                    trail.stacks.cut(self.stack.entries.len());
                    trail.look_down_to(self.stack.entries.len());
                }
                Op::Decide => {
                    at.row = step.next;
                    return Ok(Next::Decide(step.operand as usize));
                }
                Op::Accept => return Ok(Next::Accept),
                Op::Reject => return Ok(Next::StepBack),
                Op::Unknown => {
                    let bytes = input.view();
                    let bytes = bytes.bytes().map(|(_, table)| table);
                    self.table.fill(program, at.row, at.token.terminal, bytes);
                }
            }
            at.cell = self.table.cells[at.row as usize + at.token.terminal.index()];
        }
    }
}
