//! Shows how tables were read, and lets the user settle what their headings leave open.

use eframe::egui::{self, Button, Event, Id, Modal, RichText, ScrollArea, Ui};

use crate::app::model::Model;
use crate::app::model::file_action::FileAction;
use crate::app::model::files::Preview;
use crate::app::model::notices::Tone;
use crate::app::widgets::number::{entry, parse_number};
use crate::case::table::Draft;
use crate::flow::Grid;
use crate::formatting::{count, typeset};
use crate::solver::setting::Allowed;

const ROWS_SHOWN: usize = 4;

/// Tables may be pasted anywhere but into a field. A second paste adds to the first.
fn take_pasted(ctx: &egui::Context, model: &mut Model) {
    let pasted = |event: &Event| if let Event::Paste(text) = event { Some(text.clone()) } else { None };
    let Some(text) = ctx.input(|input| input.events.iter().find_map(pasted)).filter(|_| !ctx.text_edit_focused())
    else {
        return;
    };
    match Draft::from_bytes(text.as_bytes()) {
        Ok(draft) if !draft.tables.is_empty() => match &mut model.files.preview {
            Some(preview @ Preview { source: None, .. }) => {
                preview.draft.append(draft);
                preview.outcome = None;
            }
            other => *other = Some(Preview { draft, answers: Default::default(), source: None, outcome: None }),
        },
        _ => model
            .notices
            .add(Tone::Error, "What was pasted has no bus or branch table. Copy the headings with it.".into()),
    }
}

pub fn show(ctx: &egui::Context, model: &mut Model) {
    take_pasted(ctx, model);
    let Some(mut preview) = model.files.preview.take() else { return };
    let modal = Modal::new(Id::unique("table preview")).show(ctx, |ui| {
        ui.set_width(720f32.min(ctx.content_rect().width() - 60.0));
        ui.heading("How the tables are read");
        ScrollArea::both().max_height(0.45 * ctx.content_rect().height()).show(ui, |ui| tables(ui, &preview.draft));
        ui.separator();
        let is_settled = questions(ui, &mut preview);
        let outcome = preview.outcome.get_or_insert_with(|| {
            preview.draft.build(&preview.answers).map_err(|fault| match fault.line {
                0 => fault.cause,
                line => format!("line {line}: {}", fault.cause),
            })
        });
        match outcome {
            Ok(case) => {
                let load = typeset(case.buses.iter().map(|bus| bus.load_mw).sum());
                ui.label(format!(
                    "{}, {}, {load} MW of load.",
                    count(case.buses.len(), "bus"),
                    count(case.branches.len(), "branch")
                ));
                case.warnings.iter().for_each(|warning| drop(ui.colored_label(ui.visuals().warn_fg_color, warning)));
            }
            Err(cause) if is_settled || !cause.contains("--table") => {
                drop(ui.colored_label(ui.visuals().error_fg_color, format!("Not yet a case: {cause}.")))
            }
            Err(_) => drop(ui.weak("Answer each question to go on.")),
        }
        if preview.source.is_none() {
            ui.weak("Paste again to add another table.");
        }
        let accept = Button::new(if preview.source.is_some() { "Open" } else { "Save and open…" });
        ui.horizontal(|ui| (ui.add_enabled(outcome.is_ok(), accept).clicked(), ui.button("Cancel").clicked())).inner
    });
    match (modal.inner, preview) {
        ((true, _), Preview { source: Some(source), answers, .. }) => model.files.open_case(source, answers),
        ((true, _), Preview { outcome: Some(Ok(case)), .. }) => {
            match Grid::new(crate::Case { name: "pasted".into(), ..case }) {
                Ok(grid) => model.files.ask(FileAction::SavePasted(grid)),
                Err(error) => model.notices.add(Tone::Error, error.to_string()),
            }
        }
        ((_, cancelled), _) if cancelled || modal.should_close() => {}
        (_, preview) => model.files.preview = Some(preview),
    }
}

fn tables(ui: &mut Ui, draft: &Draft) {
    for (index, table) in draft.tables.iter().enumerate() {
        ui.strong(format!("{} {}", if table.of_branches { "Branches" } else { "Buses" }, table.place));
        egui::Grid::new(index).striped(true).show(ui, |ui| {
            table.columns.iter().for_each(|column| drop(ui.label(&column.heading)));
            ui.end_row();
            for column in &table.columns {
                ui.label(
                    RichText::new(column.meaning.map_or("left out", |meaning| meaning.label()))
                        .color(ui.visuals().hyperlink_color),
                );
            }
            for row in table.rows().take(ROWS_SHOWN) {
                ui.end_row();
                table
                    .columns
                    .iter()
                    .for_each(|column| drop(ui.label(row.cells.get(column.index).map_or("", String::as_str))));
            }
            ui.end_row();
        });
    }
}

/// Returns whether each has its answer.
fn questions(ui: &mut Ui, preview: &mut Preview) -> bool {
    let (open, answers) = (preview.draft.questions(), &mut preview.answers);
    for &(question, _, heading) in &open {
        ui.horizontal_wrapped(|ui| {
            ui.label(question.asks).on_hover_text(format!("The heading `{heading}` does not say."));
            let given = answers.to(question).unwrap_or_default().to_owned();
            let mut chosen = None;
            for &(name, label) in question.choices {
                chosen = chosen.or(ui.radio(given == name, label).clicked().then(|| name.to_owned()));
            }
            if question.choices.is_empty() {
                chosen = entry(ui, "Base MVA", given, 60.0, |text| parse_number(text, Allowed::Above(0.0)))
                    .1
                    .map(|base| base.to_string());
            }
            if chosen.is_some_and(|answer| answers.add(&format!("{}={answer}", question.key)).is_ok()) {
                preview.outcome = None;
            }
        });
    }
    open.iter().all(|open| answers.to(open.0).is_some())
}
