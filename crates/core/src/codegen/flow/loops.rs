//! Finds a graph's loops, and how they nest.

use rustc_hash::FxHashMap;

use super::{DEEPEST, Graph};
use crate::graph::components;

/// A loop is named by its head, the one node at which it can be entered.
pub(super) struct Loops {
    /// The loops around each node, the outermost first.
    pub around: Vec<Vec<usize>>,
}

pub(super) enum Tangle {
    /// One loop can be entered at each of these nodes, which are sorted.
    Entries(Vec<usize>),
    TooDeep,
}

impl Loops {
    pub fn of(graph: &Graph) -> Result<Self, Tangle> {
        let mut sources: Vec<Vec<usize>> = vec![Vec::new(); graph.0.len()];
        for (source, node) in graph.0.iter().enumerate() {
            node.targets().into_iter().for_each(|target| sources[target].push(source));
        }
        let mut around: Vec<Vec<usize>> = vec![Vec::new(); graph.0.len()];
        let mut regions: Vec<Vec<usize>> = vec![(0..graph.0.len()).collect()];
        while let Some(region) = regions.pop() {
            for members in cycles(graph, &region) {
                let is_outside = |source: &usize| members.binary_search(source).is_err();
                let is_entry = |&node: &usize| sources[node].iter().any(is_outside);
                let entries: Vec<usize> = members.iter().copied().filter(is_entry).collect();
                let [head] = entries[..] else { return Err(Tangle::Entries(entries)) };
                if around[head].len() == DEEPEST {
                    return Err(Tangle::TooDeep);
                }
                members.iter().for_each(|&member| around[member].push(head));
                regions.push(members.into_iter().filter(|&member| member != head).collect());
            }
        }
        Ok(Self { around })
    }

    pub fn is_head(&self, node: usize) -> bool {
        self.around[node].last() == Some(&node)
    }

    /// The outermost loop that the way from `source` to `target` leaves.
    pub fn left(&self, source: usize, target: usize) -> Option<usize> {
        self.around[source].iter().copied().find(|head| !self.around[target].contains(head))
    }
}

/// The largest cycles within `region`. It and they are sorted.
fn cycles(graph: &Graph, region: &[usize]) -> Vec<Vec<usize>> {
    let local: FxHashMap<usize, usize> = region.iter().copied().zip(0..).collect();
    let targets = |&node: &usize| {
        graph.0[node].targets().iter().filter_map(|target| local.get(target).copied()).collect()
    };
    let edges: Vec<Vec<usize>> = region.iter().map(targets).collect();
    components(&edges)
        .into_iter()
        .filter(|members| members.len() > 1 || edges[members[0]].contains(&members[0]))
        .map(|members| members.into_iter().map(|member| region[member]).collect())
        .collect()
}
