//! Loops compiled twice, for AVX2 and for any processor, with the choice made at run time.
//!
//! The twins perform the same operations in the same order (no fused multiply-add), so they give
//! the same bits and a solve makes the same pivots on either.

/// Runs a closure, compiled for AVX2 where the processor has it. So is what it calls only if that is inlined.
macro_rules! vectorized {
    ($($kernel:tt)*) => { crate::runtime::simd::dispatch(#[inline(always)] $($kernel)*) };
}
pub(crate) use vectorized;

#[inline(always)]
pub(crate) fn dispatch<R>(kernel: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if has_avx2() {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn with_avx2<R>(kernel: impl FnOnce() -> R) -> R {
            kernel()
        }
        // SAFETY: the processor has the features.
        return unsafe { with_avx2(kernel) };
    }
    kernel()
}

/// Runs `kernel`, in which `mul_add` is one instruction where the processor has it, and else a call that gives the same bits.
///
/// Mark the closure `#[inline(always)]`.
#[inline(always)]
pub(crate) fn fused<R>(kernel: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if std::arch::is_x86_feature_detected!("fma") {
        #[target_feature(enable = "fma")]
        fn with_fma<R>(kernel: impl FnOnce() -> R) -> R {
            kernel()
        }
        // SAFETY: the processor has the feature.
        return unsafe { with_fma(kernel) };
    }
    kernel()
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(crate) fn has_avx2() -> bool {
    use std::arch::is_x86_feature_detected as has;
    has!("avx2") && has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("popcnt")
}

/// Indexing that is checked only in debug builds, which is how the tests run.
pub(crate) trait Unchecked<T> {
    /// # Safety
    /// `index` is in bounds.
    unsafe fn at(&self, index: usize) -> T;
    /// # Safety
    /// `index` is in bounds.
    unsafe fn at_mut(&mut self, index: usize) -> &mut T;
}

impl<T: Copy> Unchecked<T> for [T] {
    #[inline(always)]
    unsafe fn at(&self, index: usize) -> T {
        debug_assert!(index < self.len());
        // SAFETY: the caller's promise.
        unsafe { *self.get_unchecked(index) }
    }

    #[inline(always)]
    unsafe fn at_mut(&mut self, index: usize) -> &mut T {
        debug_assert!(index < self.len());
        // SAFETY: the caller's promise.
        unsafe { self.get_unchecked_mut(index) }
    }
}

/// The larger number, as one instruction: `f64::max` spends three on NaN.
#[inline(always)]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The smaller number, as one instruction.
#[inline(always)]
pub(crate) fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// Found in independent lanes, so that it vectorises.
pub(crate) fn largest_magnitude(numbers: &[f64]) -> f64 {
    let mut lanes = [0.0; 4];
    let (chunks, rest) = numbers.as_chunks::<4>();
    for chunk in chunks {
        lanes = std::array::from_fn(|lane| larger(lanes[lane], chunk[lane].abs()));
    }
    lanes.iter().chain(rest).fold(0.0, |most, number| larger(most, number.abs()))
}

/// Bit `k` is set where `value(k)` is below zero, for eight values that are not NaN.
///
/// Written out because the compiler makes a poor job of gathering comparisons into a mask.
#[inline(always)]
pub(crate) fn negative_mask(value: impl Fn(usize) -> f64) -> u32 {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_mm_loadu_ps, _mm_movemask_ps};
        // Narrowing keeps the sign; adding zero takes it off a negative zero.
        let half = |first: usize| {
            let signs: [f32; 4] = std::array::from_fn(|k| (value(first + k) + 0.0) as f32);
            // SAFETY: every x86-64 processor has SSE, and `signs` holds four numbers.
            unsafe { _mm_movemask_ps(_mm_loadu_ps(signs.as_ptr())) as u32 }
        };
        half(0) | half(4) << 4
    }
    #[cfg(not(target_arch = "x86_64"))]
    (0..8).fold(0, |mask, k| mask | u32::from(value(k) < 0.0) << k)
}

/// The first place of `wanted` among the whole chunks of eight that `list` starts with.
#[inline(always)]
pub(crate) fn find_in_chunks(list: &[u32], wanted: u32) -> Option<usize> {
    #[cfg(target_arch = "x86_64")]
    let matches = |chunk: &[u32; 8]| {
        use std::arch::x86_64::*;
        // SAFETY: every x86-64 processor has SSE2, and each load is within the chunk.
        let half = |first: usize| unsafe {
            let equal = _mm_cmpeq_epi32(_mm_loadu_si128(chunk[first..].as_ptr().cast()), _mm_set1_epi32(wanted as i32));
            _mm_movemask_ps(_mm_castsi128_ps(equal)) as u32
        };
        half(0) | half(4) << 4
    };
    #[cfg(not(target_arch = "x86_64"))]
    let matches = |chunk: &[u32; 8]| (0..8).fold(0u32, |mask, k| mask | u32::from(chunk[k] == wanted) << k);
    for (k, chunk) in list.as_chunks::<8>().0.iter().enumerate() {
        let mask = matches(chunk);
        if mask != 0 {
            return Some(8 * k + mask.trailing_zeros() as usize);
        }
    }
    None
}

/// As `==`, which would look at one pair at a time.
pub(crate) fn are_equal(a: &[f64], b: &[f64]) -> bool {
    a.len() == b.len() && vectorized!(|| a.iter().zip(b).fold(true, |all, (a, b)| all & (a == b)))
}

/// `target -= factor * source`.
#[inline(always)]
pub(crate) fn subtract_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target -= factor * source;
    }
}

/// The inner product, summed in independent lanes so that it vectorises.
#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a_chunks, a_rest) = a.as_chunks::<8>();
    let (b_chunks, b_rest) = b[..a.len()].as_chunks::<8>();
    let mut lanes = [0.0; 8];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for lane in 0..8 {
            lanes[lane] += a[lane] * b[lane];
        }
    }
    let rest = a_rest.iter().zip(b_rest).fold(0.0, |sum, (a, b)| sum + a * b);
    let half: [f64; 4] = std::array::from_fn(|lane| lanes[lane] + lanes[lane + 4]);
    (half[0] + half[2]) + (half[1] + half[3]) + rest
}

/// `Σ values[k] * dense[indices[k]]`.
///
/// # Safety
/// Every index is within `dense`, and the two lists are equally long.
#[inline(always)]
pub(crate) unsafe fn gather(indices: &[u32], values: &[f64], dense: &[f64]) -> f64 {
    let (index_chunks, index_rest) = indices.as_chunks::<4>();
    let (value_chunks, value_rest) = values.as_chunks::<4>();
    let mut lanes = [0.0; 4];
    for (index, value) in index_chunks.iter().zip(value_chunks) {
        for lane in 0..4 {
            // SAFETY: the caller's promise.
            lanes[lane] += value[lane] * unsafe { dense.at(index[lane] as usize) };
        }
    }
    let mut sum = (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
    for (&index, value) in index_rest.iter().zip(value_rest) {
        // SAFETY: the caller's promise.
        sum += value * unsafe { dense.at(index as usize) };
    }
    sum
}

/// `dense[indices[k]] -= factor * values[k]`.
///
/// # Safety
/// Every index is within `dense`.
#[inline(always)]
pub(crate) unsafe fn scatter(indices: &[u32], values: &[f64], factor: f64, dense: &mut [f64]) {
    for (&index, value) in indices.iter().zip(values) {
        // SAFETY: the caller's promise.
        unsafe { *dense.at_mut(index as usize) -= factor * value };
    }
}

/// Zeroes the entries of magnitude `tiny` or less and writes the others' indices, counted from
/// `first`, to `list`. Returns how many there are.
pub(crate) fn list_nonzeros(values: &mut [f64], first: usize, tiny: f64, list: &mut [u32]) -> usize {
    assert!(list.len() >= values.len());
    #[cfg(target_arch = "x86_64")]
    if has_avx2() {
        // SAFETY: the processor has the features, and the list is long enough.
        return unsafe { list_nonzeros_avx2(values, first, tiny, list) };
    }
    list_nonzeros_portable(values, first, tiny, list)
}

#[inline(always)]
fn list_nonzeros_portable(values: &mut [f64], first: usize, tiny: f64, list: &mut [u32]) -> usize {
    let mut count = 0;
    for (index, value) in values.iter_mut().enumerate() {
        let keep = value.abs() > tiny;
        *value = if keep { *value } else { 0.0 };
        list[count] = (first + index) as u32;
        count += usize::from(keep);
    }
    count
}

/// # Safety
/// `list` is as long as `values`.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,popcnt")]
unsafe fn list_nonzeros_avx2(values: &mut [f64], first: usize, tiny: f64, list: &mut [u32]) -> usize {
    use std::arch::x86_64::*;

    /// For each four-bit mask, the positions of its set bits.
    static POSITIONS: [[u32; 4]; 16] = {
        let mut table = [[0; 4]; 16];
        let mut mask = 0;
        while mask < 16 {
            let mut bit = 0;
            let mut count = 0;
            while bit < 4 {
                table[mask][count] = bit;
                count += (mask >> bit) & 1;
                bit += 1;
            }
            mask += 1;
        }
        table
    };
    let (chunks, rest) = values.as_chunks_mut::<4>();
    let mut count = 0;
    let mut base = _mm_set1_epi32(first as i32);
    for chunk in chunks.iter_mut() {
        // SAFETY: `count` is at most the entries before this chunk, so four more fit in the list.
        unsafe {
            let value = _mm256_loadu_pd(chunk.as_ptr());
            let keep = _mm256_cmp_pd::<_CMP_GT_OQ>(_mm256_andnot_pd(_mm256_set1_pd(-0.0), value), _mm256_set1_pd(tiny));
            _mm256_storeu_pd(chunk.as_mut_ptr(), _mm256_and_pd(value, keep));
            let mask = _mm256_movemask_pd(keep) as usize & 15;
            let positions = _mm_add_epi32(base, _mm_loadu_si128(POSITIONS[mask].as_ptr().cast()));
            _mm_storeu_si128(list.as_mut_ptr().add(count).cast(), positions);
            count += mask.count_ones() as usize;
        }
        base = _mm_add_epi32(base, _mm_set1_epi32(4));
    }
    count + list_nonzeros_portable(rest, first + 4 * chunks.len(), tiny, &mut list[count..])
}

/// Asks for `values` to be brought into the cache.
#[inline(always)]
pub(crate) fn prefetch(values: &[f64]) {
    #[cfg(target_arch = "x86_64")]
    for line in values.chunks(8) {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        // SAFETY: every x86-64 processor has the instruction, and it reads nothing.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(line.as_ptr().cast()) };
    }
    let _ = values;
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::random::Random;

    #[test]
    fn the_twins_give_the_same_bits() {
        let mut random = Random::new(1);
        for length in 0..70 {
            let mut draw = || (0..length).map(|_| random.unit() - 0.5).collect::<Vec<_>>();
            let (a, b) = (draw(), draw());
            let wide = vectorized!(|| dot(&a, &b));
            assert_eq!(wide.to_bits(), dot(&a, &b).to_bits());
            assert!((wide - a.iter().zip(&b).map(|(a, b)| a * b).sum::<f64>()).abs() < 1e-12);

            if length >= 8 {
                assert_eq!(negative_mask(|k| a[k]), (0..8).map(|k| u32::from(a[k] < 0.0) << k).sum());
                assert_eq!(negative_mask(|k| [-0.0, -1e-300][k % 2]), 0b1010_1010);
            }
            let list: Vec<u32> = (0..length / 8 * 8).map(|_| random.below(20) as u32).collect();
            assert_eq!(find_in_chunks(&list, 3), list.iter().position(|&entry| entry == 3));

            let (mut chosen, mut portable) = ((a.clone(), vec![0; length]), (a.clone(), vec![0; length]));
            let count = list_nonzeros(&mut chosen.0, 7, 0.25, &mut chosen.1);
            assert_eq!(count, list_nonzeros_portable(&mut portable.0, 7, 0.25, &mut portable.1));
            assert_eq!((&chosen.0, &chosen.1[..count]), (&portable.0, &portable.1[..count]));
        }
    }
}
