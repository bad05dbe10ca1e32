//! The two plots in which a step can be dragged: along the step, and hₖ.

use eframe::egui::Ui;

use crate::app::model::Model;
use crate::app::plot::{Options, Touch};
use crate::figure::Figure;
use crate::figure::explore::definition::Drag;
use crate::figure::geometry::Viewport;
use crate::solver::Key;
use crate::study::plane::streamlines::Bounds;
use crate::study::run::along::Lengths;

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
    pub fn show(&mut self, ui: &mut Ui, model: &mut Model, mut figure: Figure, drag: Drag, index: usize) {
        let is_along = matches!(drag, Drag::StepLength);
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
            index,
            drag_hint: drags.then_some("drag the step"),
            hint: can_be_set.then_some("drag a step"),
            ..Options::default()
        };
        let touch = model.plotter.show(ui, &figure, options);
        let lengths = if can_be_set { Lengths::of(&model.experiment.settings) } else { None };
        match (grip.zip(lengths), touch.dragged, touch.clicked) {
            (Some((grip, lengths)), Some([length, _]), _) | (Some((grip, lengths)), _, Some([length, _]))
                if is_along =>
            {
                model.take_step_by_hand(grip.k, lengths.h(length));
            }
            (Some((grip, _)), Some([_, h]), _) => model.take_step_by_hand(grip.k, h),
            (_, _, Some([k, _])) if !is_along => model.playback.go_to(k.round() as usize, model.runs.last_step()),
            _ => {}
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
