//! The textbook's rules on a full tableau of integers, which shares nothing with the engine.

use std::cmp::Ordering;

use simplex_core::textbook::Step;

/// `a·x ≤ b` for a slack of 1, `a·x ≥ b` for −1, and `a·x = b` for 0.
pub struct Constraint {
    pub entries: Vec<i128>,
    pub slack: i128,
    pub side: i128,
}

/// Every entry is over one positive denominator, the basis's determinant (Edmonds's integer pivoting).
pub struct Exact {
    /// Under the real variables, the artificial ones, and last the right-hand side.
    rows: Vec<Vec<i128>>,
    denominator: i128,
    pub basic: Vec<usize>,
    /// The variables of the current phase, and their costs.
    variables: Vec<usize>,
    costs: Vec<i128>,
    real_costs: Vec<i128>,
    pub phase: u8,
    dual: bool,
}

impl Exact {
    /// Maximises `costs` from the slacks: all of them for the dual method, or else those that are not negative.
    pub fn new(costs: &[i128], constraints: &[Constraint], dual: bool) -> Self {
        let real = costs.len() + constraints.iter().filter(|row| row.slack != 0).count();
        let width = real + constraints.len();
        let (mut rows, mut basic, mut slack) = (Vec::new(), Vec::new(), costs.len());
        for (i, constraint) in constraints.iter().enumerate() {
            let mut row = constraint.entries.clone();
            row.resize(width, 0);
            row.push(constraint.side);
            row[slack] += constraint.slack;
            let has_slack = constraint.slack != 0 && (dual || constraint.slack * constraint.side >= 0);
            if if has_slack { constraint.slack < 0 } else { constraint.side < 0 } {
                row.iter_mut().for_each(|entry| *entry = -*entry);
            }
            basic.push(if has_slack { slack } else { real + i });
            row[basic[i]] = 1;
            slack += usize::from(constraint.slack != 0);
            rows.push(row);
        }
        let mut real_costs = costs.to_vec();
        real_costs.resize(real, 0);
        let variables: Vec<usize> = (0..width).filter(|j| *j < real || basic.contains(j)).collect();
        let costs = (0..width).map(|j| -i128::from(j >= real)).collect();
        let mut exact = Self { rows, denominator: 1, basic, variables, costs, real_costs, phase: 1, dual };
        if exact.variables.len() == real {
            exact.begin_phase2();
        }
        exact
    }

    pub fn begin_phase2(&mut self) {
        let real = self.real_costs.len();
        let mut basic = self.basic.iter();
        self.rows.retain(|_| *basic.next().unwrap() < real);
        self.basic.retain(|&j| j < real);
        self.variables.truncate(real);
        self.costs.fill(0);
        self.costs[..real].copy_from_slice(&self.real_costs);
        self.phase = 2;
    }

    pub fn nonbasic(&self) -> Vec<usize> {
        self.variables.iter().copied().filter(|j| !self.basic.contains(j)).collect()
    }

    /// The entry in the row of basic variable `i`. The column after the last variable holds `x_B`.
    fn entry(&self, i: usize, j: usize) -> i128 {
        self.rows[self.basic.iter().position(|&basic| basic == i).unwrap()][j]
    }

    fn value(&self, i: usize) -> i128 {
        self.entry(i, self.costs.len())
    }

    /// `λ`, or `f` for the last column.
    fn lambda(&self, j: usize) -> i128 {
        let through_basis: i128 = self.basic.iter().map(|&i| self.costs[i] * self.entry(i, j)).sum();
        through_basis - self.costs.get(j).unwrap_or(&0) * self.denominator
    }

    pub fn objective(&self) -> f64 {
        self.lambda(self.costs.len()) as f64 / self.denominator as f64
    }

    pub fn is_driving_out(&self) -> bool {
        self.phase == 1 && self.lambda(self.costs.len()) == 0
    }

    /// The variables that may enter or, in the dual method, leave, each with its negative number.
    fn improving(&self) -> Vec<(i128, usize)> {
        let mut all: Vec<_> = match self.dual {
            true => self.basic.iter().map(|&i| (self.value(i), i)).collect(),
            false => self.nonbasic().into_iter().map(|j| (self.lambda(j), j)).collect(),
        };
        all.retain(|&(number, _)| number < 0);
        all
    }

    /// Each candidate of the ratio test with its numerator and denominator.
    fn ratios(&self, first: usize) -> Vec<(usize, i128, i128)> {
        let mut all: Vec<_> = match self.dual {
            true => self.nonbasic().into_iter().map(|j| (j, self.lambda(j), -self.entry(first, j))).collect(),
            false => self.basic.iter().map(|&i| (i, self.value(i), self.entry(i, first))).collect(),
        };
        all.retain(|&(_, _, denominator)| denominator > 0);
        all
    }

    fn least_ratios(&self, first: usize) -> Vec<usize> {
        let ratios = self.ratios(first);
        let is_least =
            |a: &&(usize, i128, i128)| ratios.iter().all(|b| (a.1 * b.2).cmp(&(b.1 * a.2)) != Ordering::Greater);
        ratios.iter().filter(is_least).map(|ratio| ratio.0).collect()
    }

    fn oriented<T>(&self, first: T, second: T) -> (T, T) {
        if self.dual { (second, first) } else { (first, second) }
    }

    /// Every pivot that a learner may choose, as the incoming and the outgoing variable.
    pub fn allowed(&self) -> Vec<(usize, usize)> {
        if self.is_driving_out() {
            let real = self.real_costs.len();
            let exchanges =
                |&i: &usize| (0..real).filter(|&j| self.entry(i, j) != 0).map(|j| (j, i)).collect::<Vec<_>>();
            let artificial = self.basic.iter().filter(|&&i| i >= real);
            return artificial.map(exchanges).find(|pivots| !pivots.is_empty()).unwrap_or_default();
        }
        let pivots = |(_, first)| self.least_ratios(first).into_iter().map(move |second| self.oriented(first, second));
        self.improving().into_iter().flat_map(pivots).collect()
    }

    /// The incoming and the outgoing variable under a rule.
    pub fn proposal(&self, bland: bool) -> (Option<usize>, Option<usize>) {
        if self.is_driving_out() {
            return self.allowed().first().copied().unzip();
        }
        let first = self.improving().into_iter().min_by_key(|&(number, j)| (if bland { 0 } else { number }, j));
        let first = first.map(|(_, j)| j);
        self.oriented(first, first.and_then(|first| self.least_ratios(first).into_iter().min()))
    }

    pub fn pivot(&mut self, entering: usize, leaving: usize) {
        let place = self.basic.iter().position(|&i| i == leaving).unwrap();
        let sign = self.rows[place][entering].signum();
        let pivot_row: Vec<i128> = self.rows[place].iter().map(|entry| sign * entry).collect();
        for row in &mut self.rows {
            let factor = row[entering];
            for (entry, above) in row.iter_mut().zip(&pivot_row) {
                *entry = (*entry * pivot_row[entering] - factor * above) / self.denominator;
            }
        }
        self.denominator = pivot_row[entering];
        self.rows[place] = pivot_row;
        self.basic[place] = entering;
    }

    /// The step has this basis, this tableau, and for its pivot this ratio test and length.
    pub fn assert_matches(&self, step: &Step) {
        assert_eq!((step.phase(), step.basic(), step.nonbasic()), (self.phase, &self.basic[..], &self.nonbasic()[..]));
        let columns = [self.nonbasic(), vec![self.costs.len()]].concat();
        let rows = self.basic.iter().flat_map(|&i| columns.iter().map(move |&j| self.entry(i, j)));
        let entries: Vec<i128> = rows.chain(columns.iter().map(|&j| -self.lambda(j))).collect();
        assert_eq!(step.tableau().concat().len(), entries.len());
        step.tableau()
            .concat()
            .into_iter()
            .zip(entries)
            .for_each(|(got, entry)| assert_near(got, entry, self.denominator));

        let (first, second) = self.oriented(step.entering(), step.leaving());
        let ratios = first.filter(|_| !self.is_driving_out()).map_or(Vec::new(), |first| self.ratios(first));
        assert!(step.ratios().iter().map(|ratio| ratio.variable).eq(ratios.iter().map(|ratio| ratio.0)));
        assert_eq!(step.length().is_some(), second.is_some());
        for (got, (variable, numerator, denominator)) in step.ratios().iter().zip(ratios) {
            assert_near(got.value(), numerator, denominator);
            if Some(variable) == second {
                assert_near(step.length().unwrap(), numerator, denominator);
            }
        }
    }
}

fn assert_near(got: f64, numerator: i128, denominator: i128) {
    let exact = numerator as f64 / denominator as f64;
    assert!((got - exact).abs() <= 1e-9 * (1.0 + exact.abs()), "{got} is not {numerator}/{denominator}");
}
