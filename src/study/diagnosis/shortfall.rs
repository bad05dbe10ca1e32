//! Where there is no solution: the nearest point to one, and what is lacking there.

use std::sync::Arc;

use serde::Serialize;

use super::worst::worst_buses;
use crate::formatting::{self, significant};
use crate::solver::solutions::nearest;
use crate::solver::solutions::nearest::Nearest;
use crate::solver::{Settings, Solver, Start};
use crate::sparse::Pair;
use crate::study::run::frame::{Frame, Keep};

#[derive(Clone, Debug, Serialize)]
pub struct Shortfall {
    /// The 2-norm over all buses.
    pub mva: f64,
    /// The worst first.
    pub buses: Vec<Lack>,
    #[serde(skip)]
    pub frame: Frame,
    /// By slot, in per unit.
    #[serde(skip)]
    pub lacking: Arc<[Pair]>,
}

/// What a bus would need on top of what it has. A surplus is negative.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Lack {
    pub bus: u32,
    pub p_mw: f64,
    pub q_mvar: f64,
}

impl Shortfall {
    /// `None` if it is cancelled, or if no point agrees with the reactive limits.
    pub fn find(solver: &mut Solver, settings: &Settings) -> Option<Self> {
        let grid = solver.grid().clone();
        let starts: &[Start] = if grid.is_small() { &[Start::Case, Start::NoLoad] } else { &[Start::Case] };
        let Nearest { lacking, size } = nearest::find(solver, settings, starts)?;
        let lack = |bus: u32| {
            let [p_mw, q_mvar] = lacking[grid.slot_of_number(bus)?].map(|part| part * grid.case.base_mva);
            Some(Lack { bus, p_mw, q_mvar })
        };
        let worst = worst_buses(&grid, |slot| lacking[slot][0].hypot(lacking[slot][1]));
        let buses = worst.into_iter().filter_map(lack).collect();
        let frame = Frame::capture(solver, &Keep::Everything);
        Some(Self { mva: size * grid.case.base_mva, buses, frame, lacking: lacking.into() })
    }

    pub fn numbers(&self) -> Vec<u32> {
        self.buses.iter().map(|lack| lack.bus).collect()
    }

    pub fn size(&self) -> String {
        format!("{} MVA", significant(self.mva, 2))
    }

    pub fn sentence(&self) -> String {
        let has_surplus = self.buses.first().is_some_and(|worst| worst.p_mw < -worst.q_mvar.abs());
        format!(
            "No solution was found. The nearest point found is {} from balance, {} most at {}, so there is none near it.",
            self.size(),
            if has_surplus { "with power left over" } else { "lacking" },
            formatting::buses(&self.numbers())
        )
    }
}
