//! The plots in which a step can be dragged.

use eframe::egui::Ui;

use crate::app::model::Model;
use crate::app::plot::{Options, Touch};
use crate::figure::Figure;
use crate::figure::explore::definition::{Click, Definition, Drag};
use crate::figure::geometry::Viewport;
use crate::solver::Key;
use crate::study::plane::streamlines::Bounds;

/// How near the pointer must be to a step's point, in pixels.
const GRIP: f64 = 10.0;

#[derive(Default)]
pub struct StepByHand {
    /// What a drag would move, or is moving.
    grip: Option<Grip>,
}

struct Grip {
    figure: String,
    k: usize,
    /// The run changes under the hand, and the axes must not.
    axes: Bounds,
}

impl StepByHand {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        model: &mut Model,
        mut figure: Figure,
        plot: &Definition,
        options: Options,
    ) -> Touch {
        let h_at = if let Drag::StepOnShow(h_at) = plot.drag { Some(h_at) } else { None };
        let is_along = h_at.is_some();
        let can_be_set = model.experiment.settings.uses(Key::SetH);
        // A finger does not hover first, so the frame of the press may still choose the step.
        let is_held = ui
            .input(|input| (input.pointer.any_down() || input.pointer.any_released()) && !input.pointer.any_pressed());
        let grip = self.grip.as_ref().filter(|grip| grip.figure == figure.name);
        if is_held && let Some(grip) = grip {
            for (axis, range) in figure.axes.iter_mut().zip(grip.axes) {
                axis.range = range;
            }
        }
        let drags = can_be_set && (is_along || grip.is_some());
        let options = Options {
            drag_hint: drags.then_some("drag the step"),
            hint: can_be_set.then_some("drag a step"),
            ..options
        };
        let touch = model.plotter.show(ui, &figure, options);
        let point = touch.dragged.or(touch.clicked.filter(|_| matches!(plot.click, Click::Drags)));
        if let (Some(grip), Some(point), true) = (grip, point, can_be_set) {
            // Step k's own size changes neither its start nor its direction, so the last run will do.
            let runs = model.runs.newest_first();
            let h = h_at.map_or(Some(point[1]), |h_at| runs.into_iter().find_map(|run| h_at(run, grip.k, point)));
            if let Some(h) = h {
                model.take_step_by_hand(grip.k, h);
            }
        }
        if !is_held && (touch.response.hovered() || grip.is_some()) {
            let k = if is_along {
                model.runs.step_to_look_into(model.playback.position)
            } else {
                step_under_the_pointer(model, &figure, &touch)
            };
            let axes = figure.axes.each_ref().map(|axis| axis.range);
            self.grip = match k {
                Some(k) if touch.response.hovered() => Some(Grip { figure: figure.name.clone(), k, axes }),
                _ => None,
            };
        }
        touch
    }
}

fn step_under_the_pointer(model: &Model, figure: &Figure, touch: &Touch) -> Option<usize> {
    let view = Viewport { figure, bounds: touch.bounds, size: touch.size };
    let pointer = touch.hovered?;
    let traces = model.runs.traces(&model.experiment, model.playback.position).without(&model.hidden);
    let step = traces.steps(traces.main()?.run).get((pointer[0].round() as usize).checked_sub(1)?)?;
    let [point, pointer] = [[step.k as f64, step.h?], pointer].map(|point| view.pixel(point));
    ((point[0] - pointer[0]).hypot(point[1] - pointer[1]) < GRIP).then_some(step.k)
}
