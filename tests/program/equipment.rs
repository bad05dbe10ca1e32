//! Equipment beyond MATPOWER's model, checked against MATPOWER cases that must give the same voltages.

use crate::common::{assert_voltages, data, solve, text};
use newton_flow::{BusResult, Case, Grid, Method, Settings, Solver, Start, Status};

/// Buses 2 and 3 hold bus 5 at 1.02 p.u., three parts to one. A tie joins buses 5 and 6.
const SHARED: &str = "0,100,33\n\n\n1,'A',230,3\n2,'B',20,2\n3,'C',20,2\n4,'D',230,1\n5,'E',230,1\n6,'F',230,1\n0\n\
    5,'1',1,1,1,60,30,20,10,20,-10\n6,'1',1,1,1,40,10\n0\n0\n\
    1,'1',0,0,999,-999,1.0\n2,'1',50,0,200,-200,1.02,5,100,0,1,0,0,1,1,75\n3,'1',30,0,200,-200,1.02,6,100,0,1,0,0,1,1,25\n0\n\
    1,4,'1',0.01,0.1\n2,4,'1',0.002,0.05\n3,5,'1',0.002,0.08\n4,5,'1',0.005,0.04\n5,6,'1',0,0.0001\n1,6,'1',0.02,0.2\n0\n0\nQ\n";

fn buses(text: &str, method: Method, q_limits: bool) -> Vec<BusResult> {
    let mut settings = Settings::new(method);
    settings.q_limits = q_limits;
    settings.tol = 1e-8;
    settings.start = Start::Flat;
    let mut solver =
        Solver::new(&Grid::new(Case::from_bytes("a.raw", text.as_bytes()).unwrap()).unwrap(), &settings).unwrap();
    assert_eq!(solver.run(), Status::Converged, "{method}");
    solver.buses()
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-5, "{found} is not {expected}");
}

fn run(arguments: &[&str]) -> (serde_json::Value, String) {
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_newton-flow"))
        .arg("solve")
        .args(arguments)
        .args(["--json", "--tol", "1e-7"])
        .output()
        .unwrap();
    (serde_json::from_slice(&output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn every_reported_file_gives_matpowers_answer() {
    let files = std::fs::read_dir(data("reported")).unwrap().map(|entry| entry.unwrap().path());
    let cases: Vec<_> = files.filter(|path| path.extension().unwrap() != "csv").collect();
    assert_eq!(cases.len(), 27);
    for path in &cases {
        assert_voltages(&solve(Case::open(path).unwrap()), &path.with_extension("csv"));
    }
}

#[test]
fn every_method_shares_a_remote_bus_by_rmpct_and_within_limits() {
    for method in "fem fdpf rk4 bem-j1 bem-j bem-j1-qss bem-j-qss iwamoto auto relax gauss-seidel".split(' ') {
        let solved = |text: &str, q_limits| buses(text, method.parse().unwrap(), q_limits);
        let free = solved(SHARED, false);
        assert_near(free[4].vm, 1.02);
        assert_near(free[1].q_gen_mvar, 3.0 * free[2].q_gen_mvar);
        assert_eq!((free[4].va_deg, free[4].q_gen_mvar, free[5].vm), (free[5].va_deg, 0.0, free[4].vm));
        let one_limited = SHARED.replace("50,0,200", "50,0,20");
        let helped = solved(&one_limited, true);
        assert_near(helped[4].vm, 1.02);
        assert_near(helped[1].q_gen_mvar, 20.0);
        let spent = solved(&one_limited.replace("30,0,200", "30,0,10"), true);
        assert!(spent[4].vm < 1.01);
        assert_near(spent[1].q_gen_mvar, 20.0);
        assert_near(spent[2].q_gen_mvar, 10.0);
    }
}

#[test]
fn a_regulator_that_cannot_reach_its_bus_holds_its_own_with_a_warning() {
    let text =
        SHARED.replace("4,'D',230,1", "4,'D',230,2").replace("1,'1',0,0,999", "4,'1',0,0,99,-99,1.01\n1,'1',0,0,999");
    let grid = Grid::new(Case::from_bytes("a.raw", text.as_bytes()).unwrap()).unwrap();
    assert!(grid.warnings().concat().contains("At bus 2, a generator cannot move"));
    assert_near(buses(&text, Method::Fem, false)[4].vm, 1.02);
}

#[test]
fn a_saved_case_gives_the_same_voltages_and_tie_flows_and_says_what_it_recast() {
    let folder = tempfile::tempdir().unwrap();
    let [raw, saved] = ["a.raw", "saved.m"].map(|name| folder.path().join(name).display().to_string());
    std::fs::write(&raw, SHARED).unwrap();
    let (first, warnings) = run(&[&raw, "--branches", "--load-scale", "1.2", "--save", &saved]);
    let (again, _) = run(&[&saved, "--branches"]);
    for words in ["1 voltage-dependent load", "2 remote regulators", "1 zero-impedance tie"] {
        assert!(warnings.contains(words), "{warnings}");
    }
    assert_eq!(first["fallbacks"], 0);
    for (table, key, tolerance) in [
        ("buses", "vm", 1e-5),
        ("buses", "q_gen_mvar", 0.01),
        ("branches", "p_from_mw", 0.01),
        ("branches", "q_to_mvar", 0.01),
    ] {
        for (a, b) in first[table].as_array().unwrap().iter().zip(again[table].as_array().unwrap()) {
            assert!((a[key].as_f64().unwrap() - b[key].as_f64().unwrap()).abs() < tolerance, "{a} {b}");
        }
    }
}

#[test]
fn matpowers_dc_lines_count_when_asked_for_and_its_other_fields_are_saved() {
    let folder = tempfile::tempdir().unwrap();
    let [path, saved] = ["a.m", "saved.m"].map(|name| folder.path().join(name).display().to_string());
    let more = "mpc.dcline = [3 4 1 10 0 0 0 1.01 1.0 0 99 -99 99 -99 99 1 0.1];\nmpc.gencost = repmat([2 0 0 2 14.5 0], size(mpc.gen, 1), 1);";
    std::fs::write(&path, text("solve/plain.m") + more).unwrap();
    assert!(run(&[&path, "--save", &saved]).1.contains("1 DC line"));
    let text = std::fs::read_to_string(&saved).unwrap();
    assert!(text.contains("mpc.dcline") && text.contains("\t14.5\t") && text.contains("ramp_q"));
    let (result, _) = run(&[&path, "--dc-lines"]);
    for (bus, vm, p_mw) in [(2, 1.01, -10.0), (3, 1.0, 30.0 + 8.0)] {
        assert_near(result["buses"][bus]["vm"].as_f64().unwrap(), vm);
        assert_near(result["buses"][bus]["p_gen_mw"].as_f64().unwrap(), p_mw);
    }
}

#[test]
fn pandapowers_branch_conductances_are_read_and_its_asymmetries_named() {
    let plain = text("solve/plain.m") + "n = size(mpc.branch, 1);\n";
    let read = |more: &str| Case::from_bytes("a.m", (plain.clone() + more).as_bytes()).unwrap();
    let with_g = solve(read("mpc.branch_g = [0.04; zeros(n - 1, 1)];"));
    let with_shunts = solve(read("k = mpc.branch(1, 1:2); mpc.bus(k, 5) = mpc.bus(k, 5) + 2;"));
    for (a, b) in with_g.iter().zip(&with_shunts) {
        assert_near(a.p_gen_mw, b.p_gen_mw);
    }
    assert!(with_g[0].p_gen_mw > solve(read(""))[0].p_gen_mw + 4.0);
    assert!(Grid::new(read("mpc.branch_x_asym = ones(n, 1);")).unwrap().warnings()[0].contains("branch_x_asym"));
}
