//! Which node lies on every way to another.

use super::Graph;

/// Each node that can be reached from the first, with its immediate dominator, in reverse postorder.
/// Every loop has one entry, so one pass of Cooper, Harvey and Kennedy's method finds them all.
pub(super) fn immediate(graph: &Graph) -> Vec<(usize, usize)> {
    let order: Vec<usize> = postorder(graph);
    let mut ranks: Vec<usize> = vec![0; graph.0.len()];
    order.iter().enumerate().for_each(|(rank, &node)| ranks[node] = rank);
    // By rank. A node is settled before the walk comes to it, since a way back changes nothing.
    let mut above: Vec<Option<usize>> = vec![None; order.len()];
    for (source, &node) in order.iter().enumerate().rev() {
        for target in
            graph.0[node].targets().into_iter().map(|it| ranks[it]).filter(|&it| it < source)
        {
            let (mut one, mut other): (usize, usize) = (source, above[target].unwrap_or(source));
            while one != other {
                let lower: &mut usize = if one < other { &mut one } else { &mut other };
                *lower = above[*lower].expect("only the entry has no dominator");
            }
            above[target] = Some(one);
        }
    }
    order.iter().zip(above).rev().filter_map(|(&node, it)| Some((node, order[it?]))).collect()
}

fn postorder(graph: &Graph) -> Vec<usize> {
    let (mut order, mut is_seen) = (Vec::new(), vec![false; graph.0.len()]);
    let mut path: Vec<usize> = vec![0];
    while let Some(&node) = path.last() {
        is_seen[node] = true;
        match graph.0[node].targets().into_iter().find(|&it| !is_seen[it]) {
            Some(next) => path.push(next),
            None => order.extend(path.pop()),
        }
    }
    order
}
