//! What a first launch says: what the curve is, why Newton's method fails, and what Δq does.

use eframe::egui::text::LayoutJob;
use eframe::egui::{Align, Button, FontId, Layout, TextFormat, Ui};

use crate::app::model::Model;
use crate::app::style;
use crate::app::style::{BODY, Face};
use crate::experiment::Experiment;
use crate::experiment::views::Panel;
use crate::figure::Colour;
use crate::{Method, Settings};

/// Whether the scene is still the one that the words are about.
pub fn fits(scene: &Experiment) -> bool {
    let first = Experiment::welcome();
    let outline = |scene: &Experiment| {
        let pinned: Vec<_> = scene.pinned.iter().map(Settings::label).collect();
        (
            scene.case.clone(),
            scene.view,
            pinned,
            scene.settings.method,
            scene.settings.first_step,
            scene.settings.step_rule(),
        )
    };
    outline(scene) == outline(&first) && scene.explore.plots.contains(&Panel::Path)
}

pub fn show(ui: &mut Ui, model: &mut Model) {
    ui.add_space(3.0);
    ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
let close = ui.add(Button::new("×").frame_when_inactive(false)).accessible_name("Dismiss the welcome");
model.memory.preferences.welcomed |= close.on_hover_text("Hide these words.").clicked();
ui.vertical(|ui| {
ui.spacing_mut().item_spacing.y = 1.0;
let mut words = LayoutJob::default();
let (newton, ours) = (Colour::of(Method::Fem), Colour::of(Method::BemJ1Qss));
for (name, colour, sentence) in [
("The grey curve", Colour::Muted, " is the path that infinitely short steps would take from a poor guess of the grid's voltages to the solution. "),
("Newton's method", newton, " takes long straight steps. From a poor guess it overshoots the bend and does not come back. "),
("BEM-J₁-QSS", ours, " shortens each step so that no variable moves more than Δq. Drag Δq down, and the steps follow the curve closely."),
] {
words.append(name, 0.0, TextFormat::simple(Face::Bold.sized(BODY), style::colour(ui, colour)));
words.append(sentence, 0.0, TextFormat::simple(FontId::proportional(BODY), ui.visuals().text_color()));
}
ui.label(words);
ui.label(style::aside("Here Δq limits the first step too. That is our addition: the paper takes the first step at h = 1. Lessons, above, teaches the method from the start."));
});
});
    ui.add_space(3.0);
}
