//! The run that the controls describe, and the pinned runs, as far as they have been solved.

use std::sync::Arc;
use std::time::Duration;

use super::solving::{Role, Solve};
use super::timeline::{Position, Timeline};
use super::traces::Traces;
use crate::experiment::Experiment;
use crate::experiment::views::{Along, View};
use crate::figure::request::Request;
use crate::flow::Grid;
use crate::solver::Settings;
use crate::study::run::frame::Keep;
use crate::study::run::recording::Run;
use crate::worker::{Place, Priority};

pub const CURRENT: Place = Place("current", 0);

/// What the runs measure as they go, at a cost.
#[derive(Clone, Copy)]
pub struct Extras {
    pub condition: bool,
    pub reach: bool,
}

#[derive(Default)]
pub struct Runs {
    pub current: Option<Arc<Run>>,
    /// Stays, faded, until the current one has ended.
    pub previous: Option<Arc<Run>>,
    /// Those that the view shows, once they have ended.
    pub pinned: Vec<Arc<Run>>,
    /// A pinned run that the timeline must reach the end of.
    beside: Option<Arc<Run>>,
    /// While the current run is being solved or explained.
    pub solving_for: Option<Duration>,
    /// While a pinned run is.
    pub pins_for: Option<Duration>,
}

impl Runs {
    pub fn ask(request: &Request, extras: Extras) -> Self {
        let Request { experiment, grid, .. } = *request;
        let tries_remedies = request.viewing.is_live && !request.viewing.is_on_a_slide;
        let job = Solve {
            grid: request.unedited_grid(),
            settings: experiment.settings.clone(),
            estimates_conditions: extras.condition,
            role: Role::Current { measures_reach: extras.reach, tries_remedies },
        };
        let answer = request.results.ask(CURRENT, job, Priority::Run);
        let unbegun = || answer.busy_for.map(|_| Arc::new(Run::new(grid, &experiment.settings, Keep::Everything)));
        let current = answer.value.or_else(unbegun);
        let previous = answer.earlier.filter(|_| current.as_ref().is_some_and(|run| run.ending.is_none()));
        let mut runs = Self { current, previous, solving_for: answer.busy_for, ..Self::default() };
        for pin in experiment.pinned.iter() {
            let [is_beside, is_the_reference] = [experiment.grid.beside, experiment.grid.against]
                .map(|chosen| experiment.view == View::Grid && chosen == Some(pin.id));
            if experiment.view == View::Explore || is_beside || is_the_reference {
                let answer = Solve::overlay(request, Place("pin", pin.id.0), &pin.settings, extras.condition);
                let run = answer.value.filter(|run| run.ending.is_some() && run.settings == pin.settings);
                runs.pins_for = runs.pins_for.max(answer.busy_for.filter(|_| run.is_none()));
                runs.beside = run.clone().filter(|_| is_beside).or(runs.beside);
                runs.pinned.extend(run.filter(|_| !runs.pinned.iter().any(|known| known.settings == pin.settings)));
            }
        }
        runs
    }

    pub fn is_solving(&self) -> bool {
        self.solving_for.is_some()
    }

    /// Whether the run itself is still going. Its explanation and its remedies come after.
    pub fn is_stepping(&self) -> bool {
        self.is_solving() && self.current.as_ref().is_none_or(|run| run.finish.is_none())
    }

    /// The current run, and then its forerunner.
    pub fn newest_first(&self) -> impl Iterator<Item = &Run> {
        [&self.current, &self.previous].into_iter().filter_map(Option::as_deref)
    }

    /// The current run, or its forerunner until it has a first point.
    pub fn shown(&self) -> Option<&Run> {
        self.newest_first().find(|run| run.has_started())
    }

    /// The run on show, if its slots are this grid's.
    pub fn shown_on(&self, grid: &Grid) -> Option<&Run> {
        self.shown().filter(|run| std::ptr::eq(&*run.grid, grid))
    }

    pub fn pinned_with(&self, settings: &Settings) -> Option<&Run> {
        self.pinned.iter().map(|run| &**run).find(|run| run.settings == *settings)
    }

    /// The run on show or a pinned one.
    pub fn with(&self, settings: &Settings) -> Option<&Run> {
        self.shown().filter(|run| run.settings == *settings).or_else(|| self.pinned_with(settings))
    }

    pub fn last_step(&self) -> usize {
        self.shown().into_iter().chain(self.beside.as_deref()).map(|run| run.steps.len()).max().unwrap_or(0)
    }

    pub fn timeline(&self, position: Position) -> Timeline {
        Timeline { position, wrong_step: self.shown().and_then(Run::step_to_rest_on) }
    }

    /// The timeline's step. At rest after a run that converged, that says nothing, so it is the run's most telling.
    pub fn step_to_look_into(&self, position: Position) -> Option<usize> {
        if position == Position::Resting {
            return self.newest_first().find(|run| run.ending.is_some()).or(self.shown())?.telling_step();
        }
        // The forerunner counts while the current run is still growing.
        let longest = self.newest_first().map(|run| run.steps.len()).max().unwrap_or(0);
        Some(self.timeline(position).k(longest).max(1))
    }

    /// Up to the timeline's step.
    pub fn traces(&self, experiment: &Experiment, position: Position) -> Traces<'_> {
        let current = self.current.as_deref();
        let apart = self.pinned.iter().filter(|pin| current.is_none_or(|run| run.settings != pin.settings));
        let all = Traces::new(current, apart.map(|run| &**run), Along::Steps);
        let (timeline, last) = (self.timeline(position), self.last_step());
        Traces {
            upto: timeline.upto(last),
            focus: timeline.focus(),
            horizon: timeline.horizon(last),
            step_on_show: self.step_to_look_into(position).unwrap_or(1),
            ..all.with_pin_colours(experiment).with_fading(self.previous.as_deref())
        }
    }
}
