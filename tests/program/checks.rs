//! Commands with outside answers, listed as data in each folder's `checks.toml`.

use std::path::Path;

use crate::common::{data, rows, text};
use serde_json::Value;

/// The result, or the words of the refusal.
fn run(folder: &Path, command: &str) -> Result<Value, String> {
    let mut program = std::process::Command::new(env!("CARGO_BIN_EXE_newton-flow"));
    let output = program.current_dir(folder).args(shlex::split(command).unwrap()).arg("--json").output().unwrap();
    serde_json::from_slice(&output.stdout).map_err(|_| {
        assert_eq!(output.status.code(), Some(2), "{command}");
        String::from_utf8(output.stderr).unwrap()
    })
}

fn voltages(result: &Value) -> Vec<[f64; 2]> {
    assert_eq!(result["status"], "converged");
    result["buses"]
        .as_array()
        .unwrap()
        .iter()
        .map(|bus| ["vm", "va_deg"].map(|key| bus[key].as_f64().unwrap()))
        .collect()
}

/// `ways` are set apart by `|`, and the parts of one by `.*`.
fn is_among(text: &str, ways: &str) -> bool {
    ways.split('|').any(|way| way.split(".*").all(|words| text.to_lowercase().contains(&words.to_lowercase())))
}

fn check_folder(name: &str) {
    let folder = data(name);
    let listed = toml::from_str::<Value>(&text(&format!("{name}/checks.toml"))).unwrap();
    for check in listed["check"].as_array().unwrap() {
        let command = check["run"].as_str().unwrap();
        let mut outcome = run(&folder, command);
        for _ in 0..if check["accepts_the_proposal"] == true { 3 } else { 0 } {
            let proposed = outcome
                .as_ref()
                .err()
                .and_then(|refusal| refusal.lines().find_map(|line| line.strip_prefix("  newton-flow ")));
            if let Some(proposed) = proposed {
                outcome = run(&folder, &proposed.replace(" --json", ""));
            }
        }
        if let Some(words) = check["says"].as_str() {
            let said = outcome.map_or_else(|refusal| refusal, |result| result["warnings"].to_string());
            assert!(said.contains(words), "{command}: {said}");
            continue;
        }
        if let (Err(refusal), Some(ways)) = (&outcome, check["or_refuses"].as_str()) {
            assert!(is_among(refusal, ways), "{command}: {refusal}");
            continue;
        }
        let result = outcome.expect(command);
        let at = |path: &str| result.pointer(&format!("/{}", path.replace('.', "/"))).expect(path);
        for (path, value) in check["equals"].as_object().into_iter().flatten() {
            assert_eq!(at(path), value, "{command}");
        }
        for (path, value) in check["near"].as_object().into_iter().flatten() {
            assert!(
                (at(path).as_f64().unwrap() / value.as_f64().unwrap() - 1.0).abs() < 1e-3,
                "{command}: {}",
                at(path)
            );
        }
        for (path, most) in check["at_most"].as_object().into_iter().flatten() {
            assert!(at(path).as_f64() <= most.as_f64(), "{command}");
        }
        if let Some(ways) = check["ending_says"].as_str() {
            let ending = format!("{} {}", result["ending"]["details"], result["remedy"]["label"]);
            assert!(is_among(&ending, ways), "{command}: {ending}");
        }
        let expected: Option<Vec<[f64; 2]>> = match (check["voltages"].as_str(), check["same_as"].as_str()) {
            (Some(file), _) => {
                Some(rows(&folder.join(file)).iter().map(|row| [1, 2].map(|i| row[i].parse().unwrap())).collect())
            }
            (_, other) => other.map(|other| voltages(&run(&folder, other).unwrap())),
        };
        if let Some(expected) = expected {
            let is_near = |(a, b): (&[f64; 2], &[f64; 2])| (a[0] - b[0]).abs() < 1e-4 && (a[1] - b[1]).abs() < 1e-2;
            assert!(
                voltages(&result).len() == expected.len() && voltages(&result).iter().zip(&expected).all(is_near),
                "{command}"
            );
        }
        if let Some(most_mw) = check["remedy_sheds_mw"].as_f64() {
            let served = |result: &Value| {
                let generated: f64 =
                    result["buses"].as_array().unwrap().iter().map(|bus| bus["p_gen_mw"].as_f64().unwrap()).sum();
                generated - result["losses_mw"].as_f64().unwrap()
            };
            let with_flows = |command: &str| run(&folder, &format!("{command} --branches")).unwrap();
            let case = command.split(' ').nth(1).unwrap();
            let after = with_flows(&at("remedy.command").as_str().unwrap()["newton-flow ".len()..]);
            assert!(
                after["status"] == "converged"
                    && served(&with_flows(&format!("solve {case}"))) - served(&after) < most_mw,
                "{command}"
            );
        }
    }
}

#[test]
fn hard_grids_reach_the_right_solution_or_say_where_there_is_none() {
    check_folder("solving");
}

#[test]
fn tables_are_read_rightly_or_refused() {
    check_folder("tables");
}

#[test]
fn endings_name_a_false_solution_or_a_slip_in_the_data() {
    check_folder("endings");
}

#[test]
fn no_row_or_value_is_dropped_or_changed_in_silence() {
    check_folder("guesses");
}

#[test]
fn the_files_own_words_decide_and_a_slow_run_ends_truthfully() {
    check_folder("courses");
}
