//! Line-commutated DC links, as the power that their converters draw. Units are kV, kA, MW and ohms.
//!
//! With N bridges, E on their AC side and the firing or extinction angle α, the sign being + for an inverter:
//!
//! ```text
//! V_dc = N (3√2/π E cos α − 3/π X I ± 2 R I)        cos(α + μ) = cos α − √2 I X / E
//! tan φ = (2μ + sin 2α − sin 2(α + μ)) / (cos 2α − cos 2(α + μ))
//! ```
//!
//! E comes from the file's voltages and taps. If they put an α of the link far out of its range, they are no
//! solved state, and every tap is taken to move until its α is least.

use std::f64::consts::{PI, SQRT_2};

use faer::Mat;
use faer::linalg::solvers::Solve;

use super::converter::ROUNDS;
use super::reader::Reader;
use super::record::Record;
use crate::case::link::{Injection, Proportional, Schedule};
use crate::files::Fault;

const MOST_DC_BUSES: u8 = 100;

fn overloaded(record: &Record) -> Fault {
    Fault::at(record.line, "this DC line cannot carry its schedule; check its voltage, resistance and set-point")
}

/// A solved α may be above its range where a tap is locked or at its end, but hardly below it.
const PLAUSIBLE_DEG: [f64; 2] = [-0.5, 15.0];

#[derive(Debug)]
struct Bridges {
    bus: usize,
    count: f64,
    /// The least and the largest α, in degrees.
    angles: [f64; 2],
    r: f64,
    x: f64,
    /// E, at the file's voltage and tap.
    ac_kv: f64,
    /// A series capacitor lets α leave its range.
    has_capacitor: bool,
}

/// What the converters of a link inject, each at its DC voltage and current, which is positive at a rectifier.
fn injections(converters: &[Bridges], points: &[[f64; 2]]) -> Option<Vec<Injection>> {
    let mut is_solved = true;
    let mut states = Vec::new();
    for (&Bridges { count, angles: [least, widest], r, x, ac_kv, has_capacitor, .. }, &[kv, current]) in
        converters.iter().zip(points)
    {
        // E cos α, which the DC side fixes.
        let needed = (kv / count + 3.0 / PI * x * current.abs() + 2.0 * r * current) * PI / (3.0 * SQRT_2);
        let angle = (needed / ac_kv).acos();
        let plausible = least + PLAUSIBLE_DEG[0]..=widest + PLAUSIBLE_DEG[1];
        is_solved &= plausible.contains(&angle.to_degrees()) || has_capacitor && angle.is_finite();
        let drawn_mw = kv * current + 2.0 * count * r * current * current;
        states.push((kv, drawn_mw, [least.to_radians(), angle], SQRT_2 * current.abs() * x / needed));
    }
    let injection = |(kv, drawn_mw, angles, drop): (f64, f64, [f64; 2], f64)| {
        let angle = angles[usize::from(is_solved)];
        let end = (angle.cos() * (1.0 - drop)).acos();
        let tan_phi = match end - angle {
            ..1e-6 => angle.tan(),
            overlap => {
                (2.0 * overlap + (2.0 * angle).sin() - (2.0 * end).sin()) / ((2.0 * angle).cos() - (2.0 * end).cos())
            }
        };
        (tan_phi.is_finite() && drawn_mw.is_finite() && kv > 0.0)
            .then_some(Injection { p_mw: -drawn_mw, q_mvar: Some(-drawn_mw.abs() * tan_phi) })
    };
    states.into_iter().map(injection).collect()
}

/// A rectifier and an inverter. The setting is the current.
#[derive(Debug)]
struct TwoTerminalLink {
    ohms: f64,
    /// It holds `compounding` ohms along the line from the inverter.
    scheduled_kv: f64,
    compounding: f64,
    ends: [Bridges; 2],
}

impl Schedule for TwoTerminalLink {
    fn injections(&self, current: f64) -> Option<Vec<Injection>> {
        let inverter_kv = self.scheduled_kv - self.compounding * current;
        if current >= 0.0 {
            injections(&self.ends, &[[inverter_kv + self.ohms * current, current], [inverter_kv, -current]])
        } else {
            None
        }
    }
}

impl Reader<'_> {
    fn bridges(&self, record: &Record, has_capacitor: bool) -> Result<Bridges, Fault> {
        let bus = self.bus_at(record, 0, "converter")?;
        let count = record.required_whole(1, "the number of bridges")?;
        let [widest, least] = record.pair(2, ["the largest angle", "the least angle"])?;
        let [r, x] = record.pair(4, ["RC", "XC"])?;
        let ratio = record.number(7, "TR", 1.0)? / record.number(8, "TAP", 1.0)?;
        let ac_kv = self.builder.buses()[bus].vm_pu * record.required(6, "EBAS")? * ratio;
        Ok(Bridges { bus, count, angles: [least, widest], r, x, ac_kv, has_capacitor })
    }

    fn add_bridges(&mut self, line: usize, converters: &[Bridges], injections: &[Injection]) -> Result<(), Fault> {
        for (converter, injection) in converters.iter().zip(injections) {
            let powers = [injection.p_mw, injection.q_mvar.unwrap_or(0.0)];
            self.builder.add_generator(line, self.fixed_converter(converter.bus, powers))?;
            self.builder.unmodelled("DC converter control", "the Mvar drawn do not follow the voltage", 1);
            self.builder.unmodelled_if(
                converter.has_capacitor,
                "commutating capacitor",
                "the Mvar drawn leave XCAP out",
            );
        }
        Ok(())
    }

    pub(super) fn two_terminal(&mut self, line: &Record) -> Result<(), Fault> {
        let ends = [self.records.part("two-terminal DC")?, self.records.part("two-terminal DC")?];
        let mode = line.code(1, "MDC", 0, 2)?;
        let demand = line.number(3, "SETVL", 0.0)?;
        if mode == 0 || demand == 0.0 {
            return Ok(());
        }
        let ohms = line.required(2, "RDC")?;
        let scheduled_kv = line.required(4, "VSCHD")?;
        let compounding = line.number(6, "RCOMP", 0.0)?;
        // A positive demand is the rectifier's.
        let beyond = if demand > 0.0 { ohms - compounding } else { -compounding };
        let current = match mode {
            2 => demand.abs() / 1e3,
            _ => 2.0 * demand.abs() / (scheduled_kv + (scheduled_kv.powi(2) + 4.0 * beyond * demand.abs()).sqrt()),
        };
        let capacitor = if self.revision >= 35 { 17 } else { 16 };
        let end = |record: &Record| self.bridges(record, record.number(capacitor, "XCAP", 0.0)? != 0.0);
        let link = TwoTerminalLink { ohms, scheduled_kv, compounding, ends: [end(&ends[0])?, end(&ends[1])?] };
        self.add_bridges(line.line, &link.ends, &link.injections(current).ok_or_else(|| overloaded(line))?)?;
        self.join_converters("DC link", 2, link);
        Ok(())
    }

    /// One converter holds the DC voltage, and the others their power or current.
    pub(super) fn multi_terminal(&mut self, heading: &Record) -> Result<(), Fault> {
        let mut lines = |index| -> Result<Vec<Record>, Fault> {
            (0..heading.code(index, "a count", 0, MOST_DC_BUSES)?)
                .map(|_| self.records.part("multi-terminal DC"))
                .collect()
        };
        let converters = lines(1)?;
        let nodes = lines(2)?;
        let links = lines(3)?;
        let mode = heading.code(4, "MDC", 0, 2)?;
        if mode == 0 {
            return Ok(());
        }
        let node_of = |record: &Record, index: usize, field: usize| {
            let is_it = |node: &Record| node.text(field) == record.text(index).trim_start_matches('-');
            nodes
                .iter()
                .position(is_it)
                .ok_or_else(|| Fault::at(record.line, format!("field {} names no DC bus of this line", index + 1)))
        };
        let is_set = |record: &Record, index| record.text(index).parse().is_ok_and(|value: f64| value != 0.0);
        if is_set(heading, 7) || nodes.iter().any(|node| is_set(node, 5)) {
            return self.leave_out("bipolar multi-terminal DC line", 0);
        }
        let size = nodes.len();
        let held = node_of(heading, 5, 1)?;
        let mut conductances = Mat::<f64>::zeros(size, size);
        for link in &links {
            let [a, b] = [node_of(link, 0, 0)?, node_of(link, 1, 0)?];
            let siemens = link.required(if self.revision > 30 { 4 } else { 3 }, "RDC")?.max(1e-6).recip();
            for (i, j, sign) in [(a, a, 1.0), (b, b, 1.0), (a, b, -1.0), (b, a, -1.0)] {
                conductances[(i, j)] += sign * siemens;
            }
        }
        let factors =
            Mat::from_fn(size, size, |i, j| if i == held { f64::from(j == held) } else { conductances[(i, j)] })
                .partial_piv_lu();
        let mut settings = vec![0.0; size];
        let places = converters.iter().map(|converter| node_of(converter, 0, 1)).collect::<Result<Vec<_>, _>>()?;
        for (converter, &node) in converters.iter().zip(&places) {
            settings[node] = converter.required(12, "SETVL")?;
        }
        let mut kv = Mat::from_fn(size, 1, |_, _| settings[held]);
        for _ in 0..ROUNDS {
            let right_side = |node: usize, _| {
                settings[node]
                    / if node == held {
                        1.0
                    } else if mode == 1 {
                        kv[(node, 0)]
                    } else {
                        1e3
                    }
            };
            kv = factors.solve(Mat::from_fn(size, 1, right_side));
        }
        let point =
            |node: usize| [kv[(node, 0)], (0..size).map(|other| conductances[(node, other)] * kv[(other, 0)]).sum()];
        let points: Vec<[f64; 2]> = places.into_iter().map(point).collect();
        let bridges = converters.iter().map(|record| self.bridges(record, false)).collect::<Result<Vec<_>, _>>()?;
        let injections = injections(&bridges, &points).ok_or_else(|| overloaded(heading))?;
        self.add_bridges(heading.line, &bridges, &injections)?;
        self.join_converters("DC link", bridges.len(), Proportional(injections));
        Ok(())
    }
}
