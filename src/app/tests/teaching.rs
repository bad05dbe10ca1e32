//! The welcome, the course, the projector and animations.

use super::driver::*;

#[test]
fn finished_lessons_are_remembered_and_every_released_number_opens_one() {
    let folder = tempfile::tempdir().unwrap();
    let start = |lessons| {
        let memory = Memory::recall(Some(folder.path().join("state.toml"))).0;
        Window::launch(Launch { experiment: Experiment::welcome(), memory, lessons, ..Launch::default() })
    };
    let mut window = start(false);
    window.click("Lessons");
    window.click(&course::bundled().unwrap()[0].lesson.as_ref().unwrap().title);
    for _ in 0..8 {
        window.click("Next");
    }
    let again = start(true);
    assert!(again.says("tangent ✓") && !again.says("z and s ✓"));
    let taught = course::CHAPTERS.into_iter().flat_map(|(_, lessons)| lessons);
    assert!(taught.eq(0..course::LESSONS.len()));
    assert!((1..=19).all(|released| course::find(&released.to_string()).is_ok()));
}

#[test]
fn a_term_explains_itself_on_hover_and_under_help() {
    let mut window = Window::beside_newton();
    let ending = window.0.get_by_label_contains("converges in 8 steps").rect();
    window.0.hover_at(ending.left_center() + vec2(20.0, 0.0));
    window.0.run_steps(30);
    assert!(window.says("Quantised state system") && !window.says("Per unit: as a part"));
    window.press(Modifiers::NONE, Key::F2);
    assert!(window.says("Per unit: as a part"));
}

#[test]
fn a_lesson_in_the_short_form_has_its_plots_beside_every_part() {
    let text = "format = 1\ncase = 'case14'\n[lesson]\ntitle = 'Mine'\nquestion = 'Why?'\ncontrol = 'alpha'\n\
                task = 'Raise it.'\nexplanation = \"Because.\\n\\n$ z = 1\\n\\nAnd so.\"";
    let mut window =
        Window::launch(Launch { experiment: Experiment::parse(text).unwrap().0, present: true, ..Launch::default() });
    for words in ["Why?", "Raise it.", "Because.", "And so."] {
        assert!(window.says(words) && window.says("Plot: Mismatch"), "{words}");
        if words == "Raise it." {
            window.enter("α value", "1.25");
        }
        window.press(Modifiers::NONE, Key::PageDown);
    }
    assert_eq!(window.experiment().settings.alpha, 1.25);
    let bad = format!("{text}\n[[lesson.beats]]\nset = {{ settings = {{ h = -1.0 }} }}");
    assert_eq!(Experiment::parse(&bad).unwrap_err().line, 9);
}

#[test]
fn homework_is_checked_against_the_book_and_handed_in() {
    let mut experiment = Experiment {
        settings: settings("method = 'fdpf', decoupling = 'textbook'"),
        ..Experiment::on(Source::Bundled("case3"))
    };
    experiment.explore.plots = vec![Plot::Iterations];
    let mut window = Window::on(experiment);
    window.choose("Notation", "V, θ in radians");
    // Saadat, Power System Analysis, example 6.12.
    assert!(window.says("−0.060483") && window.says("0.995769"));
    let folder = tempfile::tempdir().unwrap();
    window.click("Export the iterations");
    window.click("Save as LaTeX…");
    window.enter("Path", folder.path().join("steps").to_str().unwrap());
    assert!(std::fs::read_to_string(folder.path().join("steps.tex")).unwrap().contains("0.995769 & $-$0.060483"));
    window.choose("Method", "Newton");
    assert!(window.says("Newton's method converges in 4 steps"));
    window.click("Compare");
    window.click("Add runs");
    window.click("Add Gauss-Seidel, Newton, FDPF");
    assert!(window.says("Explore Gauss-Seidel") && !window.says("Explore RK4"));
    for button in ["Grid", "Before and after", "Branches"] {
        window.click(button);
    }
    window.experiment().settings.edits = settings("edits = ['branch 2-3 status=0']").edits;
    window.settle();
    // The line carried 229 MW towards bus 2.
    assert!(window.says("Sort by ΔP in (MW)") && window.says("229.03"));
}

#[test]
fn an_animation_has_a_picture_for_each_step_or_value() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::on(Experiment::on(Source::Bundled("case14")));
    window.experiment().explore.plots = vec![Plot::Mismatch];
    for (name, moves) in [("steps", "The timeline"), ("values", "α")] {
        window.press(Modifiers::COMMAND, Key::E);
        window.choose("What moves", moves);
        if name == "values" {
            window.enter("Pictures", "3");
        }
        window.click("Save…");
        window.enter("Path", folder.path().join(name).to_str().unwrap());
        let file = std::fs::File::open(folder.path().join(name).with_extension("gif")).unwrap();
        let frames: Vec<_> = gif::Decoder::new(file).unwrap().into_iter().map(Result::unwrap).collect();
        let expected = if name == "steps" { window.0.state().model.runs.last_step() + 1 } else { 3 };
        assert_eq!((frames.len(), frames[0].delay), (expected, 50));
        assert!(frames[0].buffer != frames[1].buffer);
    }
}

#[test]
fn a_lecturer_makes_a_lesson_and_its_pdf_without_toml() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::on(Experiment::on(Source::Bundled("case14")));
    window.click("Lessons");
    window.click("Make your own lesson");
    for alpha in [1.1, 1.2, 1.3] {
        window.experiment().settings.alpha = alpha;
        window.settle();
        window.click("Add as a slide");
        window.0.event(eframe::egui::Event::Text(format!("Here α is {alpha}.")));
        window.settle();
    }
    window.click("Raise slide 3");
    for button in ["Save the lesson…", "Save as PDF…"] {
        window.click(button);
        window.enter("Path", folder.path().join("mine").to_str().unwrap());
    }
    let (saved, warnings) = Experiment::read(&folder.path().join("mine.toml")).unwrap();
    assert_eq!([0, 1, 2].map(|slide| saved.slides()[slide].0.settings.alpha), [1.1, 1.3, 1.2]);
    assert!(warnings.is_empty() && saved.lesson.unwrap().script()[1].say == "Here α is 1.3.");
    let pdf = std::fs::read(folder.path().join("mine.pdf")).unwrap();
    assert!(String::from_utf8_lossy(&pdf).contains("/Count 3"));
}
