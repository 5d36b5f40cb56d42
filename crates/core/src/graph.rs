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
        let mut lists = Self { starts: Vec::with_capacity(count + 1), members: Vec::new() };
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
        // Each node under way, its height in `open`, and the number of edges that it has followed.
        let mut path: Vec<(usize, u32, usize)> = Vec::new();
        for root in 0..lowest.len() {
            let mut entering = Some(root).filter(|_| lowest[root] == 0);
            loop {
                if let Some(node) = entering.take() {
                    open.push(node as u32);
                    lowest[node] = open.len() as u32;
                    path.push((node, lowest[node], 0));
                }
                let Some((node, height, followed)) = path.last_mut() else { break };
                match self.get(*node).get(*followed).map(|&target| target as usize) {
                    Some(target) if lowest[target] == 0 => entering = Some(target),
                    Some(target) => {
                        lowest[*node] = lowest[*node].min(lowest[target]);
                        *followed += 1;
                    }
                    None => {
                        if lowest[*node] == *height {
                            let first = *height as usize - 1;
                            visit(&open[first..]);
                            open.drain(first..).for_each(|member| lowest[member as usize] = DONE);
                        }
                        path.pop();
                    }
                }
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
            pending.extend(successors(next));
        }
    }
    reached
}
