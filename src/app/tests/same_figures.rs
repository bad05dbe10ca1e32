//! The window, `export`, `slides` and `animate` get the same figures.

use super::driver::*;
use super::snapshots::{VIEWS, experiment, tall_window};
use crate::experiment::Theme;
use crate::experiment::lesson::Slide;
use crate::figure::animation::Animation;
use crate::figure::outline::{outline, outlines};
use crate::figure::{slides, view};
use crate::flow::Cancel;
use crate::worker::{Pool, Results};

fn results() -> Results {
    Results::new(&Pool::new(|| {}))
}

#[test]
fn an_export_has_every_figure_of_the_window() {
    for (name, keys) in VIEWS {
        let opened = experiment(keys).load().unwrap();
        let (experiment, grid) = (&opened.experiment, &opened.case.grid);
        let exported = view::all_figures(experiment, grid, Default::default(), &mut results(), |_| true).unwrap();
        let window = tall_window(experiment.clone());
        assert!(!window.drawn().is_empty(), "{name}");
        for figure in window.drawn() {
            let twin = exported.iter().find(|twin| twin.name == figure.name);
            assert_eq!(twin.map(outline), Some(outline(figure)), "{name}");
        }
    }
}

#[test]
fn a_slide_of_any_view_is_the_same_in_the_window_and_in_its_pdf() {
    for (name, keys) in VIEWS.into_iter().filter(|(name, _)| *name != "paper") {
        let slides = [None, Some(1)].map(|step| (experiment(keys), Slide { step, ..Slide::default() }));
        let lesson = Experiment::lesson_of(name, &slides).unwrap();
        let grid = lesson.clone().load().unwrap().case.grid;
        let mut window = Window::launch(Launch { experiment: lesson.clone(), present: true, ..Launch::default() });
        let mut results = results();
        for slide in lesson.slides() {
            let printed = slides::figures_of(&slide, false, &grid, &mut results, &Cancel::default()).unwrap();
            assert_eq!(outlines(printed.drawn()), outlines(window.drawn()), "{name}");
            window.press(Modifiers::NONE, Key::PageDown);
        }
    }
}

#[test]
fn an_animation_shows_what_the_window_shows_at_each_step() {
    let mut experiment = Experiment::welcome();
    experiment.explore.plots.extend([Plot::Map, Plot::Race, Plot::Mismatch]);
    let mut window = tall_window(experiment.clone());
    let animation = Animation {
        grid: grid("case300"),
        runs: vec![experiment.settings.clone()],
        plots: experiment.explore.plots.clone(),
        experiment,
        over: None,
        most_steps: 30,
        pictures_per_second: 2.0,
        theme: Theme::Light,
    };
    let shots = animation.shots(&animation.runs[0], &mut results(), &Cancel::default()).unwrap();
    assert_eq!(shots.len(), 9);
    window.press(Modifiers::NONE, Key::Home);
    for shot in shots {
        assert_eq!(outlines(&shot.figures), outlines(window.drawn()), "{}", shot.heading);
        window.press(Modifiers::NONE, Key::ArrowRight);
    }
}
