//! The control for a setting, made from its declaration.

use eframe::egui::{Button, ComboBox, Response, TextWrapMode, Ui};

use super::number::{Dial, field};
use super::{caption, explained};
use crate::solver::setting::{Entry, Kind, Span};
use crate::solver::{Choice, Key, Method, Settings};

/// Backward Euler is stable at any step, so its slider reaches further.
const IMPLICIT_H: Span = Span::log(0.05, 1000.0);

/// What the control's symbol, or the method that it shows, stands for.
pub fn meaning(key: Key, settings: &Settings) -> &'static str {
    if key == Key::Method { settings.method.meaning() } else { key.declaration().meaning }
}

pub fn control(ui: &mut Ui, key: Key, settings: &mut Settings, width: f32) -> Response {
    let declaration = key.declaration();
    let (name, help, allowed) = (declaration.label, declaration.help, declaration.allowed);
    let caption_width = match (name.chars().count() <= 4 && key != Key::Seed, declaration.prominent) {
        (true, _) => 32.0,
        (false, true) => 50.0,
        (false, false) => 76.0,
    };
    let row = |ui: &mut Ui, add: &mut dyn FnMut(&mut Ui)| {
        let row = ui.horizontal(|ui| {
            caption(ui, name, help, caption_width);
            add(ui);
        });
        row.response
    };
    let (mut text, mut number) = (key.text(settings), settings.number(key));
    let is_implicit = settings.method.definition().error_factor().is_some_and(|factor| factor.implicit);
    let slider = if key == Key::H && is_implicit { Some(IMPLICIT_H) } else { declaration.slider };
    let response = match (key.kind(), slider) {
        (Kind::Number, Some(span)) => Dial { name, help, span, allowed }.show(ui, &mut number, [caption_width, width]),
        (Kind::Number, None) => row(ui, &mut |ui| {
            explained(field(ui, name, &mut number, allowed), help);
            if key == Key::Seed {
                let again = explained(ui.add(Button::new("Draw again")), "Other noise of the same size.");
                number = if !again.clicked() {
                    number
                } else {
                    Some(number + 1.0).filter(|&next| allowed.holds(next)).unwrap_or(0.0)
                };
            }
        }),
        (Kind::List, _) => ui.response(),
        (Kind::Switch, _) => {
            let mut on = text.is_some();
            let response = explained(ui.checkbox(&mut on, name), help);
            text = on.then(String::new);
            response
        }
        (Kind::Choice(entries), _) => {
            row(ui, &mut |ui| list(ui, key, &entries, &mut text, width - caption_width - 6.0))
        }
    };
    if key.kind() == Kind::Number && number != settings.number(key) {
        settings.set_number(key, number);
    } else if text != key.text(settings) {
        settings.set(key, text.as_deref());
    }
    response
}

fn list(ui: &mut Ui, key: Key, entries: &[Entry], chosen: &mut Option<String>, width: f32) {
    const UNSET: &str = "The method's";
    let present = entries.iter().find(|[name, ..]| Some(*name) == chosen.as_deref());
    let [_, label, help] = present.copied().unwrap_or(["", UNSET, key.help()]);
    let list = ComboBox::from_id_salt(key.name()).selected_text(label).width(width).height(400.0).truncate().show_ui(
        ui,
        |ui| {
            if key.is_optional() {
                ui.selectable_value(chosen, None, UNSET);
            }
            for &[name, label, help] in entries {
                let method = name.parse().ok().filter(|_| key == Key::Method);
                let text = method.map_or(label.to_owned(), Method::in_full);
                let entry = Button::selectable(chosen.as_deref() == Some(name), text).wrap_mode(TextWrapMode::Extend);
                if ui.add(entry).accessible_name(label).on_hover_text(help).clicked() {
                    *chosen = Some(name.into());
                }
            }
        },
    );
    explained(list.response.accessible_name(key.label()), help);
}
