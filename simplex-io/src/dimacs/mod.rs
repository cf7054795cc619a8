//! The DIMACS files of minimum-cost flow, assignment and maximum flow. Each node is a row, and each arc a column.

mod write;

use std::fmt::Write;

use simplex_core::{Matrix, Model, Names, Sense};
pub(crate) use write::write;

use crate::diagnostics::Warnings;
use crate::input::Lines;
use crate::limits::within;
use crate::text::{self, Exact, counted, quote};
use crate::{Document, Format, Limits, ReadError};

/// No valid line has this many fields, so any more need not be seen.
const MOST_FIELDS: usize = 7;
/// Supplies that sum to less than this share of their sizes balance but for rounding.
const ROUNDING: f64 = 1e-12;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    MinimumCost,
    Assignment,
    MaximumFlow,
}

fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(|&byte| byte <= b' ').filter(|word| !word.is_empty())
}

fn is_comment(first_word: &[u8]) -> bool {
    first_word[0] | 32 == b'c'
}

fn count(word: &[u8]) -> Option<usize> {
    word.iter().try_fold(0usize, |sum, digit| {
        sum.checked_mul(10)?.checked_add(digit.is_ascii_digit().then(|| usize::from(digit - b'0'))?)
    })
}

/// Whether the first line that is no comment states a problem of any kind.
pub(crate) fn has_problem_line<'a>(mut lines: impl Iterator<Item = &'a [u8]>) -> bool {
    let first = lines.find(|line| words(line).next().is_some_and(|word| !is_comment(word)));
    let first: Vec<&[u8]> = words(first.unwrap_or_default()).collect();
    matches!(first[..], [b"p" | b"P", kind, nodes, arcs] if kind.iter().all(u8::is_ascii_alphabetic) && count(nodes).and(count(arcs)).is_some())
}

pub(crate) fn read(lines: &mut Lines, limits: &Limits) -> Result<Document, ReadError> {
    let mut network: Option<Network> = None;
    while let Some(line) = lines.next()? {
        let mut fields = [&line.text[..0]; MOST_FIELDS];
        let found = fields.iter_mut().zip(words(line.text)).map(|(field, word)| *field = word).count();
        let taken = match (&fields[..found], &mut network) {
            ([], _) => Ok(()),
            ([first, ..], _) if is_comment(first) => Ok(()),
            ([b"p" | b"P", rest @ ..], None) => Network::new(rest, limits).map(|new| network = Some(new)),
            (_, None) => Err(format!("expected the problem line, such as \"p min 4 5\", found {}", quote(line.text))),
            ([b"n" | b"N", rest @ ..], Some(network)) => network.add_node(rest),
            ([b"a" | b"A", rest @ ..], Some(network)) => network.add_arc(rest, line.number),
            ([b"p" | b"P", ..], _) => Err("a second problem line".into()),
            _ => Err(format!("expected a line that starts with n, a or c, found {}", quote(line.text))),
        };
        taken.map_err(|cause| ReadError::new(Some(line.number), cause))?;
    }
    let network = network.ok_or_else(|| lines.error("the file has no problem line, such as \"p min 4 5\""))?;
    network.finish().map_err(|cause| lines.error(cause))
}

struct Network {
    kind: Kind,
    stated_arcs: usize,
    /// Of the nodes that have a line. One for a source, and minus one for the sink.
    supplies: Vec<Option<f64>>,
    costs: Vec<f64>,
    bounds: (Vec<f64>, Vec<f64>),
    starts: Vec<u32>,
    entries: (Vec<u32>, Vec<f64>),
    names: Names,
    name: String,
    warnings: Warnings,
}

fn number(word: &[u8], what: &str) -> Result<f64, String> {
    text::number(word).ok_or_else(|| format!("expected a number for the {what}, found {}", quote(word)))
}

fn finite(word: &[u8], what: &str) -> Result<f64, String> {
    let value = number(word, what)?;
    if text::bound(value).is_finite() { Ok(value) } else { Err(format!("the {what} {} is not finite", quote(word))) }
}

impl Network {
    fn new(fields: &[&[u8]], limits: &Limits) -> Result<Self, String> {
        let expected = "expected \"p\", then min, asn or max, and the numbers of nodes and arcs";
        let &[kind, nodes, arcs] = fields else { return Err(expected.into()) };
        let kind = match &kind.to_ascii_lowercase()[..] {
            b"min" => Kind::MinimumCost,
            b"asn" => Kind::Assignment,
            b"max" => Kind::MaximumFlow,
            _ => {
                return Err(format!(
                    "DIMACS problems of kind {} are not supported, only min, asn and max",
                    quote(kind)
                ));
            }
        };
        let (nodes, stated_arcs) = count(nodes).zip(count(arcs)).ok_or(expected)?;
        within(nodes, limits.dimension, "rows")?;
        within(stated_arcs, limits.dimension, "columns")?;
        within(2 * stated_arcs, limits.nonzeros, "nonzeros")?;
        Ok(Self {
            kind,
            stated_arcs,
            supplies: vec![None; nodes],
            costs: Vec::new(),
            bounds: Default::default(),
            starts: vec![0],
            entries: Default::default(),
            names: Names::new(),
            name: String::new(),
            warnings: Warnings::default(),
        })
    }

    /// Counted from zero.
    fn node(&self, word: &[u8]) -> Result<usize, String> {
        let nodes = self.supplies.len();
        let node = count(word).filter(|node| (1..=nodes).contains(node));
        node.map(|node| node - 1).ok_or_else(|| format!("expected a node from 1 to {nodes}, found {}", quote(word)))
    }

    fn add_node(&mut self, fields: &[&[u8]]) -> Result<(), String> {
        let supply = match (self.kind, fields) {
            (Kind::MinimumCost, [_, supply]) => finite(supply, "supply")?,
            (Kind::MinimumCost, _) => return Err("expected \"n\", a node and its supply".into()),
            (Kind::Assignment, _) if !self.costs.is_empty() => return Err("the nodes must come before the arcs".into()),
            (Kind::Assignment, [_]) | (Kind::MaximumFlow, [_, b"s" | b"S"]) => 1.0,
            (Kind::Assignment, _) => return Err("expected \"n\" and a node".into()),
            (Kind::MaximumFlow, [_, b"t" | b"T"]) => -1.0,
            (Kind::MaximumFlow, _) => return Err("expected \"n\", a node, and s or t".into()),
        };
        let node = self.node(fields[0])?;
        if self.kind == Kind::MaximumFlow && self.supplies.contains(&Some(supply)) {
            return Err(format!("a second {}", if supply > 0.0 { "source" } else { "sink" }));
        }
        self.supplies[node].replace(supply).map_or(Ok(()), |_| Err(format!("node {} has a second line", node + 1)))
    }

    fn add_arc(&mut self, fields: &[&[u8]], line: u64) -> Result<(), String> {
        let (lower, mut upper, cost) = match (self.kind, fields) {
            (Kind::MinimumCost, [_, _, lower, upper, cost]) => (
                text::bound(number(lower, "lower bound")?),
                text::bound(number(upper, "capacity")?),
                finite(cost, "cost")?,
            ),
            (Kind::MinimumCost, _) => {
                return Err("expected \"a\", two nodes, a lower bound, a capacity and a cost".into());
            }
            (Kind::Assignment, [_, _, cost]) => (0.0, f64::INFINITY, finite(cost, "cost")?),
            (Kind::Assignment, _) => return Err("expected \"a\", two nodes and a cost".into()),
            (Kind::MaximumFlow, [_, _, upper]) => (0.0, text::bound(number(upper, "capacity")?), 0.0),
            (Kind::MaximumFlow, _) => return Err("expected \"a\", two nodes and a capacity".into()),
        };
        let (tail, head) = (self.node(fields[0])?, self.node(fields[1])?);
        if self.costs.len() == self.stated_arcs {
            return Err(format!("the problem line states only {}", counted(self.stated_arcs, "arc")));
        } else if lower == f64::INFINITY || upper == f64::NEG_INFINITY {
            return Err("no flow can meet this infinite bound".into());
        } else if self.kind == Kind::Assignment && (self.supplies[tail].is_none() || self.supplies[head].is_some()) {
            return Err("an arc must go from a node that has an \"n\" line to one that has none".into());
        } else if upper < 0.0 && lower >= 0.0 {
            self.warnings.add("capacity", Some(line), || "a negative capacity is read as no limit".into());
            upper = f64::INFINITY;
        }
        self.name.clear();
        // Writing to a string cannot fail.
        let _ = write!(self.name, "a{}_{}_{}", self.costs.len() + 1, tail + 1, head + 1);
        self.names.push(&self.name);
        self.add_column(tail, head, (lower, upper), cost);
        Ok(())
    }

    fn add_column(&mut self, tail: usize, head: usize, bounds: (f64, f64), cost: f64) {
        // Each row of an assignment counts its arcs.
        let mut ends = [(tail as u32, 1.0), (head as u32, if self.kind == Kind::Assignment { 1.0 } else { -1.0 })];
        ends.sort_unstable_by_key(|end| end.0);
        self.entries.extend(ends.into_iter().filter(|_| tail != head));
        self.starts.push(self.entries.0.len() as u32);
        self.bounds.extend([bounds]);
        self.costs.push(cost);
    }

    fn balances(&mut self) -> (Vec<f64>, Vec<f64>) {
        let supplies: Vec<f64> = self.supplies.iter().map(|supply| supply.unwrap_or(0.0)).collect();
        let sum: f64 = supplies.iter().sum();
        if sum.abs() > ROUNDING * supplies.iter().map(|supply| supply.abs()).sum::<f64>() {
            self.warnings
                .add("balance", None, || format!("the supplies sum to {}, so no flow can balance", Exact(sum)));
        }
        (supplies.clone(), supplies)
    }

    fn assignments(&mut self) -> (Vec<f64>, Vec<f64>) {
        let sources = self.supplies.iter().flatten().count();
        let others = self.supplies.len() - sources;
        if sources != others {
            self.warnings.add("sides", None, || {
                format!("the sides have {sources} and {others} nodes, so some of the larger one stay unassigned")
            });
        }
        let may_stay = |supply: &Option<f64>| if supply.is_some() { sources > others } else { others > sources };
        self.supplies.iter().map(|supply| (if may_stay(supply) { f64::NEG_INFINITY } else { 1.0 }, 1.0)).unzip()
    }

    /// One more arc takes the flow back from the sink to the source.
    fn close_the_circuit(&mut self) -> Result<(Vec<f64>, Vec<f64>), String> {
        let find = |supply: f64, line: &str| {
            self.supplies
                .iter()
                .position(|&other| other == Some(supply))
                .ok_or_else(|| format!("no line names the {line}"))
        };
        let (source, sink) = (find(1.0, "source, as \"n 1 s\" does")?, find(-1.0, "sink, as \"n 2 t\" does")?);
        self.names.push("flow");
        self.add_column(sink, source, (0.0, f64::INFINITY), 1.0);
        Ok((vec![0.0; self.supplies.len()], vec![0.0; self.supplies.len()]))
    }

    fn finish(mut self) -> Result<Document, String> {
        if self.costs.len() < self.stated_arcs {
            let (found, stated) = (counted(self.costs.len(), "arc"), self.stated_arcs);
            return Err(format!("the file ends after {found} of {stated}; is it cut short?"));
        }
        let (sense, row_bounds) = match self.kind {
            Kind::MinimumCost => (Sense::Minimize, self.balances()),
            Kind::Assignment => (Sense::Minimize, self.assignments()),
            Kind::MaximumFlow => (Sense::Maximize, self.close_the_circuit()?),
        };
        let nodes = self.supplies.len();
        let matrix = Matrix::new_csc((nodes, self.costs.len()), self.starts, self.entries.0, self.entries.1);
        let model = Model::from_matrix(sense, self.costs, matrix, self.bounds, row_bounds);
        let mut model = model.map_err(|error| error.to_string())?;
        model
            .set_names(self.names, (1..=nodes).map(|node| format!("n{node}")).collect())
            .map_err(|error| error.to_string())?;
        Ok(Document { model, format: Format::Dimacs, warnings: self.warnings, integer_columns: 0, basis: None })
    }
}
