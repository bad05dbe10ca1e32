//! What the tests of the public API and of the program share.

use std::path::{Path, PathBuf};
use std::process::Command;

use newton_flow::{BusResult, Case, Grid, Method, Settings, Solver, Status};
use serde_json::Value;

pub fn data(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(path)
}

pub fn text(path: &str) -> String {
    std::fs::read_to_string(data(path)).unwrap()
}

pub fn rows(path: &Path) -> Vec<csv::StringRecord> {
    csv::Reader::from_path(path).unwrap().records().map(Result::unwrap).collect()
}

pub fn solve(case: Case) -> Vec<BusResult> {
    let mut settings = Settings::new(Method::Fem);
    settings.tol = 1e-8;
    let mut solver = Solver::new(&Grid::new(case).unwrap(), &settings).unwrap();
    assert_eq!(solver.run(), Status::Converged);
    solver.buses()
}

#[track_caller]
pub fn assert_voltages(buses: &[BusResult], answer: &Path) {
    let by_number: std::collections::HashMap<_, _> = buses.iter().map(|bus| (bus.bus.to_string(), bus)).collect();
    for row in rows(answer) {
        let found = by_number[&row[0]];
        let [vm, va_deg] = [1, 2].map(|column| row[column].parse::<f64>().unwrap());
        assert!(
            (found.vm - vm).abs() < 2e-5 && (found.va_deg - va_deg).abs() < 2e-3,
            "{}: {found:?} against {row:?}",
            answer.display()
        );
    }
}

/// The exit status, the JSON and the standard error of a command.
pub fn run(line: &str) -> (Option<i32>, Value, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_newton-flow"))
        .args(shlex::split(line).unwrap())
        .arg("--json")
        .output()
        .unwrap();
    (
        output.status.code(),
        serde_json::from_slice(&output.stdout).unwrap_or_default(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

pub fn json(line: &str) -> Value {
    run(line).1
}
