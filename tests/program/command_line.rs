//! The program as scripts use it. The names here are a promise.

use std::path::Path;
use std::process::{Command, Stdio};

use crate::common::{assert_voltages, data, rows, solve};
use newton_flow::Case;
use serde_json::Value;

fn program(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_newton-flow"));
    command.args(shlex::split(arguments).unwrap()).current_dir(folder).env("XDG_CONFIG_HOME", folder);
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
    command
}

/// Standard output and standard error.
#[track_caller]
fn run_in(folder: &Path, arguments: &str, status: i32) -> [String; 2] {
    let output = program(folder, arguments).output().unwrap();
    let texts = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(status), "{arguments}: {}", texts[1]);
    texts
}

#[track_caller]
fn run(arguments: &str, status: i32) -> [String; 2] {
    run_in(tempfile::tempdir().unwrap().path(), arguments, status)
}

#[track_caller]
fn json(arguments: &str, status: i32) -> Value {
    serde_json::from_str(&run(&format!("{arguments} --json"), status)[0]).unwrap()
}

#[track_caller]
fn assert_has(value: &Value, pointers: &str) {
    for pointer in pointers.split(' ') {
        assert!(value.pointer(pointer).is_some(), "{pointer} is missing");
    }
}

const OF_A_RUN: &str =
    "/status /method /iterations /inner_iterations /factorizations /mismatch /warnings /seconds/read /seconds/solve";

#[test]
fn solve_prints_a_table_or_json() {
    let report = json("solve case300 --alpha 2", 0);
    assert_has(&report, OF_A_RUN);
    assert_has(&report, "/trace/7/k /trace/7/h /trace/7/step /trace/7/mismatch /trace/7/fallbacks");
    assert_has(&report, "/buses/299/bus /buses/0/vm /buses/0/va_deg /buses/0/p_gen_mw /buses/0/q_gen_mvar");
    assert_eq!((&report["status"], &report["method"]), (&"converged".into(), &"bem-j1-qss".into()));
    assert!(run("solve case300 --alpha 2", 0)[0].contains("Converged in 8 steps, 8 factorisations"));
}

#[test]
fn a_failed_run_exits_with_1_and_says_what_to_try() {
    let folder = tempfile::tempdir().unwrap();
    let long_steps = "format = 1\ncase = 'case9'\nsettings = { method = 'fem', h = 2.2 }";
    std::fs::write(folder.path().join("long.toml"), long_steps).unwrap();
    for failing in ["solve case300 --alpha 2 --method fem", "solve long.toml"] {
        let [out, _] = run_in(folder.path(), failing, 1);
        let remedy = out.lines().last().unwrap().split_once(": newton-flow ").unwrap().1;
        assert_eq!(json(remedy, 0)["other_solution"], false);
    }
}

#[test]
fn bad_input_exits_with_2_and_lists_what_is_allowed() {
    for (arguments, words) in [
        ("solve case9 --dq 0", "greater than 0"),
        ("solve case9 --dq -1", "greater than 0"),
        ("solve case9 --alpha NaN", "finite"),
        ("solve case9 --method raphson", "bem-j1-qss"),
        ("solve no_such_case", "newton-flow cases"),
        ("sweep case9", "--over"),
        ("sweep case9 --over beta=1:2:3", "load-scale"),
        ("sweep case9 --over dq=0:1:3:log", "above 0"),
        ("sweep case9 --over alpha=1:2:99999999 --over dq=1:2:99999999", "limit"),
        ("export case9 --bus 99 --out plots", "no bus 99"),
        ("solve case9 --json --save no/such/folder/a.m", "cannot be written"),
        ("solve case9 --save a.raw", ".m file"),
        ("export case9 --method fem --method rk4 --out plots", "one --method"),
        ("slove", "did you mean `solve`"),
        ("--lesson 99", "newton-is-euler"),
    ] {
        let [_, error] = run(arguments, 2);
        assert!(error.contains(words), "{arguments}: {error}");
    }
}

#[test]
fn the_reach_the_first_step_and_steps_by_hand_match_an_independent_implementation() {
    for run in rows(&data("reach.csv")).chunk_by(|a, b| a[0] == b[0] && a[1] == b[1]) {
        let solved = json(&format!("solve {} --reach {}", &run[0][0], &run[0][1]), 0);
        assert_eq!(solved["iterations"], run.len(), "{:?}", run[0]);
        for (step, row) in solved["trace"].as_array().unwrap().iter().zip(run) {
            for (key, column) in [("h", 3), ("reach", 4), ("step", 5), ("mismatch", 6)] {
                let found = step[key].as_f64().unwrap();
                let expected = row[column].parse::<f64>().unwrap();
                // The reach of the last steps is mostly rounding.
                let is_noise = key == "reach" && step["step"].as_f64() < Some(1e-5);
                assert!(is_noise || (found - expected).abs() < 1e-6 + 0.01 * expected, "{key} is {found} in {row:?}");
            }
        }
    }
}

#[test]
fn a_run_that_its_first_step_lost_says_that_dq_does_not_shorten_that_step() {
    for dq in ["0.3", "20", "1000"] {
        let lost = json(&format!("solve case300 --alpha 2.3 --dq {dq}"), 1);
        assert!(lost["ending"]["details"].to_string().contains("Δq does not shorten the first step"), "{dq}");
        let remedy = lost["remedy"]["command"].as_str().unwrap();
        assert!(remedy.contains("--first-step quantum"), "{remedy}");
        json(remedy.strip_prefix("newton-flow ").unwrap(), 0);
    }
    let later = json("solve case300 --alpha 2.3 --first-step quantum --dq 1000", 1);
    assert!(!later["ending"]["details"].to_string().contains("Δq does not shorten the first step"));
    let [said, _] = run("suggest case300 --alpha 2.3", 0);
    assert!(
        said.contains("At α = 2.3, the first step, which ignores Δq") && said.contains("does not cover the present α"),
        "{said}"
    );
    assert!(said.contains("No value above 1000") && said.contains("With --first-step quantum"), "{said}");
}

#[test]
fn a_suggestion_covers_the_present_start_and_several_draws_of_noise() {
    let found = &json("suggest case300 --alpha 2.3 --first-step quantum", 0)["suggestion"];
    assert_eq!((&found["holds_for"][1][1], &found["open_ends"][1]), (&2.3.into(), &false.into()));
    json(&format!("solve case300 --alpha 2.3 --first-step quantum --dq {}", found["dq"]), 0);
    let noisy = &json("suggest case300 --noise 0.02 --first-step quantum --over alpha=1:1.5:3", 0)["suggestion"];
    assert_eq!(noisy["draws"], 5);
    for seed in 1..=5 {
        json(&format!("solve case300 --noise 0.02 --seed {seed} --first-step quantum --dq {}", noisy["dq"]), 0);
    }
}

#[test]
fn compare_and_sweep_report_each_run() {
    let compared = json("compare case2869pegase --alpha 2", 0);
    let runs = compared["runs"].as_array().unwrap();
    assert_eq!(runs.len(), 7);
    assert!(runs.iter().any(|run| run["other_solution"] == true && run["status"] == "converged"));
    let swept =
        json("sweep case14 --over alpha=1:2:3 --over dq=0.1:10:3:log --method bem-j1-qss --method bem-j-qss", 0);
    assert_eq!(swept["runs"].as_array().unwrap().len(), 18);
    assert_eq!((&swept["runs"][17]["alpha"], &swept["runs"][17]["dq"]), (&2.0.into(), &10.0.into()));
    for run in [&runs[0], &swept["runs"][0]] {
        assert_has(run, &format!("{OF_A_RUN} /alpha /dq /h_max /other_solution"));
        assert!(run.get("trace").is_none() && run.get("buses").is_none());
    }
}

#[test]
fn a_saved_case_holds_its_solution() {
    let folder = tempfile::tempdir().unwrap();
    run_in(folder.path(), "solve case118 --start flat --save 'é out.m'", 0);
    let again = run_in(folder.path(), "solve 'é out.m' --method fem --json", 0);
    assert_eq!(serde_json::from_str::<Value>(&again[0]).unwrap()["iterations"], 1);
    assert_voltages(&solve(Case::open(folder.path().join("é out.m")).unwrap()), &data("solutions/case118.csv"));
    assert!(run_in(folder.path(), "solve case9 --load-scale 0.9 --save light.m", 0)[0].contains("load × 0.9"));
    assert!(std::fs::read_to_string(folder.path().join("light.m")).unwrap().contains("% Every load is 0.9 times"));
}

#[test]
fn no_output_replaces_an_input() {
    let folder = tempfile::tempdir().unwrap();
    let text = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    let [grid, _] = run("template", 0);
    let places = "bus,x,y\n1,0,0\n2,5,0\n3,0,5\n";
    let experiment = "format = 2\ncase = 'grid.csv'\ngrid.positions = 'positions.csv'";
    let inputs = [("grid.csv", &*grid), ("runs.csv", &grid), ("positions.csv", places), ("a.toml", experiment)];
    for (name, content) in inputs {
        std::fs::write(folder.path().join(name), content).unwrap();
    }
    for (arguments, status, words) in [
        ("export grid.csv --view grid --positions positions.csv --out .", 0, "grid_out.csv is written in its place"),
        ("export a.toml --view grid --out ./new/..", 0, "positions_out2.csv is written in its place"),
        ("paper runs.csv --samples 1 --out .", 0, "runs_out.csv is written in its place"),
        ("sweep grid.csv --over dq=1:10:3 --out ./grid.csv", 2, "is an input"),
        ("sweep a.toml --over dq=1:10:3 --out positions.csv", 2, "is an input"),
        ("grid.csv --screenshot grid.csv", 2, if cfg!(feature = "gui") { "is an input" } else { "no window" }),
        ("export grid.csv --out a.toml", 2, "cannot be made a folder"),
        ("solve grid.csv --save no/such/folder/a.m", 2, "cannot be written"),
    ] {
        let [printed, said] = run_in(folder.path(), arguments, status);
        assert!(said.contains(words), "{arguments}: {said}");
        assert!(status == 0 || printed.is_empty(), "{arguments} is refused only after its work");
        for (name, content) in &inputs {
            assert_eq!(text(name), *content, "{arguments}");
        }
    }
}

#[test]
fn saving_onto_the_source_keeps_the_old_file_beside_it() {
    let folder = tempfile::tempdir().unwrap();
    let text = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    std::fs::write(folder.path().join("mine.m"), crate::common::text("solve/plain.m")).unwrap();
    assert!(run_in(folder.path(), "solve mine.m --save ./mine.m", 0)[1].contains("mine_old.m"));
    assert_eq!(text("mine_old.m"), crate::common::text("solve/plain.m"));
    assert!(text("mine.m").contains("solved by newton-flow"));
}

#[test]
fn export_and_paper_write_their_files_with_no_display() {
    let folder = tempfile::tempdir().unwrap();
    run_in(folder.path(), "export case300 --alpha 2 --out plots", 0);
    assert!(std::fs::read(folder.path().join("plots/mismatch.png")).unwrap().starts_with(b"\x89PNG"));
    assert!(std::fs::read_to_string(folder.path().join("plots/z-plane.svg")).unwrap().contains("Re z"));
    let steps = std::fs::read_to_string(folder.path().join("plots/step-size.csv")).unwrap();
    assert_eq!(steps.lines().filter(|line| line.contains("BEM-J₁-QSS")).count(), 8);
    let [tables, warnings] = run_in(folder.path(), "paper case14 --samples 3 --out paper", 0);
    assert!(tables.contains("24 (139)") && tables.contains("39.80 %") && warnings.contains("not for this grid"));
    assert_eq!(rows(&folder.path().join("paper/runs.csv")).len(), 21);
    assert!(folder.path().join("paper/figure7b.svg").exists());
    run_in(folder.path(), "paper case300 --samples 1 --out paper", 0);
    // Backward Euler converges at every fixed step, so the step limit must not cut it short.
    assert!(!std::fs::read_to_string(folder.path().join("paper/figure3b.svg")).unwrap().contains("fails"));
}

#[test]
fn cases_completions_version_and_help() {
    for case in json("cases", 0)["cases"].as_array().unwrap().iter().filter(|case| case["buses"].as_u64() < Some(5000))
    {
        let solved = json(&format!("solve {} --load-scale 0.99", case["name"]), 0);
        assert_eq!(solved["buses"].as_array().unwrap().len(), case["buses"]);
    }
    assert!(run("completions bash", 0)[0].contains("bem-j1-qss"));
    assert!(run("--version", 0)[0].contains(env!("CARGO_PKG_VERSION")));
    assert!(run("--help", 0)[0].contains("Examples:"));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let mut child = program(Path::new("."), "solve case2869pegase --json")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[test]
#[cfg(target_os = "linux")]
fn with_no_display_it_points_to_solve() {
    assert!(run("", 2)[1].contains("newton-flow solve"));
}

#[test]
fn branch_flows_and_losses_are_matpowers() {
    let report = json("solve case14 --branches", 0);
    let near = |value: &serde_json::Value, expected: f64| (value.as_f64().unwrap() - expected).abs() < 0.005;
    assert!(near(&report["losses_mw"], 13.393) && near(&report["branches"][0]["p_from_mw"], 156.88));
    assert!(near(&report["branches"][0]["q_to_mvar"], 27.68) && report["branches"].as_array().unwrap().len() == 20);
}

#[test]
fn slides_only_warn_of_an_edit_that_no_longer_fits() {
    let folder = tempfile::tempdir().unwrap();
    let [lesson, out] = ["lesson.toml", "slides.pdf"].map(|name| folder.path().join(name));
    let slide = "[[lesson.beats]]\nsay = 'Look.'\nset.settings.edits = ['bus 98 load_mw=1']";
    let text =
        format!("format = 4\ncase = 'case9'\nsettings.edits = ['bus 99 load_mw=1']\nlesson.title = 'T'\n{slide}");
    std::fs::write(&lesson, text).unwrap();
    let [_, warnings] = run(&format!("slides '{}' --out '{}'", lesson.display(), out.display()), 0);
    assert!(warnings.contains("bus 99") && warnings.contains("bus 98"), "{warnings}");
}
