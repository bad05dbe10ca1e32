//! The measured spectrum, the nose curve, and work for hidden views.

use super::driver::*;

#[test]
fn a_failing_newton_is_drawn_off_the_scale_and_its_eigenvector_opens_on_the_map() {
    let mut window =
        Window::on(Experiment { settings: settings("method = 'fem', alpha = 2"), ..Experiment::default() });
    window.press(Modifiers::NONE, Key::Home);
    assert!(window.says("Newton: eigenvalues at step 1"));
    assert!(
        window
            .figure("z-plane")
            .notes
            .iter()
            .any(|note| note.text.starts_with("z = −24") || note.text.starts_with("z = −23."))
    );
    let arrow = window.place("z: what", [0.02, 0.5]);
    window.drag(arrow, arrow);
    assert!(window.says("Plot: Eigenvector of z = −2"));
    window.press(Modifiers::NONE, Key::End);
    assert!(!window.says("Plot: Eigenvector"));
}

#[test]
fn dragging_along_the_nose_sets_the_load_and_another_solution_lies_on_the_lower_branch() {
    let mut experiment = Experiment { settings: settings("alpha = 2"), ..Experiment::on(Source::Bundled("case2")) };
    experiment.explore.plots = vec![Plot::Nose];
    let mut window = Window::on(experiment);
    let [_, reached] = window.plotted("nose", "this run")[0];
    assert!(
        window
            .plotted("nose", "lower branch")
            .iter()
            .any(|[load, v]| (load - 1.0).abs() < 0.05 && (v - reached).abs() < 0.03)
    );
    window.drag(window.place("Nose", [0.5, 0.5]), window.place("Nose", [0.99, 0.5]));
    assert!(window.experiment().settings.load_scale > 1.48 && window.says("nose is at a load scale of 1.474"));
}

#[test]
fn work_for_a_hidden_view_is_shown_and_can_be_stopped() {
    let mut experiment = Experiment { view: View::Tune, ..Experiment::on(Source::Bundled("case9")) };
    experiment.tune.over = ["dq=0.1:1000:2:log", "alpha=1:2:2"].map(|range| range.parse().unwrap()).into();
    let mut window = Window::on(experiment);
    window.experiment().tune.over =
        ["dq=0.00001:0.001:1400:log", "alpha=1:2:1400"].map(|range| range.parse().unwrap()).into();
    window.0.run_steps(2);
    window.experiment().view = View::Explore;
    window.wait_for(|window| window.says("Stop Tune"));
    window.0.get_by_label_contains("Stop Tune").click();
    window.wait_for(|window| !window.says("Stop Tune"));
    assert!(window.says("converges in"));
}

#[test]
fn a_lone_failure_shows_where_its_wrong_step_landed() {
    let experiment = Experiment { settings: settings("method = 'fem', alpha = 2, h = 40"), ..Experiment::default() };
    let window = Window::on(experiment);
    let run = window.0.state().model.runs.shown().unwrap();
    let angle = |k| run.voltage(k, run.grid.first_slot_to_show()).unwrap()[0].to_degrees();
    let landed = angle(run.wrong_step().unwrap());
    let [low, high] = window.figure("voltage").axes[1].range;
    assert!((landed - angle(0)).abs() > 400.0 && (low..high).contains(&landed), "{landed} in {low} to {high}");
}
