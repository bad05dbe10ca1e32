//! The list of Explore's plots. A line gives a plot's name, label and help, and its file in `figure/explore/`.

use crate::solver::choice;

/// Hands the list to another macro, so that naming a plot does not import its code.
macro_rules! with_plots {
    ($then:ident) => {
        $then! {
            Voltage = "voltage", "θ or V", "The angle or the voltage of the chosen buses at each step.", voltage;
            StepSize = "step-size", "hₖ", "The size of each step, and what set it.", step_size;
            Mismatch = "mismatch", "‖g‖", "The largest power mismatch at each step.", mismatch;
            ZPlane = "z-plane", "z", "The factor by which a step multiplies the error, near the solution.", z_plane;
            SPlane = "s-plane", "s", "The same as a rate per unit of flow time: s = log(z) / h.", s_plane;
            DecayRate = "decay-rate", "σ(h)", "The decay per unit of flow time, against the step size.", decay_rate;
            Contraction = "contraction", "|z|(h)", "The decay per step, against the step size.", contraction;
            Condition = "condition", "κ(J)", "An estimate of the Jacobian's condition number at each step.", condition;
            Buses = "buses", "Buses", "A table of every bus at the timeline's step.", buses;
            Iterations = "iterations", "Iterations", "A table of V and θ of the chosen buses at each step, with the mismatch and h.", iterations;
            Map = "map", "Map", "The grid at the timeline's step, coloured as in the Grid view.", map;
            Nose = "nose", "Nose", "V against the load scale, up to the largest that has a solution and back along the lower branch.", nose;
            AlongTheStep = "along-the-step", "Along", "Along the step: the mismatch for each part of Newton's step, and how the run would then end.", along;
        }
    };
}
pub(crate) use with_plots;

macro_rules! define_enum {
    ($($variant:ident = $name:literal, $label:literal, $help:literal, $file:ident;)+) => {
        choice! {
            /// A panel of Explore.
            Panel, "the plot" { $($variant = $name, $label, $help;)+ }
        }
    };
}
with_plots!(define_enum);
