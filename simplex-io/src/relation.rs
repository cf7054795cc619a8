//! The relation between the two sides of a row, in every spelling.

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

impl Relation {
    /// The relation that starts `text`, and its length.
    #[inline]
    pub fn at(text: &[u8]) -> Option<(Self, usize)> {
        Some(match text {
            [b'<', b'=', ..] | [b'=', b'<', ..] => (Self::AtMost, 2),
            [b'>', b'=', ..] | [b'=', b'>', ..] => (Self::AtLeast, 2),
            [b'=', b'=', ..] => (Self::Equal, 2),
            [b'<', ..] => (Self::AtMost, 1),
            [b'>', ..] => (Self::AtLeast, 1),
            [b'=', ..] => (Self::Equal, 1),
            // ≤, ≦ and ⩽, then their mirror images.
            [0xe2, 0x89, 0xa4 | 0xa6, ..] | [0xe2, 0xa9, 0xbd, ..] => (Self::AtMost, 3),
            [0xe2, 0x89, 0xa5 | 0xa7, ..] | [0xe2, 0xa9, 0xbe, ..] => (Self::AtLeast, 3),
            _ => return None,
        })
    }

    /// The lower and the upper bound that `… relation value` puts on what stands to the left.
    pub fn limits(self, value: f64) -> (Option<f64>, Option<f64>) {
        ((self != Self::AtMost).then_some(value), (self != Self::AtLeast).then_some(value))
    }
}
