//! What the unit tests share.

use std::sync::Arc;

use crate::solver::Solver;
use crate::study::run::{Keep, Run};
use crate::{Case, Grid, Settings};

pub fn grid(name: &str) -> Arc<Grid> {
    Grid::new(Case::open(name).unwrap()).unwrap()
}

pub fn run(grid: &Arc<Grid>, settings: &Settings) -> Run {
    Run::solve(&mut Solver::idle(grid), settings, Keep::Everything)
}

/// Settings from the inside of a TOML inline table.
pub fn settings(keys: &str) -> Settings {
    format!("{{ {keys} }}").parse::<toml::Value>().unwrap().try_into().unwrap()
}

/// The same cases on every run, and no files left behind.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}
