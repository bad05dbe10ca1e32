//! Rewrites the MATPOWER cases in `cases/` from MATPOWER's own files.
//!
//! `cargo run --example bundle_cases --features internals -- MATPOWER_DATA_FOLDER`

use std::io::Write;
use std::path::Path;

use anyhow::Context;
use flate2::Compression;
use flate2::write::GzEncoder;
use newton_flow::Case;
use newton_flow::internals::matpower_text;

const PLAIN: [&str; 7] = ["case9", "case14", "case30", "case39", "case57", "case118", "case300"];
const COMPRESSED: [&str; 4] = ["case1354pegase", "case2869pegase", "case_ACTIVSg2000", "case_ACTIVSg70k"];
const CREDIT: &str = "Power-flow data from MATPOWER 8.1. cases/README.md gives the origin, credit and licence.";

fn main() -> anyhow::Result<()> {
    let source = std::env::args().nth(1).context("give the path of MATPOWER's data folder")?;
    for name in PLAIN.into_iter().chain(COMPRESSED) {
        let case = Case::open(Path::new(&source).join(format!("{name}.m")))?;
        let text = matpower_text(&case, name, CREDIT, None);
        if PLAIN.contains(&name) {
            std::fs::write(format!("cases/{name}.m"), text)?;
        } else {
            let mut archive = GzEncoder::new(Vec::new(), Compression::best());
            archive.write_all(text.as_bytes())?;
            std::fs::write(format!("cases/{name}.m.gz"), archive.finish()?)?;
        }
    }
    Ok(())
}
