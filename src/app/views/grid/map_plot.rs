//! One map or diagram on screen: its cached colours, and what the pointer does on it.

use std::sync::Arc;

use eframe::egui::{Label, Tooltip, Ui};

use crate::app::model::Model;
use crate::app::model::measurements::ShownMode;
use crate::app::plot::Options;
use crate::case::edit::Item;
use crate::experiment::grid_options::{BranchColour, BusColour, Moved};
use crate::experiment::views::View;
use crate::figure::grid::{GridPlot, Moment, describe, shade, shade_mode};
use crate::figure::network::{Network, Wiring};
use crate::figure::{Colour, ColourBar, Figure};
use crate::flow::Grid;
use crate::layout::Layout;
use crate::solver::Settings;
use crate::study::plane::streamlines::Bounds;
use crate::study::run::frame::Frame;

/// In pixels.
const REACH: f64 = 8.0;
/// On a map, a bus can be dragged once the layout's unit is this many pixels. Until then, dragging pans.
const GRIP: f64 = 25.0;

struct Wired {
    of: (Arc<Grid>, Arc<Layout>, Vec<Moved>),
    wiring: Arc<Wiring>,
}

struct Shaded {
    frame: Frame,
    /// The flag says whether the solution was known, and the address which run the differences are from.
    by: (BusColour, Option<BranchColour>, bool, Option<usize>),
    mode: Option<Arc<[f32]>>,
    network: Arc<Network>,
    colour_bars: Vec<ColourBar>,
}

#[derive(Default)]
pub struct MapPlot {
    /// `None` for the current run.
    pin: Option<Settings>,
    wired: Option<Wired>,
    shaded: Option<Shaded>,
    /// The bus under the pointer, which a drag would move.
    grabbed: Option<usize>,
    /// The whole map's extent, held still during a drag.
    extent: Option<Bounds>,
    /// What was in view in the last frame.
    pub bounds: Option<Bounds>,
}

fn moment<'a>(model: &'a Model, pin: Option<&Settings>) -> Option<Moment<'a>> {
    let run = pin.map_or(model.runs.shown(), |pin| model.runs.pins.get(pin))?;
    model.moment_of(run)
}

fn shown_mode<'a>(model: &'a Model, moment: Moment) -> Option<&'a ShownMode> {
    model
        .measurements
        .mode
        .as_ref()
        .filter(|mode| mode.settings == moment.run.settings && model.experiment.view == View::Explore)
}

impl MapPlot {
    pub fn layout(&self) -> Option<&Layout> {
        Some(&self.wired.as_ref()?.wiring.layout)
    }

    fn refresh(&mut self, model: &Model, moment: Moment, layout: &Arc<Layout>) {
        let grid = &moment.run.grid;
        let options = &model.experiment.grid;
        self.wired.take_if(|Wired { of, .. }| {
            !(Arc::ptr_eq(&of.0, grid) && Arc::ptr_eq(&of.1, layout) && of.2 == options.moved)
        });
        let Wired { wiring, .. } = self.wired.get_or_insert_with(|| Wired {
            of: (grid.clone(), layout.clone(), options.moved.clone()),
            wiring: Arc::new(Wiring::new(&grid.case, layout.adjusted(&grid.case, options.moves()))),
        });
        let mode = shown_mode(model, moment).map(|mode| mode.shape.clone());
        let by = (
            options.buses,
            options.branches,
            moment.run.solution.is_some(),
            moment.before.map(|before| before.frame.voltages.as_ptr().addr()),
        );
        let is_current = |old: &Shaded| {
            Arc::ptr_eq(&old.frame.voltages, &moment.frame.voltages)
                && Arc::ptr_eq(&old.network.wiring, wiring)
                && old.by == by
                && old.mode.as_ref().map(Arc::as_ptr) == mode.as_ref().map(Arc::as_ptr)
        };
        if !self.shaded.as_ref().is_some_and(is_current) {
            let (network, colour_bars) = mode
                .as_ref()
                .map_or_else(|| shade(moment, wiring, by.0, by.1), |shape| shade_mode(grid, wiring, shape));
            self.shaded = Some(Shaded { frame: moment.frame.clone(), by, mode, network, colour_bars });
        }
    }

    fn plot<'a>(&'a self, moment: Moment<'a>, chosen: &'a [usize], name: Option<&'a str>) -> Option<GridPlot<'a>> {
        let Shaded { network, colour_bars, .. } = self.shaded.as_ref()?;
        Some(GridPlot { moment, network, colour_bars, chosen, name })
    }

    /// Of the current run or of a pinned one, once it and the layout are there.
    pub fn figure(&mut self, model: &Model, pin: Option<&Settings>, name: Option<&str>) -> Option<Figure> {
        self.pin = pin.cloned();
        let moment = moment(model, pin)?;
        self.refresh(model, moment, model.layout()?);
        let chosen: Vec<usize> =
            model.experiment.buses.iter().filter_map(|&number| moment.run.grid.case.position_of(number)).collect();
        let mut figure = self.plot(moment, &chosen, name)?.figure();
        if let Some((mode, layout)) = shown_mode(model, moment).zip(self.layout()) {
            // The run's own marks would cover the few buses that a mode lives on.
            figure.title = mode.title.clone();
            figure.series.retain(|series| series.marker.is_none());
            figure.notes.retain(|_| figure.network.is_none());
            if let Some(slot) = (0..mode.shape.len()).max_by(|&a, &b| mode.shape[a].total_cmp(&mode.shape[b])) {
                let grid = &moment.run.grid;
                let point = layout.point(moment.run.grid.nodes[slot].bus as usize);
                figure.note(point, [4, 4], Colour::Text, format!("largest at {}", grid.bus_label(slot)));
            }
        }
        figure.name += if pin.is_some() { "-beside" } else { "" };
        Some(figure)
    }

    /// Returns what was clicked.
    pub fn show(&mut self, ui: &mut Ui, model: &mut Model, figure: Option<Figure>, index: usize) -> Option<Item> {
        let Some(mut figure) = figure else {
            ui.centered_and_justified(|ui| ui.weak("Laying out the grid…"));
            return None;
        };
        let held = ui.input(|input| input.pointer.any_down() || input.pointer.any_released());
        let extent = match self.extent {
            Some(extent) if held => extent,
            _ => figure.axes.each_ref().map(|axis| axis.range),
        };
        for (axis, range) in figure.axes.iter_mut().zip(extent) {
            axis.range = range;
        }
        let options = Options {
            index,
            drag_hint: self.grabbed.map(|_| "drag to move this bus"),
            describe: Some(&|_| None),
            ..Options::default()
        };
        let touch = model.plotter.show(ui, &figure, options);
        self.extent = Some(extent);
        self.bounds = Some(touch.bounds);

        let moment = moment(model, self.pin.as_ref())?;
        let plot = self.plot(moment, &[], None)?;
        let grid = moment.run.grid.clone();
        let item = touch.hovered.and_then(|point| plot.item_at(point, REACH * touch.pixel));
        if let Some(item) = item {
            Tooltip::for_widget(&touch.response)
                .at_pointer()
                .gap(14.0)
                .show(|ui| ui.add(Label::new(describe(moment, item)).extend()));
        }
        let has_grip = plot.is_diagram() || f64::from(plot.network.wiring.layout.unit) > GRIP * touch.pixel;
        if !held {
            self.grabbed = if let (Some(Item::Bus(bus)), true) = (item, has_grip) { Some(bus) } else { None };
        }
        if let Some((bus, point)) = self.grabbed.and_then(|bus| grid.case.buses.get(bus)).zip(touch.dragged) {
            model.experiment.grid.put(bus.number, point);
        }
        let clicked = touch.clicked.and(item)?;
        if let (Item::Bus(bus), Some(current)) = (clicked, model.grid())
            && let Some(slot) = current.slot_of_number(grid.case.buses[bus].number)
        {
            model.choose_bus(&current, slot, ui.input(|input| input.modifiers.shift));
        }
        Some(clicked)
    }
}
