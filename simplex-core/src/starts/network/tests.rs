//! The network start beside the plain simplex method, on small networks of every awkward kind.

use super::*;
use crate::proof::certify;
use crate::runtime::random::Random;
use crate::simplex::engine::{Engine, Method, Plan};
use crate::tests::{INF, assert_close, lp, monitor, one_thread};
use crate::{Model, ModelBuilder, Sense, Solution};

fn pick<T: Copy>(random: &mut Random, choices: &[T]) -> T {
    choices[random.below(choices.len())]
}

/// Small whole numbers make ties, and tenths make sums that rounding decides.
fn number(random: &mut Random, unit: f64) -> f64 {
    (random.below(9) as f64 - 3.0) * unit
}

/// Bounds of any kind around `value`, or now and then beside it.
fn bounds(random: &mut Random, value: f64, unit: f64, equations: usize) -> std::ops::RangeInclusive<f64> {
    let value = if random.below(40) == 0 { value + number(random, unit) } else { value };
    let mut side = || value.abs().max(unit) * pick(random, &[0.0, 0.0, 1.0, 3.0, INF]);
    let (below, above) = (side(), side());
    if random.below(10) < equations { value..=value } else { value - below..=value + above }
}

/// Each of `lines` has up to two entries among `nodes`, which cancel once all are scaled. Some parts are not joined.
fn incidences(random: &mut Random, nodes: usize, lines: usize) -> Vec<Vec<(usize, f64)>> {
    let scales = pick(random, &[&[1.0][..], &[1.0, -1.0], &[1.0, -2.0, 0.25, 3.0]]);
    let by_node: Vec<f64> = (0..nodes).map(|_| pick(random, scales)).collect();
    let (parts, loose) = (pick(random, &[1, 1, 2, 3]), pick(random, &[0, 0, 3]));
    let line = |_| {
        let (first, scale) = (random.below(nodes), pick(random, scales));
        let second = (first + parts * (1 + random.below(nodes))) % nodes.next_multiple_of(parts);
        let ends = [(first, scale), (second, -scale)].into_iter().filter(|end| end.0 < nodes && first != second);
        ends.filter(|_| random.below(10) >= loose).map(|(node, entry)| (node, entry * by_node[node])).collect()
    };
    (0..lines).map(line).collect()
}

/// A network, or with `is_dual` the dual of one, whose rows then have columns of their own too.
fn random_model(seed: u64, is_dual: bool) -> Model {
    let random = &mut Random::new(seed);
    let (nodes, lines, unit) = (1 + random.below(12), random.below(30), pick(random, &[1.0, 1.0, 0.1]));
    let mut rows = incidences(random, nodes, lines);
    let mut columns = nodes;
    if is_dual {
        for row in &mut rows {
            for _ in 0..pick(random, &[0, 0, 1, 2, 3]) {
                row.push((columns, pick(random, &[1.0, -1.0, 2.0])));
                columns += 1;
            }
        }
    } else {
        let arcs = std::mem::replace(&mut rows, vec![Vec::new(); nodes]);
        arcs.iter().enumerate().for_each(|(j, arc)| arc.iter().for_each(|&(i, entry)| rows[i].push((j, entry))));
        columns = lines;
    }
    let point: Vec<f64> = (0..columns).map(|_| number(random, unit).max(0.0)).collect();
    let (mut builder, is_boxed) = (ModelBuilder::new(Sense::Minimize), random.below(2) == 0);
    let mut add = |&value: &f64| {
        let (lower, upper) = bounds(random, value, unit, 1).into_inner();
        let most = if is_boxed { 20.0 } else { INF };
        builder.add_var(number(random, unit), lower.max(-most)..=upper.min(most))
    };
    let variables: Vec<_> = point.iter().map(&mut add).collect();
    let equations = pick(random, &[0, 3, 10]);
    for row in rows {
        let activity = row.iter().map(|&(j, entry)| entry * point[j]).sum();
        builder.add_row(row.iter().map(|&(j, entry)| (variables[j], entry)), bounds(random, activity, unit, equations));
    }
    builder.build().unwrap()
}

/// The answer, and the pivots that the engine made for it.
fn finished(model: &Model, mut engine: Engine) -> (Solution, u64) {
    let mut monitor = monitor();
    let claim = engine.solve(Plan::new(Method::Primal, &one_thread()), &mut monitor);
    (certify(model, engine.vertex(), claim), monitor.iterations())
}

#[test]
fn pivots_and_cost_scaling_agree_with_the_plain_method() {
    for is_dual in [false, true] {
        let (mut verdicts, mut finished_on_the_tree) = (Vec::new(), 0);
        for (seed, scales) in (0..1500).flat_map(|seed| [(seed, None), (seed, Some(true))]) {
            let model = random_model(seed, is_dual);
            let form = match is_dual {
                false => Incidence::new(&model.lp, |_| false).map(Form::Flows),
                true => Differences::new(&model.lp).map(Form::Potentials),
            };
            let wanted = finished(&model, Engine::new(&model.lp, &one_thread())).0;
            let Some(form) = form else {
                // Some row's own columns then make a ray.
                assert!(is_dual && wanted.status() != Status::Optimal, "{seed}");
                continue;
            };
            let is_ambiguous = matches!(&form, Form::Potentials(dual) if dual.has_shared_breakpoint());
            let (found, pivots) = match Network(form).solve_with(scales, &mut monitor()) {
                Landing::Optimum(vertex) => (certify(&model, vertex, crate::data::lp::Claim::Optimal), 0),
                Landing::Basis(basis) => finished(&model, Engine::at_basis(&model.lp, &basis, &one_thread())),
                Landing::Stopped(..) => panic!("{seed}"),
            };
            assert_eq!(found.status(), wanted.status(), "{seed} {is_dual} {scales:?}");
            assert_close(found.objective().unwrap_or(0.0), wanted.objective().unwrap_or(0.0), 1e-12);
            if found.status() == Status::Optimal && !is_ambiguous {
                assert_eq!(pivots, 0, "{seed} {is_dual} {scales:?}");
                finished_on_the_tree += 1;
            }
            verdicts.push(found.status());
        }
        let count = |status: Status| verdicts.iter().filter(|&&verdict| verdict == status).count();
        assert!([Status::Optimal, Status::Infeasible, Status::Unbounded].into_iter().all(|status| count(status) > 100));
        assert!(finished_on_the_tree > 100, "{finished_on_the_tree} {is_dual}");
    }
}

#[test]
fn gains_odd_cycles_and_long_lines_are_no_networks() {
    let model = |rows: [[f64; 3]; 3]| lp([(1.0, 0.0, INF); 3], &rows.map(|row| (1.0, row, INF)));
    assert!(Network::of(&model([[1.0, 1.0, 0.0], [0.0, 2.0, 2.0], [-3.0, 0.0, 3.0]])).is_some());
    assert!(Network::of(&model([[1.0, 1.0, 0.0], [0.0, 1.0, 1.0], [1.0, 0.0, 1.0]])).is_none());
    assert!(Network::of(&model([[1.0, -1.0, 0.0], [0.0, 1.0, -1.0], [-0.9, 0.0, 1.0]])).is_none());
    assert!(Network::of(&model([[1.0; 3], [1.0, -1.0, 0.0], [1.0, 0.0, -1.0]])).is_none());
}

#[test]
fn the_trees_of_the_equations_are_a_basis_that_is_dual_feasible() {
    let model = crate::tests::generated(crate::generate::Family::MultiCommodity, 3000);
    assert!(Network::of(&model).is_none());
    let Landing::Basis(basis) = Network::of_equations(&model).unwrap().solve(&mut monitor()) else { panic!() };
    let mut engine = Engine::at_basis(&model, &basis, &one_thread());
    assert!(!engine.refactor());
    engine.settle();
    assert!(engine.variables().all().all(|j| !engine.reduced_costs().improves(engine.variables(), j)));
    assert!(engine.basic_values().infeasible_rows() > 0);
}
