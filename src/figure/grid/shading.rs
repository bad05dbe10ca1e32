//! What colours the buses and the branches. The scales are fixed, so they hold still during playback.

use std::f32::consts::TAU;
use std::sync::Arc;

use num_complex::Complex32;

use super::before::Before;
use crate::experiment::grid_options::{BranchColour, BusColour};
use crate::figure::colour::{ColourBar, Ramp};
use crate::figure::network::{Network, Wiring};
use crate::flow::{Grid, rough_phasors, two_port};
use crate::formatting::typeset;
use crate::study::diagnosis::shortfall::Shortfall;
use crate::study::run::frame::Frame;
use crate::study::run::recording::Run;

/// A run at one of the steps that it has kept.
#[derive(Clone, Copy)]
pub struct Moment<'a> {
    pub run: &'a Run,
    pub k: usize,
    pub frame: &'a Frame,
    /// It is then no step of the run, but the nearest point to a solution.
    pub shortfall: Option<&'a Shortfall>,
    pub before: Option<Before<'a>>,
}

/// Values beyond the ends take the ends' colours.
struct Scale {
    title: &'static str,
    ramp: Ramp,
    /// Logarithms, for [`Ramp::Size`].
    ends: [f32; 2],
}

impl Scale {
    fn level(&self, value: f32) -> u8 {
        let place = if self.ramp == Ramp::Size { value.log10() } else { value };
        // What is not a number is as bad as can be.
        (256.0 * (place - self.ends[0]) / (self.ends[1] - self.ends[0])).min(255.0) as u8
    }

    fn bar(&self) -> ColourBar {
        let tick = |part: f32| {
            let place = f64::from(self.ends[0] + part * (self.ends[1] - self.ends[0]));
            typeset(if self.ramp == Ramp::Size { 10f64.powi(place.round() as i32) } else { place })
        };
        ColourBar { title: self.title.into(), ramp: self.ramp, ticks: [0.0, 0.5, 1.0].map(tick).into() }
    }
}

/// In degrees, within half a turn of zero.
pub fn wrapped_degrees(angle: f32) -> f32 {
    (if angle.abs() < TAU / 2.0 { angle } else { angle - TAU * (angle / TAU).round() }).to_degrees()
}

impl<'a> Moment<'a> {
    /// At step k, or at the last before it that was kept.
    pub fn of(run: &'a Run, k: usize) -> Option<Self> {
        run.frame(k).map(|(k, frame)| Self { run, k, frame, shortfall: None, before: None })
    }

    /// For a run on a grid that has no solution.
    pub fn nearest(run: &'a Run) -> Option<Self> {
        run.shortfall().map(|shortfall| Self {
            run,
            k: 0,
            frame: &shortfall.frame,
            shortfall: Some(shortfall),
            before: None,
        })
    }

    /// With the differences from this run's solution.
    pub fn against(self, run: Option<&'a Run>) -> Self {
        Self { before: run.and_then(Before::of), ..self }
    }

    /// `step 3`, or what else it is.
    pub fn name(&self) -> String {
        self.shortfall.map_or(format!("step {}", self.k), |_| "the nearest point".into())
    }

    /// Why its figures must not be read as the state of the grid.
    pub fn caveat(&self) -> Option<String> {
        match self.shortfall {
            Some(shortfall) => Some(format!("Not a solution: {} from balance", shortfall.size())),
            None => self.run.has_failed().then(|| "Not a state of the grid: this run fails".into()),
        }
    }

    fn angle_from_slack(&self, frame: &Frame, slot: usize) -> f32 {
        let grid = &self.run.grid;
        (frame.voltages[slot][0] - frame.voltages[grid.slacks[grid.nodes[slot].island as usize]][0]).to_degrees()
    }

    fn bus_scale(&self, colour: BusColour) -> Scale {
        let (title, ramp, ends) = match colour {
            BusColour::Magnitude if self.before.is_some() => ("Change in V (p.u.)", Ramp::Signed, [-0.05, 0.05]),
            BusColour::Magnitude => ("V (p.u.)", Ramp::Signed, [0.85, 1.15]),
            BusColour::Angle => {
                let grid = &self.run.grid;
                let stored = |node: &crate::flow::Node| {
                    (node.voltage[0] - grid.nodes[grid.slacks[node.island as usize]].voltage[0]).abs()
                };
                let widest = grid.nodes.iter().map(stored).fold(0.0, f64::max).to_degrees() as f32;
                let reach = (15.0 * (widest / 15.0).ceil()).max(30.0);
                ("θ from the slack (deg)", Ramp::Signed, [-reach, reach])
            }
            BusColour::Mismatch => ("Mismatch (p.u.)", Ramp::Size, [-5.0, 1.0]),
            BusColour::MagnitudeError => ("Error in V (p.u.)", Ramp::Signed, [-0.2, 0.2]),
            BusColour::AngleError => ("Error in θ (deg)", Ramp::Signed, [-45.0, 45.0]),
            BusColour::LastStep => ("Last step (rad or p.u.)", Ramp::Size, [-4.0, 0.0]),
        };
        Scale { title, ramp, ends }
    }

    /// `None` where there is no solution, or no step, to compare with.
    pub fn bus_value(&self, colour: BusColour, slot: usize) -> Option<f32> {
        let [angle, magnitude] = self.frame.voltages[slot];
        let solution = || Some(self.run.solution.as_ref()?[slot].map(|part| part as f32));
        Some(match colour {
            BusColour::Magnitude => {
                magnitude - self.before.map_or(Some(0.0), |before| Some(before.voltage(&self.run.grid, slot)?[1]))?
            }
            BusColour::Angle => self.angle_from_slack(self.frame, slot),
            BusColour::Mismatch => self.frame.mismatch(slot),
            BusColour::MagnitudeError => magnitude - solution()?[1],
            BusColour::AngleError => wrapped_degrees(angle - solution()?[0]),
            BusColour::LastStep => {
                let before = self.run.voltage(self.k.checked_sub(1)?, slot)?;
                (angle - before[0] as f32).abs().max((magnitude - before[1] as f32).abs())
            }
        })
    }

    pub fn angle_across(&self, branch: &crate::case::Branch) -> Option<f32> {
        let [from, to] = self.run.grid.live_ends(branch)?.map(|slot| self.frame.voltages[slot][0]);
        Some(wrapped_degrees(from - to - (branch.shift_deg as f32).to_radians()))
    }
}

pub fn shade(
    moment: Moment,
    wiring: &Arc<Wiring>,
    buses: BusColour,
    branches: Option<BranchColour>,
) -> (Arc<Network>, Vec<ColourBar>) {
    let (grid, scale) = (&moment.run.grid, moment.bus_scale(buses));
    let level = |slot: usize| moment.bus_value(buses, slot).map(|value| scale.level(value));
    let mut network = Network { wiring: wiring.clone(), ramp: scale.ramp, buses: Vec::new(), branches: Vec::new() };
    let mut bars = vec![scale.bar()];
    wiring.do_both(
        || network.branches = branch_levels(moment, wiring, branches, &mut bars),
        || network.buses = grid.by_position(&(0..grid.nodes.len()).map(level).collect::<Vec<_>>(), None),
    );
    (Arc::new(network), bars)
}

fn branch_levels(
    moment: Moment,
    wiring: &Wiring,
    colour: Option<BranchColour>,
    bars: &mut Vec<ColourBar>,
) -> Vec<Option<u8>> {
    let all = moment.run.grid.case.branches.iter();
    let mut strain = |title, end| {
        let scale = Scale { title, ramp: Ramp::Strain, ends: [0.0, end] };
        bars.push(scale.bar());
        move |value: Option<f32>| value.map(|value| scale.level(value.abs()))
    };
    match colour {
        None => vec![None; all.len()],
        Some(BranchColour::Angle) => {
            all.map(|branch| moment.angle_across(branch)).map(strain("Angle across (deg)", 30.0)).collect()
        }
        Some(BranchColour::Loading) => loadings(moment, wiring).map(strain("Loading (%)", 120.0)).collect(),
    }
}

/// In per cent, to single precision, which is several times quicker than the flows of the tables.
fn loadings(moment: Moment, wiring: &Wiring) -> impl Iterator<Item = Option<f32>> {
    let (grid, case) = (&moment.run.grid, &moment.run.grid.case);
    let rated = |branch: &crate::case::Branch| {
        let scale = if branch.in_service && !branch.is_tie() && branch.ratings_mva[0] > 0.0 {
            100.0 * case.base_mva / branch.ratings_mva[0]
        } else {
            f64::NAN
        };
        two_port(branch)
            .map(|row| row.map(|entry| Complex32::new((entry.re * scale) as f32, (entry.im * scale) as f32)))
    };
    let ports = wiring.rated_ports.get_or_init(|| case.branches.iter().map(rated).collect());
    let phasors = grid.by_position(&rough_phasors(&moment.frame.voltages), Complex32::new(f32::NAN, 0.0));
    wiring.branches.iter().zip(ports).map(move |(ends, y)| {
        let a = phasors[ends[0] as usize];
        let b = phasors[ends[1] as usize];
        let from = a.norm_sqr() * (y[0][0] * a + y[0][1] * b).norm_sqr();
        let to = b.norm_sqr() * (y[1][0] * a + y[1][1] * b).norm_sqr();
        (!from.is_nan()).then(|| from.max(to).sqrt())
    })
}

/// An eigenvector's shape, in place of the voltages.
pub fn shade_mode(grid: &Grid, wiring: &Arc<Wiring>, shape: &[f32]) -> (Arc<Network>, Vec<ColourBar>) {
    let buses = grid.by_position(&shape.iter().map(|size| Some((255.0 * size) as u8)).collect::<Vec<_>>(), None);
    let bar = ColourBar {
        title: "Size of the eigenvector".into(),
        ramp: Ramp::Size,
        ticks: ["0", "0.5", "1"].map(Into::into).into(),
    };
    (
        Arc::new(Network {
            wiring: wiring.clone(),
            ramp: Ramp::Size,
            buses,
            branches: vec![None; wiring.branches.len()],
        }),
        vec![bar],
    )
}
