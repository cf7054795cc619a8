//! Splitting a line of MPS into fields, by blanks or by position.

use crate::input::{Line, PADDING};

/// No valid line has this many fields, so any more need not be seen.
const MOST: usize = 7;
/// Where the six fields of the fixed form stand.
pub(super) const FIXED: [std::ops::Range<usize>; 6] = [1..3, 4..12, 14..22, 24..36, 39..47, 49..61];

/// Columns after this many hold a card's sequence number.
const CARD: usize = 72;

#[derive(Default)]
pub(super) struct Fields<'a> {
    list: [&'a [u8]; MOST],
    count: usize,
}

impl<'a> Fields<'a> {
    #[inline(always)]
    pub fn free(line: Line<'a>) -> Self {
        if line.text.len() >= PADDING {
            return Self::of(line.text.split(|&byte| byte <= b' '));
        }
        // One bit for each byte above a blank, eight bytes at a time: no branch depends on a byte.
        const EACH: u64 = 0x0101_0101_0101_0101;
        let mut filled = 0;
        for (k, chunk) in line.padded.as_chunks::<8>().0.iter().enumerate() {
            let bytes = u64::from_le_bytes(*chunk);
            let high = (((bytes & (0x7f * EACH)) + 0x5f * EACH) | bytes) & (0x80 * EACH);
            filled |= (high.wrapping_mul(0x0002_0408_1020_4081) >> 56) << (8 * k);
        }
        filled &= (1 << line.text.len()) - 1;
        let (mut starts, mut ends) = (filled & !(filled << 1), !filled & (filled << 1));
        let (mut list, mut count) = ([&line.text[..0]; MOST], 0);
        while starts != 0 && count < MOST {
            list[count] = &line.text[starts.trailing_zeros() as usize..ends.trailing_zeros() as usize];
            starts &= starts - 1;
            ends &= ends - 1;
            count += 1;
        }
        Self { list, count }
    }

    /// The fields that are not blank, if nothing stands between them.
    ///
    /// Programs count a line's columns in bytes, and people in characters.
    pub fn fixed(text: &'a [u8]) -> Option<Self> {
        Self::by_position(text, |column| column.min(text.len())).or_else(|| {
            let starts: Vec<usize> =
                std::str::from_utf8(text).ok()?.char_indices().map(|(at, _)| at).take(CARD + 1).collect();
            Self::by_position(text, |column| starts.get(column).copied().unwrap_or(text.len()))
        })
    }

    /// The same, but for a `$` comment, which starts where the third or the fifth field would.
    pub fn fixed_before_comment(text: &'a [u8]) -> Option<Self> {
        let comment = [FIXED[2].start, FIXED[4].start].into_iter().find(|&at| text.get(at) == Some(&b'$'));
        Self::fixed(&text[..comment?])
    }

    /// `offset` gives the byte at which a column starts.
    fn by_position(text: &'a [u8], offset: impl Fn(usize) -> usize) -> Option<Self> {
        let part = |start: usize, end: usize| &text[offset(start)..offset(end)];
        let gap_starts = std::iter::once(0).chain(FIXED.iter().map(|field| field.end));
        let mut gaps = gap_starts.zip(FIXED.iter().map(|field| field.start).chain([CARD]));
        let fits = gaps.all(|(start, end)| part(start, end).iter().all(|&byte| byte == b' ')) && !text.contains(&b'\t');
        fits.then(|| Self::of(FIXED.iter().map(|field| part(field.start, field.end).trim_ascii())))
    }

    /// The fields before one that opens a `$` comment. A name may start with `$` too.
    pub fn before_comment(&self) -> Self {
        let opens = |(k, field): (usize, &&[u8])| (k >= 2 && field[0] == b'$') || (k == 1 && *field == b"$");
        Self { list: self.list, count: self.iter().enumerate().position(opens).unwrap_or(self.count) }
    }

    fn of(parts: impl Iterator<Item = &'a [u8]>) -> Self {
        let mut fields = Self::default();
        for part in parts.filter(|part| !part.is_empty()).take(MOST) {
            fields.list[fields.count] = part;
            fields.count += 1;
        }
        fields
    }
}

impl<'a> std::ops::Deref for Fields<'a> {
    type Target = [&'a [u8]];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.list[..self.count]
    }
}
