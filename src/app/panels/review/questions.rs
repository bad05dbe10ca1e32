//! The questions that the tables raise. An open one is coloured, and shows its guess.

use eframe::egui::{RichText, Ui};

use super::cells::chooser;
use crate::app::model::review::Review;
use crate::app::widgets::number::{entry, parse_number};
use crate::case::table::{Answers, Coding, Question, Reading, TYPE_NAMES, Topic};
use crate::solver::settings::declaration::Allowed;

pub fn show(ui: &mut Ui, review: &Review, reading: &Reading) -> Option<Answers> {
    let mut given = None;
    // Until the columns are known, it cannot be said that none holds the types.
    let is_early = review
        .open_questions()
        .any(|question| matches!(question.topic, Topic::Columns(_)) && question.proposal.contains('?'));
    for question in
        review.questions.iter().filter(|question| !(is_early && question.is_open && question.proposal == "infer"))
    {
        let words = RichText::new(question.asks.replace('`', ""));
        ui.label(if question.is_open { words.color(ui.visuals().warn_fg_color) } else { words });
        ui.horizontal_wrapped(|ui| given = controls(ui, question, reading).or(given.take()));
        ui.add_space(4.0);
    }
    for warning in review.outcome.iter().flat_map(|case| &case.warnings) {
        ui.colored_label(ui.visuals().warn_fg_color, warning.replace('`', ""));
    }
    let (topic, answer) = given?;
    let mut answers = review.answers.clone();
    answers.set(topic, answer);
    Some(answers)
}

fn controls(ui: &mut Ui, question: &Question, reading: &Reading) -> Option<(Topic, String)> {
    let (topic, proposal) = (question.topic, &question.proposal);
    let confirm = |ui: &mut Ui, label: &str| ui.button(label).clicked().then(|| (topic, proposal.clone()));
    match topic {
        Topic::Types => types(ui, question, reading),
        Topic::Tables(_) if proposal == "NAME" => None,
        Topic::Tables(role) => {
            let present = reading.names_of(role);
            let alone = ui.button(format!("{present} alone")).clicked().then(|| (topic, present.clone()));
            if *proposal == present || proposal.contains('?') {
                alone
            } else {
                confirm(ui, &proposal.replace('+', " and ")).or(alone)
            }
        }
        Topic::Columns(_) if proposal.contains('?') => {
            ui.button("Leave those out").clicked().then(|| (topic, proposal.replace('?', "-")))
        }
        Topic::Columns(_) => confirm(ui, "As they are shown"),
        Topic::BaseMva | Topic::BaseKv | Topic::Frequency => {
            let (name, known) = match topic {
                Topic::BaseMva => ("Base MVA", reading.base_mva()),
                Topic::BaseKv => ("Base kV", reading.base_kv()),
                _ => ("Frequency", reading.frequency_hz()),
            };
            let shown = known.map_or(String::new(), |base| base.to_string());
            let typed = entry(ui, name, shown, 60.0, |text| parse_number(text, Allowed::Above(0.0)))
                .1
                .map(|base| (topic, base.to_string()));
            if question.is_open && topic == Topic::BaseMva {
                confirm(ui, &format!("{proposal} (a guess)")).or(typed)
            } else {
                typed
            }
        }
        _ => {
            let present = (!question.is_open).then(|| reading.answer(topic).unwrap_or("pu"));
            let mut chosen = None;
            for &(name, label) in topic.choices() {
                if ui.radio(present == Some(name), label).clicked() {
                    chosen = Some((topic, name.to_owned()));
                }
                if question.is_open && name == proposal {
                    ui.weak("(a guess)");
                }
            }
            chosen
        }
    }
}

fn types(ui: &mut Ui, question: &Question, reading: &Reading) -> Option<(Topic, String)> {
    let mut given = None;
    if let (Coding::Codes(mut codes), false) = (reading.proposed_coding(), reading.coding() == Some(Coding::Infer)) {
        codes.sort_by(|a, b| a.0.cmp(&b.0));
        for at in 0..codes.len() {
            let label = TYPE_NAMES.iter().find(|entry| entry.0 == codes[at].1).map_or("", |entry| entry.2);
            ui.label(format!("{}:", codes[at].0));
            if let Some(kind) = chooser(
                ui,
                &format!("Type {}", codes[at].0),
                label.into(),
                TYPE_NAMES.iter().map(|entry| (entry.0, entry.2)),
            ) {
                codes[at].1 = kind;
                given = Some((Topic::Types, Coding::Codes(codes.clone()).to_string()));
            }
            ui.end_row();
        }
    } else if !question.is_open {
        for (topic, name) in [(Topic::SlackBus, "Or this slack"), (Topic::PvBuses, "PV buses")] {
            ui.label(name);
            let read = |text: &str| topic.check(text.trim()).map(|()| (topic, text.trim().to_owned()));
            given = entry(ui, name, reading.answers.to(topic).unwrap_or_default().into(), 50.0, read).1.or(given);
        }
    }
    if question.is_open && ui.button("Yes, as guessed").clicked() {
        given = Some((Topic::Types, question.proposal.clone()));
    }
    given
}
