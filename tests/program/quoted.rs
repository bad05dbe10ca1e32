//! The counts and outcomes that the manual quotes for bundled grids. Each is measured, and then looked for on its page.

use std::path::Path;

use serde_json::Value;

use crate::common::json;

/// With all its white space as single blanks.
fn page(name: &str) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").join(name).with_extension("md");
    std::fs::read_to_string(path).unwrap().split_whitespace().collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_says(name: &str, words: &str) {
    assert!(page(name).contains(words), "{name}.md should say: {words}");
}

fn runs(arguments: &str) -> Vec<Value> {
    json(arguments)["runs"].as_array().unwrap().clone()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn is_solved(run: &Value) -> bool {
    run["status"] == "converged" && run["other_solution"] == false
}

fn solves(arguments: &str) -> bool {
    is_solved(&runs(&format!("compare {arguments}"))[0])
}

/// As a table writes a run.
fn cell(run: &Value) -> String {
    match run["method"].as_str().unwrap() {
        _ if !is_solved(run) => "diverges".into(),
        "bem-j" | "bem-j-qss" => format!("{} ({})", run["iterations"], run["inner_iterations"]),
        _ => run["iterations"].to_string(),
    }
}

/// The row that starts so has these cells in every second column, with the paper's between them.
#[track_caller]
fn assert_beside_the_paper(start: &str, runs: [&Value; 2]) {
    let page = page("paper");
    let row: Vec<&str> = page.split_once(start).expect(start).1.split('|').map(str::trim).collect();
    assert_eq!([row[0], row[2]], runs.map(cell), "{start}");
}

const METHODS: [(&str, &str); 7] = [
    ("Newton (FEM)", "fem"),
    ("FDPF", "fdpf"),
    ("RK4", "rk4"),
    ("BEM-J₁", "bem-j1"),
    ("BEM-J", "bem-j"),
    ("BEM-J₁-QSS", "bem-j1-qss"),
    ("BEM-J-QSS", "bem-j-qss"),
];

#[test]
fn the_small_grids_do_what_the_pages_say() {
    let first_screen = "case300 --first-step quantum --alpha 2 --method bem-j1-qss --dq";
    assert!(solves(&format!("{first_screen} 10")) && !solves(&format!("{first_screen} 45")));
    assert_says("first-steps", "past 40");
    let step = &json(&format!("solve {first_screen} 10 --measured-z"))["trace"][0];
    assert_says("methods", &format!("L is {:.2} in step 1", number(&step["euler_h_limit"])));
    let z = &json("solve case300 --alpha 2 --method fem --measured-z")["trace"][0]["z"];
    assert_says("methods", &format!("whole step has |z| = {:.2}", number(&z[0]).hypot(number(&z[1]))));

    assert_says("tuning", "at α = 2, every Δq from 0.2 to 10⁶ converges. At α = 2.3, none does");
    for run in runs("sweep case300 --over dq=0.2:1e6:15:log --over alpha=2,2.3") {
        assert_eq!(is_solved(&run), run["alpha"] == 2.0, "{}", run["dq"]);
    }
    assert_eq!(json("solve case300 --alpha 2.3")["ending"]["step"], 1);
    assert_eq!(json("flow case300 --alpha 2.3")["ends"], "own-solution");

    for flag in ["", "--scale-generation"] {
        assert_says(
            "failures",
            &format!("is at {:.2}.", number(&json(&format!("nose case39 {flag}"))["load_scale_limit"])),
        );
    }
    let sweeps = |factor| {
        let run = json(&format!("solve case118 --method gauss-seidel --start flat --acceleration {factor}"));
        run["iterations"].as_u64().unwrap()
    };
    let plain = sweeps(1.0);
    assert_says("robustness", &format!("{},{:03} sweeps, or {} at", plain / 1000, plain % 1000, sweeps(1.6)));
}

#[test]
fn the_quantum_decides_what_the_table_says() {
    for (name, flags) in
        [("A fixed h = 1", "--method bem-j1"), ("Δq = 10⁶", "--dq 1e6"), ("Δq = 20, as in the paper", "--dq 20")]
    {
        let runs = runs(&format!("sweep case_ACTIVSg70k --over alpha=1.66,1.7 {flags}"));
        assert_says("tuning", &format!("| {name} | {} | {} |", cell(&runs[0]), cell(&runs[1])));
    }
}

#[test]
fn our_steps_beside_the_papers_are_those_that_are_taken() {
    let [good, poor] = [1.0, 1.35].map(|alpha| runs(&format!("compare case_ACTIVSg70k --alpha {alpha}")));
    for (index, (name, _)) in METHODS.into_iter().enumerate() {
        assert_beside_the_paper(&format!("| {name} |"), [&good[index], &poor[index]]);
    }
    for (start, flags) in [
        ("Damping, h = 0.5 |", "--method fem --h 0.5"),
        ("| BEM-J | A tolerance of 10⁻⁸ |", "--method bem-j --tol 1e-8"),
        ("| BEM-J₁-QSS | A tolerance of 10⁻⁸ |", "--tol 1e-8"),
        ("dq / f_last)` |", "--rule 'if(k == 1, 1, dq / f_last)'"),
        ("dq / g)` |", "--rule 'if(k == 1, 1, dq / g)'"),
        ("| BEM-J-QSS | A tolerance of 10⁻⁸ |", "--method bem-j-qss --tol 1e-8"),
    ] {
        let runs = runs(&format!("sweep case_ACTIVSg70k --over alpha=1,1.35 {flags}"));
        assert_beside_the_paper(start, [&runs[0], &runs[1]]);
    }
}

#[test]
#[ignore = "it takes minutes"]
fn each_limit_of_alpha_lies_between_a_success_and_a_failure() {
    let page = page("paper");
    let table = page.split_once("## Table IV").unwrap().1;
    let without_retries =
        [("BEM-J, no retries", "bem-j --retries 0"), ("BEM-J-QSS, no retries", "bem-j-qss --retries 0")];
    for (name, method) in METHODS.into_iter().chain(without_retries) {
        let row: Vec<&str> = table.split_once(&format!("| {name} |")).unwrap().1.split('|').map(str::trim).collect();
        let [share, limit] = [row[0].trim_end_matches(" %"), row[2]].map(|cell| cell.parse::<f64>().unwrap());
        assert!((1.0 + share / 100.0 - limit).abs() < 1e-9, "{name}");
        let runs = runs(&format!("sweep case_ACTIVSg70k --method {method} --over alpha={limit},{}", limit + 0.002));
        assert!(is_solved(&runs[0]) && (limit == 2.0 || !is_solved(&runs[1])), "{name}");
    }
    assert!(solves("case_ACTIVSg70k --method rk4 --alpha 1.53"));
    assert!(runs("sweep case_ACTIVSg70k --first-step quantum --over alpha=1.05:2:20").iter().all(is_solved));
    assert_says("paper", &format!("| {:.2} |", number(&json("flow case_ACTIVSg70k --alpha-limit")["alpha_limit"])));
}

#[test]
#[ignore = "it takes minutes"]
fn the_step_rules_compare_as_the_table_says() {
    let page = page("robustness").replace("\\ ", "");
    let command = page.split_once("newton-flow sweep").unwrap().1.split_once("--plots").unwrap().0;
    for rule in json(&format!("sweep {command}"))["summary"].as_array().unwrap() {
        assert_says(
            "robustness",
            &format!("of {} | Mean factorisations on the {}", rule["problems"], rule["common_problems"]),
        );
        assert_says("robustness", &format!("| {} | {:.2} |", rule["solved"], number(&rule["mean_cost"])));
    }
}
