use std::io::{self, Read, Write};

use simplex_io::{Limits, ReadOptions};

use crate::{error, read};

const MPS: &str =
    "NAME\nROWS\n N cost\n L labour\nCOLUMNS\n x cost -1 labour 2\n y labour 1\nRHS\n rhs labour 4\nENDATA\n";

#[test]
fn line_ends_and_encodings_make_no_difference() {
    /// Hands over a byte at a time, so that every line end is split.
    struct Trickle<'a>(&'a [u8]);
    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(&mut buffer[..1])
        }
    }
    let expected = read(MPS).unwrap().into_model();
    let long = format!("*{}\n{MPS}", "-".repeat(200_000));
    for ending in ["\n", "\r\n", "\r"] {
        let text = long.replace('\n', ending);
        assert_eq!(simplex_io::read(Trickle(text.as_bytes()), "test", &ReadOptions::new()).unwrap().model(), &expected);
        assert!(error(text.replace("labour 1", "labour l")).starts_with("test:8:"));
    }
    assert_eq!(read(MPS.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>()).unwrap().model(), &expected);
}

#[test]
fn errors_name_the_line_the_text_and_the_nearest_name() {
    assert_eq!(error(MPS.replace("y labour", "y labor")), "test:7: unknown row \"labor\"; did you mean \"labour\"?");
    assert!(error(MPS.replace("y labour", "y \u{9b}2J")).contains("\\u{9b}2J"));
    assert!(error("Minimize\n x\nst\n x <= 3 y\nEnd\n").starts_with("test:4: expected the row to end"));
    assert!(error("Minimize\n x\nst\n x <= 1,5\nEnd\n").contains("decimal point"));
    assert!(error("Minimize\n x\nst\n x <= 1\n").contains("without End"));
}

#[test]
fn fixed_fields_may_be_counted_in_characters() {
    let text = "ROWS\n N  COST\nCOLUMNS\n    TÜR ÖL Ä  COST                3.\nENDATA\n";
    assert_eq!(read(text).unwrap().model().column_name(0), "TÜR ÖL Ä");
}

#[test]
fn ambiguous_spreadsheet_numbers_are_refused() {
    assert!(error("2;1\n1.234;0,5\n1;1;2\n").contains("thousands"));
    assert!(error("2,1\n\"1,234\",1\n1,1,2\n").contains("thousands"));
    assert!(error("2,1\n1,#N/A\n1\n1,1,2\n").contains("#N/A"));
    assert!(error("3,1\n1,,2\n1,1,1,2\n").contains("cell 2 is empty"));
    assert_eq!(read(",2,1\n,\"0,5\",1\n,1,1,2\n").unwrap().model().costs(), [0.5, 1.0]);
}

#[test]
fn repeated_warnings_are_counted_and_bad_scaling_is_told() {
    let document =
        read(MPS.replace("ENDATA", "BOUNDS\n UP b x -1\n UP b y -1\nENDATA").replace("labour 1", "labour 1e-12"))
            .unwrap();
    let [bounds, scaling] = document.warnings() else { panic!("{:?}", document.warnings()) };
    assert!(bounds.to_string().ends_with("(and 1 more like it)"));
    assert!(scaling.to_string().contains("coefficients from 1e-12 to 2e0"));
}

#[test]
fn each_limit_holds_and_can_be_moved() {
    let within = |limits| simplex_io::read(MPS.as_bytes(), "test", &ReadOptions::new().limits(limits)).is_ok();
    let (limits, size) = (Limits::new(), MPS.len() as u64);
    assert!(within(limits.dimension(2).nonzeros(2).line_bytes(19).unpacked_bytes(size)));
    assert!(
        ![limits.dimension(1), limits.nonzeros(1), limits.line_bytes(18), limits.unpacked_bytes(size - 1)]
            .into_iter()
            .any(within)
    );
    assert!(error("40000 40000\n40000*1\n").contains("limit"));
    assert!(simplex_io::read(io::repeat(b'x'), "test", &ReadOptions::new()).unwrap_err().to_string().contains("limit"));
}

#[test]
fn a_bomb_and_a_bad_checksum_are_refused() {
    let pack = |text: &[u8]| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
        encoder.write_all(text).unwrap();
        encoder.finish().unwrap()
    };
    let blank = pack(format!("{}\n", " ".repeat(1 << 20)).as_bytes());
    assert!(error([pack(b"NAME\n"), blank.repeat(10_000)].concat()).contains("limit"));
    let mut packed = pack(MPS.as_bytes());
    let checksum = packed.len() - 6;
    packed[checksum] ^= 1;
    assert!(error(packed).contains("gzip"));
}

#[test]
fn an_error_of_the_stream_keeps_its_kind() {
    struct Stalled;
    impl Read for Stalled {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::TimedOut.into())
        }
    }
    let options = ReadOptions::new();
    let kind = |start: &[u8]| simplex_io::read(start.chain(Stalled), "test", &options).unwrap_err().io_kind();
    assert_eq!([kind(MPS.as_bytes()), kind(b"\x1f\x8b\x08\0\0\0\0\0\0\x03")], [Some(io::ErrorKind::TimedOut); 2]);
    assert_eq!(simplex_io::read_path("no such file", &options).unwrap_err().io_kind(), Some(io::ErrorKind::NotFound));
    assert_eq!(read(b"\x1f\x8b\x08\0\0\0\0").unwrap_err().io_kind(), Some(io::ErrorKind::InvalidData));
    assert_eq!(read("NAME\n").unwrap_err().io_kind(), None);
}

#[test]
fn a_basis_is_read_in_any_encoding_and_with_any_line_end() {
    let model = read(MPS).unwrap().into_model();
    let text = "NAME\n XU x labour\nENDATA\n";
    let expected = simplex_io::read_basis(&model, text.as_bytes()).unwrap();
    assert_eq!(expected.columns()[0], simplex_core::BasisStatus::Basic);
    for ending in ["\n", "\r\n", "\r"] {
        let marked = format!("\u{feff}{}", text.replace('\n', ending));
        let wide = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
        for bytes in [marked.clone().into_bytes(), wide(u16::to_le_bytes), wide(u16::to_be_bytes)] {
            assert_eq!(simplex_io::read_basis(&model, &bytes[..]).unwrap(), expected);
        }
    }
}
