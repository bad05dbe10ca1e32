//! The one list of runs that Explore, Compare and Tune show: the current run, then the pinned ones.

use super::data::Experiment;
use crate::limits;
use crate::solver::{Choice, Method, Settings};
use crate::study::tuning::range::Range;
use crate::study::tuning::sweep::{Configuration, Sweep};

impl Experiment {
    /// Each of them once.
    pub fn configurations(&self) -> Vec<Settings> {
        let mut all = vec![self.settings.clone()];
        for pin in &self.pinned {
            if !all.contains(pin) {
                all.push(pin.clone());
            }
        }
        all
    }

    /// The name that the user has given to a run of the list.
    pub fn name_of(&self, settings: &Settings) -> Option<&str> {
        let mut named = self.pinned.iter().zip(&self.pinned_names).filter(|(_, name)| !name.is_empty());
        named.find(|(pin, _)| *pin == settings).map(|(_, name)| name.as_str())
    }

    /// Adds each method at its usual settings, to run from the current start, as far as there is room.
    pub fn add_methods(&mut self, methods: &[Method]) {
        for &method in methods {
            let settings = Settings::new(method).on_the_problem_of(&self.settings);
            if self.pinned.len() < limits::PINNED_RUNS && !self.pinned.contains(&settings) {
                self.pinned_following.resize(self.pinned.len(), false);
                self.pinned_following.push(true);
                self.pinned.push(settings);
            }
        }
    }

    /// The runs of the Compare view. With nothing pinned, they are the paper's seven.
    pub fn compared(&self) -> Vec<Settings> {
        if !self.pinned.is_empty() && !self.compare.has_its_own_list() {
            return self.configurations();
        }
        self.methods_to_compare().into_iter().map(|method| self.settings.with_method(method)).collect()
    }

    pub(super) fn methods_to_compare(&self) -> Vec<Method> {
        if !self.compare.methods.is_empty() {
            self.compare.methods.clone()
        } else if self.compare.beyond_paper || !Method::PAPER.contains(&self.settings.method) {
            Method::ALL.into()
        } else {
            Method::PAPER.into()
        }
    }

    /// The sweep of the Tune view. A map over two settings is of the current run alone.
    pub fn sweep(&self) -> Result<Sweep, String> {
        match &self.tune.over[..] {
            over @ [_] if !self.tune.methods.is_empty() => Sweep::new(&self.settings, &self.tune.methods, over),
            over @ [_] => self.sweep_of_the_list(over),
            over => Sweep::new(&self.settings, &[], over),
        }
    }

    /// Every run of the list, each on the current equations and from the current start.
    pub fn sweep_of_the_list(&self, ranges: &[Range]) -> Result<Sweep, String> {
        let colours = self.pin_colours();
        let named = |settings: Settings| Configuration {
            colour: self
                .pinned
                .iter()
                .position(|pin| *pin == settings && *pin != self.settings)
                .map_or(0, |index| colours[index]),
            name: self.name_of(&settings).map(str::to_owned),
            settings: settings.on_the_problem_of(&self.settings),
        };
        Sweep::of(self.configurations().into_iter().map(named).collect(), ranges)
    }
}
