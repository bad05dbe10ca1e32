//! Explore: one run, step by step.

use std::sync::Arc;

use eframe::egui::{self, Frame, Margin, Rect, Ui};

use super::bus_table::BusTable;
use super::grid::MapPlot;
use super::{Page, bus_chooser, inspector, timeline};
use crate::app::model::Model;
use crate::app::plot::{Options, layout, legend};
use crate::app::widgets;
use crate::experiment::Experiment;
use crate::experiment::views::Panel;
use crate::figure::{Figure, explore};
use crate::flow::Grid;
use crate::formatting;
use crate::solver::{Choice, Settings, StepRule};
use crate::study::stability::convergence::Local;

#[derive(Default)]
pub struct Explore {
    table: BusTable,
    map: MapPlot,
}

impl Page for Explore {
    fn show(&mut self, ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>) {
        ui.horizontal_wrapped(|ui| {
            widgets::toggles(ui, Panel::ALL, &mut model.scene.explore.plots);
            bus_chooser::show(ui, model, grid);
        });
        egui::Panel::bottom("timeline").frame(Frame::new().inner_margin(Margin { top: 5, ..Margin::ZERO })).show(
            ui,
            |ui| {
                timeline::show(ui, model);
                inspector::show(ui, model);
            },
        );
        let (scene, slots) = (&model.scene, model.scene.slots(grid));
        let mut traces = model.runs.traces(&scene.pinned);
        traces.upto = model.playback.upto(model.runs.last_step());
        let panels = scene.explore.plots.clone();
        let figures: Vec<Option<Figure>> =
            panels.iter().map(|&panel| explore::figure(panel, &traces, grid, &slots, &scene.explore)).collect();
        legend::show(ui, figures.iter().flatten());
        let area = ui.available_rect_before_wrap();
        for (index, cell) in model.plotter.arrange(area, cells(area, &panels)) {
            layout::within(ui, cell, panels[index] as usize, |ui| match &figures[index] {
                Some(figure) => plot(ui, model, figure, panels[index], index),
                None if panels[index] == Panel::Map => {
                    let figure = self.map.figure(model, None, None);
                    legend::show(ui, &figure);
                    self.map.show(ui, model, figure, index);
                }
                None => self.table.show(ui, model, grid, index),
            });
        }
    }

    fn forget_case(&mut self) {
        *self = Self::default();
    }
}

/// Where they follow one another, the z- and s-planes share a cell.
fn cells(area: Rect, panels: &[Panel]) -> Vec<Rect> {
    let groups: Vec<_> = panels.chunk_by(|&a, &b| (a, b) == (Panel::ZPlane, Panel::SPlane)).collect();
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
        Options { index, drag_hint: sets_h.map(|_| "drag to set h"), ..Options::default() },
    );
    if let (Some(local), Some([x, _])) = (sets_h, touch.dragged) {
        fix_step(scene, if panel == Panel::ZPlane { local.h_for_z(x) } else { x });
    }
    if let Some([k, _]) = touch.clicked.filter(|_| figure.axes[0].whole) {
        model.playback.go_to(k.round() as usize, model.runs.last_step());
    }
}

/// Only under a fixed rule does the point stay where it is put.
fn fix_step(scene: &mut Experiment, h: f64) {
    let settings = &mut scene.settings;
    settings.h = formatting::number(h.clamp(0.01, 1000.0)).parse().unwrap_or(settings.h);
    settings.step = (Settings::new(settings.method).rule() != Some(StepRule::Fixed)).then_some(StepRule::Fixed);
}
