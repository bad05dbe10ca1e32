//! Explore: one run, step by step.

use std::sync::Arc;

use eframe::egui::{Rect, Ui, vec2};

use super::bus_table::BusTable;
use super::grid::MapPlot;
use super::step_by_hand::StepByHand;
use super::{Heading, Page, iteration_table, plot_menu, timeline};
use crate::app::model::Model;
use crate::app::plot::{Options, Touch, layout, legend};
use crate::app::style;
use crate::experiment::views::Plot;
use crate::figure::explore::angles;
use crate::figure::explore::definition::{Click, Content, Definition, Drag};
use crate::figure::geometry::Viewport;
use crate::figure::request::Eigenvector;
use crate::figure::run::headline::NAMED_RUNS;
use crate::figure::run::spectrum;
use crate::figure::run::spectrum::Cloud;
use crate::figure::run::traces::RunKey;
use crate::figure::view::{self, Figures};
use crate::figure::{Figure, Point};
use crate::flow::Grid;
use crate::limits;

/// The part of the height that the path and the plot beside it take.
const UPPER_ROW: f32 = 0.55;

#[derive(Default)]
pub struct Explore {
    table: BusTable,
    map: MapPlot,
    hand: StepByHand,
}

impl Page for Explore {
    fn show(&mut self, ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>) {
        timeline::show(ui, model);
        let plots = model.experiment.explore.plots.clone();
        let Figures { plots: mut figures, legend: runs, .. } = view::explore::figures(&model.request(grid));
        for figure in figures.iter_mut().flatten() {
            model.plotter.spotlight.hide_series(figure);
        }
        heading(model, &runs).show_with_corner(ui, model, |ui, model| plot_menu::show(ui, model, grid));
        if runs.len() > NAMED_RUNS
            && !model.plotter.is_on_a_slide
            && let Some(run) = legend::with_runs(ui, &runs, [])
        {
            model.hide_or_show(run);
        }
        // Each cell gives up some room at its right and at its foot.
        let air = vec2(1.0, 0.7) * style::air(ui);
        let area = ui.available_rect_before_wrap();
        let area = area.with_max_x(area.right() + air.x);
        for (index, cell) in model.plotter.arrange(area, cells(area, &plots)) {
            let cell = Rect::from_min_max(cell.min, (cell.max - air).round());
            let plot = plots[index].definition();
            layout::within(ui, cell, plots[index] as usize, |ui| match plot.content {
                Content::Figure(_) => {
                    if let Some(figure) = figures[index].take() {
                        let options = Options { index, legend: true, named_above: &runs, ..Options::default() };
                        self.show_figure(ui, model, figure, plot, options);
                    }
                }
                Content::Map(_) => {
                    legend::show(ui, &figures[index]);
                    self.map.show(ui, model, figures[index].take(), index);
                }
                Content::BusTable => self.table.show(ui, model, grid, index),
                Content::IterationTable => iteration_table::show(ui, model, grid, index),
            });
        }
    }
}

fn heading(model: &Model, runs: &[RunKey]) -> Heading {
    // The run's own ending would seem to contradict the regions.
    if model.experiment.shows_only_a_model() {
        return Heading::saying("A model: η and ε redraw the regions, and do not change the run.", "");
    }
    Heading::of_runs(model, runs.to_vec())
}

/// The path gets the largest cell. Among many plots, and where they follow one another, the z- and s-planes share a cell.
fn cells(area: Rect, plots: &[Plot]) -> Vec<Rect> {
    if let [Plot::Path, _, _, _, _] = plots {
        let (upper, lower) = area.split_top_bottom_at_fraction(UPPER_ROW);
        let (path, beside) = upper.split_left_right_at_fraction(0.58);
        let upper = [path.with_max_x(path.right().round() - 12.0), beside.with_min_x(beside.left().round())];
        return upper.into_iter().chain(layout::split(lower, 0, 3)).collect();
    }
    let groups: Vec<_> = plots.chunk_by(|&a, &b| (a, b) == (Plot::ZPlane, Plot::SPlane) && plots.len() > 3).collect();
    layout::cells(area, groups.len())
        .into_iter()
        .zip(groups)
        .flat_map(|(cell, group)| layout::split(cell, 0, group.len()))
        .collect()
}

impl Explore {
    fn show_figure(&mut self, ui: &mut Ui, model: &mut Model, figure: Figure, plot: &Definition, options: Options) {
        let (drag_hint, set) = match plot.drag {
            Drag::Sets { hint, set } => (Some(hint), Some(set)),
            _ => (None, None),
        };
        let touch = match plot.drag {
            Drag::StepSize | Drag::StepOnShow(_) => self.hand.show(ui, model, figure.clone(), plot, options),
            _ => model.plotter.show(ui, &figure, Options { drag_hint, ..options }),
        };
        let mut dragged = touch.dragged;
        match (plot.click, touch.clicked) {
            (Click::Nothing, _) | (_, None) => {}
            (Click::ChoosesBus, Some(point)) => toggle_bus(model, point),
            (Click::Drags, clicked) => dragged = clicked,
            (Click::GoesToStep, Some([k, _])) => model.playback.go_to(k.round() as usize, model.runs.last_step()),
            (Click::ShowsEigenvector(place), Some(_)) => {
                if let Some(mode) = clicked_mode(model, &figure, place, &touch) {
                    show_on_the_map(model, mode);
                }
            }
        }
        if let Some((set, point)) = set.zip(dragged) {
            set(&mut model.experiment, point);
        }
    }
}

fn toggle_bus(model: &mut Model, point: Point) {
    let Some(run) = model.runs.shown() else { return };
    let Some(bus) = angles::bus_at(run, &model.experiment.explore, point).map(|slot| run.grid.number(slot)) else {
        return;
    };
    let buses = &mut model.experiment.buses;
    if buses.contains(&bus) {
        buses.retain(|&other| other != bus);
    } else {
        buses.push(bus);
        buses.drain(..buses.len().saturating_sub(limits::CHOSEN_BUSES));
    }
}

fn show_on_the_map(model: &mut Model, mode: Eigenvector) {
    model.eigenvector = Some((mode, model.playback.k(model.runs.last_step())));
    let plots = &mut model.experiment.explore.plots;
    if !plots.contains(&Plot::Map) {
        plots.push(Plot::Map);
    }
    model.plotter.maximised = model.plotter.maximised.and(plots.iter().position(|&plot| plot == Plot::Map));
}

fn clicked_mode(model: &Model, figure: &Figure, place: spectrum::Placing, touch: &Touch) -> Option<Eigenvector> {
    const REACH: f64 = 14.0;
    let view =
        Viewport { figure, bounds: touch.bounds, size: <[f32; 2]>::from(touch.response.rect.size()).map(f64::from) };
    let click = view.pixel(touch.clicked?);
    let grid = model.grid()?;
    let traces = view::explore::traces(&model.request(&grid), &model.runs);
    let near = |cloud: Cloud| {
        let distance = |point| (view.pixel(point)[0] - click[0]).hypot(view.pixel(point)[1] - click[1]);
        // An arrow at the edge covers the dots under it.
        let size = |point: [f64; 2]| if point.iter().any(|part| part.is_infinite()) { REACH / 2.0 } else { 0.0 };
        let (distance, mode, words) = cloud
            .points(figure, place)
            .map(|(mode, _, point, words)| (distance(point) - size(point), mode, words))
            .min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some((distance, cloud.eigenvector(mode, &words)))
    };
    Cloud::of(&traces)
        .filter_map(near)
        .filter(|(distance, _)| *distance < REACH)
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, mode)| mode)
}
