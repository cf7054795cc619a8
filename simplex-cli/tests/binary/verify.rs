use serde_json::json;

use crate::Desk;

#[test]
fn a_true_answer_is_accepted_and_a_changed_one_rejected() {
    let desk = Desk::new();
    for (model, place, value) in [
        ("plant.mps", "/columns/0/value", json!(2.001)),
        ("plant.mps", "/rows/1/dual", json!(1.499)),
        ("plant.mps", "/objective", json!(36.01)),
        ("plant.mps", "/status", json!("unbounded")),
        ("overbooked.lp", "/farkas/3", json!(0.0)),
        ("runaway.lp", "/ray/2", json!(0.0)),
        ("runaway.lp", "/columns/1/value", json!(7.0)),
    ] {
        let mut answer = desk.run(&format!("solve @fixtures/{model} --json")).json();
        let verify =
            |answer: &serde_json::Value| desk.pipe(&format!("verify @fixtures/{model} -"), &answer.to_string()).code;
        assert_eq!(verify(&answer), 0, "{model}");
        *answer.pointer_mut(place).unwrap() = value;
        assert_eq!(verify(&answer), 1, "{model} {place}");
    }
}
