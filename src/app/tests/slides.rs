//! Presenting, and lessons that users write.

use eframe::egui::{Event, ViewportCommand, ViewportId};

use super::driver::*;
use crate::figure::slides::{self, layout::Shape};
use crate::worker::{Pool, Results};

fn presenting(experiment: Experiment) -> Window {
    Window::sized(Launch { experiment, present: true, ..Launch::default() }, [1024.0, 768.0])
}

fn bundled(name: &str) -> Experiment {
    course::bundled().unwrap().swap_remove(course::find(name).unwrap())
}

fn own(rest: &str) -> Experiment {
    Experiment::parse(&format!("format = 5\ncase = 'case14'\n[lesson]\ntitle = 'Mine'\n{rest}")).unwrap().0
}

#[test]
fn a_clicker_performs_each_slide_and_goes_on_to_the_next_lesson() {
    for [on, back] in [[Key::PageDown, Key::PageUp], [Key::ArrowRight, Key::ArrowLeft], [Key::ArrowDown, Key::ArrowUp]]
    {
        let mut window = presenting(bundled("z-and-s"));
        assert!(
            window.says("z measures what one step does") && window.says("Plot: z") && !window.says("Runs to compare")
        );
        let first_frame =
            |window: &Window| window.0.state().model.runs.shown().unwrap().frame(0).unwrap().1.voltages.clone();
        let before = first_frame(&window);
        window.press(Modifiers::NONE, on);
        assert!(window.experiment().settings.h == 0.5 && window.says("h value") && window.says("13 of 32"));
        window.press(Modifiers::NONE, back);
        assert!(Arc::ptr_eq(&before, &first_frame(&window)), "going back solved again");
        for _ in 0..5 {
            window.press(Modifiers::NONE, on);
        }
        assert!(window.says("near the largest load?"));
        window.press(Modifiers::NONE, back);
        assert!(window.says("no backward step is too long"));
    }
}

#[test]
fn a_slide_is_whole_in_the_first_frame_that_shows_it() {
    // These turns bring another method, a map of basins, another lesson and another grid.
    let mut window = presenting(bundled("why-power-flow-fails"));
    let lecture = course::lecture().unwrap();
    for (experiment, slide) in lecture[..4].iter().flat_map(Experiment::slides).skip(1) {
        let before = window.experiment().clone();
        window.0.key_press(Key::PageDown);
        let clock = Instant::now();
        while !window.says(&slide.claim) {
            window.0.step();
            assert!(clock.elapsed().as_secs() < 240, "the slide never comes");
        }
        let (first, is_gliding) =
            (crate::figure::outline::outlines(window.drawn()), window.0.state().model.staging.is_gliding());
        window.settle();
        assert!(experiment.is_same_work(window.experiment()) && !first.is_empty(), "{}", slide.claim);
        assert!(!is_gliding || before.case == experiment.case);
        if !is_gliding {
            assert_eq!(first, crate::figure::outline::outlines(window.drawn()), "{}", slide.claim);
        }
    }
}

#[test]
fn a_presentation_fills_the_screen_until_escape() {
    let mut window = Window::on(bundled("z-and-s"));
    for (key, fills) in [(Key::F5, true), (Key::Escape, false)].repeat(2) {
        let press = Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers: Modifiers::NONE };
        window.0.input_mut().events.push(press);
        window.0.step();
        let commands = &window.0.output().viewport_output[&ViewportId::ROOT].commands;
        assert!(commands.contains(&ViewportCommand::Fullscreen(fills)), "{key:?}");
        window.settle();
        assert_eq!(window.says("Runs to compare"), !fills);
    }
}

#[test]
fn the_controls_of_a_presentation_stand_on_one_line() {
    for (method, step) in [(beside_newton().settings.method, "Δq value"), (Method::Fem, "h value")] {
        let mut window = presenting(Experiment { settings: Settings::new(method), ..beside_newton() });
        window.look_ahead();
        let list = window.0.get_by_role_and_label(Role::ComboBox, "Method").rect();
        let others = ["α value", step, "Controls", "Leave"].map(|name| window.0.get_by_label(name).rect());
        let mut before = list;
        for control in others {
            assert!((control.center().y - list.center().y).abs() < 2.0, "{control:?} beside {list:?}");
            assert!(control.left() > before.right(), "{control:?} after {before:?}");
            before = control;
        }
    }
}

#[test]
fn a_typed_number_is_the_answer_and_changes_no_view() {
    for present in [true, false] {
        let experiment =
            own("question = 'How many?'\nnumber = 'steps'\nbeats = [{ answers = true, set.settings.h_max = 1.0 }]");
        let steps = run(&grid("case14"), &settings("h_max = 1.0")).steps.len().to_string();
        let mut window = Window::launch(Launch { experiment, present, ..Launch::default() });
        for digit in steps.chars().map(String::from) {
            let (key, modifiers) = (Key::from_name(&digit).unwrap(), Modifiers::NONE);
            let press = Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers };
            window.0.input_mut().events.extend([press, Event::Text(digit)]);
            window.settle();
        }
        window.press(Modifiers::NONE, Key::PageDown);
        assert!(steps.len() == 2 && window.says(&format!("You were right: {steps}.")));
        assert_eq!(window.experiment().view, View::Explore);
    }
}

#[test]
fn the_editor_keeps_the_zoom_of_one_plot() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::on(Experiment::on(Source::Bundled("case14")));
    let mismatch = window.figure("mismatch").clone();
    window.0.state_mut().model.plotter.look_at(&mismatch, [[1.0, 3.0], [-4.0, -1.0]]);
    window.settle();
    window.press(Modifiers::COMMAND, Key::L);
    window.click("Save the lesson…");
    window.enter("Path", folder.path().join("mine").to_str().unwrap());
    assert!(std::fs::read_to_string(folder.path().join("mine.toml")).unwrap().contains("format = 5"));
    let window = presenting(Experiment::read(&folder.path().join("mine.toml")).unwrap().0);
    let in_view = &window.0.state().model.plotter.in_view;
    assert!((in_view["mismatch"][1][0] + 4.0).abs() < 1e-9 && in_view["mismatch"][0] == [1.0, 3.0]);
    assert!(!window.0.state().model.plotter.zoomed.contains_key("z-plane"));
}

#[test]
fn what_would_spoil_a_page_is_named_in_the_window_and_by_the_pdf() {
    let folder = tempfile::tempdir().unwrap();
    let (path, long) = (folder.path().join("mine.toml"), "many more words ".repeat(120));
    std::fs::write(
        folder.path().join("start.csv"),
        (1..=14).fold("bus,vm,va_deg\n".into(), |text, bus| format!("{text}{bus},1,0\n")),
    )
    .unwrap();
    let slides = [
        "say = 'So $x_k$ is $$ \\frac12 $$'\nset.settings.start_from = 'start.csv'".into(),
        format!("say = '{long}'"),
        format!("claim = '{long}'"),
        "say = '$ x = 1}'".into(),
        "set.settings.start_from = 'gone.csv'".into(),
        "set = { settings.start_from = '', explore.plots = ['buses'] }".to_owned(),
    ];
    let slides = slides.map(|slide| format!("[[lesson.beats]]\n{slide}\n")).concat();
    std::fs::write(&path, format!("format = 5\ncase = 'case14'\n[lesson]\ntitle = 'Mine'\n{slides}")).unwrap();
    let (lesson, mut warnings) = Experiment::read(&path).unwrap();
    let (output, results) =
        (crate::testing::output(&folder.path().join("a.pdf")), &mut Results::new(&Pool::new(|| {})));
    warnings.extend(slides::save(&[lesson], Shape::Wide, &output, results, &Default::default()).unwrap());
    let mut window = Window::on(Experiment::on(Source::Bundled("case9")));
    window.open(&path);
    for (slide, words) in
        [(2, "the text is too long"), (3, "the headline is too long"), (4, "is not a formula"), (5, "gone.csv")]
    {
        let is_it = |warning: &str| warning.contains(&format!("slide {slide}")) && warning.contains(words);
        assert!(warnings.iter().any(|warning| is_it(warning)), "{words}: {warnings:?}");
        assert!(
            window
                .0
                .query_all_by_label_contains(words)
                .any(|node| is_it(&node.accesskit_node().value().unwrap_or_default())),
            "{words}"
        );
    }
    assert!(
        warnings.len() == 5 && warnings.concat().contains("slide 6 of \"Mine\", the table of buses"),
        "{warnings:?}"
    );
    assert!(window.says("converges in"), "the start beside the lesson was not found");
    window.press(Modifiers::NONE, Key::F5);
    assert!(!window.says("too long") && window.says("4 warnings"));
}

#[test]
fn the_words_of_every_bundled_slide_fit() {
    for lesson in course::bundled().unwrap() {
        assert_eq!(slides::overflows(&lesson, Shape::Narrow), Vec::<String>::new());
    }
}

#[test]
fn the_paper_view_names_its_grid_and_waits_to_be_asked() {
    let mut window = Window::on(Experiment { view: View::Paper, ..Experiment::on(Source::Bundled("case14")) });
    assert!(
        window.says("The paper's study on case_ACTIVSg70k") && window.says("39.80 %") && window.says("Compute (about")
    );
    assert_eq!(window.0.state().model.results.progress("Paper"), None);
    window.0.get_by_label_contains("Compute (about").click();
    window.wait_for(|window| window.0.state().model.results.progress("Paper").is_some());
    window.click("The current case");
    assert!(window.says("The paper's study on case14") && window.says("100.00 %"));
    assert!(!window.says("verdict") && !window.says("agrees"));
}
