//! When the network start runs, and what follows it.

use super::{Outcome, is_left_to_us, is_raced, resume_within};
use crate::data::lp::{Claim, Lp};
use crate::runtime::control::{Allowance, Monitor};
use crate::simplex::engine::Engine;
use crate::starts::{Landing, Network};
use crate::tuning::TUNING;
use crate::{Basis, Event, Options, StartMethod, Status};

const NAME: &str = "network simplex";

fn is_wanted(lp: &Lp, options: &Options) -> bool {
    options.start == StartMethod::Network || (is_left_to_us(options) && lp.matrix.nnz() >= TUNING.least_nonzeros)
}

/// The model as a network, if it is one and the options allow that.
pub(super) fn whole<'a>(lp: &'a Lp, options: &Options) -> Option<Network<'a>> {
    is_wanted(lp, options).then(|| Network::of(lp)).flatten()
}

/// Its equations as one, if they are most of its rows. Unless the options name it, they must have most entries too.
pub(super) fn embedded<'a>(lp: &'a Lp, options: &Options) -> Option<Network<'a>> {
    let is_equation = |i: usize| lp.row_lower[i] == lp.row_upper[i];
    let has_rows = || 2 * (0..lp.rows()).filter(|&i| is_equation(i)).count() >= lp.rows();
    let network = (is_wanted(lp, options) && has_rows()).then(|| Network::of_equations(lp)).flatten()?;
    let entries = lp.matrix.indices().iter().filter(|&&i| is_equation(i as usize)).count();
    let pays = entries as f64 >= TUNING.least_network_share * lp.matrix.nnz() as f64;
    (pays || options.start == StartMethod::Network).then_some(network)
}

pub(super) fn solve(network: Network, lp: &Lp, options: &Options, monitor: &mut Monitor) -> Outcome {
    monitor.event(Event::Chose { method: NAME, reason: network.reason() });
    let landing = network.solve(monitor);
    drop(network);
    match landing {
        Landing::Optimum(vertex) => Outcome::new(vertex, Claim::Optimal),
        Landing::Stopped(basis, status) => stopped(lp, &basis, status, options),
        Landing::Basis(basis) => finish(Engine::at_basis(lp, &basis, options), lp, options, monitor),
    }
}

/// The basis is mostly trees, so pivot rows are short, and sifting would cost more than it saves.
fn finish(engine: Engine, lp: &Lp, options: &Options, monitor: &mut Monitor) -> Outcome {
    let (options, work) =
        (&options.clone().sifting(false).without_cutoff(), TUNING.network_products * engine.problem().product_work());
    let allowance = is_raced(lp.rows(), lp.matrix.nnz(), options).then(|| Allowance::fixed(work));
    resume_within(engine, allowance, options, monitor)
        .unwrap_or_else(|unfinished| unfinished.finish(lp, options, monitor))
}

fn stopped(lp: &Lp, basis: &Basis, status: Status, options: &Options) -> Outcome {
    let mut engine = Engine::at_basis(lp, basis, options);
    engine.ensure_factors();
    engine.settle();
    Outcome::at(engine, Claim::Stopped(status))
}
