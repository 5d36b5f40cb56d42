//! The branches that the scout has taken, as a tree, so that a stretch of them can be taken again.

/// The branches from the start to some place: 0 for none, or else one more than an index into `Routes::turns`.
pub(super) type RouteId = u32;

/// Marks an index into `Routes::stretches`.
const STRETCH: u32 = 1 << 31;
/// Marks a turn that is in `Routes::unusual`.
const UNUSUAL: u8 = u8::MAX;

#[derive(Default)]
pub(super) struct Routes {
    /// Nearly all go on from the route before, with a branch that fits in a byte.
    turns: Vec<u8>,
    /// The others in order: each with the route that it goes on from, and a branch or a stretch.
    unusual: Vec<(RouteId, (RouteId, u32))>,
    /// A route, and one that begins with it.
    stretches: Vec<[RouteId; 2]>,
}

impl Routes {
    pub fn with_branch(&mut self, before: RouteId, branch: u32) -> RouteId {
        let route: RouteId = self.turns.len() as RouteId + 1;
        let is_usual: bool = before + 1 == route && branch < u32::from(UNUSUAL);
        self.turns.push(if is_usual { branch as u8 } else { UNUSUAL });
        self.unusual.extend((!is_usual).then_some((route, (before, branch))));
        route
    }

    fn last_turn(&self, route: RouteId) -> (RouteId, u32) {
        match self.turns[route as usize - 1] {
            UNUSUAL => self.unusual[self.unusual.partition_point(|it| it.0 < route)].1,
            branch => (route - 1, branch.into()),
        }
    }

    /// With the branches that the second route of `stretch` has beyond the first.
    pub fn with_stretch(&mut self, before: RouteId, stretch: [RouteId; 2]) -> RouteId {
        self.stretches.push(stretch);
        self.with_branch(before, STRETCH | (self.stretches.len() - 1) as u32)
    }

    pub fn branches(&self, route: RouteId) -> Branches {
        let (mut branches, mut pending) = (Branches::default(), vec![[0, route]]);
        while let Some([from, to]) = pending.pop() {
            if from != to {
                let (before, turn): (RouteId, u32) = self.last_turn(to);
                pending.push([from, before]);
                match turn & STRETCH {
                    0 => branches.push_front(turn),
                    _ => pending.push(self.stretches[(turn & !STRETCH) as usize]),
                }
            }
        }
        branches
    }
}

/// The branches for the decisions to come, the last first. A byte that is full adds to the one before it.
#[derive(Clone, Default)]
pub(super) struct Branches(Vec<u8>);

impl Branches {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn push_front(&mut self, branch: u32) {
        let full: u32 = u8::MAX.into();
        self.0.push((branch % full) as u8);
        self.0.resize(self.0.len() + (branch / full) as usize, u8::MAX);
    }
}

impl Iterator for Branches {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        let mut branch: usize = 0;
        while let Some(full) = self.0.pop_if(|it| *it == u8::MAX) {
            branch += usize::from(full);
        }
        self.0.pop().map(|rest| branch + usize::from(rest))
    }
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    #[test]
    fn a_route_keeps_wide_branches_forks_and_stretches() {
        let mut routes = Routes::default();
        let fork = routes.with_branch(0, 1);
        let end = [254, 255, 70_000, 0].iter().fold(fork, |it, &next| routes.with_branch(it, next));
        let other = routes.with_branch(fork, 2);
        let again = routes.with_stretch(other, [fork, end]);
        assert_eq!(Vec::from_iter(routes.branches(end)), [1, 254, 255, 70_000, 0]);
        assert_eq!(Vec::from_iter(routes.branches(again)), [1, 2, 254, 255, 70_000, 0]);
    }
}
