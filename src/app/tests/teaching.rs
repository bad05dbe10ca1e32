//! The welcome, the course, the projector and animations.

use super::driver::*;

#[test]
fn the_welcome_leads_to_the_course_and_both_are_remembered() {
    let folder = tempfile::tempdir().unwrap();
    let start = |lessons| {
        let memory = Memory::recall(Some(folder.path().join("state.toml"))).0;
        Window::launch(Launch { scene: Experiment::welcome(), memory, may_welcome: true, lessons, ..Launch::default() })
    };
    let mut window = start(false);
    assert!(window.says("Newton's method (orange)"));
    ["Learn the method", "Set the scene", "Explain"].into_iter().for_each(|button| window.click(button));
    let again = start(true);
    assert!(!again.says("Newton's method (orange)") && again.says("on a flow ✓") && !again.says("diverging ✓"));
    assert_eq!(course::PARTS.iter().map(|part| part.1).sum::<usize>(), course::LESSONS);
}

#[test]
fn a_term_explains_itself_on_hover_and_under_help() {
    let mut window = Window::beside_newton();
    let ending = window.0.get_by_label_contains("Converged in 8 steps").rect();
    window.0.hover_at(ending.left_center() + vec2(20.0, 0.0));
    window.0.run_steps(30);
    assert!(window.says("Quantised state system") && !window.says("Per unit: as a part"));
    window.press(Modifiers::NONE, Key::F2);
    assert!(window.says("Per unit: as a part"));
}

#[test]
fn a_clicker_steps_through_a_lesson_and_on_to_the_next() {
    for [on, back] in [[Key::PageDown, Key::PageUp], [Key::ArrowRight, Key::PageUp]] {
        let scene = course::bundled().unwrap().swap_remove(1);
        let mut window = Window::launch(Launch { scene, present: true, ..Launch::default() });
        assert!(window.says("Plot: Mismatch") && window.says("h value") && !window.says("Pinned runs"));
        window.press(Modifiers::NONE, back);
        assert!(window.says("sets the scene") && !window.says("Plot: "));
        window.press(Modifiers::NONE, on);
        window.press(Modifiers::NONE, on);
        assert!(window.says("The answer: ") && !window.says("Plot: "));
        window.press(Modifiers::NONE, on);
        assert!(window.says("3. From z to s"));
    }
}

#[test]
fn an_animation_has_a_picture_for_each_step_or_value() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::on(Experiment::on(Source::Bundled("case14")));
    window.scene().explore.plots = vec![Panel::Mismatch];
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
        assert!(frames.len() == expected && frames[0].buffer != frames[1].buffer && frames[0].delay == 50);
    }
}
