//! The measured z and s, the timeline that they follow, and Play.

use super::driver::*;
use crate::experiment::grid_options::GridPage;

fn opened(experiment: Experiment) -> Window {
    Window::launch(Launch { experiment, ..Launch::default() })
}

fn notes(window: &Window, figure: &str) -> String {
    window.figure(figure).notes.iter().map(|note| note.text.replace('\n', " ") + "; ").collect()
}

#[test]
fn the_regions_rest_on_the_narrowest_step_and_follow_the_timeline() {
    let mut window = opened(Experiment::welcome());
    assert!(notes(&window, "z-plane").contains("Newton: |z| = 1.87") && window.says("step 1 of 8"));
    assert!(notes(&window, "decay-rate").contains("forward Euler: h < 0.65"));
    window.press(Modifiers::NONE, Key::ArrowRight);
    assert!(notes(&window, "z-plane").contains("step 2") && window.says("Step 2. Newton's step would move"));
    for _ in 0..4 {
        window.press(Modifiers::NONE, Key::ArrowRight);
    }
    // Near the solution it becomes the theory, in which forward Euler needs h < 2.
    let late = notes(&window, "decay-rate");
    assert!(late.contains("forward Euler: h < 1.9") || late.contains("forward Euler: h < 2"), "{late}");
}

#[test]
fn without_a_solution_the_regions_say_why_and_show_the_theory_alone() {
    let window =
        opened(Experiment { settings: settings("load_scale = 9"), ..Experiment::on(Source::Bundled("case14")) });
    for figure in ["z-plane", "decay-rate"] {
        assert!(notes(&window, figure).contains("No solution is known"), "{figure}");
        assert_eq!(window.figure(figure).subtitle, "Only the theory at the solution");
        assert!(window.figure(figure).series.iter().all(|series| series.name != "this step"));
    }
}

#[test]
fn a_released_name_of_a_plot_opens_the_plot_that_took_its_place() {
    let text = "format = 4\ncase = 'case14'\n[explore]\nplots = ['contraction', 'lambda-plane']";
    let window = opened(Experiment::parse(text).unwrap().0);
    let names: Vec<&str> = window.drawn().iter().map(|figure| figure.name.as_str()).collect();
    assert!(names.contains(&"z-plane") && !names.contains(&"contraction"), "{names:?}");
}

#[test]
fn play_draws_newtons_whole_step_and_then_the_part_that_is_taken() {
    let mut window = opened(Experiment::welcome());
    let end = window.plotted("path", "BEM-J₁-QSS")[1];
    window.0.key_press(Key::Space);
    let mut reached = Vec::new();
    for _ in 0..18 {
        window.0.step();
        if window.figure("path").series.iter().any(|series| series.name == "Newton's whole step") {
            reached.push(["Newton's whole step", "BEM-J₁-QSS"].map(|name| window.plotted("path", name)[1][0]));
        }
    }
    let whole = reached[reached.len() - 1][0];
    crate::testing::assert_near(end[0] / whole, 0.37, 0.01);
    assert!(reached.iter().all(|&[newton, taken]| taken < 1e-9 || newton == whole), "{reached:?}");
    assert!(reached.iter().filter(|[_, taken]| 1e-9 < *taken && *taken < end[0]).count() > 4, "{reached:?}");
    window.play_to_the_end();
    window.0.run_steps(20);
    window.0.try_run().unwrap();
}

#[test]
fn step_2_is_the_same_step_in_explore_and_in_the_matrices() {
    let mut window =
        opened(Experiment { settings: settings("alpha = 2, dq = 0.2"), ..Experiment::on(Source::Bundled("case9")) });
    for key in [Key::Home, Key::ArrowRight, Key::ArrowRight] {
        window.press(Modifiers::NONE, key);
    }
    let [k, h] = window.plotted("step-size", "BEM-J₁-QSS")[1];
    window.experiment().grid.page = GridPage::Matrices;
    window.click("Grid");
    assert!(k == 2.0 && window.says("Where step 2 starts") && window.says("Step 2 has h"));
    assert!(window.says(&format!(" = {}.", crate::formatting::typeset_to(h, 4))));
}

#[test]
fn the_flow_of_a_large_grid_opens_whole_and_the_two_bus_case_with_its_own_start() {
    let mut window = opened(Experiment { view: View::Flow, ..Experiment::welcome() });
    for _ in 0..2 {
        assert!(window.drawn().len() == 2 && window.drawn().iter().all(|figure| figure.raster.is_none()));
        window.experiment().flow.basin = false;
        window.click("Map a slice of the starts");
        assert!(window.drawn()[0].name.starts_with("plane"));
        window.click("Close the slice");
    }
    window.click("Open the two-bus case");
    assert!(window.says("2 buses") && window.experiment().settings.alpha == 1.0);
}

#[test]
fn what_sets_the_step_shows_the_move_that_is_made() {
    for method in ["bem-j1-qss", "bem-j-qss", "fem"] {
        let mut experiment = Experiment::on(Source::Bundled("case300"));
        experiment.settings = settings(&format!("method = '{method}', alpha = 1.8, dq = 5"));
        experiment.explore.plots = vec![Plot::Race];
        let mut window = opened(experiment);
        for key in [Key::Home, Key::ArrowRight, Key::ArrowRight] {
            window.press(Modifiers::NONE, key);
        }
        let moved = window.0.state().model.runs.shown().unwrap().steps[1].step;
        crate::testing::assert_near(window.plotted("what-sets", "the step")[0][1], moved, 1e-6);
    }
}
