//! Asks what to animate.

use std::sync::Arc;

use eframe::egui::{self, Id};

use crate::app::model::Model;
use crate::app::model::file_action::FileAction;
use crate::app::style;
use crate::app::widgets::number::{count_field, field};
use crate::app::widgets::{choose_among, toggles};
use crate::experiment::views::{Plot, View};
use crate::figure::animation::Animation;
use crate::limits;
use crate::solver::{Choice, Key};
use crate::study::tuning::range::{Over, Range};

const MOST_STEPS: usize = 100;

#[derive(Default)]
pub struct AnimationDialog {
    over: Option<Range>,
    plots: Vec<Plot>,
}

impl AnimationDialog {
    /// Tells whether it stays open.
    pub fn show(&mut self, ctx: &egui::Context, model: &mut Model) -> bool {
        let (Some(grid), experiment) = (model.grid(), &model.experiment) else { return false };
        let offered: Vec<Plot> = Plot::ALL.iter().copied().filter(|plot| !plot.definition().is_a_table()).collect();
        if self.plots.is_empty() {
            self.plots = experiment
                .explore
                .plots
                .iter()
                .copied()
                .filter(|plot| offered.contains(plot) && experiment.view != View::Grid)
                .collect();
            self.plots.extend(self.plots.is_empty().then_some(Plot::Map));
        }
        let modal = style::dialog(ctx, Id::unique("animation")).show(ctx, |ui| {
            ui.set_width(470.0);
            ui.heading("Export an animation");
            ui.horizontal_wrapped(|ui| toggles(ui, &offered, &mut self.plots));
            ui.horizontal(|ui| {
                ui.label("Move");
                let before = self.over.as_ref().and_then(|range| range.parameter.key());
                let keys = Key::swept();
                let (mut chosen, used): (_, Vec<Key>) =
                    (before, keys.into_iter().filter(|&key| experiment.settings.uses(key)).collect());
                choose_among(ui, "What moves", Some("The timeline"), &used, &mut chosen, 120.0);
                if chosen != before {
                    self.over = chosen.map(Over::Setting).map(Range::usual);
                }
                if let Some((range, key)) = self.over.as_mut().zip(chosen) {
                    let allowed = key.declaration().allowed;
                    for (name, end) in [("from", &mut range.from), ("to", &mut range.to)] {
                        ui.label(name);
                        field(ui, &format!("Animate {name}"), end, allowed);
                    }
                    ui.label("in");
                    count_field(ui, "Pictures", &mut range.count, [2, limits::ANIMATION_PICTURES]);
                    ui.label("pictures");
                }
            });
            ui.label(style::aside(format!(
                "A GIF for slides and browsers, at the timeline's speed. A run plays for at most {MOST_STEPS} steps."
            )));
            ui.horizontal(|ui| (ui.button("Save…").clicked(), ui.button("Cancel").clicked())).inner
        });
        if modal.inner.0 {
            model.files.ask(FileAction::Animate(Arc::new(Animation {
                experiment: experiment.clone(),
                grid,
                runs: vec![experiment.settings.clone()],
                plots: self.plots.clone(),
                over: self.over.clone(),
                most_steps: MOST_STEPS,
                // Play draws a step in two parts, and a GIF in one.
                pictures_per_second: 2.0 * model.playback.steps_per_second,
                theme: style::theme(ctx),
            })));
        }
        !(modal.inner.0 || modal.inner.1 || modal.should_close())
    }
}
