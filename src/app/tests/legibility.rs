//! No text is clipped, and none covers another, in any view or lesson on a small or a large screen.

use eframe::egui::{Rect, Shape};

use super::driver::*;
use crate::experiment::grid_options::GridPage;
use crate::figure::typeface::Face;

struct Text {
    words: String,
    /// Of its ink.
    area: Rect,
    clip: Rect,
    is_elided: bool,
    /// The pieces of a formula are meant to tuck into one another.
    is_formula: bool,
}

fn collect(shape: &Shape, clip: Rect, texts: &mut Vec<Text>) {
    match shape {
        Shape::Vec(shapes) => {
            for shape in shapes {
                collect(shape, clip, texts);
            }
        }
        Shape::Text(text) => {
            let is_formula = text.galley.job.sections.first().is_some_and(|section| {
                [Face::Serif, Face::Italic].iter().any(|face| face.sized(1.0).family == section.format.font_id.family)
            });
            let rotation = eframe::emath::Rot2::from_angle(text.angle);
            for row in text.galley.rows.iter().filter(|row| row.visuals.mesh_bounds.is_positive()) {
                let area = row
                    .visuals
                    .mesh_bounds
                    .translate(row.pos.to_vec2())
                    .rotate_bb(rotation)
                    .translate(text.pos.to_vec2());
                texts.push(Text {
                    words: row.text(),
                    area: area.shrink(1.0),
                    clip,
                    is_elided: text.galley.elided,
                    is_formula,
                });
            }
        }
        _ => {}
    }
}

/// What `scrolls` may be cut at its top and bottom.
fn faults(window: &Window, scrolls: impl Fn(&Text) -> bool) -> Vec<String> {
    let mut texts = Vec::new();
    let screen = window.0.ctx.content_rect();
    for shape in &window.0.output().shapes {
        collect(&shape.shape, shape.clip_rect.intersect(screen), &mut texts);
    }
    texts.retain(|text| !scrolls(text) || text.clip.y_range().contains(text.area.center().y));
    let mut faults = Vec::new();
    for (index, text) in texts.iter().enumerate() {
        let shown = if scrolls(text) { text.clip.expand2(vec2(0.0, 20.0)) } else { text.clip };
        if text.is_elided || !shown.contains_rect(text.area) {
            faults.push(format!("`{}` is clipped", text.words));
        }
        let covered = texts[..index]
            .iter()
            .filter(|other| !(other.is_formula && text.is_formula))
            .filter(|other| other.area.intersect(other.clip).intersects(text.area.intersect(text.clip)));
        faults.extend(covered.map(|other| format!("`{}` covers `{}`", text.words, other.words)));
    }
    faults
}

/// The side panels and the tables scroll.
fn check(window: &mut Window, name: &str, all: &mut Vec<String>) {
    window.0.run_steps(3);
    let model = &window.0.state().model;
    let width = window.0.ctx.content_rect().width();
    let is_table = model.experiment.view == View::Paper
        || model.experiment.view == View::Grid && model.experiment.grid.page != GridPage::Map;
    let has_a_table =
        model.experiment.view == View::Compare || model.experiment.explore.plots.contains(&Plot::Iterations);
    let is_beside = |text: &Text| {
        !model.is_bare() && (text.clip.right() < 260.0 || text.clip.left() > 0.7 * width && text.clip.height() > 400.0)
    };
    let mut found = faults(window, |text| is_table || has_a_table || is_beside(text));
    // In the narrow room beside a lesson, a table scrolls sideways too.
    found.retain(|fault| {
        !(has_a_table && model.experiment.lesson.is_some() && !model.is_bare() && fault.ends_with("clipped"))
    });
    found.extend(model.plotter.covering.iter().map(|label| format!("`{label}` covers a line")));
    all.extend(found.into_iter().map(|fault| format!("{name}, {width} wide: {fault}")));
}

fn on_each_screen(look: impl Fn(&dyn Fn(Experiment) -> Window, bool, &mut Vec<String>)) {
    let mut all = Vec::new();
    for (size, present) in
        [[1024.0, 768.0], [1920.0, 1080.0]].into_iter().flat_map(|size| [(size, false), (size, true)])
    {
        look(&|experiment| Window::sized(Launch { experiment, present, ..Launch::default() }, size), present, &mut all);
    }
    assert!(all.is_empty(), "{}", all.join("\n"));
}

#[test]
fn the_check_finds_clipped_and_overlapping_text() {
    let found = faults(
        &Window::sized(Launch { experiment: Experiment::welcome(), ..Launch::default() }, [560.0, 250.0]),
        |_| false,
    )
    .concat();
    assert!(found.contains("is clipped") && found.contains("covers"), "{found}");
}

#[test]
fn every_view_is_legible() {
    on_each_screen(|open, _, all| {
        let mut experiment = Experiment::welcome();
        experiment.paper.own_case = true;
        experiment.paper.samples = Some(3);
        for range in &mut experiment.tune.over {
            range.count = 5;
        }
        let mut window = open(experiment);
        window.look_ahead();
        for &view in View::ALL {
            if view == View::Flow {
                window.0.state_mut().model.files.open_case(Source::Bundled("case2"), Default::default());
            }
            window.experiment().view = view;
            window.settle();
            check(&mut window, view.name(), all);
        }
    });
}

#[test]
fn every_slide_of_every_lesson_is_legible() {
    on_each_screen(|open, _, all| {
        for (number, mut experiment) in (1..).zip(course::bundled().unwrap()) {
            // A small grid takes the place of 70,000 buses, and a coarse sweep that of a fine one.
            let is_smaller = experiment.case == Source::Bundled("case_ACTIVSg70k");
            if is_smaller {
                experiment.case = Source::Bundled("case300");
            }
            for range in &mut experiment.tune.over {
                range.count = 5;
            }
            let script = experiment.lesson.as_ref().unwrap().script();
            let mut window = open(experiment);
            for (index, slide) in script.iter().enumerate() {
                let name = format!("lesson {number}, slide {}", index + 1);
                if is_smaller && slide.set.to_string().contains("edits") {
                    break;
                }
                window.play_to_the_end();
                check(&mut window, &name, all);
                let drawn = window.drawn();
                let is_drawn = |word: &&String| {
                    drawn.iter().any(|figure| {
                        figure.series.iter().any(|series| series.name.contains(*word))
                            || figure.notes.iter().any(|note| note.text.contains(*word))
                    })
                };
                all.extend(
                    slide
                        .lights
                        .iter()
                        .filter(|word| !is_smaller && !is_drawn(word))
                        .map(|word| format!("{name}: nothing is `{word}`")),
                );
                assert!(!drawn.is_empty() || window.says("Steps of"), "{name} has no picture");
                if index + 1 < script.len() {
                    window.press(Modifiers::NONE, Key::PageDown);
                }
            }
        }
    });
}

#[test]
fn in_the_smallest_window_the_first_screen_is_legible_and_formulas_come_on_request() {
    let mut window = Window::sized(Launch { experiment: Experiment::welcome(), ..Launch::default() }, [1024.0, 640.0]);
    let mut all = Vec::new();
    check(&mut window, "the first screen", &mut all);
    assert!(all.is_empty(), "{}", all.join("\n"));
    let height = |window: &Window| window.place("The path", [0.0, 1.0]).y - window.place("The path", [0.0, 0.0]).y;
    let roomy = height(&window);
    assert!(roomy > 100.0 && !window.says("Damping"), "{roomy}");
    window.toggle(&["Formulas of the step"]);
    assert!((100.0..roomy - 20.0).contains(&height(&window)), "{roomy} {}", height(&window));
    assert!(window.says("Damping"));
}

#[test]
fn the_first_screen_keeps_its_labels_clear_as_dq_is_lowered() {
    let mut window = Window::sized(Launch { experiment: Experiment::welcome(), ..Launch::default() }, [1024.0, 640.0]);
    let mut all = Vec::new();
    for dq in [7.0, 3.0, 1.0, 0.3] {
        window.experiment().settings.dq = Some(dq);
        window.settle();
        check(&mut window, &format!("Δq = {dq}"), &mut all);
        let mut texts = Vec::new();
        for shape in &window.0.output().shapes {
            collect(&shape.shape, shape.clip_rect, &mut texts);
        }
        let names_newtons_line = |text: &Text| text.words.starts_with("Newton: ") && text.words.ends_with("h = 1");
        assert!(texts.iter().any(names_newtons_line), "Δq = {dq}");
    }
    assert!(all.is_empty(), "{}", all.join("\n"));
}
