//! What each view shows.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

pub use super::plot_list::Plot;
use crate::flow::{Grid, Quantity};
use crate::solver::{Choice, Key, Method, choice};
use crate::study::plane::basin::{Coordinate, Plane};
use crate::study::plane::streamlines::Bounds;
use crate::study::run::summary::Cost;
use crate::study::stability::convergence::Distortion;
use crate::study::tuning::range::{Over, Range};

choice! {
    /// A page of the window.
    View, "the view" {
        Explore = "explore", "Explore", "One run, step by step.";
        Grid = "grid", "Grid", "The network itself: watch the run on it, and change it.";
        Compare = "compare", "Compare", "Any methods on the same start.";
        Tune = "tune", "Tune", "Compare runs over many problems, and choose Δq.";
        Flow = "flow", "Flow", "The Newton flow, its basins, and QSS1.";
        Paper = "paper", "Paper", "The paper's tables and figures, computed here.";
    }
}

choice! {
    /// One half of a bus's voltage.
    Polar, "the quantity" {
        Angle = "angle", "θ", "The voltage's angle.";
        Magnitude = "magnitude", "V", "The voltage's magnitude.";
    }
}

choice! {
    /// How a table writes a voltage.
    Notation, "the notation" {
        Degrees = "degrees", "V, θ in degrees", "Polar.";
        Radians = "radians", "V, θ in radians", "Polar.";
        Rectangular = "rectangular", "e + jf", "The real and the imaginary part, as Gauss-Seidel is worked by hand.";
    }
}

impl Polar {
    pub fn of_side(side: usize) -> Self {
        Self::ALL[side]
    }

    pub fn unit(self) -> &'static str {
        ["degrees", "p.u."][self as usize]
    }

    /// Shown units in one unit of the solver.
    pub fn scale(self) -> f64 {
        [180.0 / PI, 1.0][self as usize]
    }
}

choice! {
    /// What a run is plotted against.
    Along, "the x axis" {
        Steps = "steps", "Steps", "Outer steps. They flatter the methods with an inner loop.";
        Factorizations = "factorizations", "Factorisations", "Nearly all the work on a large grid.";
        FlowTime = "flow-time", "Flow time", "The sum of the step sizes. FDPF has none.";
    }
}

choice! {
    /// A page of the Flow view.
    FlowPage, "the page" {
        Plane = "plane", "Flow and basins", "Where each start ends, with the steps laid over it.";
        Balance = "balance", "P and Q on two buses", "Where each power balances. A solution is where both do.";
        OneStep = "one-step", "One Euler step", "One step of forward and of backward Euler, on two buses.";
        Tangent = "tangent", "Newton's tangent", "Newton's method on one equation.";
        Phasors = "phasors", "Bus voltages", "Every bus in the complex plane, at the timeline's step.";
        Qss1 = "qss1", "QSS1 on y′ = −y", "The quantised state method on one equation.";
        Qss1TwoBus = "qss1-two-bus", "QSS1 on two buses", "The same on the Newton flow, each state with its own events.";
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ExploreOptions {
    #[serde(deserialize_with = "each_once")]
    pub plots: Vec<Plot>,
    pub quantity: Polar,
    pub distortion: Distortion,
    /// Whether to measure the step's eigenvalues for the z- and s-planes.
    /// A file that does not say means yes, as it always has.
    #[serde(default = "yes", skip_serializing_if = "Clone::clone")]
    pub spectrum: bool,
    /// Whether the z-plane reaches out to every measured point.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub whole_spectrum: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub notation: Option<Notation>,
    /// Whether to show Δq as the curvature gives it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub reach: bool,
    /// Whether the timeline's step is written out as formulas.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub formulas: bool,
    /// Whether the plot of hₖ names the variable that set each step.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub variables: bool,
    /// Whether every bus is plotted against flow time.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub flow_time: bool,
}

/// Several of the names in older files now stand for one plot.
fn each_once<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Vec<Plot>, D::Error> {
    let named = Vec::<Plot>::deserialize(deserializer)?;
    Ok(named
        .iter()
        .enumerate()
        .filter(|(index, plot)| !named[..*index].contains(plot))
        .map(|(_, plot)| *plot)
        .collect())
}

fn yes() -> bool {
    true
}

impl Default for ExploreOptions {
    fn default() -> Self {
        Self {
            plots: vec![Plot::Path, Plot::Angles, Plot::StepSize, Plot::ZPlane, Plot::DecayRate],
            quantity: Polar::Angle,
            distortion: Distortion::default(),
            spectrum: false,
            whole_spectrum: false,
            notation: None,
            reach: false,
            formulas: false,
            variables: false,
            flow_time: false,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct CompareOptions {
    pub along: Along,
    /// Counts only where `methods` is empty.
    pub beyond_paper: bool,
    #[serde(rename = "compared", skip_serializing_if = "Vec::is_empty")]
    pub methods: Vec<Method>,
}

impl Default for CompareOptions {
    fn default() -> Self {
        Self { along: Along::Steps, beyond_paper: false, methods: Vec::new() }
    }
}

choice! {
    /// A page of the Tune view.
    TunePage, "the page" {
        Plots = "plots", "Plots", "The cost of each run of the sweep.";
        Summary = "summary", "Summary", "How many problems each run solves, at what cost, and which problems are hard.";
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct TuneOptions {
    #[serde(skip_serializing_if = "is_the_plots")]
    pub page: TunePage,
    pub over: Vec<Range>,
    /// If any are given, a sweep over one setting runs these methods in place of the list of runs.
    pub methods: Vec<Method>,
    pub cost: Cost,
}

fn is_the_plots(page: &TunePage) -> bool {
    *page == TunePage::Plots
}

impl Default for TuneOptions {
    fn default() -> Self {
        let over = [Key::Dq, Key::Alpha].map(Over::Setting).map(Range::usual).into();
        Self { page: TunePage::Plots, over, methods: Vec::new(), cost: Cost::Factorizations }
    }
}

impl CompareOptions {
    /// Whether it shows these methods in place of the list of runs, as in files before format 4.
    pub fn has_its_own_list(&self) -> bool {
        self.beyond_paper || !self.methods.is_empty()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SliceAxis {
    pub bus: u32,
    pub quantity: Polar,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct FlowOptions {
    pub page: FlowPage,
    /// Without them, θ and V of the first load bus.
    pub axes: Option<[SliceAxis; 2]>,
    /// A start on the plane, in degrees and p.u., in place of the settings' own.
    pub start: Option<[f64; 2]>,
    /// A second method, to set beside the current one.
    pub beside: Option<Method>,
    pub every_method: bool,
    pub basin: bool,
    pub qss1_dq: f64,
    pub euler_h: f64,
    #[serde(skip_serializing_if = "Tangents::is_default")]
    pub tangents: Tangents,
}

/// Newton's method on one equation.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Tangents {
    pub from_deg: f64,
    pub count: u8,
}

impl Default for Tangents {
    fn default() -> Self {
        Self { from_deg: 65.0, count: 3 }
    }
}

impl Tangents {
    /// As a part of the most that the line can carry.
    pub const LOAD: f64 = 0.6;

    pub fn mismatch(angle_deg: f64) -> f64 {
        angle_deg.to_radians().sin() - Self::LOAD
    }

    /// The start, and where each tangent meets zero.
    pub fn guesses(self) -> Vec<f64> {
        let next = |&angle: &f64| {
            Some(angle - (Self::mismatch(angle) / angle.to_radians().cos()).to_degrees())
                .filter(|next| next.abs() < 1e4)
        };
        std::iter::successors(Some(self.from_deg), next).take(usize::from(self.count) + 1).collect()
    }

    fn is_default(&self) -> bool {
        *self == Self::default()
    }
}

impl Default for FlowOptions {
    fn default() -> Self {
        Self {
            page: FlowPage::Plane,
            axes: None,
            start: None,
            beside: None,
            every_method: true,
            basin: true,
            qss1_dq: 0.1,
            euler_h: 0.5,
            tangents: Tangents::default(),
        }
    }
}

impl FlowOptions {
    /// The plane to draw on this grid, or why there is none.
    pub fn plane(&self, grid: &Grid) -> Result<Plane, String> {
        let is_free = |axis: &Coordinate| {
            matches!(grid.nodes[axis.slot].role.unknowns()[axis.side], Quantity::Angle | Quantity::Magnitude)
        };
        let Some(axes) = self.axes else {
            let of_bus = |slot| [0, 1].map(|side| Coordinate { slot, side });
            let load_bus = grid.slots_in_file_order().map(of_bus).find(|both| both.iter().all(is_free));
            let mut free = grid.slots_in_file_order().flat_map(of_bus).filter(is_free);
            let any_two = load_bus.or_else(|| Some([free.next()?, free.next()?]));
            return any_two.map(Plane).ok_or_else(|| "This grid has fewer than two free angles and voltages.".into());
        };
        let [x, y] = axes.map(|SliceAxis { bus, quantity }| {
            let slot = grid.slot_of_number(bus).ok_or(format!("There is no bus {bus} in this grid."))?;
            let held = format!("Bus {bus} holds its {} fixed, so that cannot be an axis.", quantity.label());
            Some(Coordinate { slot, side: quantity as usize }).filter(is_free).ok_or(held)
        });
        if x == y && x.is_ok() { Err("The two axes are the same variable.".into()) } else { Ok(Plane([x?, y?])) }
    }

    /// The dragged start, in the solver's units.
    pub fn start_on(&self, plane: Plane) -> Option<[f64; 2]> {
        self.start.map(|start| [0, 1].map(|i| start[i] / Polar::of_side(plane.0[i].side).scale()))
    }
}

/// A whole turn about the file's angle, and voltages up to 2 p.u., in the solver's units.
pub fn whole_plane(grid: &Grid, plane: Plane) -> Bounds {
    plane.0.map(|axis| {
        let middle = (grid.nodes[axis.slot].voltage[0] / (PI / 2.0)).round() * PI / 2.0;
        [[middle - PI, middle + PI], [0.0, 2.0]][axis.side]
    })
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct PaperOptions {
    /// Use the experiment's case in place of the paper's.
    pub own_case: bool,
    /// Evenly spaced values of α. Without them, each limit of α is found by bisection.
    pub samples: Option<usize>,
    /// The numbers of the figures that a slide shows, such as "1a".
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub figures: Vec<String>,
}
