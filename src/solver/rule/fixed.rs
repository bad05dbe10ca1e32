//! Every step has the size h.

use super::interface::{Rule, Situation};
use crate::solver::settings::fields::{Key, Settings};
use crate::solver::stepping::record::SetBy;

pub struct Fixed;

impl Rule for Fixed {
    fn step_size(&mut self, now: Situation) -> (f64, SetBy) {
        (now.settings.h, SetBy::H)
    }

    fn uses(&self, _: &Settings, key: Key) -> bool {
        key == Key::H
    }
}
