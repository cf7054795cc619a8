//! Signals, pipes that nobody reads, and threads that the system refuses.

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};

use crate::Desk;

const SIGNALS: [&str; 3] = ["INT", "TERM", "HUP"];
/// Takes 2²⁸ pivots.
const ENDLESS: &str = "cube.mps --algorithm primal --presolve off --scaling off";

impl Desk {
    /// Starts a shell script in which `$0` is the binary, with the signals at their defaults.
    pub fn start(&self, script: &str) -> Child {
        let mut command = Command::new("sh");
        command.args(["-c", script, env!("CARGO_BIN_EXE_simplex")]).current_dir(&self.0).env("TMPDIR", self.0.path());
        let reset = || {
            for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
                // SAFETY: the default disposition is always valid.
                unsafe { libc::signal(signal, libc::SIG_DFL) };
            }
            Ok(())
        };
        // SAFETY: `signal` may be called between fork and exec.
        unsafe { std::os::unix::process::CommandExt::pre_exec(&mut command, reset) };
        command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    pub fn files(&self) -> Vec<String> {
        let entries = std::fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

fn with_cube() -> Desk {
    let desk = Desk::new();
    desk.run("generate klee-minty --size 28 -o cube.mps");
    desk
}

fn await_message(child: &mut Child, text: &str) {
    assert!(BufReader::new(child.stderr.as_mut().unwrap()).lines().any(|line| line.unwrap().contains(text)), "{text}");
}

fn send(child: &Child, signal: &str) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap().success());
}

/// The exit code and the output.
fn finish(child: Child) -> (Option<i32>, String) {
    let output = child.wait_with_output().unwrap();
    (output.status.code(), String::from_utf8(output.stdout).unwrap())
}

#[test]
fn each_signal_stops_a_solve_and_keeps_its_basis() {
    for signal in SIGNALS {
        let desk = with_cube();
        let mut child = desk.start(&format!("exec $0 solve {ENDLESS} --rule dantzig -v --write-basis a.bas -o a.json"));
        await_message(&mut child, "pivot");
        // As `timeout` does.
        send(&child, signal);
        send(&child, signal);
        let (code, out) = finish(child);
        assert!(code == Some(5) && out.contains("interrupted"), "{signal}: {code:?}");
        assert!(desk.read("a.bas").contains("ENDATA") && desk.read("a.json").contains("interrupted"));
        assert_eq!(desk.files(), ["a.bas", "a.json", "cube.mps"]);

        let resumed = desk.run(&format!("solve {ENDLESS} --read-basis a.bas --max-steps 0 --json")).json();
        let stopped: serde_json::Value = serde_json::from_str(&desk.read("a.json")).unwrap();
        let basis = |answer: &serde_json::Value| -> Vec<_> {
            answer["columns"].as_array().unwrap().iter().map(|column| column["basis"].clone()).collect()
        };
        assert_eq!(basis(&resumed), basis(&stopped));
    }
}

#[test]
fn each_signal_stops_a_study_that_can_resume() {
    for signal in SIGNALS {
        let desk = with_cube();
        desk.run("generate klee-minty --size 3 -o a.mps");
        let study = format!("bench a.mps {ENDLESS} --rules dantzig --csv runs.csv");
        let mut child = desk.start(&format!("exec $0 {study}"));
        await_message(&mut child, "cube");
        send(&child, signal);
        assert_eq!(finish(child).0, Some(5));
        let before = desk.read("runs.csv");
        assert!(before.lines().count() == 2 && !before.contains("cube"), "{before}");

        // A cube that can be finished takes the endless one's place.
        desk.run("generate klee-minty --size 4 -o cube.mps");
        assert_eq!(desk.run(&study).code, 0);
        let after = desk.read("runs.csv");
        let added = after.strip_prefix(&before).expect("the finished run is kept as it was");
        assert!(added.lines().count() == 1 && added.contains("cube") && added.contains("optimal"), "{after}");
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let desk = Desk::new();
    desk.run("convert @fixtures/plant.mps plant.lp");
    let script = "mkfifo a.json; trap '' INT TERM HUP; exec $0 solve plant.lp -o a.json";
    let mut child = desk.start(script);
    await_message(&mut child, "waiting for a reader");
    SIGNALS.into_iter().for_each(|signal| send(&child, signal));
    // A signal that was caught would end the wait by now.
    std::thread::sleep(std::time::Duration::from_millis(500));
    assert!(child.try_wait().unwrap().is_none() && desk.read("a.json").contains("optimal"));
    assert_eq!(finish(child).0, Some(0));
}

#[test]
fn a_pipe_with_no_reader_yields_to_a_signal_and_to_the_time_limit() {
    let start = |flags: &str| {
        let desk = Desk::new();
        desk.run("convert @fixtures/plant.mps plant.lp");
        let child = desk.start(&format!("mkfifo a.bas; exec $0 solve plant.lp --write-basis a.bas -o a.csv {flags}"));
        (desk, child)
    };
    let limited = start("--time-limit 1");
    let signalled = SIGNALS.map(|signal| (signal, start(""))).map(|(signal, (desk, mut child))| {
        await_message(&mut child, "waiting for a reader");
        send(&child, signal);
        (desk, child)
    });
    for (desk, child) in signalled.into_iter().chain([limited]) {
        let (code, out) = finish(child);
        assert!(code == Some(5) && out.contains("status") && desk.read("a.csv").contains("doors"));
    }
}

#[test]
fn a_reader_that_stalls_does_not_hold_off_a_signal() {
    let desk = with_cube();
    let mut child = desk.start("exec $0 trace cube.mps");
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    send(&child, "TERM");
    assert_eq!(child.wait().unwrap().code(), Some(5));
}

#[cfg(target_os = "linux")]
#[test]
fn no_signal_leaves_part_of_a_file() {
    for signal in SIGNALS {
        let desk = Desk::new();
        desk.write("big.mps", "before");
        let mut child = desk.start("exec $0 generate set-cover --size 1e6 -o big.mps");
        let folder = desk.0.path().canonicalize().unwrap();
        let is_writing = |id: u32| {
            let open = std::fs::read_dir(format!("/proc/{id}/fd")).into_iter().flatten().flatten();
            let open = open.filter(|file| file.path().read_link().is_ok_and(|target| target.starts_with(&folder)));
            open.filter_map(|file| file.path().metadata().ok()).any(|file| file.is_file() && file.len() > 1000)
        };
        while !is_writing(child.id()) && child.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        if child.try_wait().unwrap().is_none() {
            send(&child, signal);
        }
        // On a busy machine the file may be complete before the signal comes.
        match finish(child).0 {
            Some(0) => assert!(desk.read("big.mps").ends_with("ENDATA\n")),
            code => assert_eq!((code, &*desk.read("big.mps")), (Some(5), "before")),
        }
        assert_eq!(desk.files(), ["big.mps"]);
    }
}

#[test]
fn a_refused_thread_costs_only_time() {
    let desk = Desk::new();
    desk.run("generate set-cover --size 5000 -o cover.mps");
    for command in [
        "bench cover.mps --rules devex --threads 2 --plot a.svg",
        "bench cover.mps --rules devex",
        "solve - < cover.mps",
    ] {
        // No system has room for such a stack.
        let child = desk.start(&format!("RUST_MIN_STACK={} exec $0 {command}", usize::MAX / 4));
        assert_eq!(finish(child).0, Some(0), "{command}");
    }
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[test]
fn a_solve_that_does_not_fit_in_memory_ends_with_an_error() {
    let desk = Desk::new();
    assert_eq!(desk.run("generate stochastic --size 1M -o large.mps").code, 0);
    let mut child = desk.start("ulimit -v 120000; exec $0 solve large.mps --threads 1");
    await_message(&mut child, "error: out of memory");
    assert_eq!(finish(child).0, Some(1));
}
