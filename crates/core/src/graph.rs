//! Walks over numbered things that point to each other. None recurses.

use crate::sort::Sort;

/// A list for each of some numbered things, in one allocation.
pub(crate) struct Lists {
    starts: Vec<u32>,
    members: Vec<u32>,
}

impl Lists {
    /// Puts the second of each pair on the list of the first, in order.
    pub fn new(count: usize, pairs: &[(u32, u32)]) -> Self {
        let mut starts: Vec<u32> = vec![0; count + 1];
        pairs.iter().for_each(|&(list, _)| starts[list as usize] += 1);
        (1..=count).for_each(|list| starts[list] += starts[list - 1]);
        let mut members: Vec<u32> = vec![0; pairs.len()];
        for &(list, member) in pairs.iter().rev() {
            starts[list as usize] -= 1;
            members[starts[list as usize] as usize] = member;
        }
        Self { starts, members }
    }

    pub fn get(&self, list: usize) -> &[u32] {
        &self.members[self.starts[list] as usize..self.starts[list + 1] as usize]
    }

    /// The lists that `list` gives for each of `count` things.
    pub fn of<I: IntoIterator<Item = usize>>(count: usize, list: impl Fn(usize) -> I) -> Self {
        let mut lists =
            Self { starts: Vec::with_capacity(count + 1), members: Vec::with_capacity(count) };
        lists.starts.push(0);
        for index in 0..count {
            list(index).into_iter().for_each(|member| lists.members.push(member as u32));
            lists.starts.push(lists.members.len() as u32);
        }
        lists
    }

    /// Whether a component of these edges has a cycle.
    pub fn is_cycle(&self, component: &[u32]) -> bool {
        component.len() > 1 || self.get(component[0] as usize).contains(&component[0])
    }

    /// Takes the lists for edges, and visits each strongly connected component after all that it
    /// points to. This is Pearce's form of Tarjan's algorithm.
    pub fn for_each_component(&self, mut visit: impl FnMut(&[u32])) {
        const DONE: u32 = u32::MAX;
        let mut lowest: Vec<u32> = vec![0; self.starts.len() - 1];
        let mut open: Vec<u32> = Vec::new();
        // Each node above the one at hand, its height in `open`, and the edges that it has left.
        let mut path: Vec<(u32, u32, &[u32])> = Vec::new();
        for root in 0..lowest.len() as u32 {
            if lowest[root as usize] != 0 {
                continue;
            }
            let (mut node, mut height, mut edges) = (root, 1, self.get(root as usize));
            open.push(root);
            lowest[root as usize] = height;
            loop {
                let mut low: u32 = lowest[node as usize];
                while let [target, rest @ ..] = edges
                    && lowest[*target as usize] != 0
                {
                    (low, edges) = (low.min(lowest[*target as usize]), rest);
                }
                lowest[node as usize] = low;
                if let [target, ..] = *edges {
                    path.push((node, height, edges));
                    open.push(target);
                    (node, height, edges) = (target, open.len() as u32, self.get(target as usize));
                    lowest[node as usize] = height;
                    continue;
                }
                if low == height {
                    let members: &[u32] = &open[height as usize - 1..];
                    visit(members);
                    members.iter().for_each(|&member| lowest[member as usize] = DONE);
                    open.truncate(height as usize - 1);
                }
                let Some(above) = path.pop() else { break };
                (node, height, edges) = above;
            }
        }
    }
}

/// The strongly connected components of `edges`, each sorted, and after all that it points to.
pub(crate) fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut components: Vec<Vec<usize>> = Vec::new();
    Lists::of(edges.len(), |from| edges[from].iter().copied()).for_each_component(|members| {
        let mut members: Vec<usize> = members.iter().map(|&member| member as usize).collect();
        members.sort_with(Ord::cmp);
        components.push(members);
    });
    components
}

/// Which of `count` things can be reached from `roots`, the roots included.
pub(crate) fn reach<I: IntoIterator<Item = usize>>(
    count: usize,
    roots: impl IntoIterator<Item = usize>,
    mut successors: impl FnMut(usize) -> I,
) -> Vec<bool> {
    let mut reached: Vec<bool> = vec![false; count];
    let mut pending: Vec<usize> = roots.into_iter().collect();
    while let Some(next) = pending.pop() {
        if !std::mem::replace(&mut reached[next], true) {
            successors(next).into_iter().for_each(|it| pending.push(it));
        }
    }
    reached
}
