//! The model formats.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

/// A format of model files.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// MPS. Reading takes the free and the fixed form; writing gives the free one.
    Mps,
    /// MPS with its fields in fixed columns, where names may hold blanks.
    FixedMps,
    /// The CPLEX LP format.
    Lp,
    /// A standard-form problem with every coefficient.
    Dense,
    /// A standard-form problem with its nonzeros.
    Sparse,
    /// DIMACS minimum-cost flow. Reading takes assignment and maximum-flow files too.
    Dimacs,
}

const FORMATS: [Format; 6] = [Format::Mps, Format::FixedMps, Format::Lp, Format::Dense, Format::Sparse, Format::Dimacs];

impl Format {
    /// The name that [`str::parse`] accepts, such as `fixed-mps`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Mps => "mps",
            Self::FixedMps => "fixed-mps",
            Self::Lp => "lp",
            Self::Dense => "dense",
            Self::Sparse => "sparse",
            Self::Dimacs => "dimacs",
        }
    }

    /// The format that a file's extension names, looking past `.gz` and `.bz2`.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let name = path.as_ref().file_name()?.to_string_lossy().to_ascii_lowercase();
        let unpacked = name.strip_suffix(".gz").or(name.strip_suffix(".bz2")).unwrap_or(&name);
        match unpacked.rsplit_once('.')?.1 {
            "min" => Some(Self::Dimacs),
            extension => extension.parse().ok(),
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A name that no [`Format`] has.
#[derive(Debug, Clone, thiserror::Error)]
#[error("expected one of {}", FORMATS.map(Format::name).join(", "))]
#[non_exhaustive]
pub struct UnknownFormat;

impl FromStr for Format {
    type Err = UnknownFormat;

    fn from_str(name: &str) -> Result<Self, UnknownFormat> {
        FORMATS.into_iter().find(|format| format.name().eq_ignore_ascii_case(name)).ok_or(UnknownFormat)
    }
}
