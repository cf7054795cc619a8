//! The range of a sum of bounded terms, kept up to date as terms come and go.

use super::interval::{Interval, Side};

/// A sum that has shrunk by this factor has lost four digits, and is added up afresh.
const DRIFT: f64 = 1e4;

#[derive(Debug, Clone, Copy, Default)]
struct End {
    finite_part: f64,
    infinite_terms: u32,
    /// The largest magnitude that `finite_part` had before an update.
    peak: f32,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Activity([End; 2]);

impl Activity {
    #[inline]
    pub fn of(terms: impl Iterator<Item = Interval>) -> Self {
        let mut sum = Self::default();
        for term in terms {
            for side in Side::BOTH {
                let (end, finite) = (&mut sum.0[side as usize], term.has(side));
                end.finite_part += if finite { term[side] } else { 0.0 };
                end.infinite_terms += u32::from(!finite);
            }
        }
        sum
    }

    #[inline]
    pub fn add(&mut self, term: Interval) {
        self.update(term, 1);
    }

    #[inline]
    pub fn remove(&mut self, term: Interval) {
        self.update(term, -1);
    }

    #[inline]
    fn update(&mut self, term: Interval, times: i32) {
        for side in Side::BOTH {
            let end = &mut self.0[side as usize];
            if term.has(side) {
                let before = end.finite_part.abs() as f32;
                end.peak = if before > end.peak { before } else { end.peak };
                end.finite_part += f64::from(times) * term[side];
            } else {
                end.infinite_terms = end.infinite_terms.wrapping_add_signed(times);
            }
        }
    }

    #[inline]
    pub fn has_drifted(&self) -> bool {
        self.0.iter().any(|end| f64::from(end.peak) > DRIFT * (1.0 + end.finite_part.abs()))
    }

    #[inline]
    pub fn range(&self) -> Interval {
        let mut range = Interval::FREE;
        for side in Side::BOTH {
            if self.0[side as usize].infinite_terms == 0 {
                range[side] = self.0[side as usize].finite_part;
            }
        }
        range
    }

    /// Whether keeping the sum within `allowed` can bound any of its terms.
    #[inline]
    pub fn bounds_terms(&self, allowed: Interval) -> bool {
        Side::BOTH.iter().any(|&side| allowed.has(side) && self.0[side.opposite() as usize].infinite_terms <= 1)
    }

    /// Where one `term` of the sum must lie for the sum to be within `allowed`.
    #[inline]
    pub fn room_for(&self, term: Interval, allowed: Interval) -> Interval {
        let mut room = Interval::FREE;
        for side in Side::BOTH {
            let far = side.opposite();
            let end = &self.0[far as usize];
            if end.infinite_terms == u32::from(!term.has(far)) {
                let own = if term.has(far) { term[far] } else { 0.0 };
                // Taking a huge term back out leaves its rounding error behind.
                let doubt = side.sign() * f64::EPSILON * own.abs();
                room[side] = allowed[side] - (end.finite_part - own) + doubt;
            }
        }
        room
    }
}
