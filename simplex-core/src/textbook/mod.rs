//! The primal simplex method as a course teaches it, one vertex at a time.
//!
//! It is the engine of [`Solver`](crate::Solver) without presolve, scaling, perturbation or Harris's
//! ratio test, and its verdict is checked in the same way.
//!
//! ```
//! use std::ops::ControlFlow;
//! use simplex_core::textbook::{Settings, StandardForm, Trace};
//! use simplex_core::{ModelBuilder, Sense};
//!
//! let mut builder = ModelBuilder::new(Sense::Maximize);
//! let x = builder.add_var(3.0, 0.0..);
//! builder.add_row([(x, 2.0)], ..=8.0);
//! let form = StandardForm::new(&builder.build()?)?;
//!
//! let mut tableaus = Vec::new();
//! let ending = Trace::new(&form, Settings::new().basis(vec![1]))?.run(|step| {
//!     tableaus.push(step.tableau());
//!     ControlFlow::Continue(())
//! });
//! assert_eq!(tableaus, [[[2.0, 8.0], [3.0, 0.0]], [[0.5, 4.0], [-1.5, -12.0]]]);
//! assert_eq!(ending.solution().objective(), Some(12.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod form;
mod start;
mod step;
mod walk;

use std::ops::ControlFlow;

pub use form::{Origin, StandardForm};
pub use start::BasisFault;
pub use step::{Note, Step};
use walk::Walk;

use crate::certify::certify;
use crate::{Cancel, Options, Solution};

/// How a trace runs. By default: Phase 1, then the most negative reduced cost, to the end.
#[derive(Debug, Clone, Default)]
pub struct Settings {
    bland: bool,
    basis: Option<Vec<usize>>,
    limits: Options,
}

impl Settings {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether the least index enters, and not the most negative reduced cost.
    #[must_use]
    pub fn bland(self, bland: bool) -> Self {
        Self { bland, ..self }
    }

    /// Starts Phase 2 from these variables, by row and counted from 0.
    #[must_use]
    pub fn basis(self, basis: Vec<usize>) -> Self {
        Self { basis: Some(basis), ..self }
    }

    /// Stops after this many pivots, both phases counted.
    #[must_use]
    pub fn max_steps(self, steps: u64) -> Self {
        Self { limits: self.limits.max_steps(steps), ..self }
    }

    /// Stops at the next vertex once `cancel` is raised.
    #[must_use]
    pub fn cancel(self, cancel: Cancel) -> Self {
        Self { limits: self.limits.cancel(cancel), ..self }
    }
}

/// A run of the textbook method that is ready to start.
#[derive(Debug)]
pub struct Trace<'a> {
    form: &'a StandardForm,
    settings: Settings,
}

/// How a trace ended.
#[derive(Debug, Clone)]
pub struct Ending {
    solution: Solution,
    cycled: bool,
}

impl<'a> Trace<'a> {
    /// Checks the basis, if the settings give one.
    pub fn new(form: &'a StandardForm, settings: Settings) -> Result<Self, BasisFault> {
        settings.basis.as_ref().map_or(Ok(()), |basis| start::check_basis(&form.model().lp, basis))?;
        Ok(Self { form, settings })
    }

    /// Calls `visit` at each vertex as it is reached. `Break` stops the method there.
    pub fn run(self, mut visit: impl FnMut(&Step) -> ControlFlow<()>) -> Ending {
        let model = self.form.model();
        let (lp, settings) = (&model.lp, &self.settings);
        let mut walk = Walk {
            lp,
            settings,
            visit: &mut visit,
            monitor: settings.limits.monitor(1.0, None),
            rows: lp.row_lower.iter().map(|&side| if side < 0.0 { -1.0 } else { 1.0 }).enumerate().collect(),
            basic: settings.basis.clone().unwrap_or_else(|| (lp.columns()..lp.columns() + lp.rows()).collect()),
            notes: Vec::new(),
            cycled: false,
        };
        let (vertex, claim) = walk.run();
        let solution = Solution { statistics: walk.monitor.statistics(), ..certify(model, vertex, claim) };
        Ending { solution, cycled: walk.cycled }
    }
}

impl Ending {
    /// The checked answer for [`StandardForm::model`]. Its duals are the multipliers `A_B⁻ᵀ c_B`,
    /// and its reduced costs are `−λ`.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// Whether a basis came back.
    pub fn cycled(&self) -> bool {
        self.cycled
    }
}
