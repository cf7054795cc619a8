//! Random models, and a check of proofs that shares no code with the solver.

use std::ops::{ControlFlow, RangeInclusive};

use fastrand::Rng;
use simplex_core::{Event, Model, ModelBuilder, Observer, Options, Phase, Progress, Sense, Solution, Solver, Status};

pub const INF: f64 = f64::INFINITY;
const TOLERANCE: f64 = 1e-6;

pub fn whole(rng: &mut Rng, most: i32) -> f64 {
    f64::from(rng.i32(-most..=most))
}

/// Bounds of any kind around `centre`.
pub fn bounds_around(rng: &mut Rng, centre: f64) -> RangeInclusive<f64> {
    let mut width = || [0.0, 0.0, 1.0, 2.0, 5.0, 9.0, INF][rng.usize(..7)];
    centre - width()..=centre + width()
}

/// Small, degenerate and mostly feasible.
pub fn random_model(rng: &mut Rng) -> Model {
    let mut builder = ModelBuilder::new(if rng.bool() { Sense::Minimize } else { Sense::Maximize });
    let point: Vec<f64> = (0..rng.usize(1..14)).map(|_| whole(rng, 3)).collect();
    let vars: Vec<_> = point.iter().map(|&value| builder.add_var(whole(rng, 5), bounds_around(rng, value))).collect();
    for _ in 0..rng.usize(0..12) {
        let scale = [1.0, 1.0, 32.0, 0.125][rng.usize(..4)];
        let terms: Vec<_> = (0..rng.usize(0..6)).map(|_| (rng.usize(..vars.len()), scale * whole(rng, 4))).collect();
        let activity =
            terms.iter().map(|&(j, value)| value * point[j]).sum::<f64>() + if rng.u8(..12) == 0 { 7.0 } else { 0.0 };
        builder.add_row(terms.into_iter().map(|(j, value)| (vars[j], value)), bounds_around(rng, activity));
    }
    builder.build().unwrap()
}

pub fn solver(model: &Model, options: Options) -> Solver {
    let mut solver = Solver::new(model.clone());
    solver.set_options(options).unwrap();
    solver
}

pub fn assert_same_answer(a: &Solution, b: &Solution) {
    assert_eq!(a.status(), b.status());
    let (a, b) = (a.objective().unwrap_or(0.0), b.objective().unwrap_or(0.0));
    assert!((a - b).abs() <= TOLERANCE * (1.0 + a.abs()), "{a} against {b}");
}

/// The columns' entries, then the rows'.
fn with_activities(model: &Model, columns: &[f64]) -> Vec<f64> {
    let mut all = [columns, &vec![0.0; model.num_rows()]].concat();
    model.matrix().iter().for_each(|(value, (i, j))| all[columns.len() + i as usize] += value * columns[j as usize]);
    all
}

/// The least of `(costs − Aᵀy)·x + y·r` over the bounds of `x` and `r`.
fn dual_bound(model: &Model, costs: &[f64], duals: &[f64], bounds: &[(f64, f64)]) -> f64 {
    let mut weights = [costs, duals].concat();
    model.matrix().iter().for_each(|(value, (i, j))| weights[j as usize] -= value * duals[i as usize]);
    let least =
        |(&weight, &(lower, upper)): (&f64, &(f64, f64))| match weight * if weight > 0.0 { lower } else { upper } {
            term if term.is_finite() || weight.abs() > TOLERANCE => term,
            _ => 0.0,
        };
    weights.iter().zip(bounds).map(least).sum()
}

pub fn assert_proved(model: &Model, solution: &Solution) {
    let sides = |columns: &[f64], rows: &[f64]| [columns, rows].concat();
    let bounds: Vec<_> = sides(model.column_lower(), model.row_lower())
        .into_iter()
        .zip(sides(model.column_upper(), model.row_upper()))
        .collect();
    let sign = if model.sense() == Sense::Minimize { 1.0 } else { -1.0 };
    let signed = |values: &[f64]| values.iter().map(|value| sign * value).collect::<Vec<_>>();
    let cost = |point: &[f64]| signed(model.costs()).iter().zip(point).map(|(cost, value)| cost * value).sum::<f64>();
    if solution.status() == Status::Infeasible {
        let margin =
            solution.farkas().map(|farkas| dual_bound(model, &vec![0.0; model.num_columns()], farkas, &bounds));
        return assert!(margin.map_or(bounds.iter().any(|(lower, upper)| lower > upper), |margin| margin > 0.0));
    }
    for (value, (lower, upper)) in with_activities(model, solution.values()).into_iter().zip(&bounds) {
        assert!(lower - TOLERANCE <= value && value <= upper + TOLERANCE, "{value} is outside {lower}..{upper}");
    }
    if let Some(ray) = solution.ray() {
        let unblocked = |(rate, (lower, upper)): (f64, &(f64, f64))| {
            rate.abs() < 1e-7 || if rate > 0.0 { upper } else { lower }.is_infinite()
        };
        return assert!(cost(ray) < 0.0 && with_activities(model, ray).into_iter().zip(&bounds).all(unblocked));
    }
    assert_eq!(solution.status(), Status::Optimal);
    let (primal, dual) =
        (cost(solution.values()), dual_bound(model, &signed(model.costs()), &signed(solution.duals()), &bounds));
    assert!((primal - dual).abs() <= TOLERANCE * (1.0 + primal.abs()), "the gap is from {dual} to {primal}");
    assert!(
        (sign * primal + model.constant() - solution.objective().unwrap()).abs() <= TOLERANCE * (1.0 + primal.abs())
    );
}

/// Notes the methods and phases, and stops at the first report of `stop_at`.
#[derive(Default)]
pub struct Log {
    pub methods: Vec<&'static str>,
    pub phases: Vec<Phase>,
    pub totals: Vec<u64>,
    pub stop_at: Option<Phase>,
}

impl Observer for Log {
    fn progress(&mut self, progress: &Progress) -> ControlFlow<()> {
        self.phases.push(progress.phase);
        self.totals.push(progress.total_iterations);
        if self.stop_at == Some(progress.phase) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn event(&mut self, event: &Event) {
        if let Event::Chose { method, .. } = event {
            self.methods.push(method);
        }
    }
}

pub fn logged(model: &Model, options: Options) -> (Solution, Log) {
    let mut log = Log::default();
    (solver(model, options).solve_with(&mut log), log)
}
