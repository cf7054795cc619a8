//! The cheapest circulation in a network, as a spanning tree. It knows nothing of rows and columns.
//!
//! See Kovács, *Minimum-cost flow algorithms: an experimental evaluation* (2015).

mod arcs;
mod cost_scaling;
mod forest;
mod primal;
mod push_relabel;
mod residual;
mod tree;
mod trial;
mod watch;
mod whole;

use arcs::Arcs;
use forest::Forest;
use primal::Primal;
use tree::Tree;
use trial::Trial;
use watch::{Ending, Watch};
use whole::Whole;

use crate::Status;
use crate::linalg::lists::find_set;
use crate::runtime::control::Monitor;
use crate::tuning::TUNING;

/// Either bound may be infinite, and the two ends the same.
#[derive(Debug, Clone, Copy)]
pub struct RealArc {
    pub tail: u32,
    pub head: u32,
    pub cost: f64,
    pub lower: f64,
    pub upper: f64,
}

/// Flows within their bounds that balance at every node.
pub trait Circulation {
    /// The last is the ground, from which its tree will hang.
    fn nodes(&self) -> usize;
    fn arcs(&self) -> usize;
    fn arc(&self, index: usize) -> RealArc;
    /// What the observer is told of a flow with this cost.
    fn objective(&self, cost: f64) -> f64;
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Tree,
    Lower,
    Upper,
    /// For an arc that has no bounds.
    Zero,
}

/// One tree for each part of the network that no arc joins to another.
pub struct Spanning {
    /// By arc.
    pub places: Vec<Place>,
    /// Each node with the arc to its parent, which comes before it.
    pub order: Vec<(usize, Option<usize>)>,
    /// Whether no arc would lower the cost. The flows that the tree gives may still be beyond their bounds.
    pub is_dual_feasible: bool,
    /// The limit that ended the work, if one did.
    pub stopped: Option<Status>,
}

/// `scales` says whether cost scaling goes before the simplex method; by default it does where that pays.
pub fn solve(circulation: &impl Circulation, scales: Option<bool>, monitor: &mut Monitor) -> Spanning {
    let Whole { mut arcs, supplies, mut places, units, penalty, is_faithful, .. } = Whole::new(circulation);
    let (objective, nodes) = (|cost: f64| circulation.objective(cost), supplies.len());
    let mut watch = Watch::new(monitor, &objective, units, arcs.len());
    // Pivots get dearer with the nodes that they can touch, and a phase of cost scaling with the arcs.
    let (degree, joined) = (arcs.len().div_ceil(nodes), largest_part(nodes, &arcs));
    let scales = scales.unwrap_or(joined >= TUNING.least_scaled_nodes.max(TUNING.scaled_nodes_per_degree * degree));
    let (tree, ending) = optimize(&mut arcs, &supplies, penalty, scales, joined, &mut watch);

    let chosen: Vec<u32> = tree.arcs().collect();
    let ground = [nodes as u32 - 1];
    let mut forest = Forest::new(nodes, &arcs, &chosen, &ground);
    if chosen.len() + 1 < nodes {
        let (links, _) = forest.join(&arcs, tree.potentials(), |node| (node == ground[0]).then_some(0));
        forest = Forest::new(nodes, &arcs, &[chosen, links].concat(), &ground);
    }
    for index in (0..arcs.len() as u32).filter(|&index| arcs.is_reversed(index)) {
        let place = &mut places[arcs.label(index)];
        *place = if *place == Place::Lower { Place::Upper } else { Place::Lower };
    }
    let with_arc = |&node: &u32| (node as usize, forest.parent_arc(node).map(|index| arcs.label(index)));
    let order: Vec<_> = forest.order().iter().map(with_arc).collect();
    order.iter().filter_map(|node| node.1).for_each(|label| places[label] = Place::Tree);
    let stopped = if let Err(Ending::Stopped(status)) = ending { Some(status) } else { None };
    Spanning { places, order, is_dual_feasible: is_faithful && ending.is_ok(), stopped }
}

/// The most nodes that are joined other than through the ground.
fn largest_part(nodes: usize, arcs: &Arcs) -> usize {
    let (mut sets, mut sizes): (Vec<u32>, _) = ((0..nodes as u32).collect(), vec![1; nodes]);
    for arc in arcs.as_slice().iter().filter(|arc| arc.tail.max(arc.head) as usize + 1 < nodes) {
        // Most networks are whole long before their last arc.
        if sizes[0] + 1 == nodes {
            break;
        }
        let [first, second] = [arc.tail, arc.head].map(|node| find_set(&mut sets, node));
        if first != second {
            sets[first.max(second)] = first.min(second) as u32;
            sizes[first.min(second)] += sizes[first.max(second)];
        }
    }
    sizes.into_iter().max().unwrap_or(0)
}

fn optimize(
    arcs: &mut Arcs,
    supplies: &[i64],
    penalty: i64,
    scales: bool,
    joined: usize,
    watch: &mut Watch,
) -> (Tree, Result<(), Ending>) {
    let mut copy = Arcs::default();
    let mut trial = Trial::new(arcs, &mut copy, supplies, penalty, joined, watch);
    let scaled = scales.then(|| cost_scaling::run(arcs, supplies, watch, &mut |watch| trial.catch_up(watch)));
    let (mut primal, ending) = match (scaled, trial.into_primal()) {
        (Some(Err(Ending::Overtaken)), Some(mut primal)) => {
            let (ending, tree) = (primal.optimize(joined, watch), primal.into_tree());
            *arcs = copy;
            return (tree, ending);
        }
        (Some(Ok(flow)), _) => {
            flow.full.into_iter().for_each(|index| arcs.reverse(index));
            Primal::from_flow(arcs, &flow.between, flow.potentials, watch)
        }
        (Some(Err(stop @ Ending::Stopped(_))), _) => (Primal::from_nothing(arcs, supplies, penalty), Err(stop)),
        _ => (Primal::from_nothing(arcs, supplies, penalty), Ok(())),
    };
    let ending = ending.and_then(|()| primal.optimize(joined, watch));
    (primal.into_tree(), ending)
}
