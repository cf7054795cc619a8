//! The log of a running solve: a live line on a terminal, and plain lines elsewhere.

use std::io;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, Weak};
use std::thread;
use std::time::{Duration, Instant};

use simplex_core::{Event, Model, Observer, Phase, Progress};

use crate::terminal;

/// A solve that ends sooner prints only its result.
const SILENCE: Duration = Duration::from_secs(1);
const LIVE_INTERVAL: Duration = Duration::from_millis(100);
const VERBOSE_INTERVAL: Duration = Duration::from_secs(1);
const PLAIN_INTERVAL: Duration = Duration::from_secs(5);
/// On a model with this many nonzeros, a step can outlast an interval. A thread then keeps the log going ...
const LEAST_TICKED_NONZEROS: usize = 200_000;
/// ... and looks this often whether a line is overdue by as much.
const TICK: Duration = Duration::from_millis(250);
const ERASE_LINE: &str = "\r\x1b[K";
/// A wrapped line could not be erased, so a narrow terminal cuts it instead.
const WRAP_OFF: &str = "\x1b[?7l";
const WRAP_ON: &str = "\x1b[?7h";

pub struct Log(Arc<Mutex<Lines>>);

struct Lines {
    verbose: bool,
    started: Instant,
    /// Events of a solve that may yet end in silence.
    held: Vec<Event>,
    latest: Option<Progress>,
    /// The last that a start has reported, which stands until it reports another.
    gap: Option<f64>,
    next_line: Duration,
    live_line_shown: bool,
    has_ended: bool,
}

impl Log {
    pub fn new(verbose: bool, model: &Model) -> Self {
        let lines = Arc::new(Mutex::new(Lines {
            verbose,
            started: Instant::now(),
            held: Vec::new(),
            latest: None,
            gap: None,
            next_line: if verbose { Duration::ZERO } else { SILENCE },
            live_line_shown: false,
            has_ended: false,
        }));
        if model.matrix().nnz() >= LEAST_TICKED_NONZEROS {
            let lines = Arc::downgrade(&lines);
            // If the system refuses the thread, lines come as the solver reports.
            _ = thread::Builder::new().spawn(move || tick(&lines));
        }
        Self(lines)
    }

    fn with_lines(&self, action: impl FnOnce(&mut Lines)) {
        if let Ok(mut lines) = self.0.lock() {
            action(&mut lines);
        }
    }
}

fn tick(lines: &Weak<Mutex<Lines>>) {
    loop {
        thread::sleep(TICK);
        let Some(lines) = lines.upgrade() else { return };
        _ = lines.lock().map(|mut lines| lines.show(TICK));
    }
}

impl Lines {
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

    /// Shows where the solve stands, if a line has been due for this `delay`.
    fn show(&mut self, delay: Duration) {
        let elapsed = self.started.elapsed();
        if elapsed < self.next_line + delay || self.has_ended {
            return;
        }
        self.release_events();
        let standing = self.latest.as_ref().map_or("setting up".into(), |progress| describe(progress, self.gap));
        let line = format!("{:.1} s  {standing}", elapsed.as_secs_f64());
        let interval = if terminal::is_live(&io::stderr()) {
            terminal::emit(&format!("{ERASE_LINE}{WRAP_OFF}{line}{WRAP_ON}"));
            self.live_line_shown = true;
            LIVE_INTERVAL
        } else {
            terminal::log(line);
            if self.verbose { VERBOSE_INTERVAL } else { PLAIN_INTERVAL }
        };
        self.next_line = elapsed + interval;
    }
}

impl Observer for Log {
    fn progress(&mut self, progress: &Progress) -> ControlFlow<()> {
        self.with_lines(|lines| {
            (lines.latest, lines.gap) = (Some(progress.clone()), progress.gap.or(lines.gap));
            lines.show(Duration::ZERO);
        });
        ControlFlow::Continue(())
    }

    fn event(&mut self, event: &Event) {
        self.with_lines(|lines| {
            lines.held.push(event.clone());
            if lines.verbose || lines.started.elapsed() >= SILENCE {
                lines.release_events();
            }
        });
    }
}

impl Drop for Log {
    fn drop(&mut self) {
        self.with_lines(|lines| {
            lines.has_ended = true;
            lines.erase();
        });
    }
}

fn describe(progress: &Progress, gap: Option<f64>) -> String {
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
    let whose = if progress.gap.is_some() { "" } else { "barrier's " };
    let gap = gap.map(|gap| format!("  {whose}gap {gap:.1e}")).unwrap_or_default();
    format!(
        "{phase}  {}  objective {:.7e}  infeasibility {:.1e}{gap}",
        terminal::count(progress.total_iterations as usize, "pivot"),
        progress.objective + 0.0,
        progress.infeasibility + 0.0
    )
}
