//! The sizes that a model's own numbers give to its values and its reduced costs.
//!
//! A sum is as large as its bound or cost, or as its largest term. It passes that size on to its entries, divided
//! by its largest coefficient. So no entry grows on the way, and a big-M row blows nothing up.

use super::specks::Floors;
use crate::data::lp::Lp;
use crate::proof::sum::entries;
use crate::proof::variables::{Space, bounds, magnitude};
use crate::runtime::simd::larger;

/// Sizes travel this many rows. Numbers that are farther off say little.
const SWEEPS: usize = 3;
/// A speck in the matrix shows that its row was computed from numbers about this many times as large.
const BEHIND_A_SPECK: f64 = 1e13;

/// By variable.
pub(super) fn of(lp: &Lp, space: Space, floors: &Floors) -> Vec<f64> {
    let columns = lp.columns();
    let own = |k: usize| match space {
        Space::Primal => magnitude(bounds(lp, k)),
        Space::Dual => lp.cost.get(k).map_or(0.0, |cost| cost.abs()),
    };
    // Each term as its sum, its entry and its coefficient; and apart from them those whose coefficient is a speck.
    let (mut terms, mut specks) = (Vec::with_capacity(lp.matrix.nnz()), Vec::new());
    for j in 0..columns {
        for (i, coefficient) in entries(lp, j) {
            let (sum, entry) = if space == Space::Primal { (columns + i, j) } else { (j, columns + i) };
            let list = if floors.is_speck(i, j, coefficient) { &mut specks } else { &mut terms };
            list.push((sum as u32, entry as u32, coefficient.abs()));
        }
    }
    let mut sizes: Vec<f64> = (0..columns + lp.rows()).map(own).collect();
    let mut largest = vec![0.0f64; sizes.len()];
    terms.iter().for_each(|&(sum, _, coefficient)| largest[sum as usize] = larger(largest[sum as usize], coefficient));
    for sweep in 0..SWEEPS {
        let mut has_grown = sweep == 0;
        for &(sum, entry, _) in &terms {
            let size = sizes[sum as usize] / largest[sum as usize];
            has_grown |= size > sizes[entry as usize];
            sizes[entry as usize] = larger(size, sizes[entry as usize]);
        }
        if !has_grown {
            break;
        }
        raise_sums(&mut sizes, &terms, 1.0);
    }
    raise_sums(&mut sizes, &specks, BEHIND_A_SPECK);
    sizes
}

/// Makes each sum as large as `factor` times its largest term.
fn raise_sums(sizes: &mut [f64], terms: &[(u32, u32, f64)], factor: f64) {
    for &(sum, entry, coefficient) in terms {
        sizes[sum as usize] = larger(factor * coefficient * sizes[entry as usize], sizes[sum as usize]);
    }
}
