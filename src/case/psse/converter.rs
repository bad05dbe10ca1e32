//! Voltage-source converters, as generators: the ends of VSC links, and FACTS devices.

use num_complex::Complex64;

use super::reader::{Reader, share};
use super::record::Record;
use crate::case::{Branch, BusKind, Control, Generator};
use crate::files::Fault;

/// Rounds of the fixed point for a DC current. Each gains about as many digits as the losses are small.
pub(super) const ROUNDS: usize = 200;

/// In MW, given the DC current in kA.
fn converter_loss(record: &Record, current: f64) -> Result<f64, Fault> {
    let ([constant_kw, kw_per_ampere], least_kw) =
        (record.pair(5, ["ALOSS", "BLOSS"])?, record.number(7, "MINLOSS", 0.0)?);
    Ok((constant_kw / 1e3 + kw_per_ampere * current.abs()).max(least_kw / 1e3))
}

impl Reader<'_> {
    /// Injects these MW and Mvar whatever the voltage.
    pub(super) fn fixed_converter(&self, bus: usize, [p_mw, q_mvar]: [f64; 2]) -> Generator {
        let (q_min_mvar, q_max_mvar, p_min_mw, p_max_mw) = (q_mvar, q_mvar, p_mw, p_mw);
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
        let kind = &mut self.builder.case().buses[fixed.bus].kind;
        if *kind == BusKind::Slack || regulating.q_min_mvar == regulating.q_max_mvar {
            return self.builder.add_generator(line, fixed);
        }
        *kind = if *kind == BusKind::Pq { BusKind::Pv } else { *kind };
        self.builder.add_generator(line, regulating)
    }

    /// One end holds the DC voltage, and the other the MW that it feeds to its bus.
    pub(super) fn voltage_source(&mut self, heading: &Record) -> Result<(), Fault> {
        let mut ends = [self.records.more("VSC DC")?, self.records.more("VSC DC")?];
        let kinds = [ends[0].code(1, "TYPE", 0, 2)?, ends[1].code(1, "TYPE", 0, 2)?];
        if kinds == [2, 1] {
            ends.swap(0, 1);
        }
        let buses = [self.bus_at(&ends[0], 0, "converter")?, self.bus_at(&ends[1], 0, "converter")?];
        if !heading.is_on(1)? || kinds.contains(&0) || buses.iter().any(|&bus| self.is_isolated(bus)) {
            return Ok(());
        }
        if kinds[0] == kinds[1] {
            return self.leave_out("VSC line without one end of each TYPE", 0);
        }
        let (ohms, kv, fed_mw) =
            (heading.number(2, "RDC", 0.0)?, ends[0].required(3, "DCSET")?.abs(), ends[1].required(3, "DCSET")?);
        let mut current = 0.0;
        for _ in 0..ROUNDS {
            current = (fed_mw + converter_loss(&ends[1], current)? + ohms * current * current) / kv;
        }
        if !current.is_finite() {
            return Err(Fault::at(heading.line, format!("this DC line cannot carry {fed_mw} MW at {kv} kV")));
        }
        let powers = [-kv * current - converter_loss(&ends[0], current)?, fed_mw];
        for ((record, bus), p_mw) in ends.iter().zip(buses).zip(powers) {
            let setpoint_pu = record.number(4, "ACSET", 1.0)?;
            let (q_max_mvar, q_min_mvar) = (record.number(11, "MAXQ", 9999.0)?, record.number(12, "MINQ", -9999.0)?);
            if record.code(2, "MODE", 1, 2)? == 2 {
                if !(setpoint_pu != 0.0 && setpoint_pu.abs() <= 1.0) {
                    return Err(Fault::at(record.line, format!("ACSET is {setpoint_pu}, which is no power factor")));
                }
                let q_mvar = p_mw * setpoint_pu.signum() * setpoint_pu.abs().acos().tan();
                self.builder.add_generator(
                    record.line,
                    self.fixed_converter(bus, [p_mw, q_mvar.min(q_max_mvar).max(q_min_mvar)]),
                )?;
                continue;
            }
            let fixed = self.fixed_converter(bus, [p_mw, 0f64.min(q_max_mvar).max(q_min_mvar)]);
            let (control, share) =
                (self.control(record, 13, bus), share(record, if self.revision >= 35 { 15 } else { 14 })?);
            self.add_regulator(
                record.line,
                fixed.clone(),
                Generator { setpoint_pu, q_max_mvar, q_min_mvar, control, share, ..fixed },
            )?;
        }
        Ok(())
    }

    /// A shunt element that holds a voltage, and perhaps a series one that sets a flow.
    pub(super) fn facts(&mut self, record: &Record) -> Result<(), Fault> {
        let (from, to) = (self.bus_at(record, 1, "FACTS device")?, self.optional_bus(record, 2, "FACTS device")?);
        let mode = record.code(3, "MODE", 1, 8)?;
        if mode == 0 || self.is_isolated(from) || to.is_some_and(|to| self.is_isolated(to)) {
            return Ok(());
        }
        let (mut drawn, mut through_shunt_mw) = ([0.0; 2], 0.0);
        match (to, mode) {
            (None, _) => {}
            (Some(to), 1) => {
                let arriving = record.pair(4, ["PDES", "QDES"])?;
                // The current that arrives also leaves the sending bus. The shunt makes up the difference in MW.
                let [near, far] = [from, to]
                    .map(|end| &self.builder.buses()[end])
                    .map(|bus| Complex64::from_polar(bus.vm_pu, bus.va_deg.to_radians()));
                let sent = Complex64::new(arriving[0], arriving[1]) * near / far;
                (drawn, through_shunt_mw) = ([arriving[0], sent.im], sent.re - arriving[0]);
                self.builder.add_generator(record.line, self.fixed_converter(to, arriving))?;
            }
            (Some(to), 2 | 3) => {
                let [r_pu, x_pu] = if mode == 3 { record.pair(16, ["SET1", "SET2"])? } else { [0.0; 2] };
                self.builder
                    .add_branch(record.line, Branch { from, to, in_service: true, r_pu, x_pu, ..Branch::default() })?;
            }
            _ => return self.leave_out("FACTS device", 0),
        }
        // SHMX limits the current, so the Mvar go with the voltage.
        let reach = record.number(7, "SHMX", 9999.0)?.abs() * self.builder.buses()[from].vm_pu;
        let reach = (reach * reach - through_shunt_mw * through_shunt_mw).max(0.0).sqrt();
        let fixed = self.fixed_converter(from, drawn.map(|power| -power));
        let regulating = Generator {
            setpoint_pu: record.number(6, "VSET", 1.0)?,
            q_min_mvar: fixed.q_mvar - reach,
            q_max_mvar: fixed.q_mvar + reach,
            control: self.control(record, 19, from),
            share: share(record, 14)?,
            ..fixed.clone()
        };
        self.add_regulator(record.line, fixed, regulating)
    }
}
