use super::elimination::NONE;
use super::*;
use crate::Matrix;
use crate::linalg::columns::Columns;
use crate::runtime::control::Meter;
use crate::runtime::random::Random;
use crate::tests::{monitor, on_threads};

/// Columns with a few entries near a diagonal, and one in `dense_every` with many.
fn graph(rows: usize, columns: usize, band: usize, dense_every: usize, random: &mut Random) -> Graph {
    let mut entries = sprs::TriMatI::<f64, u32>::new((rows, columns));
    for column in 0..columns {
        let count = if column % dense_every == 1 { rows / 2 } else { random.below(5) };
        for _ in 0..count {
            let row = (column * rows / columns + random.below(if count > 4 { rows } else { band })) % rows;
            entries.add_triplet(row, column, random.unit() + 0.1);
        }
    }
    let matrix: Matrix = entries.to_csc();
    Graph::bipartite(&Columns::new(&matrix))
}

fn ordered(graph: &Graph, first: impl Fn(usize) -> bool, ordering: Ordering) -> Elimination {
    order(graph, first, ordering, &mut Workers::new(Some(1)), &mut Meter::new(&mut monitor(), u64::MAX)).unwrap()
}

#[test]
fn the_counts_are_those_of_a_dense_elimination() {
    let random = &mut Random::new(1);
    for case in 0..60 {
        let graph = graph(1 + random.below(30), 1 + random.below(40), 10, 15, random);
        let mut order: Vec<u32> = (0..graph.nodes() as u32).collect();
        (1..order.len()).for_each(|place| order.swap(place, random.below(place + 1)));
        let elimination = Elimination::new(&graph, &order);
        let steps = &elimination.node_of_step;
        let mut filled: Vec<Vec<bool>> =
            steps.iter().map(|&a| steps.iter().map(|b| graph.neighbours(a as usize).contains(b)).collect()).collect();
        for step in 0..steps.len() {
            let later: Vec<usize> = (step + 1..steps.len()).filter(|&other| filled[step][other]).collect();
            assert_eq!(elimination.counts[step] as usize, later.len(), "case {case}");
            assert_eq!(elimination.parents[step], later.first().map_or(NONE, |&parent| parent as u32));
            later.iter().for_each(|&a| later.iter().for_each(|&b| filled[a][b] = true));
        }
    }
}

#[test]
fn solves_undo_a_dense_product() {
    let random = &mut Random::new(2);
    let small = (0..40).map(|size| (1 + size, 1 + 3 * size / 2, 5, 20));
    for (rows, columns, band, dense_every) in
        small.chain([(900, 1500, 12, 400), (700, 2500, 700, 9999), (600, 60, 600, 2), (1400, 6000, 3, 9999)])
    {
        let graph = graph(rows, columns, band, dense_every, random);
        let nodes = graph.nodes();
        let signed = |node: usize, size: f64| if node < columns { -size } else { size };
        let diagonal: Vec<f64> = (0..nodes).map(|node| signed(node, 0.5 + random.unit())).collect();
        let wanted: Vec<f64> = (0..nodes).map(|_| random.unit() - 0.5).collect();
        let product = |node: usize| {
            let mut dense = vec![0.0; nodes];
            graph.neighbours(node).iter().zip(graph.values(node)).for_each(|(&at, &value)| dense[at as usize] = value);
            dense[node] = diagonal[node];
            dense.iter().zip(&wanted).map(|(a, b)| a * b).sum()
        };
        let right: Vec<f64> = (0..nodes).map(product).collect();
        let (fill, dissection) = (Ordering::MinimumFill, Ordering::Dissection);
        for (first, ordering, parts) in [(0..columns, fill, 2), (columns..nodes, dissection, 3), (0..0, fill, 16)] {
            let tree = AssemblyTree::new(ordered(&graph, |node| first.contains(&node), ordering));
            let mut factors = Ldl::new(&graph, &tree, Shares::new(&graph, columns, parts));
            let solutions = [1, parts, 8].map(|threads| {
                let mut solution = vec![f64::NAN; nodes];
                on_threads(threads, |workers| {
                    assert!(factors.factorize(&diagonal, workers, &|| false));
                    factors.solve(&right, &mut solution, workers);
                });
                solution
            });
            assert!(
                solutions[0].iter().zip(&wanted).all(|(a, b)| (a - b).abs() < 1e-8),
                "{rows} x {columns}, {first:?}"
            );
            assert!(solutions[1] == solutions[0] && solutions[2] == solutions[0]);
        }
    }
}

#[test]
fn a_repeated_row_does_not_spoil_a_consistent_solve() {
    let matrix = Matrix::new_csc((3, 3), vec![0, 2, 5, 6], vec![0, 1, 0, 1, 2, 2], vec![1.0, 1.0, 3.0, 3.0, 1.0, 2.0]);
    let graph = Graph::bipartite(&Columns::new(&matrix));
    let tree = AssemblyTree::new(ordered(&graph, |node| node < 3, Ordering::MinimumFill));
    let mut factors = Ldl::new(&graph, &tree, Shares::new(&graph, 3, 2));
    let (workers, mut solution) = (&mut Workers::new(Some(1)), [0.0; 6]);
    assert!(factors.factorize(&[-1.0, -1.0, -1.0, 1e-300, 1e-300, 1e-300], workers, &|| false));
    factors.solve(&[0.0, 0.0, 0.0, 4.0, 4.0, 3.0], &mut solution, workers);
    for (row, wanted) in [(3, 4.0), (4, 4.0), (5, 3.0)] {
        assert!((graph.dot(row, &solution) - wanted).abs() < 1e-9, "{solution:?}");
    }
}

#[test]
fn a_large_factorisation_can_be_stopped() {
    let graph = graph(400, 1500, 400, 9999, &mut Random::new(3));
    let tree = AssemblyTree::new(ordered(&graph, |node| node < 1500, Ordering::MinimumFill));
    let diagonal: Vec<f64> = (0..1900).map(|node| if node < 1500 { -1.0 } else { 1.0 }).collect();
    let mut factors = Ldl::new(&graph, &tree, Shares::new(&graph, 1500, 2));
    assert!(!factors.factorize(&diagonal, &mut Workers::new(Some(1)), &|| true));
}

#[test]
fn every_ordering_does_well_on_a_grid() {
    const SIDE: usize = 60;
    // A row for each point, and a column for each link.
    let mut entries = sprs::TriMatI::<f64, u32>::new((SIDE * SIDE, 2 * SIDE * (SIDE - 1)));
    let across = (0..SIDE * SIDE).filter(|point| point % SIDE > 0).map(|point| [point - 1, point]);
    for (column, ends) in across.chain((SIDE..SIDE * SIDE).map(|point| [point - SIDE, point])).enumerate() {
        ends.iter().for_each(|&row| entries.add_triplet(row, column, 1.0));
    }
    let matrix: Matrix = entries.to_csc();
    let graph = Graph::bipartite(&Columns::new(&matrix));
    let fill = |elimination: Elimination| elimination.counts.iter().sum::<u32>();
    let banded = fill(Elimination::new(&graph, &(0..graph.nodes() as u32).collect::<Vec<_>>()));
    for ordering in [Ordering::MinimumFill, Ordering::Dissection] {
        let elimination = ordered(&graph, |node| node < matrix.cols(), ordering);
        let mut nodes = elimination.node_of_step.clone();
        nodes.sort_unstable();
        assert!(nodes.into_iter().eq(0..graph.nodes() as u32));
        let shared = on_threads(5, |workers| {
            order(&graph, |node| node < matrix.cols(), ordering, workers, &mut Meter::new(&mut monitor(), u64::MAX))
        });
        assert!(shared.unwrap().node_of_step == elimination.node_of_step);
        assert!(3 * fill(elimination) < banded, "{ordering:?}");
    }
}
