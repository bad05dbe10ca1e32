//! In every format, an edit gives the same answer as the file changed in the same way.

mod network;

use network::{Format, Network};
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};
use serde_json::Value;

/// What to change, where, and to which value between 0 and 1.
type Change = (u8, usize, f64);

const KINDS: u8 = 18;

/// Makes the change and returns it as an edit, unless the format has no words for it.
fn make(network: &mut Network, format: Format, (kind, place, part): Change) -> Option<String> {
    let is_raw = matches!(format, Format::Raw(_));
    let is_on = part > 0.6;
    let has_status = !matches!(format, Format::Saadat | Format::Cdf);
    // The last two branches are the transformers.
    let row = match kind {
        2 | 3 => place % 7,
        4 | 5 => 7 + place % 2,
        _ => place % 9,
    };
    let number = if (9..=12).contains(&kind) { 2 + place % 2 * 2 } else { 2 + place % 7 };
    let branch = &mut network.branches[row];
    let bus = &mut network.buses[number - 1];
    let of_branch = format!("branch {}-{}", branch.ends[0], branch.ends[1]);
    let set = |target: &str, field: &str, cell: &mut f64, low: f64, high: f64| {
        *cell = ((low + part * (high - low)) * 100.0).round() / 100.0;
        format!("{target} {field}={cell}")
    };
    let switch = |target: &str, cell: &mut bool| {
        *cell = is_on;
        format!("{target} status={}", u8::from(is_on))
    };
    let (of_bus, of_machine) = (format!("bus {number}"), format!("gen {number}"));
    let is_listed = has_status || branch.is_on;
    let keeps_idle_machines = is_raw || matches!(format, Format::Matpower | Format::Mat);
    let has_machine = bus.machine.is_some();
    let machine = bus.machine.as_mut().filter(|machine| keeps_idle_machines || machine.is_on && !bus.is_isolated);
    Some(match kind {
        0 | 1 if is_listed => switch(&of_branch, &mut branch.is_on),
        2 if is_raw && is_on => {
            [branch.r, branch.x] = [0.0, 0.0001];
            format!("{of_branch} r_pu=0 x_pu=0.0001")
        }
        2 if is_listed => set(&of_branch, "x_pu", &mut branch.x, 0.04, 0.2),
        3 if is_listed => set(&of_branch, "b_pu", &mut branch.b, 0.0, 0.2),
        4 if is_listed => set(&of_branch, "tap", &mut branch.tap, 0.94, 1.06),
        5 if is_listed && format != Format::Saadat => set(&of_branch, "shift_deg", &mut branch.shift, -5.0, 5.0),
        6 => set(&of_bus, "load_mw", &mut bus.load[0], 0.0, 30.0),
        7 if format != Format::Saadat => set(&of_bus, "shunt_mvar", &mut bus.shunt_mvar, -10.0, 10.0),
        8 if has_status && bus.is_isolated && (!has_machine || keeps_idle_machines) => {
            bus.is_isolated = false;
            format!("{of_bus} type={}", if has_machine { 2 } else { 1 })
        }
        8 if has_status => {
            bus.is_isolated = true;
            format!("{of_bus} type=4")
        }
        9 => switch(&of_machine, &mut machine?.is_on),
        10 => set(&of_machine, "p_mw", &mut machine?.p_mw, 1.0, 40.0),
        11 => set(&of_machine, "setpoint_pu", &mut machine?.setpoint, 1.0, 1.04),
        12 if is_on => {
            machine?.limits = [5.0; 2];
            format!("{of_machine} q_min_mvar=5 q_max_mvar=5")
        }
        12 => set(&of_machine, "q_max_mvar", &mut machine?.limits[1], 6.0, 30.0),
        13 if is_raw && network.dc_link.0 && !is_on => switch(["gen 7", "gen 3"][place % 2], &mut network.dc_link.0),
        14 if is_raw && network.vsc_link.0 && !is_on => switch(["gen 8", "gen 5"][place % 2], &mut network.vsc_link.0),
        15 if is_raw && network.vsc_link.0 => set("gen 5", "p_mw", &mut network.vsc_link.1, -20.0, 20.0),
        16 if is_raw && network.dc_link.0 => {
            // The file schedules the DC side, and the inverter loses 2 N R I² of that.
            network.dc_link.1 = 5.0 + 20.0 * part;
            format!("gen 3 p_mw={}", network.dc_link.1 - 0.4 * (network.dc_link.1 / 250.0).powi(2))
        }
        17 if is_raw => {
            let edit = set("gen 6", "q_max_mvar", &mut network.statcom_mva, 1.0, 15.0);
            format!("{edit} q_min_mvar=-{}", network.statcom_mva)
        }
        _ => return None,
    })
}

fn solve(file: &[u8], edits: &[String], q_limits: bool) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("case.txt");
    std::fs::write(&path, file).unwrap();
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_newton-flow"))
        .arg("solve")
        .arg(&path)
        .args(["--json", "--branches", "--dc-lines", "--method", "auto", "--tol", "1e-8"])
        .args(q_limits.then_some("--q-limits"))
        .args(edits.iter().flat_map(|edit| ["--edit", edit]))
        .output()
        .unwrap();
    serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)))
}

/// The numbers of a solution. Some formats have no record for a branch that is out.
fn numbers(result: &Value) -> Vec<f64> {
    let carries = |branch: &&Value| {
        ["p_from_mw", "q_from_mvar", "q_to_mvar"].iter().any(|key| branch[key].as_f64().unwrap().abs() > 1e-6)
    };
    let rows =
        result["buses"].as_array().unwrap().iter().chain(result["branches"].as_array().unwrap().iter().filter(carries));
    rows.flat_map(|row| row.as_object().unwrap().values().filter_map(Value::as_f64)).collect()
}

fn edits_match_the_changed_file(format: Format, cases: u32) {
    let config = ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 100,
        ..Default::default()
    };
    let changes = |count| prop::collection::vec((0..KINDS, 0..126usize, 0.0..1.0), count);
    let compared = std::cell::Cell::new(0);
    let property = |(in_file, edited, q_limits): (Vec<Change>, Vec<Change>, bool)| {
        let mut network = Network::new();
        for &change in &in_file {
            make(&mut network, format, change);
        }
        let original = network.file(format);
        // Going back to where the file was changed closes what it has open.
        let undoing = in_file.iter().take(2).map(|&(kind, place, part)| (kind, place, 1.0 - part));
        let edits: Vec<String> =
            undoing.chain(edited).filter_map(|change| make(&mut network, format, change)).collect();
        let by_edit = solve(&original, &edits, q_limits);
        let by_file = solve(&network.file(format), &[], q_limits);
        if by_edit["status"] != "converged" && by_file["status"] != "converged" {
            return Ok(());
        }
        prop_assert_eq!(&by_edit["status"], &by_file["status"], "{:?}", edits);
        let (by_edit, by_file) = (numbers(&by_edit), numbers(&by_file));
        let is_same = by_edit.len() == by_file.len() && by_edit.iter().zip(&by_file).all(|(a, b)| (a - b).abs() < 1e-5);
        prop_assert!(is_same, "{edits:?}\n{by_edit:?}\n{by_file:?}");
        compared.set(compared.get() + u32::from(!edits.is_empty()));
        Ok(())
    };
    TestRunner::new(config).run(&(changes(0..4), changes(2..6), any::<bool>()), property).unwrap();
    assert!(compared.get() > cases * 3 / 4, "only {} of {cases} had a solution", compared.get());
}

#[test]
fn matpower() {
    edits_match_the_changed_file(Format::Matpower, 40);
    edits_match_the_changed_file(Format::Mat, 20);
    edits_match_the_changed_file(Format::Saadat, 40);
}

#[test]
fn common_data_format_and_tables() {
    edits_match_the_changed_file(Format::Cdf, 40);
    edits_match_the_changed_file(Format::Table, 40);
}

#[test]
fn psse() {
    edits_match_the_changed_file(Format::Raw(33), 150);
    edits_match_the_changed_file(Format::Raw(35), 30);
}
