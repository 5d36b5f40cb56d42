//! Settles a choice ahead of time, by up to three tokens of look-ahead.
//!
//! It follows all the ways from the choice side by side. A way that leaves the rule goes on at
//! every place from which the rule is called, so it errs towards leaving a choice undecided.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::cfg::TerminalId;
use crate::compile::{Branch, Program, State, StateId, choices, doubt};
use crate::plan::Plan;
use crate::sort::Sort;

const LOOK_AHEAD: usize = 3;
/// A last branch that begins with more terminals than this gets `_` for its pattern.
const LONGEST_PATTERN: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Decision {
    Take(StateId),
    Reject,
    /// Looks at one more token.
    Look(Box<Look>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Look {
    /// How many tokens lie between the choice and this one.
    pub distance: usize,
    /// The terminals that an error at this token names.
    pub expected: Vec<TerminalId>,
    pub arms: Vec<(Vec<TerminalId>, Decision)>,
    pub otherwise: Decision,
}

pub(super) enum Failure {
    Undecided(Undecided),
    TooMuchWork,
}

/// Two branches, and what both can read.
pub(super) struct Undecided {
    pub branches: [StateId; 2],
    pub terminals: Vec<TerminalId>,
}

/// One way from the choice.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Way {
    /// The index of the branch that it took.
    branch: usize,
    /// Whether that branch might be the right one, even where an earlier one fits too.
    may_overtake: bool,
    state: StateId,
    /// The places to return to from the calls that it made.
    stack: Vec<StateId>,
    /// Whether it has returned from the choice's own procedure.
    has_left: bool,
}

pub(super) struct Decider<'p> {
    pub plan: &'p Plan,
    pub program: &'p Program,
    /// The work that all remaining decisions may take.
    pub budget: usize,
}

impl Decider<'_> {
    pub fn decide(&mut self, choice: StateId, may_loop: bool) -> Result<Decision, Failure> {
        let (program, branches) = (self.program, self.program.branches(choice));
        if let [only] = branches {
            return Ok(Decision::Take(only.target));
        }
        // The way out takes any token that no other branch does. What follows will check it.
        let way_out = branches.iter().find(|it| program.is_nullable(it.target));
        let otherwise: Decision = way_out.map_or(Decision::Reject, |it| Decision::Take(it.target));
        let mut look: Look =
            Look { distance: 0, expected: Vec::new(), arms: Vec::new(), otherwise };
        for terminal in self.plan.cfg.terminals.ids() {
            if !program.starts(choice, terminal) {
                continue;
            }
            self.spend(branches.len())?;
            let open: Vec<Branch> = choices::open(program, choice, terminal, &[]);
            if let Some(out) =
                way_out.filter(|_| self.plan.is_bottom_up() && program.may_follow(choice, terminal))
                && open.iter().all(|it| it.target != out.target)
                && !self.is_bisons(open[0], *out, terminal)
            {
                let branches = [open[0].target, out.target];
                return Err(Failure::Undecided(Undecided { branches, terminals: vec![terminal] }));
            }
            let decision: Decision = match open[..] {
                [only] => Decision::Take(only.target),
                _ => {
                    let ways: Vec<Way> = self.first_ways(choice, &open, terminal)?;
                    self.after(choice, &ways, &[terminal])?
                }
            };
            look.add(terminal, decision);
        }
        let order = |decision: &Decision| branches.iter().position(|it| decision.takes(it.target));
        look.arms.sort_on(|(_, decision)| order(decision));
        // The last branch checks its own first token, so it may do without a test that reads badly.
        if let (Decision::Reject, Some((terminals, Decision::Take(last)))) =
            (&look.otherwise, look.arms.last())
            && (may_loop || look.arms.len() == 2 || terminals.len() > LONGEST_PATTERN)
        {
            look.otherwise = Decision::Take(*last);
            look.arms.pop();
        }
        look.expected = look.arms.iter().flat_map(|(terminals, _)| terminals).copied().collect();
        look.expected.sort_with(Ord::cmp);
        Ok(look.finish())
    }

    fn is_bisons(&self, earlier: Branch, later: Branch, terminal: TerminalId) -> bool {
        doubt::bison_prefers(
            &self.plan.folded,
            self.program,
            &self.plan.precedence.levels,
            [earlier, later],
            terminal,
        )
    }

    /// The ways that stand at a match of `terminal`.
    fn first_ways(
        &mut self,
        choice: StateId,
        open: &[Branch],
        terminal: TerminalId,
    ) -> Result<Vec<Way>, Failure> {
        let overtakers: Vec<bool> = match self.plan.is_bottom_up() {
            true => (0..open.len())
                .map(|it| {
                    open[..it].iter().any(|&first| !self.is_bisons(first, open[it], terminal))
                })
                .collect(),
            false => doubt::overtakers(&self.plan.folded, self.program, open, terminal),
        };
        let mut ways: Vec<Way> = Vec::new();
        let mut earlier: Vec<Branch> = Vec::new();
        for (index, &branch) in self.program.branches(choice).iter().enumerate() {
            let Some(place) = open.iter().position(|it| it.target == branch.target) else {
                continue;
            };
            let (state, may_overtake) = (branch.target, overtakers[place]);
            let way =
                Way { branch: index, may_overtake, state, stack: Vec::new(), has_left: false };
            // To leave, only to come back to a branch that was there to take, gains nothing.
            let program: &Program = self.program;
            let is_needless = |state: StateId, other: &Branch| {
                choices::is_taken(program, (choice, &earlier), (state, other))
            };
            ways.extend(self.settle(vec![way], Some(terminal), is_needless)?);
            earlier.push(branch);
        }
        Ok(ways)
    }

    /// The decision once `ways` have read the last of the terminals `read`.
    fn after(
        &mut self,
        choice: StateId,
        ways: &[Way],
        read: &[TerminalId],
    ) -> Result<Decision, Failure> {
        let program: &Program = self.program;
        let target = |way: &Way| program.branches(choice)[way.branch].target;
        let mut seen: FxHashSet<(StateId, &[StateId])> = FxHashSet::default();
        let mut moved: Vec<Way> = Vec::new();
        for way in ways {
            // Ways that have come together read the same from here on, so the earlier wins.
            if let State::Match { next, .. } = program.states[way.state]
                && (way.has_left || seen.insert((next, &way.stack)) || way.may_overtake)
            {
                moved.push(Way { state: next, ..way.clone() });
            }
        }
        let Some(first) = moved.first().map(target) else { return Ok(Decision::Reject) };
        let Some(second) = moved.iter().map(target).find(|&other| other != first) else {
            return Ok(Decision::Take(first));
        };
        if read.len() == LOOK_AHEAD || read.last() == Some(&TerminalId::END) {
            let terminals: Vec<TerminalId> = read.to_vec();
            return Err(Failure::Undecided(Undecided { branches: [first, second], terminals }));
        }

        let ways: Vec<Way> = self.settle(moved, None, |_, _| false)?;
        let mut by_terminal: BTreeMap<TerminalId, Vec<Way>> = BTreeMap::new();
        for way in &ways {
            if let State::Match { set, .. } = program.states[way.state] {
                for terminal in program.sets[set].members.iter() {
                    self.spend(1 + way.stack.len())?;
                    by_terminal.entry(terminal).or_default().push(way.clone());
                }
            }
        }
        // Only the real caller knows what may follow the rule, so a mistake has to get there.
        let fallback: Option<&Way> = ways.iter().find(|way| way.has_left).or(ways.last());
        let otherwise: Decision = Decision::Take(fallback.map_or(first, target));
        let mut look: Look =
            Look { distance: read.len(), expected: Vec::new(), arms: Vec::new(), otherwise };
        for (terminal, ways) in by_terminal {
            look.expected.extend(ways.iter().any(|way| !way.has_left).then_some(terminal));
            look.add(terminal, self.after(choice, &ways, &[read, &[terminal]].concat())?);
        }
        Ok(look.finish())
    }

    /// Moves each way on until it stands at a match, of the terminal `only` if there is one.
    fn settle(
        &mut self,
        mut pending: Vec<Way>,
        only: Option<TerminalId>,
        is_needless: impl Fn(StateId, &Branch) -> bool,
    ) -> Result<Vec<Way>, Failure> {
        let program = self.program;
        let mut settled: Vec<Way> = Vec::new();
        let mut seen: FxHashSet<Way> = FxHashSet::default();
        pending.reverse();
        while let Some(mut way) = pending.pop() {
            self.spend(1 + way.stack.len())?;
            let state: StateId = way.state;
            let is_dead = |terminal: TerminalId| {
                !program.starts(state, terminal) && !program.is_nullable(state)
            };
            if only.is_some_and(is_dead) || !seen.insert(way.clone()) {
                continue;
            }
            let next: Vec<StateId> = match &program.states[state] {
                State::Match { .. } => {
                    settled.push(way);
                    continue;
                }
                State::Act { next, .. } | State::Guard { next, .. } => vec![*next],
                State::Call { callee, next } => {
                    way.stack.push(*next);
                    vec![program.entry(*callee)]
                }
                State::Choice(branches) => {
                    let is_open = |it: &&Branch| !(way.has_left && is_needless(state, it));
                    branches.iter().filter(is_open).map(|it| it.target).collect()
                }
                State::Return => match way.stack.pop() {
                    Some(next) => vec![next],
                    None => {
                        way.has_left = true;
                        program.procedures[program.owners[state]].returns.clone()
                    }
                },
            };
            pending.extend(next.into_iter().rev().map(|state| Way { state, ..way.clone() }));
        }
        Ok(settled)
    }

    fn spend(&mut self, steps: usize) -> Result<(), Failure> {
        self.budget = self.budget.checked_sub(steps).ok_or(Failure::TooMuchWork)?;
        Ok(())
    }
}

impl Look {
    fn add(&mut self, terminal: TerminalId, decision: Decision) {
        match self.arms.iter_mut().find(|(_, other)| *other == decision) {
            Some((terminals, _)) => terminals.push(terminal),
            None if decision == self.otherwise => {}
            None => self.arms.push((vec![terminal], decision)),
        }
    }

    fn finish(self) -> Decision {
        if self.arms.is_empty() { self.otherwise } else { Decision::Look(Box::new(self)) }
    }
}

impl Decision {
    fn takes(&self, branch: StateId) -> bool {
        match self {
            Self::Take(target) => *target == branch,
            Self::Reject => false,
            Self::Look(look) => {
                look.otherwise.takes(branch) || look.arms.iter().any(|(_, it)| it.takes(branch))
            }
        }
    }
}
