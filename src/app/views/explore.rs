//! Explore: one run, step by step.

use std::sync::Arc;

use eframe::egui::{self, Frame, Margin, Rect, Ui};

use super::bus_table::BusTable;
use super::grid::MapPlot;
use super::step_by_hand::StepByHand;
use super::{Page, bus_chooser, inspector, iteration_table, timeline};
use crate::app::model::Model;
use crate::app::model::measurements::ShownMode;
use crate::app::plot::{Options, Touch, layout, legend};
use crate::app::widgets;
use crate::experiment::Experiment;
use crate::experiment::lesson::Click;
use crate::experiment::views::Panel;
use crate::figure;
use crate::figure::geometry::Viewport;
use crate::figure::run::explore;
use crate::figure::run::spectrum;
use crate::figure::run::spectrum::Cloud;
use crate::figure::{Colour, EDGE, Figure};
use crate::flow::Grid;
use crate::formatting;
use crate::solver::{Choice, Settings, StepRule};
use crate::study::stability::convergence::Local;
use crate::study::stability::spectrum::Mode;

/// With less height than this, many plots are too low to read. It includes their legend and the timeline.
const ROOM_FOR_MANY_PLOTS: f32 = 460.0;
const FEW_PLOTS: usize = 3;

#[derive(Default)]
pub struct Explore {
    table: BusTable,
    map: MapPlot,
    hand: StepByHand,
    /// Whether the formulas are wanted even where they squeeze the plots.
    keeps_formulas: bool,
}

impl Page for Explore {
    fn show(&mut self, ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>) {
        let has_many_plots = model.scene.explore.plots.len() > FEW_PLOTS && model.plotter.maximised.is_none();
        let is_short = has_many_plots && ui.available_height() - inspector::height(ui) < ROOM_FOR_MANY_PLOTS;
        widgets::toolbar(ui, model.is_bare(), |ui| {
            widgets::toggles(ui, Panel::ALL, &mut model.scene.explore.plots);
            if model.scene.explore.plots.iter().any(|panel| matches!(panel, Panel::ZPlane | Panel::SPlane)) {
                ui.checkbox(&mut model.scene.explore.spectrum, "Spectrum").on_hover_text(
                    "Measure the eigenvalues of the timeline's step, and draw them on the z- and s-planes.",
                );
                ui.checkbox(&mut model.scene.explore.whole_spectrum, "All of it")
                    .on_hover_text("Widen the z-plane to hold every measured point.");
            }
            bus_chooser::show(ui, model, grid);
            if is_short {
                ui.checkbox(&mut self.keeps_formulas, "Formulas")
                    .on_hover_text("Write out the timeline's step. In a window this low, that squeezes the plots.");
            }
        });
        if model.staging.clicks(Click::Eigenvector) && model.measurements.mode.is_none() {
            model.measurements.mode = worst_mode(model);
        }
        egui::Panel::bottom("timeline").frame(Frame::new().inner_margin(Margin { top: 5, ..Margin::ZERO })).show(
            ui,
            |ui| {
                timeline::show(ui, model);
                if !model.is_bare() && (self.keeps_formulas || !is_short) {
                    inspector::show(ui, model);
                }
            },
        );
        let (scene, slots) = (&model.scene, model.scene.slots(grid));
        let traces = model.traces();
        let panels = scene.explore.plots.clone();
        let figure = |&panel: &Panel| match panel {
            Panel::Nose => {
                Some(figure::run::nose::figure(model.measurements.noses(grid, scene), scene, model.runs.shown()))
            }
            Panel::AlongTheStep => {
                let along = model.step_to_go_along().and_then(|k| model.measurements.along(grid, &scene.settings, k));
                // A run that has only just started has not reached the step yet.
                let runs = [&model.runs.current, &model.runs.previous].into_iter().flatten();
                let run = runs.clone().find(|run| along.is_some_and(|(along, _)| run.steps.len() >= along.k));
                Some(figure::run::along::figure(along, run.or(model.runs.shown())))
            }
            _ => explore::figure(panel, &traces, grid, &slots, &scene.explore),
        };
        let mut figures: Vec<Option<Figure>> = panels.iter().map(figure).collect();
        for figure in figures
            .iter_mut()
            .flatten()
            .filter(|figure| figure.name == "z-plane" && model.measurements.awaits_a_spectrum())
        {
            figure.note([EDGE, -EDGE], [-1, 1], Colour::Muted, "measuring…");
        }
        for figure in figures.iter_mut().flatten() {
            model.plotter.spotlight.hide_series(figure);
        }
        if let Some(run) = legend::of_traces(ui, &traces, figures.iter().flatten()) {
            model.hide_or_show(run);
        }
        let area = ui.available_rect_before_wrap();
        for (index, cell) in model.plotter.arrange(area, cells(area, &panels)) {
            layout::within(ui, cell, panels[index] as usize, |ui| match figures[index].take() {
                Some(figure) if matches!(panels[index], Panel::StepSize | Panel::AlongTheStep) => {
                    self.hand.show(ui, model, figure, index)
                }
                Some(figure) => plot(ui, model, &figure, panels[index], index),
                None if panels[index] == Panel::Map => {
                    let pin = model
                        .measurements
                        .mode
                        .as_ref()
                        .map(|mode| mode.settings.clone())
                        .filter(|settings| *settings != model.scene.settings);
                    let figure = self.map.figure(model, pin.as_ref(), None);
                    legend::show(ui, &figure);
                    self.map.show(ui, model, figure, index);
                }
                None if panels[index] == Panel::Iterations => iteration_table::show(ui, model, grid, index),
                None => self.table.show(ui, model, grid, index),
            });
        }
    }

    fn forget_case(&mut self) {
        *self = Self { keeps_formulas: self.keeps_formulas, ..Self::default() };
    }
}

/// Among many plots, and where they follow one another, the z- and s-planes share a cell.
fn cells(area: Rect, panels: &[Panel]) -> Vec<Rect> {
    let groups: Vec<_> =
        panels.chunk_by(|&a, &b| (a, b) == (Panel::ZPlane, Panel::SPlane) && panels.len() > 3).collect();
    layout::cells(area, groups.len())
        .into_iter()
        .zip(groups)
        .flat_map(|(cell, group)| layout::split(cell, 0, group.len()))
        .collect()
}

fn plot(ui: &mut Ui, model: &mut Model, figure: &Figure, panel: Panel, index: usize) {
    let scene = &mut model.scene;
    let local = Local::of(&scene.settings, scene.explore.distortion).filter(|_| scene.settings.rule().is_some());
    let sets_h = local.filter(|_| matches!(panel, Panel::ZPlane | Panel::DecayRate | Panel::Contraction));
    let touch = model.plotter.show(
        ui,
        figure,
        Options {
            index,
            drag_hint: sets_h.map(|_| "drag to set h").or((panel == Panel::Nose).then_some("drag to set the load")),
            ..Options::default()
        },
    );
    if let (Some(local), Some([x, _])) = (sets_h, touch.dragged) {
        fix_step(scene, if panel == Panel::ZPlane { local.h_for_z(x) } else { x });
    }
    if let Some([x, _]) = touch.dragged.or(touch.clicked).filter(|_| panel == Panel::Nose) {
        scene.settings.load_scale = formatting::significant(x.max(0.0), 4).parse().unwrap_or(1.0);
    }
    if let Some(mode) = clicked_mode(model, figure, panel, &touch) {
        model.measurements.mode = Some(mode);
        let plots = &mut model.scene.explore.plots;
        if !plots.contains(&Panel::Map) {
            plots.push(Panel::Map);
        }
        model.plotter.maximised = model.plotter.maximised.and(plots.iter().position(|&panel| panel == Panel::Map));
    }
    if let Some([k, _]) = touch.clicked.filter(|_| figure.axes[0].whole) {
        model.playback.go_to(k.round() as usize, model.runs.last_step());
    }
}

fn shown_mode(model: &Model, cloud: &Cloud, mode: &Mode, words: &str) -> ShownMode {
    ShownMode {
        settings: cloud.trace.run.settings.clone(),
        k: model.playback.k(model.runs.last_step()),
        title: format!("Eigenvector of {words}, step {} of {}", cloud.step.k, cloud.trace.name),
        shape: mode.shape.clone(),
    }
}

fn worst_mode(model: &Model) -> Option<ShownMode> {
    let traces = model.traces();
    let cloud = Cloud::of(&traces).find(|cloud| cloud.trace.run.settings == model.scene.settings)?;
    let (mode, z) = *cloud.zs().first()?;
    Some(shown_mode(model, &cloud, mode, &spectrum::in_z(z, 1.0).1))
}

fn clicked_mode(model: &Model, figure: &Figure, panel: Panel, touch: &Touch) -> Option<ShownMode> {
    const REACH: f64 = 14.0;
    let place: spectrum::Placing = match panel {
        Panel::ZPlane => spectrum::in_z,
        Panel::SPlane => spectrum::in_s,
        _ => return None,
    };
    let view =
        Viewport { figure, bounds: touch.bounds, size: <[f32; 2]>::from(touch.response.rect.size()).map(f64::from) };
    let click = view.pixel(touch.clicked?);
    let traces = model.traces();
    let near = |cloud: Cloud| {
        let distance = |point| (view.pixel(point)[0] - click[0]).hypot(view.pixel(point)[1] - click[1]);
        // An arrow at the edge covers the dots under it.
        let size = |point: [f64; 2]| if point.iter().any(|part| part.is_infinite()) { REACH / 2.0 } else { 0.0 };
        let (distance, mode, words) = cloud
            .points(figure, place)
            .map(|(mode, _, point, words)| (distance(point) - size(point), mode, words))
            .min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some((distance, shown_mode(model, &cloud, mode, &words)))
    };
    Cloud::of(&traces)
        .filter_map(near)
        .filter(|(distance, _)| *distance < REACH)
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, mode)| mode)
}

/// Only under a fixed rule does the point stay where it is put.
fn fix_step(scene: &mut Experiment, h: f64) {
    let settings = &mut scene.settings;
    settings.h = formatting::number(h.clamp(0.01, 1000.0)).parse().unwrap_or(settings.h);
    settings.step = (Settings::new(settings.method).rule() != Some(StepRule::Fixed)).then_some(StepRule::Fixed);
}
