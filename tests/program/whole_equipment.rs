//! Equipment stays in one piece through edits, islands and saving.

use crate::common::{data, rows, text};
use serde_json::Value;

const METHODS: &str = "fem fdpf rk4 bem-j1 bem-j bem-j1-qss bem-j-qss iwamoto auto relax gauss-seidel";

/// The result, and all that was said. A case that is saved must solve to the same voltages.
fn solve(case: &str, options: &[&str]) -> (Value, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("case.txt"), case).unwrap();
    let run = |arguments: &[&str]| {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_newton-flow"));
        let output = command
            .current_dir(&folder)
            .args(arguments)
            .args(["--json", "--branches", "--tol", "1e-7"])
            .output()
            .unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        let result: Value = serde_json::from_slice(&output.stdout).expect(&said);
        assert_eq!(result["status"], "converged", "{arguments:?}");
        let said = format!("{said}{}", result["warnings"]);
        (result, said)
    };
    let first = run(&[&["solve", "case.txt", "--save", "saved.m"], options].concat());
    let again = run(&["solve", "saved.m"]);
    assert_same(&first.0, &again.0);
    first
}

#[track_caller]
fn assert_near(found: &Value, expected: f64, tolerance: f64) {
    assert!((found.as_f64().unwrap() - expected).abs() < tolerance, "{found} is not {expected}");
}

#[track_caller]
fn assert_same(a: &Value, b: &Value) {
    let [a, b] = [a, b].map(|result| result["buses"].as_array().unwrap());
    assert_eq!(a.len(), b.len());
    for (a, b) in a.iter().zip(b) {
        for (key, tolerance) in [("vm", 1e-5), ("va_deg", 1e-3), ("p_gen_mw", 0.01), ("q_gen_mvar", 0.01)] {
            assert_near(&a[key], b[key].as_f64().unwrap(), tolerance);
        }
    }
}

#[track_caller]
fn assert_answer(result: &Value, name: &str) {
    for (row, bus) in rows(&data(&format!("equipment/{name}.csv"))).iter().zip(result["buses"].as_array().unwrap()) {
        assert_near(&bus["vm"], row[1].parse().unwrap(), 2e-5);
        assert_near(&bus["va_deg"], row[2].parse().unwrap(), 2e-3);
    }
}

fn raw(name: &str) -> String {
    text(&format!("equipment/{name}.raw"))
}

#[test]
fn a_lines_reactors_leave_with_it_and_count_in_its_flows() {
    assert_answer(&solve(&raw("line_reactor_trip"), &["--edit", "branch 2-5 status=0"]).0, "line_reactor_trip");
    let line = &solve(&raw("line_shunt_flow"), &[]).0["branches"][0];
    assert_near(&line["q_from_mvar"], 4.629, 2e-3);
    assert_near(&line["q_to_mvar"], -8.692, 2e-3);
}

#[test]
fn three_windings_come_and_go_with_their_magnetising_branch() {
    let file = |status| {
        format!(
            "0,100,33\n\n\n1,'A',230,3\n2,'B',230,1\n3,'C',230,1\n0\n3,'1',1,1,1,30,10\n0\n0\n0\n1,2,'1',0,0.1\n2,3,'1',0,0.1\n0\n\
             2,1,3,'1',1,1,1,0.01,-0.2,2,'T',{status}\n0,0.3,100,0,0.5,100,0,0.4,100\n1\n1\n1\n0\nQ\n"
        )
    };
    let (on, (off, said)) = (solve(&file(1), &[]).0, solve(&file(0), &[]));
    assert!(!said.contains("Left out"), "{said}");
    assert_near(&on["losses_mw"], on["buses"][1]["vm"].as_f64().unwrap().powi(2), 1e-5);
    for (from, status, to) in [(0, 1, &on), (1, 0, &off)] {
        let [a, b, c] = [1, 2, 3].map(|bus| format!("--edit=branch {bus}-4 status={status}"));
        assert_same(&solve(&file(from), &[&a, &b, &c]).0, to);
    }
    assert_same(&solve(&file(1), &["--edit", "branch 2-4 status=0"]).0, &solve(&file(4), &[]).0);
}

#[test]
fn a_link_carries_nothing_while_either_end_is_dead() {
    let case = raw("dc_link_dead_source");
    let fed = "--edit=branch 1-6 status=1";
    for edits in
        [&[][..], &[fed, "--edit=bus 6 type=4"], &[fed, "--edit=gen 6 status=0"], &[fed, "--edit=gen 5 status=0"]]
    {
        let (result, said) = solve(&case, edits);
        assert_answer(&result, "dc_link_dead_source");
        assert!(said.contains("No power passes the DC link at buses 6 and 5"), "{said}");
    }
    assert_near(&solve(&case, &[fed]).0["buses"][5]["p_gen_mw"], -40.0, 1e-6);
}

#[test]
fn a_link_delivers_what_it_takes_less_its_losses() {
    // 100 MW arrive at 250 kV, so 0.4 kA lose 0.64 MW in 4 ohms.
    let (result, _) = solve(&raw("dc_link_dead_source"), &["--edit=branch 1-6 status=1", "--edit=gen 5 p_mw=100"]);
    assert_near(&result["buses"][5]["p_gen_mw"], -100.64, 1e-6);
    let gaining = raw("dc_link_dead_source").replace("'D1',1,4,", "'D1',1,-4,");
    assert!(solve(&gaining, &["--edit=branch 1-6 status=1"]).1.contains("more than it takes"));
}

#[test]
fn a_link_feeds_a_passive_island_only_with_what_that_needs() {
    let (result, said) = solve(&raw("vsc_island"), &[]);
    assert!(said.contains("No power passes the VSC link") && said.contains("with 200"), "{said}");
    assert_near(&result["buses"][1]["p_gen_mw"], 0.0, 1e-9);
    let (result, said) = solve(&raw("vsc_island"), &["--edit=bus 3 load_mw=19.5"]);
    assert!(said.contains("still drawn"), "{said}");
    assert_near(&result["buses"][1]["p_gen_mw"], -20.018, 1e-3);
}

#[test]
fn a_converter_is_never_a_slack() {
    for edits in [&[][..], &["--edit=bus 6 type=3"], &["--edit=bus 6 type=4"]] {
        let (result, said) = solve(&raw("statcom_island"), edits);
        assert!(said.contains("with 25") && result["buses"].as_array().unwrap().len() == 5, "{said}");
    }
    let (result, _) = solve(&raw("statcom_island"), &["--edit=bus 6 type=3", "--edit=branch 5-6 status=1"]);
    assert_near(&result["buses"][5]["p_gen_mw"], 0.0, 1e-9);
    let with_line = text("solve/plain.m") + "mpc.dcline = [3 5 1 10 0 0 0 1.0 1.0 0 99 -99 99 -99 99 0 0];";
    let (result, _) = solve(&with_line, &["--dc-lines", "--edit=branch 3-5 status=0", "--edit=branch 4-5 status=0"]);
    assert_eq!(result["buses"].as_array().unwrap().len(), 4);
}

#[test]
fn a_statcoms_limit_is_a_current_for_every_method() {
    let local = raw("statcom_current_limit");
    let remote =
        local.replace("'S1',5,0,1,0,0,1.0,50,", "'S1',3,0,1,0,0,1.0,20,").replace("0,0,0,0,' '", "0,0,0,5,' '");
    let remote = remote.replace("4,'B4',110,2", "4,'B4',110,1").replace("170,115", "70,55");
    for method in METHODS.split(' ') {
        let options = ["--q-limits", "--method", method];
        assert_answer(&solve(&local, &options).0, "statcom_current_limit");
        let bus = &solve(&remote, &options).0["buses"][2];
        assert_near(&bus["q_gen_mvar"], 20.0 * bus["vm"].as_f64().unwrap(), 1e-4);
    }
    let light = local.replace("170,115", "10,-60").replace("0,0,1.0,50,", "0,0,0.95,10,");
    let bus = &solve(&light, &["--q-limits"]).0["buses"][4];
    assert_near(&bus["q_gen_mvar"], -10.0 * bus["vm"].as_f64().unwrap(), 1e-4);
}

#[test]
fn ties_in_a_loop_share_their_flow_by_their_reactances() {
    let case = raw("parallel_ties");
    let ring = case
        .replace("0 / END OF BUS", "7,'B7',110,1\n0 / END OF BUS")
        .replace("5,6,'2',", "5,7,'1',0,0.0001\n7,6,'2',");
    for (case, first) in [(case.replace("'2',0,0.0001", "'2',0,0.000025"), 10.0), (ring, 100.0 / 3.0), (case, 25.0)] {
        let (result, _) = solve(&case, &[]);
        let branches = result["branches"].as_array().unwrap();
        assert_near(&branches[6]["p_from_mw"], first, 1e-5);
        assert_near(&branches[branches.len() - 1]["q_from_mvar"], (50.0 - first) * 18.0 / 50.0, 1e-5);
    }
}

#[test]
fn limits_in_the_wrong_order_are_named_in_every_format() {
    let saadat =
        "basemva = 100;\nbusdata = [1 1 1 0 0 0 0 0 0 0 0; 4 2 1 0 9 9 5 0 -60 60 0];\nlinedata = [1 4 0 0.1 0 1];";
    for (case, right, wrong) in [
        (text("solve/plain.m"), "60\t-60", "-60\t60"),
        (text("formats/plain.raw"), "60.0 -60.0", "-60.0 60.0"),
        (text("formats/plain.cdf"), " 60.00  -60.00", "-60.00   60.00"),
        (text("../../assets/template.csv"), "-40,50", "50,-40"),
        (saadat.to_owned(), "-60 60", "60 -60"),
    ] {
        let (found, said) = solve(&case.replace(right, wrong), &["--q-limits"]);
        assert!(said.contains("Qmin is above Qmax at bus"), "{said}");
        assert_same(&found, &solve(&case, &["--q-limits"]).0);
    }
    assert!(solve(&text("solve/plain.m"), &["--edit=gen 4 q_min_mvar=70"]).1.contains("Qmin is above Qmax at bus 4"));
}

#[test]
fn a_wind_machine_keeps_its_power_factor_when_its_power_is_edited() {
    let case = text("formats/plain.raw").replace("-80.0, 1.02", &format!("-80.0, 1.02{}3, 0.8", ",".repeat(20)));
    assert_near(&solve(&case, &["--edit=gen 2 p_mw=20"]).0["buses"][1]["q_gen_mvar"], 15.0, 1e-9);
}
