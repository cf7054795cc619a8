//! What a person reads and types.

use crate::Desk;

/// The text with single blanks, so that a table's widths do not matter.
fn squeezed(text: &str) -> String {
    text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n").collect()
}

const CONFLICT: &str = "min\n x + z\nst\n spare: z <= 5\n need: 2 x - y >= 9\n cap: x <= 4\nend";

#[test]
fn a_conflict_is_shown_with_its_terms_and_written_as_a_model() {
    let desk = Desk::new();
    for name in ["conflict.lp", "conflict.mps"] {
        let run = desk.pipe(&format!("solve - --write-iis {name}"), CONFLICT);
        assert!(
            squeezed(&run.out).ends_with("row need 2 x - y >= 9\nrow cap x <= 4\ncolumn y y >= 0\n"),
            "{}",
            run.out
        );
        let again = desk.run(&format!("solve {name} --iis --json")).json();
        assert!(again["irreducible"] == true && again["size"]["rows"] == 2 && again["size"]["columns"] == 2);
    }
    assert!(desk.read("conflict.lp").contains("x free"));
    assert_eq!(desk.run("solve @fixtures/plant.mps --write-iis none.lp").code, 0);
    assert!(!desk.path("none.lp").exists());
}

#[test]
fn a_range_stands_beside_its_cost_or_bound() {
    let out = squeezed(&Desk::new().run("solve @fixtures/plant.mps --ranging").out);
    for line in [
        "basis cost from to\n",
        "windows 6 0 basic 5 2 inf\n",
        "saw 2 0 basic 4 2 inf\n",
        "lathe 12 1.5 upper 12 6 18\n",
    ] {
        assert!(out.contains(line), "{out}");
    }
}

#[test]
fn rounding_error_shows_as_zero_but_a_small_value_does_not() {
    let desk = Desk::new();
    let cancelling =
        "min\n 0.1 a + 0.2 b - 0.3 c\nst\n sum: 0.1 a + 0.2 b - 0.3 c <= 1\nbounds\n a = 1\n b = 1\n c = 1\nend";
    let out = squeezed(&desk.pipe("solve -", cancelling).out);
    assert!(out.contains("objective 0\n") && out.contains("sum 0 0 basic\n") && out.contains("1 row,"), "{out}");
    let out = squeezed(&desk.pipe("solve -", "min\n x\nst\nbounds\n x >= 1e-14\nend").out);
    assert!(out.contains("objective 1e-14\n") && out.contains("x 1e-14 1 lower\n"), "{out}");
    assert!(!desk.pipe("solve - -v", "max\n x\nst\n x <= 1\nend").err.contains("1 rows"));
}

#[test]
fn counts_and_sizes_take_short_forms() {
    let desk = Desk::new();
    assert_eq!(desk.run("generate set-cover --size 2e3").out, desk.run("generate set-cover --size 2000").out);
    let flags = "--max-steps 1e6 --max-dimension 1k --max-nonzeros 1e3 --max-line 64M --max-unpacked 1G";
    assert_eq!(desk.run(&format!("solve @fixtures/plant.mps {flags}")).code, 0);
    assert_eq!(desk.run("solve @fixtures/plant.mps --max-steps 1.5").code, 2);
}

#[test]
fn a_model_without_a_command_suggests_solve() {
    let run = Desk::new().run("model.lp --json");
    assert!(run.code == 2 && run.err.contains("simplex solve model.lp"), "{}", run.err);
}

#[test]
fn a_maximisation_in_mps_comes_with_a_way_out() {
    let desk = Desk::new();
    assert!(desk.run("convert @fixtures/plant.mps a.mps").err.contains("--as-minimization"));
    assert_eq!(desk.run("convert @fixtures/plant.mps a.lp").err, "");
    desk.pipe("convert - b.mps --as-minimization", "max\n 3 x + 1\nst\n x <= 2\nend");
    assert!(!desk.read("b.mps").contains("OBJSENSE"));
    assert_eq!(desk.run("solve b.mps --json").json()["objective"], -7.0);
}
