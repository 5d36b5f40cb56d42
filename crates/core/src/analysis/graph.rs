//! Walks over numbered things that point to each other. None recurses.

use petgraph::graph::DiGraph;

/// The strongly connected components of `edges`, each after all that it points to.
pub(crate) fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut graph: DiGraph<(), ()> = DiGraph::with_capacity(edges.len(), 0);
    edges.iter().for_each(|_| _ = graph.add_node(()));
    for (from, targets) in edges.iter().enumerate() {
        graph.extend_with_edges(targets.iter().map(|&to| (from as u32, to as u32)));
    }
    let indices = |component: Vec<petgraph::graph::NodeIndex>| {
        let mut members: Vec<usize> = component.iter().map(|node| node.index()).collect();
        members.sort_unstable();
        members
    };
    petgraph::algo::kosaraju_scc(&graph).into_iter().map(indices).collect()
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
