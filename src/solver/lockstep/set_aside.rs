//! A run that has left its solver, and can go on in any other of its grid.

use crate::solver::api::Solver;
use crate::solver::stepping::driver::Driver;
use crate::solver::stepping::progress::Progress;
use crate::solver::stepping::record::Step;
use crate::sparse::Pair;

/// It must have no limits, and keep nothing in the system.
pub struct SetAside {
    pub(super) y: Vec<Pair>,
    pub progress: Progress,
    /// The step that led to y, until g is known there.
    unjudged: Option<Step>,
}

impl SetAside {
    pub fn take_from(solver: &mut Solver) -> Self {
        let driver = &mut solver.driver;
        Self {
            y: driver.work.y.clone(),
            progress: std::mem::replace(&mut driver.run, Progress::idle()),
            unjudged: None,
        }
    }

    pub fn resume_in(self, solver: &mut Solver) {
        let driver = &mut solver.driver;
        let equations = &mut driver.work.equations;
        equations.generation_per_load = self.progress.settings.scale_generation.then_some(1.0);
        equations.reset(&mut driver.work.y, self.progress.settings.load_scale, |_, node| node.voltage);
        equations.keeps_limits = false;
        driver.work.y = self.y;
        driver.run = self.progress;
        driver.evaluate();
        if let Some(record) = self.unjudged {
            driver.judge(record);
        }
    }

    /// Takes one step, given the mismatch at its y and, if known, the flow and the sign of det J.
    /// No bus of the driver may be at a limit.
    pub(super) fn step(&mut self, driver: &mut Driver, mismatch: f64, flow: Option<(&mut Vec<Pair>, i8)>) {
        self.change_places(driver);
        driver.run.totals.mismatch = mismatch;
        if let Some(record) = self.unjudged.take() {
            driver.judge(record);
        }
        match flow {
            _ if driver.run.status.is_some() => {}
            Some((f, sign)) => driver.work.supply_flow(f, sign),
            None => {
                driver.work.equations.scale_loads(driver.run.settings.load_scale);
                driver.evaluate();
            }
        }
        self.unjudged = driver.move_on();
        self.change_places(driver);
    }

    fn change_places(&mut self, driver: &mut Driver) {
        std::mem::swap(&mut driver.work.y, &mut self.y);
        std::mem::swap(&mut driver.run, &mut self.progress);
    }
}
