//! Paper: the published tables and figures, computed here.

use std::sync::Arc;

use eframe::egui::{self, Button, Label, RichText, ScrollArea, Sense, Ui, vec2};

use super::{Heading, Page};
use crate::app::model::Model;
use crate::app::plot::{Options, layout};
use crate::app::style;
use crate::app::widgets::table::export_menu;
use crate::app::widgets::{self, number};
use crate::experiment::views::PaperOptions;
use crate::figure::export::TextTable;
use crate::figure::look::space::APART;
use crate::figure::request::Request;
use crate::figure::view::paper::{Reproduce, figures, reproduction};
use crate::figure::{Colour, Figure};
use crate::flow::Grid;
use crate::formatting::count;
use crate::limits;
use crate::solver::Settings;
use crate::study::tuning::paper::{self, Reproduction};
use crate::study::tuning::paper_tables::{AGREES, Table, tables};
use crate::worker::{Answer, Place};

const FIGURE_SIZE: [f32; 2] = [350.0, 290.0];

#[derive(Default)]
pub struct Paper {
    /// The study that the user has asked to be computed.
    asked_for: Option<PaperOptions>,
}

impl Paper {
    fn request<'a>(&self, model: &'a Model, grid: &'a Arc<Grid>) -> Request<'a> {
        let mut request = model.request(grid);
        request.viewing.may_take_long = self.asked_for.as_ref() == Some(&model.experiment.paper);
        request
    }

    fn toolbar(&mut self, ui: &mut Ui, model: &mut Model, answer: &Answer<Reproduction>) {
        ui.horizontal_wrapped(|ui| {
            let options = &mut model.experiment.paper;
            ui.selectable_value(&mut options.own_case, false, "The paper's grid").on_hover_text(paper::CASE);
            ui.selectable_value(&mut options.own_case, true, "The current case")
                .on_hover_text("The same study on the case chosen on the left.");
            ui.separator();
            let mut samples_evenly = options.samples.is_some();
            ui.checkbox(&mut samples_evenly, "Try evenly spaced α")
                .on_hover_text("In place of bisection. The paper tries 500 values, which is slow on its grid.");
            options.samples = samples_evenly.then(|| options.samples.unwrap_or(paper::USUAL_SAMPLES));
            if let Some(samples) = &mut options.samples {
                number::count_field(ui, "Values of α", samples, [1, limits::PAPER_SAMPLES]);
            }
            ui.separator();
            if let Some(paper) = &answer.value {
                widgets::progress::<Reproduce>(ui, &model.results, Place::ONLY, paper.progress(), answer.busy_for);
            } else if let Some(error) = &answer.error {
                ui.colored_label(ui.visuals().error_fg_color, error);
            } else if answer.is_busy() {
                ui.weak("Loading the grid…");
            } else {
                let words = format!("Compute (about {})", count(Reproduction::most_runs(options.samples), "run"));
                let button = ui.add(Button::new(words).selected(true));
                if button
                    .on_hover_text("On a large grid this takes minutes. You can use the other views meanwhile.")
                    .clicked()
                {
                    self.asked_for = Some(options.clone());
                    ui.ctx().request_repaint();
                }
            }
        });
    }
}

fn heading(model: &Model, ours: Option<&Reproduction>, tables: &[Table]) -> Heading {
    let source =
        "Huang, Milano and Tzounas, “Ill-Conditioned Power Flow Analysis Using a Quantized State-Based Approach”";
    let case = if model.experiment.paper.own_case { model.experiment.case.short_name() } else { paper::CASE.into() };
    let judged = tables.iter().filter(|table| table.has_verdicts());
    let verdicts: Vec<&String> = judged
        .flat_map(|table| &table.rows)
        .filter_map(|row| row.last())
        .filter(|verdict| !verdict.is_empty())
        .collect();
    let headline = if verdicts.is_empty() || ours.is_some_and(|ours| ours.progress()[0] < ours.progress()[1]) {
        format!("The paper's study on {case}")
    } else {
        let agreeing = verdicts.iter().filter(|verdict| **verdict == AGREES).count();
        format!("On {case}, {agreeing} of {} agree with the paper.", count(verdicts.len(), "result"))
    };
    Heading::saying(&headline, source)
}

fn show_figures(ui: &mut Ui, model: &mut Model, all: &[Figure]) {
    let columns = ((ui.available_width() / FIGURE_SIZE[0]) as usize).max(1);
    for (row, figures) in all.chunks(columns).enumerate() {
        let (area, _) = ui.allocate_exact_size(vec2(ui.available_width() - 8.0, FIGURE_SIZE[1]), Sense::hover());
        for ((index, figure), cell) in (row * columns..).zip(figures).zip(layout::split(area, 0, columns)) {
            let options = Options { index, legend: true, in_scroll_area: true, ..Options::default() };
            if ui.is_rect_visible(cell) {
                layout::within(ui, cell, index, |ui| model.plotter.show(ui, figure, options));
            }
        }
    }
}

fn show_table(ui: &mut Ui, model: &mut Model, table: &Table) {
    ui.horizontal(|ui| {
        ui.label(style::bold(&table.title));
        let headings = || table.headings.iter().map(|&heading| heading.into()).collect();
        let text = || TextTable { name: table.name.into(), headings: headings(), rows: table.rows.clone() };
        if let Some(action) = export_menu(ui, table.name, text) {
            model.files.ask(action);
        }
    });
    let right = ui.max_rect().right() - APART;
    let is_judged = table.has_verdicts();
    egui::Grid::new(table.name).striped(true).min_col_width(0.0).min_row_height(0.0).spacing([12.0, 3.0]).show(
        ui,
        |ui| {
            for &heading in table.headings.iter().filter(|&&heading| is_judged || heading != "verdict") {
                ui.label(style::aside(heading));
            }
            for row in &table.rows {
                ui.end_row();
                for (cell, &heading) in row.iter().zip(table.headings) {
                    if heading != "verdict" {
                        ui.label(cell);
                        continue;
                    }
                    let colour = style::colour(ui, if cell == AGREES { Colour::Good } else { Colour::Warning });
                    let words = RichText::new(cell).color(colour);
                    let width = (right - ui.cursor().left()).max(120.0);
                    ui.vertical(|ui| {
                        ui.set_width(width);
                        ui.add(Label::new(words).wrap());
                    });
                }
            }
            ui.end_row();
        },
    );
    ui.label(style::aside(table.note()));
    ui.add_space(APART);
}

impl Page for Paper {
    fn show(&mut self, ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>) {
        let figures = figures(&self.request(model, grid)).into_drawn();
        let shows_chosen_figures = !model.experiment.paper.figures.is_empty();
        if shows_chosen_figures {
            Heading::saying("Figures of the paper, computed here", "").show_with_corner(ui, model, |ui, model| {
                if ui.button("Show all").clicked() {
                    model.experiment.paper.figures.clear();
                }
            });
        } else {
            let answer = reproduction(&self.request(model, grid));
            let (ours, tables) = (answer.value.as_deref(), tables(answer.value.as_deref()));
            heading(model, ours, &tables).show(ui, model);
            self.toolbar(ui, model, &answer);
            for caveat in ours.iter().flat_map(|ours| ours.caveats(&Settings::default())) {
                ui.colored_label(ui.visuals().warn_fg_color, caveat);
            }
            ui.separator();
            if model.plotter.maximised.is_none() {
                ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                    for table in &tables {
                        show_table(ui, model, table);
                    }
                    show_figures(ui, model, &figures);
                });
                return;
            }
        }
        for (index, cell) in model.plotter.tile(ui, figures.len()) {
            let options = Options { index, legend: true, ..Options::default() };
            layout::within(ui, cell, index, |ui| model.plotter.show(ui, &figures[index], options));
        }
    }
}
