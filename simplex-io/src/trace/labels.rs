//! What the variables and rows of a standard form are called.

use std::collections::HashSet;

use simplex_core::textbook::{Origin, StandardForm};
use simplex_core::{Entity, Model};

use super::Style;
use super::markup::Markup;
use crate::entity_name;

/// A name such as `doors`, `x1`, `s_saw` or `x⁺`, in the parts that TeX sets differently.
#[derive(Debug, Clone)]
struct Label {
    stem: String,
    subscript: String,
    marks: String,
}

impl Label {
    fn new(stem: impl ToString, subscript: impl ToString) -> Self {
        Self { stem: stem.to_string(), subscript: subscript.to_string(), marks: String::new() }
    }

    fn of_column(name: &str, marks: &str) -> Self {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let (stem, subscript) = name.split_at(if is_letter(stem) { 1 } else { name.len() });
        Self { marks: marks.to_owned(), ..Self::new(stem, subscript) }
    }

    fn is_numbered(&self) -> bool {
        self.subscript.bytes().all(|byte| byte.is_ascii_digit())
    }

    fn plain(&self) -> String {
        format!("{}{}{}{}", self.stem, if self.is_numbered() { "" } else { "_" }, self.subscript, self.marks)
    }

    fn tex(&self, markup: Markup) -> String {
        let signs = self.marks.replace('⁺', "+").replace('⁻', "-").replace('\'', "\\prime ");
        let marks = if signs.is_empty() { signs } else { format!("^{{{}}}", signs.trim_end()) };
        let stem =
            if is_letter(&self.stem) { self.stem.clone() } else { format!("\\mbox{{{}}}", markup.literal(&self.stem)) };
        match self.subscript.as_str() {
            "" => format!("${stem}{marks}$"),
            number if self.is_numbered() => format!("${stem}_{{{number}}}{marks}$"),
            name => format!("${stem}_{{\\mbox{{\\scriptsize {}}}}}{marks}$", markup.literal(name)),
        }
    }
}

/// The model's own names, and for each added variable one that the model does not use.
#[derive(Debug, Clone)]
pub(super) struct Labels {
    /// Of the `n` variables, and then of each row's artificial variable.
    variables: Vec<Label>,
    /// For each row its name, unless that is only its number.
    rows: Vec<Option<String>>,
}

impl Labels {
    pub fn new(original: &Model, form: &StandardForm) -> Self {
        let names: Vec<_> = (0..original.num_columns()).map(|j| original.column_name(j)).collect();
        let unused = |letters: [char; 3]| {
            let is_used = |letter: char| {
                let mut rests = names.iter().filter_map(|name| name.strip_prefix(letter));
                rests.any(|rest| !rest.starts_with(char::is_alphabetic))
            };
            letters.into_iter().find(|&letter| !is_used(letter)).unwrap_or(letters[0])
        };
        let slack_letter = unused(['s', 't', 'u']);
        let artificial_letter = unused(['y', 'a', 'w']);
        let rows = row_names(original, form);
        let is_plain = |j: usize| form.origins().get(j) == Some(&Origin::AboveLower(Entity::Column(j), 0.0));
        let matrix = form.model().matrix();
        let label = |(j, origin): (usize, &Origin)| match *origin {
            _ if is_plain(j) => Label::of_column(&names[j], ""),
            Origin::PositivePart(column) => Label::of_column(&names[column], "⁺"),
            Origin::NegativePart(column) => Label::of_column(&names[column], "⁻"),
            _ if j < names.len() => Label::of_column(&names[j], "'"),
            _ => {
                let row = matrix.indices()[matrix.indptr().index(j) as usize] as usize;
                match &rows[row] {
                    Some(name) if !name.contains(' ') => Label::new(slack_letter, name),
                    _ => Label::new(slack_letter, row + 1),
                }
            }
        };
        let artificials = (1..=rows.len()).map(|row| Label::new(artificial_letter, row));
        let mut variables: Vec<Label> = form.origins().iter().enumerate().map(label).chain(artificials).collect();
        let mut taken: HashSet<String> = names.iter().map(|name| name.to_string()).collect();
        for (_, label) in variables.iter_mut().enumerate().filter(|(j, _)| !is_plain(*j)) {
            while !taken.insert(label.plain()) {
                label.marks.push('\'');
            }
        }
        Self { variables, rows }
    }

    /// Every label as it is, without markup.
    pub fn plain(&self) -> impl Iterator<Item = String> {
        self.variables.iter().map(Label::plain)
    }

    pub fn variable(&self, j: usize, markup: Markup) -> String {
        match self.variables.get(j) {
            Some(label) if markup.style == Style::Latex => label.tex(markup),
            Some(label) => markup.literal(&label.plain()),
            None => format!("index {}", j.saturating_add(1)),
        }
    }

    /// The same as a factor in an equation, where a name such as `2` or `a - b` needs quotes.
    pub fn factor(&self, j: usize, markup: Markup) -> String {
        let stem = &self.variables[j].stem;
        let label = self.variable(j, markup);
        if stem.starts_with(|c: char| c.is_ascii_digit() || ".+-".contains(c)) || stem.contains(' ') {
            format!("\"{label}\"")
        } else {
            label
        }
    }

    pub fn row_name(&self, row: usize, markup: Markup) -> Option<String> {
        Some(markup.literal(self.rows.get(row)?.as_ref()?))
    }

    /// The variable with this label. A keyboard has no raised signs, so `x+` stands for `x⁺`.
    pub fn find(&self, text: &str) -> Option<usize> {
        let typed = |label: String| label.replace('⁺', "+").replace('⁻', "-");
        self.plain().position(|label| label == text).or_else(|| self.plain().position(|label| typed(label) == text))
    }
}

fn is_letter(text: &str) -> bool {
    matches!(text.as_bytes(), [letter] if letter.is_ascii_alphabetic())
}

fn row_names(original: &Model, form: &StandardForm) -> Vec<Option<String>> {
    let mut restated = HashSet::new();
    let name = |(row, &entity): (usize, &Entity)| {
        let (_, name) = entity_name(original, entity);
        if matches!(entity, Entity::Row(_)) && restated.insert(entity) {
            (name != format!("r{}", row + 1)).then(|| name.into_owned())
        } else {
            Some(format!("bounds of {name}"))
        }
    };
    form.row_origins().iter().enumerate().map(name).collect()
}
