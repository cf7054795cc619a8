//! The coarsest equitable partition of the columns and rows, in time nearly linear (Paige and Tarjan, 1987).

use super::colours::bits;
use crate::Matrix;
use crate::data::lp::Lp;
use crate::runtime::control::Deadline;
use crate::runtime::random::scramble;

/// The clock is read after this many splitters.
const POLL_INTERVAL: usize = 256;

#[derive(Clone, Copy)]
struct Class {
    /// Its range of `members`. Those that the present splitter has touched come last.
    start: u32,
    end: u32,
    touched: u32,
    is_waiting: bool,
}

/// Of the nodes: the columns, then the rows.
pub(super) struct Partition {
    classes: Vec<Class>,
    members: Vec<u32>,
    /// These three are by node. A key is a hash of the node's entries in the present splitter.
    class_of: Vec<u32>,
    place_of: Vec<u32>,
    keys: Vec<u64>,
    /// The classes that have yet to split the others.
    waiting: Vec<u32>,
    touched_classes: Vec<u32>,
}

impl Partition {
    /// Splits the classes of equal `colours` until they are equitable. `None` if they become more than `most`, or if
    /// the deadline passes.
    pub fn equitable(lp: &Lp, colours: &[u64], most: usize, deadline: &Deadline) -> Option<Self> {
        let (columns, nodes) = (lp.columns() as u32, colours.len() as u32);
        let whole = |start, end| Class { start, end, touched: end - start, is_waiting: true };
        let mut partition = Self {
            classes: vec![whole(0, columns), whole(columns, nodes)],
            members: (0..nodes).collect(),
            class_of: (0..nodes).map(|node| u32::from(node >= columns)).collect(),
            place_of: (0..nodes).collect(),
            keys: colours.to_vec(),
            waiting: vec![0, 1],
            touched_classes: vec![0, 1],
        };
        let by_rows = lp.matrix.to_csr();
        for round in 0.. {
            while let Some(class) = partition.touched_classes.pop() {
                partition.split(class as usize);
            }
            if partition.classes.len() > most || (round % POLL_INTERVAL == 0 && deadline.passed().is_some()) {
                return None;
            }
            let Some(splitter) = partition.waiting.pop() else { break };
            let class = &mut partition.classes[splitter as usize];
            class.is_waiting = false;
            for place in class.start..class.end {
                match partition.members[place as usize] {
                    node if node < columns => partition.touch_neighbours(&lp.matrix, node, columns),
                    node => partition.touch_neighbours(&by_rows, node - columns, 0),
                }
            }
        }
        Some(partition)
    }

    /// By node, a number below that of the nodes.
    pub fn into_classes(self) -> Vec<u32> {
        self.class_of.iter().map(|&class| self.classes[class as usize].start).collect()
    }

    fn touch_neighbours(&mut self, lines: &Matrix, line: u32, first_node: u32) {
        let range = lines.indptr().outer_inds_sz(line as usize);
        for (index, &value) in lines.indices()[range.clone()].iter().zip(&lines.data()[range]) {
            let node = (first_node + index) as usize;
            let class = &mut self.classes[self.class_of[node] as usize];
            let place = self.place_of[node];
            if place < class.end - class.touched {
                if class.touched == 0 {
                    self.touched_classes.push(self.class_of[node]);
                }
                class.touched += 1;
                let last = class.end - class.touched;
                self.members.swap(place as usize, last as usize);
                self.place_of[self.members[place as usize] as usize] = place;
                (self.place_of[node], self.keys[node]) = (last, 0);
            }
            self.keys[node] = self.keys[node].wrapping_add(scramble(bits(value)));
        }
    }

    /// Parts the touched members of a class by their keys, from each other and from the rest.
    fn split(&mut self, class: usize) {
        let Class { start, end, touched, is_waiting } = self.classes[class];
        self.classes[class].touched = 0;
        let members = &mut self.members[(end - touched) as usize..end as usize];
        members.sort_unstable_by_key(|&node| self.keys[node as usize]);
        let (first_new, mut place) = (self.classes.len(), end - touched);
        self.classes[class].end = place;
        for run in members.chunk_by(|&a, &b| self.keys[a as usize] == self.keys[b as usize]) {
            let piece = Class { start: place, end: place + run.len() as u32, touched: 0, is_waiting: false };
            let number = if place == start { class } else { self.classes.len() };
            match self.classes.get_mut(number) {
                Some(old) => old.end = piece.end,
                None => self.classes.push(piece),
            }
            for &node in run {
                (self.class_of[node as usize], self.place_of[node as usize]) = (number as u32, place);
                place += 1;
            }
        }
        // Once a class has split the others, any one of its pieces would split them as the rest do together.
        let pieces = (first_new..self.classes.len()).chain([class]);
        let size = |&piece: &usize| self.classes[piece].end - self.classes[piece].start;
        let spared = if is_waiting { Some(class) } else { pieces.clone().max_by_key(size) };
        for piece in pieces.filter(|&piece| Some(piece) != spared) {
            self.classes[piece].is_waiting = true;
            self.waiting.push(piece as u32);
        }
    }
}
