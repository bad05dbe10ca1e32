//! Pinning a run, and the colour that it then keeps.

use super::Experiment;

impl Experiment {
    /// For each pinned run, its number in the palette from 1, or 0 for its method's own colour.
    /// A run that has been given none takes its method's, unless another run has that.
    pub fn pin_colours(&self) -> Vec<u8> {
        let mut colours = self.pinned_colours.clone();
        colours.resize(self.pinned.len(), 0);
        let mut in_own_colour = vec![self.settings.method];
        for (index, pin) in self.pinned.iter().enumerate() {
            if colours[index] == 0 && in_own_colour.contains(&pin.method) {
                colours[index] = first_free(&colours);
            } else if colours[index] == 0 {
                in_own_colour.push(pin.method);
            }
        }
        colours
    }

    pub fn pin(&mut self) {
        self.pinned_colours = self.pin_colours();
        self.pinned_colours.push(first_free(&self.pinned_colours));
        self.pinned.push(self.settings.clone());
    }

    pub fn unpin(&mut self, index: usize) {
        self.pinned_colours = self.pin_colours();
        self.pinned_colours.remove(index);
        self.pinned.remove(index);
        if index < self.pinned_following.len() {
            self.pinned_following.remove(index);
        }
        if index < self.pinned_names.len() {
            self.pinned_names.remove(index);
        }
    }

    /// Makes the pinned copy of the current run the one from which the Grid view shows differences.
    pub fn set_the_reference(&mut self) {
        let Some(index) = self.pinned.iter().position(|pin| *pin == self.settings) else { return };
        if let Some(follows) = self.pinned_following.get_mut(index) {
            *follows = false;
        }
        self.grid.against = Some(index + 1);
    }

    pub fn follows(&self, index: usize) -> bool {
        self.pinned_following.get(index) == Some(&true)
    }

    /// Gives the pinned runs that follow the current one its start, its load and its edits.
    pub fn align_pins(&mut self) {
        for (pin, _) in self.pinned.iter_mut().zip(&self.pinned_following).filter(|(_, follows)| **follows) {
            *pin = pin.on_the_problem_of(&self.settings);
        }
    }

    /// Colours that would come about anyway need no key, and so no later format.
    pub(super) fn drop_needless_colours(&mut self) {
        let wanted = self.pin_colours();
        let given = std::mem::take(&mut self.pinned_colours);
        if self.pin_colours() != wanted {
            self.pinned_colours = given;
        }
    }
}

fn first_free(colours: &[u8]) -> u8 {
    (1..u8::MAX).find(|colour| !colours.contains(colour)).unwrap_or(1)
}
