//! Shows how tables are read, and lets the user correct any part. The grid beside them follows each choice.

mod cells;
mod questions;
mod sketch;

use std::path::PathBuf;

use eframe::egui::{self, Button, Event, Id, ScrollArea, Ui, vec2};

use crate::app::model::Model;
use crate::app::model::file_action::FileAction;
use crate::app::model::notices::Tone;
use crate::app::model::review::Review;
use crate::app::style;
use crate::app::widgets::number::entry;
use crate::case::table::{Answers, Draft, Reading};
use crate::flow::Grid;

const SIDE_WIDTH: f32 = 310.0;

enum Choice {
    Answer(Answers),
    AddFile(PathBuf),
    Accept,
    Cancel,
}

/// Tables may be pasted anywhere but into a field. A second paste adds to the first.
fn take_pasted(ctx: &egui::Context, model: &mut Model) {
    let pasted = |event: &Event| if let Event::Paste(text) = event { Some(text.clone()) } else { None };
    let Some(text) = ctx.input(|input| input.events.iter().find_map(pasted)) else { return };
    if ctx.text_edit_focused() {
        return;
    }
    let (mut draft, answers) = match &model.files.review {
        Some(Review { source: None, draft, answers, .. }) => (draft.clone(), answers.clone()),
        _ => (Draft::default(), Answers::default()),
    };
    match draft.add_pasted(&text) {
        Ok(()) => model.files.review = Some(Review::new(draft, answers, None)),
        Err(fault) => model.notices.add(Tone::Error, format!("What was pasted is no table: {}.", fault.cause)),
    }
}

pub fn show(ctx: &egui::Context, model: &mut Model) {
    take_pasted(ctx, model);
    let Some(review) = model.files.review.take() else { return };
    let size = (ctx.content_rect().size() - vec2(50.0, 130.0)).min(vec2(1500.0, 760.0));
    let is_choosing = egui::Popup::is_any_open(ctx) || model.files.is_asking();
    let modal = style::dialog(ctx, Id::unique("table review")).show(ctx, |ui| {
        ui.set_width(size.x);
        ui.heading("How the tables are read");
        let mut answers = None;
        if let Ok(reading) = Reading::new(&review.draft, &review.answers) {
            ui.horizontal_top(|ui| {
                ui.vertical(|ui| {
                    ui.set_width(size.x - SIDE_WIDTH - 20.0);
                    let area = ScrollArea::vertical()
                        .id_salt("cells")
                        .auto_shrink(false)
                        .min_scrolled_height(size.y)
                        .max_height(size.y);
                    answers = area.show(ui, |ui| cells::show(ui, &reading)).inner;
                });
                ui.vertical(|ui| {
                    ui.set_width(SIDE_WIDTH);
                    ScrollArea::vertical().id_salt("side").min_scrolled_height(size.y).max_height(size.y).show(
                        ui,
                        |ui| {
                            sketch::show(ui, &review, 0.3 * size.y);
                            ui.separator();
                            answers = questions::show(ui, &review, &reading).or(answers.take());
                        },
                    );
                });
            });
        }
        ui.separator();
        ui.horizontal_wrapped(|ui| buttons(ui, &review)).inner.or(answers.map(Choice::Answer))
    });
    // A click beside the box must not throw away the choices made so far.
    let is_escaped = !is_choosing && ctx.input(|input| input.key_pressed(egui::Key::Escape));
    match (modal.inner, review) {
        (Some(Choice::Answer(answers)), Review { draft, source, .. }) => {
            model.files.review = Some(Review::new(draft, answers, source))
        }
        (Some(Choice::Accept), Review { source: Some(source), answers, .. }) => model.files.open_case(source, answers),
        // Pasted tables stay on screen until a file holds them.
        (Some(Choice::Accept), review) => {
            match review.outcome.clone().map(|case| Grid::new(crate::Case { name: "pasted".into(), ..case })) {
                Ok(Ok(grid)) => model.files.ask(FileAction::SavePasted(grid)),
                Ok(Err(error)) => model.notices.add(Tone::Error, error.to_string()),
                Err(_) => {}
            }
            model.files.review = Some(review);
        }
        (Some(Choice::AddFile(path)), review) => {
            model.files.review = Some(review);
            model.files.open_together(&[path]);
        }
        (Some(Choice::Cancel), _) => {}
        _ if is_escaped => {}
        (_, review) => model.files.review = Some(review),
    }
}

fn buttons(ui: &mut Ui, review: &Review) -> Option<Choice> {
    let mut choice = None;
    let accept = Button::new(if review.source.is_some() { "Open" } else { "Save and open…" });
    if ui.add_enabled(review.outcome.is_ok(), accept).clicked() {
        choice = Some(Choice::Accept);
    }
    if review.can_take_proposals()
        && ui.button("Take the guesses").on_hover_text("Answer each open question as it is marked.").clicked()
    {
        choice = Some(Choice::Answer(review.proposals.clone()));
    }
    if ui.button("Cancel").clicked() {
        choice = Some(Choice::Cancel);
    }
    match &review.source {
        Some(crate::experiment::Source::File(opened)) => {
            ui.weak("Add another file:");
            let found = |text: &str| {
                Some(opened.with_file_name("").join(text.trim()))
                    .filter(|path| path.is_file())
                    .ok_or("There is no such file.".to_owned())
            };
            choice = entry(ui, "Another file", String::new(), 160.0, found).1.map(Choice::AddFile).or(choice);
        }
        _ => {
            ui.weak("Paste again to add another table.");
        }
    }
    if let (Err(fault), None) = (&review.outcome, review.open_questions().next()) {
        let line = if fault.line > 0 { format!("line {}: ", fault.line) } else { String::new() };
        ui.colored_label(
            ui.visuals().error_fg_color,
            format!("Not yet a case: {line}{}.", fault.cause.replace(" (--table types)", "")),
        );
    }
    choice
}
