//! The working bounds of the variables, and where each variable stands between them.

use crate::BasisStatus;
use crate::data::lp::bound_nearest_zero;
use crate::linalg::index::{Variable, indices};
use crate::linalg::lists::{pick, put_back};
use crate::runtime::simd::are_equal;
use crate::simplex::scaled::ScaledProblem;

/// Where a variable stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum State {
    Basic,
    Lower,
    Upper,
    /// Nonbasic and on no bound: a free variable at zero, or any variable at a starting value.
    Free,
}

impl State {
    /// On the upper bound, or else the lower.
    #[inline]
    pub fn on_bound(upper: bool) -> Self {
        if upper { Self::Upper } else { Self::Lower }
    }
}

/// A variable's direction and value always follow from its state and its working bounds.
///
/// The working bounds are the given ones as a method has perturbed them, or those of a Phase 1.
#[derive(Debug, Clone)]
pub(crate) struct Variables {
    lower: Vec<f64>,
    upper: Vec<f64>,
    states: Vec<State>,
    directions: Vec<i8>,
    values: Vec<f64>,
    free: Vec<Variable>,
}

impl Variables {
    /// With the logicals basic, and each column on its bound nearest to zero.
    pub fn new(problem: &ScaledProblem) -> Self {
        let count = problem.variables();
        let mut states = vec![State::Basic; count];
        for ((state, &lower), &upper) in
            states[..problem.columns()].iter_mut().zip(problem.lower()).zip(problem.upper())
        {
            *state = State::on_bound(bound_nearest_zero(lower, upper).1 == BasisStatus::Upper);
        }
        let mut variables = Self {
            lower: problem.lower().to_vec(),
            upper: problem.upper().to_vec(),
            states,
            directions: vec![0; count],
            values: vec![0.0; count],
            free: Vec::new(),
        };
        variables.place_all();
        variables
    }

    #[inline(always)]
    pub fn count(&self) -> usize {
        self.states.len()
    }

    #[inline(always)]
    pub fn all(&self) -> impl ExactSizeIterator<Item = Variable> + Clone + use<> {
        indices(self.count())
    }

    #[inline(always)]
    pub fn state(&self, j: Variable) -> State {
        self.states[j.index()]
    }

    #[inline(always)]
    pub fn is_basic(&self, j: Variable) -> bool {
        self.state(j) == State::Basic
    }

    /// The way a nonbasic variable can leave its bound: 1, −1, or 0 if basic, fixed or free.
    #[inline(always)]
    pub fn direction(&self, j: Variable) -> f64 {
        f64::from(self.directions[j.index()])
    }

    /// Whether a variable is nonbasic and not fixed.
    #[inline]
    pub fn can_enter(&self, j: Variable) -> bool {
        self.directions[j.index()] != 0 || self.state(j) == State::Free
    }

    /// The value of a nonbasic variable; zero for a basic one.
    #[inline(always)]
    pub fn value(&self, j: Variable) -> f64 {
        self.values[j.index()]
    }

    #[inline(always)]
    pub fn bounds(&self, j: Variable) -> (f64, f64) {
        (self.lower[j.index()], self.upper[j.index()])
    }

    /// The distance between the working bounds.
    #[inline(always)]
    pub fn range(&self, j: Variable) -> f64 {
        self.upper[j.index()] - self.lower[j.index()]
    }

    #[inline(always)]
    pub fn states(&self) -> &[State] {
        &self.states
    }

    #[inline(always)]
    pub fn directions(&self) -> &[i8] {
        &self.directions
    }

    #[inline(always)]
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The variables in [`State::Free`], and any that have left it since [`Self::prune_free`].
    #[inline(always)]
    pub fn free(&self) -> &[Variable] {
        &self.free
    }

    pub fn prune_free(&mut self) {
        self.free.retain(|j| self.states[j.index()] == State::Free);
    }

    /// Gives a variable the `wanted` state, or the nearest that its working bounds allow.
    #[inline]
    pub fn place(&mut self, j: Variable, wanted: State) {
        let (lower, upper) = self.bounds(j);
        let movable = i8::from(lower < upper);
        match wanted {
            State::Basic => self.set(j, State::Basic, 0, 0.0),
            State::Upper if upper.is_finite() => self.set(j, State::Upper, -movable, upper),
            _ if lower.is_finite() => self.set(j, State::Lower, movable, lower),
            _ if upper.is_finite() => self.set(j, State::Upper, -1, upper),
            _ => self.set_free(j, 0.0),
        }
    }

    #[inline(always)]
    fn set(&mut self, j: Variable, state: State, direction: i8, value: f64) {
        self.states[j.index()] = state;
        self.directions[j.index()] = direction;
        self.values[j.index()] = value;
    }

    fn set_free(&mut self, j: Variable, value: f64) {
        self.set(j, State::Free, 0, value);
        self.free.push(j);
    }

    /// [Places](Self::place) a nonbasic variable whose bounds were edited, which may happen any number of times.
    pub fn place_anew(&mut self, j: Variable, wanted: State) {
        let (lower, upper) = self.bounds(j);
        if lower.is_infinite() && upper.is_infinite() {
            self.free.retain(|&other| other != j);
        }
        self.place(j, wanted);
    }

    /// Puts every nonbasic variable on a working bound, keeping its side where that exists.
    pub fn place_all(&mut self) {
        self.free.clear();
        for j in self.all() {
            self.place(j, self.state(j));
        }
    }

    /// Gives the listed variables their wanted states, as far as their bounds allow.
    pub fn set_states(&mut self, wanted: impl Iterator<Item = (Variable, State)>) {
        for (j, state) in wanted {
            self.states[j.index()] = state;
        }
        self.place_all();
    }

    /// Moves a boxed nonbasic variable to its other bound.
    #[inline]
    pub fn flip(&mut self, j: Variable) {
        self.place(j, State::on_bound(self.state(j) == State::Lower));
    }

    /// Makes each nonbasic variable rest at its value in `point`, on a bound or between them.
    pub fn hold_at(&mut self, point: &[f64]) {
        self.free.clear();
        for (j, &value) in self.all().zip(point) {
            if !self.is_basic(j) {
                self.hold(j, value);
            }
        }
    }

    /// The same for one variable, which is not listed as free.
    pub fn hold(&mut self, j: Variable, value: f64) {
        let (lower, upper) = self.bounds(j);
        if value <= lower {
            self.place(j, State::Lower);
        } else if value >= upper {
            self.place(j, State::Upper);
        } else {
            self.set_free(j, value);
        }
    }

    /// Changes working bounds that the variable does not rest on.
    #[inline]
    pub fn set_bounds(&mut self, j: Variable, (lower, upper): (f64, f64)) {
        self.lower[j.index()] = lower;
        self.upper[j.index()] = upper;
    }

    /// Replaces all working bounds, and moves the nonbasic variables with them.
    pub fn set_all_bounds(&mut self, bounds: impl Fn(Variable) -> (f64, f64)) {
        for j in self.all() {
            self.set_bounds(j, bounds(j));
        }
        self.place_all();
    }

    pub fn use_given_bounds(&mut self, problem: &ScaledProblem) {
        self.lower.copy_from_slice(problem.lower());
        self.upper.copy_from_slice(problem.upper());
        self.place_all();
    }

    pub fn has_given_bounds(&self, problem: &ScaledProblem) -> bool {
        are_equal(&self.lower, problem.lower()) && are_equal(&self.upper, problem.upper())
    }

    /// The ascending `members`, which include every free variable, renumbered by `new_index`.
    pub fn subset(&self, members: &[u32], new_index: &[u32]) -> Self {
        let free = self.free.iter().filter(|&&j| self.state(j) == State::Free);
        Self {
            lower: pick(&self.lower, members),
            upper: pick(&self.upper, members),
            states: pick(&self.states, members),
            directions: pick(&self.directions, members),
            values: pick(&self.values, members),
            free: free.map(|j| Variable::new(new_index[j.index()] as usize)).collect(),
        }
    }

    /// Takes over what became of a [`Self::subset`].
    pub fn merge(&mut self, subset: &Self, members: &[u32]) {
        put_back(&mut self.lower, &subset.lower, members);
        put_back(&mut self.upper, &subset.upper, members);
        put_back(&mut self.states, &subset.states, members);
        put_back(&mut self.directions, &subset.directions, members);
        put_back(&mut self.values, &subset.values, members);
        self.free = subset.free.iter().map(|j| Variable::new(members[j.index()] as usize)).collect();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::{INF, lp};

    fn variables() -> Variables {
        let columns =
            [(-5.0, 2.0), (1.0, INF), (-INF, 3.0), (-INF, INF), (4.0, 4.0)].map(|(lower, upper)| (0.0, lower, upper));
        Variables::new(&ScaledProblem::new(&lp(columns, &[(0.0, [1.0; 5], 9.0)]), false))
    }

    #[test]
    fn a_variable_rests_where_its_bounds_allow() {
        let mut variables = variables();
        assert_eq!(variables.values(), [2.0, 1.0, 3.0, 0.0, 4.0, 0.0]);
        for (wanted, first) in [(State::Lower, (-5.0, 1)), (State::Upper, (2.0, -1))] {
            variables.set_states(variables.all().take(5).map(|j| (j, wanted)));
            assert_eq!(variables.values(), [first.0, 1.0, 3.0, 0.0, 4.0, 0.0]);
            assert_eq!(variables.directions(), [first.1, 1, -1, 0, 0, 0]);
            assert_eq!(variables.free(), [Variable::new(3)]);
        }
        assert!(variables.all().map(|j| variables.can_enter(j)).eq([true, true, true, true, false, false]));
    }

    #[test]
    fn a_value_between_its_bounds_is_held_as_free() {
        let mut variables = variables();
        variables.hold_at(&[0.5, 1.0, 3.0, -7.0, 4.0, 8.0]);
        assert_eq!(variables.values(), [0.5, 1.0, 3.0, -7.0, 4.0, 0.0]);
        variables.place(Variable::new(3), State::Basic);
        variables.prune_free();
        assert_eq!(variables.free(), [Variable::new(0)]);
    }

    #[test]
    fn what_happens_in_a_subset_comes_back() {
        let (mut variables, members) = (variables(), [0, 3, 5]);
        let mut subset = variables.subset(&members, &[0, u32::MAX, u32::MAX, 1, u32::MAX, 2]);
        assert_eq!(subset.free(), [Variable::new(1)]);
        subset.flip(Variable::new(0));
        variables.merge(&subset, &members);
        assert_eq!(
            (variables.values(), variables.free()),
            (&[-5.0, 1.0, 3.0, 0.0, 4.0, 0.0][..], &[Variable::new(3)][..])
        );
    }
}
