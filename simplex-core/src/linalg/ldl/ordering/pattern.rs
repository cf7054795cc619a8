//! The pattern that is left of a matrix once some of its nodes are eliminated.

use crate::linalg::ldl::Graph;
use crate::linalg::ldl::elimination::NONE;
use crate::linalg::lists::Lists;
use crate::runtime::control::Meter;
use crate::tuning::work_of;

/// An undirected graph: each vertex's neighbours, unsorted.
pub(super) type Pattern = Lists<u32>;

/// For each of `count` vertices, its place among the `kept`, or `NONE`.
fn renumbering(count: usize, kept: &[u32]) -> Vec<u32> {
    let mut places = vec![NONE; count];
    (0..).zip(kept).for_each(|(new, &old)| places[old as usize] = new);
    places
}

/// The graph on `kept` after the other nodes, no two of which are neighbours, are eliminated.
/// `None` if it has more than `most_entries`, or if the meter says so.
pub(super) fn schur_complement(graph: &Graph, kept: &[u32], most_entries: usize, meter: &mut Meter) -> Option<Pattern> {
    let vertex_of_node = renumbering(graph.nodes(), kept);
    let (mut pattern, mut neighbours) = (Pattern::new(), Vec::new());
    let mut seen_by = vec![NONE; graph.nodes()];
    for &node in kept {
        seen_by[node as usize] = node;
        for neighbour in graph.neighbours(node as usize) {
            let reached = match vertex_of_node[*neighbour as usize] {
                NONE => graph.neighbours(*neighbour as usize),
                _ => std::slice::from_ref(neighbour),
            };
            meter.charge(work_of::schur_pattern(reached.len()))?;
            for &other in reached {
                if std::mem::replace(&mut seen_by[other as usize], node) != node {
                    neighbours.push(vertex_of_node[other as usize]);
                }
            }
        }
        pattern.push(neighbours.drain(..));
        if pattern.items().len() > most_entries {
            return None;
        }
    }
    Some(pattern)
}

/// The graph on the ascending `kept` vertices.
pub(super) fn restricted(pattern: &Pattern, kept: &[u32]) -> Pattern {
    let places = renumbering(pattern.len(), kept);
    let neighbours = |&vertex: &u32| pattern[vertex as usize].iter().map(|&other| places[other as usize]);
    kept.iter().map(|vertex| neighbours(vertex).filter(|&other| other != NONE)).collect()
}
