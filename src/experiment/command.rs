//! The command lines that repeat what the window shows.

use super::Experiment;
use crate::solver::Key;
use crate::study::run::command::{as_flags, quoted, quoted_path, solve_command, unusual};
use crate::study::run::summary::Cost;
use crate::study::tuning::range::Over;
use crate::study::tuning::rival::Rival;
use crate::study::tuning::sweep::Sweep;

impl Experiment {
    pub fn solve_command(&self) -> String {
        solve_command(&String::from(self.case.clone()), &self.settings) + &self.table.flags()
    }

    /// For a sweep of this experiment, on its own grid or on those of its list.
    pub fn sweep_command(&self, sweep: &Sweep) -> String {
        let listed = self.listed_grids();
        let mut words = vec!["newton-flow sweep".to_owned()];
        if listed.is_empty() || listed.contains(&self.case) && !self.table.is_empty() {
            words.push(quoted_path(&String::from(self.case.clone())) + &self.table.flags());
        }
        let grids = self.tune.over.iter().filter(|range| range.parameter == Over::Grids);
        words.extend(grids.chain(&sweep.ranges).map(|range| format!("--over {}", quoted(&range.to_string()))));
        let is_free = |key: Key| sweep.axis_of(key).is_none();
        let shared = unusual(&sweep.configurations[0].settings).filter(|&(key, _)| is_free(key));
        match &sweep.configurations[..] {
            [only] if only.name.is_none() => words.push(as_flags(shared)),
            runs => {
                words.push(as_flags(shared.filter(|(key, _)| key.is_of_the_problem())));
                let own = |run| Rival::text_of(run, |key| is_free(key) && !key.is_of_the_problem());
                words.extend(runs.iter().map(|run| format!("--run {}", quoted(&own(run)))));
            }
        }
        words.extend((self.tune.cost != Cost::Factorizations).then(|| format!("--cost {}", self.tune.cost)));
        words.retain(|word| !word.is_empty());
        words.join(" ")
    }
}
