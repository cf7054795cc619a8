//! A small set of vertices that splits a graph in two, by the multilevel method (Karypis and Kumar, 1998).

use std::collections::BinaryHeap;

use super::pattern::Pattern;
use crate::linalg::ldl::elimination::NONE;
use crate::runtime::control::Deadline;
use crate::runtime::random::Random;
use crate::tuning::work_of;

/// The sides are 0 and 1.
pub(super) const SEPARATOR: u8 = 2;
/// Coarsening ends at this many vertices, where several separators can be tried for little.
const COARSEST: usize = 100;
const TRIES: usize = 6;
/// No side may hold more than this share of the weight.
const LARGEST_SIDE: f64 = 0.66;
/// A pass gives up after this many moves that found nothing better.
const PATIENCE: usize = 150;
const MOST_PASSES: usize = 8;

/// A graph whose vertices and edges each stand for some of the original's.
struct Level {
    pattern: Pattern,
    vertex_weights: Vec<u32>,
    edge_weights: Vec<u32>,
}

/// Gives the pattern back with the side of each vertex. `None` if the deadline passes.
pub(super) fn separate(
    pattern: Pattern,
    random: &mut Random,
    deadline: &Deadline,
    work: &mut usize,
) -> Option<(Pattern, Vec<u8>)> {
    let vertex_weights = vec![1; pattern.len()];
    let edge_weights = vec![1; pattern.items().len()];
    let level = Level { pattern, vertex_weights, edge_weights };
    let sides = level.separate(random, deadline, work)?.sides;
    Some((level.pattern, sides))
}

impl Level {
    fn separate(&self, random: &mut Random, deadline: &Deadline, work: &mut usize) -> Option<Split> {
        if deadline.passed().is_some() {
            return None;
        }
        *work += work_of::separator_level(self.pattern.items().len(), self.pattern.len());
        let count = self.pattern.len();
        if count > COARSEST {
            let (coarse_of, members) = self.match_heavy_edges(random);
            if 20 * members.len() < 19 * count {
                let coarse = self.contract(&coarse_of, &members).separate(random, deadline, work)?;
                let sides = coarse_of.iter().map(|&vertex| coarse.sides[vertex as usize]).collect();
                return Some(Split { sides, weights: coarse.weights }.refined(self));
            }
        }
        if count == 0 {
            return Some(Split { sides: Vec::new(), weights: [0; 3] });
        }
        let tries = (0..TRIES).map(|_| self.grow(random.below(count)).refined(self));
        tries.min_by_key(Split::cost)
    }

    /// Pairs vertices up. Returns each one's pair, and the members of the pairs.
    fn match_heavy_edges(&self, random: &mut Random) -> (Vec<u32>, Vec<[u32; 2]>) {
        /// Vertices are visited at random within runs of this many, which keeps their neighbours in the cache.
        const RUN: usize = 512;
        let count = self.pattern.len();
        let heaviest = (2 * self.vertex_weights.iter().sum::<u32>() / COARSEST as u32).max(2);
        let mut visits: Vec<u32> = (0..count as u32).collect();
        for run in visits.chunks_mut(RUN) {
            (1..run.len()).for_each(|place| run.swap(place, random.below(place + 1)));
        }
        let mut mates = vec![NONE; count];
        // For each vertex, a neighbour that found no mate. Two of those pair up, or stars would never shrink.
        let mut lonely_near = vec![NONE; count + 1];
        for v in visits {
            if mates[v as usize] != NONE {
                continue;
            }
            let room = heaviest.saturating_sub(self.vertex_weights[v as usize]);
            let is_free = |other: u32| mates[other as usize] == NONE && self.vertex_weights[other as usize] <= room;
            let (mut mate, mut best) = (NONE, 0);
            let (mut hub, mut strongest) = (count, 0);
            for (&other, &weight) in self.edges(v as usize) {
                if weight > best && is_free(other) {
                    mate = other;
                    best = weight;
                }
                if weight > strongest {
                    hub = other as usize;
                    strongest = weight;
                }
            }
            if mate == NONE {
                mate = std::mem::replace(&mut lonely_near[hub], v);
            }
            if mate != NONE && is_free(mate) {
                mates[v as usize] = mate;
                mates[mate as usize] = v;
            }
        }
        let mut coarse_of = vec![NONE; count];
        let mut members = Vec::new();
        for (v, &mate) in (0..).zip(&mates).filter(|&(v, &mate)| v < mate) {
            coarse_of[v as usize] = members.len() as u32;
            if mate != NONE {
                coarse_of[mate as usize] = members.len() as u32;
            }
            members.push([v, mate]);
        }
        (coarse_of, members)
    }

    #[inline(always)]
    fn edges(&self, v: usize) -> impl Iterator<Item = (&u32, &u32)> {
        self.pattern[v].iter().zip(&self.edge_weights[self.pattern.starts()[v]..])
    }

    fn contract(&self, coarse_of: &[u32], members: &[[u32; 2]]) -> Self {
        let mut neighbours = vec![0; self.edge_weights.len() + 1];
        let mut edge_weights = vec![0u32; self.edge_weights.len() + 1];
        let (mut starts, mut vertex_weights) = (vec![0], Vec::with_capacity(members.len()));
        // One more than the place of each neighbour's latest edge.
        let mut ends = vec![0u32; members.len()];
        let mut end = 0;
        for (own, pair) in (0..).zip(members) {
            let (start, mut vertex_weight) = (end, 0);
            for &v in pair.iter().filter(|&&v| v != NONE) {
                vertex_weight += self.vertex_weights[v as usize];
                for (&other, &weight) in self.edges(v as usize) {
                    let other = coarse_of[other as usize];
                    if other != own {
                        let is_new = ends[other as usize] <= start;
                        end += u32::from(is_new);
                        let after = std::hint::select_unpredictable(is_new, end, ends[other as usize]);
                        ends[other as usize] = after;
                        neighbours[after as usize - 1] = other;
                        edge_weights[after as usize - 1] += weight;
                    }
                }
            }
            starts.push(end as usize);
            vertex_weights.push(vertex_weight);
        }
        neighbours.truncate(end as usize);
        edge_weights.truncate(end as usize);
        Self { pattern: Pattern::from_parts(starts, neighbours), vertex_weights, edge_weights }
    }

    /// Side 0 grows breadth first from `seed`, with the separator as its rim, until it is level with side 1.
    fn grow(&self, seed: usize) -> Split {
        let count = self.pattern.len();
        let mut split = Split { sides: vec![1; count], weights: [0, self.vertex_weights.iter().sum(), 0] };
        let mut rim = std::collections::VecDeque::new();
        let mut seeds = (seed..count).chain(0..seed);
        while split.weights[0] < split.weights[1] {
            let Some(v) = rim.pop_front().or_else(|| seeds.find(|&v| split.sides[v] == 1)) else { break };
            split.put(self, v, 0);
            for &other in &self.pattern[v] {
                if split.sides[other as usize] == 1 {
                    split.put(self, other as usize, SEPARATOR);
                    rim.push_back(other as usize);
                }
            }
        }
        split
    }
}

struct Split {
    sides: Vec<u8>,
    weights: [u32; 3],
}

impl Split {
    /// The separator's weight, which counts for more the less even the sides are (Ashcraft and Liu, 1998).
    fn cost(&self) -> u64 {
        let [left, right, separator] = self.weights.map(f64::from);
        let unevenness = (left + right + 2.0).powi(2) / ((left + 1.0) * (right + 1.0));
        (256.0 * (separator + 0.5) * unevenness) as u64
    }

    fn put(&mut self, level: &Level, v: usize, side: u8) {
        self.weights[self.sides[v] as usize] -= level.vertex_weights[v];
        self.weights[side as usize] += level.vertex_weights[v];
        self.sides[v] = side;
    }

    /// Passes towards each side in turn, until neither gains.
    fn refined(mut self, level: &Level) -> Self {
        let mut gains = vec![0; self.sides.len()];
        let mut towards = u8::from(self.weights[1] < self.weights[0]);
        let mut idle = 0;
        for _ in 0..MOST_PASSES {
            idle = if self.pass(level, towards, &mut gains) { 0 } else { idle + 1 };
            if idle == 2 {
                break;
            }
            towards = 1 - towards;
        }
        self
    }

    /// Moves the best separator vertices to one side, each pulling its neighbours from the other into
    /// the separator, and keeps the best split on the way. Returns whether that is a better one.
    fn pass(&mut self, level: &Level, towards: u8, gains: &mut [i32]) -> bool {
        let weight = |v: u32| level.vertex_weights[v as usize] as i32;
        let neighbours = |v: u32| &level.pattern[v as usize];
        let gain = |sides: &[u8], v: u32| {
            let pulled =
                neighbours(v).iter().map(|&other| weight(other) * i32::from(sides[other as usize] == 1 - towards));
            weight(v) - pulled.sum::<i32>()
        };
        let mut heap = BinaryHeap::new();
        for v in (0..self.sides.len() as u32).filter(|&v| self.sides[v as usize] == SEPARATOR) {
            gains[v as usize] = gain(&self.sides, v);
            heap.push((gains[v as usize], v));
        }
        let most = (LARGEST_SIDE * f64::from(self.weights.iter().sum::<u32>())) as u32;
        let mut changes: Vec<(u32, u8)> = Vec::new();
        let (mut best_cost, mut best_length, mut fruitless) = (self.cost(), 0, 0);
        while let Some((listed_gain, v)) = heap.pop() {
            if self.sides[v as usize] != SEPARATOR || listed_gain != gains[v as usize] {
                continue;
            }
            if self.weights[towards as usize] + weight(v) as u32 > most || fruitless > PATIENCE {
                break;
            }
            self.put(level, v as usize, towards);
            changes.push((v, SEPARATOR));
            for &pulled in neighbours(v) {
                if self.sides[pulled as usize] != 1 - towards {
                    continue;
                }
                self.put(level, pulled as usize, SEPARATOR);
                changes.push((pulled, 1 - towards));
                gains[pulled as usize] = gain(&self.sides, pulled);
                heap.push((gains[pulled as usize], pulled));
                for &other in neighbours(pulled).iter().filter(|&&other| self.sides[other as usize] == SEPARATOR) {
                    gains[other as usize] += weight(pulled);
                    heap.push((gains[other as usize], other));
                }
            }
            fruitless += 1;
            if self.cost() < best_cost {
                best_cost = self.cost();
                best_length = changes.len();
                fruitless = 0;
            }
        }
        for &(v, side) in changes[best_length..].iter().rev() {
            self.put(level, v as usize, side);
        }
        best_length > 0
    }
}
