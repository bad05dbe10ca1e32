//! An experiment as its file has it. There, a pinned run is a position in four lists.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::data::{Experiment, Preferences};
use super::grid_options::GridOptions;
use super::lesson::Lesson;
use super::pins::{Pin, PinId, Pins};
use super::source::Source;
use super::views::{CompareOptions, ExploreOptions, FlowOptions, PaperOptions, TuneOptions, View};
use crate::case::table::Answers;
use crate::solver::Settings;

/// A key that a file leaves out takes its default, so the defaults are part of the format.
#[derive(Clone, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Keys {
    case: Source,
    #[serde(skip_serializing_if = "Option::is_none")]
    case_sha256: Option<String>,
    #[serde(skip_serializing_if = "Answers::is_empty")]
    table: Answers,
    view: View,
    buses: Vec<u32>,
    settings: Settings,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pinned: Vec<Settings>,
    // These three may be shorter than `pinned`, or longer.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pinned_colours: Vec<u8>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pinned_following: Vec<bool>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pinned_names: Vec<String>,
    explore: ExploreOptions,
    #[serde(skip_serializing_if = "GridOptions::is_default")]
    grid: GridOptions,
    compare: CompareOptions,
    tune: TuneOptions,
    flow: FlowOptions,
    paper: PaperOptions,
    lesson: Option<Lesson>,
    window: Option<Preferences>,
}

impl Default for Keys {
    fn default() -> Self {
        Experiment::default().into()
    }
}

impl Keys {
    /// The same as [`Experiment::align_pins`].
    pub fn align_pins(&mut self) {
        for (pin, _) in self.pinned.iter_mut().zip(&self.pinned_following).filter(|(_, follows)| **follows) {
            *pin = pin.on_the_problem_of(&self.settings);
        }
    }

    /// A list that is longer than `pinned` speaks of runs that a slide will pin, so the first slide takes it over.
    fn hand_long_lists_to_the_lesson(&mut self) {
        let Some(lesson) = &mut self.lesson else { return };
        let asks = lesson.asks();
        let Some(first) = lesson.asking.as_mut().filter(|_| asks).or(lesson.slides.first_mut()) else { return };
        let lists: [(_, _, toml::Value); 3] = [
            ("pinned_colours", self.pinned_colours.len(), self.pinned_colours.clone().into()),
            ("pinned_following", self.pinned_following.len(), self.pinned_following.clone().into()),
            ("pinned_names", self.pinned_names.len(), self.pinned_names.clone().into()),
        ];
        for (key, _, list) in lists.into_iter().filter(|list| list.1 > self.pinned.len()) {
            first.set.entry(key).or_insert(list);
        }
    }
}

impl From<Keys> for Experiment {
    fn from(mut keys: Keys) -> Self {
        keys.hand_long_lists_to_the_lesson();
        let Keys { case, case_sha256, table, view, buses, settings, explore, grid, compare, tune, flow, paper, .. } =
            keys;
        let mut pinned: Pins = keys.pinned.into_iter().collect();
        for (index, pin) in pinned.iter_mut().enumerate() {
            pin.colour = keys.pinned_colours.get(index).copied().unwrap_or_default();
            pin.follows = keys.pinned_following.get(index).copied().unwrap_or_default();
            pin.name = keys.pinned_names.get(index).cloned().unwrap_or_default();
        }
        let (lesson, window) = (keys.lesson.map(Arc::new), keys.window);
        Self {
            case,
            case_sha256,
            table,
            view,
            buses,
            settings,
            pinned,
            explore,
            grid,
            compare,
            tune,
            flow,
            paper,
            lesson,
            window,
        }
    }
}

/// It is empty if it would say nothing.
fn list<T: Default + PartialEq>(pins: &Pins, part: impl Fn(&Pin) -> T) -> Vec<T> {
    let all: Vec<T> = pins.iter().map(part).collect();
    if all.iter().all(|item| *item == T::default()) { Vec::new() } else { all }
}

impl From<Experiment> for Keys {
    fn from(experiment: Experiment) -> Self {
        let Experiment { pinned, mut grid, .. } = experiment;
        for id in [&mut grid.beside, &mut grid.against].into_iter().flatten() {
            *id = pinned.iter().position(|pin| pin.id == *id).map_or(*id, |index| PinId(index + 1));
        }
        Self {
            case: experiment.case,
            case_sha256: experiment.case_sha256,
            table: experiment.table,
            view: experiment.view,
            buses: experiment.buses,
            settings: experiment.settings,
            pinned: pinned.settings().cloned().collect(),
            pinned_colours: list(&pinned, |pin| pin.colour),
            pinned_following: list(&pinned, |pin| pin.follows),
            pinned_names: list(&pinned, |pin| pin.name.clone()),
            explore: experiment.explore,
            grid,
            compare: experiment.compare,
            tune: experiment.tune,
            flow: experiment.flow,
            paper: experiment.paper,
            lesson: experiment.lesson.map(Arc::unwrap_or_clone),
            window: experiment.window,
        }
    }
}
