//! What the unit tests share.

use std::sync::Arc;

use crate::experiment::Experiment;
use crate::solver::Solver;
use crate::study::batch::attempt::Patience;
use crate::study::batch::pool::SolverPool;
use crate::study::run::frame::Keep;
use crate::study::run::recording::Run;
use crate::study::tuning::comparison::Comparison;
use crate::study::tuning::sweep::{Sweep, Swept};
use crate::{Case, Grid, Settings};

pub fn grid(name: &str) -> Arc<Grid> {
    Grid::new(Case::open(name).unwrap()).unwrap()
}

pub fn run(grid: &Arc<Grid>, settings: &Settings) -> Run {
    Run::solve(&mut Solver::idle(grid), settings, Keep::Everything)
}

pub fn remedied(grid: &Arc<Grid>, settings: &Settings) -> Run {
    Run::solve_and_remedy(&mut Solver::idle(grid), settings, Keep::Everything)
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

pub fn swept(grid: &Arc<Grid>, base: &Settings, ranges: &[&str]) -> Swept {
    let ranges: Vec<_> = ranges.iter().map(|range| range.parse().unwrap()).collect();
    let sweep = Sweep::new(base, &[], &ranges).unwrap();
    let mut results = Swept::new(sweep.clone());
    sweep.solve(grid, &SolverPool::on_every_core(&Default::default()), |batch| results.add(batch));
    results
}

pub fn compared(case: &str, settings: &Settings, ranges: &[&str]) -> Comparison {
    let mut experiment = Experiment { settings: settings.clone(), ..Experiment::on(case.to_owned().into()) };
    experiment.tune.over = ranges.iter().map(|range| range.parse().unwrap()).collect();
    comparison_of(&experiment)
}

pub fn comparison_of(experiment: &Experiment) -> Comparison {
    let grids = experiment.grids(&experiment.clone().load().unwrap().case.grid);
    let mut comparison = grids.prepare(&experiment.sweep().unwrap(), true).unwrap();
    grids
        .solve(&mut comparison, &SolverPool::on_every_core(&Default::default()), Patience::ToTheEnd, |_, _| {})
        .unwrap();
    comparison
}

pub fn data(path: &str) -> std::path::PathBuf {
    std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(path)
}

pub fn output(path: &std::path::Path) -> crate::files::Output {
    crate::files::Output::document(path).unwrap()
}

/// The grid of a MATPOWER script.
pub fn grid_of(text: &str) -> Arc<Grid> {
    let file = tempfile::Builder::new().suffix(".m").tempfile().unwrap();
    std::fs::write(&file, text).unwrap();
    grid(file.path().to_str().unwrap())
}
