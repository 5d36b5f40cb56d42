//! The call stacks of threads, and sets of them. Equal ones have one number.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::NodeId;

/// 0 for the empty stack, or else one more than an index into `Stacks::sets`. A node has either the
/// empty stack in all its threads or in none, so no other set needs to hold that.
pub(super) type StackSet = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Set {
    /// The lowest place to return to that one of its stacks has on top, and all that may lie below that.
    top: NodeId,
    below: StackSet,
    /// Its stacks with other tops, or 0 for none.
    others: StackSet,
    /// That of its deepest stack.
    depth: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Stacks {
    sets: IndexSet<Set, FxBuildHasher>,
    unions: FxHashMap<[StackSet; 2], StackSet>,
}

impl Stacks {
    /// It grows with all that they hold.
    pub fn len(&self) -> usize {
        self.sets.len() + self.unions.len()
    }

    pub(super) fn push(&mut self, top: NodeId, below: StackSet) -> StackSet {
        self.intern(top, below, 0)
    }

    pub(super) fn depth(&self, set: StackSet) -> u32 {
        set.checked_sub(1).map_or(0, |index| self.sets[index as usize].depth)
    }

    /// Each place to return to, with what lies below it.
    pub(super) fn tops(&self, set: StackSet) -> impl Iterator<Item = (NodeId, StackSet)> {
        let get = |set: StackSet| set.checked_sub(1).map(|index| self.sets[index as usize]);
        std::iter::successors(get(set), move |it| get(it.others)).map(|it| (it.top, it.below))
    }

    /// `None` if it takes more than `budget` steps.
    pub(super) fn union(&mut self, both: [StackSet; 2], budget: &mut usize) -> Option<StackSet> {
        let mut pending: Vec<[StackSet; 2]> = vec![both];
        while let Some(&pair) = pending.last() {
            *budget = budget.checked_sub(1)?;
            if self.known_union(pair).is_some() {
                pending.pop();
                continue;
            }
            let [one, other] = pair.map(|it| self.sets[it as usize - 1]);
            let parts: [[StackSet; 2]; 2] = match one.top.cmp(&other.top) {
                std::cmp::Ordering::Less => [[one.below; 2], [one.others, pair[1]]],
                std::cmp::Ordering::Equal => [[one.below, other.below], [one.others, other.others]],
                std::cmp::Ordering::Greater => [[other.below; 2], [pair[0], other.others]],
            };
            match parts.map(|it| self.known_union(it)) {
                [Some(below), Some(others)] => {
                    let union: StackSet = self.intern(one.top.min(other.top), below, others);
                    self.unions.insert(pair, union);
                }
                _ => pending.extend(parts),
            }
        }
        self.known_union(both)
    }

    fn known_union(&self, pair: [StackSet; 2]) -> Option<StackSet> {
        match pair {
            [0, only] | [only, 0] => Some(only),
            [one, other] if one == other => Some(one),
            _ => self.unions.get(&pair).copied(),
        }
    }

    fn intern(&mut self, top: NodeId, below: StackSet, others: StackSet) -> StackSet {
        let depth: u32 = self.depth(others).max(self.depth(below) + 1);
        self.sets.insert_full(Set { top, below, others, depth }).0 as StackSet + 1
    }
}
