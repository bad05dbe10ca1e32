//! The grid at the timeline's step.

use super::definition::{Content, Definition, Stage};
use crate::figure::Figure;
use crate::figure::grid::{LayOut, map_of};
use crate::figure::run::spectrum::worst_eigenvector;

pub const PLOT: Definition = Definition::new(Content::Map(figure));

fn figure(stage: &Stage) -> Option<Figure> {
    let Stage { request, runs, traces, .. } = *stage;
    // It need not wait for the run.
    LayOut::ask(request);
    let worst = if request.viewing.shows_the_worst_eigenvector { worst_eigenvector(traces) } else { None };
    let eigenvector = request.viewing.eigenvector.or(worst.as_ref());
    match eigenvector.and_then(|eigenvector| runs.with(&eigenvector.settings)) {
        Some(run) => map_of(request, runs, run, None, eigenvector),
        None => map_of(request, runs, runs.shown()?, None, None),
    }
}
