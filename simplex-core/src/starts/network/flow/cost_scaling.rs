//! Cost scaling (Goldberg and Tarjan, 1990), which comes near the optimum of a large network far sooner than pivots.
//!
//! Each *phase* ends with a flow under which no reduced cost is below minus the *slack*, and the next has less slack.
//! It only gives the simplex method a start, so it is free to leave out arcs, and to drop excess that has nowhere to go.

use super::arcs::{Arc, Arcs};
use super::push_relabel::{Pause, Phase};
use super::residual::Residual;
use super::watch::{Ending, Watch};
use crate::linalg::lists::{Lists, inverse};
use crate::tuning::work_of;

/// The slacks, in bits below the median cost: more would find little but a feasible flow, and less saves few pivots.
const FIRST_SLACK: u32 = 1;
const LAST_SLACK: u32 = 10;
/// The first is no more than this many bits below the largest cost, which potentials may have to climb.
const WIDEST_SLACK: u32 = 8;
const BITS_PER_PHASE: u32 = 3;
/// An arc at a bound is left out of a phase if its reduced cost is this many of the last one's slacks.
const SETTLED: i64 = 6;
/// A phase that changes the flow of one arc for this many nodes, or of fewer, is the last.
const CALM: usize = 1000;
/// A node with more neighbours says nothing of which are near each other.
const HUB: usize = 1000;

pub struct Flow {
    /// The ascending arcs that are neither empty nor full, with their flows.
    pub between: Vec<(u32, i64)>,
    pub full: Vec<u32>,
    /// The highest is zero.
    pub potentials: Vec<i64>,
}

/// No arc may be reversed.
pub fn run(arcs: &Arcs, supplies: &[i64], watch: &mut Watch, pause: &mut Pause) -> Result<Flow, Ending> {
    let nodes = supplies.len();
    // The nodes are numbered anew, so that neighbours share the cache.
    let order = breadth_first(nodes, arcs);
    let places = inverse(&order);
    let renumbered = |index: u32| {
        let Arc { tail, head, cost } = arcs.get(index);
        Arc { tail: places[tail as usize], head: places[head as usize], cost }
    };
    let mut excesses: Vec<i64> = order.iter().map(|&node| supplies[node as usize]).collect();
    let (mut flows, mut potentials, mut network) = (vec![0; arcs.len()], vec![0; nodes], Residual::default());
    let mut settled = i64::MAX;
    for slack_bits in slacks(arcs) {
        let is_open = |&index: &u32| {
            let (arc, flow) = (renumbered(index), flows[index as usize]);
            let reduced = arc.reduced_cost(&potentials);
            arc.tail != arc.head
                && (reduced < settled || flow > 0)
                && (reduced > -settled || flow < arcs.capacity(index))
        };
        let open: Vec<u32> = (0..arcs.len() as u32).filter(is_open).collect();
        let edges = network
            .load(nodes, open.iter().map(|&index| (renumbered(index), arcs.capacity(index), flows[index as usize])));
        watch.charge(work_of::scaling_phase(arcs.len(), nodes))?;
        Phase { network: &mut network, potentials: &mut potentials, excesses: &mut excesses, slack_bits }
            .run(watch, pause)?;
        let mut changed = 0;
        for (index, edge) in open.into_iter().zip(edges) {
            let flow = network.edges()[edge as usize].residual;
            changed += usize::from(std::mem::replace(&mut flows[index as usize], flow) != flow);
        }
        watch.report(arcs.cost_of(&flows), 0.0)?;
        if CALM * changed <= nodes {
            break;
        }
        settled = SETTLED << slack_bits;
    }
    let (mut between, mut full) = (Vec::new(), Vec::new());
    for (index, flow) in (0..).zip(flows).filter(|&(_, flow)| flow > 0) {
        if flow == arcs.capacity(index) { full.push(index) } else { between.push((index, flow)) }
    }
    let highest = potentials.iter().copied().max().unwrap_or(0);
    let potentials = places.iter().map(|&place| potentials[place as usize].wrapping_sub(highest)).collect();
    Ok(Flow { between, full, potentials })
}

/// The logarithm of each phase's slack.
fn slacks(arcs: &Arcs) -> impl Iterator<Item = u32> + use<> {
    let mut counts = [0; 64];
    arcs.as_slice().iter().filter_map(|arc| arc.cost.abs().checked_ilog2()).for_each(|bits| counts[bits as usize] += 1);
    let up_to = |bits: u32| counts[..=bits as usize].iter().sum::<usize>();
    let [median, largest] =
        [up_to(63).div_ceil(2), up_to(63)].map(|count| (0..63).find(|&bits| up_to(bits) >= count).unwrap_or(0));
    let first = median.saturating_sub(FIRST_SLACK).max(largest.saturating_sub(WIDEST_SLACK));
    (median.saturating_sub(LAST_SLACK)..=first).rev().step_by(BITS_PER_PHASE as usize)
}

fn breadth_first(nodes: usize, arcs: &Arcs) -> Vec<u32> {
    let both_ways = |arc: &Arc| [(arc.tail as usize, arc.head), (arc.head as usize, arc.tail)];
    let neighbours = Lists::grouped(nodes, || arcs.as_slice().iter().flat_map(both_ways));
    let (mut order, mut is_seen, mut done) = (Vec::with_capacity(nodes), vec![false; nodes], 0);
    let mut is_new = |&node: &u32| !std::mem::replace(&mut is_seen[node as usize], true);
    for first in 0..nodes as u32 {
        order.extend(Some(first).filter(&mut is_new));
        while let Some(near) = order.get(done).map(|&node| &neighbours[node as usize]) {
            done += 1;
            order.extend(near.iter().copied().filter(|node| near.len() <= HUB && is_new(node)));
        }
    }
    order
}
