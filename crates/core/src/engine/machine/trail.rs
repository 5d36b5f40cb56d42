//! Where the scout has been, where it can step back to, and what it has learnt from failing.
//!
//! It leaves *notes* on its way. When all ways from one have failed, they have looked at only the
//! top of its stack, so they fail under any stack with that top. And if just one way looked deep,
//! then under any stack with a shorter top that way is the only one worth taking. So the scout
//! neither tries each depth of a chain, nor reads a phrase again for each rule that may hold it.

use std::iter::successors;

use rustc_hash::FxHashMap;

use super::Registers;
use super::routes::{Branches, RouteId, Routes};
use super::stack_ids::{StackId, StackIds};
use crate::engine::frames::Stack;
use crate::engine::step::{Cell, RowId};
use crate::lexer::Token;
use crate::work::Work;

/// What a note costs, and what it costs again if it fails. It takes memory, so this bounds that too.
const WORK_PER_NOTE: u64 = 16;
const WORK_PER_BRANCH: u64 = 2;
/// A skip into a deep stack is not always quicker than the way there, so all of them together have a bound.
const COPIED_PER_NOTE: usize = 8;
/// How many of the notes at a place are compared with the stack.
const MOST_COMPARED: usize = 16;

/// An index into `Trail::notes`.
type NoteId = u32;
const NONE: u32 = u32::MAX;

/// A decision, or the place after a terminal.
#[derive(Clone, Copy)]
pub(super) struct Place {
    row: RowId,
    token: Token,
    cursor: u32,
    decision: u32,
}

impl Place {
    pub fn new(at: Registers, decision: Option<usize>) -> Self {
        let decision: u32 = decision.map_or(NONE, |it| it as u32);
        Self { row: at.row, token: at.token, cursor: at.cursor as u32, decision }
    }

    pub fn registers(self) -> Registers {
        Registers {
            row: self.row,
            cell: Cell::UNKNOWN,
            token: self.token,
            cursor: self.cursor as usize,
        }
    }

    pub fn decision(self) -> Option<usize> {
        (self.decision != NONE).then_some(self.decision as usize)
    }

    fn key(self) -> (RowId, u32, bool) {
        (self.row, self.cursor, self.decision != NONE)
    }
}

/// What some ways have depended on: the entries of the stack from `floor` up, and perhaps what the
/// sieve makes of those below.
#[derive(Clone, Copy)]
struct Basis {
    floor: u32,
    is_sieved: bool,
}

impl Basis {
    const NOTHING: Self = Self { floor: u32::MAX, is_sieved: false };

    fn and(self, other: Self) -> Self {
        Self { floor: self.floor.min(other.floor), is_sieved: self.is_sieved || other.is_sieved }
    }
}

#[derive(Clone, Copy)]
struct Note {
    place: Place,
    stack: StackId,
    depth: u32,
    route: RouteId,
    /// The last note to fail at its place before it did, if any.
    earlier: NoteId,
    /// A later note from which the ways have looked deepest, if any.
    sequel: NoteId,
    /// That of all its ways, once they have failed, and that of all but those from `sequel` on.
    whole: Basis,
    own: Basis,
}

/// A decision with branches that have not been tried.
struct Fork {
    /// Its place in `Trail::open`.
    height: usize,
    branches: std::ops::Range<usize>,
}

/// What the notes say about going on from a place.
pub(super) enum Advice {
    Explore,
    Fail,
    /// The stack and the route are now those at this later place.
    SkipTo(Place),
}

pub(super) struct Trail {
    pub stacks: StackIds,
    routes: Routes,
    route: RouteId,
    notes: Vec<Note>,
    /// Those on the way so far.
    open: Vec<NoteId>,
    forks: Vec<Fork>,
    /// That of the way since the last of `open`.
    basis: Basis,
    /// The entries that skips have put on the stack.
    copied: usize,
    /// The notes that have failed: the last at each place, and the others by their stacks.
    latest: FxHashMap<(RowId, u32, bool), NoteId>,
    failed: FxHashMap<((RowId, u32, bool), StackId), NoteId>,
}

impl Trail {
    pub fn new() -> Self {
        let (stacks, routes, notes, open, forks, latest, failed) = Default::default();
        Self {
            stacks,
            routes,
            route: 0,
            notes,
            open,
            forks,
            basis: Basis::NOTHING,
            copied: 0,
            latest,
            failed,
        }
    }

    pub fn can_step_back(&self) -> bool {
        !self.forks.is_empty()
    }

    /// The branch of each decision on the way so far.
    pub fn branches(&self) -> Branches {
        self.routes.branches(self.route)
    }

    pub fn take(&mut self, branch: usize, work: &mut Work) {
        self.route = self.routes.with_branch(self.route, branch as u32);
        work.done += WORK_PER_BRANCH;
    }

    /// The way depends on the entries of the stack from this one up.
    pub fn look_down_to(&mut self, floor: usize) {
        self.basis.floor = self.basis.floor.min(floor as u32);
    }

    /// The way depends on what the sieve makes of the stack.
    pub fn heed_sieve(&mut self) {
        self.basis.is_sieved = true;
    }

    /// `are_alike` says whether the sieve makes the same of two stacks.
    pub fn advice(
        &mut self,
        place: Place,
        stack: &mut Stack,
        work: &mut Work,
        mut are_alike: impl FnMut(&StackIds, [StackId; 2], &mut Work) -> bool,
    ) -> Advice {
        let Some(&latest) = self.latest.get(&place.key()) else { return Advice::Explore };
        let (id, depth): (StackId, u32) = (self.stacks.of(stack), stack.entries.len() as u32);
        let same: Option<NoteId> = (self.notes[latest as usize].stack == id).then_some(latest);
        if let Some(same) = same.or_else(|| self.failed.get(&(place.key(), id)).copied()) {
            self.basis = self.basis.and(self.notes[same as usize].whole);
            return Advice::Fail;
        }
        let earlier = |note: &&Note| self.notes.get(note.earlier as usize);
        let mut skip: Option<(Note, Basis)> = None;
        for note in successors(Some(&self.notes[latest as usize]), earlier).take(MOST_COMPARED) {
            // The same basis on this stack, if it has all of that.
            let mut shared = |basis: Basis| {
                let count: u32 = note.depth - basis.floor;
                let floor: u32 = depth.checked_sub(count)?;
                let below: [StackId; 2] =
                    self.stacks.below_common([id, note.stack], count, work)?;
                (!basis.is_sieved || are_alike(&self.stacks, below, work))
                    .then_some(Basis { floor, ..basis })
            };
            let Some(own) = shared(note.own) else { continue };
            if let Some(whole) = shared(note.whole) {
                self.basis = self.basis.and(whole);
                return Advice::Fail;
            }
            skip = skip.or((note.sequel != NONE).then_some((*note, own)));
        }
        skip.map_or(Advice::Explore, |(note, basis)| self.skip(note, basis, stack, work))
    }

    /// Goes to the sequel of a note whose `own` is `basis` on this stack.
    fn skip(&mut self, note: Note, basis: Basis, stack: &mut Stack, work: &mut Work) -> Advice {
        let sequel: Note = self.notes[note.sequel as usize];
        let copied: usize = (sequel.depth - note.own.floor) as usize;
        if self.copied + copied > COPIED_PER_NOTE * self.notes.len() {
            return Advice::Explore;
        }
        self.copied += copied;
        stack.entries.truncate(basis.floor as usize);
        self.stacks.cut(basis.floor as usize);
        self.stacks.copy_top(stack, (sequel.stack, copied), work);
        self.route = self.routes.with_stretch(self.route, [note.route, sequel.route]);
        self.basis = self.basis.and(basis);
        work.done += WORK_PER_NOTE;
        Advice::SkipTo(sequel.place)
    }

    /// Leaves a note. At a decision, the scout is about to take the first of its `branches`.
    pub fn note(&mut self, place: Place, branches: usize, stack: &Stack, work: &mut Work) {
        self.settle_basis();
        if self.forks.is_empty() {
            self.open.clear();
        }
        if branches > 1 {
            self.forks.push(Fork { height: self.open.len(), branches: 1..branches });
        }
        self.open.push(self.notes.len() as NoteId);
        let (stack, depth): (StackId, u32) = (self.stacks.of(stack), stack.entries.len() as u32);
        let (own, whole) = (Basis { floor: depth, is_sieved: false }, Basis::NOTHING);
        self.notes.push(Note {
            place,
            stack,
            depth,
            route: self.route,
            earlier: NONE,
            sequel: NONE,
            whole,
            own,
        });
        work.done += WORK_PER_NOTE;
    }

    /// Gives up the way so far, for the last decision that has a branch left, and that branch.
    pub fn step_back(&mut self, stack: &mut Stack, work: &mut Work) -> Option<(Place, usize)> {
        self.settle_basis();
        let fork: &mut Fork = self.forks.last_mut()?;
        let (height, branch): (usize, usize) = (fork.height, fork.branches.next()?);
        self.forks.pop_if(|fork| fork.branches.is_empty());
        while let [.., parent, failed] = self.open[height..] {
            self.close(failed, parent);
            self.open.pop();
            work.done += WORK_PER_NOTE;
        }
        let note: Note = self.notes[self.open[height] as usize];
        self.stacks.restore(stack, (note.stack, note.depth as usize), work);
        self.route = note.route;
        Some((note.place, branch))
    }

    fn settle_basis(&mut self) {
        let basis: Basis = std::mem::replace(&mut self.basis, Basis::NOTHING);
        if let Some(&last) = self.open.last() {
            self.notes[last as usize].own = self.notes[last as usize].own.and(basis);
        }
    }

    /// All ways from a note have failed. Until then, its `whole` is that of its `sequel`.
    fn close(&mut self, id: NoteId, parent: NoteId) {
        let mut note: Note = self.notes[id as usize];
        note.whole = note.whole.and(note.own);
        // The sequel lies as far on as the same entries will take it.
        while let Some(next) = self.notes.get(note.sequel as usize)
            && next.own.floor >= note.own.floor
        {
            (note.own, note.sequel) = (note.own.and(next.own), next.sequel);
        }
        note.earlier = self.latest.insert(note.place.key(), id).unwrap_or(NONE);
        self.notes[id as usize] = note;
        if let Some(earlier) = self.notes.get(note.earlier as usize) {
            self.failed.insert((note.place.key(), earlier.stack), note.earlier);
        }

        let parent: &mut Note = &mut self.notes[parent as usize];
        let mut shallower: Basis = note.whole;
        if note.whole.floor < parent.whole.floor {
            (shallower, parent.sequel) = (std::mem::replace(&mut parent.whole, note.whole), id);
        }
        parent.own = parent.own.and(shallower);
    }
}
