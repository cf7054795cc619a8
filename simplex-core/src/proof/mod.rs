//! From a claim to a proved answer, on the model as the user gave it. `docs/proofs.md` says what that means.
//!
//! Every sum is judged beside its own terms, and beyond that only [`rounding`] in the data is forgiven. A claim that
//! leaves doubt goes to [`refine`], which solves its basis accurately and pivots on.

mod accuracy;
mod direction;
mod evidence;
pub(crate) mod exact;
mod interior;
mod ledger;
mod magnified;
mod noise;
mod refine;
mod rounding;
mod sum;
mod variables;

pub(crate) use evidence::Standing;
use evidence::{Evidence, Standard};
pub(crate) use interior::Measured;
pub(crate) use ledger::{Ledger, is_plain};
pub(crate) use magnified::Magnified;
use rounding::Leeway;
pub(crate) use rounding::{Rounding, Sweep};

use crate::data::lp::{Claim, Lp, Vertex};
use crate::runtime::control::Monitor;
use crate::{Basis, BasisStatus, Entity, Event, Model, Options, Solution, Statistics, Status};

/// A claim on a model, with how well it holds.
pub(crate) struct Finding {
    evidence: Evidence,
    leeway: Leeway,
}

impl Finding {
    /// The claim as it stands, with nothing forgiven. `lp` is the model of `rounding`, or one that it swept.
    pub fn new(lp: &Lp, rounding: &Rounding, vertex: Vertex, claim: Claim) -> Self {
        let leeway = Leeway::default();
        Self { evidence: Evidence::new(Standard { lp, rounding, leeway: &leeway }, vertex, claim), leeway }
    }

    /// What the claim leads to, with whatever pivots it takes to prove something.
    pub fn refined(self, lp: &Lp, rounding: &Rounding, options: &Options, monitor: &mut Monitor) -> Self {
        if self.limit().is_some() || self.evidence.is_settled(rounding.accuracy.aim) {
            return self;
        }
        monitor.event(Event::CleanUp);
        let (evidence, leeway) = refine::refine(lp, rounding, self.evidence, options, monitor);
        Self { evidence, leeway }
    }

    /// The same claim at the same basis, with accurate numbers and rounding forgiven where it needs them.
    pub fn polished(mut self, lp: &Lp, rounding: &Rounding) -> Self {
        let leeways: [&dyn Fn() -> Leeway; 2] =
            [&|| rounding.least_leeway(), &|| rounding.leeway_of_slack(rounding.asked())];
        for leeway in leeways {
            if !self.evidence.holds() && !matches!(self.evidence.claim, Claim::Stopped(_)) {
                self.leeway = leeway();
                self.evidence = refine::polish(Standard { lp, rounding, leeway: &self.leeway }, self.evidence);
            }
        }
        self
    }

    /// A verdict that exact arithmetic has shown, in its rounded numbers.
    pub fn of_exact(lp: &Lp, rounding: &Rounding, vertex: Vertex, claim: Claim) -> Self {
        let mut this = Self::new(lp, rounding, vertex, claim).polished(lp, rounding);
        this.evidence.accept_as_true(rounding.accuracy);
        this
    }

    /// The finding for the swept model `meant`, as one for the model as written.
    pub fn restated(self, meant: &Lp, rounding: &Rounding) -> Self {
        let Self { evidence: Evidence { vertex, claim, standing, strength, .. }, mut leeway } = self;
        let lp = rounding.lp();
        rounding.add_swept(&mut leeway, meant, &vertex.values, &vertex.duals);
        let mut evidence = Evidence::new(Standard { lp, rounding, leeway: &leeway }, vertex, claim);
        // Doubts that were settled stay so, unless the entries that are back bring a direction new ones.
        if standing <= Standing::Borderline && (strength.is_none() || lp.matrix.nnz() == meant.matrix.nnz()) {
            evidence.accept_as_true(rounding.accuracy);
        }
        Self { evidence, leeway }
    }

    /// Whether it is proved with so small an error that no other verdict is near.
    pub fn is_beyond_doubt(&self, rounding: &Rounding) -> bool {
        self.evidence.standing == Standing::Proved && self.evidence.error() <= rounding.accuracy.aim
    }

    pub fn standing(&self) -> Standing {
        self.evidence.standing
    }

    /// The user's limit that stopped the work, if one did.
    pub fn limit(&self) -> Option<Status> {
        match self.evidence.claim {
            Claim::Stopped(status) if status != Status::NumericalFailure => Some(status),
            _ => None,
        }
    }

    pub fn vertex(&self) -> &Vertex {
        &self.evidence.vertex
    }

    pub fn claim(&self) -> &Claim {
        &self.evidence.claim
    }

    /// The one that is better proved or, where neither is, nearer to an optimum.
    pub fn better(self, other: Self, lp: &Lp) -> Self {
        let (own, others) = (&self.evidence, &other.evidence);
        let stays = match own.holds() || others.holds() {
            true => own.matches(others, 0.0),
            false => own.total_violation(lp) <= others.total_violation(lp),
        };
        if stays { self } else { other }
    }

    /// The same point with no claim, as a limit leaves it.
    pub fn stopped(self, lp: &Lp, rounding: &Rounding, status: Status) -> Self {
        Self::new(lp, rounding, self.evidence.vertex, Claim::Stopped(status))
    }

    /// The answer, which must be one for the model as written.
    pub fn solution(self, model: &Model, rounding: &Rounding) -> Solution {
        let (evidence, sign) = (self.evidence, model.sense().sign());
        // Adding zero turns −0 into 0.
        let times = |factor: f64, mut numbers: Vec<f64>| {
            numbers.iter_mut().for_each(|number| *number = factor * *number + 0.0);
            numbers
        };
        let (residuals, holds) = (evidence.residuals(&model.lp), evidence.holds());
        let adjusted = evidence.adjusted().filter(|_| holds);
        let (status, farkas, ray) = match evidence.claim {
            Claim::Stopped(status) => (status, None, None),
            _ if !holds => (Status::NumericalFailure, None, None),
            Claim::Optimal => (Status::Optimal, None, None),
            Claim::Infeasible(farkas) => (Status::Infeasible, Some(times(1.0, farkas)), None),
            Claim::Unbounded(ray) => (Status::Unbounded, None, Some(times(1.0, ray))),
        };
        let has_objective = !matches!(status, Status::Infeasible | Status::Unbounded | Status::NumericalFailure);
        let Vertex { values, duals, column_status, row_status } = evidence.vertex;
        let reduced_costs = evidence.reduced_costs.iter().zip(&column_status);
        let reduced_costs =
            reduced_costs.map(|(sum, &status)| if status == BasisStatus::Basic { 0.0 } else { sum.value() });
        Solution {
            status,
            objective: (has_objective && evidence.objective.is_finite()).then_some(sign * evidence.objective + 0.0),
            objective_error: (status == Status::Optimal).then_some(evidence.objective_error),
            tolerance: rounding.accuracy.tolerance,
            feasibility_tolerance: rounding.feasibility_tolerance(),
            adjusted,
            shortfall: evidence.strength.filter(|_| farkas.is_some()).map(|strength| strength.shortfall),
            gap: None,
            values: times(1.0, values),
            activities: evidence.activities.iter().map(|activity| activity.value()).collect(),
            duals: times(sign, duals),
            reduced_costs: times(sign, reduced_costs.collect()),
            basis: Basis::new(column_status, row_status),
            farkas,
            crossed_bounds: None,
            ray,
            residuals,
            statistics: Statistics::default(),
            columns: model.columns.clone(),
            rows: model.rows.clone(),
            exact: None,
        }
    }
}

/// The answer at this very vertex. A claim that its numbers do not bear out becomes a numerical failure.
pub(crate) fn certify(model: &Model, vertex: Vertex, claim: Claim) -> Solution {
    let rounding = Rounding::new(&model.lp, &Options::new());
    let finding = Finding::new(&model.lp, &rounding, vertex, claim).polished(&model.lp, &rounding);
    finding.solution(model, &rounding)
}

/// The first column or row whose bounds cross by more than a solve with `options` forgives.
pub(crate) fn crossed_bounds(rounding: &Rounding, options: &Options) -> Option<Entity> {
    let lp = rounding.lp();
    let counts = |&k: &usize| options.exact || rounding.meeting_point(k).is_none();
    rounding::crossings(lp).find(counts).map(|k| variables::entity(lp, k))
}

/// How well `farkas` proves `lp` infeasible, to the tolerance of `options`. It is only doubtful if its margin is too
/// fine to show in `f64`.
pub(crate) fn standing_as_farkas(lp: &Lp, farkas: &[f64], options: &Options) -> Standing {
    let rounding = Rounding::new(lp, options);
    match direction::measure_farkas(lp, &rounding, &Vertex::of_logicals(lp), &mut farkas.to_vec()) {
        strength if strength.error <= rounding.accuracy.allowed() => Standing::Proved,
        strength if strength.may_be_rounded_from_a_proof => Standing::Doubtful,
        _ => Standing::Unproved,
    }
}
