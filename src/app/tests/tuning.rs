//! The previews under the sliders, steps by hand, and what Tune says of the first step.

use super::driver::*;
use crate::figure::Colour;
use crate::solver::Key as Setting;
use crate::study::run::summary::{Summary, Verdict};

fn preview(window: &Window, key: Setting) -> (Vec<(f64, Option<Summary>)>, bool) {
    let model = &window.0.state().model;
    let preview = model.previews.of(key, &model.request(&model.grid().unwrap())).unwrap();
    (preview.cells, preview.is_outdated)
}

fn stretches(window: &Window, key: Setting) -> Vec<Verdict> {
    let mut verdicts: Vec<_> = preview(window, key).0.iter().map(|(_, run)| run.unwrap().verdict()).collect();
    verdicts.dedup();
    verdicts
}

#[test]
fn the_first_experiment_shows_both_edges_of_dq_and_the_papers_first_step_hides_one() {
    let mut window = Window::on(Experiment::welcome());
    window.look_ahead();
    assert_eq!(stretches(&window, Setting::Dq), [Verdict::TooSlow, Verdict::Converged, Verdict::Lost]);
    window.click("Tune");
    let keys = window.figure("map").raster.as_ref().unwrap().keys.iter().map(|key| key.0.clone()).collect::<String>();
    assert!(keys.contains("too slow") && keys.contains("does not converge"), "{keys}");
    window.click("h (paper)");
    assert_eq!(stretches(&window, Setting::Dq), [Verdict::TooSlow, Verdict::Converged]);
    assert!(window.says("which Δq does not shorten"));
    window.click("Let Δq set the first step too");
    assert_eq!(window.experiment().settings, Experiment::welcome().settings);
}

#[test]
fn every_cell_of_a_preview_is_the_run_at_its_value_and_an_old_preview_is_marked() {
    let mut window = Window::beside_newton();
    window.look_ahead();
    let grid = grid("case300");
    let [quantised, fixed] = ["alpha = 2", "alpha = 2, method = 'bem-j1'"].map(settings);
    for (key, base) in
        [(Setting::H, &fixed), (Setting::Dq, &quantised), (Setting::Alpha, &quantised), (Setting::HMax, &quantised)]
    {
        window.experiment().settings = base.clone();
        window.settle();
        for (value, cell) in preview(&window, key).0.into_iter().step_by(3) {
            let mut settings = base.clone();
            settings.set_number(key, value);
            let alone = run(&grid, &settings).summary().unwrap();
            assert_eq!((cell.unwrap().verdict(), cell.unwrap().iterations), (alone.verdict(), alone.iterations));
        }
    }
    window.experiment().settings.alpha = 1.5;
    window.0.step();
    assert!(preview(&window, Setting::Dq).1 && !preview(&window, Setting::Alpha).1);
    window.press(Modifiers::NONE, Key::F5);
    let place = window.0.get_by_label("Preview of Δq: 25 of 25 values").rect().right_center() - vec2(2.0, 0.0);
    window.0.hover_at(place);
    window.0.run_steps(30);
    assert!(window.says("Δq = 1000\nConverges in"));
}

#[test]
fn one_drag_along_the_step_rescues_newtons_method_and_is_one_undo() {
    let mut experiment = Experiment { settings: settings("method = 'fem', alpha = 2"), ..Experiment::default() };
    experiment.explore.plots = vec![Plot::AlongTheStep];
    let mut window = Window::on(experiment);
    assert!(window.says("Diverged"));
    window.drag(window.place("Along step 1", [0.78, 0.4]), window.place("Along step 1", [0.3, 0.4]));
    assert!(window.says("converges in") && window.says("Step 1 at h =") && window.says("Steps by hand"));
    assert!(window.copy_with(Modifiers::COMMAND, Key::K).contains("--set-h \"1=0.3"));
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(window.says("Diverged") && !window.says("Step 1 at h ="));
}

#[test]
fn a_step_can_be_dragged_by_a_pointer_that_never_hovered() {
    let mut experiment = Experiment { settings: settings("method = 'fem', alpha = 2"), ..Experiment::default() };
    experiment.explore.plots = vec![Plot::AlongTheStep];
    let mut window = Window::on(experiment);
    let [from, to] = [0.78, 0.3].map(|x| window.place("Along step 1", [x, 0.4]));
    window.0.drag_at(from);
    window.0.hover_at(to);
    window.0.drop_at(to);
    window.settle();
    assert!(window.says("converges in") && window.says("Step 1 at h ="));
}

#[test]
fn a_point_of_the_step_sizes_can_be_dragged() {
    let mut experiment = Experiment { settings: settings("alpha = 2"), ..Experiment::default() };
    experiment.explore.plots = vec![Plot::StepSize];
    let mut window = Window::on(experiment);
    let [k, h] = window.plotted("step-size", "BEM-J₁-QSS")[2];
    let axes = window.figure("step-size").axes.clone();
    let part =
        |i: usize, value| ((axes[i].position(value) - axes[i].range[0]) / (axes[i].range[1] - axes[i].range[0])) as f32;
    let [from, to] = [h, 0.3].map(|h| window.place("Step size", [part(0, k), 1.0 - part(1, h)]));
    window.0.hover_at(from);
    window.0.run_steps(2);
    window.drag(from, to);
    crate::testing::assert_near(window.experiment().settings.set_h.h(3).unwrap(), 0.3, 0.02);
    assert_eq!(window.plotted("step-size", "step set by hand")[0][0], 3.0);
}

#[test]
fn a_pinned_run_keeps_its_colour_and_a_click_on_the_legend_hides_it() {
    let mut window = Window::on(Experiment::on(Source::Bundled("case14")));
    let colour = |window: &Window, name: &str| -> Option<Colour> {
        window.figure("mismatch").series.iter().find(|series| series.name.ends_with(name)).map(|series| series.colour)
    };
    for dq in ["1", "2", "3"] {
        window.press(Modifiers::NONE, Key::P);
        window.enter("Δq value", dq);
    }
    let before = ["Δq = 20", "Δq = 1", "Δq = 2", "Δq = 3"].map(|name| colour(&window, name).unwrap());
    assert!((1..4).all(|index| !before[..index].contains(&before[index])));
    window.click("Unpin BEM-J₁-QSS, Δq = 20");
    window.press(Modifiers::NONE, Key::P);
    window.choose("Method", "Forward Euler (FEM)");
    assert_eq!([colour(&window, "Δq = 1"), colour(&window, "Δq = 2")], [Some(before[1]), Some(before[2])]);
    window.click("Legend: BEM-J₁-QSS, Δq = 1");
    assert_eq!(colour(&window, "Δq = 1"), None);
    window.click("Legend: BEM-J₁-QSS, Δq = 1");
    assert_eq!(colour(&window, "Δq = 1"), Some(before[1]));
}

#[test]
fn on_a_large_grid_a_preview_waits_for_the_pointer_and_the_grid_goes_when_it_is_closed() {
    let mut window = Window::on(Experiment {
        settings: settings("alpha = 1.3"),
        ..Experiment::on(Source::Bundled("case_ACTIVSg70k"))
    });
    window.look_ahead();
    assert!(window.says("Preview of Δq: 0 of 17") && window.says("Point at a slider"));
    window.0.get_by_role_and_label(Role::Slider, "Δq").hover();
    window.settle();
    assert!(window.says("Preview of Δq: 17 of 17") && window.says("Preview of α: 0 of 17"));
    assert!(stretches(&window, Setting::Dq).contains(&Verdict::Unfinished));
    window.0.get_by_label_contains("Preview of Δq").hover();
    window.0.run_steps(30);
    window.settle();
    assert!(!stretches(&window, Setting::Dq).contains(&Verdict::Unfinished));

    let large = Arc::downgrade(&window.0.state().model.grid().unwrap());
    window.choose("Case", "case14");
    window.wait_for(|_| large.strong_count() <= 1);
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(window.says("70,000 buses") && window.says("converges in"));
}
