//! Sets of call stacks, shared as in Tomita's graph-structured stack.
//!
//! Unlike Tomita's, a set here is known by its content and not by the place where it arose.
//! Equal sets get one number, so what is learnt about one can be remembered.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::compile::StateId;
use crate::index::index_type;

index_type!(
    /// A set of stacks. Sets below it have lower numbers.
    StackSet
);

impl StackSet {
    pub const EMPTY: Self = Self(0);
}

/// One top of a set of stacks, with all that may lie below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Edge(u32, u32);

pub(crate) enum Top {
    /// Go on at this state, over these stacks.
    State(StateId, StackSet),
    /// The machine's own stack without its innermost `depth` frames, reached by way of a
    /// branch of the decision at hand.
    Real { depth: u32, branch: Tag },
}

/// Names a branch, and says whether it might win over an earlier one. The earlier is the lower.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tag(u32);

impl Tag {
    /// Such a branch has come to the same stack as an earlier one.
    const DOUBT: Self = Self(0);

    pub fn new(index: usize, may_overtake: bool) -> Self {
        Self((index as u32 + 1) << 1 | u32::from(may_overtake))
    }

    fn may_overtake(self) -> bool {
        self.0 & 1 == 1
    }
}

/// What a set of stacks says about the decision that it comes from.
pub(crate) enum Prediction {
    Branch(usize),
    Open,
    /// Two branches both fit, and the order on trees may prefer the later.
    Doubt,
}

const REAL: u32 = 1 << 31;

impl Edge {
    pub fn new(state: StateId, below: StackSet) -> Self {
        Self(state.0, below.0)
    }

    pub fn real(depth: u32, branch: Tag) -> Self {
        Self(REAL | depth, branch.0)
    }

    /// What lies below `state` in `edges`, which are sorted. The highest set comes first.
    pub fn below(edges: &[Self], state: StateId) -> impl Iterator<Item = StackSet> {
        let up_to: &[Self] = &edges[..edges.partition_point(|edge| edge.0 <= state.0)];
        up_to.iter().rev().take_while(move |edge| edge.0 == state.0).map(|edge| edge.rest())
    }

    /// Whether the two have the same top.
    pub fn is_alike(&self, other: &Self) -> bool {
        self.0 == other.0
    }

    /// What lies below a top that is a state.
    pub fn rest(self) -> StackSet {
        StackSet(self.1)
    }

    pub fn top(self) -> Top {
        match self.0 & REAL {
            0 => Top::State(StateId(self.0), StackSet(self.1)),
            _ => Top::Real { depth: self.0 & !REAL, branch: Tag(self.1) },
        }
    }
}

/// Stacks with the same top are merged below it: always by one level, and further while they
/// are few. Merging shows early that two branches have met. The bounds keep it polynomial.
const MERGED_DEPTH: u32 = 5;
const MERGED_WIDTH: usize = 8;

#[derive(Clone, Copy)]
struct Entry {
    /// Its edges end here, and begin where the previous set's end.
    end: u32,
    /// The lowest and the highest branch that its stacks come from.
    branches: (u32, u32),
}

#[derive(Clone)]
pub(crate) struct Stacks {
    edges: Vec<Edge>,
    entries: Vec<Entry>,
    by_hash: FxHashMap<u64, StackSet>,
    unions: FxHashMap<(Edge, u32), StackSet>,
    /// The edges handled since the caller last took the count.
    pub effort: usize,
}

impl Default for Stacks {
    fn default() -> Self {
        let mut stacks: Self = Self {
            edges: Vec::new(),
            entries: Vec::new(),
            by_hash: FxHashMap::default(),
            unions: FxHashMap::default(),
            effort: 0,
        };
        stacks.intern(&[]);
        stacks
    }
}

impl Stacks {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn bytes(&self) -> usize {
        let maps: usize = self.by_hash.capacity() + self.unions.capacity();
        size_of_val(&*self.edges) + size_of_val(&*self.entries) + maps * size_of::<u128>()
    }

    pub fn edges(&self, set: StackSet) -> &[Edge] {
        let start: u32 = set.0.checked_sub(1).map_or(0, |before| self.entries[before as usize].end);
        &self.edges[start as usize..self.entries[set].end as usize]
    }

    /// The states on top of a set, each with the stacks below it.
    pub fn tops(&self, set: StackSet) -> impl Iterator<Item = (StateId, StackSet)> {
        self.edges(set).iter().filter_map(|edge| match edge.top() {
            Top::State(state, below) => Some((state, below)),
            Top::Real { .. } => None,
        })
    }

    pub fn prediction(&self, set: StackSet) -> Prediction {
        match self.entries[set].branches {
            (lowest, _) if Tag(lowest) == Tag::DOUBT => Prediction::Doubt,
            (lowest, highest) if lowest == highest => {
                Prediction::Branch((lowest as usize >> 1) - 1)
            }
            _ => Prediction::Open,
        }
    }

    /// The set with these edges. Where two branches have the same stack, only the earlier keeps it.
    pub fn make(&mut self, edges: &mut Vec<Edge>) -> StackSet {
        self.merge(edges, MERGED_DEPTH)
    }

    /// Starts afresh with only the sets `kept`, which are renumbered.
    pub fn retain(&mut self, kept: &mut [StackSet]) {
        let below = |set: usize| self.tops(StackSet(set as u32)).map(|(_, below)| below.index());
        let is_kept: Vec<bool> =
            crate::graph::reach(self.len(), kept.iter().map(|set| set.index()), below);
        let mut fresh: Self = Self::default();
        let mut numbers: Vec<StackSet> = vec![StackSet::EMPTY; self.len()];
        for set in (0..self.len() as u32).map(StackSet).filter(|&set| is_kept[set]) {
            let edges: Vec<Edge> =
                self.tops(set).map(|(state, below)| Edge::new(state, numbers[below])).collect();
            numbers[set] = fresh.intern(&edges);
        }
        kept.iter_mut().for_each(|set| *set = numbers[*set]);
        *self = fresh;
    }

    fn merge(&mut self, edges: &mut Vec<Edge>, depth: u32) -> StackSet {
        self.effort += edges.len();
        edges.sort_unstable();
        edges.dedup_by(|later, earlier| {
            let have_met = later.0 == earlier.0 && later.0 & REAL != 0;
            if have_met && later != earlier && Tag(later.1).may_overtake() {
                earlier.1 = Tag::DOUBT.0;
            }
            have_met || later == earlier
        });
        if depth > 0 && edges.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            let mut merged: Vec<Edge> = Vec::new();
            for alike in edges.chunk_by(Edge::is_alike) {
                let width =
                    || alike.iter().map(|edge| self.edges(edge.rest()).len()).sum::<usize>();
                if alike.len() > 1 && (depth == MERGED_DEPTH || width() <= MERGED_WIDTH) {
                    merged.push(Edge(alike[0].0, self.union(alike, depth - 1).0));
                } else {
                    merged.extend(alike);
                }
            }
            *edges = merged;
        }
        self.intern(edges)
    }

    /// The union of the sets below `alike`.
    fn union(&mut self, alike: &[Edge], depth: u32) -> StackSet {
        let key: Option<(Edge, u32)> =
            (alike.len() == 2).then(|| (Edge(alike[0].1, alike[1].1), depth));
        if let Some(&known) = key.and_then(|key| self.unions.get(&key)) {
            return known;
        }
        let mut edges: Vec<Edge> =
            alike.iter().flat_map(|edge| self.edges(edge.rest())).copied().collect();
        let union: StackSet = self.merge(&mut edges, depth);
        self.unions.extend(key.map(|key| (key, union)));
        union
    }

    pub fn intern(&mut self, edges: &[Edge]) -> StackSet {
        let mut hash: u64 = FxBuildHasher.hash_one(edges);
        while let Some(&set) = self.by_hash.get(&hash) {
            if self.edges(set) == edges {
                return set;
            }
            hash = hash.wrapping_add(1);
        }
        let branches = edges.iter().map(|edge| match edge.top() {
            Top::State(_, below) => self.entries[below].branches,
            Top::Real { branch, .. } => (branch.0, branch.0),
        });
        let branches: (u32, u32) =
            branches.fold((u32::MAX, 0), |all, own| (all.0.min(own.0), all.1.max(own.1)));
        self.edges.extend_from_slice(edges);
        let set: StackSet =
            StackSet::push(&mut self.entries, Entry { end: self.edges.len() as u32, branches });
        self.by_hash.insert(hash, set);
        set
    }
}
