//! Going on from a basis whose proof leaves doubt.
//!
//! Its values and reduced costs are solved to about 30 digits, which tells noise from a small true fault. Many faults
//! go to the engine, magnified; a few are mended by pivots made here; those that rounding explains may be forgiven.

mod equilibrate;
mod forgive;
mod kernel;
mod pivots;
mod ratio;
mod round;
mod tableau;
mod working;

use forgive::Looseness;
use kernel::RESOLUTION;
use working::{Fault, Solved, Working};

use super::evidence::{Evidence, Standard, Standing};
use super::rounding::{Leeway, Rounding};
use super::sum::{Sum, activities, less_column};
use super::variables::{Space, statuses};
use crate::data::lp::{Claim, Lp};
use crate::runtime::control::{Allowance, Monitor, Report, Work};
use crate::runtime::random::Random;
use crate::runtime::workers::Workers;
use crate::{Options, Phase, Status};

/// A number below this share of its sensitivity may be what rounding the model's decimals to binary made of zero.
const DATA_NOISE: f64 = 1e-15;
/// A basis is not worth checking with a fault that is this many times the tolerance ...
const HOPELESS: f64 = 1e3;
/// ... and this many times what the leeway covers.
const FAR_FROM_HARMLESS: f64 = 1e6;
/// Setting up the engine costs about as much as this many pivots made here.
const WORTH_A_ROUND: usize = 4;
/// From this work on, one pivot made here costs as much as the engine takes for many.
const DEAR_STEP: usize = 200_000;
/// From this work on, pivots are not worth a better proof: an engine on the whole model would double the peak memory.
const HUGE_STEP: usize = 100_000_000;
const MOST_ROUNDS: usize = 12;
/// With an optimum in hand, so many steps without a better one are enough.
const MOST_IDLE_STEPS: usize = 30;
/// Leaving a far bound can push another variable onto one, but not for ever.
const MOST_RETREATS: usize = 4;
/// So many steps go to faults that could be forgiven, in the hope of an answer that needs no forgiving.
const MOST_TOUCHES: usize = 4;

/// Work that refinement may do: enough for any small model, plus a share of the solve's.
struct Budget(u64, f64);

impl Budget {
    const TO_BETTER_A_PROOF: Self = Self(2_000_000, 0.03);
    const TO_DECIDE_A_BORDERLINE: Self = Self(100_000_000, 0.3);
    const TO_PROVE: Self = Self(500_000_000, 1.0);
}

/// The best evidence that going on from `first` finds, with the leeway that it was measured by.
pub(super) fn refine(
    lp: &Lp,
    rounding: &Rounding,
    first: Evidence,
    options: &Options,
    monitor: &mut Monitor,
) -> (Evidence, Leeway) {
    let mut refinement = Refinement {
        working: Working::new(lp, statuses(&first.vertex)),
        shifted_costs: None,
        hint: hint(lp, &first.claim),
        best: first,
        rounding,
        tolerated: rounding.least_leeway(),
        leeway: rounding.least_leeway(),
        tolerated_amount: None,
        looseness: Looseness::AsGiven,
        aim: rounding.accuracy.aim,
        depths: [Depth::Aim; 2],
        steps: 0,
        rounds: 0,
        retreats: 0,
        touches: 0,
        absorbed: 0,
        last_round: 0,
        last_gain: 0,
        round_failed: false,
        work_before: monitor.work(),
        counted_from: monitor.work(),
        random: Random::new(options.seed),
        workers: Workers::for_pivots(options.threads),
        options,
        monitor,
    };
    let end = loop {
        if let Err(end) = refinement.step() {
            break end;
        }
    };
    match end {
        End::Stopped(status) if refinement.best.standing > Standing::Borderline => refinement.stop(status),
        _ => (refinement.best, refinement.leeway),
    }
}

/// The same claim with the numbers of its basis solved accurately, if that is no worse.
pub(super) fn polish(standard: Standard, first: Evidence) -> Evidence {
    let mut working = Working::new(standard.lp, statuses(&first.vertex));
    let solved = working.solve(&mut Workers::new(Some(1)));
    let aim = standard.rounding.accuracy.aim;
    let polished = examine(&working, &solved, |_| first.claim.clone(), standard, aim);
    if polished.holds() && polished.matches(&first, aim) { polished } else { first }
}

/// Rounds a solution to `f64` and measures it. A half that falls short is tried again without its data noise.
fn examine(working: &Working, solved: &Solved, claim: impl Fn(f64) -> Claim, standard: Standard, aim: f64) -> Evidence {
    let fine = Evidence::new(standard, working.vertex(solved, [RESOLUTION; 2]), claim(RESOLUTION));
    let floors = [fine.primal, fine.dual]
        .map(|half| if half.error > aim || half.adjusted.is_some() { DATA_NOISE } else { RESOLUTION });
    let has_noise = |space: Space| {
        let mut entries = solved.of(space).iter().enumerate().filter(|&(k, _)| !space.is_sum(working.lp, k));
        floors[space as usize] == DATA_NOISE
            && entries.any(|(_, entry)| entry.above(DATA_NOISE) != entry.above(RESOLUTION))
    };
    let has_rough_direction = fine.strength.is_some() && floors[1] == DATA_NOISE;
    if !(has_rough_direction || Space::BOTH.into_iter().any(has_noise)) {
        return fine;
    }
    let coarse = Evidence::new(standard, working.vertex(solved, floors), claim(floors[1]));
    if coarse.matches(&fine, 0.0) { coarse } else { fine }
}

/// How much each variable takes part in the direction of a claim, and the space whose faults that points to.
fn hint(lp: &Lp, claim: &Claim) -> Option<(Space, Vec<f64>)> {
    match claim {
        Claim::Infeasible(farkas) => {
            let columns = (0..lp.columns()).map(|j| less_column(lp, j, 0.0, farkas).value());
            Some((Space::Primal, columns.chain(farkas.iter().copied()).collect()))
        }
        Claim::Unbounded(ray) => {
            Some((Space::Dual, ray.iter().copied().chain(activities(lp, ray).into_iter().map(Sum::value)).collect()))
        }
        _ => None,
    }
}

/// By space.
type Faults = [Vec<Fault>; 2];

fn harmful(faults: &Faults) -> impl Iterator<Item = &Fault> {
    faults.iter().flatten().filter(|fault| !fault.is_harmless())
}

fn is_dear(solved: &Solved) -> bool {
    solved.tableau.work() > DEAR_STEP
}

enum End {
    /// The best evidence is settled, or nothing more can be done for it.
    Finished,
    /// By one of the user's limits.
    Stopped(Status),
}

/// How small a fault is still mended. The last alone takes in those that the leeway covers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Depth {
    Aim,
    DataNoise,
    Resolution,
    Harmless,
}

struct Refinement<'a, 'm> {
    working: Working<'a>,
    /// The costs that keep the reduced costs feasible during a run of dual steps.
    shifted_costs: Option<Vec<Sum>>,
    hint: Option<(Space, Vec<f64>)>,
    best: Evidence,
    rounding: &'a Rounding<'a>,
    /// It only grows, so it covers all the evidence so far.
    leeway: Leeway,
    /// The part of it within which faults are left alone, and the feasibility tolerance in that once it has the slack.
    tolerated: Leeway,
    tolerated_amount: Option<f64>,
    looseness: Looseness,
    /// It gives way to what is absorbed.
    aim: f64,
    depths: [Depth; 2],
    /// Bases solved, magnified rounds, moves off far bounds, steps for faults that could be forgiven, and faults that were.
    steps: usize,
    rounds: usize,
    retreats: usize,
    touches: usize,
    absorbed: usize,
    /// The step of the last round, and whether the engine found no optimum in it or made no pivot.
    last_round: usize,
    round_failed: bool,
    /// The last step that bettered the best evidence.
    last_gain: usize,
    /// The monitor's work when refinement began, and when its present budget did.
    work_before: u64,
    counted_from: u64,
    random: Random,
    workers: Workers,
    options: &'a Options,
    monitor: &'a mut Monitor<'m>,
}

impl Refinement<'_, '_> {
    /// Solves the basis, checks it if it may pass, and mends what is worst.
    fn step(&mut self) -> Result<(), End> {
        self.check_limits()?;
        let solved = self.working.solve(&mut self.workers);
        self.charge(solved.tableau.work());
        self.steps += 1;
        if !solved.is_finite() {
            return Err(End::Finished);
        }
        let mut faults = self.faults(&solved);
        // Faults that rounding explains are not worth a long chase.
        let is_long = is_dear(&solved) || self.steps > MOST_TOUCHES;
        let is_stuck = !self.best.holds() && harmful(&faults).next().is_some() && self.are_slight(&faults);
        if is_long && is_stuck && self.tolerate(0.0) {
            faults = self.faults(&solved);
        }
        self.report(&solved, &faults[Space::Primal as usize])?;
        let Some(is_open) = self.check(&solved, &faults)? else { return Ok(()) };
        if self.looseness == Looseness::Loosened
            && harmful(&faults).all(|fault| fault.share <= self.floor(Space::Primal))
        {
            self.restore();
            return Ok(());
        }
        let open = Space::BOTH.into_iter().filter(|&space| is_open[space as usize]);
        if let Some((space, fault)) =
            open.clone().find_map(|space| Some((space, self.dependent_fault(&solved, &faults, space)?)))
        {
            self.touches += 1;
            return self.mend_one(&solved, space, fault);
        }
        loop {
            for space in open.clone() {
                let chosen = self.worth_mending(&solved, &faults[space as usize], space);
                if !chosen.is_empty() {
                    return self.mend(solved, space, &chosen);
                }
            }
            if !open.clone().any(|space| self.look_deeper(space)) {
                return if !self.best.holds() && self.tolerate(f64::INFINITY) { Ok(()) } else { Err(End::Finished) };
            }
        }
    }

    fn faults(&mut self, solved: &Solved) -> Faults {
        let mut faults = Space::BOTH.map(|space| self.working.faults(solved, space, &self.tolerated));
        self.leave_columns_outside(&mut faults[Space::Primal as usize]);
        faults
    }

    fn are_slight(&self, faults: &Faults) -> bool {
        harmful(faults).all(|fault| fault.share <= self.rounding.accuracy.thin)
    }

    /// Offers the basis as an optimum, unless it is far from one. Tells which spaces need work, or nothing if the
    /// working problem has changed instead.
    fn check(&mut self, solved: &Solved, faults: &Faults) -> Result<Option<[bool; 2]>, End> {
        let most_share = HOPELESS * self.rounding.accuracy.tolerance.max(DATA_NOISE);
        if harmful(faults)
            .any(|fault| fault.share > most_share && fault.excess.abs() > FAR_FROM_HARMLESS * fault.harmless)
        {
            return Ok(Some([true; 2]));
        }
        let evidence = self.examine(solved, |_| Claim::Optimal);
        let is_loosened = self.looseness == Looseness::Loosened;
        let is_open = [evidence.primal, evidence.dual].map(|half| is_loosened || !half.is_settled(self.aim));
        let is_held = matches!(evidence.standing, Standing::Borderline | Standing::Doubtful);
        let far_ties = evidence.far_ties.clone();
        self.offer(evidence)?;
        if !far_ties.is_empty() && self.retreats < MOST_RETREATS {
            self.retreats += 1;
            far_ties.into_iter().for_each(|(k, status)| self.working.statuses[k] = status);
            return Ok(None);
        }
        Ok((!(is_held && self.release(solved))).then_some(is_open))
    }

    /// That of an equation, or a free column, which depends on others. All the slight faults may come from it.
    fn dependent_fault(&self, solved: &Solved, faults: &Faults, space: Space) -> Option<Fault> {
        let is_spared = self.touches >= MOST_TOUCHES || (self.best.holds() && is_dear(solved));
        if is_spared || self.looseness == Looseness::Loosened {
            return None;
        }
        // Under a feasibility tolerance it comes first, or the engine would mend it by a pivot on the data's errors.
        let asked = if space == Space::Primal && self.tolerated_amount.is_none() { self.rounding.asked() } else { 0.0 };
        let are_slight = self.are_slight(faults);
        let is_due = |fault: &&Fault| {
            let is_slight = are_slight && fault.share <= self.rounding.accuracy.thin;
            self.working.is_tied(space, fault.variable) && (is_slight || fault.excess.abs() <= asked)
        };
        faults[space as usize].iter().filter(is_due).max_by(|a, b| a.share.total_cmp(&b.share)).copied()
    }

    /// Those of `faults` that count at the present depth.
    fn worth_mending(&mut self, solved: &Solved, faults: &[Fault], space: Space) -> Vec<Fault> {
        let takes_harmless = self.depths[space as usize] == Depth::Harmless;
        let counts = |fault: &&Fault| fault.share > self.floor(space) && (takes_harmless || !fault.is_harmless());
        let chosen: Vec<Fault> = faults.iter().filter(counts).copied().collect();
        if self.best.holds() && chosen.iter().all(Fault::is_harmless) {
            self.touches += chosen.len();
            if self.touches > MOST_TOUCHES || is_dear(solved) {
                return Vec::new();
            }
        }
        chosen
    }

    fn mend(&mut self, solved: Solved, space: Space, faults: &[Fault]) -> Result<(), End> {
        self.check_limits()?;
        if self.best.standing == Standing::Proved && solved.tableau.work() > HUGE_STEP {
            return Err(End::Finished);
        }
        let weights = self.hint.take_if(|hint| hint.0 == space).map(|hint| hint.1);
        if weights.is_none() && self.round_is_due(&solved, faults) {
            return self.run_engine(solved, space, faults);
        }
        // One by one they would use up the budget, and the proof would be no better until the last.
        if self.best.standing == Standing::Proved
            && is_dear(&solved)
            && (faults.len() as u64).saturating_mul(solved.tableau.work() as u64) > self.work_left()
        {
            return Err(End::Finished);
        }
        let mut merit = |fault: &Fault| match &weights {
            Some(weights) => (weights[fault.variable] * fault.excess).abs(),
            None => fault.share * (1.0 + self.random.unit()),
        };
        let worst = faults.iter().map(|fault| (merit(fault), *fault)).max_by(|a, b| a.0.total_cmp(&b.0));
        let (_, fault) = worst.ok_or(End::Finished)?;
        self.mend_one(&solved, space, fault)
    }

    fn mend_one(&mut self, solved: &Solved, space: Space, fault: Fault) -> Result<(), End> {
        match space {
            Space::Primal => self.mend_value(solved, fault),
            Space::Dual => self.mend_reduced_cost(solved, fault),
        }
    }

    fn round_is_due(&self, solved: &Solved, faults: &[Fault]) -> bool {
        let since = self.steps - self.last_round;
        let is_plain = || faults.iter().any(|fault| fault.share > self.rounding.accuracy.thin && !fault.is_harmless());
        let is_worthwhile = match self.round_failed {
            true => since > WORTH_A_ROUND << self.rounds,
            false => faults.len() >= WORTH_A_ROUND || since > WORTH_A_ROUND || (is_dear(solved) && is_plain()),
        };
        // The engine's own rounding is as large as data noise, so it would go astray.
        is_worthwhile
            && self.rounds < MOST_ROUNDS
            && faults.iter().any(|fault| fault.share > DATA_NOISE || !is_dear(solved))
    }

    fn run_engine(&mut self, solved: Solved, space: Space, faults: &[Fault]) -> Result<(), End> {
        let allowance = Allowance::fixed(self.work_left());
        let (working, options) = (&self.working, self.options);
        let (statuses, claim) = self
            .monitor
            .with_allowance(allowance, |monitor| round::run(working, solved, (space, faults), options, monitor));
        self.rounds += 1;
        self.last_round = self.steps;
        self.round_failed = statuses == self.working.statuses || !matches!(claim, Claim::Optimal);
        self.hint = hint(self.working.lp, &claim);
        self.shifted_costs = None;
        self.working.statuses = statuses;
        match claim {
            Claim::Stopped(Status::IterationLimit) if !self.monitor.out_of_steps() => Err(End::Finished),
            Claim::Stopped(status) if status != Status::NumericalFailure => Err(End::Stopped(status)),
            _ => Ok(()),
        }
    }

    /// What failed in the engine has since been forgiven, so the next round starts afresh.
    fn excuse_last_round(&mut self) {
        if std::mem::take(&mut self.round_failed) {
            self.rounds -= 1;
        }
    }

    fn standard(&self) -> Standard<'_> {
        Standard { lp: self.working.lp, rounding: self.rounding, leeway: &self.leeway }
    }

    fn examine(&self, solved: &Solved, claim: impl Fn(f64) -> Claim) -> Evidence {
        examine(&self.working, solved, claim, self.standard(), self.aim)
    }

    /// Keeps `evidence` unless the best so far is better, and ends the work if it is settled.
    fn offer(&mut self, evidence: Evidence) -> Result<(), End> {
        let is_final = evidence.is_settled(self.aim)
            && (self.looseness != Looseness::Loosened || !matches!(evidence.claim, Claim::Optimal));
        // An optimum within the tolerance says nothing against a direction whose margin is more than rounding.
        let overrules = evidence.holds()
            && evidence.strength.is_some_and(|strength| !strength.is_thin)
            && matches!(self.best.claim, Claim::Optimal);
        if is_final || overrules || evidence.matches(&self.best, self.aim) {
            if evidence.standing < self.best.standing {
                self.counted_from = self.monitor.work();
            }
            if !self.best.matches(&evidence, self.aim) {
                self.last_gain = self.steps;
            }
            self.best = evidence;
        }
        if is_final { Err(End::Finished) } else { Ok(()) }
    }

    /// Where a limit leaves the solve: at the working basis, unless that is further from an optimum than the best.
    fn stop(mut self, status: Status) -> (Evidence, Leeway) {
        let lp = self.working.lp;
        let mut vertices = vec![std::mem::take(&mut self.best.vertex)];
        if self.steps > 0 {
            let solved = self.working.solve(&mut self.workers);
            vertices.insert(0, self.working.vertex(&solved, [RESOLUTION; 2]));
        }
        let stopped = vertices.into_iter().map(|vertex| Evidence::new(self.standard(), vertex, Claim::Stopped(status)));
        let nearest = stopped.min_by(|a, b| a.total_violation(lp).total_cmp(&b.total_violation(lp)));
        (nearest.unwrap_or(self.best), self.leeway)
    }

    /// The share of its sensitivity above which a fault of `space` is mended.
    fn floor(&self, space: Space) -> f64 {
        match self.depths[space as usize] {
            Depth::Aim => self.rounding.accuracy.aim.max(DATA_NOISE),
            Depth::DataNoise => DATA_NOISE,
            Depth::Resolution | Depth::Harmless => RESOLUTION,
        }
    }

    /// Makes smaller faults of `space` count. Returns whether there are any smaller.
    fn look_deeper(&mut self, space: Space) -> bool {
        let depth = &mut self.depths[space as usize];
        let deeper = match depth {
            Depth::Aim => Depth::DataNoise,
            Depth::DataNoise => Depth::Resolution,
            Depth::Resolution | Depth::Harmless => Depth::Harmless,
        };
        std::mem::replace(depth, deeper) != deeper
    }

    fn report(&mut self, solved: &Solved, faults: &[Fault]) -> Result<(), End> {
        let report = Report {
            phase: Phase::Refinement,
            objective: self.working.objective(&solved.values),
            infeasibility: faults.iter().map(|fault| fault.excess.abs()).sum(),
            gap: None,
            variables: self.working.statuses.len(),
        };
        self.monitor.report_step(report).map_err(End::Stopped)
    }

    fn charge(&mut self, work: usize) {
        let mut done = Work::default();
        done.add_factorization(work);
        self.monitor.collect(&mut done);
    }

    fn work_left(&self) -> u64 {
        let Budget(fixed, share) = match (self.best.standing, &self.best.claim) {
            (Standing::Proved, _) => Budget::TO_BETTER_A_PROOF,
            (Standing::Borderline, Claim::Optimal) => Budget::TO_DECIDE_A_BORDERLINE,
            _ => Budget::TO_PROVE,
        };
        (fixed + (share * self.work_before as f64) as u64).saturating_sub(self.monitor.work() - self.counted_from)
    }

    fn check_limits(&self) -> Result<(), End> {
        if let Some(status) = self.monitor.deadline().passed() {
            return Err(End::Stopped(status));
        }
        // Far more pivots than a whole solve takes: they go in circles.
        let variables = self.working.statuses.len();
        let is_optimum = self.best.holds() && matches!(self.best.claim, Claim::Optimal);
        let most_steps = if is_optimum { self.last_gain + MOST_IDLE_STEPS } else { 100 + 10 * variables };
        if self.work_left() == 0 || self.steps > most_steps { Err(End::Finished) } else { Ok(()) }
    }
}
