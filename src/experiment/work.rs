//! The part of an experiment that a user would miss, as against where they happen to be looking.

use super::{Experiment, Pin, course};
use crate::formatting::count;
use crate::solver::Settings;

impl Experiment {
    /// Whether the two differ at most in what is on show.
    pub fn is_same_work(&self, other: &Self) -> bool {
        self.is_on_the_case_of(other) && self.lesson == other.lesson && self.changes_since(other).is_empty()
    }

    fn is_on_the_case_of(&self, other: &Self) -> bool {
        self.case == other.case && self.table == other.table
    }

    /// In a few words each: `2 edits`, `settings`.
    pub fn changes_since(&self, earlier: &Self) -> Vec<String> {
        let without_edits = |experiment: &Self| Settings { edits: Default::default(), ..experiment.settings.clone() };
        let edits = &self.settings.edits.0;
        let [pins, earlier_pins] = [self, earlier].map(|own| own.pinned.settings().collect::<Vec<_>>());
        let mut changes = Vec::new();
        if *edits != earlier.settings.edits.0 {
            changes.push(new_among(edits, &earlier.settings.edits.0, "edit"));
        }
        if pins != earlier_pins {
            changes.push(new_among(&pins, &earlier_pins, "pinned run"));
        } else if self.pinned.iter().zip(earlier.pinned.iter()).any(|(a, b)| a.name != b.name || a.follows != b.follows)
        {
            changes.push("the list of runs".into());
        }
        if self.grid.moved != earlier.grid.moved || self.grid.positions != earlier.grid.positions {
            changes.push("the drawing".into());
        }
        if without_edits(self) != without_edits(earlier)
            || self.explore.distortion != earlier.explore.distortion
            || self.tune.over != earlier.tune.over
            || self.flow.start != earlier.flow.start
        {
            changes.push("settings".into());
        }
        changes
    }

    /// Whether it has what takes longer to make again than moving a slider.
    pub fn has_handiwork(&self) -> bool {
        !self.case_alone().covers(self)
    }

    /// Whether all the handiwork of `other` is in this one too: edits, pinned runs, moved buses, a typed rule, and
    /// a lesson of the user's own.
    pub fn covers(&self, other: &Self) -> bool {
        let has_pin = |pin: &Pin| {
            self.pinned.with_settings(&pin.settings).is_some_and(|own| pin.name.is_empty() || own.name == pin.name)
        };
        self.is_on_the_case_of(other)
            && other.settings.edits.0.iter().all(|edit| self.settings.edits.0.contains(edit))
            && other.pinned.iter().all(has_pin)
            && other.grid.moved.iter().all(|moved| self.grid.moved.contains(moved))
            && (other.settings.rule.is_none() || self.all_settings().any(|own| own.rule == other.settings.rule))
            && (other.lesson.is_none() || other.lesson == self.lesson || other.is_in_a_bundled_lesson())
    }

    /// Whether a file of this experiment holds all the work of `other`, down to its sliders.
    pub fn holds(&self, other: &Self) -> bool {
        let mut rest = Self { pinned: self.pinned.clone(), ..other.clone() };
        rest.settings.edits.clone_from(&self.settings.edits);
        rest.grid.moved.clone_from(&self.grid.moved);
        self.covers(other) && self.changes_since(&rest).is_empty()
    }

    pub fn is_in_a_bundled_lesson(&self) -> bool {
        self.lesson.as_deref().is_some_and(course::has)
    }

    /// Its case, with nothing done to it.
    pub fn case_alone(&self) -> Self {
        Self { table: self.table.clone(), ..Self::on(self.case.clone()) }
    }
}

fn new_among<T: PartialEq>(now: &[T], earlier: &[T], noun: &str) -> String {
    match now.iter().filter(|item| !earlier.contains(item)).count() {
        0 => format!("fewer {noun}s"),
        new => count(new, noun),
    }
}
