//! Measuring what the plain solve's pivots cost.

use crate::control::Monitor;

/// A solve is long once it has done the work of this many products with the matrix, a fair part of a barrier start's.
const LONG_PRODUCTS: u64 = 100;

/// The plain solve's own work and pivots, apart from the staged one's.
pub(super) struct Pace {
    work: u64,
    pivots: u64,
    /// The monitor's counts at the last reading.
    marked_work: u64,
    marked_pivots: u64,
}

impl Pace {
    pub fn start(monitor: &Monitor) -> Self {
        Self { work: 0, pivots: 0, marked_work: monitor.work(), marked_pivots: monitor.iterations() }
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn pivots(&self) -> u64 {
        self.pivots
    }

    /// Whether a start could be quicker: `pivots_work`, that of a few pivots, pays for a product with the
    /// matrix, or the solve has been long in any case.
    pub fn is_slow(&self, pivots_work: u64, product_work: u64) -> bool {
        pivots_work >= product_work || self.work >= LONG_PRODUCTS * product_work
    }

    /// Leaves out whatever the monitor has counted since the last reading.
    pub fn skip(&mut self, monitor: &Monitor) {
        self.marked_work = monitor.work();
        self.marked_pivots = monitor.iterations();
    }

    /// The work of a pivot over the latest ninth of the solve, once that has passed.
    pub fn read(&mut self, monitor: &Monitor) -> Option<u64> {
        let work = monitor.work() - self.marked_work;
        let pivots = monitor.iterations() - self.marked_pivots;
        if pivots < 50 || work < self.work / 8 {
            return None;
        }
        self.work += work;
        self.pivots += pivots;
        self.skip(monitor);
        Some(work / pivots)
    }
}
