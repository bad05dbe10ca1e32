//! An edit at one end of a link moves the others.

use crate::case::link::{Injection, Link, Schedule};
use crate::case::{BusKind, Case, Generator};

const SECANT_STEPS: usize = 60;

/// The injections with which this end has these MW, by the secant method.
fn injections_for(schedule: &dyn Schedule, end: usize, p_mw: f64) -> Option<Vec<Injection>> {
    let mut last = None;
    let mut setting = 0.0;
    for _ in 0..SECANT_STEPS {
        let injections = schedule.injections(setting)?;
        let error = injections[end].p_mw - p_mw;
        if error.abs() <= 1e-11 * p_mw.abs().max(1.0) {
            return Some(injections);
        }
        setting = match last.replace((setting, error)) {
            Some((earlier, its_error)) => setting - error * (setting - earlier) / (error - its_error),
            None => 1e-3,
        };
    }
    None
}

impl Generator {
    fn inject(&mut self, Injection { p_mw, q_mvar }: Injection) {
        [self.p_mw, self.p_min_mw, self.p_max_mw] = [p_mw; 3];
        if let Some(q_mvar) = q_mvar
            && self.q_min_mvar == self.q_max_mvar
        {
            [self.q_mvar, self.q_min_mvar, self.q_max_mvar] = [q_mvar; 3];
        }
    }
}

impl Case {
    fn link_of(&self, generator: usize) -> Option<&Link> {
        self.links.iter().find(|link| link.ends.contains(&generator))
    }

    /// Whether it is an end of a link that reaches an isolated bus.
    pub(super) fn is_on_dead_link(&self, generator: usize) -> bool {
        let is_isolated = |&end: &usize| self.buses[self.generators[end].bus].kind == BusKind::Isolated;
        self.link_of(generator).is_some_and(|link| link.ends.iter().any(is_isolated))
    }

    /// If this generator is an end of a link, moves the other ends to suit its MW.
    pub(super) fn reschedule(&mut self, generator: usize) -> Result<(), String> {
        let Some(link) = self.link_of(generator).cloned() else { return Ok(()) };
        let end = link.ends.iter().position(|&end| end == generator);
        let p_mw = self.generators[generator].p_mw;
        let injections = link
            .schedule
            .as_deref()
            .and_then(|schedule| injections_for(schedule, end?, p_mw))
            .ok_or_else(|| format!("{} cannot inject {p_mw} MW at that end", self.link_label(&link)))?;
        for (&end, injection) in link.ends.iter().zip(injections) {
            self.generators[end].inject(injection);
        }
        Ok(())
    }
}
