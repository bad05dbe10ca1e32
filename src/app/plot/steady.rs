//! Keeps a plot's axes still while a control is dragged, and lets them glide when they must change.

use std::collections::HashMap;

use crate::study::plane::streamlines::Bounds;

/// The time constant of a glide, in seconds.
const GLIDE: f64 = 0.06;
/// A held range gives way once the data would fill less than this part of it.
const LEAST_FILL: f64 = 0.25;
/// Between ranges that differ by more than this factor, a glide would show nothing.
const FURTHEST_GLIDE: f64 = 300.0;

type Range = [f64; 2];

#[derive(Clone, Copy)]
struct Motion {
    shown: Range,
    goal: Range,
}

/// By the keys of the axes, for the plots of this frame and of the last.
#[derive(Default)]
pub struct SteadyAxes([HashMap<String, [Motion; 2]>; 2]);

fn span([low, high]: Range) -> f64 {
    high - low
}

fn union(a: Range, b: Range) -> Range {
    [a[0].min(b[0]), a[1].max(b[1])]
}

impl Motion {
    fn towards(self, wanted: Range, is_dragging: bool, seconds: f64) -> Self {
        let both = union(self.goal, wanted);
        // A range has a margin round its data, so a little more than the held one is still in view.
        let held = if span(both) < 1.04 * span(self.goal) { self.goal } else { both };
        let goal = if is_dragging && span(wanted) > LEAST_FILL * span(held) { held } else { wanted };
        let left = (-seconds / GLIDE).exp();
        let shown = [0, 1].map(|end| goal[end] + left * (self.shown[end] - goal[end]));
        let has_arrived = (0..2).all(|end| (shown[end] - goal[end]).abs() < 0.003 * span(goal));
        let is_too_far = span(union(self.shown, goal)) > FURTHEST_GLIDE * span(goal).min(span(self.shown));
        Self { shown: if has_arrived || is_too_far { goal } else { shown }, goal }
    }
}

impl SteadyAxes {
    pub fn begin_frame(&mut self) {
        self.0.swap(0, 1);
        self.0[0].clear();
    }

    /// The bounds to draw in this frame, which comes so many seconds after the last.
    pub fn bounds(&mut self, key: String, wanted: Bounds, is_dragging: bool, seconds: f64) -> Bounds {
        let motions = match self.0[1].get(&key) {
            Some(last) => [0, 1].map(|i| last[i].towards(wanted[i], is_dragging, seconds)),
            None => wanted.map(|range| Motion { shown: range, goal: range }),
        };
        self.0[0].insert(key, motions);
        motions.map(|motion| motion.shown)
    }

    pub fn is_gliding(&self) -> bool {
        self.0[0].values().flatten().any(|motion| motion.shown != motion.goal)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The y range in each frame, until it rests.
    fn frames(axes: &mut SteadyAxes, wanted: Range, is_dragging: bool) -> Vec<Range> {
        let mut shown = Vec::new();
        while shown.is_empty() || axes.is_gliding() {
            axes.begin_frame();
            shown.push(axes.bounds("plot".into(), [[0.0, 1.0], wanted], is_dragging, 1.0 / 60.0)[1]);
            assert!(shown.len() < 60, "the glide never ends");
        }
        shown
    }

    #[test]
    fn axes_hold_during_a_drag_and_glide_when_the_data_leaves_them() {
        let mut axes = SteadyAxes::default();
        assert_eq!(frames(&mut axes, [0.0, 10.0], false), [[0.0, 10.0]]);
        assert_eq!(frames(&mut axes, [2.0, 6.0], true), [[0.0, 10.0]]);
        let widening = frames(&mut axes, [2.0, 20.0], true);
        assert!(widening.len() > 5 && widening.is_sorted_by(|a, b| a[1] < b[1]));
        assert_eq!(widening.last(), Some(&[0.0, 20.0]));
        assert_eq!(frames(&mut axes, [2.0, 3.0], true).last(), Some(&[2.0, 3.0]));
        assert_eq!(frames(&mut axes, [2.0, 2.9], false).last(), Some(&[2.0, 2.9]));
        assert_eq!(frames(&mut axes, [0.0, 1e9], false), [[0.0, 1e9]]);
    }
}
