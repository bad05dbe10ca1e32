//! Voltage-source converters, as generators: the ends of VSC links, and FACTS devices.

use std::sync::Arc;

use num_complex::Complex64;

use super::reader::{Reader, share};
use super::record::Record;
use crate::case::link::{Injection, Link, Schedule};
use crate::case::{Branch, BusKind, Control, Generator};
use crate::files::Fault;

/// Rounds of the fixed point for a DC current. Each gains about as many digits as the losses are small.
pub(super) const ROUNDS: usize = 200;

/// One end of a VSC link.
#[derive(Debug)]
struct Converter {
    constant_kw: f64,
    kw_per_ampere: f64,
    least_kw: f64,
    /// Its Mvar for each MW, if it holds a power factor.
    tangent: Option<f64>,
    q_range: [f64; 2],
}

impl Converter {
    fn read(record: &Record) -> Result<Self, Fault> {
        let [constant_kw, kw_per_ampere] = record.pair(5, ["ALOSS", "BLOSS"])?;
        let tangent = match (record.code(2, "MODE", 1, 2)?, record.number(4, "ACSET", 1.0)?) {
            (2, factor) if factor != 0.0 && factor.abs() <= 1.0 => Some(factor.signum() * factor.abs().acos().tan()),
            (2, factor) => return Err(Fault::at(record.line, format!("ACSET is {factor}, which is no power factor"))),
            _ => None,
        };
        let q_range = [record.number(12, "MINQ", -9999.0)?, record.number(11, "MAXQ", 9999.0)?];
        Ok(Self { constant_kw, kw_per_ampere, least_kw: record.number(7, "MINLOSS", 0.0)?, tangent, q_range })
    }

    /// In MW, given the DC current in kA.
    fn loss(&self, current: f64) -> f64 {
        (self.constant_kw / 1e3 + self.kw_per_ampere * current.abs()).max(self.least_kw / 1e3)
    }

    fn within_range(&self, q_mvar: f64) -> f64 {
        let [a, b] = self.q_range;
        q_mvar.min(a.max(b)).max(a.min(b))
    }
}

/// The first end holds the DC voltage. The setting is the MW that the second feeds to its bus.
#[derive(Debug)]
struct VoltageSourceLink {
    ohms: f64,
    kv: f64,
    ends: [Converter; 2],
}

impl Schedule for VoltageSourceLink {
    fn injections(&self, fed_mw: f64) -> Option<Vec<Injection>> {
        let mut current = 0.0;
        for _ in 0..ROUNDS {
            current = (fed_mw + self.ends[1].loss(current) + self.ohms * current * current) / self.kv;
        }
        let powers = [-self.kv * current - self.ends[0].loss(current), fed_mw];
        let injection = |(end, p_mw): (&Converter, f64)| Injection {
            p_mw,
            q_mvar: end.tangent.map(|tangent| end.within_range(p_mw * tangent)),
        };
        current.is_finite().then(|| self.ends.iter().zip(powers).map(injection).collect())
    }
}

/// The setting is the MW that pass a series FACTS device to its terminal bus, which comes first.
#[derive(Debug)]
struct SeriesFlow;

impl Schedule for SeriesFlow {
    fn injections(&self, p_mw: f64) -> Option<Vec<Injection>> {
        Some([p_mw, -p_mw].map(|p_mw| Injection { p_mw, q_mvar: None }).into())
    }
}

impl Reader<'_> {
    /// Injects these MW and Mvar whatever the voltage.
    pub(super) fn fixed_converter(&self, bus: usize, [p_mw, q_mvar]: [f64; 2]) -> Generator {
        let q_min_mvar = q_mvar;
        let q_max_mvar = q_mvar;
        let p_min_mw = p_mw;
        let p_max_mw = p_mw;
        let unlimited = Generator::unlimited(bus, self.builder.base_mva());
        Generator {
            p_mw,
            q_mvar,
            q_min_mvar,
            q_max_mvar,
            p_min_mw,
            p_max_mw,
            control: Control::Fixed,
            is_converter: true,
            ..unlimited
        }
    }

    /// At a swing bus, the machines see to the voltage.
    fn add_regulator(&mut self, line: usize, fixed: Generator, regulating: Generator) -> Result<(), Fault> {
        if self.builder.buses()[fixed.bus].kind == BusKind::Slack || regulating.q_min_mvar == regulating.q_max_mvar {
            return self.builder.add_generator(line, fixed);
        }
        if regulating.setpoint_pu <= 0.0 {
            return Err(Fault::at(
                line,
                format!("the voltage set-point is {}; it must be positive", regulating.setpoint_pu),
            ));
        }
        self.builder.add_generator(line, regulating)
    }

    /// Makes one link of the converters that were added last.
    pub(super) fn join_converters(&mut self, noun: &'static str, count: usize, schedule: impl Schedule + 'static) {
        let case = self.builder.case();
        let ends = (case.generators.len() - count..case.generators.len()).collect();
        case.links.push(Link { noun, ends, schedule: Some(Arc::new(schedule)) });
    }

    /// One end holds the DC voltage, and the other the MW that it feeds to its bus.
    pub(super) fn voltage_source(&mut self, heading: &Record) -> Result<(), Fault> {
        let mut ends = [self.records.part("VSC DC")?, self.records.part("VSC DC")?];
        let kinds = [ends[0].code(1, "TYPE", 0, 2)?, ends[1].code(1, "TYPE", 0, 2)?];
        if kinds == [2, 1] {
            ends.swap(0, 1);
        }
        if !heading.is_on(1)? || kinds.contains(&0) {
            return Ok(());
        }
        if kinds[0] == kinds[1] {
            return self.leave_out("VSC line without one end of each TYPE", 0);
        }
        let ohms = heading.number(2, "RDC", 0.0)?;
        let kv = ends[0].required(3, "DCSET")?.abs();
        let fed_mw = ends[1].required(3, "DCSET")?;
        let link = VoltageSourceLink { ohms, kv, ends: [Converter::read(&ends[0])?, Converter::read(&ends[1])?] };
        let overloaded = || Fault::at(heading.line, format!("this DC line cannot carry {fed_mw} MW at {kv} kV"));
        let injections = link.injections(fed_mw).ok_or_else(overloaded)?;
        for ((record, converter), injection) in ends.iter().zip(&link.ends).zip(injections) {
            self.add_converter(record, converter, injection)?;
        }
        self.join_converters("VSC link", 2, link);
        Ok(())
    }

    fn add_converter(
        &mut self,
        record: &Record,
        converter: &Converter,
        Injection { p_mw, q_mvar }: Injection,
    ) -> Result<(), Fault> {
        let bus = self.bus_at(record, 0, "converter")?;
        let [q_min_mvar, q_max_mvar] = converter.q_range;
        let [rated_mva, rated_amperes] = record.pair(8, ["SMAX", "IMAX"])?;
        let by_current = 3f64.sqrt() * self.builder.buses()[bus].base_kv * rated_amperes / 1e3;
        let most_mva = p_mw.hypot(q_mvar.unwrap_or(q_min_mvar.abs().max(q_max_mvar.abs())));
        let can_pass = [rated_mva, by_current].iter().any(|&rating| rating > 0.0 && most_mva > rating);
        self.builder.unmodelled_if(can_pass, "VSC rating", "the converter can pass its SMAX or IMAX");
        let fixed = self.fixed_converter(bus, [p_mw, q_mvar.unwrap_or(converter.within_range(0.0))]);
        if q_mvar.is_some() {
            if q_min_mvar > q_max_mvar {
                let number = self.builder.buses()[bus].number;
                self.builder
                    .warn(format!("Qmin is above Qmax at the converter of bus {number}; the two are exchanged."));
            }
            return self.builder.add_generator(record.line, fixed);
        }
        let regulating = Generator {
            setpoint_pu: record.number(4, "ACSET", 1.0)?,
            q_min_mvar,
            q_max_mvar,
            control: self.control(record, 13, bus),
            share: share(record, if self.revision >= 35 { 15 } else { 14 })?,
            ..fixed.clone()
        };
        self.add_regulator(record.line, fixed, regulating)
    }

    /// A shunt element that holds a voltage, and perhaps a series one that sets a flow.
    pub(super) fn facts(&mut self, record: &Record) -> Result<(), Fault> {
        let from = self.bus_at(record, 1, "FACTS device")?;
        let to = self.optional_bus(record, 2, "FACTS device")?;
        let mode = record.code(3, "MODE", 1, 8)?;
        if mode == 0 {
            return Ok(());
        }
        // A bus that is isolated may have no voltage in the file.
        let vm_pu = |bus: usize| Some(self.builder.buses()[bus].vm_pu).filter(|&vm_pu| vm_pu > 0.0).unwrap_or(1.0);
        let phasor = |bus: usize| Complex64::from_polar(vm_pu(bus), self.builder.buses()[bus].va_deg.to_radians());
        let (near, far) = (phasor(from), phasor(to.unwrap_or(from)));
        let mut drawn = [0.0; 2];
        let mut through_shunt_mw = 0.0;
        match (to, mode) {
            (None, _) => {}
            (Some(to), 1) => {
                let arriving = record.pair(4, ["PDES", "QDES"])?;
                // The current that arrives also leaves the sending bus. The shunt makes up the difference in MW.
                let sent = Complex64::new(arriving[0], arriving[1]) * near / far;
                drawn = [arriving[0], sent.im];
                through_shunt_mw = sent.re - arriving[0];
                self.builder.add_generator(record.line, self.fixed_converter(to, arriving))?;
            }
            (Some(to), 2 | 3) => {
                let [r_pu, x_pu] = if mode == 3 { record.pair(16, ["SET1", "SET2"])? } else { [0.0; 2] };
                self.builder
                    .add_branch(record.line, Branch { from, to, in_service: true, r_pu, x_pu, ..Branch::default() })?;
            }
            _ => return self.leave_out("FACTS device", 0),
        }
        // SHMX limits the current, of which the MW for the series element take their part.
        let reach =
            (record.number(7, "SHMX", 9999.0)?.powi(2) - (through_shunt_mw / near.norm()).powi(2)).max(0.0).sqrt();
        let fixed = self.fixed_converter(from, drawn.map(|power| -power));
        let regulating = Generator {
            setpoint_pu: record.number(6, "VSET", 1.0)?,
            q_min_mvar: fixed.q_mvar - reach,
            q_max_mvar: fixed.q_mvar + reach,
            idle_mvar: Some(fixed.q_mvar),
            control: self.control(record, 19, from),
            share: share(record, 14)?,
            ..fixed.clone()
        };
        self.add_regulator(record.line, fixed, regulating)?;
        if to.is_some() && mode == 1 {
            self.builder.unmodelled(
                "series FACTS limit",
                "the flow is held whatever TRMX, VTMN, VTMX, VSMX and IMX say",
                1,
            );
            self.join_converters("FACTS device", 2, SeriesFlow);
        }
        Ok(())
    }
}
