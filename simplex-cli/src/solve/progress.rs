//! The log of a running solve: a live line on a terminal, and plain lines elsewhere.

use std::io;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use simplex_core::{Event, Observer, Phase, Progress};

use crate::terminal;

/// A solve that ends sooner prints only its result.
const SILENCE: Duration = Duration::from_secs(1);
const LIVE_INTERVAL: Duration = Duration::from_millis(100);
const VERBOSE_INTERVAL: Duration = Duration::from_secs(1);
const PLAIN_INTERVAL: Duration = Duration::from_secs(5);
const ERASE_LINE: &str = "\r\x1b[K";
/// A wrapped line could not be erased, so a narrow terminal cuts it instead.
const WRAP_OFF: &str = "\x1b[?7l";
const WRAP_ON: &str = "\x1b[?7h";

pub struct Log {
    verbose: bool,
    speaks_from: Instant,
    /// Events of a solve that may yet end in silence.
    held: Vec<Event>,
    next_line: Duration,
    live_line_shown: bool,
}

impl Log {
    pub fn new(verbose: bool) -> Self {
        let silence = if verbose { Duration::ZERO } else { SILENCE };
        let speaks_from = Instant::now() + silence;
        Self { verbose, speaks_from, held: Vec::new(), next_line: silence, live_line_shown: false }
    }

    fn erase(&mut self) {
        if std::mem::take(&mut self.live_line_shown) {
            terminal::emit(ERASE_LINE);
        }
    }

    fn release_events(&mut self) {
        for event in std::mem::take(&mut self.held) {
            self.erase();
            terminal::log(event);
        }
    }
}

impl Observer for Log {
    fn progress(&mut self, progress: &Progress) -> ControlFlow<()> {
        if progress.elapsed >= self.next_line {
            self.release_events();
            let line = describe(progress);
            let interval = if terminal::is_live(&io::stderr()) {
                terminal::emit(&format!("{ERASE_LINE}{WRAP_OFF}{line}{WRAP_ON}"));
                self.live_line_shown = true;
                LIVE_INTERVAL
            } else {
                terminal::log(line);
                if self.verbose { VERBOSE_INTERVAL } else { PLAIN_INTERVAL }
            };
            self.next_line = progress.elapsed + interval;
        }
        ControlFlow::Continue(())
    }

    fn event(&mut self, event: &Event) {
        self.held.push(event.clone());
        if Instant::now() >= self.speaks_from {
            self.release_events();
        }
    }
}

impl Drop for Log {
    fn drop(&mut self) {
        self.erase();
    }
}

fn describe(progress: &Progress) -> String {
    let phase = match progress.phase {
        Phase::Primal1 => "primal 1",
        Phase::Primal2 => "primal 2",
        Phase::Dual1 => "dual 1",
        Phase::Dual2 => "dual 2",
        Phase::Exact => "exact",
        Phase::FirstOrder => "first-order",
        Phase::Barrier => "barrier",
        Phase::Crossover => "crossover",
        Phase::Network => "network",
        Phase::Refinement => "refining",
        _ => "",
    };
    let gap = progress.gap.map(|gap| format!("  gap {gap:.1e}")).unwrap_or_default();
    format!(
        "{:.1} s  {phase}  {}  objective {:.7e}  infeasibility {:.1e}{gap}",
        progress.elapsed.as_secs_f64(),
        terminal::count(progress.iterations as usize, "pivot"),
        progress.objective + 0.0,
        progress.infeasibility + 0.0
    )
}
