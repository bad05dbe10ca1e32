//! The control for a setting, made from its declaration.

use eframe::egui::{Button, Response, TextWrapMode, Ui};

use super::number::{Dial, field};
use super::preview::Outlook;
use super::{caption, explained};
use crate::figure::look::space::TIGHT;
use crate::solver::settings::declaration::{Entry, Kind};
use crate::solver::{Choice, FirstStep, Key, Method, Settings, StepRule};

const NEWTON: &str = "newton";

/// How much room a control has.
#[derive(Clone, Copy)]
pub enum Room {
    /// One row of this width.
    Row(f32),
    /// The name stands above the control.
    Column(f32),
    /// The same, with as few words as can be.
    Slide(f32),
}

/// What the control's symbol, or the method that it shows, stands for.
pub fn meaning(key: Key, settings: &Settings) -> &'static str {
    match key {
        Key::Method if settings.is_newton() => "forward Euler with h = 1",
        Key::Method => settings.method.meaning(),
        Key::H if settings.rule.is_some() => "The formula's h at step 1",
        Key::H if settings.step_rule().is_some_and(|rule| rule != StepRule::Fixed) => "The first step's size",
        _ => key.declaration().meaning,
    }
}

pub fn control(ui: &mut Ui, key: Key, settings: &mut Settings, room: Room, outlook: Option<&Outlook>) -> Response {
    let (Room::Row(width) | Room::Column(width) | Room::Slide(width)) = room;
    let declaration = key.declaration();
    let name = declaration.label;
    let help = declaration.help;
    let allowed = declaration.allowed;
    let caption_width = match (name.chars().count() <= 4 && key != Key::Seed, declaration.prominent) {
        (true, _) => 32.0,
        (false, true) => 58.0,
        (false, false) if key == Key::FirstStep => 58.0,
        (false, false) => 76.0,
    };
    let row = |ui: &mut Ui, add: &mut dyn FnMut(&mut Ui)| {
        let row = ui.horizontal(|ui| {
            caption(ui, name, help, caption_width);
            add(ui);
        });
        row.response
    };
    let mut text = key.text(settings);
    let mut number = settings.number(key);
    let response = match (key.kind(), settings.slider(key)) {
        (Kind::Number, Some(span)) => {
            let dial = Dial { name, help, span, allowed };
            match room {
                Room::Column(_) => dial.stacked(ui, &mut number, meaning(key, settings), width, outlook),
                Room::Slide(_) => dial.on_a_slide(ui, &mut number, width, outlook),
                Room::Row(_) => dial.in_a_row(ui, &mut number, [caption_width, width], outlook),
            }
        }
        // Its default follows the quantum, and what is in force is to show.
        (Kind::Choice(_), _) if key == Key::FirstStep => row(ui, &mut |ui| {
            ui.spacing_mut().button_padding.x = TIGHT;
            for (choice, label) in [(FirstStep::Fixed, "h (paper)"), (FirstStep::Quantum, "Δq (ours)")] {
                if explained(ui.selectable_label(settings.first_step() == choice, label), choice.help()).clicked() {
                    let usual = Settings { first_step: None, ..settings.clone() }.first_step();
                    text = (choice != usual).then(|| choice.name().into());
                }
            }
        }),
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
        (Kind::List | Kind::Text, _) => ui.response(),
        (Kind::Switch, _) => {
            let mut on = text.is_some();
            let response = explained(ui.checkbox(&mut on, name), help);
            text = on.then(String::new);
            response
        }
        (Kind::Choice(entries), _) => {
            let is_newton = key == Key::Method && settings.is_newton();
            let mut list = |ui: &mut Ui, width: f32| list(ui, key, &entries, &mut text, is_newton, width);
            let response = match room {
                Room::Row(_) => row(ui, &mut |ui| list(ui, width - caption_width - 6.0)),
                Room::Column(_) | Room::Slide(_) => super::under_its_name(ui, name, help, |ui| list(ui, width)),
            };
            if text.as_deref() == Some(NEWTON) {
                *settings = Settings { h: 1.0, step: None, rule: None, ..settings.with_method(Method::Fem) };
                return response;
            }
            response
        }
    };
    if key.kind() == Kind::Number && number != settings.number(key) {
        settings.set_number(key, number);
    } else if text != key.text(settings) {
        settings.set(key, text.as_deref());
    }
    response
}

fn list(ui: &mut Ui, key: Key, entries: &[Entry], chosen: &mut Option<String>, is_newton: bool, width: f32) {
    const UNSET: &str = "The method's";
    let present = entries.iter().find(|[name, ..]| Some(*name) == chosen.as_deref());
    let [_, label, help] = present.copied().unwrap_or(["", UNSET, key.help()]);
    let list = super::drop_down(key.name())
        .selected_text(if is_newton { "Newton" } else { label })
        .width(width)
        .height(400.0)
        .truncate()
        .show_ui(ui, |ui| {
            if key.is_optional() {
                ui.selectable_value(chosen, None, UNSET);
            }
            if key == Key::Method {
                let newton = ui
                    .selectable_label(is_newton, "Newton")
                    .on_hover_text("Newton-Raphson, which is forward Euler with h = 1.");
                *chosen = if newton.clicked() { Some(NEWTON.into()) } else { chosen.take() };
            }
            for &[name, label, help] in entries {
                let method = if key == Key::Method { name.parse().ok() } else { None };
                let text = method.map_or(label.to_owned(), Method::in_full);
                let entry = Button::selectable(chosen.as_deref() == Some(name), text).wrap_mode(TextWrapMode::Extend);
                if ui.add(entry).accessible_name(label).on_hover_text(help).clicked() {
                    *chosen = Some(name.into());
                }
            }
        });
    explained(list.response.accessible_name(key.label()), help);
}
