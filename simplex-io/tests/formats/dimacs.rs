use simplex_core::generate::Family;
use simplex_core::{Model, Solver};
use simplex_io::{Format, write_model};

use crate::{assert_means, assert_refused, assert_warns, read};

const FLOW: &str = "c two ways\np min 3 3\nn 1 4\nn 3 -4\na 1 2 0 3 1\na 2 3 1 9 1.5\na 1 3 0 9 5\n";

fn written(model: &Model) -> std::io::Result<(String, String)> {
    let mut text = Vec::new();
    let warnings = write_model(model, Format::Dimacs, &mut text)?;
    Ok((String::from_utf8(text).unwrap(), warnings.iter().map(ToString::to_string).collect()))
}

fn optimum(text: &str) -> Option<f64> {
    Solver::new(read(text).unwrap().into_model()).solve().objective()
}

#[test]
fn each_kind_of_problem_is_read() {
    let rows = "n1: 1 a1_1_2 + 1 a3_1_3 in 4..4; n2: -1 a1_1_2 + 1 a2_2_3 in 0..0; n3: -1 a2_2_3 + -1 a3_1_3 in -4..-4";
    let bounds = "a1_1_2 in 0..3; a2_2_3 in 1..9; a3_1_3 in 0..9";
    assert_means(FLOW, &format!("1 a1_1_2 + 1.5 a2_2_3 + 5 a3_1_3; {rows}; {bounds}"));
    assert_eq!(optimum(FLOW), Some(12.5));
    assert_eq!(optimum("p asn 4 4\nn 1\nn 2\na 1 3 1\na 1 4 2\na 2 3 2\na 2 4 9\n"), Some(4.0));
    assert_eq!(optimum("p max 3 4\nn 1 s\nn 3 t\na 1 2 5\na 2 3 2\na 1 3 1\na 2 2 7\n"), Some(3.0));
}

#[test]
fn what_readers_disagree_on_gets_a_warning() {
    let rows = "n1: 1 a1_1_2 in 1..1; n2: -1 a1_1_2 in";
    assert_warns("p min 2 1\nn 1 1\nn 2 -1\na 1 2 0 -1 3\n", &format!("3 a1_1_2; {rows} -1..-1"), "read as no limit");
    assert_warns("p min 2 1\nn 1 1\na 1 2 0 inf 3\n", &format!("3 a1_1_2; {rows} 0..0"), "the supplies sum to 1");
    let uneven =
        "3 a1_1_2 + 2 a2_1_3; n1: 1 a1_1_2 + 1 a2_1_3 in 1..1; n2: 1 a1_1_2 in -inf..1; n3: 1 a2_1_3 in -inf..1";
    assert_warns("p asn 3 2\nn 1\na 1 2 3\na 1 3 2\n", uneven, "the sides have 1 and 2 nodes");
}

#[test]
fn a_fault_names_its_line() {
    for (old, new, cause) in [
        ("a 1 3 0 9 5\n", "", "test:6: the file ends after 2 arcs of 3"),
        ("3 3\n", "3 2\n", "test:7: the problem line states only 2 arcs"),
        ("a 1 3", "a 1 4", "test:7: expected a node from 1 to 3, found \"4\""),
        ("a 1 3", "a 0 3", "test:7: expected a node from 1 to 3"),
        ("9 5", "5", "test:7: expected \"a\", two nodes, a lower bound, a capacity and a cost"),
        ("9 5", "9 nan", "test:7: expected a number for the cost"),
        ("n 3 -4", "n 1 -4", "test:4: node 1 has a second line"),
        ("n 3 -4", "x 3 -4", "test:4: expected a line that starts with n, a or c"),
        ("min 3 3", "sp 3 3", "test:2: DIMACS problems of kind \"sp\" are not supported"),
        ("min 3 3", "min 3 99999999999", "than the limit"),
    ] {
        assert_refused(&FLOW.replace(old, new), cause);
    }
    assert_refused("p max 2 1\nn 1 s\na 1 2 3\n", "no line names the sink");
    assert_refused("p asn 2 1\nn 1\na 2 1 3\n", "test:3: an arc must go from a node that has");
}

#[test]
fn a_network_is_written_with_its_optimum() {
    let model = read(FLOW.replace("1.5", "2")).unwrap().into_model();
    let (text, warnings) = written(&model).unwrap();
    assert_eq!((read(text).unwrap().model().matrix(), &*warnings), (model.matrix(), ""));

    let transport = Family::Transportation.generate(500, 1).unwrap();
    let (text, warnings) = written(&transport).unwrap();
    assert_eq!(optimum(&text), Solver::new(transport).solve().objective());
    assert!(warnings.contains("is added") && warnings.contains("no infinite bound"), "{warnings}");

    let loose = "max 3 x - y + z\nst\n -2 <= x - y <= 1\n y + z <= 6\n z >= 1\nbounds\n y free\n z free\nend";
    let refusal = |text: &str| written(read(text).unwrap().model()).map(|(text, _)| optimum(&text));
    assert_eq!(refusal(loose).unwrap(), optimum(loose).map(|most| -most));
    assert!(refusal("max x\nst\n 2 x <= 1").unwrap_err().to_string().contains("has the entry 2"));
    assert!(refusal("max x\nst\n x + y <= 1\n x - y <= 1").unwrap_err().to_string().contains("no signs"));
}
