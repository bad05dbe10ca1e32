//! Flow: the Newton flow and its basins, the bus voltages as phasors, and QSS1.

use std::sync::Arc;

use eframe::egui::Ui;

use super::plane::{PlanePage, offer_a_slice, offer_two_buses};
use super::{Heading, Page, timeline};
use crate::app::model::Model;
use crate::app::plot::{Options, Touch, layout};
use crate::app::widgets::number::{Dial, QSS1_QUANTUM};
use crate::app::{style, widgets};
use crate::experiment::lesson::Control;
use crate::experiment::views::FlowPage;
use crate::figure::Point;
use crate::figure::plane::{phasors, whole_grid};
use crate::figure::view;
use crate::flow::Grid;
use crate::solver::settings::declaration::{Allowed, Span};
use crate::study::run::frame;

const EULER_STEP: Dial = Dial {
    name: "Euler's h",
    help: "The fixed step of forward Euler.",
    span: Span::linear(0.05, 2.5),
    allowed: Allowed::Above(0.0),
};

const FIRST_GUESS: Dial = Dial {
    name: "First guess",
    help: "The angle that Newton's method starts from, in degrees.",
    span: Span::linear(0.0, 120.0),
    allowed: Allowed::Between(-360.0, 360.0),
};

#[derive(Default)]
pub struct Flow {
    plane: PlanePage,
}

/// Side by side. For a page that has none, it says why.
fn show_figures(ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>, options: Options) -> Option<Touch> {
    let figures = view::flow::figures(&model.request(grid));
    if let Some(why) = &figures.why_none {
        ui.label(why);
        offer_two_buses(ui, model);
    }
    let (figures, mut touch) = (figures.into_drawn(), None);
    for (index, cell) in model.plotter.tile(ui, figures.len()) {
        let options = Options { index, legend: true, ..options };
        touch = Some(layout::within(ui, cell, index, |ui| model.plotter.show(ui, &figures[index], options)));
    }
    touch
}

fn dragged_to(ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>, hint: &str) -> Option<Point> {
    let touch = show_figures(ui, model, grid, Options { drag_hint: Some(hint), ..Options::default() })?;
    touch.dragged.or(touch.clicked)
}

fn show_phasors(ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>) -> Option<()> {
    timeline::show(ui, model);
    widgets::toolbar(ui, model.plotter.is_on_a_slide, |ui| {
        ui.label(style::aside("Each point is a bus. Click one to choose it for Explore."));
    });
    let run = model.runs.shown_on(grid)?;
    let frame = run.frame(model.playback.k(run.steps.len()))?.1.clone();
    let describe = |point: Point| Some(describe_bus(grid, &frame, phasors::nearest(&frame, point)?));
    let touch = show_figures(ui, model, grid, Options { describe: Some(&describe), ..Options::default() })?;
    model.choose_bus(grid, phasors::nearest(&frame, touch.clicked?)?, ui.input(|input| input.modifiers.shift));
    Some(())
}

fn describe_bus(grid: &Grid, frame: &frame::Frame, slot: usize) -> String {
    let [angle, magnitude] = frame.voltages[slot];
    let [angle, magnitude, mismatch] =
        [angle.to_degrees(), magnitude, frame.mismatch(slot)].map(|value| crate::formatting::typeset(value.into()));
    format!("{}\nθ = {angle}°, V = {magnitude} p.u.\nmismatch {mismatch} p.u.", grid.bus_label(slot))
}

fn show_balance(ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>) {
    if let Some(guess) = dragged_to(ui, model, grid, "drag the guess") {
        model.experiment.flow.start = Some(guess.map(|value| (1000.0 * value).round() / 1000.0));
    }
}

fn show_tangent(ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>) {
    let tangents = &mut model.experiment.flow.tangents;
    widgets::toolbar(ui, model.plotter.is_on_a_slide, |ui| {
        FIRST_GUESS.show(ui, &mut tangents.from_deg, [76.0, 250.0]);
        ui.label("Tangents");
        for count in 0..=4 {
            ui.selectable_value(&mut tangents.count, count, count.to_string());
        }
    });
    if let Some([angle, _]) = dragged_to(ui, model, grid, "drag the first guess") {
        model.experiment.flow.tangents.from_deg =
            angle.round().clamp(FIRST_GUESS.span.ends[0], FIRST_GUESS.span.ends[1]);
    }
}

fn show_qss1(ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>) {
    let width = (ui.available_width() / 2.0 - 8.0).min(320.0);
    widgets::toolbar(ui, model.plotter.is_on_a_slide, |ui| {
        let quantum = QSS1_QUANTUM.show(ui, &mut model.experiment.flow.qss1_dq, [68.0, width]);
        if model.staging.controls().contains(&Control::Qss1Dq) {
            widgets::point_at(ui, &quantum);
        }
        EULER_STEP.show(ui, &mut model.experiment.flow.euler_h, [56.0, width]);
    });
    show_figures(ui, model, grid, Options::default());
}

impl Page for Flow {
    fn show(&mut self, ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>) {
        self.heading(model).show_with_corner(ui, model, |ui, model| {
            let before = model.experiment.flow.page;
            widgets::choose(ui, "Page", &mut model.experiment.flow.page, 160.0);
            ui.label(style::aside("Page"));
            if model.experiment.flow.page != before {
                model.plotter.reset();
            }
        });
        match model.experiment.flow.page {
            FlowPage::Plane if whole_grid::is_on_show(&model.experiment, grid) => {
                widgets::toolbar(ui, model.is_bare(), |ui| {
                    offer_two_buses(ui, model);
                    offer_a_slice(ui, &mut model.experiment.flow, grid);
                });
                show_figures(ui, model, grid, Options::default());
            }
            FlowPage::Plane => self.plane.show(ui, model, grid),
            FlowPage::Balance => show_balance(ui, model, grid),
            FlowPage::Tangent => show_tangent(ui, model, grid),
            FlowPage::OneStep => _ = show_figures(ui, model, grid, Options::default()),
            FlowPage::Phasors => _ = show_phasors(ui, model, grid),
            FlowPage::Qss1 | FlowPage::Qss1TwoBus => show_qss1(ui, model, grid),
        }
    }
}

impl Flow {
    fn heading(&self, model: &Model) -> Heading {
        match model.experiment.flow.page {
            FlowPage::Plane => match model.experiment.flow.start.and_then(|_| self.plane.heading(model)) {
                Some(of_the_dragged_start) => of_the_dragged_start,
                None => Heading::of_the_run(model),
            },
            FlowPage::Phasors => Heading::of_the_run(model),
            FlowPage::Balance => Heading::saying("A solution is a point where both curves meet.", "Drag the guess."),
            FlowPage::OneStep => Heading::saying(
                "Forward and backward Euler take different steps.",
                "Both steps have the same size h, and start from the same point.",
            ),
            FlowPage::Tangent => {
                Heading::saying("Newton's method follows the tangent to zero.", "Drag the first guess along the curve.")
            }
            FlowPage::Qss1 | FlowPage::Qss1TwoBus => Heading::saying(
                "QSS1 takes a step each time that a state has moved by Δq.",
                "It holds q still, lets y move along f(q), and sets q to y whenever they are Δq apart.",
            ),
        }
    }
}
