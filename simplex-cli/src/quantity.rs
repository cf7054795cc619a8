//! Counts and sizes as people write them in arguments.

const PREFIXES: [char; 4] = ['k', 'm', 'g', 't'];

/// Parses a whole number such as `5000`, `1e6`, `1_000_000` or `2.5M`, where k is 1000.
pub fn count<T: TryFrom<u64>>(text: &str) -> Result<T, &'static str> {
    parse(&text.to_ascii_lowercase(), 1000.0).ok_or("expected a whole number, such as 5000, 1e6 or 2M")
}

/// Parses a number of bytes such as `4096`, `64M` or `1.5GiB`, where K is 1024.
pub fn bytes<T: TryFrom<u64>>(text: &str) -> Result<T, &'static str> {
    let text = text.to_ascii_lowercase();
    let bare = text.strip_suffix("ib").or(text.strip_suffix('b')).unwrap_or(&text);
    parse(bare, 1024.0).ok_or("expected a number of bytes, such as 4096, 64M or 2G")
}

fn parse<T: TryFrom<u64>>(text: &str, kilo: f64) -> Option<T> {
    let digits = text.replace('_', "");
    if let Ok(exact) = digits.parse::<u64>() {
        return exact.try_into().ok();
    }
    let power = PREFIXES.iter().position(|&prefix| digits.ends_with(prefix)).map_or(0, |k| k as i32 + 1);
    let number: f64 = digits.strip_suffix(PREFIXES).unwrap_or(&digits).trim_end().parse().ok()?;
    let value = number * kilo.powi(power);
    let is_whole = power > 0 || value.fract() == 0.0;
    (is_whole && (0.0..u64::MAX as f64).contains(&value)).then(|| (value.round() as u64).try_into().ok())?
}

#[cfg(test)]
mod tests {
    use super::{bytes, count};

    #[test]
    fn counts_and_sizes_have_short_forms() {
        assert_eq!(
            ["12", "1e6", "2.5E3", "1_000", "1.1k", "64M"].map(count),
            [12, 1_000_000, 2500, 1000, 1100, 64_000_000u64].map(Ok)
        );
        assert_eq!(
            ["10", "1e3", "64M", "64 MiB", "1.5kb", "4G"].map(bytes),
            [10, 1000, 64 << 20, 64 << 20, 1536, 4u64 << 30].map(Ok)
        );
        assert_eq!(count("18446744073709551615"), Ok(u64::MAX));
        assert!(
            ["", "M", "1.5", "-1", "1e30", "nan", "inf", "1MM"].into_iter().all(|text| count::<u64>(text).is_err())
        );
        assert!(count::<u32>("1e10").is_err());
    }
}
