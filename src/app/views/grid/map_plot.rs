//! One map or diagram on screen, and what the pointer does on it.

use std::sync::Arc;

use eframe::egui::{Label, Tooltip, Ui};

use crate::app::model::Model;
use crate::app::plot::Options;
use crate::case::edit::Item;
use crate::figure::Figure;
use crate::figure::grid::{GridPlot, describe};
use crate::figure::network::Wiring;
use crate::layout::Layout;
use crate::study::plane::streamlines::Bounds;

/// In pixels.
const REACH: f64 = 8.0;
/// On a map, a bus can be dragged once the layout's unit is this many pixels. Until then, dragging pans.
const GRIP: f64 = 25.0;

#[derive(Default)]
pub struct MapPlot {
    /// What was drawn in the last frame.
    wiring: Option<Arc<Wiring>>,
    /// The bus under the pointer, which a drag would move.
    grabbed: Option<usize>,
    /// The whole map's extent, held still during a drag.
    extent: Option<Bounds>,
    /// What was in view in the last frame.
    pub bounds: Option<Bounds>,
}

impl MapPlot {
    pub fn layout(&self) -> Option<&Layout> {
        Some(&self.wiring.as_ref()?.layout)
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

        let (settings, network) = figure.subject.as_ref()?;
        self.wiring = Some(network.wiring.clone());
        let moment = model.moment_of(model.runs.with(settings)?)?;
        let plot = GridPlot { moment, network, colour_bars: &[], chosen: &[], name: None };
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
