//! Seeded random numbers that are the same on every platform and in every release.

/// The SplitMix64 generator of Steele, Lea and Flood.
#[derive(Debug, Clone)]
pub(crate) struct Random(u64);

/// A one-to-one map in which each bit of the result depends on all of `bits`.
#[inline(always)]
pub(crate) fn scramble(bits: u64) -> u64 {
    let mixed = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    mixed ^ (mixed >> 31)
}

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    pub fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        scramble(self.0)
    }

    /// Uniform in `[0, 1)`.
    pub fn unit(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Uniform in `0..limit`.
    pub fn below(&mut self, limit: usize) -> usize {
        ((u128::from(self.bits()) * limit as u128) >> 64) as usize
    }

    /// One or minus one.
    pub fn sign(&mut self) -> f64 {
        (self.bits() & 2) as f64 - 1.0
    }
}
