//! The cases embedded in the program. `cases/README.md` gives their origins.

use serde::Serialize;

#[derive(Serialize)]
pub struct Bundled {
    pub name: &'static str,
    pub buses: usize,
    pub description: &'static str,
    #[serde(skip)]
    pub bytes: &'static [u8],
    /// A gzipped CSV file.
    #[serde(skip)]
    pub positions: Option<&'static [u8]>,
}

macro_rules! bundled {
    ($name:literal $extension:literal, $buses:literal, $description:literal) => {
        Bundled {
            name: $name,
            buses: $buses,
            description: $description,
            bytes: include_bytes!(concat!("../../cases/", $name, $extension)),
            positions: None,
        }
    };
    (with positions $name:literal $($rest:tt)+) => {
        Bundled {
            positions: Some(include_bytes!(concat!("../../cases/", $name, ".positions.csv.gz"))),
            ..bundled!($name $($rest)+)
        }
    };
}

pub static CASES: &[Bundled] = &[
    bundled!("case2" ".m", 2, "One source, one line, one load: the whole flow fits in a plane"),
    bundled!("case3" ".m", 3, "A slack, a load and a generator, from Saadat's textbook"),
    bundled!("case9" ".m", 9, "Three generators, from Chow's textbook"),
    bundled!("case11_iwamoto" ".m", 11, "Iwamoto's ill-conditioned system, just past its load limit"),
    bundled!("case14" ".m", 14, "IEEE 14-bus test case"),
    bundled!("case30" ".m", 30, "Alsac and Stott's 30-bus system"),
    bundled!("case39" ".m", 39, "New England system"),
    bundled!("case57" ".m", 57, "IEEE 57-bus test case"),
    bundled!("case118" ".m", 118, "IEEE 118-bus test case"),
    bundled!("case300" ".m", 300, "IEEE 300-bus test case"),
    bundled!("case1354pegase" ".m.gz", 1354, "Part of a fictitious European grid"),
    bundled!(with positions "case_ACTIVSg2000" ".m.gz", 2000, "Synthetic Texas grid"),
    bundled!("case2869pegase" ".m.gz", 2869, "A larger part of a fictitious European grid"),
    bundled!(with positions "case_ACTIVSg70k" ".m.gz", 70000, "Synthetic eastern US grid, the paper's test system"),
];

/// What a new case starts from.
pub static BLANK: Bundled = bundled!("blank" ".m", 1, "One slack bus");

pub fn find(name: &str) -> Option<&'static Bundled> {
    CASES.iter().chain([&BLANK]).find(|case| case.name.eq_ignore_ascii_case(name))
}
