//! Paper: the published tables and figures, computed here.

use std::sync::Arc;

use eframe::egui::{self, ScrollArea, Sense, Ui, vec2};

use super::Page;
use crate::app::model::Model;
use crate::app::plot::{Options, layout};
use crate::app::style;
use crate::app::widgets::table::export_menu;
use crate::app::widgets::{self, number};
use crate::app::worker::{Host, Priority, Task};
use crate::experiment::Source;
use crate::experiment::views::PaperOptions;
use crate::figure::export::TextTable;
use crate::figure::{self, Figure};
use crate::flow::Grid;
use crate::limits;
use crate::solver::Settings;
use crate::study::tuning::paper::{self, Progress, Reproduction, Table};

const FIGURE_SIZE: [f32; 2] = [365.0, 290.0];

enum Event {
    Prepared(Result<Box<Reproduction>, String>),
    Advanced(Progress),
}

pub struct Paper {
    task: Task<PaperOptions, Event>,
    results: Option<Result<Box<Reproduction>, String>>,
    figures: Vec<Figure>,
    on_own_case: bool,
}

impl Paper {
    pub fn new(host: &Host) -> Self {
        Self { task: Task::new(host), results: None, figures: Vec::new(), on_own_case: false }
    }

    fn toolbar(&mut self, ui: &mut Ui, options: &mut PaperOptions) {
        ui.horizontal_wrapped(|ui| {
            ui.selectable_value(&mut options.own_case, false, "The paper's grid").on_hover_text(paper::CASE);
            ui.selectable_value(&mut options.own_case, true, "The current case")
                .on_hover_text("The same study on the case chosen on the left.");
            ui.separator();
            number::count_field(ui, "Values of α", &mut options.samples, [1, limits::PAPER_SAMPLES])
                .on_hover_text("For Table IV and Figure 7. The paper has 500, which is slow on its grid.");
            ui.label("values of α");
            ui.separator();
            let busy = self.task.worker.is_busy();
            if let Some(Ok(results)) = &self.results
                && widgets::progress(ui, results.progress(), busy.then(|| self.task.elapsed()))
            {
                if busy { self.task.worker.cancel() } else { self.task.forget() }
            }
        });
    }

    fn show_figures(&self, ui: &mut Ui, model: &mut Model) {
        let columns = ((ui.available_width() / FIGURE_SIZE[0]) as usize).max(1);
        for (row, figures) in self.figures.chunks(columns).enumerate() {
            let (area, _) = ui.allocate_exact_size(vec2(ui.available_width() - 8.0, FIGURE_SIZE[1]), Sense::hover());
            for ((index, figure), cell) in (row * columns..).zip(figures).zip(layout::split(area, 0, columns)) {
                let options = Options { index, legend: true, in_scroll_area: true, ..Options::default() };
                if ui.is_rect_visible(cell) {
                    layout::within(ui, cell, index, |ui| model.plotter.show(ui, figure, options));
                }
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
    fn show(&mut self, ui: &mut Ui, model: &mut Model, _: &Arc<Grid>) {
        self.toolbar(ui, &mut model.experiment.paper);
        let results = match &self.results {
            Some(Ok(results)) => results,
            Some(Err(error)) => {
                ui.colored_label(ui.visuals().error_fg_color, error);
                return;
            }
            None => {
                ui.weak("Loading the grid…");
                return;
            }
        };
        for caveat in results.caveats(&Settings::default()) {
            ui.colored_label(ui.visuals().warn_fg_color, caveat);
        }
        ui.separator();
        if let Some(index) = model.plotter.maximised.and_then(|index| index.checked_rem(self.figures.len())) {
            let options = Options { index, legend: true, ..Options::default() };
            layout::within(ui, ui.available_rect_before_wrap(), index, |ui| {
                model.plotter.show(ui, &self.figures[index], options)
            });
            return;
        }
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            show_tables(ui, model, &results.tables());
            self.show_figures(ui, model);
        });
    }

    fn request(&mut self, model: &Model, grid: &Arc<Grid>) {
        let options = &model.experiment.paper;
        if !self.task.ask(options, Priority::Lengthy) {
            return;
        }
        self.results = None;
        self.on_own_case = options.own_case;
        let at_hand = (options.own_case || model.experiment.case == Source::Bundled(paper::CASE)).then(|| grid.clone());
        let samples = options.samples;
        self.task.start(options.clone(), move |workspace, emit| {
            let load = || {
                Source::Bundled(paper::CASE)
                    .load(false, &Default::default())
                    .map(|case| case.grid)
                    .map_err(|error| error.to_string())
            };
            let prepared = at_hand
                .map_or_else(load, Ok)
                .and_then(|grid| Reproduction::new(&grid, &Settings::default(), &[], samples));
            emit(Event::Prepared(prepared.clone().map(Box::new)));
            if let Ok(paper) = &prepared {
                paper.solve(&workspace.pool(), |progress| emit(Event::Advanced(progress)));
            }
        });
    }

    fn receive(&mut self) {
        let events = self.task.worker.receive();
        let changed = !events.is_empty();
        for event in events {
            match (event, &mut self.results) {
                (Event::Prepared(results), _) => self.results = Some(results),
                (Event::Advanced(progress), Some(Ok(results))) => results.apply(progress),
                (Event::Advanced(_), _) => {}
            }
        }
        if let (true, Some(Ok(results))) = (changed, &self.results) {
            self.figures = figure::tuning::paper::figures(results);
        }
    }

    fn forget_case(&mut self) {
        if self.on_own_case {
            self.task.worker.cancel();
            self.task.forget();
        }
    }

    fn long_work(&self) -> Option<usize> {
        let [done, total] = self
            .results
            .as_ref()
            .and_then(|results| results.as_ref().ok())
            .map_or([0, 1], |results| results.progress());
        self.is_busy().then_some(100 * done / total.max(1))
    }

    fn stop(&mut self) {
        self.task.worker.cancel();
    }

    fn is_busy(&self) -> bool {
        self.task.worker.is_busy()
    }

    fn status(&self, _: &Model) -> Option<String> {
        Some("Huang, Milano and Tzounas, “Ill-Conditioned Power Flow Analysis Using a Quantized State-Based Approach”. Its times are from its own hardware. This view keeps to the default settings.".into())
    }
}
