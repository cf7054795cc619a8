//! The symbolic factorisation: the rows of each front, and where each number goes in it.

use super::Graph;
use super::assembly_tree::{AssemblyTree, Shape, Vertex};
use super::elimination::NONE;
use super::mapping::Mapping;
use super::twigs::{Planned, Twigs};
use crate::linalg::lists::Lists;

/// The columns of twigs are sorted by height and length in windows of about this many, which stay in the cache.
const WINDOW: usize = 2048;

/// Where a front's update goes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Destination {
    /// The front is a root.
    Nowhere,
    /// Into a front of this size, which no earlier child has opened.
    NewParent(u32),
    OpenParent,
    /// It is kept until the top section takes it.
    Top,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Front {
    pub shape: Shape,
    pub destination: Destination,
    /// Whether a child in the same section has opened it.
    pub is_open: bool,
    /// How many of the section's lists are its own.
    pub guests: u32,
    pub entries: u32,
    pub imports: u32,
}

/// An entry of the matrix, in a front's own numbering.
#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    pub row: u32,
    pub column: u32,
    pub value: f64,
}

/// An update that the top section takes from another.
#[derive(Debug, Clone, Copy)]
pub(super) struct Import {
    pub section: usize,
    /// Where it starts among that section's exports, and among its borders.
    pub first_value: usize,
    pub first_row: usize,
    pub border: usize,
}

/// Fronts that one thread factorises in order. Each list holds the items of one front after another.
///
/// A section numbers its own pivots from zero, those of the top section after them, and last its twigs' columns.
#[derive(Default)]
pub(super) struct Section {
    pub fronts: Vec<Front>,
    pub nodes: Vec<u32>,
    /// Each border row, ascending: its number in the section, and its place in the parent front.
    pub border_rows: Vec<u32>,
    pub border_places: Vec<u32>,
    pub entries: Vec<Entry>,
    /// The columns of twigs that have outer entries, and the place of each of those in the front.
    pub guests: Vec<u32>,
    pub guest_places: Vec<u32>,
    pub imports: Vec<Import>,
    pub exported_values: usize,
}

/// `parts` sections of independent subtrees, then the top section, each with its twigs.
pub(super) fn lay_out(graph: &Graph, tree: &AssemblyTree, parts: usize) -> Vec<(Section, Twigs)> {
    let mut builder = Builder::new(graph, tree, parts);
    for front in std::mem::take(&mut builder.sequence) {
        builder.add_front(front as usize);
    }
    // Until now rows had one numbering for all sections.
    let top_start: u32 = builder.sections[..parts].iter().map(|section| section.nodes.len() as u32).sum();
    let (top_rows, mut start) = (builder.sections[parts].nodes.len(), 0);
    for (index, (section, twigs)) in builder.sections.iter_mut().zip(&mut builder.twigs).enumerate() {
        let own = section.nodes.len() as u32;
        let number = |row: u32| if row < start + own { row - start } else { row - top_start + own };
        section.border_rows.iter_mut().for_each(|row| *row = number(*row));
        twigs.renumber(own as usize + if index < parts { top_rows } else { 0 }, number);
        start += own;
    }
    builder.sections.into_iter().zip(builder.twigs).collect()
}

/// The columns of the twigs that these `fronts` host, each with its host.
fn twig_columns(
    tree: &AssemblyTree,
    hosted: &Lists<u32>,
    fronts: impl Iterator<Item = u32>,
) -> (Vec<Planned>, Vec<u32>) {
    let (mut columns, mut window) = ((Vec::new(), Vec::new()), Vec::new());
    let mut twigs = fronts.flat_map(|front| hosted[front as usize].iter().map(move |&twig| (twig, front))).peekable();
    while let Some((twig, host)) = twigs.next() {
        window.extend(tree.twigs()[twig as usize].steps.clone().map(|step| (tree.column(step), host)));
        if window.len() >= WINDOW || twigs.peek().is_none() {
            window.sort_by_key(|&((_, height, entries), _)| u64::from(height) << 32 | u64::from(entries));
            let planned = |((node, height, entries), host)| (Planned { node, entries, is_leaf: height == 0 }, host);
            columns.extend(window.drain(..).map(planned));
        }
    }
    columns
}

struct Builder<'a> {
    graph: &'a Graph,
    fronts: Vec<Vertex>,
    section_of_front: Vec<u8>,
    /// The fronts in the order of their factorisation, section by section.
    sequence: Vec<u32>,
    children: Lists<u32>,
    pivots: Lists<u32>,
    /// The columns of twigs that each front takes updates from.
    guests: Lists<u32>,
    /// Each node's number among the pivots of all sections; `NONE` in a twig.
    row_of_node: Vec<u32>,
    /// For each front that is laid out, where it is in its section's lists.
    laid: Vec<Laid>,
    /// For each row, the last front that had it and its place there.
    last_front: Vec<u32>,
    place_of_row: Vec<u32>,
    sections: Vec<Section>,
    twigs: Vec<Twigs>,
}

#[derive(Debug, Clone, Copy, Default)]
struct Laid {
    index: usize,
    first_row: usize,
    first_export: usize,
}

impl<'a> Builder<'a> {
    fn new(graph: &'a Graph, tree: &AssemblyTree, parts: usize) -> Self {
        let Mapping { fronts, section_of_front, host_of_twig, subtree_works: works, .. } = Mapping::new(tree, parts);
        // The heaviest child goes first. Only lighter ones then run while their parent is open,
        // so few fronts are open at once.
        let mut by_work: Vec<u32> = (0..fronts.len() as u32).collect();
        by_work.sort_by_key(|&front| std::cmp::Reverse(works[front as usize] as u64));
        let children = Lists::grouped(fronts.len() + 1, || {
            by_work.iter().map(|&front| (fronts.len().min(fronts[front as usize].parent as usize), front))
        });
        let mut sequence = Vec::with_capacity(fronts.len());
        let mut stack = children[fronts.len()].to_vec();
        while let Some(front) = stack.pop() {
            sequence.push(front);
            stack.extend(&children[front as usize]);
        }
        sequence.reverse();
        sequence.sort_by_key(|&front| section_of_front[front as usize]);

        let pivots = Lists::grouped(fronts.len(), || tree.pivots());
        let mut row_of_node = vec![NONE; graph.nodes()];
        for (row, &node) in (0..).zip(sequence.iter().flat_map(|&front| &pivots[front as usize])) {
            row_of_node[node as usize] = row;
        }
        let hosted = Lists::grouped(fronts.len(), || host_of_twig.iter().map(|&host| host as usize).zip(0..));
        let (mut scratch, mut guests) = (vec![0; graph.nodes()], Vec::new());
        let twigs_of = |section: usize| {
            let own = sequence.iter().copied().filter(|&front| section_of_front[front as usize] as usize == section);
            let (columns, hosts) = twig_columns(tree, &hosted, own);
            let twigs = Twigs::new(graph, &columns, &row_of_node, &mut scratch);
            guests.extend(hosts.into_iter().zip(0..).filter(|&(_, column)| twigs.outer_rows(column).len() > 0));
            twigs
        };
        Self {
            twigs: (0..=parts).map(twigs_of).collect(),
            guests: Lists::grouped(fronts.len(), || guests.iter().map(|&(host, column)| (host as usize, column))),
            laid: vec![Laid::default(); fronts.len()],
            last_front: vec![NONE; graph.nodes()],
            place_of_row: scratch,
            sections: (0..=parts).map(|_| Section::default()).collect(),
            graph,
            fronts,
            section_of_front,
            sequence,
            children,
            pivots,
            row_of_node,
        }
    }

    fn add_front(&mut self, front: usize) {
        let border = self.find_border(front);
        let shape = Shape { pivots: self.fronts[front].shape.pivots, border: border.len() as u32 };
        self.fronts[front].shape = shape;
        let own = self.section_of_front[front] as usize;
        let (is_open, imports) = self.direct_children(front);
        let entries = self.add_entries(front);
        self.add_guests(front);

        let section = &mut self.sections[own];
        self.laid[front] = Laid {
            index: section.fronts.len(),
            first_row: section.border_rows.len(),
            first_export: section.exported_values,
        };
        let parent_section = self.section_of_front.get(self.fronts[front].parent as usize);
        if parent_section.is_some_and(|&other| other as usize != own) {
            section.exported_values += shape.update_entries() + border.len();
        }
        section.nodes.extend(&self.pivots[front]);
        section.border_rows.extend(border);
        section.border_places.resize(section.border_rows.len(), 0);
        let guests = self.guests[front].len() as u32;
        section.fronts.push(Front { shape, destination: Destination::Nowhere, is_open, guests, entries, imports });
    }

    /// The later rows that the front's pivots, guests and children have entries in. Gives each row its place.
    fn find_border(&mut self, front: usize) -> Vec<u32> {
        let pivots = &self.pivots[front];
        for (place, &node) in (0..).zip(pivots) {
            let row = self.row_of_node[node as usize] as usize;
            self.last_front[row] = front as u32;
            self.place_of_row[row] = place;
        }
        let first = pivots.first().map_or(0, |&node| self.row_of_node[node as usize]);
        let mut border = Vec::with_capacity(self.fronts[front].shape.border as usize);
        let mut include = |row: u32| {
            if row != NONE && row >= first && self.last_front[row as usize] != front as u32 {
                self.last_front[row as usize] = front as u32;
                border.push(row);
            }
        };
        for &child in &self.children[front] {
            let rows = &self.sections[self.section_of_front[child as usize] as usize].border_rows;
            let count = self.fronts[child as usize].shape.border as usize;
            rows[self.laid[child as usize].first_row..][..count].iter().copied().for_each(&mut include);
        }
        let twigs = &self.twigs[self.section_of_front[front] as usize];
        self.guests[front].iter().flat_map(|&column| twigs.outer_rows(column)).for_each(&mut include);
        for &node in pivots {
            self.graph.neighbours(node as usize).iter().for_each(|&other| include(self.row_of_node[other as usize]));
        }
        border.sort_unstable();
        for (place, &row) in (pivots.len() as u32..).zip(&border) {
            self.place_of_row[row as usize] = place;
        }
        border
    }

    /// Tells each child where its update goes. Returns whether one opens the front, and how many are imported.
    fn direct_children(&mut self, front: usize) -> (bool, u32) {
        let own = self.section_of_front[front] as usize;
        let (mut is_open, mut imports) = (false, 0);
        for &child in &self.children[front] {
            let Laid { index, first_row, first_export } = self.laid[child as usize];
            let border = self.fronts[child as usize].shape.border as usize;
            let theirs = self.section_of_front[child as usize] as usize;
            let section = &mut self.sections[theirs];
            for at in first_row..first_row + border {
                section.border_places[at] = self.place_of_row[section.border_rows[at] as usize];
            }
            if theirs != own {
                section.fronts[index].destination = Destination::Top;
                let import = Import { section: theirs, first_value: first_export, first_row, border };
                self.sections[own].imports.push(import);
                imports += 1;
            } else if is_open {
                section.fronts[index].destination = Destination::OpenParent;
            } else {
                section.fronts[index].destination = Destination::NewParent(self.fronts[front].shape.size() as u32);
                is_open = true;
            }
        }
        (is_open, imports)
    }

    fn add_entries(&mut self, front: usize) -> u32 {
        let entries = &mut self.sections[self.section_of_front[front] as usize].entries;
        let before = entries.len();
        for (column, &node) in (0..).zip(&self.pivots[front]) {
            let node = node as usize;
            for (&other, &value) in self.graph.neighbours(node).iter().zip(self.graph.values(node)) {
                let row = self.row_of_node[other as usize];
                if row != NONE && row > self.row_of_node[node] {
                    entries.push(Entry { row: self.place_of_row[row as usize], column, value });
                }
            }
        }
        (entries.len() - before) as u32
    }

    fn add_guests(&mut self, front: usize) {
        let own = self.section_of_front[front] as usize;
        let rows = self.guests[front].iter().flat_map(|&column| self.twigs[own].outer_rows(column));
        self.sections[own].guest_places.extend(rows.map(|row| self.place_of_row[row as usize]));
        self.sections[own].guests.extend(&self.guests[front]);
    }
}
