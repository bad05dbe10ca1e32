//! The first screen, its plots, and the rule that a user types.

use super::driver::*;

fn first_screen() -> Window {
    Window::sized(Launch { experiment: Experiment::welcome(), ..Launch::default() }, [1024.0, 640.0])
}

fn furthest_from_the_flow(window: &Window) -> f64 {
    let flow = window.plotted("path", "continuous flow");
    let distance = |step: Point| {
        flow.iter().map(|point| (point[0] - step[0]).hypot(point[1] - step[1])).fold(f64::INFINITY, f64::min)
    };
    window.plotted("path", "BEM-J₁-QSS").into_iter().map(distance).fold(0.0, f64::max)
}

#[test]
fn a_small_quantum_hugs_the_flow_and_a_large_one_leaves_it() {
    let mut window = first_screen();
    let plotter = &window.0.state().model.plotter;
    let names: Vec<&str> = plotter.drawn.iter().map(|figure| figure.name.as_str()).collect();
    assert_eq!(names, ["path", "angles", "step-size", "z-plane", "decay-rate"]);
    assert!(plotter.covering.is_empty(), "{:?}", plotter.covering);
    assert!(window.says("our addition") && window.says("Legend: Newton"));
    let usual = furthest_from_the_flow(&window);
    window.enter("Δq value", "0.5");
    assert!(furthest_from_the_flow(&window) < usual / 5.0);
    window.enter("Δq value", "500");
    assert!(furthest_from_the_flow(&window) > 3.0 * usual && window.says("Step 1"));
    window.enter("α value", "2.5");
    assert_eq!(window.experiment().pinned[0].settings.alpha, 2.5);
    assert_eq!(window.plotted("path", "the flow ends here").len(), 1);
}

#[test]
fn a_click_chooses_a_bus_and_a_second_lets_it_go() {
    let mut window = first_screen();
    let place = window.place("θ at every bus", [0.1, 0.3]);
    for chosen in [1, 0] {
        window.drag(place, place);
        assert_eq!(window.experiment().buses.len(), chosen);
    }
    window.toggle(&["What sets the step", "Every bus against flow time"]);
    assert!(!window.plotted("angles", "continuous flow").is_empty());
    let [h, reached] = window.plotted("what-sets-the-step", "h·‖f‖")[1].map(|end| end / 1.6);
    assert!((reached - 10.0).abs() < 1e-9 && (h - window.plotted("step-size", "BEM-J₁-QSS")[0][1]).abs() < 1e-12);
}

#[test]
fn a_typed_rule_runs_as_it_is_typed_and_a_mistake_keeps_the_last_good_run() {
    let mut window = first_screen();
    window.choose("Step rule", "Your own formula");
    window.enter("Formula", "0.25 * k");
    assert_eq!(window.plotted("step-size", "BEM-J₁-QSS")[2], [3.0, 0.75]);
    window.enter("Formula", "0.25 * kk");
    assert!(window.says("`kk` is not known"));
    assert_eq!(window.plotted("step-size", "BEM-J₁-QSS")[2], [3.0, 0.75]);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.experiment().settings.rule.as_ref().unwrap().to_string(), "dq / f");
}

#[test]
fn compare_and_tune_show_the_same_list_of_runs() {
    let mut window =
        Window::launch(Launch { experiment: Experiment::on(Source::Bundled("case14")), ..Launch::default() });
    window.click("Add runs");
    window.click("Add Line search");
    window.click("Compare");
    assert!(window.says("Explore Line search") && !window.says("Explore RK4"));
    window.click("Tune");
    window.choose("Second setting", "nothing");
    window.choose("First setting", "outage");
    assert_eq!(window.plotted("profile", "Line search").last().unwrap()[1], 100.0);
}
