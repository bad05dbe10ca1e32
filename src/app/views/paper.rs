//! Paper: the published tables and figures, computed here.

use std::sync::Arc;

use eframe::egui::{self, ScrollArea, Sense, Ui, vec2};

use super::{Heading, Page};
use crate::app::model::Model;
use crate::app::plot::{Options, layout};
use crate::app::style;
use crate::app::widgets::table::export_menu;
use crate::app::widgets::{self, number};
use crate::figure::Figure;
use crate::figure::export::TextTable;
use crate::figure::view::paper::{Reproduce, figures, reproduction};
use crate::flow::Grid;
use crate::limits;
use crate::solver::Settings;
use crate::study::tuning::paper::{self, Table};
use crate::worker::Place;

const FIGURE_SIZE: [f32; 2] = [350.0, 290.0];

#[derive(Default)]
pub struct Paper;

fn toolbar(ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>) {
    ui.horizontal_wrapped(|ui| {
        let options = &mut model.experiment.paper;
        ui.selectable_value(&mut options.own_case, false, "The paper's grid").on_hover_text(paper::CASE);
        ui.selectable_value(&mut options.own_case, true, "The current case")
            .on_hover_text("The same study on the case chosen on the left.");
        ui.separator();
        number::count_field(ui, "Values of α", &mut options.samples, [1, limits::PAPER_SAMPLES])
            .on_hover_text("For Table IV and Figure 7. The paper has 500, which is slow on its grid.");
        ui.label("values of α");
        ui.separator();
        let answer = reproduction(&model.request(grid));
        if let Some(paper) = &answer.value {
            widgets::progress::<Reproduce>(ui, &model.results, Place::ONLY, paper.progress(), answer.busy_for);
        }
    });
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

fn show_tables(ui: &mut Ui, model: &mut Model, tables: &[Table]) {
    let columns = ((ui.available_width() / FIGURE_SIZE[0]) as usize).clamp(1, tables.len());
    for row in tables.chunks(columns) {
        ui.columns(columns, |cells| {
            for (ui, table) in cells.iter_mut().zip(row) {
                ui.label(style::bold(&table.title));
                let headings = || table.headings.iter().map(|&heading| heading.into()).collect();
                let text = || TextTable { name: table.name.into(), headings: headings(), rows: table.rows.clone() };
                if let Some(action) = export_menu(ui, table.name, text) {
                    model.files.ask(action);
                }
                egui::Grid::new(table.name).striped(true).min_col_width(0.0).spacing([12.0, 1.0]).show(ui, |ui| {
                    for &heading in table.headings {
                        ui.label(style::aside(heading));
                    }
                    for row in &table.rows {
                        ui.end_row();
                        for cell in row {
                            ui.label(cell);
                        }
                    }
                    ui.end_row();
                });
            }
        });
        ui.add_space(8.0);
    }
}

impl Page for Paper {
    fn show(&mut self, ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>) {
        let source = "Huang, Milano and Tzounas, “Ill-Conditioned Power Flow Analysis Using a Quantized State-Based \
                      Approach”. Its times are from its own hardware.";
        Heading::saying("The paper's tables and figures, computed here", source).show(ui, model);
        toolbar(ui, model, grid);
        let (answer, figures) = (reproduction(&model.request(grid)), figures(&model.request(grid)).into_drawn());
        let Some(results) = answer.value else {
            match answer.error {
                Some(error) => ui.colored_label(ui.visuals().error_fg_color, error),
                None => ui.weak("Loading the grid…"),
            };
            return;
        };
        for caveat in results.caveats(&Settings::default()) {
            ui.colored_label(ui.visuals().warn_fg_color, caveat);
        }
        ui.separator();
        if let Some(index) = model.plotter.maximised.and_then(|index| index.checked_rem(figures.len())) {
            let options = Options { index, legend: true, ..Options::default() };
            layout::within(ui, ui.available_rect_before_wrap(), index, |ui| {
                model.plotter.show(ui, &figures[index], options)
            });
            return;
        }
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            show_tables(ui, model, &results.tables());
            show_figures(ui, model, &figures);
        });
    }
}
