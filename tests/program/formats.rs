//! One network in every format, saved in the ways that people save files.

use crate::common::{assert_voltages, data, solve, text};
use newton_flow::{Case, Grid};
use proptest::prelude::*;

const TEXTS: [&str; 3] = ["solve/plain.m", "formats/plain.raw", "formats/plain.cdf"];
const BINARIES: [&str; 2] = ["formats/struct_compressed.mat", "formats/loose_variables.mat"];

const OTHERS: [&str; 9] = [
    "formats/equipment.raw",
    "formats/three_buses.xlsx",
    "../../assets/template.csv",
    "reported/rev23.raw",
    "reported/saadat_tables.m",
    "reported/function_mid_script.m",
    "reported/handle_in_unused_field.m",
    "reported/cdf_gbk_name.cdf",
    "reported/extended_bus_name.raw",
];

#[track_caller]
fn assert_is_plain(name: &str, bytes: &[u8]) {
    assert_voltages(&solve(Case::from_bytes(name, bytes).unwrap()), &data("solve/plain.csv"));
}

#[test]
fn every_format_gives_the_same_voltages_whatever_its_extension() {
    for path in TEXTS.into_iter().chain(BINARIES) {
        for name in [path, &path.to_uppercase(), "réseau d'été.txt", "no extension"] {
            assert_is_plain(name, &std::fs::read(data(path)).unwrap());
        }
    }
}

#[test]
fn encodings_line_endings_and_blank_rows_change_nothing() {
    for path in TEXTS {
        let named = |name: &str| text(path).replace("ive buses", name).replace("FOUR", name);
        let (latin, chinese) = (named("Côte"), named("北京变电站"));
        let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
            format!("{mark}{latin}").encode_utf16().flat_map(bytes).collect::<Vec<_>>()
        };
        let variants = [
            format!("\u{feff}{latin}").into_bytes(),
            utf16("\u{feff}", u16::to_le_bytes),
            utf16("\u{feff}", u16::to_be_bytes),
            utf16("", u16::to_le_bytes),
            encoding_rs::WINDOWS_1252.encode(&latin).0.into(),
            encoding_rs::GBK.encode(&chinese).0.into(),
            latin.replace('\n', "\r\n").into_bytes(),
            latin.replace('\n', "\r").into_bytes(),
            latin.replace('\n', "  \n\n").into_bytes(),
            latin.trim_end().into(),
        ];
        for bytes in &variants {
            assert_is_plain(path, bytes);
        }
    }
}

#[test]
fn odd_function_lines_extra_columns_and_unknown_fields_change_nothing() {
    let plain = text("solve/plain.m");
    for variant in [
        plain.replace("function mpc = plain", ""),
        plain.replace("= plain", "= 2024-summer peak"),
        plain.replace("\t0.9;", "\t0.9\t7\t8;"),
        format!("{plain}mpc.survey = {{'a', 1}};\nmpc.cost = unknown_helper(3);\n"),
    ] {
        assert_is_plain("plain.m", variant.as_bytes());
    }
}

#[test]
fn ambiguous_files_name_the_line_and_the_cause() {
    let [m, raw, cdf] = TEXTS.map(text);
    let cut = |text: &str, at: &str| text[..text.find(at).unwrap()].to_owned();
    for (name, text, line, cause) in [
        ("a.m", m.replace("0.061", "0,061"), 19, "decimal comma"),
        ("a.m", cut(&m, "\t3\t5\t"), 17, "cut off"),
        ("a.raw", raw.replace("110.0, 2, 1", "110,0, 2, 1"), 5, "decimal comma"),
        ("a.raw", cut(&raw, "3, 5,"), 26, "cut off"),
        ("a.cdf", cdf.replace("0.06100", "0,06100"), 11, "decimal comma"),
        ("a.cdf", cut(&cdf, "   3    5"), 9, "cut off"),
    ] {
        let error = Case::from_bytes(name, text.as_bytes()).unwrap_err();
        assert!(error.line == Some(line) && error.cause.contains(cause), "{error}");
    }
}

#[test]
fn a_mat_file_of_version_7_3_says_how_to_save_it_again() {
    let mut bytes = format!("{:124}", "MATLAB 7.3 MAT-file").into_bytes();
    bytes.extend(b"\0\x02IM\0\0\0\0");
    assert!(Case::from_bytes("a.mat", &bytes).unwrap_err().cause.contains("'-v7'"));
}

#[test]
fn an_island_without_a_generator_is_named_and_the_rest_is_solved() {
    let stranded = "mpc.bus = [mpc.bus; 77 1 10 5 0 0 1 1 0 110 1 1.1 0.9; 78 1 0 0 0 0 1 1 0 110 1 1.1 0.9];\n\
                    mpc.branch = [mpc.branch; 77 78 0 0.1 0 0 0 0 0 0 1 -360 360];\n";
    let text = text("solve/plain.m") + stranded;
    assert_is_plain("a.m", text.as_bytes());
    let grid = Grid::new(Case::from_bytes("a.m", text.as_bytes()).unwrap()).unwrap();
    assert!(grid.warnings().concat().contains("buses 77 and 78"), "{:?}", grid.warnings());
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 8000, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_damaged_file_is_read_or_refused_by_name(file in any::<prop::sample::Index>(), edits in prop::collection::vec(any::<(prop::sample::Index, u8, bool)>(), 1..4)) {
        let path = *file.get(&[&TEXTS[..], &BINARIES, &OTHERS].concat());
        let mut bytes = std::fs::read(data(path)).unwrap();
        for (place, byte, typed) in edits {
            const TYPED: &[u8] = b"0123456789-+.,;:'()[]\n eE";
            *place.get_mut(&mut bytes) = if typed { TYPED[usize::from(byte) % TYPED.len()] } else { byte };
        }
        match Case::from_bytes(path, &bytes).and_then(Grid::new) {
            Ok(grid) => {
                let mut solver = newton_flow::Solver::new(&grid, &Default::default()).unwrap();
                let converged = solver.run() == newton_flow::Status::Converged;
                prop_assert!(!converged || solver.buses().iter().all(|bus| bus.vm.is_finite()));
            }
            Err(error) => prop_assert!(path.contains(&error.file) && !error.cause.is_empty()),
        }
    }
}
