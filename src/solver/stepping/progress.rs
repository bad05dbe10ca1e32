//! What a run carries from one step to the next, besides its point.

use super::definition::Stepper;
use super::trend::Trend;
use crate::solver::limits::reactive_limits::ReactiveLimits;
use crate::solver::limits::retreat::EventsThenRounds;
use crate::solver::settings::choices::{Status, Switching};
use crate::solver::settings::fields::Settings;

/// The costs of a run so far, an unfinished step's included.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Totals {
    pub iterations: usize,
    pub inner_iterations: usize,
    pub factorizations: usize,
    pub fallbacks: usize,
    pub limit_events: usize,
    pub mismatch: f64,
}

pub struct Progress {
    pub settings: Settings,
    pub status: Option<Status>,
    pub totals: Totals,
    /// The attempts of a step that was never accepted.
    pub last_rejected: Vec<f64>,
    /// What a typed rule gave in place of a positive number.
    pub refused_h: Option<f64>,
    /// Where the last step started.
    pub determinant_sign: Option<i8>,
    pub(super) stepper: Box<dyn Stepper>,
    pub(in crate::solver) limits: ReactiveLimits,
    pub(super) switching: Option<Switching>,
    pub(super) steps_this_round: usize,
    pub trend: Trend,
}

impl Progress {
    pub(super) fn new(settings: &Settings, limits: ReactiveLimits) -> Self {
        Self {
            settings: settings.clone(),
            status: None,
            totals: Totals::default(),
            last_rejected: Vec::new(),
            refused_h: None,
            determinant_sign: None,
            stepper: match settings.switching() {
                Some(Switching::Events) => Box::new(EventsThenRounds::new(|| settings.method.definition().stepper())),
                _ => settings.method.definition().stepper(),
            },
            limits,
            switching: settings.switching(),
            steps_this_round: 0,
            trend: Trend::default(),
        }
    }

    pub(super) fn tries_another_way(&mut self, failure: Status) -> bool {
        let goes_on = self.stepper.tries_another_way(failure);
        if goes_on {
            self.steps_this_round = 0;
            self.trend = Trend::default();
        }
        goes_on
    }

    pub(in crate::solver) fn idle() -> Self {
        Self::idle_with(&Settings::default())
    }

    /// Of a run that has not begun.
    pub fn idle_with(settings: &Settings) -> Self {
        Self { status: Some(Status::Cancelled), ..Self::new(settings, ReactiveLimits::default()) }
    }
}
