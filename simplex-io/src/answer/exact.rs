//! The `exact` object of a JSON answer.

use std::io::{self, Write};

use simplex_core::ExactSolution;

/// Writes the object as a further field, with one number to a line. A summary has only the objective.
pub(super) fn write(exact: &ExactSolution, summary: bool, out: &mut impl Write) -> io::Result<()> {
    out.write_all(b",\n  \"exact\": {")?;
    let mut separator = "";
    if let Some(objective) = exact.objective() {
        write!(out, "\n    \"objective\": \"{objective}\"")?;
        separator = ",";
    }
    let lists =
        [("values", exact.values()), ("duals", exact.duals()), ("farkas", exact.farkas()), ("ray", exact.ray())];
    for (key, list) in lists {
        let Some(list) = list.filter(|_| !summary) else { continue };
        write!(out, "{separator}\n    \"{key}\": [")?;
        for (index, number) in list.iter().enumerate() {
            write!(out, "{}\n      \"{number}\"", if index == 0 { "" } else { "," })?;
        }
        out.write_all(b"\n    ]")?;
        separator = ",";
    }
    out.write_all(b"\n  }")
}
