//! What the run would do at each other value of a slider.
//!
//! On a large grid a preview costs many solves, so it waits until its slider is pointed at or moved.

use crate::figure::request::Request;
use crate::figure::tuning::jobs::{FindAlphaLimit, RunSweep};
use crate::solver::{Key, Settings};
use crate::study::run::summary::Summary;
use crate::study::tuning::comparison::Comparison;
use crate::study::tuning::range::Range;
use crate::study::tuning::sweep::{Sweep, Swept};
use crate::worker::{Answer, Job, Known, Place, Priority};

pub const KEYS: [Key; 4] = [Key::Dq, Key::Alpha, Key::HMax, Key::H];
/// On a small grid, and on a large one.
const VALUES: [usize; 2] = [25, 17];

/// How closely the user is looking at a slider.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub enum Attention {
    #[default]
    None,
    OnTheSlider,
    /// Only then are the runs finished that were stopped early.
    OnThePreview,
}

pub struct Previews {
    pub are_shown: bool,
    /// The slider that was last pointed at or moved.
    pub(super) attended: Option<(Key, Attention)>,
    pub(super) last_seen: Option<Settings>,
}

pub struct Preview {
    /// Evenly spaced along the slider, from end to end.
    pub cells: Vec<(f64, Option<Summary>)>,
    /// They are for earlier settings, and stand in until the new ones arrive.
    pub is_outdated: bool,
    /// It lacks values, and nothing is computing them.
    pub awaits_the_pointer: bool,
}

impl Default for Previews {
    fn default() -> Self {
        Self { are_shown: true, attended: None, last_seen: None }
    }
}

impl Previews {
    /// Tells whether that calls for other work.
    pub fn attend(&mut self, key: Key, attention: Attention) -> bool {
        let so_far = self.attended.filter(|(own, _)| *own == key).map_or(Attention::None, |(_, so_far)| so_far);
        if attention > so_far {
            self.attended = Some((key, attention));
        }
        attention > so_far
    }

    /// A slider may also be moved by the keyboard, or by a slide.
    pub(super) fn follow(&mut self, settings: &Settings) {
        if let Some(before) = self.last_seen.replace(settings.clone()).filter(|before| before != settings) {
            let moved = KEYS.into_iter().find(|key| key.text(&before) != key.text(settings));
            self.attended = moved.map(|key| (key, Attention::OnTheSlider));
        }
    }

    fn attention(&self, key: Key, request: &Request) -> Attention {
        match self.attended {
            // A slide shows previews only where they are its subject.
            _ if request.grid.is_small() || request.viewing.is_on_a_slide => Attention::OnThePreview,
            Some((own, attention)) if own == key => attention,
            _ => Attention::None,
        }
    }

    /// `None` for a slider that has no preview.
    pub fn of(&self, key: Key, request: &Request) -> Option<Preview> {
        let (settings, is_small) = (&request.experiment.settings, request.grid.is_small());
        let index = KEYS.iter().position(|&own| own == key)?;
        // Thousands of sweeps over a large grid would take minutes a value.
        if !settings.uses(key) || !(is_small || settings.method.definition().factorises()) {
            return None;
        }

        let range = Range::spanning(key, settings.slider(key)?, VALUES[usize::from(!is_small)]);
        // A sweep leaves out the present value of what it sweeps, so a preview holds still while its own slider moves.
        let sweep = Sweep::new(settings, &[], std::slice::from_ref(&range)).ok()?.giving_up();
        let attention = self.attention(key, request);
        let is_first = self.attended.map_or(Key::Dq, |(key, _)| key) == key;
        let priority = if is_first { Priority::Lengthy } else { Priority::Ahead };
        let job = RunSweep {
            grids: request.experiment.open_grid(request.grid),
            sweep,
            finishes: is_small,
            view: None,
            known: Known(None),
        };
        let mut answer =
            resumed(request, Place("preview", index), job.clone(), None, attention > Attention::None, priority);
        if !is_small && !answer.is_busy() && answer.value.is_some() {
            let (job, is_wanted) = (RunSweep { finishes: true, ..job }, attention == Attention::OnThePreview);
            let place = Place("finished preview", index);
            answer.value =
                resumed(request, place, job, answer.value.clone(), is_wanted, Priority::Last).value.or(answer.value);
        }
        let fits = |swept: &&Swept| swept.sweep.ranges[0] == range;
        let [value, earlier] = [&answer.value, &answer.earlier].map(|known| Some(&known.as_ref()?.parts[0].swept));
        let whole = value.filter(fits).filter(|swept| swept.done > 0);
        let shown = whole.or(earlier.filter(fits));
        let cells =
            (0..range.count).map(|cell| (range.value(cell), shown.and_then(|swept| swept.runs[cell]))).collect();
        let awaits_the_pointer = attention == Attention::None && whole.is_none_or(|swept| swept.done < range.count);
        Some(Preview { cells, is_outdated: whole.is_none(), awaits_the_pointer })
    }

    /// The least and the largest α from which the continuous flow arrives, as far as they are known.
    pub fn alpha_limits(&self, request: &Request) -> [Option<f64>; 2] {
        let is_wanted = self.attention(Key::Alpha, request) == Attention::OnThePreview;
        let ask = |end: usize, job| *ask_if(is_wanted, request, Place("limit", end), job, Priority::Last).value?;
        let [lower, upper] = FindAlphaLimit::both(request);
        let upper = ask(1, upper);
        [ask(0, lower), upper]
    }
}

fn ask_if<J: Job>(is_wanted: bool, request: &Request, place: Place, job: J, priority: Priority) -> Answer<J::Value> {
    if is_wanted { request.results.ask(place, job, priority) } else { request.results.look(place, &job) }
}

/// It goes on from where it was interrupted, or else from what is `known`.
fn resumed(
    request: &Request,
    place: Place,
    job: RunSweep,
    known: Option<std::sync::Arc<Comparison>>,
    is_wanted: bool,
    priority: Priority,
) -> Answer<Comparison> {
    let known = Known(request.results.look(place, &job).value.or(known));
    ask_if(is_wanted, request, place, RunSweep { known, ..job }, priority)
}
