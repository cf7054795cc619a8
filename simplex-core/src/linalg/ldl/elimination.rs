//! An elimination order with its tree and column counts: all that is needed to predict a factorisation.

use super::Graph;
use crate::linalg::lists::{find_set, inverse};

pub(super) const NONE: u32 = u32::MAX;

/// Nodes are numbered by *step*, their place in a postorder of the elimination tree.
pub(crate) struct Elimination {
    pub(super) node_of_step: Vec<u32>,
    pub(super) parents: Vec<u32>,
    /// The entries below the diagonal in each column of the factor.
    pub(super) counts: Vec<u32>,
}

impl Elimination {
    /// Takes time nearly linear in the graph, however much fill the order makes.
    pub fn new(graph: &Graph, order: &[u32]) -> Self {
        let tree = elimination_tree(graph, order);
        let renumbered = postorder(&tree);
        let mut node_of_step = vec![0; order.len()];
        let mut parents = vec![NONE; order.len()];
        for (old, &new) in renumbered.iter().enumerate() {
            node_of_step[new as usize] = order[old];
            if tree[old] != NONE {
                parents[new as usize] = renumbered[tree[old] as usize];
            }
        }
        let counts = column_counts(graph, &node_of_step, &parents);
        Self { node_of_step, parents, counts }
    }
}

/// Liu (1986), with path compression.
fn elimination_tree(graph: &Graph, order: &[u32]) -> Vec<u32> {
    let step_of_node = inverse(order);
    let mut parents = vec![NONE; order.len()];
    let mut ancestors = vec![NONE; order.len()];
    for (step, &node) in (0..).zip(order) {
        for &neighbour in graph.neighbours(node as usize) {
            let mut below = step_of_node[neighbour as usize];
            while below < step {
                let above = std::mem::replace(&mut ancestors[below as usize], step);
                if above == NONE {
                    parents[below as usize] = step;
                }
                below = above;
            }
        }
    }
    parents
}

/// The place of each vertex in a postorder of a forest whose parents follow their children.
fn postorder(parents: &[u32]) -> Vec<u32> {
    let mut sizes = vec![1; parents.len()];
    for (vertex, &parent) in parents.iter().enumerate().filter(|(_, parent)| **parent != NONE) {
        sizes[parent as usize] += sizes[vertex];
    }
    // Each subtree takes the last places that are still free below its parent.
    let mut places = vec![0; parents.len()];
    let mut free_ends = vec![0; parents.len()];
    let mut forest_end = parents.len() as u32;
    for (vertex, &parent) in parents.iter().enumerate().rev() {
        let end = if parent == NONE { &mut forest_end } else { &mut free_ends[parent as usize] };
        places[vertex] = *end - 1;
        *end -= sizes[vertex];
        free_ends[vertex] = places[vertex];
    }
    places
}

/// Gilbert, Ng and Peyton (1994). Each row of the factor is a subtree: it counts one at each of its
/// leaves and minus one where two of its branches meet, so a column's count is a sum over its descendants.
fn column_counts(graph: &Graph, node_of_step: &[u32], parents: &[u32]) -> Vec<u32> {
    let step_of_node = inverse(node_of_step);
    let mut sums = vec![0i32; parents.len()];
    let mut first_descendants: Vec<u32> = (0..parents.len() as u32).collect();
    let mut sets = first_descendants.clone();
    let mut last_entries = vec![NONE; parents.len()];
    for (step, &parent) in parents.iter().enumerate() {
        let first = first_descendants[step];
        for &neighbour in graph.neighbours(node_of_step[step] as usize) {
            let row = step_of_node[neighbour as usize] as usize;
            if row < step {
                continue;
            }
            let previous = std::mem::replace(&mut last_entries[row], step as u32);
            if previous == NONE {
                sums[step] += 1;
                sums[row] -= 1;
            } else if previous < first {
                sums[step] += 1;
                sums[find_set(&mut sets, previous)] -= 1;
            }
        }
        if parent != NONE {
            sets[step] = parent;
            sums[parent as usize] += sums[step];
            first_descendants[parent as usize] = first_descendants[parent as usize].min(first);
        }
    }
    sums.into_iter().map(|sum| sum as u32).collect()
}
