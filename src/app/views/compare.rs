//! Compare: any methods on the same start.

use std::sync::Arc;

use eframe::egui::{self, Align, Button, Layout, RichText, ScrollArea, Ui};

use super::{Heading, Page, bus_chooser};
use crate::app::model::Model;
use crate::app::plot::{Options, layout, legend};
use crate::app::widgets::table::export_menu;
use crate::app::{style, widgets};
use crate::experiment::views::CompareOptions;
use crate::figure::Colour;
use crate::figure::run::headline::Headline;
use crate::figure::run::naming::names_in;
use crate::figure::run::traces::RunKey;
use crate::figure::view::{self, compare};
use crate::flow::Grid;
use crate::study::run::recording::Run;
use crate::study::run::summary::Verdict;

const HEADINGS: [&str; 6] = ["method", "outcome", "steps", "inner", "factorisations", "time"];
const ALL_COLUMNS: [usize; 6] = [0, 1, 2, 3, 4, 5];
const WITHOUT_INNER: [usize; 5] = [0, 1, 2, 4, 5];
const SWATCH_WIDTH: f32 = 20.0;
const LEAST_NAME_WIDTH: f32 = 85.0;
/// The widest text of each column. The cells themselves would move the table while a slider is dragged.
const WIDEST_TEXTS: [&str; 6] = ["", "other solution", "steps", "inner", "factorisations", "0.000 ms"];

#[derive(Default)]
pub struct Compare;

fn table(ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>, keys: &[RunKey]) {
    let (all, answers) = (model.experiment.compared(), compare::runs(&model.request(grid)));
    let names = names_in(&model.experiment, &all);
    ui.horizontal(|ui| {
        ui.label(style::bold("Outcome"));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if model.plotter.is_on_a_slide {
                return;
            }
            model.plotter.maximise_button(ui, "the table", compare::TABLE);
            if let Some(action) =
                export_menu(ui, "the outcomes", || compare::outcomes(&model.request(grid), &ALL_COLUMNS))
            {
                model.files.ask(action);
            }
        });
    });
    let columns = match ui.available_width() {
        _ if model.plotter.is_on_a_slide => &compare::MAIN_COLUMNS[..],
        ..430.0 => &WITHOUT_INNER,
        _ => &ALL_COLUMNS,
    };
    let (font, colour) = (egui::TextStyle::Button.resolve(ui.style()), ui.visuals().text_color());
    let width_of = |text: &str| ui.painter().layout_no_wrap(text.into(), font.clone(), colour).size().x + 1.0;
    let widest = names.iter().map(|name| width_of(name)).fold(0.0, f32::max);
    // The gaps narrow first. Then a long name wraps, and leaves the other columns their room.
    let others = (columns.len() - 1) as f32;
    let taken: f32 = columns.iter().map(|&column| width_of(WIDEST_TEXTS[column])).sum();
    let room = ui.available_width() - SWATCH_WIDTH - taken;
    let gap = ((room - widest) / others).clamp(5.0, 28.0);
    let name_width = (room - gap * others).max(LEAST_NAME_WIDTH);
    let table = egui::Grid::new("outcomes").striped(true).min_col_width(0.0).spacing([gap, 3.0]);
    ScrollArea::both().show(ui, |ui| {
        table.show(ui, |ui| {
            for &column in columns {
                ui.label(style::aside(HEADINGS[column]));
            }
            ui.end_row();
            for ((settings, name), answer) in all.iter().zip(&names).zip(&answers) {
                let run = compare::ended(answer);
                let key = keys.iter().find(|key| key.is_shown && run.is_some_and(|run| run.settings == key.settings));
                let swatch = RichText::new("●").color(style::colour(ui, key.map_or(Colour::Muted, |key| key.colour)));
                let words = ui.painter().layout(name.clone(), font.clone(), colour, name_width);
                let open = ui.add(Button::new((swatch, words)).frame(false)).accessible_name(format!("Explore {name}"));
                if open.on_hover_text("Open this run in Explore.").clicked() {
                    model.explore(settings.clone());
                }
                outcome(ui, run, columns);
                ui.end_row();
            }
        });
    });
}

fn outcome(ui: &mut Ui, run: Option<&Run>, columns: &[usize]) {
    let Some((summary, ending)) = run.and_then(|run| run.summary().zip(run.ending.as_ref())) else {
        ui.weak("solving…");
        return;
    };
    let row = summary.row("");
    let colour = match summary.verdict() {
        Verdict::Converged => Colour::Good,
        Verdict::Lost => Colour::Bad,
        Verdict::TooSlow | Verdict::Unfinished | Verdict::OtherSolution => Colour::Warning,
    };
    let story = [std::slice::from_ref(&ending.headline), &ending.details].concat().join(" ");
    ui.colored_label(style::colour(ui, colour), &row[1]).on_hover_text(story);
    for &column in &columns[2..] {
        ui.label(&row[column]);
    }
}

fn heading(model: &Model, grid: &Arc<Grid>, ended: &[RunKey]) -> Heading {
    let experiment = &model.experiment;
    let source = match experiment.compare.has_its_own_list() {
        true => "This experiment names its own methods for this view.",
        false if experiment.pinned.is_empty() => {
            "The list of runs on the left is empty, so the usual methods are shown."
        }
        false => "These are the current run and the runs to compare, from the list on the left.",
    };
    let busy_for = compare::runs(&model.request(grid)).iter().filter_map(|answer| answer.busy_for).max();
    match busy_for {
        _ if model.staging.is_asking => Heading::saying("", source),
        Some(time) => Heading::saying("Solving…", source).provisional(time),
        None => Heading::new(Headline::of_all(ended), source),
    }
}

impl Page for Compare {
    fn show(&mut self, ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>) {
        let figures = view::compare::figures(&model.request(grid));
        heading(model, grid, &figures.legend).show(ui, model);
        widgets::toolbar(ui, model.is_bare(), |ui| {
            widgets::tabs(ui, &mut model.experiment.compare.along);
            bus_chooser::show(ui, model, grid);
            let options = &mut model.experiment.compare;
            if options.has_its_own_list() && ui.button("Use the list of runs").clicked() {
                *options = CompareOptions { along: options.along, ..CompareOptions::default() };
            }
        });
        if let Some(run) = legend::with_runs(ui, &figures.legend, figures.drawn()) {
            model.hide_or_show(run);
        }
        for (index, cell) in model.plotter.tile(ui, figures.plots.len()) {
            layout::within(ui, cell, index, |ui| match &figures.plots[index] {
                Some(figure) => {
                    model.plotter.show(ui, figure, Options { index, ..Options::default() });
                }
                None if model.staging.is_asking => {}
                None => table(ui, model, grid, &figures.legend),
            });
        }
    }
}
