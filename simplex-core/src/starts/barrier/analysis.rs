//! Choosing how the Newton system is factorised, which also predicts what an iteration costs.
//!
//! Eliminating the columns first gives the *normal* equations, which are the most accurate. Dense
//! columns stay out of them. For a tall model the rows go first instead. Where those equations are
//! dear, a *mixed* order of the whole system may be far cheaper.

use std::ops::Range;

use crate::Status;
use crate::linalg::columns::Columns;
use crate::linalg::ldl::{AssemblyTree, Graph, Ordering, order};
use crate::runtime::control::{Meter, Monitor};
use crate::runtime::workers::Workers;
use crate::simplex::scaled::ScaledProblem;
use crate::tuning::{TUNING, work_of};

pub(super) struct Analysis {
    graph: Graph,
    /// The group that goes first in the normal equations.
    group: NodeGroup,
    plan: Candidate,
    /// Whether the normal equations, and a mixed order, came near enough to the best to be dissected.
    contenders: [bool; 2],
    /// The work of ordering the normal equations, if that is still to do. It seldom changes the forecast, so it can wait.
    open_normal_work: Option<u64>,
}

struct Candidate {
    tree: AssemblyTree,
    /// What plans are compared by.
    score: f64,
    ordering_work: u64,
}

impl Analysis {
    /// About the work of [`Self::new`], which grows with the normal equations until they are passed over.
    pub fn expected_work(problem: &ScaledProblem) -> u64 {
        let (matrix, product) = (problem.matrix(), problem.product_work());
        let most_entries = most_sparse_entries(matrix.nonzeros(), matrix.columns());
        let products = sparse_products((0..matrix.columns()).map(|j| matrix.length(j)), most_entries);
        let most_products = TUNING.thick_ratio * product;
        let normal = TUNING.analysis_per_multiplication * products.min(most_products);
        let mixed =
            if products > most_products { TUNING.analysis_per_rewrite * (products + row_products(matrix)) } else { 0 };
        TUNING.analysis_products * product + normal.max(mixed)
    }

    /// Makes the quick orders. `None` if neither can be had.
    pub fn new(problem: &ScaledProblem, workers: &mut Workers, monitor: &mut Monitor) -> Result<Option<Self>, Status> {
        let graph = Graph::bipartite(problem.matrix());
        let columns = NodeGroup::new(&graph, 0..problem.columns());
        let rows = NodeGroup::new(&graph, problem.columns()..graph.nodes());
        // A greedy order rewrites a node's list about once for each of its neighbours.
        let rewrites = columns.products + rows.products;
        let group = if TUNING.rows_first_ratio * rows.products < columns.products { rows } else { columns };
        let is_thick = group.products > TUNING.thick_ratio * graph.entries() as u64;
        let may_be_normal = !is_thick || rewrites >= TUNING.most_rewrites * graph.entries() as u64;
        let normal_work = TUNING.analysis_per_multiplication * group.products;
        let mixed_work = rewrites.max(TUNING.least_mixed_products * problem.product_work());
        // The order that is likely to be far quicker goes first, and sets the other's budget.
        let is_mixed_first = !may_be_normal || TUNING.mixed_first_ratio * mixed_work < normal_work;
        let mut quick = |group| Candidate::new(&graph, group, Ordering::MinimumFill, u64::MAX, workers, monitor);
        let normal = if is_mixed_first { None } else { quick(Some(&group))? };
        let is_normal = normal.is_some();
        let Some(plan) = (if is_normal { normal } else { quick(None)? }) else { return Ok(None) };
        let budget = plan.ordering_budget();
        let may_gain = plan.score > TUNING.mixed_penalty * least_score(&graph);
        let open_normal_work = (is_mixed_first && may_be_normal).then_some(normal_work);
        let mut this = Self { graph, group, plan, contenders: [is_normal, !is_normal], open_normal_work };
        if is_normal && may_gain && mixed_work < budget {
            let mixed = Candidate::new(&this.graph, None, Ordering::MinimumFill, budget, workers, monitor)?;
            this.compare(mixed, false);
        }
        Ok(Some(this))
    }

    /// Takes in the quick order of the other kind, which `is_normal` or mixed.
    fn compare(&mut self, other: Option<Candidate>, is_normal: bool) {
        let Some(other) = other else { return };
        let (normal, mixed) = if is_normal { (other.score, self.plan.score) } else { (self.plan.score, other.score) };
        self.contenders = [normal < 2.0 * mixed, mixed < normal];
        if other.score < self.plan.score {
            self.plan = other;
        }
    }

    /// Makes the dear orders, where they may pay in this `share` of the usual iterations.
    pub fn improve(&mut self, share: f64, workers: &mut Workers, monitor: &mut Monitor) -> Result<(), Status> {
        let budget = (share * self.plan.ordering_budget() as f64) as u64;
        if self.open_normal_work.take().is_some_and(|work| work < budget) {
            let normal =
                Candidate::new(&self.graph, Some(&self.group), Ordering::MinimumFill, budget, workers, monitor)?;
            self.compare(normal, true);
        }
        for (group, is_contender) in [Some(&self.group), None].into_iter().zip(self.contenders) {
            if is_contender && self.plan.is_worth_dissecting(share) {
                let plan = Candidate::new(
                    &self.graph,
                    group,
                    Ordering::Dissection,
                    3 * self.plan.ordering_budget(),
                    workers,
                    monitor,
                )?;
                if let Some(plan) = plan.filter(|plan| plan.score < self.plan.score) {
                    self.plan = plan;
                }
            }
        }
        Ok(())
    }

    #[cfg(feature = "unstable-kernels")]
    pub fn tree(&self) -> &AssemblyTree {
        &self.plan.tree
    }

    pub fn into_parts(self) -> (Graph, AssemblyTree) {
        (self.graph, self.plan.tree)
    }

    pub fn factor_work(&self) -> usize {
        self.plan.tree.factor_work() as usize
    }

    /// That of a solve with the factors, and of the passes that make a direction of it.
    pub fn solve_work(&self) -> usize {
        (self.plan.tree.solve_work() + direction_work(&self.graph)) as usize
    }

    /// Into how many parts the work is cut for these `threads`.
    pub fn parts(&self, threads: usize) -> usize {
        threads.min(TUNING.usual_barrier_parts.max((self.factor_work() + self.solve_work()) / TUNING.barrier_part_work))
    }

    /// About the work of all iterations, after [`Self::improve`].
    pub fn forecast(&self) -> u64 {
        let share = if self.plan.is_worth_dissecting(1.0) { TUNING.dissected_share } else { 1.0 };
        (TUNING.barrier_iterations
            * (share * self.factor_work() as f64 + TUNING.barrier_directions * self.solve_work() as f64)) as u64
    }

    /// About the memory of the factors.
    pub fn bytes(&self) -> f64 {
        self.plan.tree.bytes()
    }
}

impl Candidate {
    fn new(
        graph: &Graph,
        group: Option<&NodeGroup>,
        ordering: Ordering,
        budget: u64,
        workers: &mut Workers,
        monitor: &mut Monitor,
    ) -> Result<Option<Self>, Status> {
        let is_first = |node: usize| {
            group.is_some_and(|group| group.nodes.contains(&node) && graph.neighbours(node).len() <= group.most_entries)
        };
        let mut meter = Meter::new(monitor, budget);
        let elimination = order(graph, is_first, ordering, workers, &mut meter);
        let ordering_work = meter.finish()?;
        let Some(tree) = elimination.map(AssemblyTree::new) else { return Ok(None) };
        let iteration = tree.factor_work() + TUNING.barrier_directions * (tree.solve_work() + direction_work(graph));
        let score = if group.is_some() { iteration } else { TUNING.mixed_penalty * iteration };
        Ok(Some(Self { tree, score, ordering_work }))
    }

    /// What the search for a better plan may cost.
    fn ordering_budget(&self) -> u64 {
        (TUNING.ordering_share * TUNING.barrier_iterations * self.tree.factor_work()) as u64
    }

    fn is_worth_dissecting(&self, share: f64) -> bool {
        TUNING.dissection_ratio * share * self.ordering_budget() as f64 > self.ordering_work as f64
    }
}

fn direction_work(graph: &Graph) -> f64 {
    work_of::barrier_direction(graph.entries(), graph.nodes()) as f64
}

/// About what an iteration costs with little fill.
fn least_score(graph: &Graph) -> f64 {
    TUNING.sparse_iteration_ratio * TUNING.barrier_directions * direction_work(graph)
}

/// The columns or the rows.
struct NodeGroup {
    nodes: Range<usize>,
    /// A line with more is dense.
    most_entries: usize,
    /// What eliminating the others takes.
    products: u64,
}

impl NodeGroup {
    fn new(graph: &Graph, nodes: Range<usize>) -> Self {
        let most_entries = most_sparse_entries(graph.entries() / 2, nodes.len());
        let products = sparse_products(nodes.clone().map(|node| graph.neighbours(node).len()), most_entries);
        Self { nodes, most_entries, products }
    }
}

/// Of one of these `lines`, beyond which it is dense.
fn most_sparse_entries(nonzeros: usize, lines: usize) -> usize {
    TUNING.least_dense_line.max(TUNING.dense_line_ratio * (nonzeros / lines.max(1) + 1))
}

fn row_products(matrix: &Columns) -> u64 {
    let mut lengths = vec![0; matrix.rows()];
    (0..matrix.columns()).flat_map(|j| matrix.column(j).0).for_each(|&row| lengths[row as usize] += 1);
    sparse_products(lengths.into_iter(), most_sparse_entries(matrix.nonzeros(), matrix.rows()))
}

fn sparse_products(lengths: impl Iterator<Item = usize>, most_entries: usize) -> u64 {
    lengths.filter(|&length| length <= most_entries).map(|length| (length as u64).pow(2)).sum()
}
