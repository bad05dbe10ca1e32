//! The one list of runs that Explore, Compare and Tune show: the current run, then the pinned ones.

use super::data::Experiment;
use super::pins::PinId;
use crate::limits;
use crate::solver::{Choice, Key, Method, Settings};
use crate::study::tuning::range::Range;
use crate::study::tuning::sweep::{Configuration, Sweep};

impl Experiment {
    /// Each of them once.
    pub fn configurations(&self) -> Vec<Settings> {
        let mut all = Vec::new();
        for settings in self.all_settings() {
            if !all.contains(settings) {
                all.push(settings.clone());
            }
        }
        all
    }

    /// The name that the user has given to a run of the list.
    pub fn name_of(&self, settings: &Settings) -> Option<&str> {
        self.pinned.iter().find(|pin| !pin.name.is_empty() && pin.settings == *settings).map(|pin| pin.name.as_str())
    }

    /// The number in the palette of a pinned run, or 0 for its method's own colour.
    pub fn pin_colour(&self, settings: &Settings) -> Option<u8> {
        let mut all = self.pinned.with_colours(self.settings.method);
        all.find(|(pin, _)| pin.settings == *settings).map(|(_, colour)| colour)
    }

    pub fn can_pin(&self, settings: &Settings) -> bool {
        self.pinned.len() < limits::PINNED_RUNS && self.pinned.with_settings(settings).is_none()
    }

    /// Pins the current run, unless it is pinned already or the list is full. The pin follows the current problem.
    pub fn pin(&mut self) {
        if self.can_pin(&self.settings) {
            let colour = self.pinned.fix_colours(self.settings.method);
            let pin = self.pinned.add(self.settings.clone());
            (pin.colour, pin.follows) = (colour, true);
        }
    }

    pub fn unpin(&mut self, id: PinId) {
        self.pinned.fix_colours(self.settings.method);
        self.pinned.remove(id);
        for chosen in [&mut self.grid.beside, &mut self.grid.against] {
            chosen.take_if(|chosen| self.pinned.with_id(*chosen).is_none());
        }
    }

    /// Pins the current run as the one from which the Grid view shows differences.
    pub fn pin_as_the_reference(&mut self) {
        self.pin();
        if let Some(pin) = self.pinned.iter_mut().find(|pin| pin.settings == self.settings) {
            pin.follows = false;
            self.grid.against = Some(pin.id);
        }
    }

    /// Gives the pinned runs that follow the current one its start, its load and its edits.
    pub fn align_pins(&mut self) {
        for pin in self.pinned.iter_mut().filter(|pin| pin.follows) {
            pin.settings = pin.settings.on_the_problem_of(&self.settings);
        }
    }

    /// Adds each method at its usual settings, to run from the current start, as far as there is room.
    pub fn add_methods(&mut self, methods: &[Method]) {
        for &method in methods {
            let settings = Settings::new(method).on_the_problem_of(&self.settings);
            if self.can_pin(&settings) {
                self.pinned.add(settings).follows = true;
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

    /// The sweep of the Tune view.
    pub fn sweep(&self) -> Result<Sweep, String> {
        match (&self.tune.over[..], &self.tune.methods[..]) {
            (over, []) => self.sweep_of_the_list(over),
            (over @ [_], methods) => Sweep::new(&self.settings, methods, over),
            (over, _) => Sweep::new(&self.settings, &[], over),
        }
    }

    /// The settings of its problem in which a run differs from the current one, and that are not swept.
    pub fn overruled(&self, run: &Settings, ranges: &[Range]) -> Vec<Key> {
        let is_swept = |key: Key| ranges.iter().any(|range| range.parameter == key);
        let differs = |key: Key| run.uses(key) && key.text(run) != key.text(&self.settings);
        Key::ALL.iter().copied().filter(|&key| key.is_of_the_problem() && differs(key) && !is_swept(key)).collect()
    }

    /// Every run of the list, each on the current equations and from the current start.
    pub fn sweep_of_the_list(&self, ranges: &[Range]) -> Result<Sweep, String> {
        let named = |settings: Settings| Configuration {
            colour: self.pin_colour(&settings).filter(|_| settings != self.settings).unwrap_or(0),
            name: self.name_of(&settings).map(str::to_owned),
            is_overruled: !self.overruled(&settings, &[]).is_empty(),
            settings: settings.on_the_problem_of(&self.settings),
        };
        Sweep::of(self.configurations().into_iter().map(named).collect(), ranges)
    }
}
