use crate::Desk;

const STUDY: &str = "bench models --rules dantzig,devex,random --presolve off";

fn desk_with_models() -> Desk {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("models")).unwrap();
    for family in ["set-cover", "staircase", "transportation"] {
        desk.run(&format!("generate {family} --size 600 -o models/{family}.mps"));
    }
    desk.write("models/broken.mps", "NAME\n");
    desk
}

/// Each run up to its pivots, sorted.
fn pivots(csv: &str) -> Vec<String> {
    let mut rows: Vec<_> = csv
        .lines()
        .filter(|row| !row.starts_with("instance,"))
        .map(|row| row.split(',').take(6).collect::<Vec<_>>().join(","))
        .collect();
    rows.sort();
    rows
}

#[test]
fn two_shards_give_the_pivots_of_one_run() {
    let desk = desk_with_models();
    let whole = desk.run(&format!("{STUDY} --csv whole.csv"));
    assert!(whole.code == 0 && whole.out.contains("not read: broken"));
    (1..=2).for_each(|shard| assert_eq!(desk.run(&format!("{STUDY} --shard {shard}/2 --csv {shard}.csv")).code, 0));
    assert!(desk.read("whole.csv").starts_with("instance,algorithm,rule,status,objective,iterations,seconds,"));
    assert_eq!(pivots(&desk.read("whole.csv")).len(), 4 * 5);
    assert_eq!(pivots(&(desk.read("1.csv") + &desk.read("2.csv"))), pivots(&desk.read("whole.csv")));
    let merged = desk.run("bench --report 1.csv 2.csv --plot profile.svg");
    let pivot_column = |out: &str| {
        out.lines().skip(1).take(5).map(|row| row.split_whitespace().nth(5).unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(pivot_column(&merged.out), pivot_column(&whole.out));
    assert!(desk.read("profile.svg").contains("dual devex"));
}

#[test]
fn a_killed_study_resumes_and_other_files_are_left_alone() {
    let desk = desk_with_models();
    desk.run(&format!("{STUDY} --csv runs.csv"));
    let whole = desk.read("runs.csv");
    let kept: usize = whole.lines().take(9).map(|row| row.len() + 1).sum();
    desk.write("runs.csv", &whole[..kept + 20]);
    assert_eq!(desk.run(&format!("{STUDY} --csv runs.csv")).code, 0);
    assert!(desk.read("runs.csv").starts_with(&whole[..kept]) && pivots(&desk.read("runs.csv")) == pivots(&whole));
    assert!(desk.run(&format!("{STUDY} --scaling off --csv runs.csv")).err.contains("other settings"));
    desk.write("notes.csv", "my notes");
    assert_eq!((desk.run(&format!("{STUDY} --csv notes.csv")).code, &*desk.read("notes.csv")), (1, "my notes"));
}

#[test]
fn rules_that_disagree_are_flagged() {
    let desk = Desk::new();
    desk.run("bench @fixtures/plant.mps --rules bland --csv runs.csv");
    desk.write("runs.csv", &desk.read("runs.csv").replacen("optimal,36.0", "optimal,35.0", 1));
    let report = desk.run("bench --report runs.csv");
    assert!(report.code == 6 && report.out.contains("RULES DISAGREE on plant"));
}

#[cfg(unix)]
#[test]
fn one_model_gets_its_objective_plotted_with_its_name_as_text() {
    let desk = Desk::new();
    desk.run("generate klee-minty --size 4 -o =<b>.mps");
    assert_eq!(desk.run("bench =<b>.mps --presolve off --csv runs.csv --plot path.svg").code, 0);
    assert!(desk.read("path.svg").contains("=&lt;b&gt;") && desk.read("runs.csv").contains("\n'=<b>,primal"));
}
