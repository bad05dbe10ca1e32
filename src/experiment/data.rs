//! An experiment as data.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::grid_options::GridOptions;
use super::lesson::Lesson;
use super::pins::Pins;
use super::source::{LoadedCase, Source};
use super::views::{CompareOptions, ExploreOptions, FlowOptions, FlowPage, PaperOptions, Plot, TuneOptions, View};
use crate::case::Positions;
use crate::case::table::Answers;
use crate::files::{Fault, FileError};
use crate::flow::Grid;
use crate::limits;
use crate::solver::{FirstStep, Method, Settings, choice};
use crate::study::plane::basin::Plane;
use crate::study::plane::paths::Tracing;
use crate::study::plane::streamlines::Bounds;
use crate::study::stability::convergence::Local;

#[derive(Clone, Debug, PartialEq)]
pub struct Experiment {
    pub case: Source,
    pub case_sha256: Option<String>,
    /// What its tables leave open.
    pub table: Answers,
    pub view: View,
    /// Empty means bus 2, or the first that is not a slack.
    pub buses: Vec<u32>,
    pub settings: Settings,
    pub pinned: Pins,
    pub explore: ExploreOptions,
    pub grid: GridOptions,
    pub compare: CompareOptions,
    pub tune: TuneOptions,
    pub flow: FlowOptions,
    pub paper: PaperOptions,
    pub lesson: Option<Arc<Lesson>>,
    pub window: Option<Preferences>,
}

/// What the window remembers besides the experiment.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    pub theme: Option<Theme>,
    pub recent: Vec<PathBuf>,
    /// Earlier releases read this: whether their welcome has been dismissed.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub welcomed: bool,
    /// The titles of the lessons whose explanation has been read.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub lessons_done: Vec<String>,
    /// Formats 1 and 2 do not say.
    #[serde(rename = "scene")]
    pub standing: Option<Standing>,
}

/// How the remembered experiment stands to the user's files.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Standing {
    /// The experiment that it was opened from, or last saved as.
    pub file: Option<PathBuf>,
    pub unsaved: bool,
}

choice! {
    /// The colours of the window and of its plots.
    Theme, "the theme" {
        Light = "light", "Light", "Dark on white.";
        Dark = "dark", "Dark", "Light on black.";
    }
}

impl Default for Experiment {
    fn default() -> Self {
        Self {
            case: Source::Bundled("case300"),
            case_sha256: None,
            table: Answers::default(),
            view: View::Explore,
            buses: Vec::new(),
            settings: Settings::default(),
            pinned: Pins::default(),
            explore: ExploreOptions::default(),
            grid: GridOptions::default(),
            compare: CompareOptions::default(),
            tune: TuneOptions::default(),
            flow: FlowOptions::default(),
            paper: PaperOptions::default(),
            lesson: None,
            window: None,
        }
    }
}

impl Experiment {
    pub fn on(case: Source) -> Self {
        Self { case, ..Self::default() }
    }

    /// Those of the current run, and then those of each pinned run.
    pub fn all_settings(&self) -> impl Iterator<Item = &Settings> + Clone {
        std::iter::once(&self.settings).chain(self.pinned.settings())
    }

    pub(super) fn all_settings_mut(&mut self) -> impl Iterator<Item = &mut Settings> {
        std::iter::once(&mut self.settings).chain(self.pinned.iter_mut().map(|pin| &mut pin.settings))
    }

    /// Keeps the settings and the pinned runs, but nothing that names a bus. Another grid opens at its own load.
    pub fn change_case(&mut self, case: &LoadedCase) {
        if self.case != case.source {
            self.settings.load_scale = 1.0;
            self.settings.set_h = Default::default();
            self.grid.positions = None;
            self.grid.moved = Vec::new();
            for settings in self.all_settings_mut() {
                settings.edits.0.clear();
                settings.start_from = None;
            }
        }
        self.case = case.source.clone();
        self.case_sha256 = case.sha256.clone();
        self.table = case.answers.clone();
        self.buses = Vec::new();
        self.flow.axes = None;
        self.flow.start = None;
    }

    /// What a first launch shows: a start that defeats Newton's method, and where Δq can be too small or too large.
    pub fn welcome() -> Self {
        let newton = Settings { alpha: 2.0, ..Settings::new(Method::Fem) };
        let settings =
            Settings { alpha: 2.0, dq: Some(10.0), first_step: Some(FirstStep::Quantum), ..Settings::default() };
        let mut experiment = Self { settings, ..Self::default() };
        experiment.pinned.add(newton).follows = true;
        experiment.tune.over[1].to = 2.4;
        experiment
    }

    /// The slots of the chosen buses that this grid has. Never empty.
    pub fn slots(&self, grid: &Grid) -> Vec<usize> {
        let slots: Vec<usize> = self.buses.iter().filter_map(|&number| grid.slot_of_number(number)).collect();
        if slots.is_empty() { vec![grid.first_slot_to_show()] } else { slots }
    }

    /// Those to follow from step to step: the chosen buses, or all of a small grid. A slack would be a flat line.
    pub fn slots_to_list(&self, grid: &Grid) -> Vec<usize> {
        let is_whole = self.buses.len() < 2 && grid.nodes.len() <= limits::CHOSEN_BUSES;
        let mut slots = if is_whole { grid.slots_in_file_order().collect() } else { self.slots(grid) };
        slots.retain(|slot| !grid.slacks.contains(slot));
        if slots.is_empty() { vec![grid.first_slot_to_show()] } else { slots }
    }

    /// The chosen buses that move, or else another that does.
    pub fn moving_slots(&self, grid: &Grid) -> Vec<usize> {
        let slots: Vec<usize> = self.slots(grid).into_iter().filter(|slot| !grid.slacks.contains(slot)).collect();
        if slots.is_empty() { vec![grid.first_slot_to_show()] } else { slots }
    }

    /// Whether η and ε have turned all its plots into the paper's model, of which no run is a part.
    pub fn shows_only_a_model(&self) -> bool {
        self.explore.plots.iter().all(|plot| matches!(plot, Plot::ZPlane | Plot::DecayRate | Plot::SPlane))
            && Local::of(&self.settings, self.explore.distortion).is_some_and(Local::is_distorted)
    }

    /// Whether its picture would be the same on any grid.
    pub fn is_on_no_grid(&self) -> bool {
        self.view == View::Paper
            || self.view == View::Flow && matches!(self.flow.page, FlowPage::Tangent | FlowPage::Qss1)
    }

    /// The pinned run from which the Grid view shows differences.
    pub fn reference(&self) -> Option<&Settings> {
        Some(&self.pinned.with_id(self.grid.against?)?.settings)
    }

    /// The positions that are given for this grid. It may read a file.
    pub fn positions(&self, grid: &Grid) -> Result<Positions, FileError> {
        let Some(path) = &self.grid.positions else {
            return Ok(self.case.positions().unwrap_or_else(|| grid.case.positions.clone()));
        };
        let positions = Positions::open(path)?;
        let numbers = grid.case.buses.iter().map(|bus| bus.number).collect::<foldhash::HashSet<_>>();
        match positions.places.iter().any(|(bus, _)| numbers.contains(bus)) {
            true => Ok(positions),
            false => Err(Fault::new(format!("it places no bus of {}", grid.case.name())).in_file(path)),
        }
    }

    /// The methods whose basins the Flow view sets side by side.
    pub fn side_by_side(&self) -> Vec<Settings> {
        let beside = self.flow.beside.filter(|&method| method != self.settings.method);
        [self.settings.method].into_iter().chain(beside).map(|method| self.settings.with_method(method)).collect()
    }

    /// The runs whose steps the Flow view draws.
    pub fn projected(&self) -> Vec<Settings> {
        let methods: &[Method] = if self.flow.every_method { &Method::PAPER } else { &[] };
        let every = methods.iter().map(|&method| self.settings.with_method(method));
        let mut runs = self.side_by_side();
        // A pinned run with another load or other edits follows another flow.
        for settings in self
            .pinned
            .settings()
            .filter(|pin| {
                pin.load_scale == self.settings.load_scale
                    && pin.scale_generation == self.settings.scale_generation
                    && pin.changes() == self.settings.changes()
            })
            .cloned()
            .chain(every)
        {
            if !runs.contains(&settings) {
                runs.push(settings);
            }
        }
        runs
    }

    /// All that the Flow view draws on a plane, of which `bounds` are on show.
    pub fn tracing(&self, grid: &Grid, plane: Plane, bounds: Bounds) -> Tracing {
        let flows = self.side_by_side();
        let has_own_flow = flows.iter().any(|settings| settings.method.definition().own_flow(settings).is_some());
        let streamlines = (has_own_flow && grid.nodes.len() == 2).then_some(bounds);
        Tracing { runs: self.projected(), flows, plane, start: self.flow.start_on(plane), streamlines }
    }
}
