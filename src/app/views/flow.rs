//! Flow: the Newton flow and its basins, the bus voltages as phasors, and QSS1.

use std::sync::Arc;

use eframe::egui::{self, Frame, Margin, Ui};

use super::plane::{PlanePage, offer_two_buses};
use super::{Page, timeline};
use crate::app::model::Model;
use crate::app::plot::{Options, layout};
use crate::app::widgets::number::Dial;
use crate::app::worker::Host;
use crate::app::{style, widgets};
use crate::experiment::lesson::Control;
use crate::experiment::views::FlowPage;
use crate::figure;
use crate::figure::Point;
use crate::figure::plane::phasors;
use crate::flow::Grid;
use crate::solver::settings::declaration::{Allowed, Span};
use crate::study::run::frame;

const QUANTUM: Dial = Dial {
    name: "QSS1's Δq",
    help: "A state has an event each time it has moved this far, in radians or per unit.",
    span: Span::log(0.005, 0.5),
    allowed: Allowed::Above(0.0),
};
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

pub struct Flow {
    plane: PlanePage,
    host: Host,
}

impl Flow {
    pub fn new(host: &Host) -> Self {
        Self { plane: PlanePage::new(host), host: host.clone() }
    }
}

fn show_phasors(ui: &mut Ui, model: &mut Model, grid: &Grid) {
    let frame = Frame::new().inner_margin(Margin { top: 5, ..Margin::ZERO });
    egui::Panel::bottom("phasor timeline").frame(frame).show(ui, |ui| timeline::show(ui, model));
    ui.label(style::aside("Each point is a bus. Click one to choose it for Explore."));
    let Some((k, frame)) = model.runs.shown_on(grid).and_then(|run| run.frame(model.playback.k(run.steps.len())))
    else {
        return;
    };
    let frame = frame.clone();
    let figure = phasors::figure(grid, k, &frame, &model.experiment.slots(grid));
    let describe = |point: Point| Some(describe_bus(grid, &frame, phasors::nearest(&frame, point)?));
    let options = Options { legend: true, describe: Some(&describe), ..Options::default() };
    let touch = layout::within(ui, ui.available_rect_before_wrap(), 0, |ui| model.plotter.show(ui, &figure, options));
    if let Some(slot) = touch.clicked.and_then(|point| phasors::nearest(&frame, point)) {
        model.choose_bus(grid, slot, ui.input(|input| input.modifiers.shift));
    }
}

fn describe_bus(grid: &Grid, frame: &frame::Frame, slot: usize) -> String {
    let [angle, magnitude] = frame.voltages[slot];
    let [angle, magnitude, mismatch] =
        [angle.to_degrees(), magnitude, frame.mismatch(slot)].map(|value| crate::formatting::typeset(value.into()));
    format!("{}\nθ = {angle}°, V = {magnitude} p.u.\nmismatch {mismatch} p.u.", grid.bus_label(slot))
}

fn show_balance(ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>) {
    let Some(figure) = figure::plane::basics::balance(grid, &model.experiment) else {
        ui.label("This page needs a grid with a slack and one load bus.");
        offer_two_buses(ui, model);
        return;
    };
    let options = Options { legend: true, drag_hint: Some("drag the guess"), ..Options::default() };
    let touch = layout::within(ui, ui.available_rect_before_wrap(), 0, |ui| model.plotter.show(ui, &figure, options));
    if let Some(guess) = touch.dragged.or(touch.clicked) {
        model.experiment.flow.start = Some(guess.map(|value| (1000.0 * value).round() / 1000.0));
    }
}

fn show_tangent(ui: &mut Ui, model: &mut Model) {
    let tangents = &mut model.experiment.flow.tangents;
    ui.horizontal_wrapped(|ui| {
        FIRST_GUESS.show(ui, &mut tangents.from_deg, [76.0, 250.0]);
        ui.label("Tangents");
        for count in 0..=4 {
            ui.selectable_value(&mut tangents.count, count, count.to_string());
        }
    });
    let figure = figure::plane::basics::tangent(*tangents);
    let options = Options { legend: true, drag_hint: Some("drag the first guess"), ..Options::default() };
    let touch = layout::within(ui, ui.available_rect_before_wrap(), 0, |ui| model.plotter.show(ui, &figure, options));
    if let Some([angle, _]) = touch.dragged.or(touch.clicked) {
        model.experiment.flow.tangents.from_deg =
            angle.round().clamp(FIRST_GUESS.span.ends[0], FIRST_GUESS.span.ends[1]);
    }
}

fn show_qss1(ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>) {
    let width = (ui.available_width() / 2.0 - 8.0).min(320.0);
    ui.horizontal(|ui| {
        let quantum = QUANTUM.show(ui, &mut model.experiment.flow.qss1_dq, [68.0, width]);
        if model.staging.controls().contains(&Control::Qss1Dq) {
            widgets::point_at(ui, &quantum);
        }
        EULER_STEP.show(ui, &mut model.experiment.flow.euler_h, [56.0, width]);
    });
    let figures = figure::plane::qss1::figures(grid, &model.experiment);
    if figures.is_empty() {
        ui.label("This page needs a grid with a slack and one load bus.");
        offer_two_buses(ui, model);
    }
    for (index, cell) in model.plotter.tile(ui, figures.len()) {
        layout::within(ui, cell, index, |ui| {
            model.plotter.show(ui, &figures[index], Options { index, legend: true, ..Options::default() })
        });
    }
}

impl Page for Flow {
    fn show(&mut self, ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>) {
        if !model.is_bare() && ui.horizontal_wrapped(|ui| widgets::tabs(ui, &mut model.experiment.flow.page)).inner {
            model.plotter.reset();
        }
        match model.experiment.flow.page {
            FlowPage::Plane => self.plane.show(ui, model, grid),
            FlowPage::Balance => show_balance(ui, model, grid),
            FlowPage::Tangent => show_tangent(ui, model),
            FlowPage::OneStep => match crate::figure::plane::one_step::figure(grid, &model.experiment) {
                Some(figure) => {
                    model.plotter.show(ui, &figure, Options { legend: true, ..Options::default() });
                }
                None => {
                    ui.label("This page needs a slack and one load bus, such as case2.");
                }
            },
            FlowPage::Phasors => show_phasors(ui, model, grid),
            FlowPage::Qss1 | FlowPage::Qss1TwoBus => show_qss1(ui, model, grid),
        }
    }

    fn ask_for_work(&mut self, model: &Model, grid: &Arc<Grid>) {
        if model.experiment.flow.page == FlowPage::Plane {
            self.plane.request(&model.experiment, grid);
        }
    }

    fn receive(&mut self) {
        self.plane.receive();
    }

    fn forget_case(&mut self) {
        self.plane = PlanePage::new(&self.host);
    }

    fn long_work(&self) -> Option<usize> {
        self.plane.percent_done()
    }

    fn stop(&mut self) {
        self.plane.stop();
    }

    fn is_busy(&self) -> bool {
        self.plane.is_busy()
    }

    fn status(&self, model: &Model) -> Option<String> {
        match model.experiment.flow.page {
            FlowPage::Plane => model.experiment.flow.start.and_then(|_| self.plane.ending()),
            FlowPage::Phasors => None,
            FlowPage::Balance => Some("Drag the guess. A solution is a point where both curves meet.".into()),
            FlowPage::OneStep => Some("Both steps have the same size h, and start from the same point.".into()),
            FlowPage::Tangent => Some("Drag the first guess along the curve.".into()),
            FlowPage::Qss1 | FlowPage::Qss1TwoBus => {
                Some("QSS1 holds q still, lets y move along f(q), and sets q to y whenever they are Δq apart.".into())
            }
        }
    }
}
