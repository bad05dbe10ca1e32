//! The Flow view's plane of starts: basins behind, the methods' steps in front.

use std::sync::Arc;

use eframe::egui::Ui;

use super::{Heading, bus_chooser};
use crate::app::model::Model;
use crate::app::plot::{Options, layout};
use crate::app::style;
use crate::app::widgets::{self, number};
use crate::experiment::views::{FlowOptions, Polar, SliceAxis, View};
use crate::experiment::{Experiment, Source};
use crate::figure::plane::flow::scales;
use crate::figure::request::Request;
use crate::figure::view::flow::{self, FINEST_SIDE};
use crate::flow::Grid;
use crate::formatting::{self, rounded, typeset};
use crate::solver::{Choice, Settings, Status};
use crate::study::plane::basin::Plane;
use crate::study::plane::streamlines::Bounds;

#[derive(Default)]
pub struct PlanePage {
    /// What is on screen, in the solver's units.
    bounds: Option<Bounds>,
    /// Doublings of the map's side.
    refinements: u32,
}

impl PlanePage {
    fn request<'a>(&self, model: &'a Model, grid: &'a Arc<Grid>) -> Request<'a> {
        let mut request = model.request(grid);
        (request.viewing.plane_in_view, request.viewing.refinements) = (self.bounds, self.refinements);
        request
    }

    pub fn show(&mut self, ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>) {
        self.toolbar(ui, model, grid);
        let figures = flow::figures(&self.request(model, grid)).into_drawn();
        let scales = match model.experiment.flow.plane(grid) {
            Ok(plane) => scales(plane),
            Err(why) => {
                ui.colored_label(ui.visuals().warn_fg_color, why);
                return;
            }
        };
        let area = ui.available_rect_before_wrap();
        let cells = layout::split(area, usize::from(area.width() < 1.1 * area.height()), figures.len()).collect();
        let before = self.bounds;
        for (index, cell) in model.plotter.arrange(area, cells) {
            let options =
                Options { index, legend: true, drag_hint: Some("drag the start; wheel to zoom"), ..Options::default() };
            let touch = layout::within(ui, cell, index, |ui| model.plotter.show(ui, &figures[index], options));
            // A slide's own zoom is known before it is drawn, so its map can be computed ahead.
            let is_the_slides = model.plotter.is_on_a_slide && !model.plotter.is_zoomed();
            self.bounds = (!is_the_slides).then(|| [0, 1].map(|i| touch.bounds[i].map(|edge| edge / scales[i])));
            if let Some(start) = touch.dragged.or(touch.clicked) {
                model.experiment.flow.start = Some(start.map(|value| rounded(value, 7)));
            }
        }
        if self.bounds != before {
            ui.ctx().request_repaint();
        }
    }

    fn toolbar(&mut self, ui: &mut Ui, model: &mut Model, grid: &Grid) {
        widgets::toolbar(ui, model.is_bare(), |ui| {
            let options = &mut model.experiment.flow;
            ui.checkbox(&mut options.basin, "Basins")
                .on_hover_text("Colour each start by the solution that it reaches, and shade it by the cost.");
            ui.checkbox(&mut options.every_method, "Every method")
                .on_hover_text("Draw the steps of all seven methods.");
            ui.label("Beside");
            widgets::choose_or(ui, "Beside", Some("nothing"), &mut options.beside, 100.0)
                .on_hover_text("A second method, to set beside this one.");
            if options.basin && flow::side(grid, self.refinements) < FINEST_SIDE {
                self.refinements +=
                    u32::from(ui.button("Finer").on_hover_text("Try four times as many starts.").clicked());
            }
            if options.start.is_some()
                && ui.button("Reset start").on_hover_text("Go back to the start that the controls give.").clicked()
            {
                options.start = None;
            }
            if let Some(percent) = model.results.percent_done(View::Flow.label()) {
                ui.label(style::aside(format!("{percent} %")));
            }
        });
        if grid.nodes.len() > 2 && !model.plotter.is_on_a_slide {
            ui.horizontal_wrapped(|ui| {
                choose_slice(ui, &mut model.experiment.flow, grid);
                if model.experiment.lesson.is_none() && ui.button("Close the slice").clicked() {
                    (model.experiment.flow.axes, model.experiment.flow.start) = (None, None);
                }
                offer_two_buses(ui, model);
            });
        }
    }

    /// How the current method fares from the dragged start.
    pub fn heading(&self, model: &Model) -> Option<Heading> {
        let grid = model.grid()?;
        let plane = model.experiment.flow.plane(&grid).ok()?;
        let traced = flow::traced(&self.request(model, &grid), plane)?;
        let path = traced.paths.first()?;
        let method = path.settings()?.method.label();
        let steps = formatting::count(path.points.len() - 1, "step");
        let place = |point: &[f64; 2]| {
            let part = |i: usize| {
                let quantity = Polar::of_side(plane.0[i].side);
                format!("{} = {} {}", quantity.label(), typeset(point[i] * quantity.scale()), quantity.unit())
            };
            format!("{} and {}", part(0), part(1))
        };
        let start = place(path.points.first()?);
        let end = place(path.points.last()?);
        let (headline, details) = match path.status {
            Status::Converged => (format!("converges in {steps}"), format!("It starts at {start}, and ends at {end}")),
            _ => (format!("has not converged after {steps}"), format!("It starts at {start}")),
        };
        Some(Heading::saying(&format!("From this start, {method} {headline}."), &details).with_the_room_of_a_run())
    }
}

pub fn offer_two_buses(ui: &mut Ui, model: &mut Model) {
    if ui.button("Open the two-bus case").on_hover_text("With two buses, the whole flow fits in one plane.").clicked() {
        // A start that was chosen to be poor on this grid would mean something else on that one.
        let (view, page) = (model.experiment.view, model.experiment.flow.page);
        model.files.open_experiment(Experiment {
            view,
            settings: Settings::new(model.experiment.settings.method),
            flow: FlowOptions { page, ..FlowOptions::default() },
            ..Experiment::on(Source::Bundled("case2"))
        });
    }
}

pub fn offer_a_slice(ui: &mut Ui, options: &mut FlowOptions, grid: &Grid) {
    let help = "Change two variables of the start, and see where the method ends from each start.";
    if ui.button("Map a slice of the starts").on_hover_text(help).clicked() {
        options.axes = slice_on_show(options, grid);
    }
}

fn slice_on_show(options: &FlowOptions, grid: &Grid) -> Option<[SliceAxis; 2]> {
    let of_plane = |plane: Plane| {
        plane.0.map(|axis| SliceAxis { bus: grid.number(axis.slot), quantity: Polar::of_side(axis.side) })
    };
    options.axes.or_else(|| options.plane(grid).ok().map(of_plane))
}

fn choose_slice(ui: &mut Ui, options: &mut FlowOptions, grid: &Grid) {
    let Some(before) = slice_on_show(options, grid) else { return };
    let mut axes = before;
    for (axis, (name, words)) in axes.iter_mut().zip([("x", "Slice through"), ("y", "and")]) {
        ui.label(words).on_hover_text(
            "Only these two variables of the start change. The others stay where the controls put them.",
        );
        widgets::choose(ui, &format!("Quantity of the {name} axis"), &mut axis.quantity, 36.0);
        ui.label("at bus");
        let typed = number::entry(ui, &format!("Bus of the {name} axis"), axis.bus.to_string(), 54.0, |text| {
            bus_chooser::bus(text, grid)
        });
        axis.bus = typed.1.unwrap_or(axis.bus);
    }
    if axes != before {
        options.axes = Some(axes);
        options.start = None;
    }
}
