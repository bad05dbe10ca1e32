//! What the run would do at each other value of a slider.

use std::sync::Arc;

use crate::app::worker::{Derived, Host, Priority, Same};
use crate::flow::Grid;
use crate::solver::settings::declaration::Span;
use crate::solver::{Key, Settings};
use crate::study::batch::ahead;
use crate::study::run::summary::Summary;
use crate::study::tuning::range::Range;
use crate::study::tuning::sweep::Sweep;

pub const KEYS: [Key; 4] = [Key::Dq, Key::Alpha, Key::HMax, Key::H];
/// On a quick grid, and on a slow one.
const VALUES: [usize; 2] = [25, 17];

/// A sweep leaves out the present value of what it sweeps, so a preview holds still while its own slider moves.
type Inputs = (Same<Grid>, Sweep);

pub struct Previews {
    /// Whether the sliders have their previews.
    pub are_shown: bool,
    rows: [Derived<Inputs, Vec<Option<Summary>>>; KEYS.len()],
    /// The slider that was last moved. Its preview comes first.
    touched: Key,
    last_seen: Option<Settings>,
}

pub struct Preview {
    /// Evenly spaced along the slider, from end to end.
    pub cells: Vec<(f64, Option<Summary>)>,
    /// They are for the settings of a moment ago, and stand in until the new ones arrive.
    pub is_outdated: bool,
}

fn inputs(key: Key, grid: &Arc<Grid>, settings: &Settings) -> Option<Inputs> {
    let is_quick = grid.is_small();
    // Thousands of sweeps over a large grid would take minutes a value.
    if !settings.uses(key) || !(is_quick || settings.method.definition().factorises()) {
        return None;
    }
    let Span { ends: [from, to], log } = settings.slider(key)?;
    let range = Range { parameter: key, from, to, count: VALUES[usize::from(!is_quick)], log, list: None };
    Some((Same(grid.clone()), Sweep::new(settings, &[], &[range]).ok()?))
}

impl Previews {
    pub fn new(host: &Host) -> Self {
        Self { are_shown: true, rows: std::array::from_fn(|_| Derived::new(host)), touched: Key::Dq, last_seen: None }
    }

    pub fn want(&mut self, grid: &Arc<Grid>, settings: &Settings, dragging: bool) {
        if let Some(before) = self.last_seen.replace(settings.clone()) {
            self.touched = KEYS.into_iter().find(|key| key.text(&before) != key.text(settings)).unwrap_or(self.touched);
        }
        let mut rows: Vec<_> = self.rows.iter_mut().zip(KEYS).collect();
        rows.sort_by_key(|(_, key)| *key != self.touched);
        let mut one_is_unfinished = false;
        for ((row, key), place) in rows.into_iter().zip(0..) {
            // On a slow grid a waiting preview would hold a solver for each core, and during a drag it would be out of
            // date before it had a value.
            let is_worth_it = key == self.touched || !(dragging || one_is_unfinished) || grid.is_small();
            if !is_worth_it {
                continue;
            }
            let Some(inputs) = inputs(key, grid, settings) else { continue };
            let is_whole = row.get(&inputs).is_some_and(|cells| !cells.contains(&None));
            one_is_unfinished |= !is_whole;
            let priority = if is_whole {
                Priority::Ahead(u8::MAX)
            } else if key == self.touched {
                Priority::Lengthy
            } else {
                Priority::Ahead(place)
            };
            row.want(inputs, priority, |(grid, sweep), workspace, emit| {
                let settings = |run| sweep.settings(run);
                ahead::solve(&grid.0, &workspace.pool(), sweep.runs(), settings, |cells| emit(cells.to_vec()));
            });
        }
    }

    /// `None` for a slider that has no preview.
    pub fn of(&self, key: Key, grid: &Arc<Grid>, settings: &Settings) -> Option<Preview> {
        let row = &self.rows[KEYS.iter().position(|&own| own == key)?];
        let wanted = inputs(key, grid, settings)?;
        let range = &wanted.1.ranges[0];
        let latest = row.latest().filter(|((_, sweep), _)| sweep.ranges == wanted.1.ranges);
        let cell = |index: usize| (range.value(index), latest.and_then(|(_, cells)| cells[index]));
        Some(Preview { cells: (0..range.count).map(cell).collect(), is_outdated: row.get(&wanted).is_none() })
    }

    pub fn receive(&mut self) {
        for row in &mut self.rows {
            row.receive();
        }
    }

    pub fn is_busy(&self) -> bool {
        self.rows.iter().any(Derived::is_busy)
    }
}
