//! The list of Explore's plots. A line gives a plot's name, label and help, and its file in `figure/explore/`.

use crate::solver::choice;

/// Hands the list to another macro, so that naming a plot does not import its code.
macro_rules! with_plots {
    ($then:ident) => {
        $then! {
            Path = "path", "The path to the solution", "The continuous flow from the start to the solution, with each run's steps.", path;
            Angles = "angles", "θ or V at every bus", "How far each bus is from the solution, at each step.", angles;
            Voltage = "voltage", "θ or V at chosen buses", "The angle or the voltage of the chosen buses at each step.", voltage;
            StepSize = "step-size", "Step size hₖ", "The size of each step.", step_size;
            Race = "what-sets-the-step", "What sets the step", "How far each variable moves as h grows, and which one reaches Δq first.", race;
            Mismatch = "mismatch", "Mismatch", "The largest power mismatch at each step.", mismatch;
            AlongTheStep = "along-the-step", "Along the step", "The mismatch for each part of Newton's step, and how the run would then end.", along;
            ZPlane = "z-plane", "z: what a step does to the error", "The factor by which each step changes the error, measured on this grid.", z_plane;
            DecayRate = "decay-rate", "s: which h shrink the error", "How fast the error decays per unit of flow time, for each size of this step.", decay_rate;
            SPlane = "s-plane", "The s-plane", "Each step's s = log(z) / h, in the complex plane.", s_plane;
            Condition = "condition", "Condition number of J", "An estimate of the Jacobian's condition number at each step.", condition;
            Map = "map", "Map of the grid", "The grid at the timeline's step, coloured as in the Grid view.", map;
            Nose = "nose", "Nose curve", "V against the load scale, up to the largest load that has a solution.", nose;
            Buses = "buses", "Table of buses", "Every bus at the timeline's step.", buses;
            Iterations = "iterations", "Table of steps", "V and θ of the chosen buses at each step, with the mismatch and h.", iterations;
        }
    };
}
pub(crate) use with_plots;

macro_rules! define_enum {
    ($($variant:ident = $name:literal, $label:literal, $help:literal, $file:ident;)+) => {
        choice! {
            /// A plot of Explore.
            Plot, "the plot" { $($variant = $name, $label, $help;)+ }
        }
    };
}
with_plots!(define_enum);
