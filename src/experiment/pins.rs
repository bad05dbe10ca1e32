//! A pinned run: its settings, and all that belongs to it.

use serde::{Deserialize, Serialize};

use crate::solver::{Method, Settings};

/// Names a pinned run for as long as it is pinned. In a file, it is the run's place in the list, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PinId(pub usize);

#[derive(Clone, Debug, PartialEq)]
pub struct Pin {
    pub id: PinId,
    pub settings: Settings,
    /// Its number in the palette from 1, or 0 if it has been given none.
    pub colour: u8,
    /// Whether it takes the start, the load and the edits of the current run.
    pub follows: bool,
    /// The user's own. If it is empty, a name is made from the settings.
    pub name: String,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Pins(Vec<Pin>);

impl std::ops::Deref for Pins {
    type Target = [Pin];

    fn deref(&self) -> &[Pin] {
        &self.0
    }
}

impl std::ops::DerefMut for Pins {
    fn deref_mut(&mut self) -> &mut [Pin] {
        &mut self.0
    }
}

impl FromIterator<Settings> for Pins {
    fn from_iter<I: IntoIterator<Item = Settings>>(runs: I) -> Self {
        let mut pins = Self::default();
        for settings in runs {
            pins.add(settings);
        }
        pins
    }
}

impl Pins {
    pub fn add(&mut self, settings: Settings) -> &mut Pin {
        let id = PinId(1 + self.iter().map(|pin| pin.id.0).max().unwrap_or(0));
        self.0.push_mut(Pin { id, settings, colour: 0, follows: false, name: String::new() })
    }

    pub(super) fn remove(&mut self, id: PinId) {
        self.0.retain(|pin| pin.id != id);
    }

    pub fn with_id(&self, id: PinId) -> Option<&Pin> {
        self.iter().find(|pin| pin.id == id)
    }

    pub fn with_settings(&self, settings: &Settings) -> Option<&Pin> {
        self.iter().find(|pin| pin.settings == *settings)
    }

    pub fn settings(&self) -> impl Iterator<Item = &Settings> + Clone {
        self.iter().map(|pin| &pin.settings)
    }

    /// Each with its number in the palette from 1, or 0 for its method's own colour. The only run of a
    /// method has that method's. So has one that has been given none, unless the `current` run or an earlier one has it.
    pub fn with_colours(&self, current: Method) -> impl Iterator<Item = (&Pin, u8)> {
        let mut colours: Vec<u8> = self.iter().map(|pin| pin.colour).collect();
        let mut in_own_colour = vec![current];
        for (index, pin) in self.iter().enumerate() {
            let is_alone = self.settings().filter(|other| other.method == pin.settings.method).count() == 1;
            if (is_alone || pin.colour == 0) && !in_own_colour.contains(&pin.settings.method) {
                in_own_colour.push(pin.settings.method);
                colours[index] = 0;
            } else if pin.colour == 0 {
                colours[index] = first_free(&colours);
            }
        }
        self.iter().zip(colours)
    }

    /// Gives each the colour that it has now, so that it keeps it when the list changes. Returns a colour that is free.
    pub(super) fn fix_colours(&mut self, current: Method) -> u8 {
        let colours: Vec<u8> = self.with_colours(current).map(|(_, colour)| colour).collect();
        for (pin, colour) in self.iter_mut().zip(colours).filter(|(pin, _)| pin.colour == 0) {
            pin.colour = colour;
        }
        first_free(&self.iter().map(|pin| pin.colour).collect::<Vec<_>>())
    }

    /// Colours that would come about anyway need no key, and so no later format.
    pub(super) fn drop_needless_colours(&mut self, current: Method) {
        let colours = |pins: &Self| pins.with_colours(current).map(|(_, colour)| colour).collect::<Vec<_>>();
        let without = Self(self.iter().map(|pin| Pin { colour: 0, ..pin.clone() }).collect());
        if colours(&without) == colours(self) {
            *self = without;
        }
    }
}

fn first_free(colours: &[u8]) -> u8 {
    (1..u8::MAX).find(|colour| !colours.contains(colour)).unwrap_or(1)
}
