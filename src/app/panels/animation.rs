//! Asks what to animate.

use std::sync::Arc;

use eframe::egui::{self, Id, Modal};

use crate::app::model::Model;
use crate::app::model::file_action::FileAction;
use crate::app::style;
use crate::app::widgets::number::{count_field, field};
use crate::app::widgets::{choose_among, toggles};
use crate::experiment::views::{Panel, View};
use crate::figure::run::animation::Animation;
use crate::limits;
use crate::solver::{Choice, Key};
use crate::study::tuning::range::Range;

const MOST_STEPS: usize = 100;

#[derive(Default)]
pub struct AnimationDialog {
    over: Option<Range>,
    panels: Vec<Panel>,
}

impl AnimationDialog {
    /// Tells whether it stays open.
    pub fn show(&mut self, ctx: &egui::Context, model: &mut Model) -> bool {
        let (Some(grid), scene) = (model.grid(), &model.scene) else { return false };
        let plots: Vec<Panel> = Panel::ALL.iter().copied().filter(|panel| !panel.plot().is_a_table()).collect();
        if self.panels.is_empty() {
            self.panels = scene
                .explore
                .plots
                .iter()
                .copied()
                .filter(|panel| plots.contains(panel) && scene.view != View::Grid)
                .collect();
            self.panels.extend(self.panels.is_empty().then_some(Panel::Map));
        }
        let modal = Modal::new(Id::unique("animation")).show(ctx, |ui| {
            ui.set_width(470.0);
            ui.heading("Export an animation");
            ui.horizontal_wrapped(|ui| toggles(ui, &plots, &mut self.panels));
            ui.horizontal(|ui| {
                ui.label("Move");
                let before = self.over.as_ref().map(|range| range.parameter);
                let keys = Key::swept();
                let (mut chosen, used): (_, Vec<Key>) =
                    (before, keys.into_iter().filter(|&key| scene.settings.uses(key)).collect());
                choose_among(ui, "What moves", Some("The timeline"), &used, &mut chosen, 120.0);
                if chosen != before {
                    self.over = chosen.map(Range::usual);
                }
                if let Some(range) = &mut self.over {
                    let allowed = range.parameter.declaration().allowed;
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
                scene: scene.clone(),
                grid,
                runs: vec![scene.settings.clone()],
                panels: self.panels.clone(),
                over: self.over.clone(),
                most_steps: MOST_STEPS,
                pictures_per_second: model.playback.steps_per_second,
                theme: style::theme(ctx),
            })));
        }
        !(modal.inner.0 || modal.inner.1 || modal.should_close())
    }
}
