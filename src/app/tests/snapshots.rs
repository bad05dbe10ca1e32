//! What every view and every lesson draws, against the outlines in `snapshots/`.

use super::driver::*;
use crate::figure::outline::{outline, outlines};
use crate::figure::slides::figures_of;
use crate::worker::{Pool, Results};

fn drawn(window: &Window) -> String {
    outlines(window.drawn())
}

fn assert_snapshot(name: &str, text: &str) {
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, text);
    });
}

/// Each has a name, and the keys of its file.
pub const VIEWS: [(&str, &str); 17] = [
    ("explore-failing", "case = 'case300'\nsettings = { method = 'fem', alpha = 2, max_iter = 6 }"),
    (
        "explore-other-plots",
        "case = 'case14'\nsettings.alpha = 1.5\npinned = [{ method = 'fem', alpha = 1.5 }]\nexplore = { spectrum = true, \
         plots = ['voltage', 'what-sets-the-step', 'mismatch', 'along-the-step', 'z-plane', 's-plane', 'lambda-plane', \
         'condition', 'map', 'nose'] }",
    ),
    ("grid-diagram", "case = 'case9'\nview = 'grid'"),
    ("grid-map", "case = 'case300'\nview = 'grid'\ngrid = { buses = 'angle', branches = 'angle' }"),
    (
        "grid-beside-and-against",
        "case = 'case9'\nview = 'grid'\nsettings.edits = ['bus 5 load_mw=150']\npinned = [{ method = 'fem' }, {}]\n\
         grid = { beside = 1, against = 2 }",
    ),
    ("grid-matrices", "case = 'case118'\nview = 'grid'\ngrid.page = 'matrices'"),
    ("compare", "case = 'case14'\nview = 'compare'\nsettings.alpha = 1.5\nbuses = [1, 4]"),
    ("tune-map", "case = 'case300'\nview = 'tune'\ntune.over = ['dq=1:100:5:log', 'alpha=1:2.6:5']"),
    ("tune-curves", "case = 'case14'\nview = 'tune'\npinned = [{ method = 'fem' }]\ntune.over = ['alpha=1:3:5']"),
    ("flow-plane", "case = 'case2'\nview = 'flow'\nflow = { beside = 'fem', every_method = false }"),
    ("flow-balance", "case = 'case2'\nview = 'flow'\nflow.page = 'balance'"),
    ("flow-one-step", "case = 'case2'\nview = 'flow'\nflow.page = 'one-step'"),
    ("flow-tangent", "case = 'case2'\nview = 'flow'\nflow.page = 'tangent'"),
    ("flow-phasors", "case = 'case14'\nview = 'flow'\nflow.page = 'phasors'"),
    ("flow-qss1", "case = 'case2'\nview = 'flow'\nflow.page = 'qss1'"),
    ("flow-qss1-two-bus", "case = 'case2'\nview = 'flow'\nflow.page = 'qss1-two-bus'"),
    ("paper", "case = 'case14'\nview = 'paper'\npaper = { own_case = true, samples = 3 }"),
];

pub fn experiment(keys: &str) -> Experiment {
    Experiment::parse(&format!("format = 4\n{keys}")).unwrap().0
}

/// It is high enough for all the figures of the Paper view.
pub fn tall_window(experiment: Experiment) -> Window {
    let mut window = Window::sized(Launch { experiment, ..Launch::default() }, [1600.0, 2600.0]);
    window.look_ahead();
    window
}

#[test]
fn the_first_screen() {
    assert_snapshot("first-screen", &drawn(&tall_window(Experiment::welcome())));
}

#[test]
fn every_view() {
    for (name, keys) in VIEWS {
        assert_snapshot(name, &drawn(&tall_window(experiment(keys))));
    }
    assert!(View::ALL.iter().all(|view| VIEWS.iter().any(|(_, keys)| experiment(keys).view == *view)));
}

/// A small grid takes the place of 70,000 buses, and a coarse sweep that of a fine one.
pub fn quick_lessons() -> Vec<Experiment> {
    let mut lessons = course::bundled().unwrap();
    for experiment in &mut lessons {
        if experiment.case == Source::Bundled("case_ACTIVSg70k") {
            experiment.case = Source::Bundled("case300");
        }
        for range in &mut experiment.tune.over {
            range.count = range.count.min(5);
        }
        // A bundled lesson would open as the course has it.
        Arc::make_mut(experiment.lesson.as_mut().unwrap()).title += ", quickly";
    }
    lessons
}

#[test]
fn every_slide_of_every_lesson() {
    for (entry, experiment) in course::LESSONS.iter().zip(quick_lessons()) {
        let (slides, asks) = (experiment.slides(), experiment.lesson.as_ref().unwrap().asks());
        let (grid, mut results) = (experiment.clone().load().unwrap().case.grid, Results::new(&Pool::new(|| {})));
        let mut window = Window::launch(Launch { experiment, present: true, ..Launch::default() });
        window.look_ahead();
        let mut text = String::new();
        for (number, slide) in (1..).zip(&slides) {
            window.play_to_the_end();
            text += &format!("# Slide {number}\n{}", drawn(&window));
            let printed = figures_of(slide, asks && number == 1, &grid, &mut results, &Default::default()).unwrap();
            let lit = |figure: &Figure| outline(&window.0.state().model.plotter.spotlight.on(figure.clone()));
            let [printed, shown]: [String; 2] =
                [printed.drawn().map(lit).collect(), window.drawn().iter().map(lit).collect()];
            assert_eq!(printed, shown, "the PDF differs on slide {number} of {}", entry.name);
            window.press(Modifiers::NONE, Key::PageDown);
        }
        assert_snapshot(&format!("lesson-{}", entry.name), &text);
    }
}
