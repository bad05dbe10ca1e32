//! What a first launch says: what the curve is, why Newton's method fails, and what Δq does.

use eframe::egui::text::LayoutJob;
use eframe::egui::{Align, Button, FontId, Layout, TextFormat, Ui};

use crate::app::model::Model;
use crate::app::style;
use crate::experiment::Experiment;
use crate::experiment::views::Plot;
use crate::figure::Colour;
use crate::figure::look::size::BODY;
use crate::figure::typeface::Face;
use crate::{Method, Settings};

/// Whether the experiment is still the one that the words are about.
pub fn fits(experiment: &Experiment) -> bool {
    let first = Experiment::welcome();
    let outline = |experiment: &Experiment| {
        let pinned: Vec<_> = experiment.pinned.settings().map(Settings::label).collect();
        (
            experiment.case.clone(),
            experiment.view,
            pinned,
            experiment.settings.method,
            experiment.settings.first_step,
            experiment.settings.step_rule(),
            experiment.settings.rule.is_some(),
        )
    };
    outline(experiment) == outline(&first) && experiment.explore.plots.contains(&Plot::Path)
}

const CURVE: &str = " is the continuous flow: the path that infinitely short steps take from a poor guess of the \
                     grid's voltages to the solution. ";
const NEWTON: &str = " takes a long straight step, leaves the curve, and does not come back. ";
const QUANTISED: &str = " chooses each step size h so that no variable moves more than Δq. Drag Δq down, and the \
                         steps follow the curve closely.";
const CREDIT: &str = "The method is by Huang, Milano and Tzounas. They start with h = 1; limiting the first step by \
                      Δq too is our addition. Click Lessons to learn more.";

pub fn show(ui: &mut Ui, model: &mut Model) {
    ui.add_space(3.0);
    ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
        let close = ui.add(Button::new("×").frame_when_inactive(false)).accessible_name("Dismiss the welcome");
        model.memory.preferences.welcomed |= close.on_hover_text("Hide these words.").clicked();
        ui.vertical(|ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            ui.label(sentences(ui));
            ui.label(style::aside(CREDIT));
        });
    });
    ui.add_space(3.0);
}

/// Each opens with a name in the colour of its curve.
fn sentences(ui: &Ui) -> LayoutJob {
    let mut words = LayoutJob::default();
    for (name, colour, rest) in [
        ("The grey curve", Colour::Muted, CURVE),
        ("Newton's method", Colour::of(Method::Fem), NEWTON),
        ("BEM-J₁-QSS", Colour::of(Method::BemJ1Qss), QUANTISED),
    ] {
        words.append(name, 0.0, TextFormat::simple(Face::Bold.sized(BODY), style::colour(ui, colour)));
        words.append(rest, 0.0, TextFormat::simple(FontId::proportional(BODY), ui.visuals().text_color()));
    }
    words
}
