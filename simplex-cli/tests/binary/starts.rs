use crate::Desk;

#[test]
fn each_start_is_named_and_gives_an_answer_that_verifies() {
    let desk = Desk::new();
    for family in ["energy", "stochastic"] {
        assert_eq!(desk.run(&format!("generate {family} --size 5000 -o {family}.mps")).code, 0);
        let objectives = ["simplex", "first-order", "barrier"].map(|start| {
            let run = desk.run(&format!("solve {family}.mps --start {start} -v --json -o {family}-{start}.json"));
            assert_eq!(run.err.contains(&format!("{start} start and crossover")), start != "simplex", "{}", run.err);
            assert_eq!(desk.run(&format!("verify {family}.mps {family}-{start}.json")).code, 0);
            run.json()["objective"].as_f64().unwrap()
        });
        assert!(objectives.iter().all(|objective| (objective / objectives[0] - 1.0).abs() < 1e-9), "{objectives:?}");
    }
    assert_eq!(desk.run("solve energy.mps --start interior").code, 2);
}

#[test]
fn a_network_is_solved_as_one_and_any_other_model_is_refused() {
    let desk = Desk::new();
    assert_eq!(desk.run("generate transportation --size 5000 -o routes.mps").code, 0);
    assert_eq!(desk.run("convert routes.mps routes.min -q").code, 0);
    let plain = desk.run("solve routes.mps --start simplex --json").json();
    for file in ["routes.mps", "routes.min"] {
        let run = desk.run(&format!("solve {file} -v --json --ranging -o {file}.json"));
        assert!(run.err.contains("network simplex: the model is a network"), "{}", run.err);
        assert_eq!(run.json()["objective"], plain["objective"]);
        assert_eq!(desk.run(&format!("verify {file} {file}.json")).code, 0);
    }
    assert_eq!(desk.run("solve @fixtures/depots.min --start network --json").json()["objective"], 65.0);
    assert_eq!(desk.run("solve routes.mps --start network --max-steps 9 --json").json()["iterations"], 9);
    assert_eq!(desk.run("generate set-cover --size 5000 -o cover.mps").code, 0);
    let refused = desk.run("solve cover.mps --start network");
    assert!(refused.code == 2 && refused.err.contains("where an arc has two"), "{}", refused.err);
}

#[test]
fn with_the_crossover_off_the_answer_is_no_vertex_and_verifies() {
    let desk = Desk::new();
    assert_eq!(desk.run("generate energy --size 5000 -o energy.mps").code, 0);
    let vertex = desk.run("solve energy.mps --json").json();
    let mut answer = desk.run("solve energy.mps --start barrier --crossover off --json").json();
    let [objective, wanted] = [&answer, &vertex].map(|answer| answer["objective"].as_f64().unwrap());
    assert!((objective - wanted).abs() <= answer["objective_error"].as_f64().unwrap());
    assert!(answer["vertex"] == false && answer["gap"].is_f64() && answer["columns"][0].get("basis").is_none());
    let verdict = |answer: &serde_json::Value| desk.pipe("verify energy.mps -", &answer.to_string());
    assert!(verdict(&answer).out.contains("verified: optimal"), "{}", verdict(&answer).out);

    let rows = answer["rows"].as_array_mut().unwrap();
    rows.iter_mut().for_each(|row| row["dual"] = (0.999 * row["dual"].as_f64().unwrap()).into());
    assert!(verdict(&answer).out.lines().any(|line| line.starts_with("duality gap") && line.contains("FAILS")));
    answer["vertex"] = true.into();
    assert!(verdict(&answer).err.contains("has no \"basis\""));
    assert_eq!(desk.run("solve energy.mps --crossover off --ranging").code, 2);
}
