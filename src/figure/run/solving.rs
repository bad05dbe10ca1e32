//! The job that solves one run.

use crate::figure::request::Request;
use crate::flow::Grid;
use crate::solver::Settings;
use crate::study::run::frame::Keep;
use crate::study::run::recording::{self, Run, RunEvent};
use crate::worker::{Answer, Job, Place, Priority, Report, Same, Workspace};

#[derive(Clone, PartialEq)]
pub struct Solve {
    /// As its file has it. The settings bring the edits.
    pub grid: Same<Grid>,
    pub settings: Settings,
    pub estimates_conditions: bool,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// Every step is sent as it is taken, with its powers.
    Current { measures_reach: bool, tries_remedies: bool },
    /// It is sent whole, with its voltages.
    Overlay,
}

impl Solve {
    pub fn overlay(request: &Request, place: Place, settings: &Settings, estimates_conditions: bool) -> Answer<Run> {
        let (grid, settings) = (request.unedited_grid(), settings.clone());
        request.results.ask(place, Self { grid, settings, estimates_conditions, role: Role::Overlay }, Priority::Brief)
    }
}

impl Job for Solve {
    type Value = Run;

    fn work(&self, workspace: &mut Workspace, report: &Report<Run>) -> Result<(), String> {
        let grid = self.grid.0.with_changes(&self.settings.changes()).map_err(|error| error.to_string())?;
        let give_way = workspace.giving_way();
        let solver = workspace.solver(&grid);
        solver.estimate_conditions(self.estimates_conditions);
        let Role::Current { measures_reach, tries_remedies } = self.role else {
            report.set(Run::solve(solver, &self.settings, Keep::Voltages));
            return Ok(());
        };
        solver.measure_reach(measures_reach);
        report.set(Run::new(&grid, &self.settings, Keep::Everything));
        let send = |event: RunEvent| {
            // The search for a cause and for remedies must not hold up the other plots.
            let has_failed = matches!(&event, RunEvent::Finished(finish, _) if !finish.summary.solved());
            if has_failed || matches!(event, RunEvent::Explained(_)) {
                give_way(Priority::Lengthy);
            }
            report.change(|run| run.apply(event));
        };
        if tries_remedies {
            recording::record(solver, &self.settings, &Keep::Everything, send);
        } else {
            recording::record_ending(solver, &self.settings, &Keep::Everything, send);
        }
        Ok(())
    }

    fn bytes(run: &Run) -> usize {
        run.bytes()
    }

    fn is_done_by(&self, other: &Self) -> bool {
        (self.role == other.role || self.role == Role::Overlay)
            && self.estimates_conditions <= other.estimates_conditions
            && self.grid == other.grid
            && self.settings == other.settings
    }

    fn can_stand_in(run: &Run) -> bool {
        run.finish.is_some()
    }
}
