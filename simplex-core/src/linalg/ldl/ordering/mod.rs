//! Orders that keep the factor sparse.

mod dissection;
mod minimum_fill;
mod pattern;
mod separator;

use minimum_fill::minimum_fill;
use pattern::{restricted, schur_complement};

use super::{Elimination, Graph};
use crate::runtime::control::Meter;
use crate::runtime::workers::Workers;
use crate::tuning::work_of;

/// A vertex is dense if it has this many times the mean number of neighbours, and at least this many.
/// It goes last unseen: a greedy order would put it there too, after time quadratic in its degree.
const DENSE_RATIO: usize = 30;
const LEAST_DENSE: usize = 300;
/// A pattern with this many entries for each of the graph, beyond what is cheap anyway, is not worth ordering.
const MOST_FILL: u64 = 30;
const CHEAP_ENTRIES: u64 = 1_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ordering {
    MinimumFill,
    /// The dearer. It wins on models that stretch through time or space.
    Dissection,
}

/// Eliminates the nodes that are `first`, no two of which are neighbours, then the rest by `ordering`.
///
/// `None` if the first leave too much fill, or if the meter says so.
pub(crate) fn order(
    graph: &Graph,
    first: impl Fn(usize) -> bool,
    ordering: Ordering,
    workers: &mut Workers,
    meter: &mut Meter,
) -> Option<Elimination> {
    let (mut order, kept): (Vec<u32>, Vec<u32>) = (0..graph.nodes() as u32).partition(|&node| first(node as usize));
    let most_entries = (MOST_FILL * graph.entries() as u64 + CHEAP_ENTRIES).min(1 << 29);
    let mut pattern = schur_complement(graph, &kept, most_entries as usize, meter)?;
    let most_neighbours = LEAST_DENSE.max(DENSE_RATIO * (pattern.items().len() / kept.len().max(1)));
    let (sparse, dense): (Vec<u32>, Vec<u32>) =
        (0..kept.len() as u32).partition(|&vertex| pattern[vertex as usize].len() <= most_neighbours);
    if !dense.is_empty() {
        pattern = restricted(&pattern, &sparse);
    }
    let sparse_order = match ordering {
        Ordering::MinimumFill => minimum_fill(&pattern, &vec![false; sparse.len()], meter)?,
        Ordering::Dissection => minimum_fill(&pattern, &dissection::separators(&pattern, workers, meter)?, meter)?,
    };
    let vertices = sparse_order.iter().map(|&place| sparse[place as usize]).chain(dense);
    order.extend(vertices.map(|vertex| kept[vertex as usize]));
    meter.charge(work_of::symbolic_analysis(graph.entries(), graph.nodes()))?;
    Some(Elimination::new(graph, &order))
}
