use serde_json::json;

use crate::{Desk, root};

#[test]
fn every_form_gives_its_answer_or_an_error() {
    let desk = Desk::new();
    for line in std::fs::read_to_string(root().join("fixtures/forms/expected.tsv")).unwrap().lines().skip(1) {
        let fields: Vec<&str> = line.split('\t').collect();
        let run = desk.run(&format!("solve @fixtures/forms/{} --json", fields[0]));
        if fields[1] == "error" {
            assert!(run.code == 1 && run.out.is_empty() && run.err.contains(fields[0]), "{line}");
            continue;
        }
        let (answer, expected) = (run.json(), fields[2].parse().unwrap_or(0.0));
        assert_eq!(answer["status"], fields[1], "{line}");
        assert!((answer["objective"].as_f64().unwrap_or(0.0) - expected).abs() < 1e-9, "{line}");
    }
}

#[test]
fn the_answer_has_values_duals_and_ranges() {
    let answer = Desk::new().run("solve @fixtures/plant.mps --json --ranging").json();
    assert_eq!(
        answer["columns"][1],
        json!({"name": "windows", "value": 6.0, "reduced_cost": 0.0, "basis": "basic", "cost_range": [2.0, null]})
    );
    assert_eq!(
        answer["rows"][1],
        json!({"name": "lathe", "activity": 12.0, "dual": 1.5, "basis": "upper", "bound_range": [6.0, 18.0]})
    );
    assert!(Desk::new().run("solve @fixtures/plant.mps --json --summary").json().get("columns").is_none());
}

#[test]
fn verdicts_name_their_cause_and_set_the_exit_code() {
    let desk = Desk::new();
    let infeasible = desk.run("solve @fixtures/overbooked.lp --iis");
    assert!(
        infeasible.code == 3
            && infeasible.out.contains("door_order")
            && infeasible.out.contains("without any one")
            && !infeasible.out.contains("lathe")
    );
    let unbounded = desk.run("solve @fixtures/runaway.lp");
    assert!(unbounded.code == 4 && unbounded.out.contains("overtime"));
    assert_eq!(desk.run("solve @fixtures/runaway.lp --minimize --algorithm dual --rule partial").code, 2);
    assert_eq!(desk.run("solve missing.mps").code, 1);
}

#[test]
fn a_stopped_solve_resumes_from_its_basis() {
    let desk = Desk::new();
    assert_eq!(desk.run("generate staircase --size 3000 -o plan.lp").code, 0);
    let stopped = desk.run("solve plan.lp --max-steps 40 --write-basis plan.bas --json");
    assert_eq!((stopped.code, &stopped.json()["status"]), (5, &json!("iteration_limit")));
    assert_eq!(desk.run("solve plan.lp --read-basis plan.bas --write-basis plan.bas").code, 0);
    assert_eq!(desk.run("solve plan.lp --read-basis plan.bas --json").json()["iterations"], 0);
    assert_eq!(desk.run("solve plan.lp --time-limit 0 --json").json()["status"], "time_limit");
}

#[test]
fn names_stay_text_and_inputs_stay_whole() {
    let desk = Desk::new();
    let model = "NAME \u{9b}2J\nROWS\n N c\nCOLUMNS\n =cmd() c 1\nENDATA\n";
    desk.write("model.csv", model);
    let run = desk.pipe("solve - -o answer.csv", model);
    assert!(!run.out.contains('\u{9b}') && desk.read("answer.csv").contains("column,'=cmd(),"));
    assert_eq!(
        (desk.run("solve model.csv -o model.csv").code, desk.run("convert model.csv ./model.csv --to lp").code),
        (1, 1)
    );
    assert_eq!(desk.read("model.csv"), model);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_and_a_closed_pipe_is_quiet() {
    let shell = |script: &str| {
        std::process::Command::new("sh").args(["-c", script, env!("CARGO_BIN_EXE_simplex")]).output().unwrap()
    };
    assert_eq!(shell("\"$0\" generate set-cover > /dev/full").status.code(), Some(1));
    assert_eq!(shell("\"$0\" generate set-cover --size 100000 | head -1").stderr, b"");
}

#[test]
fn conversion_keeps_the_optimum_in_every_format() {
    let desk = Desk::new();
    for target in ["a.lp", "a.mps", "b.mps --to fixed-mps", "a.dense", "a.sparse"] {
        assert_eq!(desk.run(&format!("convert @fixtures/plant.mps {target}")).code, 0);
        assert_eq!(desk.run(&format!("solve {} --json", target.split(' ').next().unwrap())).json()["objective"], 36.0);
    }
    assert!(desk.run("convert @fixtures/plant.mps c.dense").err.contains("standard form"));
}

#[test]
fn stored_files_still_open() {
    let desk = Desk::new();
    assert_eq!(desk.run("verify @fixtures/plant.mps @fixtures/stored/plant-v1.json").code, 0);
    assert_eq!(
        desk.run("solve @fixtures/plant.mps --read-basis @fixtures/stored/plant-v1.bas --json").json()["iterations"],
        0
    );
    assert!(desk.run("bench --report @fixtures/stored/study-v1.csv").out.contains("dual devex"));
    assert!(desk.run("completions bash").out.contains("--write-basis"));
}
