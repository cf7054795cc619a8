//! What each kernel counts as work. The unit is the time of one entry in a sparse product, so a plain pass over a
//! list needs no line here.
//!
//! The race, refactorising and sifting compare these counts. When a kernel gets faster its weights must follow, or
//! they choose as if it had not. `cargo bench --bench work` shows what a unit really takes in each method.

macro_rules! weights {
    ($type:ty; $($name:ident($($count:ident),*) = $work:expr;)*) => {
        $(#[inline(always)] pub(crate) fn $name($($count: $type),*) -> $type { $work })*
    };
}

weights! { usize;
    // Factorising a basis. The kernel is what the singletons leave.
    kernel_load(entries, rows) = 10 * entries + rows;
    column_search(entries) = 10 + 2 * entries;
    row_search(entries) = 10 + 4 * entries;
    kernel_pivot() = 40;
    column_update(entries, multipliers) = 30 + 2 * entries + 2 * multipliers;
    hashed_column_update(multipliers) = 60 + 30 * multipliers;
    fill_in() = 8;
    lookup(vector_loads) = 20 + vector_loads;
    hashed_lookup() = 60;
    dense_lu(size) = size * size * (4 + size / 30);
    dense_selection(entries, rank) = entries * (4 + rank / 8);
    lu_layout(rows, structurals, entries) = 10 * rows + 30 * structurals + 10 * entries;
    singleton_selection(rows, entries) = 10 * (rows + entries);

    // FTRAN and BTRAN, which follow marked slots or sweep over all.
    solve_set_up(nonzeros) = 20 + nonzeros;
    marked_slot(entries) = 16 + 2 * entries;
    swept_slot(entries) = 8 + entries;
    sweep_up(slots) = slots / 3;
    sweep_down(slots) = slots / 2;
    dense_solve(entries, size) = entries / 4 + 8 * size;
    update_link() = 4;
    update_sweep(entries, updates) = entries * 2 / 3 + 8 * updates;
    spike_copy(nonzeros) = 3 * nonzeros;

    // An iteration of the simplex method.
    price_by_columns(slice_entries, variables) = 3 * slice_entries + 2 * variables;
    expected_price_by_rows(rows, entries) = 16 * rows + 2 * entries;
    sparse_price_by_rows(rows, entries) = 8 * rows + 6 * entries;
    dense_price_by_rows(rows, entries, variables) = 8 * rows + entries + variables * 3 / 2;
    primal_ratio_test(nonzeros) = 5 * nonzeros;
    dual_ratio_test(breakpoints) = 20 * breakpoints;
    sparse_value_update(nonzeros) = 8 * nonzeros;
    phase1_cost_update(nonzeros) = 4 * nonzeros;
    exchange() = 300;

    // Refinement: a basis factorised and solved accurately, and the part of that which is for its values.
    accurate_solves(factorization, nonzeros, variables) = 2 * factorization + 10 * nonzeros + 50 * variables;
    accurate_values(both_solves) = both_solves / 4;

    // The choice of a pivot.
    primal_sweep(variables) = variables / 2;
    dual_sweep(rows) = rows / 3;
    shortlist_scan(members) = 3 * members;
    shortlist_trim(members) = 10 * members;
    merit_scan(candidates) = 2 * candidates;
    random_choice(variables) = 3 * variables;
    vector_load(entries) = 4 * entries;

    // Setting up, and computing afresh.
    engine_set_up(entries) = 10 * entries;
    crash(entries) = 10 * entries;
    copy_by_rows(entries) = 8 * entries;
    basic_values(columns, rows) = columns + 6 * rows;
    reduced_costs(columns) = 4 * columns;
    recomputation(entries, variables, solve) = entries + 8 * variables + 2 * solve;
    row_norm_estimate(rows) = 8 * rows;
    accurate_residuals(entries) = entries;
    sifting_sweep(entries, variables) = 2 * entries + 15 * variables;
    narrowing(variables, kept, kept_entries) = 2 * variables + 30 * kept + 2 * kept_entries;
    working_set_renewal(entries, variables) = 12 * entries + 50 * variables;

    // The network start.
    arc_pricing(arcs) = arcs;
    arc_sweep(arcs) = 2 * arcs;
    tree_cycle(arcs) = 60 + 10 * arcs;
    potential_update(nodes) = 3 * nodes;
    edge_scan(edges) = 30 + 4 * edges;
    scaling_phase(arcs, nodes) = 20 * arcs + 30 * nodes;
    cost_scaling(arcs, nodes) = 300 * arcs + 3000 * nodes;

    // The first-order start.
    first_order_pass(slice_entries, slices) = 3 * slice_entries + 6 * slices;
    first_order_residuals(entries, variables) = 2 * entries + 15 * variables;
    first_order_set_up(residuals) = 15 * residuals;
    active_part(iteration) = 40 * iteration;

    // The barrier start: its orderings, and its passes over the graph of the Newton system.
    schur_pattern(neighbours) = 4 + neighbours;
    minimum_fill_pivot(clique) = 60 + 35 * clique;
    clique_gathering(members) = 2 * members;
    list_pruning(entries) = 4 * entries;
    separator_level(entries, vertices) = 12 * entries + 70 * vertices;
    symbolic_analysis(entries, nodes) = 12 * entries + 80 * nodes;
    graph_product(entries, nodes) = entries + 3 * nodes;
    barrier_set_up(graph_product) = 15 * graph_product;
    barrier_residuals(graph_product) = 2 * graph_product;
    barrier_direction(entries, nodes) = entries + 20 * nodes;
    barrier_correction(earlier, nodes) = (6 + 3 * earlier) * nodes;
}

weights! { f64;
    // The LDLᵀ factors, where dense products do many multiplications in one unit.
    twig_factor(update) = 8.0 + 0.7 * update;
    twig_solve(border) = 4.0 + 1.5 * border;
    front_factor(multiplications, update, entries) = 60.0 + 0.075 * multiplications + 1.1 * update + 2.0 * entries;
    front_solve(border, entries) = 12.0 + 1.3 * border + 0.6 * entries;
}
