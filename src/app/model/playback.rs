//! Which step is on show. It is paced apart from solving, which may take only a millisecond.

use eframe::egui;

use crate::figure::run::timeline::{Drawing, Position, Timeline};
use crate::solver::Settings;
use crate::study::run::recording::Run;

pub struct Playback {
    timeline: Timeline,
    /// Those of the run on show, but for its steps by hand.
    settings: Option<Settings>,
    /// While playing, the seconds until the next step.
    wait: Option<f64>,
    clock: f64,
    pub steps_per_second: f64,
}

impl Default for Playback {
    fn default() -> Self {
        Self { timeline: Timeline::default(), settings: None, wait: None, clock: 0.0, steps_per_second: 1.0 }
    }
}

impl std::ops::Deref for Playback {
    type Target = Timeline;

    fn deref(&self) -> &Timeline {
        &self.timeline
    }
}

impl Playback {
    /// Another run comes to rest again, unless the user is stepping through it.
    pub fn follow(&mut self, run: Option<&Run>) {
        self.timeline.wrong_step = run.and_then(Run::step_to_rest_on);
        let settings = run.map(|run| Settings { set_h: Default::default(), ..run.settings.clone() });
        if std::mem::replace(&mut self.settings, settings) != self.settings
            && !matches!(self.timeline.position, Position::Upto(_))
        {
            self.timeline.position = Position::Resting;
        }
    }

    pub fn is_playing(&self) -> bool {
        self.wait.is_some()
    }

    pub fn drawing(&self) -> Option<Drawing> {
        let wait = self.wait.filter(|_| self.position != Position::Upto(0))?;
        Some(Drawing(1.0 - wait * self.steps_per_second))
    }

    fn stop_at(&mut self, position: Position) {
        self.timeline.position = position;
        self.wait = None;
    }

    pub fn rest(&mut self) {
        self.stop_at(Position::Resting);
    }

    pub fn focus_on(&mut self, k: usize) {
        self.stop_at(Position::Within(k));
    }

    pub fn go_to(&mut self, k: usize, last: usize) {
        self.stop_at(if k < last { Position::Upto(k) } else { Position::End });
    }

    pub fn play_from_the_start(&mut self) {
        self.timeline.position = Position::Upto(0);
        self.wait = Some(self.steps_per_second.recip());
    }

    /// Another view shows the whole run, with the same step marked. At k = 0 its plots would be empty.
    pub fn show_the_rest(&mut self) {
        if let (Position::Upto(k), None) = (self.timeline.position, self.wait) {
            self.timeline.position = Position::Within(k);
        }
    }

    /// It plays on from a step that was gone to, and otherwise from the start.
    pub fn toggle(&mut self, last: usize) {
        if self.wait.take().is_none() {
            self.timeline.position = Position::Upto(Some(self.upto(last)).filter(|&k| k < last).unwrap_or(0));
            self.wait = Some(0.0);
        }
    }

    pub fn advance(&mut self, ctx: &egui::Context, last: usize, solving: bool) {
        let now = ctx.input(|input| input.time);
        let passed = now - std::mem::replace(&mut self.clock, now);
        let (Some(wait), Position::Upto(k)) = (&mut self.wait, &mut self.timeline.position) else { return };
        // The first frame after a rest comes long after the last.
        *wait -= passed.min(0.1);
        ctx.request_repaint();
        if *wait > 0.0 {
            return;
        }
        if *k < last {
            (*k, *wait) = (*k + 1, self.steps_per_second.recip());
        } else if !solving {
            self.stop_at(Position::End);
        }
    }
}
