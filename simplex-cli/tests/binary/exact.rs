use serde_json::{Value, json};

use crate::Desk;

const THIRDS: &str = "Maximize\n x + y + 0.5\nSubject To\n a: 0.3 x <= 0.1\n b: 7 y - x <= 0\nEnd\n";
/// Infeasible by less than 1e-17.
const HAIRLINE: &str =
    "Minimize\n x\nSubject To\n a: x + y >= 0.1\n b: x <= 0.09999999999999999\n c: y <= 1e-30\nEnd\n";
const CREEP: &str = "Maximize\n x - 0.9999999999999999 y\nSubject To\n a: x - y <= 1\nEnd\n";

fn solve(desk: &Desk, model: &str) -> Value {
    desk.write("model.lp", model);
    desk.run("solve model.lp --exact --json").json()
}

fn verify(desk: &Desk, answer: &Value) -> crate::Run {
    desk.pipe("verify model.lp -", &answer.to_string())
}

#[test]
fn each_verdict_comes_with_its_fractions() {
    let desk = Desk::new();
    for (model, status, exact) in [
        (THIRDS, "optimal", json!({"objective": "37/42", "values": ["1/3", "1/21"], "duals": ["80/21", "1/7"]})),
        (HAIRLINE, "infeasible", json!({"farkas": ["1", "-1", "-1"]})),
        (CREEP, "unbounded", json!({"values": ["1", "0"], "ray": ["1", "1"]})),
        ("Minimize\n x\nSubject To\nBounds\n 2 <= x <= 1\nEnd\n", "infeasible", json!({})),
    ] {
        let answer = solve(&desk, model);
        assert_eq!((&answer["status"], &answer["exact"]), (&json!(status), &exact));
        let run = verify(&desk, &answer);
        assert_eq!(run.code, 0, "{}{}", run.out, run.err);
        assert!(run.out.contains(&format!("verified exactly, with no tolerance: {status}")));
    }
}

#[test]
fn the_other_fields_are_the_fractions_rounded() {
    let desk = Desk::new();
    let answer = solve(&desk, THIRDS);
    assert_eq!(answer["objective"], 37.0 / 42.0);
    assert_eq!((&answer["columns"][0]["value"], &answer["rows"][0]["dual"]), (&json!(1.0 / 3.0), &json!(80.0 / 21.0)));
    assert_eq!(desk.run("solve model.lp --exact --json --summary").json()["exact"], json!({"objective": "37/42"}));
    assert_eq!(desk.run("solve model.lp --json").json()["exact"], Value::Null);
}

#[test]
fn the_least_error_is_rejected() {
    let desk = Desk::new();
    let near = |numerator: u8, denominator: u8| json!(format!("{numerator}{:040}/{denominator}{:040}", 1, 0));
    for (model, place, value, failing) in [
        (THIRDS, "/exact/values/0", near(1, 3), "row bounds"),
        (THIRDS, "/exact/values/1", json!("0"), "nonbasic values"),
        (THIRDS, "/exact/duals/1", near(1, 7), "dual signs"),
        (THIRDS, "/exact/objective", near(37, 42), "objective"),
        (THIRDS, "/rows/0/basis", json!("basic"), "basis size"),
        (THIRDS, "/rows/0/basis", json!("lower"), "nonbasic values"),
        (THIRDS, "/objective", json!(0.880952381), "rounded copies"),
        (THIRDS, "/columns/0/value", Value::Null, "rounded copies"),
        (HAIRLINE, "/exact/farkas/0", near(1, 1), "weights without a bound"),
        (HAIRLINE, "/exact/farkas/1", json!("-2"), "Farkas margin"),
        (HAIRLINE, "/farkas/1", json!(-0.5), "rounded copies"),
        (CREEP, "/exact/ray/0", near(1, 1), "blocked rates"),
        (CREEP, "/exact/ray/1", json!("2"), "gain along the ray"),
        (CREEP, "/exact/values/1", json!("-1/7"), "column bounds"),
    ] {
        let mut answer = solve(&desk, model);
        *answer.pointer_mut(place).unwrap() = value;
        let run = verify(&desk, &answer);
        assert_eq!(run.code, 1, "{place}");
        assert!(run.out.lines().any(|line| line.starts_with(failing) && line.contains("FAILS")), "{}", run.out);
    }
}

#[test]
fn a_malformed_exact_part_is_named() {
    let desk = Desk::new();
    for (place, value, message) in [
        ("/exact/values/0", json!("1/0"), "expected a fraction"),
        ("/exact/values/0", json!(0.5), "expected a string"),
        ("/exact/duals", json!(["1"]), "\"exact.duals\" has 1 entries"),
        ("/exact", json!({}), "no \"exact.values\""),
    ] {
        let mut answer = solve(&desk, THIRDS);
        *answer.pointer_mut(place).unwrap() = value;
        let run = verify(&desk, &answer);
        assert!(run.code == 1 && run.err.contains(message), "{}", run.err);
    }
}

#[test]
fn the_report_has_short_fractions_and_else_thirty_digits() {
    let model = "Maximize\n x\nSubject To\n a: 0.3 y <= 0.1\n b: 1.0000000000000002 x - y <= 0\nEnd\n";
    let report = Desk::new().pipe("solve - --exact", model).out;
    assert!(report.contains("optimal, proved exactly") && report.contains(" 1/3 "), "{report}");
    assert!(report.contains("objective  0.333333333333333266666666666667\n"), "{report}");
}

#[test]
fn a_stopped_solve_has_no_exact_part() {
    let run = Desk::new().run("solve @fixtures/plant.mps --exact --json --presolve off --max-steps 0");
    assert_eq!((run.code, &run.json()["exact"]), (5, &Value::Null));
}

#[test]
fn a_conflict_too_fine_for_doubles_is_whole_and_irreducible() {
    let desk = Desk::new();
    desk.write("model.lp", HAIRLINE);
    for (flag, irreducible) in [("", false), ("--iis", true)] {
        let answer = desk.run(&format!("solve model.lp --exact --json {flag}")).json();
        let names: Vec<_> = answer["conflict"].as_array().unwrap().iter().map(|bound| &bound["name"]).collect();
        assert_eq!(json!([names, answer["irreducible"]]), json!([["a", "b", "c"], irreducible]));
    }
}
