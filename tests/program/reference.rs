//! The solver against answers from other programs. `data/README.md` says which.

use crate::common::{assert_voltages, data, rows, solve};
use newton_flow::{Case, Grid, Method, Settings, Solver, Status};

fn files(folder: &str, extension: &str) -> Vec<std::path::PathBuf> {
    let all = std::fs::read_dir(data(folder)).unwrap().map(|entry| entry.unwrap().path());
    let files: Vec<_> = all.filter(|path| path.extension().unwrap() == extension).collect();
    assert!(!files.is_empty());
    files
}

#[test]
fn bundled_cases_match_matpower() {
    for answer in files("solutions", "csv") {
        assert_voltages(&solve(Case::open(answer.file_stem().unwrap()).unwrap()), &answer);
    }
}

#[test]
fn every_method_matches_matpower_on_cases_with_quirks() {
    for path in files("solve", "m") {
        let grid = Grid::new(Case::open(&path).unwrap()).unwrap();
        for name in "fem fdpf rk4 bem-j1 bem-j bem-j1-qss bem-j-qss iwamoto auto relax gauss-seidel".split(' ') {
            let mut settings = Settings::new(name.parse::<Method>().unwrap());
            settings.tol = 1e-7;
            let mut solver = Solver::new(&grid, &settings).unwrap();
            assert_eq!(solver.run(), Status::Converged, "{name} on {}", path.display());
            assert_voltages(&solver.buses(), &path.with_extension("csv"));
        }
    }
}

#[test]
fn distribution_grids_match_matpower() {
    for path in files("distribution", "m") {
        let mut solver =
            Solver::new(&Grid::new(Case::open(&path).unwrap()).unwrap(), &Settings::new(Method::Auto)).unwrap();
        assert_eq!(solver.run(), Status::Converged, "{}", path.display());
        assert_voltages(&solver.buses(), &path.with_extension("csv"));
    }
}

#[test]
fn steps_match_an_independent_implementation() {
    for of_case in rows(&data("traces.csv")).chunk_by(|a, b| a[0] == b[0]) {
        let grid = Grid::new(Case::open(&of_case[0][0]).unwrap()).unwrap();
        for run in of_case.chunk_by(|a, b| a[1] == b[1] && a[2] == b[2]) {
            let mut settings = Settings::new(run[0][2].parse().unwrap());
            settings.alpha = run[0][1].parse().unwrap();
            let mut solver = Solver::new(&grid, &settings).unwrap();
            for row in run {
                let step = solver.step().unwrap();
                for (found, column) in [step.h.unwrap(), step.step, step.mismatch].into_iter().zip(4..) {
                    let expected: f64 = row[column].parse().unwrap();
                    assert!((found - expected).abs() < 1e-6 + 0.01 * expected, "{step:?} against {row:?}");
                }
            }
            assert_eq!(solver.status(), Some(Status::Converged), "{:?}", run[0]);
        }
    }
}

#[test]
fn broken_cases_are_refused_with_file_line_and_cause() {
    let causes = [
        ("duplicate_bus", "bus 3"),
        ("nan_load", "load of bus 3"),
        ("short_row", "line 8"),
        ("unknown_bus", "bus 9"),
        ("unknown_function", "adjust_loads"),
        ("zero_impedance", "branch 2-3"),
    ];
    for (name, cause) in causes {
        let error = Case::open(data(&format!("refuse/{name}.m"))).unwrap_err();
        assert!(error.line.is_some() && error.file.contains(name) && error.to_string().contains(cause), "{error}");
    }
}
