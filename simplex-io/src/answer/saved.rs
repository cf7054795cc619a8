//! A JSON answer read back.

use std::io::{self, BufRead, BufReader, Read};

use serde::Deserialize;

use super::VERSION;
use crate::printable;
use crate::ratio::Ratio;

/// Why a saved answer cannot be read, or cannot be checked against a model.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum AnswerError {
    /// Reading failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The text is not a JSON answer. The message gives the line and column.
    #[error("not a JSON answer: {0}")]
    Malformed(String),
    /// The answer holds no proof.
    #[error("no proof to check: {0}")]
    NoProof(String),
    /// The answer's columns or rows are not the model's.
    #[error("the answer is for another model: {0}")]
    OtherModel(String),
    /// The answer maximises where the model minimises, or the other way round.
    #[error("the answer and the model optimise in opposite senses")]
    OtherSense,
}

/// An answer as it stands in a JSON file: claims that [`verify`](crate::verify()) can check.
#[derive(Debug, Clone)]
pub struct SavedAnswer(pub(crate) Claims);

#[derive(Debug, Clone, Deserialize)]
#[serde(expecting = "an object")]
pub(crate) struct Claims {
    version: u64,
    pub status: String,
    pub sense: Option<String>,
    pub objective: Option<f64>,
    pub tolerance: Option<f64>,
    pub feasibility_tolerance: Option<f64>,
    pub vertex: Option<bool>,
    pub adjusted: Option<Adjusted>,
    pub columns: Option<Vec<Claim>>,
    pub rows: Option<Vec<Claim>>,
    pub farkas: Option<Vec<f64>>,
    pub ray: Option<Vec<f64>>,
    pub exact: Option<ExactClaims>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(expecting = "an object")]
pub(crate) struct Adjusted {
    pub largest: f64,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(expecting = "an object")]
pub(crate) struct ExactClaims {
    pub objective: Option<Ratio>,
    pub values: Option<Vec<Ratio>>,
    pub duals: Option<Vec<Ratio>>,
    pub farkas: Option<Vec<Ratio>>,
    pub ray: Option<Vec<Ratio>>,
}

#[derive(Debug, Clone, Deserialize)]
pub(crate) struct Claim {
    pub name: String,
    #[serde(alias = "activity")]
    pub value: Option<f64>,
    #[serde(alias = "reduced_cost")]
    pub dual: Option<f64>,
    #[serde(default)]
    pub basis: Place,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Place {
    Basic,
    Lower,
    Upper,
    Zero,
    #[default]
    #[serde(skip)]
    Unstated,
}

impl SavedAnswer {
    /// Reads an answer in UTF-8, or in UTF-16 with a byte-order mark as PowerShell redirects it.
    pub fn read(input: impl Read) -> Result<Self, AnswerError> {
        let mut input = BufReader::new(input);
        let claims: Result<Claims, _> = match encoding_rs::Encoding::for_bom(input.fill_buf()?) {
            Some((encoding, _)) => {
                let mut bytes = Vec::new();
                input.read_to_end(&mut bytes)?;
                serde_json::from_str(&encoding.decode(&bytes).0)
            }
            None => serde_json::from_reader(input),
        };
        match claims {
            Ok(claims) if claims.version == VERSION => Ok(Self(claims)),
            Ok(claims) => Err(AnswerError::Malformed(format!("version {}, expected {VERSION}", claims.version))),
            Err(error) if error.is_io() => Err(AnswerError::Io(error.into())),
            Err(error) => Err(AnswerError::Malformed(printable(&error.to_string()).into_owned())),
        }
    }

    /// The status that it claims, such as `optimal`.
    pub fn status(&self) -> &str {
        &self.0.status
    }

    /// The objective that it claims.
    pub fn objective(&self) -> Option<f64> {
        self.0.objective
    }

    /// Whether it claims to be a basic solution.
    pub fn is_vertex(&self) -> bool {
        self.0.vertex != Some(false)
    }

    /// The most by which it says that it moved a bound or cost, if it says that it moved any.
    pub fn largest_adjustment(&self) -> Option<f64> {
        self.0.adjusted.as_ref().map(|adjusted| adjusted.largest)
    }
}
