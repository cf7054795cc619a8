//! Numbers as a textbook prints them.

/// A fraction with a larger denominator is no easier to read than a decimal.
const LARGEST_DENOMINATOR: f64 = 9999.0;
/// A number is a fraction up to rounding if it is this close, relative to its size.
const ROUNDING: f64 = 1e-12;

/// `value` as a fraction in lowest terms, from its continued fraction, if it is a small one.
pub(super) fn fraction(value: f64) -> Option<(i64, i64)> {
    let (mut rest, mut last, mut before) = (value.abs(), (1.0, 0.0), (0.0, 1.0));
    loop {
        let whole = rest.floor();
        (last, before) = ((whole * last.0 + before.0, whole * last.1 + before.1), last);
        if !(last.1 <= LARGEST_DENOMINATOR && last.0 < 1e7) {
            return None;
        }
        if (last.0 / last.1 - value.abs()).abs() <= ROUNDING * value.abs() {
            return Some((last.0.copysign(value) as i64, last.1 as i64));
        }
        rest = 1.0 / (rest - whole);
    }
}

/// `value` to `digits` significant digits, but with every digit before the point up to twelve.
pub(super) fn decimal(value: f64, digits: usize) -> String {
    let whole_digits = if value.abs() < 1e12 { value.abs().max(1.0).log10() as usize + 1 } else { 1 };
    let rounded = format!("{value:.*e}", digits.max(whole_digits) - 1).parse().unwrap_or(value);
    crate::text::Exact(rounded).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_small_fractions_are_found() {
        assert_eq!(fraction(-2.0 / 3.0), Some((-2, 3)));
        assert_eq!(fraction(0.1 + 0.2), Some((3, 10)));
        assert_eq!(fraction(3.0 - 4e-16), Some((3, 1)));
        assert_eq!(fraction(0.0), Some((0, 1)));
        assert_eq!([std::f64::consts::PI, 0.333_333, 1e-9, f64::NAN].map(fraction), [None; 4]);
    }

    #[test]
    fn decimals_keep_their_whole_part() {
        assert_eq!([decimal(2.0 / 3.0, 4), decimal(1_953_125.0, 4), decimal(-1e-8, 4)], ["0.6667", "1953125", "-1e-8"]);
    }
}
