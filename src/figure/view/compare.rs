//! Compare: several runs on the same plots, with a table of their outcomes.

use super::figures::Figures;
use crate::experiment::views::Plot;
use crate::figure::explore::definition::Stage;
use crate::figure::export::TextTable;
use crate::figure::request::Request;
use crate::figure::run::naming::names_in;
use crate::figure::run::runs::Runs;
use crate::figure::run::solving::Solve;
use crate::figure::run::timeline::Position;
use crate::figure::run::traces::Traces;
use crate::formatting::number;
use crate::study::run::recording::Run;
use crate::study::run::summary::{COLUMNS, Cost};
use crate::worker::{Answer, Place};

const PLOTS: [Plot; 3] = [Plot::Mismatch, Plot::Voltage, Plot::StepSize];
/// The columns of the table that a slide has room for.
pub const MAIN_COLUMNS: [usize; 4] = [0, 1, 2, 4];
/// In a file its unit is in the heading, so that each cell is a number.
const TIME: usize = 5;
/// The table's place among the plots.
pub const TABLE: usize = 1;

/// One for each of [`Experiment::compared`](crate::experiment::Experiment::compared).
pub fn runs(request: &Request) -> Vec<Answer<Run>> {
    let all = request.experiment.compared();
    (0..)
        .zip(&all)
        .map(|(index, settings)| Solve::overlay(request, Place("compared", index), settings, false))
        .collect()
}

pub fn ended(answer: &Answer<Run>) -> Option<&Run> {
    answer.value.as_deref().filter(|run| run.ending.is_some())
}

/// Of the runs that have ended.
pub fn outcomes(request: &Request, columns: &[usize]) -> TextTable {
    let names = names_in(request.experiment, &request.experiment.compared());
    let row = |(answer, name): (&Answer<Run>, String)| {
        let summary = ended(answer)?.summary()?;
        let mut cells = summary.row(&name);
        cells[TIME] = number(summary.cost(Cost::Time));
        Some(columns.iter().map(|&column| cells[column].clone()).collect())
    };
    let headings =
        columns.iter().map(|&column| if column == TIME { "time (ms)" } else { COLUMNS[column] }.into()).collect();
    TextTable { name: "methods".into(), headings, rows: runs(request).iter().zip(names).filter_map(row).collect() }
}

pub fn figures(request: &Request) -> Figures {
    let Request { experiment, grid, viewing, .. } = *request;
    let answers = runs(request);
    let outdated =
        answers.iter().filter(|answer| ended(answer).is_none()).filter_map(|answer| answer.earlier.as_deref());
    let mut traces = Traces::new(None, answers.iter().filter_map(ended), experiment.compare.along)
        .with_pin_colours(experiment)
        .with_fading(outdated)
        .without(viewing.hidden);
    traces.upto = match viewing.position {
        _ if viewing.is_asking => 0,
        Position::Upto(k) => k,
        _ => usize::MAX,
    };
    let stage = Stage { request, runs: &Runs::default(), traces: &traces, slots: experiment.moving_slots(grid) };
    let mut plots: Vec<_> = PLOTS.iter().map(|plot| plot.definition().figure(&stage)).collect();
    plots.insert(TABLE, None);
    if viewing.is_on_a_slide {
        plots.truncate(if viewing.is_asking { TABLE } else { TABLE + 1 });
    }
    let table = (traces.upto == usize::MAX && !viewing.is_live).then(|| outcomes(request, &MAIN_COLUMNS));
    Figures { plots, legend: traces.keys(), table, ..Figures::default() }
}
