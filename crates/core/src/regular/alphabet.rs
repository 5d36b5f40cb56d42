//! Unicode, cut into the few classes that a grammar can tell apart.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::CharSet;
use crate::sort::Sort;

/// A partition of all characters in which each of the given sets is a union of classes.
#[derive(Clone, Debug)]
pub(crate) struct Alphabet {
    /// The first code point of each run of characters in one class.
    starts: Vec<u32>,
    /// The class of each run.
    classes: Vec<u32>,
    count: usize,
}

impl Alphabet {
    pub fn new<'a>(sets: impl IntoIterator<Item = &'a CharSet>) -> Self {
        let sets: FxHashSet<&CharSet> = sets.into_iter().collect();
        let ranges = sets.iter().flat_map(|set| set.ranges());
        let mut starts: Vec<u32> =
            ranges.flat_map(|&(low, high)| [low as u32, after(high)]).chain([0]).collect();
        starts.retain(|&start| start <= char::MAX as u32);
        starts.sort_with(Ord::cmp);
        starts.dedup();

        let mut alphabet: Self = Self { classes: vec![0; starts.len()], starts, count: 1 };
        let mut split: FxHashMap<u32, u32> = FxHashMap::default();
        let mut fresh: u32 = 0;
        for set in sets {
            split.clear();
            for &range in set.ranges() {
                for run in alphabet.runs(range) {
                    alphabet.classes[run] =
                        *split.entry(alphabet.classes[run]).or_insert_with(|| {
                            fresh += 1;
                            fresh
                        });
                }
            }
        }
        // Number the classes by their first character, so the order of the sets does not matter.
        split.clear();
        for class in &mut alphabet.classes {
            let next: u32 = split.len() as u32;
            *class = *split.entry(*class).or_insert(next);
        }
        alphabet.count = split.len();
        alphabet
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn class_of(&self, c: char) -> u32 {
        self.classes[self.run_of(c)]
    }

    /// The classes that hold a character of `set`.
    pub fn classes_of<'a>(&'a self, set: &'a CharSet) -> impl Iterator<Item = usize> + 'a {
        let runs = set.ranges().iter().flat_map(|&range| self.runs(range));
        runs.map(|run| self.classes[run] as usize)
    }

    /// [`classes_of`](Self::classes_of) as a set.
    pub fn class_set(&self, set: &CharSet) -> FixedBitSet {
        let mut classes: FixedBitSet = FixedBitSet::with_capacity(self.count);
        classes.extend(self.classes_of(set));
        classes
    }

    /// The characters of each class.
    pub fn members(&self) -> Vec<CharSet> {
        let mut members: Vec<Vec<(char, char)>> = vec![Vec::new(); self.count];
        for (run, &start) in self.starts.iter().enumerate() {
            let last: u32 = self.starts.get(run + 1).map_or(char::MAX as u32, |next| next - 1);
            members[self.classes[run] as usize]
                .extend(CharSet::from_code_points(start, last).ranges());
        }
        members.into_iter().map(CharSet::from_ranges).collect()
    }

    fn run_of(&self, c: char) -> usize {
        self.starts.partition_point(|&start| start <= c as u32) - 1
    }

    fn runs(&self, (low, high): (char, char)) -> std::ops::RangeInclusive<usize> {
        self.run_of(low)..=self.run_of(high)
    }
}

/// The code point of the next character.
fn after(c: char) -> u32 {
    if c == '\u{D7FF}' { 0xE000 } else { c as u32 + 1 }
}
