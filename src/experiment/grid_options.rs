//! What the Grid view shows.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::pins::PinId;
use crate::formatting::rounded;
use crate::solver::choice;

choice! {
    /// A page of the Grid view.
    GridPage, "the page" {
        Map = "map", "Map", "The network at the timeline's step.";
        Buses = "buses", "Buses", "Each bus's voltage, with its load and shunt to edit.";
        Generators = "generators", "Generators", "Each generator's power and set-point, to edit.";
        Branches = "branches", "Branches", "Flows, loading and losses, with each branch's data to edit.";
        Matrices = "matrices", "Matrices", "Ybus, g, J and f, to check a calculation by hand.";
    }
}

choice! {
    /// What colours a bus.
    BusColour, "the buses' colour" {
        Magnitude = "magnitude", "V", "The voltage's magnitude.";
        Angle = "angle", "θ", "The voltage's angle, from the slack's.";
        Mismatch = "mismatch", "Mismatch", "The larger of the active and the reactive mismatch.";
        MagnitudeError = "magnitude-error", "Error in V", "The difference of V from the operating solution.";
        AngleError = "angle-error", "Error in θ", "The difference of θ from the operating solution.";
        LastStep = "last-step", "Last step", "How far the last step moved θ or V.";
    }
}

choice! {
    /// What colours a branch.
    BranchColour, "the branches' colour" {
        Angle = "angle", "Angle across", "The difference of the angles at its ends, less its phase shift.";
        Loading = "loading", "Loading", "Its apparent power over its rating. One with no rating stays grey.";
    }
}

/// A bus that has been dragged, in the units of the map.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Moved {
    pub bus: u32,
    pub x: f64,
    pub y: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct GridOptions {
    pub page: GridPage,
    pub buses: BusColour,
    pub branches: Option<BranchColour>,
    /// A pinned run to set beside the current one.
    pub beside: Option<PinId>,
    /// A pinned run from whose solution the differences are shown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub against: Option<PinId>,
    /// A CSV file.
    pub positions: Option<PathBuf>,
    pub moved: Vec<Moved>,
}

impl Default for GridOptions {
    fn default() -> Self {
        Self {
            page: GridPage::Map,
            buses: BusColour::Magnitude,
            branches: None,
            beside: None,
            against: None,
            positions: None,
            moved: Vec::new(),
        }
    }
}

impl GridOptions {
    pub fn is_default(&self) -> bool {
        *self == Self::default()
    }

    pub fn moves(&self) -> impl Iterator<Item = (u32, [f64; 2])> {
        self.moved.iter().map(|moved| (moved.bus, [moved.x, moved.y]))
    }

    pub fn put(&mut self, bus: u32, point: [f64; 2]) {
        let [x, y] = point.map(|value| rounded(value, 8));
        self.moved.retain(|moved| moved.bus != bus);
        self.moved.push(Moved { bus, x, y });
    }
}
