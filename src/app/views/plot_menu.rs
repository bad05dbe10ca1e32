//! The menu that chooses Explore's plots, and what they show on request.

use eframe::egui::containers::menu::{MenuButton, MenuConfig};
use eframe::egui::{PopupCloseBehavior, Ui};

use super::bus_chooser;
use crate::Grid;
use crate::app::model::Model;
use crate::app::style;
use crate::experiment::views::{ExploreOptions, Plot};
use crate::figure::explore::any_needs;
use crate::figure::explore::definition::Need;
use crate::solver::Choice;

pub fn show(ui: &mut Ui, model: &mut Model, grid: &Grid) {
    let stays_open = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    let (button, _) = MenuButton::new("Plots ▾").config(stays_open).ui(ui, |ui| {
        ui.horizontal_top(|ui| {
            ui.vertical(|ui| plots(ui, &mut model.experiment.explore.plots));
            ui.add_space(12.0);
            ui.vertical(|ui| {
                ui.set_width(300.0);
                extras(ui, &mut model.experiment.explore);
                ui.add_space(8.0);
                ui.label(style::bold("Buses"));
                ui.horizontal_wrapped(|ui| bus_chooser::show(ui, model, grid));
            });
        });
    });
    button.accessible_name("Plots").on_hover_text("Choose the plots, and what they show.");
}

fn plots(ui: &mut Ui, shown: &mut Vec<Plot>) {
    ui.spacing_mut().item_spacing.y = 1.0;
    for &plot in Plot::ALL {
        let mut is_on = shown.contains(&plot);
        if ui.checkbox(&mut is_on, plot.label()).on_hover_text(plot.help()).changed() && (is_on || shown.len() > 1) {
            *shown = Plot::ALL.iter().copied().filter(|other| shown.contains(other) != (*other == plot)).collect();
        }
    }
    if ui.button("Back to the first five").clicked() {
        *shown = ExploreOptions::default().plots;
    }
}

fn extras(ui: &mut Ui, options: &mut ExploreOptions) {
    ui.label(style::bold("Also show"));
    let measured_before = options.spectrum;
    for (is_on, label, help) in [
        (&mut options.formulas, "Formulas of the step", "Write out the timeline's step with its own numbers."),
        (&mut options.variables, "The variable that sets each step", "Name it in the plot of the step size."),
        (&mut options.reach, "Δq from the curvature", "A cautious estimate of Δq, measured at each step."),
        (
            &mut options.flow_time,
            "Every bus against flow time",
            "Put the sum of the step sizes on the x axis, with the continuous flow behind the steps.",
        ),
        (
            &mut options.spectrum,
            "Measured eigenvalues",
            "Measure the eigenvalues at the timeline's step, and draw them in the planes of z and s.",
        ),
        (&mut options.whole_spectrum, "Fit all eigenvalues", "Widen the z-plane to hold every measured point."),
    ] {
        ui.checkbox(is_on, label).on_hover_text(help);
    }
    if options.spectrum && !measured_before && !any_needs(&options.plots, Need::Eigenvalues) {
        options.plots.push(Plot::ZPlane);
    }
}
