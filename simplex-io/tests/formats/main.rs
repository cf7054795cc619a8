//! Reading and writing through the public API.

mod dialects;
mod dimacs;
mod fuzz;
#[cfg(feature = "parallel")]
mod parallel;
mod pasted;
mod portable;
mod reading;
mod round_trip;
mod typed;
mod writers;

use simplex_io::{Document, ReadError, ReadOptions};

fn read(bytes: impl AsRef<[u8]>) -> Result<Document, ReadError> {
    simplex_io::read(bytes.as_ref(), "test", &ReadOptions::new())
}

fn error(bytes: impl AsRef<[u8]>) -> String {
    read(bytes).unwrap_err().to_string()
}

/// The costs, rows and unusual bounds on one line, and the warnings on another.
fn meaning(text: &str) -> (String, String) {
    let document = read(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let model = document.model();
    let sum = |terms: &mut dyn Iterator<Item = (usize, &f64)>| {
        let terms = terms.filter(|term| *term.1 != 0.0).map(|(j, value)| format!("{value} {}", model.column_name(j)));
        terms.collect::<Vec<_>>().join(" + ")
    };
    let mut parts = vec![sum(&mut model.costs().iter().enumerate())];
    for (i, row) in model.matrix().to_csr().outer_iterator().enumerate() {
        let (lower, upper) = (model.row_lower()[i], model.row_upper()[i]);
        parts.push(format!("{}: {} in {lower}..{upper}", model.row_name(i), sum(&mut row.iter())));
    }
    for (j, (&lower, &upper)) in model.column_lower().iter().zip(model.column_upper()).enumerate() {
        if (lower, upper) != (0.0, f64::INFINITY) {
            parts.push(format!("{} in {lower}..{upper}", model.column_name(j)));
        }
    }
    (parts.join("; "), document.warnings().iter().map(ToString::to_string).collect::<Vec<_>>().join("; "))
}

#[track_caller]
fn assert_means(text: &str, model: &str) {
    assert_eq!(meaning(text), (model.into(), String::new()), "{text}");
}

#[track_caller]
fn assert_warns(text: &str, model: &str, warning: &str) {
    let (found, warnings) = meaning(text);
    assert!(found == model && warnings.contains(warning), "{found}\n{warnings}\n{text}");
}

#[track_caller]
fn assert_refused(text: &str, cause: &str) {
    assert!(error(text).contains(cause), "{}\n{text}", error(text));
}
