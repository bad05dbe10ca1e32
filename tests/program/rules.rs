//! Typed rules, the line search, real starts, and sweeps over lists and outages, from the command line.

use serde_json::Value;

use crate::common::{json, run};

#[test]
fn steps_agree_with_an_independent_solver() {
    let mut rows = csv::Reader::from_path(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/rules.csv")).unwrap();
    for row in rows.records().map(Result::unwrap) {
        let step = &json(&format!("solve {} {}", &row[0], &row[1]))["trace"][row[2].parse::<usize>().unwrap() - 1];
        for (key, column) in [("h", 3), ("step", 4), ("mismatch", 5)] {
            let (found, expected) = (step[key].as_f64().unwrap(), row[column].parse::<f64>().unwrap());
            assert!((found - expected).abs() <= 2e-3 * expected + 1e-7, "{row:?}: {key} is {found}");
        }
    }
}

#[test]
fn the_papers_rule_typed_out_takes_the_papers_steps() {
    let mismatches = |flags: &str| {
        let trace = json(&format!("solve case300 --alpha 2 {flags}"))["trace"].clone();
        trace.as_array().unwrap().iter().map(|step| step["mismatch"].as_f64().unwrap()).collect::<Vec<_>>()
    };
    assert_eq!(mismatches("--rule 'if(k == 1, 1, dq / f)'"), mismatches(""));
}

#[test]
fn a_rule_that_gives_no_positive_number_ends_the_run_and_says_where() {
    let (status, report, _) = run("solve case14 --rule '2.5 - k'");
    assert_eq!((status, report["iterations"].as_u64()), (Some(1), Some(2)));
    assert!(report["ending"]["details"][0].as_str().unwrap().contains("At step 3, the rule gave h = −0.5"));
    let (status, _, error) = run("solve case14 --rule 'dq / ff'");
    assert!(status == Some(2) && error.contains("character 6"), "{error}");
}

#[test]
fn a_start_at_a_solution_has_no_mismatch() {
    let folder = tempfile::tempdir().unwrap();
    let solved = json("solve case300 --tol 1e-10");
    // The file's angles have another reference, which must not matter.
    let row = |bus: &Value| format!("{},{},{}\n", bus["va_deg"].as_f64().unwrap() + 30.0, bus["bus"], bus["vm"]);
    let path = folder.path().join("my start.csv");
    std::fs::write(
        &path,
        "va_deg,bus,vm\n".to_owned() + &solved["buses"].as_array().unwrap().iter().map(row).collect::<String>(),
    )
    .unwrap();
    for start in
        [format!("--start-from '{}'", path.display()), "--start solution".into(), "--start before-edits".into()]
    {
        let report = json(&format!("solve case300 --first-step quantum --dq 0.1 {start}"));
        assert_eq!((&report["status"], report["iterations"].as_u64()), (&"converged".into(), Some(1)), "{start}");
    }
    std::fs::write(&path, "bus,vm,va_deg\n2,1.0,3\n").unwrap();
    assert!(run(&format!("solve case9 --start-from '{}'", path.display())).2.contains("lacks buses 1, 3"));
    std::fs::write(&path, "bus,vm,va_deg\n2,1.0,3\n3,230,0\n").unwrap();
    let (status, _, error) = run(&format!("solve case9 --start-from '{}'", path.display()));
    assert!(status == Some(2) && error.contains("line 3"), "{error}");
}

#[test]
fn outages_that_split_the_grid_count_against_no_rule_and_each_command_repeats_its_run() {
    let sweep = json("sweep case14 --over outage=all --over start=flat,before-edits --rule 'dq / f2'");
    let runs = sweep["runs"].as_array().unwrap();
    assert_eq!((runs.len(), &sweep["case"]), (40, &"case14".into()));
    let excluded: Vec<&str> = runs
        .iter()
        .filter(|run| run["excluded"] == "splits-the-grid")
        .map(|run| run["command"].as_str().unwrap())
        .collect();
    assert!(
        excluded.len() == 2 && excluded.iter().all(|command| command.contains("branch 7-8 status=0")),
        "{excluded:?}"
    );
    for run in runs.iter().step_by(7) {
        let again = json(run["command"].as_str().unwrap().trim_start_matches("newton-flow "));
        assert_eq!((&again["iterations"], &again["mismatch"]), (&run["iterations"], &run["mismatch"]));
    }
    let covers = &json("suggest case14 --over outage=all")["suggestion"]["covers"];
    assert_eq!((covers["solved"].as_u64(), covers["excluded"].as_u64()), (Some(19), Some(1)));
}

#[test]
fn compare_and_sweep_take_the_list_of_an_experiment_but_not_of_an_older_one() {
    let folder = tempfile::tempdir().unwrap();
    for (format, compared, swept) in [(4, 2, 6), (3, 7, 3)] {
        let path = folder.path().join("list.toml");
        std::fs::write(&path, format!("format = {format}\ncase = 'case9'\n[[pinned]]\nstep = 'reach'")).unwrap();
        let count = |command: &str| json(&format!("{command} '{}'", path.display()))["runs"].as_array().unwrap().len();
        assert_eq!((count("compare"), count("sweep --over seed=1,2,5 --noise 0.1")), (compared, swept));
    }
}

#[test]
fn a_sweep_over_grids_sums_up_its_runs_and_each_command_repeats_one() {
    let rivals = "--run 'name=Mine; rule=dq / f2' --run newton";
    let sweep = json(&format!("sweep --over case=case9,case300 --over alpha=1,2 --over start=case,dc {rivals}"));
    let runs = sweep["runs"].as_array().unwrap();
    for (score, name) in sweep["summary"].as_array().unwrap().iter().zip(["Mine", "Newton"]) {
        let own = runs.iter().filter(|run| run["name"] == name);
        let solved = own.filter(|run| run["status"] == "converged" && run["other_solution"] == false).count();
        assert_eq!((&score["name"], &score["problems"], &score["solved"]), (&name.into(), &8.into(), &solved.into()));
    }
    for run in runs.iter().step_by(3) {
        let again = json(run["command"].as_str().unwrap().trim_start_matches("newton-flow "));
        assert_eq!((&again["case"], &again["iterations"]), (&run["case"], &run["iterations"]));
    }
    let (status, _, error) = run("sweep --over case=case9,gone.m --over alpha=1,2");
    assert!(status == Some(2) && error.contains("gone.m"), "{error}");
}

#[test]
fn sweep_and_suggest_give_one_answer_for_one_map() {
    let map = "case300 --first-step quantum --over dq=0.1:1000:17:log --over alpha=1:2.6:9";
    let [swept, suggested] = ["sweep", "suggest"].map(|command| json(&format!("{command} {map}"))["suggestion"].take());
    assert!(swept["dq"].is_number() && swept["whole_range"] == false);
    assert!(["dq", "safe", "covers"].iter().all(|key| swept[key] == suggested[key]));
}

#[test]
fn a_sweep_names_the_pins_whose_own_problem_it_does_not_use() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("pins.toml");
    let pins = "pinned_names = ['Heavy', 'Flat']\npinned = [{ method = 'fem', load_scale = 9 }, { start = 'flat' }]";
    std::fs::write(&path, format!("format = 4\ncase = 'case9'\n{pins}")).unwrap();
    let plots = folder.path().display();
    let (_, _, warnings) =
        run(&format!("sweep '{}' --over alpha=1,1.1 --format csv --plots '{plots}'", path.display()));
    let table = std::fs::read_to_string(folder.path().join("summary.md")).unwrap();
    assert!(table.contains("Heavy (not from its own start and load)"), "{table}");
    assert!(warnings.contains("“Heavy” has load × 1 here, and not load × 9"), "{warnings}");
    assert!(warnings.contains("“Flat” is the same run as “BEM-J₁-QSS”"), "{warnings}");
}

#[test]
fn an_experiment_finds_its_grid_beside_it_or_where_a_flag_says() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sent.toml");
    std::fs::write(&path, "format = 4\ncase = '../grids/mine.m'\nsettings.start_from = 'gone.csv'").unwrap();
    let solve = |flags: &str| run(&format!("solve '{}' {flags}", path.display()));
    assert!(solve("").2.contains("--case-file") && solve("--case-file case9").2.contains("--start-from"));
    assert_eq!(solve("--case-file case9 --start flat").0, Some(0));
    std::fs::copy(concat!(env!("CARGO_MANIFEST_DIR"), "/cases/case9.m"), folder.path().join("mine.m")).unwrap();
    let (status, _, warning) = solve("--start flat");
    assert!(status == Some(0) && warning.contains("is used in its place"), "{warning}");
}
