//! Nothing moves when a note appears or a run fails.

use eframe::egui::Rect;

use super::driver::*;
use crate::app::model::notices::Tone;

/// Of each plot's title, of each slider and of the last row of the controls.
fn places(window: &Window) -> Vec<Rect> {
    let labels = ["The path to the solution", "θ at every bus", "Step size hₖ", "More settings", "Play"];
    let sliders = window.0.query_all_by_role(Role::Slider).map(|slider| slider.rect());
    labels.map(|label| window.0.get_by_label(label).rect()).into_iter().chain(sliders).collect()
}

#[test]
fn no_control_and_no_plot_moves_as_the_run_changes() {
    for size in [[1024.0, 640.0], [1440.0, 900.0]] {
        let mut window = Window::sized(Launch { experiment: Experiment::welcome(), ..Launch::default() }, size);
        let before = places(&window);
        window.look_ahead();
        assert_eq!(places(&window), before, "the previews have arrived");
        let axes = |window: &Window| -> Vec<_> {
            window.drawn().iter().map(|figure| figure.axes.each_ref().map(|axis| axis.log)).collect()
        };
        let kinds = axes(&window);
        for (field, value) in [("Δq", "0.01"), ("Δq", "500"), ("Δq", "10"), ("α", "1"), ("α", "2.8"), ("hₘₐₓ", "0.5")]
        {
            window.enter(&format!("{field} value"), value);
            assert_eq!((places(&window), axes(&window)), (before.clone(), kinds.clone()), "{field} = {value}");
        }
        window.0.state_mut().model.notices.add(Tone::Done, "Undo brings back the unsaved work.".into());
        window.experiment().settings.set_h.set(1, 0.5);
        window.settle();
        assert_eq!(places(&window), before, "a notice and a step by hand");
    }
}
