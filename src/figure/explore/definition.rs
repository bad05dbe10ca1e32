//! What a plot must say about itself. The window and the exporter know no more than this.

use crate::experiment::Experiment;
use crate::figure::request::Request;
use crate::figure::run::runs::Runs;
use crate::figure::run::spectrum::Placing;
use crate::figure::run::traces::Traces;
use crate::figure::{Figure, Point};
use crate::flow::Grid;
use crate::solver::Settings;
use crate::study::run::recording::Run;
use crate::worker::Same;

pub struct Definition {
    pub content: Content,
    pub needs: &'static [Need],
    pub drag: Drag,
    pub click: Click,
}

pub enum Content {
    Figure(fn(&Stage) -> Figure),
    /// `None` until its layout is there. In the window, its buses can be moved.
    Map(fn(&Stage) -> Option<Figure>),
    BusTable,
    IterationTable,
}

/// What the runs must bring along for a plot. Any other measurement is a job that the plot itself asks for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    Condition,
    Reach,
    Eigenvalues,
}

#[derive(Clone, Copy)]
pub enum Drag {
    Pans,
    /// It changes the experiment, as `hint` says.
    Sets {
        hint: &'static str,
        set: fn(&mut Experiment, Point),
    },
    /// Step k of the run takes the h that this place stands for, if it stands for one.
    StepOnShow(fn(&Run, usize, Point) -> Option<f64>),
    /// The step under the pointer takes the h on the y axis.
    StepSize,
}

#[derive(Clone, Copy)]
pub enum Click {
    Nothing,
    /// The same as a drag to that place.
    Drags,
    /// The timeline goes to the step on the x axis.
    GoesToStep,
    /// The map shows the eigenvector of the nearest measured point.
    ShowsEigenvector(Placing),
    /// The bus whose line is nearest is chosen, or is no longer chosen.
    ChoosesBus,
}

/// All that the plots are drawn from.
pub struct Stage<'a> {
    pub request: &'a Request<'a>,
    pub runs: &'a Runs,
    pub traces: &'a Traces<'a>,
    /// Of the buses that are followed from step to step.
    pub slots: Vec<usize>,
}

/// One step of the current run, as the input of a job.
#[derive(Clone, PartialEq)]
pub struct ChosenStep {
    pub grid: Same<Grid>,
    /// Step k's own size is left out, so that a plot holds still while that is dragged.
    pub settings: Settings,
    pub k: usize,
}

impl Definition {
    pub const fn new(content: Content) -> Self {
        Self { content, needs: &[], drag: Drag::Pans, click: Click::Nothing }
    }

    /// `None` for a table.
    pub fn figure(&self, stage: &Stage) -> Option<Figure> {
        match self.content {
            Content::Figure(draw) => Some(draw(stage)),
            Content::Map(draw) => draw(stage),
            Content::BusTable | Content::IterationTable => None,
        }
    }

    pub fn is_a_table(&self) -> bool {
        matches!(self.content, Content::BusTable | Content::IterationTable)
    }
}

impl Stage<'_> {
    pub fn chosen_step(&self) -> Option<ChosenStep> {
        let k = self.runs.step_to_look_into(self.request.viewing.position)?;
        let mut settings = self.request.experiment.settings.clone();
        settings.set_h.remove(k);
        Some(ChosenStep { grid: self.request.same_grid(), settings, k })
    }
}
