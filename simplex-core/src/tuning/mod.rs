//! Every number that steers the choice of a method and the race, and the [work counts](work_of) that they rest on.
//!
//! A *product* is the work of one product with the matrix, which is the measure of a problem's size.

pub(crate) mod work_of;

/// Declares the struct and its value in one table.
macro_rules! tuning {
    ($($(#[$doc:meta])* $name:ident: $type:ty = $value:expr,)*) => {
        #[cfg_attr(not(feature = "parallel"), allow(dead_code))]
        pub(crate) struct Tuning { $($(#[$doc])* pub $name: $type,)* }
        pub(crate) const TUNING: Tuning = Tuning { $($name: $value,)* };
    };
}

tuning! {
    // The choice of a method.
    /// A model with this many rows for each column is solved through its dual.
    tall_ratio: usize = 3,
    /// With fewer rows, or fewer nonzeros, the plain simplex method ends before anything else has begun.
    least_rows: usize = 200,
    least_nonzeros: usize = 4000,
    /// Each column that its cost pulls towards no bound is one for the dual's Phase 1 to cure. With more
    /// than this many for each row, that phase tends to cost more than the whole of the primal.
    most_pulled_per_row: usize = 5,
    /// A solve from a basis runs alone for this many products. Most end far sooner.
    warm_products: u64 = 500,
    /// On a small model it does so for this many, up to about the least work that a race takes.
    small_warm_products: u64 = 10_000,
    least_race_work: u64 = 30_000_000,
    /// An independent part gets every thread if it has this many times one thread's share of the nonzeros.
    large_part: f64 = 1.25,

    // The network start.
    /// With side constraints, it runs if the networks have this share of the entries. They have two thirds if every
    /// arc is in a side constraint, and their optima then say little.
    least_network_share: f64 = 0.7,
    /// From its trees the simplex method runs alone for this many products, about what a barrier start would take.
    network_products: u64 = 10_000,
    /// Cost scaling goes first if this many nodes are joined, and this many for each arc that a node has.
    least_scaled_nodes: usize = 8000,
    scaled_nodes_per_degree: usize = 500,
    /// Once it has taken this many times the work that was expected, pivots are tried too, for this share of its further work.
    scaling_patience: u64 = 6,
    trial_share: f64 = 0.5,

    // The budget: the work that the plain solve looks to have left.
    /// It is estimated anew after at least this many pivots, once the work has grown by one part in the second.
    pivots_per_estimate: u64 = 50,
    growth_per_estimate: u64 = 8,
    /// A few milliseconds, about the least that a start and an attempt take. A shorter solve waits for no stage.
    least_work_for_budget: u64 = 14_000_000,
    /// A crossover makes pivots too, so no stage can win while this many cost less than a product ...
    cheap_pivots_per_product: u64 = 3,
    /// ... unless the solve has already had this many products.
    long_solve_products: u64 = 90,
    /// While its violations are at their height, the plain solve is expected to need this many more pivots
    /// for each of them, and one for each row. As they fall, so do both.
    pivots_per_violation: usize = 8,
    /// Since that is a guess, the budget stays between these multiples of the plain solve's work.
    least_budget_ratio: u64 = 2,
    most_budget_ratio: u64 = 5,

    // Which stage is next, and when.
    /// An analysis pays only through a stage that costs about this many times as much, so it is due when that would be.
    analysis_payback: u64 = 6,
    /// A stage that ends in an answer gains most from more threads, so it is due when the budget covers this share of it.
    answer_share: f64 = 0.55,
    /// Beside the first-order start's next stage, its work counts for this many times as much.
    analysis_weight: u64 = 4,
    /// On a large model that start is slowed most by memory. So an analysis of up to this many products comes within its first stage.
    quick_analysis_products: u64 = 250,
    /// The barrier start is far surer than the first-order start. So after a first stage, which costs less than
    /// any barrier start, that one goes on only while it has cost less than this share of the other's forecast ...
    attempt_share: f64 = 0.6,
    /// ... or this share, as long as its error is above the second.
    slow_attempt_share: f64 = 0.3,
    slow_error: f64 = 0.1,
    /// About what waking a thread and filling its cache costs. A plain solve that has done less runs alone.
    least_work_for_thread: u64 = 700_000,
    /// A second thread begins a stage once the plain solve has done this share of the budget that makes it due.
    /// Until then that core is of more use to the plain solve.
    run_ahead_share: f64 = 0.015,

    // Memory.
    /// From this work for a product, memory matters more than another turn: the barrier start runs alone, and to its end.
    large_product: u64 = 1_000_000,
    /// All methods together may take this much for each nonzero and variable, and the process this much more.
    race_bytes_per_entry: u64 = 1000,
    process_bytes: u64 = 64_000_000,

    // The stages of a start.
    /// The first-order start's first stage has this many products, enough for the easiest models.
    first_order_products: u64 = 900,
    /// A start that converges has this many times its forecast for its first stage.
    forecast_margin: f64 = 1.5,
    /// Each later stage multiplies the start's work, and the allowance of an attempt, by this.
    stage_growth: u64 = 2,
    /// From a point with this error, an attempt tends to succeed. A stage ends as soon as it has one ...
    near_error: f64 = 1e-3,
    /// ... or, after an attempt has failed, one with this share of the error that it had.
    error_reduction: f64 = 0.1,
    /// For one part in this many of the first stage, iterations are cheap and go on to the second error,
    /// beyond which they save hardly a pivot.
    early_part: u64 = 3,
    accurate_error: f64 = 1e-5,
    /// From a larger error hardly an attempt succeeds. None is made before the work of this many first stages.
    poor_error: f64 = 1e-2,
    poor_patience: u64 = 30,
    /// The same where the barrier start is at hand, since half of the attempts between the two errors fail.
    rivalled_poor_error: f64 = 5e-3,
    /// A converged point with this error is accurate. With the crossover off, it is offered as the answer.
    answer_error: f64 = 1e-6,
    /// The barrier start begins near a point with this error. Each further digit saves this share of its iterations,
    /// up to the last.
    guess_error: f64 = 0.15,
    saving_per_digit: f64 = 0.2,
    most_saving: f64 = 0.5,

    // An attempt.
    /// Its crossover may cost this many times the start's work, and from a near point this many.
    crossover_ratio: u64 = 4,
    near_crossover_ratio: u64 = 10,
    /// From a rough point, it may cost this share of the barrier start's forecast. Pivots use one thread, and that all.
    /// The crossover has one part in this many of that.
    rival_share: f64 = 0.3,
    crossover_part: u64 = 2,
    /// After an accurate point, pivots have strayed once they cost twice the crossover and one part in this many of the start.
    clean_up_part: u64 = 4,
    /// Each value that was pushed leaves a zero reduced cost. With this many for each row, the dual loses its way.
    most_pushes_per_row: usize = 2,
    /// The dual's elastic allowance lasts for this share of its amount while the violations are as many as ever ...
    least_stretch: f64 = 0.2,
    /// ... longer as they fall, and for this many times its amount at most.
    most_stretch: f64 = 2.0,
    /// In clean-up the count says less, since it jumps about. The share is then this.
    least_renewed_stretch: f64 = 0.8,
    /// They are counted this often in the course of the amount.
    violation_counts: u64 = 20,

    // The barrier start's analysis.
    /// It is expected to take this many products, and this much for each multiplication of the normal equations.
    analysis_products: u64 = 80,
    analysis_per_multiplication: u64 = 25,
    /// Where they are thick, a mixed order is expected to take this much for each list entry that it rewrites.
    analysis_per_rewrite: u64 = 5,
    /// A mixed order takes at least this many products.
    least_mixed_products: u64 = 75,
    /// A large model takes about this many iterations, of this many directions each.
    barrier_iterations: f64 = 35.0,
    barrier_directions: f64 = 3.5,
    /// With little fill, an iteration costs this many times the vector passes of its directions.
    sparse_iteration_ratio: f64 = 2.5,
    /// A line is dense if it has this many times the mean number of entries, and at least this many.
    dense_line_ratio: usize = 10,
    least_dense_line: usize = 40,
    /// The rows are eliminated first if the columns would take this many times as many multiplications.
    rows_first_ratio: u64 = 4,
    /// Normal equations that take this many multiplications for each entry of the graph are slow to order and
    /// seldom win. They are passed over unless a mixed order would take this many rewrites for each.
    thick_ratio: u64 = 12,
    most_rewrites: u64 = 150,
    /// It is made first if theirs is expected to take this many times as long.
    mixed_first_ratio: u64 = 3,
    /// A mixed order needs more refinement and more iterations, so its work counts for this many times as much.
    mixed_penalty: f64 = 1.6,
    /// Another order may cost this share of the factorisations that it could make cheaper.
    ordering_share: f64 = 0.09,
    /// Dissection is tried unless the quick order took this many times that. It is expected to leave this share of their work.
    dissection_ratio: f64 = 1.5,
    dissected_share: f64 = 0.65,
    /// Its work is cut into a part for each thread. Beyond this many, a factorisation and a solve must give each this much.
    usual_barrier_parts: usize = 4,
    barrier_part_work: usize = 1_000_000,
    /// The factors may take this much memory for each nonzero and variable, or this much for any model.
    factor_bytes_per_entry: f64 = 1500.0,
    modest_factor_bytes: f64 = 256e6,
}
