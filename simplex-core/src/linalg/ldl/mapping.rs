//! Sharing the fronts and twigs out among threads.

use std::collections::BinaryHeap;

use super::assembly_tree::{AssemblyTree, Shape, Vertex};
use super::elimination::NONE;
use crate::linalg::lists::Lists;

/// Subtrees are split until the busiest thread has at most this times its share.
const IMBALANCE: f64 = 1.04;
/// Twigs leave the top section for a collector if they have this many times its work ...
const COLLECTOR_PAYBACK: f64 = 3.0;
/// ... and those of one front go to several if each then has this much.
const SPLIT_WORK: f64 = 20_000.0;

/// Each front is in one of some *parts*, sections of whole subtrees, or in the top section above them all (Geist and Ng, 1989).
///
/// A *collector* is a further front, without pivots, that sums updates for one in the top section.
pub(super) struct Mapping {
    pub fronts: Vec<Vertex>,
    pub section_of_front: Vec<u8>,
    pub host_of_twig: Vec<u32>,
    /// The work of each front with all that is below it.
    pub subtree_works: Vec<f64>,
    /// The same with its twigs alone.
    works: Vec<f64>,
    parts: usize,
}

impl Mapping {
    pub fn new(tree: &AssemblyTree, parts: usize) -> Self {
        let fronts = tree.fronts().to_vec();
        let mut works: Vec<f64> = fronts.iter().map(|front| front.shape.work(false)).collect();
        tree.twigs().iter().for_each(|twig| works[twig.host as usize] += f64::from(twig.work));
        let mut subtree_works = works.clone();
        for (front, vertex) in fronts.iter().enumerate().filter(|(_, vertex)| vertex.parent != NONE) {
            subtree_works[vertex.parent as usize] += subtree_works[front];
        }
        let mut mapping = Self {
            section_of_front: sections(&fronts, &subtree_works, parts),
            host_of_twig: tree.twigs().iter().map(|twig| twig.host).collect(),
            fronts,
            subtree_works,
            works,
            parts,
        };
        mapping.deal_top_twigs(tree);
        mapping.collect_exports();
        mapping
    }

    /// The shape of a collector for `front`, at its largest.
    fn whole(&self, front: u32) -> Shape {
        Shape { pivots: 0, border: self.fronts[front as usize].shape.size() as u32 }
    }

    fn add_collector(&mut self, parent: u32, section: u8, work: f64) -> u32 {
        self.fronts.push(Vertex { shape: self.whole(parent), parent });
        self.section_of_front.push(section);
        self.works.push(work);
        self.subtree_works.push(work);
        self.fronts.len() as u32 - 1
    }

    fn deal_top_twigs(&mut self, tree: &AssemblyTree) {
        let mut loads = vec![0; self.parts + 1];
        self.section_of_front.iter().zip(&self.works).for_each(|(&part, &work)| loads[part as usize] += work as u64);
        loads.pop();
        let is_top = |host: u32| self.section_of_front[host as usize] as usize == self.parts;
        let hosts = self.host_of_twig.iter().copied().zip(0..);
        let mut hosted: Vec<(u32, u32)> = hosts.filter(|&(host, _)| is_top(host)).collect();
        hosted.sort_by_key(|&(host, _)| host);
        let work_of = |&(_, twig): &(u32, u32)| f64::from(tree.twigs()[twig as usize].work);
        for group in hosted.chunk_by(|a, b| a.0 == b.0) {
            let (host, work) = (group[0].0, group.iter().map(work_of).sum::<f64>());
            let least = COLLECTOR_PAYBACK * self.whole(host).work(false);
            if work < least {
                continue;
            }
            self.works[host as usize] -= work;
            let share = work / (work / least.max(SPLIT_WORK)).floor().clamp(1.0, self.parts as f64);
            let (mut collector, mut room) = (NONE, 0.0);
            for member in group {
                if room < 0.5 * work_of(member) || collector == NONE {
                    collector = self.add_collector(host, add_to_lightest(&mut loads, share as u64) as u8, share);
                    room += share;
                }
                room -= work_of(member);
                self.host_of_twig[member.1 as usize] = collector;
            }
        }
    }

    /// Where the updates that a section would keep for one top front are together larger than that front, sums them first.
    fn collect_exports(&mut self) {
        let Self { fronts, section_of_front: sections, .. } = &*self;
        let is_exported =
            |front: usize| sections.get(fronts[front].parent as usize).is_some_and(|&other| other != sections[front]);
        let mut exported: Vec<(u32, u8, usize)> = (0..fronts.len())
            .filter(|&front| is_exported(front))
            .map(|front| (fronts[front].parent, sections[front], front))
            .collect();
        exported.sort_unstable();
        for group in exported.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (parent, section, _) = group[0];
            let entries: usize = group.iter().map(|member| self.fronts[member.2].shape.update_entries()).sum();
            if entries > self.whole(parent).update_entries() {
                let collector = self.add_collector(parent, section, 0.0);
                group.iter().for_each(|member| self.fronts[member.2].parent = collector);
            }
        }
    }
}

#[cfg(feature = "unstable-kernels")]
impl AssemblyTree {
    /// The work of a factorisation and its solves over that on the critical path, with this many `parts`.
    ///
    /// That path is the heaviest section, then each front above it, shared as far as its products are.
    pub fn speed_up(&self, parts: usize) -> f64 {
        let Mapping { fronts, section_of_front, works, .. } = Mapping::new(self, parts);
        let mut loads = vec![0.0; parts + 1];
        for ((front, work), section) in fronts.iter().zip(&works).zip(section_of_front) {
            let shares = super::frontal::shares_of_front(front.shape.pivots as usize, front.shape.size());
            loads[section as usize] += work / if section as usize == parts { shares.min(parts) as f64 } else { 1.0 };
        }
        works.iter().sum::<f64>() / (loads[..parts].iter().copied().fold(0.0, f64::max) + loads[parts])
    }
}

/// The section of each front, given the `works` of their subtrees.
fn sections(fronts: &[Vertex], works: &[f64], parts: usize) -> Vec<u8> {
    let children = Lists::grouped(fronts.len() + 1, || {
        (0..).zip(fronts).map(|(front, vertex)| (fronts.len().min(vertex.parent as usize), front))
    });
    let weighed = |&front: &u32| (works[front as usize] as u64, front);
    let mut subtrees: BinaryHeap<(u64, u32)> = children[fronts.len()].iter().map(weighed).collect();
    let mut total: u64 = subtrees.iter().map(|subtree| subtree.0).sum();
    while !is_balanced(&mut subtrees, total, parts) {
        let Some((work, front)) = subtrees.pop() else { break };
        total -= work;
        for child in children[front as usize].iter().map(weighed) {
            total += child.0;
            subtrees.push(child);
        }
    }
    let top = parts as u8;
    let mut sections = vec![top; fronts.len()];
    let mut loads = vec![0; parts];
    while let Some((work, front)) = subtrees.pop() {
        sections[front as usize] = add_to_lightest(&mut loads, work) as u8;
    }
    for (front, vertex) in fronts.iter().enumerate().rev() {
        if sections[front] == top && vertex.parent != NONE {
            sections[front] = sections[vertex.parent as usize];
        }
    }
    sections
}

/// Whether the heaviest subtrees can be dealt evenly. The many light ones fill the gaps.
fn is_balanced(subtrees: &mut BinaryHeap<(u64, u32)>, total: u64, parts: usize) -> bool {
    let heaviest: Vec<_> = std::iter::from_fn(|| subtrees.pop()).take(6 * parts).collect();
    let mut loads = vec![0; parts];
    for &(work, _) in &heaviest {
        add_to_lightest(&mut loads, work);
    }
    subtrees.extend(heaviest);
    loads.iter().all(|&load| load as f64 * parts as f64 <= IMBALANCE * total as f64)
}

fn add_to_lightest(loads: &mut [u64], work: u64) -> usize {
    let lightest = (0..loads.len()).min_by_key(|&part| loads[part]).unwrap_or(0);
    loads[lightest] += work;
    lightest
}
