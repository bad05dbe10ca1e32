//! Keyboards, file dialogs and fine screens.

use eframe::egui::Event;

use super::driver::*;
use crate::app::model::file_action::FileAction;

/// Leaves the focus in the field.
fn type_into(window: &mut Window, field: &str, text: &str) {
    window.0.get_by_label(field).focus();
    window.settle();
    window.press(Modifiers::COMMAND, Key::A);
    window.0.get_by_label(field).type_text(text);
    window.settle();
}

#[test]
fn a_shortcut_in_a_text_field_acts_on_what_was_typed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("typed.toml");
    let mut window = Window::on(Experiment::on(Source::Bundled("case14")));
    type_into(&mut window, "Δq value", "7");
    window.press(Modifiers::NONE, Key::P);
    assert!(window.experiment().pinned.is_empty());
    window.press(Modifiers::COMMAND, Key::S);
    window.wait_for(|window| window.says("Save the experiment"));
    window.enter("Path", path.to_str().unwrap());
    assert_eq!(Experiment::read(&path).unwrap().0.settings, settings("dq = 7"));
    type_into(&mut window, "Δq value", "8");
    // A quick typist's last letter arrives in the same frame as the shortcut.
    let press =
        Event::Key { key: Key::F5, physical_key: None, pressed: true, repeat: false, modifiers: Modifiers::NONE };
    window.0.input_mut().events.extend([Event::Text("1".into()), press]);
    window.0.run_steps(3);
    assert!(window.0.state().model.plotter.presenting && window.experiment().settings == settings("dq = 81"));
}

#[test]
fn the_top_row_of_a_french_keyboard_chooses_the_views() {
    let mut window = Window::on(Experiment::on(Source::Bundled("case2")));
    for (key, place, view) in [(Key::Quote, Key::Num4, View::Tune), (Key::Minus, Key::Num6, View::Paper)] {
        let press =
            Event::Key { key, physical_key: Some(place), pressed: true, repeat: false, modifiers: Modifiers::NONE };
        window.0.input_mut().events.push(press);
        window.0.step();
        assert_eq!(window.experiment().view, view);
    }
}

#[test]
fn a_request_for_a_file_waits_for_the_dialog_that_is_open() {
    let mut window = Window::on(Experiment::on(Source::Bundled("case2")));
    for request in [FileAction::SaveTemplate, FileAction::SaveTemplate, FileAction::OpenPositions] {
        window.0.state_mut().model.files.ask(request);
    }
    for title in ["Save the template", "Open a CSV file of positions"] {
        window.wait_for(|window| window.says(title));
        window.press(Modifiers::NONE, Key::Escape);
    }
    assert!(!window.0.state().model.files.is_asking());
}

#[test]
fn enter_confirms_a_new_generator_once_its_numbers_will_do() {
    let mut window = on_the_grid("case14");
    window.click("Edit");
    window.enter("Find a bus", "bus 14");
    window.choose("Type of bus 14", "PV");
    window.enter("It generates (MW)", "much");
    assert!(window.says("Bus 14 as PV") && window.experiment().settings.edits.0.is_empty());
    window.enter("It generates (MW)", "12");
    assert!(!window.says("Bus 14 as PV") && window.says("add gen 14 p_mw=12"));
}

#[test]
fn a_large_grid_is_drawn_in_the_pixels_of_the_screen() {
    let mut window = on_the_grid("case2869pegase");
    let width = |window: &Window| {
        let textures = window.0.ctx.tex_manager();
        textures.read().allocated().find(|(_, texture)| texture.name == "network").unwrap().1.size[0]
    };
    let usual = width(&window);
    window.0.set_pixels_per_point(2.0);
    window.settle();
    window.0.set_size(vec2(1024.0, 900.0));
    window.settle();
    assert!(width(&window).abs_diff(2 * usual) <= 4, "{usual} {}", width(&window));
}
