//! The model formats, and telling them apart by content.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::text::decode;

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
}

const FORMATS: [Format; 5] = [Format::Mps, Format::FixedMps, Format::Lp, Format::Dense, Format::Sparse];

impl Format {
    /// The name that [`str::parse`] accepts, such as `fixed-mps`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Mps => "mps",
            Self::FixedMps => "fixed-mps",
            Self::Lp => "lp",
            Self::Dense => "dense",
            Self::Sparse => "sparse",
        }
    }

    /// The format that a file's extension names, looking past `.gz` and `.bz2`.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let name = path.as_ref().file_name()?.to_string_lossy().to_ascii_lowercase();
        let unpacked = name.strip_suffix(".gz").or(name.strip_suffix(".bz2")).unwrap_or(&name);
        unpacked.rsplit_once('.')?.1.parse().ok()
    }

    /// The format of a file that starts with `head`. `Dense` stands for the sparse format too.
    pub(crate) fn detect(head: &[u8]) -> Option<Self> {
        let lines = head.split(|&byte| byte == b'\n' || byte == b'\r').map(<[u8]>::trim_ascii);
        let mut lines = lines.filter(|line| line.iter().any(|byte| !b",;\"".contains(byte)));
        let comment = lines.clone().next().map(|line| line[0]);
        // A title may be any words, "Maximize profit" too, but only here do two numbers follow.
        let mut content = lines.clone().filter(|line| line[0] != b'#' && !line.starts_with(b"sep="));
        let opening = [content.next(), content.next()];
        let is_size = |line: &&[u8]| {
            let data = decode(line.split(|&byte| byte == b'#').next().unwrap_or_default());
            let separates = |c: char| c.is_whitespace() || ",;\"\u{feff}".contains(c);
            let mut fields = data.split(separates).filter(|field| !field.is_empty());
            fields.clone().count() >= 2 && fields.all(|field| field.parse::<f64>().is_ok_and(f64::is_finite))
        };
        if opening.iter().flatten().any(is_size) {
            return Some(Self::Dense);
        }
        let first = lines.find(|line| !b"*\\#$".contains(&line[0]));
        let word = first
            .and_then(|line| line.split(|byte| !byte.is_ascii_alphabetic()).next())
            .map(<[u8]>::to_ascii_lowercase);
        match (word.as_deref(), comment) {
            (Some(b"name" | b"rows" | b"objsense" | b"objsens" | b"objname"), _) | (None, Some(b'*')) => {
                Some(Self::Mps)
            }
            (Some(word), _) if crate::lp::sense_of(word).is_some() => Some(Self::Lp),
            (_, Some(b'\\')) => Some(Self::Lp),
            // lp_solve's dialect, which the LP reader refuses by name.
            (_, Some(b'/')) if lines.any(|line| line.starts_with(b"max:") || line.starts_with(b"min:")) => {
                Some(Self::Lp)
            }
            _ => None,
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
