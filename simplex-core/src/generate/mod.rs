//! Seeded test problems of a chosen size.
//!
//! Every problem is feasible and bounded. A family, size and seed give the same model on every platform.
//!
//! The pivot counts of the cubes hold for the primal simplex with presolve, scaling and perturbation off.
//!
//! ```
//! use simplex_core::generate::Family;
//!
//! let model = Family::Transportation.generate(20_000, 1)?;
//! assert_eq!((model.num_rows(), model.num_columns()), (200, 10_000));
//! # Ok::<(), simplex_core::Error>(())
//! ```

mod cubes;
mod dense;
mod draft;
mod families;
mod planning;
mod shuffle;
#[cfg(test)]
mod tests;

use std::fmt;
use std::str::FromStr;

pub use shuffle::shuffled;

use crate::runtime::random::Random;
use crate::{Error, Model};

/// A dense problem of this dimension has as many nonzeros as the largest sparse one.
const MAX_DENSE: usize = 10_000;
/// Some gigabytes of model; a larger size is more likely a slip than a wish.
const MAX_NONZEROS: usize = 100_000_000;
/// Less would be lost in the solver's tolerances.
const LEAST_NOISE: f64 = 1e-9;

/// What some families take beside a size and a seed.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Parameters {
    noise: Option<f64>,
    degeneracy: Option<f64>,
}

impl Parameters {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// For [`Family::Smoothed`], the standard deviation of the noise, from 1e-9 to 1. By default 0.01.
    #[must_use]
    pub fn noise(self, deviation: f64) -> Self {
        Self { noise: Some(deviation), ..self }
    }

    /// For [`Family::Degenerate`], the share of the basic variables that are zero. By default a half.
    #[must_use]
    pub fn degeneracy(self, share: f64) -> Self {
        Self { degeneracy: Some(share), ..self }
    }
}

/// A kind of test problem.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// Shipping from sources to sinks in the plane, with a route for every pair. Wide.
    Transportation,
    /// Several commodities that share the arcs of one network.
    MultiCommodity,
    /// The relaxation of covering elements by the cheapest sets. Degenerate.
    SetCover,
    /// Production planning in which stock links each period to the next.
    Staircase,
    /// The cube on which Dantzig's rule takes 2ⁿ − 1 pivots.
    KleeMinty,
    /// A two-stage stochastic program: plants are sized, then each of many scenarios ships from them.
    Stochastic,
    /// Investment in generation and storage, tied to the dispatch of every hour in several zones.
    Energy,
    /// The cube on which Bland's rule takes 2Fₙ₊₁ − 1 pivots, with the Fibonacci numbers F.
    AvisChvatal,
    /// The cube on which steepest edge takes 2ⁿ − 1 pivots.
    GoldfarbSit,
    /// The cube on which the shadow-vertex rule takes 2ⁿ − 1 pivots.
    Goldfarb,
    /// Kuhn and Quandt's square problems, with uniform positive entries.
    Dense,
    /// Avis and Chvátal's cube with normal [noise](Parameters::noise) on every entry and cost.
    Smoothed,
    /// A square dense problem whose first and optimal vertices have a chosen [degeneracy](Parameters::degeneracy).
    Degenerate,
}

impl Family {
    /// Every family.
    pub fn all() -> &'static [Self] {
        &[
            Self::Transportation,
            Self::MultiCommodity,
            Self::SetCover,
            Self::Staircase,
            Self::KleeMinty,
            Self::Stochastic,
            Self::Energy,
            Self::AvisChvatal,
            Self::GoldfarbSit,
            Self::Goldfarb,
            Self::Dense,
            Self::Smoothed,
            Self::Degenerate,
        ]
    }

    /// The name that [`FromStr`] reads, such as `set-cover`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Transportation => "transportation",
            Self::MultiCommodity => "multi-commodity",
            Self::SetCover => "set-cover",
            Self::Staircase => "staircase",
            Self::KleeMinty => "klee-minty",
            Self::Stochastic => "stochastic",
            Self::Energy => "energy",
            Self::AvisChvatal => "avis-chvatal",
            Self::GoldfarbSit => "goldfarb-sit",
            Self::Goldfarb => "goldfarb",
            Self::Dense => "dense",
            Self::Smoothed => "smoothed",
            Self::Degenerate => "degenerate",
        }
    }

    /// Whether a size is the number of columns. Otherwise it is about the number of nonzeros.
    pub fn is_sized_by_dimension(self) -> bool {
        self.most_size() != MAX_NONZEROS
    }

    /// Whether the seed makes a difference. It makes none to the cubes.
    pub fn is_seeded(self) -> bool {
        !matches!(self, Self::KleeMinty | Self::AvisChvatal | Self::GoldfarbSit | Self::Goldfarb)
    }

    fn most_size(self) -> usize {
        match self {
            // The last right-hand side is 5ⁿ or 5ⁿ⁻¹, and model files read 1e20 as infinite.
            Self::KleeMinty | Self::Goldfarb => 28,
            // With these, the numbers that decide a choice span nearly all the digits of a double.
            Self::AvisChvatal => 24,
            Self::GoldfarbSit => 15,
            Self::Dense | Self::Smoothed | Self::Degenerate => MAX_DENSE,
            _ => MAX_NONZEROS,
        }
    }

    /// A problem with about `size` nonzeros, from 1 to 100 million, or [of that dimension](Self::is_sized_by_dimension).
    pub fn generate(self, size: usize, seed: u64) -> Result<Model, Error> {
        self.generate_with(size, seed, Parameters::new())
    }

    /// The error that [`generate_with`](Self::generate_with) would give, without the work.
    pub fn check(self, size: usize, parameters: Parameters) -> Result<(), Error> {
        let (unit, most) = (if self.is_sized_by_dimension() { "dimensions" } else { "nonzeros" }, self.most_size());
        let fault = match parameters {
            _ if !(1..=most).contains(&size) => {
                format!("a problem of the family {self} has 1 to {most} {unit}, not {size}")
            }
            Parameters { noise: Some(_), .. } if self != Self::Smoothed => {
                format!("only a smoothed problem has noise, not one of the family {self}")
            }
            Parameters { degeneracy: Some(_), .. } if self != Self::Degenerate => {
                format!("only a degenerate problem has a share of degeneracy, not one of the family {self}")
            }
            Parameters { noise: Some(noise), .. } if !(LEAST_NOISE..=1.0).contains(&noise) => {
                format!("the noise must be from {LEAST_NOISE:e} to 1, not {noise}")
            }
            Parameters { degeneracy: Some(share), .. } if !(0.0..=1.0).contains(&share) => {
                format!("the share of degeneracy must be from 0 to 1, not {share}")
            }
            _ => return Ok(()),
        };
        Err(Error::InvalidOption(fault))
    }

    /// Like [`generate`](Self::generate). A parameter that the family lacks is an error.
    pub fn generate_with(self, size: usize, seed: u64, parameters: Parameters) -> Result<Model, Error> {
        self.check(size, parameters)?;
        let random = &mut Random::new(seed);
        let mut model = match self {
            Self::Transportation => families::transportation(size, random),
            Self::MultiCommodity => families::multi_commodity(size, random),
            Self::SetCover => families::set_cover(size, random),
            Self::Staircase => families::staircase(size, random),
            Self::KleeMinty => cubes::klee_minty(size),
            Self::Stochastic => planning::stochastic(size, random),
            Self::Energy => planning::energy(size, random),
            Self::AvisChvatal => cubes::avis_chvatal(size),
            Self::GoldfarbSit => cubes::goldfarb_sit(size),
            Self::Goldfarb => cubes::goldfarb(size),
            Self::Dense => dense::uniform(size, random),
            Self::Smoothed => dense::smoothed(size, parameters.noise.unwrap_or(0.01), random),
            Self::Degenerate => dense::degenerate(size, parameters.degeneracy.unwrap_or(0.5), random),
        }?;
        model.set_name(self.as_str());
        Ok(model)
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl FromStr for Family {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::all().iter().copied().find(|family| family.as_str() == name).ok_or_else(|| {
            let names: Vec<_> = Self::all().iter().map(|family| family.as_str()).collect();
            Error::InvalidOption(format!("unknown family {name:?}: expected one of {}", names.join(", ")))
        })
    }
}
