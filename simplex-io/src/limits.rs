//! Bounds on what a reader takes in, so that a damaged or hostile file cannot exhaust the machine.

/// Limits on input. The defaults are well above real use.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Limits {
    pub(crate) dimension: usize,
    pub(crate) nonzeros: usize,
    pub(crate) line_bytes: usize,
    unpacked_bytes: Option<u64>,
}

const UNPACKED_BYTES: u64 = 4 << 30;
/// Real models pack to no less than about a hundredth; a file far beyond that is a bomb.
const EXPANSION: u64 = 200;
const ALWAYS_ALLOWED_BYTES: u64 = 32 << 20;
/// Keeps rows, columns and nonzeros together within the solver's 32-bit indices.
const MOST_INDICES: usize = i32::MAX as usize;

impl Default for Limits {
    fn default() -> Self {
        Self { dimension: 50_000_000, nonzeros: 500_000_000, line_bytes: 64 << 20, unpacked_bytes: None }
    }
}

impl Limits {
    /// The default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// The most rows, and the most columns. By default 50 million.
    #[must_use]
    pub fn dimension(self, dimension: usize) -> Self {
        Self { dimension: dimension.min(MOST_INDICES), ..self }
    }

    /// The most matrix entries; in a dense file, zeros count too. By default 500 million.
    #[must_use]
    pub fn nonzeros(self, nonzeros: usize) -> Self {
        Self { nonzeros: nonzeros.min(MOST_INDICES), ..self }
    }

    /// The longest line. By default 64 MiB.
    #[must_use]
    pub fn line_bytes(self, line_bytes: usize) -> Self {
        Self { line_bytes, ..self }
    }

    /// The most bytes after unpacking. By default 4 GiB, and at most 32 MiB plus 200 times the packed size.
    #[must_use]
    pub fn unpacked_bytes(self, bytes: u64) -> Self {
        Self { unpacked_bytes: Some(bytes), ..self }
    }

    pub(crate) fn unpacked_after(&self, packed: u64) -> u64 {
        self.unpacked_bytes
            .unwrap_or(UNPACKED_BYTES.min(packed.saturating_mul(EXPANSION).saturating_add(ALWAYS_ALLOWED_BYTES)))
    }
}

/// Refuses `count` things if they exceed `limit`.
pub(crate) fn within(count: usize, limit: usize, things: &str) -> Result<(), String> {
    if count <= limit { Ok(()) } else { Err(format!("the model has more {things} than the limit of {limit}")) }
}
