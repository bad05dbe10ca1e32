//! Comparing step rules over several grids, and experiments that lack a file.

use super::driver::*;

fn experiment(text: &str) -> Experiment {
    Experiment::parse(&format!("format = 5\n{text}")).unwrap().0
}

#[test]
fn a_typed_rule_is_compared_over_grids_and_its_failure_opens_on_its_own_grid() {
    let mut window = Window::on(experiment("case = 'case9'\nview = 'tune'\ntune.over = ['alpha=1,2']"));
    window.choose("Step rule", "Your own formula");
    window.enter("Formula", "1000 * ");
    window.click("Insert h_max");
    assert_eq!(window.experiment().settings.rule.as_ref().unwrap().to_string(), "1000 * h_max");
    window.experiment().add_methods(&[Method::LineSearch]);
    window.choose("Second setting", "grid");
    window.click_in("Grids to sweep", "case57");
    window.click("Summary");
    assert_eq!(window.experiment().listed_grids(), ["case14", "case118", "case300"].map(Source::Bundled));
    assert!(window.says("Plot: Performance profile"));
    assert!(window.says("Line search solves the most: 6 of the 6 problems."));
    let command = window.copy_with(Modifiers::COMMAND, Key::K);
    let runs = "--run 'method=bem-j1-qss; rule=1000 * h_max' --run 'method=line-search'";
    assert_eq!(command, format!("newton-flow sweep --over 'case=case14,case118,case300' --over 'alpha=1,2' {runs}"));

    window.click("Explore Line search on case118, α = 2");
    assert!(window.experiment().case == Source::Bundled("case118") && window.experiment().view == View::Explore);
    window.click("Tune");
    window.click("Explore BEM-J₁-QSS, h = 1000 * h_max on case300, α = 2");
    assert!(window.says("300 buses") && window.says("does not converge"));
}

#[test]
fn an_outage_that_was_opened_is_no_edit_back_in_tune() {
    let mut window =
        Window::on(experiment("case = 'case9'\nview = 'tune'\ntune = { over = ['outage=all'], page = 'summary' }"));
    window.click("Explore BEM-J₁-QSS on branch 1-4 out");
    assert_eq!(window.experiment().settings.edits.0.len(), 1);
    window.click("Tune");
    assert!(window.experiment().settings.edits.is_empty() && window.says("Left out (3 of 3"));
}

#[test]
fn an_experiment_opens_without_its_files_and_takes_them_once_they_are_found() {
    let folder = tempfile::tempdir().unwrap();
    let [sent, grid, start] = ["sent.toml", "renamed.m", "other.csv"].map(|name| folder.path().join(name));
    let settings = "settings = { dq = 7, start_from = 'start.csv', edits = ['bus 5 load_mw=80'] }";
    std::fs::write(&sent, format!("format = 4\ncase = 'grids/mine.m'\n{settings}\n[[pinned]]\nmethod = 'fem'"))
        .unwrap();
    std::fs::write(&grid, crate::case::bundled::find("case9").unwrap().bytes).unwrap();
    std::fs::write(&start, "bus,vm,va_deg\n2,1,3\n").unwrap();
    let mut window = Window::on(Experiment::default());
    window.open(&sent);
    assert!(window.says("mine.m is missing") && window.says("not its results"));
    assert_eq!((window.experiment().settings.dq, window.experiment().pinned.len()), (Some(7.0), 1));
    assert_eq!(window.0.state().model.document_file(), None);
    window.click("Find mine.m…");
    window.enter("Path", grid.to_str().unwrap());
    assert!(window.says("9 buses") && window.says("start.csv is missing") && !window.says("Find mine.m"));
    window.click("Find start.csv…");
    window.enter("Path", start.to_str().unwrap());
    let found = window.experiment().settings.clone();
    assert!(found.start_from.unwrap().ends_with("other.csv") && found.edits.0.len() == 1 && !window.says("Find "));
    assert!(window.0.state().model.document_file().unwrap().ends_with("sent.toml"));
}

#[test]
fn the_names_of_the_papers_methods_take_one_line_each() {
    for width in [1024.0, 1100.0, 1200.0, 1400.0] {
        let experiment = experiment("case = 'case9'\nview = 'compare'");
        let window = Window::sized(Launch { experiment, ..Launch::default() }, [width, 900.0]);
        let height = |name: &str| window.0.get_by_label(&format!("Explore {name}")).rect().height();
        assert!(height("BEM-J₁-QSS") < 1.2 * height("FDPF"), "{width}");
    }
}
