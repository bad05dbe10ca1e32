//! What a view shows.

use std::sync::Arc;

use crate::figure::Figure;
use crate::figure::export::TextTable;
use crate::figure::run::traces::RunKey;
use crate::study::run::recording::Run;

#[derive(Default)]
pub struct Figures {
    /// In the order of their places. `None` holds the place of a table, or of a map whose layout is still to come.
    pub plots: Vec<Option<Figure>>,
    /// Those that only a folder of exported figures has room for.
    pub further: Vec<Figure>,
    /// The runs, for the legend that the plots share.
    pub legend: Vec<RunKey>,
    /// For a slide. The window lays out its own tables.
    pub table: Option<TextTable>,
    /// The run that the controls describe, where the view is about it.
    pub run: Option<Arc<Run>>,
    /// Why this experiment has no such figures.
    pub why_none: Option<String>,
}

impl Figures {
    pub fn of(plots: impl IntoIterator<Item = Figure>) -> Self {
        Self { plots: plots.into_iter().map(Some).collect(), ..Self::default() }
    }

    pub fn none(why: impl Into<String>) -> Self {
        Self { why_none: Some(why.into()), ..Self::default() }
    }

    pub fn drawn(&self) -> impl Iterator<Item = &Figure> + Clone {
        self.plots.iter().flatten()
    }

    pub fn into_drawn(self) -> Vec<Figure> {
        self.plots.into_iter().flatten().collect()
    }
}
