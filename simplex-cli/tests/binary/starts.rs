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
