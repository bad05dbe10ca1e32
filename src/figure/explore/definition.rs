//! What a plot must say about itself. The window and the exporter know no more than this.

use crate::experiment::Experiment;
use crate::figure::grid::Moment;
use crate::figure::run::spectrum::Placing;
use crate::figure::run::traces::Traces;
use crate::figure::{Figure, Point};
use crate::flow::Grid;
use crate::layout::Layout;
use crate::study::diagnosis::nose::Curve;
use crate::study::exact_flow::curve::ExactFlow;
use crate::study::run::along::AlongTheStep;
use crate::study::run::race::Race;
use crate::study::run::recording::Run;

pub struct Definition {
    pub content: Content,
    pub needs: &'static [Need],
    pub drag: Drag,
    pub click: Click,
    /// Whether it shows where a scheme converges, which the paper's η and ε redraw.
    pub is_region: bool,
}

pub enum Content {
    Figure(fn(&Stage) -> Figure),
    /// The window draws this itself, since it keeps the colours between frames and lets buses be moved.
    Map(fn(&Stage) -> Option<Figure>),
    BusTable,
    IterationTable,
}

/// Work that is done only while a plot that needs it is shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    Condition,
    Eigenvalues,
    Layout,
    Noses,
    AlongTheStep,
    Flow,
    Race,
}

#[derive(Clone, Copy)]
pub enum Drag {
    Pans,
    /// It changes the experiment, wherever `hint` gives the words that say so.
    Sets {
        hint: fn(&Experiment) -> Option<&'static str>,
        set: fn(&mut Experiment, Point),
    },
    /// The step under the pointer takes the h on the y axis.
    StepSize,
    /// The step on show takes the part of Newton's step on the x axis.
    StepLength,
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
    pub experiment: &'a Experiment,
    pub grid: &'a Grid,
    pub traces: &'a Traces<'a>,
    /// Of the buses that are followed from step to step.
    pub slots: Vec<usize>,
    pub measured: Measured<'a>,
}

/// The results of each [`Need`], as far as they have arrived.
#[derive(Default)]
pub struct Measured<'a> {
    /// The run that they belong to.
    pub run: Option<&'a Run>,
    pub awaits_eigenvalues: bool,
    pub map: Option<(Moment<'a>, &'a Layout)>,
    pub noses: &'a [Curve],
    /// Each of these comes with whether it is out of date.
    pub along: Option<(&'a AlongTheStep, bool)>,
    pub flow: Option<(&'a ExactFlow, bool)>,
    pub race: Option<(&'a Race, bool)>,
}

impl Definition {
    pub const fn new(content: Content) -> Self {
        Self { content, needs: &[], drag: Drag::Pans, click: Click::Nothing, is_region: false }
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

impl<'a> Stage<'a> {
    /// With nothing measured beside the runs.
    pub fn new(experiment: &'a Experiment, grid: &'a Grid, traces: &'a Traces<'a>) -> Self {
        Self { experiment, grid, traces, slots: experiment.slots(grid), measured: Measured::default() }
    }
}
