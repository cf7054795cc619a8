//! The off-diagonal entries of a symmetric matrix, as the edges of a graph.

use crate::linalg::columns::Columns;
use crate::runtime::simd::Unchecked;

/// Both triangles of a symmetric matrix without its diagonal.
///
/// Every neighbour is below `nodes()`; kernels rely on it.
pub(crate) struct Graph {
    starts: Vec<u32>,
    neighbours: Vec<u32>,
    values: Vec<f64>,
}

impl Graph {
    /// `[0 Aᵀ; A 0]`: column `j` is node `j`, and row `i` follows the columns.
    pub fn bipartite(matrix: &Columns) -> Self {
        let mut graph = Self {
            starts: Vec::with_capacity(matrix.columns() + matrix.rows() + 1),
            neighbours: Vec::with_capacity(2 * matrix.nonzeros()),
            values: Vec::with_capacity(2 * matrix.nonzeros()),
        };
        graph.starts.push(0);
        for (lines, first_neighbour) in [(matrix, matrix.columns() as u32), (&matrix.transposed(), 0)] {
            for (indices, values) in (0..lines.columns()).map(|line| lines.column(line)) {
                graph.neighbours.extend(indices.iter().map(|index| first_neighbour + index));
                graph.values.extend_from_slice(values);
                graph.starts.push(graph.neighbours.len() as u32);
            }
        }
        graph
    }

    pub fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    /// The entries in both triangles.
    pub fn entries(&self) -> usize {
        self.values.len()
    }

    pub(super) fn entries_before(&self, node: usize) -> usize {
        self.starts[node] as usize
    }

    #[inline(always)]
    fn span(&self, node: usize) -> std::ops::Range<usize> {
        self.starts[node] as usize..self.starts[node + 1] as usize
    }

    #[inline(always)]
    pub fn neighbours(&self, node: usize) -> &[u32] {
        &self.neighbours[self.span(node)]
    }

    #[inline(always)]
    pub fn values(&self, node: usize) -> &[f64] {
        &self.values[self.span(node)]
    }

    /// The inner product of a node's entries with a vector over the nodes.
    #[inline(always)]
    pub fn dot(&self, node: usize, by_node: &[f64]) -> f64 {
        assert!(by_node.len() >= self.nodes());
        let mut sum = 0.0;
        for (&neighbour, value) in self.neighbours(node).iter().zip(self.values(node)) {
            // SAFETY: neighbours are below `self.nodes()`.
            sum += value * unsafe { by_node.at(neighbour as usize) };
        }
        sum
    }
}
