//! Damaged files end in a model or in an error that is safe to print. `PROPTEST_CASES` sets how many are tried.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use simplex_core::Solver;
use simplex_io::{Answer, AnswerFormat, Format, Limits, ReadOptions, SavedAnswer, read_basis, verify, write_basis};

use crate::round_trip::{model, written};

const SPLICES: [&str; 30] = [
    "",
    " ",
    "\n",
    "\r",
    "\t",
    "\0",
    "\x1b[2J",
    "-",
    "+",
    ":",
    "*",
    "\\*",
    "*\\",
    ",",
    ";",
    "\"",
    "/0",
    "=",
    "<=",
    "1e999",
    "nan",
    "-inf",
    "99999999999999999999",
    "0",
    "é",
    "$",
    "#",
    "\nRANGES\n",
    "\nBounds\n",
    "\nbasis 1\n",
];

/// What pasted text is made of, with a bar between the pieces.
const PIECES: &str = "\n|\n|\n| | |  |x|y|αβ|é1|2|1. |2.|(1)|a)|- |+|-|*|**|/|<=|≥|=|>= 0|,|;|:|.|...|(|)|[|]|{|}|_|$|½|①|—|→|∈|\
    \u{200b}|max |Zmax|st |subject to |and |free| for all i|, i = 1|hours|end|bounds|\\|\\le |\\frac|\\text{|\\begin{array}|#|%";

pub fn damage() -> impl Strategy<Value = Vec<(Index, usize, Vec<u8>)>> {
    let splice = prop_oneof![4 => select(&SPLICES[..]).prop_map(|text| text.as_bytes().to_vec()), 1 => any::<u8>().prop_map(|byte| vec![byte])];
    prop::collection::vec((any::<Index>(), 0..5usize, splice), 1..5)
}

pub fn damaged(mut bytes: Vec<u8>, damage: &[(Index, usize, Vec<u8>)]) -> Vec<u8> {
    for (place, removed, inserted) in damage {
        let start = place.index(bytes.len() + 1);
        bytes.splice(start..bytes.len().min(start + removed), inserted.iter().copied());
    }
    bytes
}

fn assert_printable<T>(result: Result<T, impl ToString>) -> Option<T> {
    result.map_err(|error| assert!(!error.to_string().contains(char::is_control), "{:?}", error.to_string())).ok()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(9), failure_persistence: None, ..Default::default() })]

    #[test]
    fn damaged_models(model in model(-9.0..9.0, false), damage in damage()) {
        for format in [Format::Mps, Format::FixedMps, Format::Lp, Format::Dense, Format::Sparse] {
            let bytes = damaged(written(&model, format).0, &damage);
            let detect = ReadOptions::new().limits(Limits::new().dimension(10_000));
            for options in [detect.clone(), detect.format(format)] {
                assert_printable(simplex_io::read(&bytes[..], "test", &options));
            }
        }
    }

    #[test]
    fn damaged_networks(damage in damage()) {
        for text in ["p min 3 2\nn 1 4\nn 3 -4\na 1 2 0 5 1\na 2 3 1 9 2\n", "p asn 2 1\nn 1\na 1 2 3\n", "p max 2 1\nn 1 s\nn 2 t\na 1 2 3\n"] {
            let options = ReadOptions::new().limits(Limits::new().dimension(10_000)).format(Format::Dimacs);
            assert_printable(simplex_io::read(&damaged(text.into(), &damage)[..], "test", &options));
        }
    }

    #[test]
    fn jumbled_pastes(pastes in prop::collection::vec(prop::collection::vec(select(PIECES.split('|').collect::<Vec<_>>()), 0..12), 4)) {
        for paste in pastes.iter().map(|pieces| pieces.concat()) {
            for (before, after) in [("", ""), ("max 3x", "\nx <= 4"), ("max 3x + αβ\nst\n", ""), ("max 3x + αβ\nαβ >= 0", "\nend")] {
                assert_printable(crate::read(format!("{before}{paste}{after}")));
            }
        }
    }

    #[test]
    fn damaged_bases_and_answers(model in model(-9.0..9.0, false), damage in damage()) {
        let (solution, mut basis, mut answer) = (Solver::new(model.clone()).solve(), Vec::new(), Vec::new());
        write_basis(&model, solution.basis(), &mut basis).unwrap();
        Answer::new(&model, &solution).write(AnswerFormat::Json, &mut answer).unwrap();
        prop_assert!(verify(&model, &SavedAnswer::read(&answer[..]).unwrap()).unwrap().accepted());
        assert_printable(read_basis(&model, &damaged(basis, &damage)[..]));
        assert_printable(SavedAnswer::read(&damaged(answer, &damage)[..])).map(|answer| assert_printable(verify(&model, &answer)));
    }
}
