//! Which step is on show. It is paced apart from solving, which may take only a millisecond.

use eframe::egui;

pub struct Playback {
    /// `None` follows the run to its end.
    held: Option<usize>,
    /// While playing, the seconds until the next step.
    wait: Option<f64>,
    clock: f64,
    pub steps_per_second: f64,
}

impl Default for Playback {
    fn default() -> Self {
        Self { held: None, wait: None, clock: 0.0, steps_per_second: 2.0 }
    }
}

impl Playback {
    pub fn k(&self, last: usize) -> usize {
        self.upto(last).min(last)
    }

    /// The last step to draw. At the end of the run, longer overlays show whole.
    pub fn upto(&self, last: usize) -> usize {
        self.held.filter(|&k| k < last).unwrap_or(usize::MAX)
    }

    pub fn is_playing(&self) -> bool {
        self.wait.is_some()
    }

    pub fn show_all(&mut self) {
        (self.held, self.wait) = (None, None);
    }

    pub fn go_to(&mut self, k: usize, last: usize) {
        (self.held, self.wait) = ((k < last).then_some(k), None);
    }

    pub fn step_by(&mut self, steps: isize, last: usize) {
        self.go_to(self.k(last).saturating_add_signed(steps), last);
    }

    /// Playing from the end starts again.
    pub fn toggle(&mut self, last: usize) {
        if self.wait.take().is_none() {
            self.held = self.held.filter(|&k| k < last).or(Some(0));
            self.wait = Some(self.steps_per_second.recip());
        }
    }

    pub fn advance(&mut self, ctx: &egui::Context, last: usize, solving: bool) {
        let now = ctx.input(|input| input.time);
        let passed = now - std::mem::replace(&mut self.clock, now);
        let (Some(wait), Some(k)) = (&mut self.wait, &mut self.held) else { return };
        *wait -= passed;
        if *wait <= 0.0 {
            (*k, *wait) = ((*k + 1).min(last), self.steps_per_second.recip());
        }
        ctx.request_repaint_after_secs(*wait as f32);
        if *k >= last && !solving {
            self.show_all();
        }
    }
}
