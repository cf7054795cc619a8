//! Multisection (Ashcraft and Liu, 1998): nested separators, which a greedy order then leaves for last.

use super::pattern::{Pattern, restricted};
use super::separator::{SEPARATOR, separate};
use crate::linalg::lists::pick;
use crate::runtime::control::{Deadline, Meter};
use crate::runtime::random::Random;
use crate::runtime::workers::{Workers, for_each_balanced};
use crate::tuning::work_of;

/// A greedy order does as well on a part with fewer vertices, or this many splits deep.
const LEAST_PART: usize = 300;
const MOST_DEPTH: usize = 5;

/// A part of the graph, and which `vertices` of the whole it has.
struct Part {
    pattern: Pattern,
    vertices: Vec<u32>,
}

/// What became of a [`Part`].
struct Cut {
    separator: Vec<u32>,
    /// Those that are to be cut again.
    sides: Vec<Part>,
    work: usize,
}

impl Part {
    /// `None` if the deadline passes.
    fn cut(self, seed: u64, is_last: bool, deadline: &Deadline) -> Option<Cut> {
        let mut work = 0;
        let (pattern, sides) = separate(self.pattern, &mut Random::new(seed), deadline, &mut work)?;
        let members =
            |side: u8| -> Vec<u32> { (0..sides.len() as u32).filter(|&v| sides[v as usize] == side).collect() };
        let large = [0, 1].map(members).into_iter().filter(|side| !is_last && side.len() >= LEAST_PART);
        let part =
            |side: Vec<u32>| Part { pattern: restricted(&pattern, &side), vertices: pick(&self.vertices, &side) };
        Some(Cut { separator: pick(&self.vertices, &members(SEPARATOR)), sides: large.map(part).collect(), work })
    }
}

/// Whether each vertex is in a separator. Threads share the parts of each depth. `None` if the meter says so.
pub(super) fn separators(pattern: &Pattern, workers: &mut Workers, meter: &mut Meter) -> Option<Vec<bool>> {
    let mut separates = vec![false; pattern.len()];
    let mut parts = vec![Part { pattern: pattern.clone(), vertices: (0..pattern.len() as u32).collect() }];
    for depth in 1..=MOST_DEPTH {
        let mut cuts: Vec<Option<Cut>> = parts.iter().map(|_| None).collect();
        let helpers = workers.helpers(work_of::separator_level(pattern.items().len(), pattern.len()));
        let deadline = meter.deadline();
        for_each_balanced(helpers, parts.drain(..).zip(&mut cuts).enumerate(), |(index, (part, cut))| {
            *cut = part.cut(index as u64, depth == MOST_DEPTH, deadline);
        });
        for cut in cuts {
            let cut = cut?;
            meter.charge(cut.work)?;
            cut.separator.iter().for_each(|&vertex| separates[vertex as usize] = true);
            parts.extend(cut.sides);
        }
    }
    Some(separates)
}
