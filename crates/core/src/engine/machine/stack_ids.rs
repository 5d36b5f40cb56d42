//! Numbers for the scout's stacks, so that it can keep and compare them whatever their depth.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::engine::frames::Stack;
use crate::work::Work;

/// What the name of a block costs. It takes memory, so this bounds that too.
const WORK_PER_BLOCK: u64 = 8;

/// A stack by its content: 0 for the empty one, or else one more than an index into `StackIds::frames`.
pub(super) type StackId = u32;

#[derive(Default)]
pub(super) struct StackIds {
    /// Each top of a stack, with what lies below it.
    frames: IndexSet<(u32, StackId), FxBuildHasher>,
    /// Those of the lower part of the stack as it is.
    current: Vec<StackId>,
    /// By stack and order, as [`block`](Self::block) gives them.
    blocks: FxHashMap<(StackId, u32), (u32, StackId)>,
    /// The names of the two halves of each block.
    names: IndexSet<(u32, u32), FxBuildHasher>,
}

impl StackIds {
    /// That of `stack`, which has been [`cut`](Self::cut) here wherever it has shrunk.
    pub fn of(&mut self, stack: &Stack) -> StackId {
        let mut id: StackId = self.current.last().copied().unwrap_or(0);
        for &entry in &stack.entries[self.current.len()..] {
            id = self.frames.insert_full((entry, id)).0 as StackId + 1;
            self.current.push(id);
        }
        id
    }

    pub fn cut(&mut self, depth: usize) {
        self.current.truncate(depth);
    }

    /// The top entry of a stack that is not empty, and what lies below it.
    pub fn frame(&self, id: StackId) -> (u32, StackId) {
        self.frames[id as usize - 1]
    }

    /// Makes `stack` what it was.
    pub fn restore(
        &mut self,
        stack: &mut Stack,
        (mut id, depth): (StackId, usize),
        work: &mut Work,
    ) {
        stack.entries.resize(depth, 0);
        self.current.resize(depth, 0);
        for level in (0..depth).rev() {
            if std::mem::replace(&mut self.current[level], id) == id {
                break;
            }
            (stack.entries[level], id) = self.frame(id);
            work.done += 1;
        }
    }

    /// Puts the top `count` entries of `id` on `stack`.
    pub fn copy_top(&self, stack: &mut Stack, (mut id, count): (StackId, usize), work: &mut Work) {
        let depth: usize = stack.entries.len();
        stack.entries.resize(depth + count, 0);
        stack.entries[depth..].iter_mut().rev().for_each(|entry| (*entry, id) = self.frame(id));
        work.done += count as u64;
    }

    /// What lies below the top `count` entries of two stacks that have so many, if those are the same.
    pub fn below_common(
        &mut self,
        mut stacks: [StackId; 2],
        count: u32,
        work: &mut Work,
    ) -> Option<[StackId; 2]> {
        for order in (0..u32::BITS - count.leading_zeros()).filter(|it| count >> it & 1 == 1) {
            let [one, other] = stacks.map(|id| self.block(id, order, work));
            stacks = (one.0 == other.0).then_some([one.1, other.1])?;
        }
        Some(stacks)
    }

    /// A name for the top 2^`order` entries, and what lies below them. Blocks of one order have the
    /// same name just if they are equal, as in the method of Karp, Miller and Rosenberg.
    fn block(&mut self, id: StackId, order: u32, work: &mut Work) -> (u32, StackId) {
        work.done += 1;
        if order == 0 {
            return self.frame(id);
        }
        if let Some(&known) = self.blocks.get(&(id, order)) {
            return known;
        }
        let (upper, middle): (u32, StackId) = self.block(id, order - 1, work);
        let (lower, below): (u32, StackId) = self.block(middle, order - 1, work);
        let block: (u32, StackId) = (self.names.insert_full((upper, lower)).0 as u32, below);
        self.blocks.insert((id, order), block);
        work.done += WORK_PER_BLOCK;
        block
    }
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    #[test]
    fn tops_are_common_just_if_their_entries_are_equal() {
        let (mut random, mut ids) = (fastrand::Rng::with_seed(1), StackIds::default());
        let id_of = |ids: &mut StackIds, entries: &[u32]| {
            let mut stack = Stack::new(usize::MAX);
            stack.entries.extend(entries);
            ids.cut(0);
            ids.of(&stack)
        };
        let mut common = 0;
        for _ in 0..2000 {
            let stacks = [(); 2].map(|()| {
                (0..random.usize(..70)).map(|_| u32::from(random.u8(..20) == 0)).collect::<Vec<_>>()
            });
            let count = random.usize(..=stacks[0].len().min(stacks[1].len()));
            let [one, other] = stacks.each_ref().map(|it| it.split_at(it.len() - count));
            let expected =
                (one.1 == other.1).then(|| [one.0, other.0].map(|it| id_of(&mut ids, it)));
            let whole = stacks.each_ref().map(|it| id_of(&mut ids, it));
            assert_eq!(ids.below_common(whole, count as u32, &mut Work::default()), expected);
            common += usize::from(expected.is_some() && count > 8);
        }
        assert!(common > 100, "only {common} long tops were equal");
    }
}
