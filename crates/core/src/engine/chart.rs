//! The slow, sure way: Earley's algorithm on the program's states.
//!
//! Look-ahead reads the same text again for each decision that hangs on it. Where that grows
//! costly, a chart reads it once, and then yields the very way that the machine would have taken.

use rustc_hash::FxHashMap;

use super::growth::Growth;
use super::input::{Input, Token};
use super::work::{Stop, Work};
use crate::analysis::END;
use crate::index::index_type;
use crate::limits::Exceeded;
use crate::plan::choices::Choices;
use crate::plan::{ProcedureId, Program, State, StateId};
use crate::tree::{Builder, Mark};

index_type!(ItemId);
index_type!(CallId);

/// Ends a list of links or callers, and stands for no item.
const NONE: u32 = u32::MAX;
/// What a link costs. It takes memory, so this bounds that too.
const WORK_PER_LINK: usize = 5;

/// A state that some way has reached, within a call, at some place in the input.
struct Item {
    state: StateId,
    call: CallId,
    /// The first of the links that lead here.
    link: u32,
}

/// One way to reach an item.
struct Link {
    from: ItemId,
    /// If `from` is a call, the item at which that returned.
    returned: ItemId,
    next: u32,
}

/// A procedure entered at one place, by any number of callers.
struct Call {
    entry: ItemId,
    callers: Vec<ItemId>,
}

#[derive(Default)]
struct Chart {
    items: Vec<Item>,
    links: Vec<Link>,
    calls: Vec<Call>,
    /// The first item at each place.
    columns: Vec<ItemId>,
    /// The items at the current place.
    here: FxHashMap<(StateId, CallId), ItemId>,
}

pub(super) fn run(
    program: &Program,
    choices: &mut Choices,
    input: &mut impl Input,
    work: &mut Work,
) -> Result<Builder, Stop> {
    let mut chart: Chart = Chart::default();
    chart.enter(program.start());
    let (mut first, mut cursor): (usize, usize) = (0, 0);
    loop {
        let token: Token;
        (token, cursor) = input.read(cursor);
        chart.columns.push(ItemId(first as u32));
        let readers: Vec<(ItemId, StateId)> = chart
            .fill(program, choices, first, token.terminal(), work)
            .map_err(Stop::at(token.start))?;
        first = chart.items.len();
        chart.here = FxHashMap::default();
        readers.iter().for_each(|&(from, next)| chart.reach(next, from, ItemId(NONE)));
        if readers.is_empty() {
            return Err(Stop::Rejected);
        }
        if token.terminal() == END {
            chart.columns.push(ItemId(first as u32));
            return Walk::new(&chart, program, work).run(ItemId(first as u32), input);
        }
    }
}

impl Chart {
    /// Completes the items from `first` on. Returns those that read `terminal`, with their next states.
    fn fill(
        &mut self,
        program: &Program,
        choices: &mut Choices,
        first: usize,
        terminal: usize,
        work: &mut Work,
    ) -> Result<Vec<(ItemId, StateId)>, Exceeded> {
        let outlook = &program.outlook;
        let mut readers: Vec<(ItemId, StateId)> = Vec::new();
        let mut entered: FxHashMap<ProcedureId, CallId> = FxHashMap::default();
        let mut returned: FxHashMap<CallId, ItemId> = FxHashMap::default();
        let mut item: ItemId = ItemId(first as u32);
        while let Some(&Item { state, call, .. }) = self.items.get(item.index()) {
            let links: usize = self.links.len();
            let is_live: bool = outlook.starts(state, terminal)
                || (outlook.is_nullable(state) && program.may_follow(state, terminal));
            match program.states[state] {
                _ if !is_live => {}
                State::Match { next, .. } => readers.push((item, next)),
                State::Act { next, .. } => self.reach(next, item, ItemId(NONE)),
                State::Choice(_) => {
                    choices
                        .open(program, state, terminal)
                        .iter()
                        .for_each(|&next| self.reach(next, item, ItemId(NONE)));
                }
                State::Call { callee, next } => {
                    let inner: CallId =
                        *entered.entry(callee).or_insert_with(|| self.enter(program.entry(callee)));
                    self.calls[inner].callers.push(item);
                    if let Some(&end) = returned.get(&inner) {
                        self.reach(next, item, end);
                    }
                }
                State::Return => {
                    returned.insert(call, item);
                    for index in 0..self.calls[call].callers.len() {
                        let caller: ItemId = self.calls[call].callers[index];
                        if let State::Call { next, .. } = program.states[self.items[caller].state] {
                            self.reach(next, caller, item);
                        }
                    }
                }
            }
            work.spend(WORK_PER_LINK * (1 + self.links.len() - links))?;
            item.0 += 1;
        }
        Ok(readers)
    }

    fn enter(&mut self, state: StateId) -> CallId {
        let call: CallId = CallId(self.calls.len() as u32);
        let entry: ItemId = ItemId::push(&mut self.items, Item { state, call, link: NONE });
        self.here.insert((state, call), entry);
        CallId::push(&mut self.calls, Call { entry, callers: Vec::new() })
    }

    fn reach(&mut self, state: StateId, from: ItemId, returned: ItemId) {
        let call: CallId = self.items[from].call;
        let item: ItemId = *self
            .here
            .entry((state, call))
            .or_insert_with(|| ItemId::push(&mut self.items, Item { state, call, link: NONE }));
        self.links.push(Link { from, returned, next: self.items[item].link });
        self.items[item].link = self.links.len() as u32 - 1;
    }

    fn place(&self, item: ItemId) -> usize {
        self.columns.partition_point(|&first| first <= item)
    }
}

/// A link that leads on to a whole parse, turned to point forwards.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Way {
    from: ItemId,
    returned: ItemId,
    to: ItemId,
}

struct Frame {
    at: ItemId,
    /// Its ways lie in [`Walk::ways`] from here on, sorted.
    ways: usize,
    mark: Mark,
    /// The innermost mark that a caller holds.
    outer_mark: Mark,
}

/// Goes through the chart from the start, taking at each choice the first branch that works.
struct Walk<'a> {
    chart: &'a Chart,
    program: &'a Program,
    work: &'a mut Work,
    frames: Vec<Frame>,
    ways: Vec<Way>,
    /// For each item, the number of the last frame that it was found to work in.
    stamps: Vec<u32>,
    stamp: u32,
}

impl<'a> Walk<'a> {
    fn new(chart: &'a Chart, program: &'a Program, work: &'a mut Work) -> Self {
        Self {
            chart,
            program,
            work,
            frames: Vec::new(),
            ways: Vec::new(),
            stamps: vec![0; chart.items.len()],
            stamp: 0,
        }
    }

    fn run(mut self, end: ItemId, input: &mut impl Input) -> Result<Builder, Stop> {
        let (chart, program): (&Chart, &Program) = (self.chart, self.program);
        let mut growth: Growth = Growth::default();
        let (mut token, mut cursor): (Token, usize) = input.read(0);
        self.enter(vec![end], Mark::default(), Mark::default()).map_err(Stop::at(0))?;
        let mut returned: ItemId = ItemId(NONE);
        while let Some(frame) = self.frames.last_mut() {
            let own: &[Way] = &self.ways[frame.ways..];
            let ways: &[Way] = &own[own.partition_point(|way| way.from < frame.at)
                ..own.partition_point(|way| way.from <= frame.at)];
            let state: StateId = chart.items[frame.at].state;
            let innermost: Mark =
                if program.needs_mark[state] { frame.mark } else { frame.outer_mark };
            let way: Option<&Way> = match &program.states[state] {
                State::Match { emit, .. } => {
                    growth.shift(*emit, program.leaf_kinds[token.terminal()], token, || innermost);
                    (token, cursor) = input.read(cursor);
                    ways.first()
                }
                State::Act { action, .. } => {
                    growth.act(program, *action, frame.mark);
                    ways.first()
                }
                State::Choice(branches) => branches.iter().find_map(|branch| {
                    ways.iter().find(|way| chart.items[way.to].state == branch.target)
                }),
                State::Call { .. } if returned.0 != NONE => {
                    let returned: ItemId = std::mem::replace(&mut returned, ItemId(NONE));
                    ways.iter().find(|way| way.returned == returned)
                }
                State::Call { callee, .. } => match ways {
                    [only]
                        if chart.place(only.to) == chart.place(only.from)
                            && !program.outlook.builds_from_nothing(program.entry(*callee)) =>
                    {
                        Some(only)
                    }
                    _ => {
                        let ends: Vec<ItemId> = ways.iter().map(|way| way.returned).collect();
                        self.enter(ends, growth.builder.mark(token.start), innermost)
                            .map_err(Stop::at(token.start))?;
                        continue;
                    }
                },
                State::Return => {
                    returned = frame.at;
                    self.ways.truncate(frame.ways);
                    self.frames.pop();
                    continue;
                }
            };
            frame.at = way.ok_or(Stop::Rejected)?.to;
        }
        Ok(growth.builder)
    }

    /// Begins the call that may end at any of `ends`, and finds the ways that lead there.
    fn enter(
        &mut self,
        mut ends: Vec<ItemId>,
        mark: Mark,
        outer_mark: Mark,
    ) -> Result<(), Exceeded> {
        let chart: &Chart = self.chart;
        let first: usize = self.ways.len();
        self.frames.push(Frame {
            at: chart.calls[chart.items[ends[0]].call].entry,
            ways: first,
            mark,
            outer_mark,
        });
        self.stamp += 1;
        while let Some(to) = ends.pop() {
            if std::mem::replace(&mut self.stamps[to], self.stamp) == self.stamp {
                continue;
            }
            let link = |index: u32| chart.links.get(index as usize);
            for &Link { from, returned, .. } in
                std::iter::successors(link(chart.items[to].link), |before| link(before.next))
            {
                self.ways.push(Way { from, returned, to });
                ends.push(from);
            }
        }
        self.ways[first..].sort_unstable();
        self.work.spend(WORK_PER_LINK * (1 + self.ways.len() - first))
    }
}
