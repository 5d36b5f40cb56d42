//! What a walk through a sketch has to remember, when guards may close some of its ways.

use std::collections::hash_map::Entry;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::{Label, Network};
use crate::cfg::TerminalSet;

pub(super) struct Reached<T> {
    /// Each with the next terminals under which it has been reached, unless those are all.
    places: FxHashMap<T, Option<TerminalSet>>,
    /// Whether a way was dropped because no terminal passes all its guards.
    pub has_closed_way: bool,
}

impl<T: Eq + Hash> Reached<T> {
    pub fn new() -> Self {
        Self { places: FxHashMap::default(), has_closed_way: false }
    }

    /// Whether the way along `silent` reaches `place` under a terminal that no earlier way has.
    pub fn is_new(&mut self, network: &Network, place: T, silent: &[Label]) -> bool {
        let guards = silent.iter().filter_map(|label| match label {
            Label::Guard(set) => Some(network.sets[set.index()].clone()),
            _ => None,
        });
        let allowed: Option<TerminalSet> = guards.reduce(|all, set| all.intersection(&set));
        if allowed.as_ref().is_some_and(TerminalSet::is_empty) {
            self.has_closed_way = true;
            return false;
        }
        let known = match self.places.entry(place) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => {
                place.insert(allowed);
                return true;
            }
        };
        match (known.as_mut(), allowed) {
            (Some(earlier), Some(allowed)) if !allowed.is_subset(earlier) => {
                earlier.union_with(&allowed)
            }
            (Some(_), None) => *known = None,
            _ => return false,
        }
        true
    }
}
