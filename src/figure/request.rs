//! All that the figures of a view are made from.

use std::collections::HashMap;
use std::sync::Arc;

use super::run::timeline::{Drawing, Position};
use crate::experiment::Experiment;
use crate::experiment::lesson::{Click, Slide};
use crate::flow::Grid;
use crate::solver::Settings;
use crate::study::plane::streamlines::Bounds;
use crate::worker::{Results, Same};

#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub experiment: &'a Experiment,
    /// With the experiment's edits.
    pub grid: &'a Arc<Grid>,
    pub viewing: Viewing<'a>,
    pub results: &'a Results,
}

/// How the experiment is being looked at. None of this is saved with it.
#[derive(Clone, Copy, Default)]
pub struct Viewing<'a> {
    pub position: Position,
    pub drawing: Option<Drawing>,
    /// Someone is watching, so a large sweep starts coarse, and remedies are tried for a run that fails.
    pub is_live: bool,
    /// How often that person has asked for a finer map.
    pub refinements: u32,
    /// There is room for the main figures only.
    pub is_on_a_slide: bool,
    /// A question is on screen, and its answer must not be.
    pub is_asking: bool,
    /// Runs that a click on the legend has taken off the plots.
    pub hidden: &'a [Settings],
    /// What is in view of each figure, by its name.
    pub in_view: Option<&'a HashMap<String, Bounds>>,
    /// What is in view of the plane of starts, in the solver's units.
    pub plane_in_view: Option<Bounds>,
    /// Without that, a slide's zoom, in the units of the axes.
    pub zoom: Option<Bounds>,
    pub eigenvector: Option<&'a Eigenvector>,
    /// Without a chosen one, the map shows the eigenvector of the step's worst z.
    pub shows_the_worst_eigenvector: bool,
    pub suggests_dq: bool,
    /// Which of the grids of a sweep has its curves or maps on show.
    pub swept_grid: usize,
    /// That person has asked for work that takes minutes.
    pub may_take_long: bool,
}

/// An eigenvector to show on the map.
#[derive(Clone)]
pub struct Eigenvector {
    /// Of its run.
    pub settings: Settings,
    pub title: String,
    pub shape: Arc<[f32]>,
}

impl Request<'_> {
    pub fn same_grid(&self) -> Same<Grid> {
        Same(self.grid.clone())
    }

    /// The grid as its file has it.
    pub fn unedited_grid(&self) -> Same<Grid> {
        Same(self.grid.original().clone())
    }
}

impl Viewing<'_> {
    pub fn of_slide(slide: &Slide, is_asking: bool) -> Self {
        Self {
            position: slide.step.filter(|_| !slide.play).map_or(Position::Resting, Position::Upto),
            is_on_a_slide: true,
            zoom: slide.zooms.iter().find(|(name, _)| name.starts_with("plane")).map(|(_, zoom)| *zoom).or(slide.zoom),
            is_asking,
            shows_the_worst_eigenvector: slide.click == Some(Click::Eigenvector),
            suggests_dq: slide.click == Some(Click::Suggest),
            ..Self::default()
        }
    }
}
