//! A run's playback, or a sweep of one control, as a sequence of plots.

use std::sync::Arc;

use super::solved::SolvedExperiment;
use crate::experiment::views::{Along, Plot};
use crate::experiment::{Experiment, Theme};
use crate::figure::Figure;
use crate::figure::explore::any_needs;
use crate::figure::explore::definition::Need;
use crate::figure::export::gif;
use crate::figure::export::gif::Shot;
use crate::files::{Fault, FileError, Output};
use crate::flow::{Cancel, Grid};
use crate::formatting::count;
use crate::layout::Layout;
use crate::limits;
use crate::solver::Settings;
use crate::study::run::recording::Run;
use crate::study::tuning::range::Range;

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

fn verdict(run: &Run) -> String {
    run.summary().map_or(String::new(), |summary| match summary.solved() {
        true => format!("converges in {}", count(summary.iterations, "step")),
        false => format!("fails ({}) after {}", summary.outcome().label(), count(summary.iterations, "step")),
    })
}

impl Animation {
    /// If it is cancelled, nothing is written.
    pub fn save(&self, output: &Output, cancel: &Cancel) -> Result<(), FileError> {
        let path = output.path();
        let mut shots = Vec::new();
        let refused = |cause: String| Fault::new(cause).in_file(path);
        let layout = match any_needs(&self.plots, Need::Layout) {
            true => Some(Layout::new(&self.grid.original().case, &self.experiment.positions(&self.grid)?, |_| true)),
            false => None,
        };
        let per_run = self.over.as_ref().map_or(self.most_steps.saturating_add(1), |range| range.count);
        if per_run.saturating_mul(self.runs.len()) > limits::ANIMATION_PICTURES {
            return Err(refused(format!("an animation may have at most {} pictures", limits::ANIMATION_PICTURES)));
        }
        for settings in &self.runs {
            let first = shots.len();
            self.shoot(settings, layout.as_ref(), cancel, &mut shots)?;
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

    fn shoot(
        &self,
        settings: &Settings,
        layout: Option<&Layout>,
        cancel: &Cancel,
        shots: &mut Vec<Shot>,
    ) -> Result<(), FileError> {
        let solve = |settings: &Settings| {
            let mut experiment = Experiment { settings: settings.clone(), ..self.experiment.clone() };
            experiment.align_pins();
            let pins: Vec<Settings> = experiment.pinned.settings().filter(|pin| *pin != settings).cloned().collect();
            SolvedExperiment::new(&self.experiment, &self.grid, Some(settings), &pins, &self.plots)
        };
        let mut add = |figures, words: String| {
            shots.push(Shot {
                figures,
                heading: format!("{}, {words}", settings.label()),
                seconds: self.pictures_per_second.recip(),
            });
        };
        let Some(range) = &self.over else {
            let mut solved = solve(settings)?;
            let last = solved.runs[0].steps.len().min(self.most_steps);
            for k in (0..=last).take_while(|_| !cancel.requested()) {
                let ending = if k == last { format!(": it {}", verdict(&solved.runs[0])) } else { String::new() };
                add(solved.figures(Some(k), Along::Steps, layout), format!("step {k}{ending}"));
            }
            return Ok(());
        };
        for index in (0..range.count).take_while(|_| !cancel.requested()) {
            let mut settings = settings.clone();
            range.apply(&mut settings, index);
            let mut solved = solve(&settings)?;
            let words = format!("{} = {}: it {}", range.noun(), range.label(index), verdict(&solved.runs[0]));
            add(solved.figures(None, Along::Steps, layout), words);
        }
        Ok(())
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
