//! A vertex, its tableau, and the reasons for its pivot.

use simplex_core::textbook::{Note, Ratio, Step};

use super::{Block, Narrator};
use crate::trace::page::Page;

/// `B` and `N` share a line up to this length.
const ONE_LINE: usize = 70;
/// Ratios that differ by less than this share are tied.
const TIE: f64 = 1e-10;

impl Narrator<'_> {
    /// The heading of a step: its number and `f`, and the model's objective where that is another.
    pub fn title(&self, step: &Step) -> String {
        let title = format!("Step {}: {} = {}", step.number(), self.f(), self.precise(step.objective()));
        if step.phase() == 1 || !self.has_other_objective() {
            return title;
        }
        let own = self.form.original_objective(step.objective() + self.form.model().constant());
        format!("{title} (the model's objective is {})", self.precise(own))
    }

    /// The tableau alone, laid out in the narrator's style, with its pivot marked.
    pub fn tableau(&self, step: &Step) -> String {
        let mut page = Page::new(Vec::new(), self.markup.style);
        page.write([self.tableau_block(step, true)]).expect("memory takes every write");
        String::from_utf8_lossy(&page.out).trim_start_matches('\n').to_owned()
    }

    /// Why the method does what it does at this vertex, a paragraph at a time.
    pub fn explanation(&self, step: &Step) -> Vec<String> {
        let (before, after): (Vec<Note>, Vec<Note>) =
            step.notes().iter().partition(|note| matches!(note, Note::Cycle(_) | Note::Escaped | Note::Chosen));
        let pivot = if step.is_dual() { self.dual_pivot(step) } else { self.primal_pivot(step) };
        let explain = |note| self.explain(note, step);
        before.into_iter().map(explain).chain(pivot).chain(after.into_iter().map(explain)).collect()
    }

    pub(in crate::trace) fn basis_block(&self, step: &Step) -> Block {
        let basic = format!("B = ({})", self.list(step.basic().iter().copied()));
        let nonbasic = format!("N = ({})", self.list(step.nonbasic().iter().copied()));
        let gap = if basic.len() + nonbasic.len() < ONE_LINE { "   " } else { "\n" };
        Block::Paragraph(format!("{basic}{gap}{nonbasic}"))
    }

    pub(in crate::trace) fn tableau_block(&self, step: &Step, marked: bool) -> Block {
        let header = step.nonbasic().iter().map(|&j| self.label(j)).chain([self.markup.math("x_B")]);
        let mut rows = vec![std::iter::once(String::new()).chain(header).collect::<Vec<_>>()];
        let labels = step.basic().iter().map(|&j| self.label(j)).chain([self.markup.formula("-λ", "-\\lambda")]);
        for (label, entries) in labels.zip(step.tableau()) {
            rows.push(std::iter::once(label).chain(entries.into_iter().map(|entry| self.number(entry))).collect());
        }
        let row = step.basic().iter().position(|&j| Some(j) == step.leaving());
        let column = step.nonbasic().iter().position(|&j| Some(j) == step.entering());
        if let Some((row, column)) = row.zip(column).filter(|_| marked) {
            let cell = &mut rows[row + 1][column + 1];
            *cell = self.markup.marked(cell);
        }
        Block::Tableau(rows)
    }

    fn primal_pivot(&self, step: &Step) -> Vec<String> {
        let (reduced, f, lambda) = (step.reduced_costs(), self.f(), self.lambda());
        let Some(entering) = step.entering() else {
            let count = self.form.model().num_columns();
            let mut basic = step.basic().iter().zip(step.values());
            let is_vertex = basic.all(|(&j, value)| j < count || value <= super::result::ZERO);
            return vec![match step.phase() {
                1 if is_vertex => format!("{f} is zero, so x satisfies Ax = b."),
                _ if reduced.iter().any(|&reduced| reduced < 0.0) => {
                    "The method stops here, before the optimum.".into()
                }
                1 => format!("No {lambda} is negative, so {f} cannot rise to zero."),
                _ => format!("No {lambda} is negative, so this vertex is optimal."),
            }];
        };
        let cost = step.nonbasic().binary_search(&entering).map_or(0.0, |k| reduced[k]);
        let enters = format!("{} enters ({lambda} = {})", self.label(entering), self.number(cost));
        let Some((leaving, length)) = step.leaving().zip(step.length()) else {
            return vec![format!("{enters}, but no entry in its column is positive, so nothing leaves.")];
        };
        let leaves = format!("{} leaves", self.label(leaving));
        if step.notes().contains(&Note::DrivesOut) {
            return vec![format!("{enters} and {leaves}, with a step length of 0.")];
        }
        let rise = format!(
            "{} rises to {}, and {f} by {}",
            self.label(entering),
            self.number(length),
            self.number(-cost * length)
        );
        vec![format!("{enters}."), self.ratio_test(step), self.outcome(step, &leaves, length, &rise)]
    }

    fn dual_pivot(&self, step: &Step) -> Vec<String> {
        let values = step.values();
        let Some(leaving) = step.leaving() else {
            return vec![match values.iter().any(|&value| value < 0.0) {
                true => "The method stops here, before x is feasible.".into(),
                false => "No basic variable is negative, so this vertex is feasible and optimal.".into(),
            }];
        };
        let value = step.basic().iter().position(|&j| j == leaving).map_or(0.0, |row| values[row]);
        let leaves = format!("{} leaves (its value is {})", self.label(leaving), self.number(value));
        let Some((entering, length)) = step.entering().zip(step.length()) else {
            return vec![format!("{leaves}, but no entry in its row is negative, so nothing enters to raise it.")];
        };
        let (label, lambda, f) = (self.label(leaving), self.lambda(), self.f());
        let fall = format!(
            "the {lambda} of {label} rises to {}, and {f} falls by {}",
            self.number(length),
            self.number(-value * length)
        );
        let enters = format!("{} enters", self.label(entering));
        vec![format!("{leaves}."), self.ratio_test(step), self.outcome(step, &enters, length, &fall)]
    }

    fn ratio_test(&self, step: &Step) -> String {
        let told = |ratio: &Ratio| format!("{} for {}", self.division(ratio), self.label(ratio.variable));
        format!("Ratio test: {}.", step.ratios().iter().map(told).collect::<Vec<_>>().join(", "))
    }

    fn outcome(&self, step: &Step, exchange: &str, length: f64, effect: &str) -> String {
        let effect = if length == 0.0 { String::new() } else { format!(": {effect}") };
        let is_least = |ratio: &&Ratio| ratio.value() <= length * (1.0 + TIE);
        let is_tie = step.ratios().iter().filter(is_least).count() > 1 && !step.notes().contains(&Note::Chosen);
        let tie = if is_tie { "; the tie goes to the least index" } else { "" };
        format!("{exchange}, with the least ratio{tie}. The step length is {}{effect}.", self.number(length))
    }

    /// Such as `3 / (1/2) = 6`.
    pub(super) fn division(&self, ratio: &Ratio) -> String {
        let operand = |value: f64| {
            let number = self.number(value);
            if number.contains('/') { format!("({number})") } else { number }
        };
        format!("{} / {} = {}", operand(ratio.numerator), operand(ratio.denominator), self.number(ratio.value()))
    }

    fn explain(&self, note: Note, step: &Step) -> String {
        let label = |variable: Option<usize>| variable.map_or_else(String::new, |j| self.label(j));
        let (leaving, f) = (label(step.leaving()), self.f());
        let (moves, moved) = if step.is_dual() { ("falls", "fallen") } else { ("rises", "risen") };
        match note {
            Note::Degenerate if step.is_dual() => format!(
                "Degenerate step: the {} of {} is already 0, so the basis changes but not {f}.",
                self.lambda(),
                label(step.entering())
            ),
            Note::Degenerate => {
                format!("Degenerate step: {leaving} is already 0, so the basis changes but not the point.")
            }
            Note::Cycle(first) => format!(
                "The rule cycles: this is the basis of step {first}, so steps {first} to {} would repeat for ever. \
                 Bland's rule, which cannot cycle, is used until {f} {moves}.",
                step.number() - 1
            ),
            Note::Escaped => format!("{f} has {moved}, so the cycle is left behind and the first rule is back."),
            Note::DrivesOut => format!("{leaving} is 0 but still basic; this exchange only takes it out of the basis."),
            Note::DependentRow(row) => format!(
                "Row {}{} is dependent: the tableau row of {} has no nonzero under any real variable, so the other \
                 rows imply it. It is dropped.",
                row + 1,
                self.labels.row_name(row, self.markup).map_or_else(String::new, |name| format!(" ({name})")),
                self.label(self.form.model().num_columns() + row)
            ),
            Note::Chosen => "This pivot is your choice, not the rule's.".into(),
            _ => String::new(),
        }
    }
}
