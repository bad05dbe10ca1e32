//! Tells that a run has stalled: for some steps its mismatch has not reached a new low.

#[derive(Clone, Copy, Debug)]
pub struct LastGain {
    pub step: usize,
    pub mismatch: f64,
    /// A mismatch is a gain if it is below this part of the last gain's.
    part: f64,
}

impl LastGain {
    pub const ANY: Self = Self { step: 0, mismatch: f64::INFINITY, part: 1.0 };
    pub const ONE_PER_CENT: Self = Self { part: 0.99, ..Self::ANY };

    pub fn note(&mut self, step: usize, mismatch: f64) {
        if mismatch < self.part * self.mismatch {
            (self.step, self.mismatch) = (step, mismatch);
        }
    }

    /// Once the equations have changed, the next mismatch counts as a gain, whatever it is.
    pub fn forget(&mut self) {
        self.mismatch = f64::INFINITY;
    }

    pub fn has_stalled(&self, step: usize, patience: usize) -> bool {
        step >= self.step + patience
    }
}
