//! Tune's summary: the table of a comparison, and its hardest problems.

use eframe::egui::{self, Align, Button, Layout, RichText, ScrollArea, TextStyle, Ui};

use crate::app::model::Model;
use crate::app::style;
use crate::app::widgets::table::export_menu;
use crate::figure::Colour;
use crate::figure::export::TextTable;
use crate::figure::look::space::{APART, NEAR};
use crate::figure::tuning::names::labels;
use crate::figure::tuning::tables;
use crate::formatting::grouped;
use crate::study::tuning::comparison::{Comparison, Problem};
use crate::study::tuning::scores::Scores;

/// The exported table has all of them.
const PROBLEMS_SHOWN: usize = 6;
/// Of the columns of numbers, with their gaps.
const NUMBERS_WIDTH: f32 = 275.0;

pub fn show(ui: &mut Ui, model: &mut Model, comparison: &Comparison, scores: &Scores) {
    let cost = model.experiment.tune.cost;
    let table = tables::summary(comparison, scores, cost);
    let (first, by_grid) = table.rows.split_at(comparison.rivals());
    let width = ui.available_width() - APART;
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.set_width(width);
        title(ui, model, if by_grid.is_empty() { "Summary" } else { "All grids" }, "the summary", || table.clone());
        rows(ui, comparison, &table.headings, first);
        ui.label(style::aside(tables::COMMON));
        ui.add_space(NEAR);
        title(ui, model, "Hardest problems", "the problems", || tables::problems(comparison, scores, cost));
        let left_out: Vec<Problem> = scores.left_out.iter().map(|&(problem, _)| problem).collect();
        let lists = [
            ("Solved by fewest runs", &scores.hardest),
            ("Solved by no run", &scores.unsolved),
            ("Left out", &left_out),
        ];
        for (name, problems) in lists.into_iter().filter(|(_, problems)| !problems.is_empty()) {
            let shown = &problems[..problems.len().min(PROBLEMS_SHOWN)];
            let name = if comparison.rivals() == 1 && std::ptr::eq(problems, &scores.hardest) {
                "Solved at the highest cost"
            } else {
                name
            };
            ui.label(style::aside(format!("{name} ({} of {} shown)", shown.len(), grouped(problems.len()))));
            let list = egui::Grid::new(name).min_col_width(0.0).spacing([NEAR, 0.0]);
            ScrollArea::horizontal().id_salt(name).show(ui, |ui| {
                list.show(ui, |ui| {
                    for &problem in shown {
                        outcomes(ui, model, comparison, problem);
                        ui.end_row();
                    }
                })
            });
        }
        for grid in by_grid.chunks(comparison.rivals()) {
            ui.add_space(NEAR);
            ui.label(style::bold(&grid[0][0]));
            rows(ui, comparison, &table.headings, grid);
        }
    });
}

fn title(ui: &mut Ui, model: &mut Model, words: &str, name: &str, table: impl Fn() -> TextTable) {
    ui.horizontal(|ui| {
        ui.label(style::bold(words));
        if !model.plotter.is_on_a_slide
            && let Some(action) =
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| export_menu(ui, name, table)).inner
        {
            model.files.ask(action);
        }
    });
}

fn swatch(ui: &Ui, colour: Colour) -> RichText {
    RichText::new("●").color(style::colour(ui, colour))
}

/// One for each rival, all of one grid.
fn rows(ui: &mut Ui, comparison: &Comparison, headings: &[String], rows: &[Vec<String>]) {
    let name_width = (ui.available_width() - NUMBERS_WIDTH).max(90.0);
    let grid = egui::Grid::new(("scores", &rows[0][0])).striped(true).min_col_width(0.0).spacing([9.0, 2.0]);
    grid.show(ui, |ui| {
        ui.label("");
        for heading in &headings[1..] {
            ui.label(style::aside(heading.replace("mean ", "mean\n")));
        }
        ui.end_row();
        for (row, (_, colour)) in rows.iter().zip(labels(comparison.sweep())) {
            let font = TextStyle::Body.resolve(ui.style());
            let name = ui.painter().layout(row[1].clone(), font, ui.visuals().text_color(), name_width - 24.0);
            ui.label(swatch(ui, colour));
            ui.label(name);
            for cell in &row[2..] {
                ui.label(cell);
            }
            ui.end_row();
        }
    });
}

/// A problem, with a button for each rival's run.
fn outcomes(ui: &mut Ui, model: &mut Model, comparison: &Comparison, problem: Problem) {
    let label = comparison.label(problem, None);
    ui.label(&label);
    for (rival, (run, (name, colour))) in
        comparison.runs(problem).into_iter().flatten().zip(labels(comparison.sweep())).enumerate()
    {
        let words = style::aside(tables::outcome(run, model.experiment.tune.cost));
        let words = if run.solved() || run.excluded.is_some() {
            words
        } else {
            words.color(style::colour(ui, Colour::Verdict(run.verdict())))
        };
        let button = ui.add(Button::new((swatch(ui, colour), words)).small().frame_when_inactive(false));
        let help = format!("{name}\n{}\nClick to open this run in Explore.", run.in_brief());
        if button.accessible_name(format!("Explore {name} on {label}")).on_hover_text(help).clicked() {
            model.open_swept_run(comparison, problem, rival);
        }
    }
}
