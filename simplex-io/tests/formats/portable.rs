//! Written files avoid what other solvers refuse or read differently.

use simplex_io::{Format, read_basis};

use crate::read;
use crate::round_trip::written;

/// The text, which must give the same numbers again, and the number of warnings.
fn converted(source: &str, format: Format) -> (String, usize) {
    let model = read(source).unwrap().into_model();
    let (bytes, warnings) = written(&model, format);
    let again = read(&bytes).unwrap().into_model();
    assert_eq!((again.matrix(), again.costs(), again.constant()), (model.matrix(), model.costs(), model.constant()));
    (String::from_utf8(bytes).unwrap().split_whitespace().collect::<Vec<_>>().join(" "), warnings)
}

#[test]
fn a_constant_is_a_fixed_column() {
    let source = "min\n cost: 2 x + 10\nst\n c: x >= 3\nend";
    let (lp, warnings) = converted(source, Format::Lp);
    assert_eq!(
        (&*lp, warnings),
        ("Minimize cost: + 2 x + 10 ~const Subject To c: + 1 x >= 3 Bounds ~const = 1 End", 0)
    );
    for format in [Format::Mps, Format::FixedMps] {
        assert!(converted(source, format).0.ends_with("~const cost 10 RHS RHS c 3 BOUNDS FX BND ~const 1 ENDATA"));
    }
    assert!(read_basis(read(source).unwrap().model(), &b"NAME\n XL x c\n UL ~const\nENDATA"[..]).is_ok());
    assert!(converted("min\n ~const + x\nst\nbounds\n ~const = 1\nend", Format::Lp).0.contains("_~const = 1"));
}

#[test]
fn an_lp_file_has_a_row_and_a_column() {
    assert!(converted("min\n x\nst\nend", Format::Lp).0.contains("Subject To ~none: + 0 x >= 0"));
    assert!(converted("min\nst\nend", Format::Lp).0.contains("obj: + 0 ~const"));
}

#[test]
fn names_stay_recognisable() {
    let source = |name: &str| format!("ROWS\n N c\n L RHS\nCOLUMNS\n {name} c 1\nRHS\n s RHS 1\nENDATA");
    for (name, fit) in [("e1", "_e1"), ("E", "_E"), ("inflow", "_inflow"), ("x[1,a-b]", "x(1,a_b)"), ("(a)", "_(a)")] {
        let (text, warnings) = converted(&source(name), Format::Lp);
        assert!(text.contains(&format!("c: + 1 {fit} ")) && warnings == 1, "{text}");
    }
    assert_eq!(converted(&source("east"), Format::Lp).1, 0);
    assert_eq!(converted(&source("größe"), Format::Lp).1, 1);
    assert!(converted(&source("name"), Format::Mps).0.contains("_name c 1 RHS RHS1 RHS 1"));
}
