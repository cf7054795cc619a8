//! The summary of a study, for a person to read.

use std::io::{self, Write};

use simplex_io::study::{Report, Standing};

use crate::table::{self, Align};
use crate::terminal::{self, count};

const FIGURES: [&str; 6] = ["solved", "seconds", "time wins", "pivots", "pivot wins", "safeguard"];

pub fn write(out: &mut impl Write, report: &Report) -> io::Result<()> {
    let standings = report.standings();
    if standings.iter().all(|standing| standing.instances == 0) {
        writeln!(out, "There are no runs to summarise.")?;
    } else {
        let columns = [&[("rule", Align::Left)], &FIGURES.map(|heading| (heading, Align::Right))[..]].concat();
        table::write(out, &columns, standings.iter().map(cells))?;
        writeln!(out, "\nSeconds and pivots are geometric means, shifted by 0.01 and 10.")?;
    }
    if report.presolved() > 0 {
        let models = count(report.presolved(), "model");
        writeln!(out, "Presolve left no pivots to compare on {models}: add --presolve off.")?;
    }
    for instance in report.changed() {
        writeln!(out, "{instance} has runs on different contents, which count as different models.")?;
    }
    report.unreadable().iter().try_for_each(|instance| writeln!(out, "not read: {instance}"))?;
    let alarm = terminal::paint(&io::stdout(), terminal::BAD, "RULES DISAGREE");
    report.disagreements().iter().try_for_each(|line| writeln!(out, "{alarm} on {line}"))
}

fn cells(standing: &Standing) -> Vec<String> {
    let mean = |text: String| if standing.instances == 0 { "-".into() } else { text };
    // Three significant digits, down to a nanosecond.
    let decimals = (2.0 - standing.seconds.log10().floor()).clamp(0.0, 9.0) as usize;
    vec![
        standing.name.clone(),
        format!("{}/{}", standing.solved, standing.instances),
        mean(format!("{:.decimals$}", standing.seconds)),
        standing.time_wins.to_string(),
        mean(format!("{:.0}", standing.pivots)),
        standing.pivot_wins.to_string(),
        standing.safeguard_pivots.to_string(),
    ]
}
