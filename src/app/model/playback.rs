//! Which step is on show. It is paced apart from solving, which may take only a millisecond.

use eframe::egui;

use crate::solver::Settings;
use crate::study::run::recording::Run;

#[derive(Clone, Copy, PartialEq)]
enum Place {
    /// Where the run says most: on the step that went wrong, or else at its end.
    Resting,
    /// On this step, with the whole run drawn.
    Within(usize),
    /// The run is drawn up to this step.
    Upto(usize),
    End,
}

pub struct Playback {
    place: Place,
    /// Of the run on show, if that fails.
    wrong_step: Option<usize>,
    /// That run's settings, but for its steps by hand.
    settings: Option<Settings>,
    /// While playing, the seconds until the next step.
    wait: Option<f64>,
    clock: f64,
    pub steps_per_second: f64,
}

impl Default for Playback {
    fn default() -> Self {
        Self { place: Place::Resting, wrong_step: None, settings: None, wait: None, clock: 0.0, steps_per_second: 2.0 }
    }
}

impl Playback {
    /// Another run comes to rest again, unless the user is stepping through it.
    pub fn follow(&mut self, run: Option<&Run>) {
        self.wrong_step = run.and_then(Run::step_to_rest_on);
        let settings = run.map(|run| Settings { set_h: Default::default(), ..run.settings.clone() });
        if std::mem::replace(&mut self.settings, settings) != self.settings && !matches!(self.place, Place::Upto(_)) {
            self.place = Place::Resting;
        }
    }

    pub fn k(&self, last: usize) -> usize {
        match self.place {
            Place::Upto(k) => k.min(last),
            _ => self.focus().unwrap_or(last).min(last),
        }
    }

    /// The step on show, where the plots go on past it.
    pub fn focus(&self) -> Option<usize> {
        match self.place {
            Place::Resting => self.wrong_step,
            Place::Within(k) => Some(k),
            Place::Upto(_) | Place::End => None,
        }
    }

    /// The last step to draw. At the end of the run, longer overlays show whole.
    pub fn upto(&self, last: usize) -> usize {
        match self.place {
            Place::Upto(k) if k < last => k,
            _ => usize::MAX,
        }
    }

    /// For a failing run, the step that the axes are to reach a little past.
    pub fn horizon(&self, last: usize) -> Option<usize> {
        self.wrong_step.map(|wrong| wrong.max(self.k(last)))
    }

    pub fn is_resting(&self) -> bool {
        self.place == Place::Resting
    }

    pub fn is_playing(&self) -> bool {
        self.wait.is_some()
    }

    fn stop_at(&mut self, place: Place) {
        self.place = place;
        self.wait = None;
    }

    pub fn rest(&mut self) {
        self.stop_at(Place::Resting);
    }

    pub fn focus_on(&mut self, k: usize) {
        self.stop_at(Place::Within(k));
    }

    pub fn go_to(&mut self, k: usize, last: usize) {
        self.stop_at(if k < last { Place::Upto(k) } else { Place::End });
    }

    pub fn step_by(&mut self, steps: isize, last: usize) {
        self.go_to(self.k(last).saturating_add_signed(steps), last);
    }

    pub fn play_from_the_start(&mut self) {
        self.place = Place::Upto(0);
        self.wait = Some(self.steps_per_second.recip());
    }

    /// Another view shows the whole run, with the same step marked. At k = 0 its plots would be empty.
    pub fn show_the_rest(&mut self) {
        if let (Place::Upto(k), None) = (self.place, self.wait) {
            self.place = Place::Within(k);
        }
    }

    /// It plays on from a step that was gone to, and otherwise from the start.
    pub fn toggle(&mut self, last: usize) {
        if self.wait.take().is_none() {
            self.place = Place::Upto(Some(self.upto(last)).filter(|&k| k < last).unwrap_or(0));
            self.wait = Some(self.steps_per_second.recip());
        }
    }

    pub fn advance(&mut self, ctx: &egui::Context, last: usize, solving: bool) {
        let now = ctx.input(|input| input.time);
        let passed = now - std::mem::replace(&mut self.clock, now);
        let (Some(wait), Place::Upto(k)) = (&mut self.wait, &mut self.place) else { return };
        *wait -= passed;
        if *wait <= 0.0 {
            *k = (*k + 1).min(last);
            *wait = self.steps_per_second.recip();
        }
        ctx.request_repaint_after_secs(*wait as f32);
        if *k >= last && !solving {
            self.stop_at(Place::End);
        }
    }
}
