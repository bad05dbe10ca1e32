//! A run's playback, or a sweep of one control, as a sequence of plots.

use std::sync::Arc;

use super::request::Viewing;
use super::run::fate::Fate;
use super::run::timeline::Position;
use super::view::{self, Figures};
use crate::experiment::views::{Plot, View};
use crate::experiment::{Experiment, Theme};
use crate::figure::Figure;
use crate::figure::export::gif;
use crate::figure::export::gif::Shot;
use crate::files::{Fault, FileError, Output};
use crate::flow::{Cancel, Grid};
use crate::limits;
use crate::solver::Settings;
use crate::study::tuning::range::Range;
use crate::worker::Results;

/// How long the end of a run stays, in seconds.
const LAST_LOOK: f64 = 2.5;

pub struct Animation {
    pub experiment: Experiment,
    pub grid: Arc<Grid>,
    /// They play one after another.
    pub runs: Vec<Settings>,
    pub plots: Vec<Plot>,
    /// With a range, each picture is the end of a run. Without, it is a step.
    pub over: Option<Range>,
    pub most_steps: usize,
    pub pictures_per_second: f64,
    pub theme: Theme,
}

fn verdict(shown: &Figures) -> String {
    let words = shown.run.as_ref().map_or(String::new(), |run| Fate::of(run).predicate(false));
    words.trim_end_matches('.').into()
}

impl Animation {
    /// If it is cancelled, nothing is written.
    pub fn save(&self, output: &Output, results: &mut Results, cancel: &Cancel) -> Result<(), FileError> {
        let path = output.path();
        let mut shots = Vec::new();
        let refused = |cause: String| Fault::new(cause).in_file(path);
        let per_run = self.over.as_ref().map_or(self.most_steps.saturating_add(1), |range| range.count);
        if per_run.saturating_mul(self.runs.len()) > limits::ANIMATION_PICTURES {
            return Err(refused(format!("an animation may have at most {} pictures", limits::ANIMATION_PICTURES)));
        }
        for settings in &self.runs {
            let first = shots.len();
            shots.extend(self.shots(settings, results, cancel).map_err(refused)?);
            hold_axes_still(&mut shots[first..]);
            if let Some(last) = shots.last_mut() {
                last.seconds = last.seconds.max(LAST_LOOK);
            }
        }
        let picture = if cancel.requested() {
            Vec::new()
        } else {
            gif::encode(&shots, self.theme).map_err(|fault| fault.in_file(path))?
        };
        if cancel.requested() {
            return Err(refused("the export was cancelled".into()));
        }
        output.write(&picture)?;
        Ok(())
    }

    /// Of one of its runs.
    pub fn shots(&self, settings: &Settings, results: &mut Results, cancel: &Cancel) -> Result<Vec<Shot>, String> {
        let mut figures = |settings: &Settings, position: Position| {
            let mut experiment =
                Experiment { settings: settings.clone(), view: View::Explore, ..self.experiment.clone() };
            experiment.explore.plots.clone_from(&self.plots);
            experiment.align_pins();
            let viewing = Viewing { position, ..Viewing::default() };
            view::whole_figures(&experiment, &self.grid, viewing, results, |_| !cancel.requested())
        };
        let shot = |shown: Figures, words: String| Shot {
            figures: shown.into_drawn(),
            heading: format!("{}, {words}", settings.label()),
            seconds: self.pictures_per_second.recip(),
        };
        let mut shots = Vec::new();
        let Some(range) = &self.over else {
            for k in (0..=self.most_steps).take_while(|_| !cancel.requested()) {
                let shown = figures(settings, Position::Upto(k))?;
                let is_last = k == self.most_steps || shown.run.as_ref().is_none_or(|run| k >= run.steps.len());
                let ending = if is_last { format!(": it {}", verdict(&shown)) } else { String::new() };
                shots.push(shot(shown, format!("step {k}{ending}")));
                if is_last {
                    break;
                }
            }
            return Ok(shots);
        };
        for index in (0..range.count).take_while(|_| !cancel.requested()) {
            let mut settings = settings.clone();
            range.apply(&mut settings, index);
            let shown = figures(&settings, Position::Resting)?;
            let words = format!("{} = {}: it {}", range.noun(), range.label(index), verdict(&shown));
            shots.push(shot(shown, words));
        }
        Ok(shots)
    }
}

fn hold_axes_still(shots: &mut [Shot]) {
    let mut widest: Vec<[[f64; 2]; 2]> = Vec::new();
    let ranges = |figure: &Figure| figure.axes.each_ref().map(|axis| axis.range);
    for (index, figure) in shots.iter().flat_map(|shot| shot.figures.iter().enumerate()) {
        match widest.get_mut(index) {
            Some(widest) => {
                for (all, own) in widest.iter_mut().zip(ranges(figure)) {
                    *all = [all[0].min(own[0]), all[1].max(own[1])];
                }
            }
            None => widest.push(ranges(figure)),
        }
    }
    for (figure, ranges) in shots.iter_mut().flat_map(|shot| shot.figures.iter_mut().zip(&widest)) {
        for (axis, &range) in figure.axes.iter_mut().zip(ranges) {
            axis.range = range;
        }
    }
}
