//! Drops the stacks that can read nothing that another of their set cannot.
//!
//! In an ambiguous chain, a terminal can be read at the depth of each earlier link, and each way
//! gives a stack of its own. But mostly the deepest can do all that the others can: it *subsumes*
//! them. With those dropped, a link takes constant work however long the chain. The test is a
//! simulation, as in the antichains of Abdulla and others. It may miss a case, which costs only time.

use rustc_hash::{FxHashMap, FxHashSet};

use super::stacks::{Edge, StackSet, Stacks, Top};
use crate::compile::{Program, StateId};
use crate::limits::Exceeded;
use crate::work::Work;

/// What an attempt at a question costs, and each answer that is looked up. They take memory, so this bounds that too.
const WORK_PER_ATTEMPT: usize = 12;
const WORK_PER_LOOK_UP: u64 = 2;
/// A set is tangled if it can return through so many frames without reading, if more than [`WIDE`]
/// of its edges have one top, or if a set below it is tangled.
const TANGLED: u8 = 48;
const WIDE: usize = 4;
/// How far stacks with the same top are merged below it.
const MERGED_DEPTH: u32 = 2;
/// A stack is compared with so many others that have its top, and a closure may keep so many.
const MOST_ALIKE: usize = 3;
/// Where more stacks than this have one top, they differ in earnest, and to compare them is a waste.
const HOPELESS: usize = 64;

/// A state, and the stacks below it.
type Way = (StateId, StackSet);

#[derive(Clone, Copy)]
enum Question {
    Closure(StackSet),
    /// Whether the first set can read all that the second can.
    Subsumes(StackSet, StackSet),
}

#[derive(Clone, Default)]
pub(super) struct Subsumption {
    /// For each set, through how many frames it can return without reading, or else [`TANGLED`].
    slacks: Vec<u8>,
    /// A set with all that it can return to without reading, but for what is subsumed. `None` if that is too much.
    closures: FxHashMap<StackSet, Option<StackSet>>,
    verdicts: FxHashMap<(StackSet, StackSet), bool>,
    /// What has been asked and has no answer yet. Each waits for those after it, which are about lower sets.
    open: Vec<Question>,
}

/// Whether a frame may return without reading, whatever comes next.
fn is_slack(program: &Program, state: StateId) -> bool {
    program.is_nullable(state) && !program.is_guarded(state)
}

impl Subsumption {
    pub fn bytes(&self) -> usize {
        let answers: usize = self.closures.capacity() + self.verdicts.capacity();
        size_of_val(&*self.slacks) + answers * size_of::<[u32; 3]>()
    }

    /// Whether `set` shows the marks of a long chain, at any depth. For others all this does not pay.
    pub fn is_tangled(&mut self, program: &Program, stacks: &Stacks, set: StackSet) -> bool {
        for lower in (self.slacks.len() as u32..=set.0).map(StackSet) {
            let slack = |(state, below): Way| match self.slacks[below] {
                TANGLED => TANGLED,
                slack if is_slack(program, state) => slack + 1,
                _ => 0,
            };
            let is_wide: bool =
                stacks.edges(lower).chunk_by(Edge::is_alike).any(|it| it.len() > WIDE);
            let most: u8 = stacks.tops(lower).map(slack).max().unwrap_or(0);
            self.slacks.push(if is_wide { TANGLED } else { most });
        }
        self.slacks[set] == TANGLED
    }

    /// The ways of `set`, with all that they can return to as long as `passes` lets them, but for some that are subsumed.
    pub fn ways(
        &mut self,
        (program, stacks): (&Program, &mut Stacks),
        set: StackSet,
        passes: impl Fn(StateId) -> bool,
        work: &mut Work,
    ) -> Result<Vec<Way>, Exceeded> {
        let (mut ways, mut pending): (Vec<Way>, Vec<StackSet>) = (Vec::new(), vec![set]);
        let mut seen = FxHashSet::default();
        while let Some(set) = pending.pop() {
            self.closure(set, work);
            self.settle(program, stacks, work)?;
            let closure: Option<StackSet> = self.closures[&set];
            for (state, below) in stacks.tops(closure.unwrap_or(set)) {
                work.spend(1)?;
                ways.push((state, below));
                let is_closed: bool = closure.is_some() && is_slack(program, state);
                pending
                    .extend((!is_closed && passes(state) && seen.insert(below)).then_some(below));
            }
        }
        Ok(ways)
    }

    /// Like [`Stacks::make`], but without the stacks that others subsume.
    pub fn make(
        &mut self,
        known: (&Program, &mut Stacks),
        edges: &mut Vec<Edge>,
        work: &mut Work,
    ) -> Result<StackSet, Exceeded> {
        self.merge(known, edges, MERGED_DEPTH, work)
    }

    fn merge(
        &mut self,
        (program, stacks): (&Program, &mut Stacks),
        edges: &mut Vec<Edge>,
        depth: u32,
        work: &mut Work,
    ) -> Result<StackSet, Exceeded> {
        self.drop_known(edges, work);
        while !self.open.is_empty() {
            self.settle(program, stacks, work)?;
            self.drop_known(edges, work);
        }
        let mut merged: Vec<Edge> = Vec::with_capacity(edges.len());
        for alike in edges.chunk_by(Edge::is_alike) {
            match alike[0].top() {
                Top::State(state, _) if depth > 0 && alike.len() > 1 => {
                    let mut union: Vec<Edge> =
                        alike.iter().flat_map(|it| stacks.edges(it.rest())).copied().collect();
                    let below = self.merge((program, stacks), &mut union, depth - 1, work)?;
                    merged.push(Edge::new(state, below));
                }
                _ => merged.extend(alike),
            }
        }
        Ok(stacks.intern(&merged))
    }

    /// Answers all open questions. An attempt that raises new ones is made again after them.
    fn settle(
        &mut self,
        program: &Program,
        stacks: &mut Stacks,
        work: &mut Work,
    ) -> Result<(), Exceeded> {
        while let Some(&question) = self.open.last() {
            work.spend(WORK_PER_ATTEMPT).inspect_err(|_| self.open.clear())?;
            let count: usize = self.open.len();
            match question {
                Question::Closure(set) if !self.closures.contains_key(&set) => {
                    let edges: Option<Vec<Edge>> = self.try_closure(program, stacks, set, work);
                    if self.open.len() == count {
                        self.closures.insert(set, edges.map(|it| stacks.intern(&it)));
                    }
                }
                Question::Subsumes(one, other) if !self.verdicts.contains_key(&(one, other)) => {
                    let verdict: bool = self.try_subsumes(stacks, [one, other], work);
                    if self.open.len() == count {
                        self.verdicts.insert((one, other), verdict);
                    }
                }
                _ => drop(self.open.pop()),
            }
        }
        Ok(())
    }

    /// If it is not known, this opens the question, as does [`subsumes`](Self::subsumes).
    fn closure(&mut self, set: StackSet, work: &mut Work) -> Option<StackSet> {
        work.done += WORK_PER_LOOK_UP;
        let known: Option<Option<StackSet>> = self.closures.get(&set).copied();
        self.open.extend(known.is_none().then_some(Question::Closure(set)));
        known.flatten()
    }

    fn subsumes(&mut self, one: StackSet, other: StackSet, work: &mut Work) -> bool {
        work.done += WORK_PER_LOOK_UP;
        let known: Option<bool> =
            if one == other { Some(true) } else { self.verdicts.get(&(one, other)).copied() };
        self.open.extend(known.is_none().then_some(Question::Subsumes(one, other)));
        known == Some(true)
    }

    fn try_subsumes(
        &mut self,
        stacks: &Stacks,
        [one, other]: [StackSet; 2],
        work: &mut Work,
    ) -> bool {
        let count: usize = self.open.len();
        let reached: &[Edge] = stacks.edges(self.closure(one, work).unwrap_or(one));
        work.done += stacks.edges(other).len() as u64;
        self.open.len() == count
            && stacks.tops(other).all(|(state, _)| Edge::below(reached, state).next().is_some())
            && stacks.tops(other).all(|(state, own)| {
                reached.binary_search(&Edge::new(state, own)).is_ok()
                    || Edge::below(reached, state)
                        .take(MOST_ALIKE)
                        .any(|below| self.subsumes(below, own, work))
            })
    }

    fn try_closure(
        &mut self,
        program: &Program,
        stacks: &Stacks,
        set: StackSet,
        work: &mut Work,
    ) -> Option<Vec<Edge>> {
        let mut edges: Vec<Edge> = stacks.edges(set).to_vec();
        for (state, below) in stacks.tops(set).filter(|way| is_slack(program, way.0)) {
            let further = stacks.tops(self.closure(below, work)?);
            // This frame subsumes any of its own kind that it can return to.
            edges.extend(further.filter(|it| it.0 != state).map(|it| Edge::new(it.0, it.1)));
        }
        self.drop_known(&mut edges, work);
        let is_narrow: bool = edges.chunk_by(Edge::is_alike).all(|it| it.len() <= MOST_ALIKE);
        is_narrow.then_some(edges)
    }

    /// Sorts `edges`, and drops those that are known to be subsumed.
    fn drop_known(&mut self, edges: &mut Vec<Edge>, work: &mut Work) {
        work.done += 2 * edges.len() as u64;
        edges.sort_unstable();
        edges.dedup();
        let mut kept: Vec<Edge> = Vec::with_capacity(edges.len());
        for alike in edges.chunk_by(Edge::is_alike) {
            if alike.len() > HOPELESS {
                kept.extend(alike);
                continue;
            }
            let first: usize = kept.len();
            // The newest is the likeliest to subsume the rest.
            for &edge in alike.iter().rev() {
                let compared = first..kept.len().min(first + MOST_ALIKE);
                if !kept[compared.clone()]
                    .iter()
                    .any(|it| self.subsumes(it.rest(), edge.rest(), work))
                {
                    for index in compared.rev() {
                        if self.subsumes(edge.rest(), kept[index].rest(), work) {
                            kept.remove(index);
                        }
                    }
                    kept.push(edge);
                }
            }
            kept[first..].reverse();
        }
        *edges = kept;
    }
}
