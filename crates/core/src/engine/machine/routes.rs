//! The branches that the scout has taken, as a tree, so that a stretch of them can be taken again.

/// The branches from the start to some place: 0 for none, or else one more than an index into `Routes::turns`.
pub(super) type RouteId = u32;

/// Marks an index into `Routes::stretches`.
const STRETCH: u32 = 1 << 31;

#[derive(Default)]
pub(super) struct Routes {
    /// The route before each, and then a branch or a stretch.
    turns: Vec<(RouteId, u32)>,
    /// A route, and one that begins with it.
    stretches: Vec<[RouteId; 2]>,
}

impl Routes {
    pub fn with_branch(&mut self, before: RouteId, branch: u32) -> RouteId {
        self.turns.push((before, branch));
        self.turns.len() as RouteId
    }

    /// With the branches that the second route of `stretch` has beyond the first.
    pub fn with_stretch(&mut self, before: RouteId, stretch: [RouteId; 2]) -> RouteId {
        self.stretches.push(stretch);
        self.with_branch(before, STRETCH | (self.stretches.len() - 1) as u32)
    }

    /// The last first.
    pub fn branches(&self, route: RouteId) -> Vec<u32> {
        let (mut branches, mut pending): (Vec<u32>, _) = (Vec::new(), vec![[0, route]]);
        while let Some([from, to]) = pending.pop() {
            if from != to {
                let (before, turn): (RouteId, u32) = self.turns[to as usize - 1];
                pending.push([from, before]);
                match turn & STRETCH {
                    0 => branches.push(turn),
                    _ => pending.push(self.stretches[(turn & !STRETCH) as usize]),
                }
            }
        }
        branches
    }
}
