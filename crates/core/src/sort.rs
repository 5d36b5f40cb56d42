//! Sorting where speed matters little. Each use of the standard sort compiles to some ten
//! kilobytes of its own, so all these uses share one.

use std::cmp::Ordering;

pub(crate) trait Sort<T> {
    /// Like `sort_by_cached_key`, and so stable.
    fn sort_on<K: Ord>(&mut self, key: impl FnMut(&T) -> K);

    /// Like `sort_by`.
    fn sort_with(&mut self, compare: impl Fn(&T, &T) -> Ordering);
}

impl<T> Sort<T> for [T] {
    fn sort_on<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        if self.len() > 1 {
            let mut keys: Vec<K> = Vec::with_capacity(self.len());
            for item in &*self {
                keys.push(key(item));
            }
            swap_all(self, &swaps(keys.len(), &|one, other| keys[one].cmp(&keys[other])));
        }
    }

    fn sort_with(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        if !self.is_sorted_by(|one, other| compare(one, other).is_le()) {
            let swaps = swaps(self.len(), &|one, other| compare(&self[one], &self[other]));
            swap_all(self, &swaps);
        }
    }
}

fn swap_all<T>(items: &mut [T], swaps: &[usize]) {
    for (place, &other) in swaps.iter().enumerate() {
        items.swap(place, other);
    }
}

/// For each place in turn, the place to swap it with.
#[inline(never)]
fn swaps(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources: Vec<usize> = (0..length).collect();
    sources.sort_by(|&one, &other| compare(one, other));
    for place in 0..length {
        // An item that stood at an earlier place has been swapped away from there.
        while sources[place] < place {
            sources[place] = sources[sources[place]];
        }
    }
    sources
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    #[test]
    fn it_gives_the_order_of_the_standard_stable_sort() {
        let mut random = fastrand::Rng::with_seed(1);
        for length in (0..40).chain([1000]) {
            let items: Vec<(u8, usize)> = (0..length).map(|it| (random.u8(..9), it)).collect();
            let (mut expected, mut on, mut with) = (items.clone(), items.clone(), items);
            expected.sort_by_key(|it| it.0);
            on.sort_on(|it| it.0);
            with.sort_with(|one, other| one.0.cmp(&other.0));
            assert_eq!((&on, &with), (&expected, &expected));
        }
    }
}
