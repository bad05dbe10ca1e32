//! The data files of PSAT, the Power System Analysis Toolbox. Each device is in per unit of its own MVA and kV.
//!
//! The columns are counted from 1, as in its manual.

use std::f64::consts::TAU;

use super::builder::{Builder, bus_number};
use super::matlab::{Value, Variables};
use super::matpower::rows;
use super::network::DependentLoad;
use super::{Branch, Bus, BusKind, Case, Generator};
use crate::files::Fault;

const READ: &str = "Bus Line Twt Ltc Phs Breaker SW PV PQ PQgen Shunt Pl Mn";
/// PSAT sets these up after its power flow, or uses them only in other studies.
const NO_PART: &str = "Areas Regions Syn Exc Tg Pss Oxl Cac Cluster Pod Fault Busfreq Pmu Mass Wind Cswt Dfig Ddsg \
    Svc Statcom Exload Fl Thload Jimma Mixload Supply Demand Rmpg Rmpl Rsrv Ypdp Vltn";

pub fn recognises(variables: &Variables) -> bool {
    field(variables, "Bus", "con").is_some()
}

/// A file may add to a matrix, since PSAT has made each of them empty. The lines keep their numbers.
pub fn with_empty_matrices(text: &str) -> String {
    READ.split(' ').map(|name| format!("{name}.con = []; ")).chain([text.to_owned()]).collect()
}

fn field<'a>(variables: &'a Variables, name: &str, field: &str) -> Option<&'a Value> {
    if let Value::Struct(fields) = variables.get(name)? { fields.get(field) } else { None }
}

fn setting(variables: &Variables, name: &str) -> Result<Option<f64>, Fault> {
    Ok(match field(variables, "Settings", name).cloned().map(Value::known).transpose()? {
        Some(Value::Numbers(value)) => value.as_scalar().ok(),
        _ => None,
    })
}

/// One row of a `con` matrix.
#[derive(Clone, Copy)]
struct Device<'a> {
    line: usize,
    values: &'a [f64],
}

impl Device<'_> {
    fn or(self, column: usize, missing: f64) -> f64 {
        self.values.get(column - 1).copied().unwrap_or(missing)
    }

    fn at(self, column: usize) -> f64 {
        self.or(column, 0.0)
    }

    /// For a column in which 0 stands for 1.
    fn ratio(self, column: usize) -> f64 {
        Some(self.at(column)).filter(|&ratio| ratio != 0.0).unwrap_or(1.0)
    }

    fn is_on(self, column: usize) -> bool {
        self.or(column, 1.0) != 0.0
    }

    fn rating(self, column: usize) -> Result<f64, Fault> {
        let rating = Some(self.at(column)).filter(|rating| rating.is_finite() && *rating > 0.0);
        rating.ok_or_else(|| Fault::at(self.line, format!("the rating in column {column} must be a positive number")))
    }
}

fn devices<'a>(variables: &'a Variables, name: &str, columns: usize) -> Result<Vec<Device<'a>>, Fault> {
    match variables.get(name).filter(|value| matches!(value, Value::Unknown(_))).or(field(variables, name, "con")) {
        None => Ok(Vec::new()),
        Some(Value::Numbers(matrix)) if matrix.cells.is_empty() || matrix.columns >= columns => {
            Ok(rows(matrix).map(|(line, values)| Device { line, values }).collect())
        }
        Some(Value::Numbers(matrix)) => Err(Fault::at(
            matrix.line(0),
            format!("`{name}.con` has {} columns; it needs at least {columns}", matrix.columns),
        )),
        Some(Value::Unknown(fault)) => Err(Fault::clone(fault)),
        Some(_) => Err(Fault::new(format!("`{name}.con` is not a matrix of numbers"))),
    }
}

/// A line or a transformer, in per unit of its own ratings.
struct Series {
    ends: [usize; 2],
    mva: f64,
    /// At its first end.
    kv: f64,
    /// The ratio of its rated voltages, or 0 for a line.
    rated_ratio: f64,
    own: Branch,
}

struct Reader<'a> {
    variables: &'a Variables,
    builder: Builder,
}

pub fn read(variables: &Variables) -> Result<Case, Fault> {
    let mut reader = Reader { variables, builder: Builder::new(0, setting(variables, "mva")?.unwrap_or(100.0))? };
    reader.buses()?;
    reader.lines()?;
    reader.three_windings()?;
    reader.regulating_transformers()?;
    reader.generators()?;
    reader.loads()?;
    reader.shunts()?;
    reader.name_the_rest();
    reader.builder.finish()
}

impl Reader<'_> {
    fn bus_of(&self, device: Device, column: usize) -> Result<usize, Fault> {
        self.builder.position(device.line, device.at(column), "device")
    }

    fn kv(&self, bus: usize) -> f64 {
        self.builder.buses()[bus].base_kv
    }

    fn buses(&mut self) -> Result<(), Fault> {
        let all = devices(self.variables, "Bus", 2)?;
        let names = match field(self.variables, "Bus", "names").or(field(self.variables, "Varname", "bus")) {
            Some(Value::Names(names)) if names.len() == all.len() => &names[..],
            _ => &[],
        };
        for (index, bus) in all.into_iter().enumerate() {
            let record = Bus {
                name: names.get(index).cloned().unwrap_or_default(),
                base_kv: bus.ratio(2),
                vm_pu: bus.ratio(3),
                va_deg: bus.at(4).to_degrees(),
                area: bus.or(5, 1.0),
                zone: bus.or(6, 1.0),
                ..Bus::numbered(bus_number(bus.line, bus.at(1))?)
            };
            self.builder.add_bus(bus.line, record)?;
        }
        Ok(())
    }

    fn add_series(
        &mut self,
        line: usize,
        Series { ends: [from, to], mva, kv, rated_ratio, own }: Series,
    ) -> Result<(), Fault> {
        let to_system = (kv / self.kv(from)).powi(2) * self.builder.base_mva() / mva;
        let off_nominal = if rated_ratio == 0.0 { 1.0 } else { rated_ratio * self.kv(to) / self.kv(from) };
        let ratio = own.tap() * off_nominal;
        // PSAT gives a branch with no impedance this reactance.
        let x_pu = if own.r_pu == 0.0 && own.x_pu == 0.0 { 1e-5 } else { own.x_pu };
        let branch = Branch {
            from,
            to,
            r_pu: own.r_pu * to_system,
            x_pu: x_pu * to_system,
            charging_pu: own.charging_pu / to_system,
            ratio: if ratio == 1.0 && rated_ratio == 0.0 { 0.0 } else { ratio },
            ratings_mva: own.ratings_mva.map(|limit| limit * mva),
            ..own
        };
        self.builder.add_branch(line, branch)
    }

    /// Most series devices begin with their two buses, their MVA and their kV.
    fn series(&self, device: Device, rated_ratio: f64, own: Branch) -> Result<Series, Fault> {
        let ends = [self.bus_of(device, 1)?, self.bus_of(device, 2)?];
        Ok(Series { ends, mva: device.rating(3)?, kv: device.rating(4)?, rated_ratio, own })
    }

    fn lines(&mut self) -> Result<(), Fault> {
        let (breakers, frequency) = (devices(self.variables, "Breaker", 6)?, setting(self.variables, "freq")?);
        for (number, line) in (1..).zip(devices(self.variables, "Line", 9)?) {
            let is_opened = breakers.iter().any(|breaker| breaker.at(1) == f64::from(number) && !breaker.is_on(6));
            let own = Branch {
                in_service: line.is_on(16) && !is_opened,
                r_pu: line.at(8),
                x_pu: line.at(9),
                charging_pu: line.at(10),
                ratio: line.at(11),
                shift_deg: line.at(12),
                ratings_mva: [line.at(15), 0.0, 0.0],
                ..Branch::default()
            };
            let mut series = self.series(line, line.at(7), own)?;
            // A line with a length is in Ω, H and F for each km.
            if let (km, 0.0) = (line.at(6), line.at(7))
                && km != 0.0
            {
                let (ohms, omega) =
                    (series.kv.powi(2) / series.mva, TAU * frequency.map_or_else(|| line.rating(5), Ok)?);
                series.own.r_pu *= km / ohms;
                series.own.x_pu *= km * omega / ohms;
                series.own.charging_pu *= km * omega * ohms;
                if series.own.charging_pu > 10.0 {
                    series.own.charging_pu /= 1e6;
                    self.builder.warn(format!(
                        "The capacitance on line {} is too large for F/km, and is taken in µF/km.",
                        line.line
                    ));
                }
            }
            self.add_series(line.line, series)?;
        }
        Ok(())
    }

    /// Each is three transformers that meet at a new bus.
    fn three_windings(&mut self) -> Result<(), Fault> {
        for device in devices(self.variables, "Twt", 14)? {
            let highest = self.builder.buses().iter().map(|bus| bus.number).max().unwrap_or(0);
            let number = bus_number(device.line, f64::from(highest) + 1.0)?;
            let (mva, kv) = (device.rating(4)?, device.rating(6)?);
            let name = format!("star {}-{}-{}", device.at(1), device.at(2), device.at(3));
            let star = self
                .builder
                .add_bus(device.line, Bus { name, base_kv: kv, is_star_point: true, ..Bus::numbered(number) })?;
            for winding in 0..3 {
                // The three columns are between windings 1 and 2, 1 and 3, and 2 and 3.
                let part = |first: usize| {
                    (first..first + 3).map(|column| device.at(column)).sum::<f64>() / 2.0
                        - device.at(first + 2 - winding)
                };
                let own = Branch {
                    in_service: device.is_on(25),
                    r_pu: part(9),
                    x_pu: if part(12).abs() < 1e-5 { 1e-4 } else { part(12) },
                    ratio: if winding == 0 { device.at(15) } else { 0.0 },
                    ratings_mva: [device.at(22 + winding), 0.0, 0.0],
                    ..Branch::default()
                };
                let bus = self.bus_of(device, 1 + winding)?;
                let ends = if winding == 0 { [bus, star] } else { [star, bus] };
                self.add_series(
                    device.line,
                    Series { ends, mva, kv, rated_ratio: kv / device.rating(6 + winding)?, own },
                )?;
            }
        }
        Ok(())
    }

    fn regulating_transformers(&mut self) -> Result<(), Fault> {
        for device in devices(self.variables, "Ltc", 14)? {
            let in_service = device.is_on(device.values.len().max(17));
            let own = Branch { in_service, r_pu: device.at(14), x_pu: device.at(13), ratio: 1.0, ..Branch::default() };
            self.add_series(device.line, self.series(device, 0.0, own)?)?;
            self.builder.unmodelled("tap changer", "its transformer is held at a tap of 1", 1);
        }
        for device in devices(self.variables, "Phs", 12)? {
            let own = Branch {
                in_service: device.is_on(16),
                r_pu: device.at(11),
                x_pu: device.at(12),
                ratio: device.at(15),
                ..Branch::default()
            };
            self.add_series(device.line, self.series(device, 0.0, own)?)?;
            self.builder.unmodelled("phase shifter's control", "its transformer is held at a shift of 0", 1);
        }
        Ok(())
    }

    fn generators(&mut self) -> Result<(), Fault> {
        // Each with the columns of its P, its V and its status.
        for (name, kind, [p, v, status]) in [("PV", BusKind::Pv, [4, 5, 11]), ("SW", BusKind::Slack, [10, 4, 13])] {
            for device in devices(self.variables, name, 5)? {
                let (bus, mva, running) = (self.bus_of(device, 1)?, device.rating(2)?, device.is_on(status));
                let mut generator = Generator {
                    running,
                    p_mw: device.at(p) * mva,
                    setpoint_pu: device.at(v),
                    ..Generator::unlimited(bus, mva)
                };
                if [device.at(6), device.at(7)] != [0.0; 2] {
                    generator.q_max_mvar = device.at(6) * mva;
                    generator.q_min_mvar = device.or(7, f64::NEG_INFINITY) * mva;
                }
                let record = &mut self.builder.case().buses[bus];
                if running {
                    (record.kind, record.vm_pu) = (kind, device.at(v));
                    record.va_deg = if kind == BusKind::Slack { device.at(5).to_degrees() } else { record.va_deg };
                }
                self.builder.add_generator(device.line, generator)?;
            }
        }
        // A start that gives no angles lies at the slack's.
        let buses = &mut self.builder.case().buses;
        if let [angle] =
            buses.iter().filter(|bus| bus.kind == BusKind::Slack).map(|bus| bus.va_deg).collect::<Vec<_>>()[..]
            && buses.iter().all(|bus| bus.kind == BusKind::Slack || bus.va_deg == 0.0)
        {
            for bus in buses {
                bus.va_deg = angle;
            }
        }
        Ok(())
    }

    /// `parts` are the MW and Mvar at 1 p.u. that go with V⁰, V¹ and V².
    fn add_load(&mut self, device: Device, parts: [[f64; 2]; 3]) -> Result<(), Fault> {
        let (bus, mva) = (self.bus_of(device, 1)?, device.rating(2)?);
        let [power, current, admittance] = parts.map(|part| part.map(|value| value * mva));
        if [current, admittance] != [[0.0; 2]; 2] {
            self.builder.case().dependent_loads.push(DependentLoad { bus, current, admittance });
        }
        self.builder.attach(
            device.line,
            bus,
            [0, 1].map(|side| power[side] + current[side] + admittance[side]),
            [0.0; 2],
        )
    }

    fn loads(&mut self) -> Result<(), Fault> {
        for (name, sign) in [("PQ", 1.0), ("PQgen", -1.0)] {
            for load in devices(self.variables, name, 5)?.into_iter().filter(|load| load.is_on(9)) {
                self.add_load(load, [[sign * load.at(4), sign * load.at(5)], [0.0; 2], [0.0; 2]])?;
                let treatment = "it keeps its power, whatever the voltage";
                self.builder.unmodelled_if(load.at(8) != 0.0, "change of a load into an impedance", treatment);
            }
        }
        // One that is set up after the power flow only takes over the PQ load of its bus.
        for load in devices(self.variables, "Pl", 11)?.into_iter().filter(|load| load.at(11) == 0.0 && load.is_on(12)) {
            self.add_load(load, [7, 6, 5].map(|column| [load.at(column), load.at(column + 3)]))?;
        }
        for load in devices(self.variables, "Mn", 8)?.into_iter().filter(|load| load.at(8) == 0.0 && load.is_on(9)) {
            let mut parts = [[0.0; 2]; 3];
            for (side, exponent) in [load.at(6), load.at(7)].into_iter().enumerate() {
                let nearest = exponent.round().clamp(0.0, 2.0);
                parts[nearest as usize][side] = load.at(4 + side);
                self.builder.unmodelled_if(
                    nearest != exponent,
                    "exponent of a load",
                    "the nearest of 0, 1 and 2 is taken",
                );
            }
            self.add_load(load, parts)?;
        }
        Ok(())
    }

    fn shunts(&mut self) -> Result<(), Fault> {
        for shunt in devices(self.variables, "Shunt", 6)?.into_iter().filter(|shunt| shunt.is_on(7)) {
            let bus = self.bus_of(shunt, 1)?;
            let mva = shunt.rating(2)? * (self.kv(bus) / shunt.rating(3)?).powi(2);
            self.builder.attach(shunt.line, bus, [0.0; 2], [shunt.at(5) * mva, shunt.at(6) * mva])?;
        }
        Ok(())
    }

    fn name_the_rest(&mut self) {
        let is_among = |names: &str, name: &str| names.split_whitespace().any(|known| known == name);
        let (mut idle, mut lacking) = (Vec::new(), Vec::new());
        for name in self.variables.keys().filter(|name| !is_among(READ, name)) {
            let words = match field(self.variables, name, "con") {
                Some(Value::Numbers(matrix)) if !matrix.cells.is_empty() => format!("`{name}` ({})", matrix.rows),
                Some(Value::Unknown(_)) => format!("`{name}`"),
                _ => continue,
            };
            if is_among(NO_PART, name) { &mut idle } else { &mut lacking }.push(words);
        }
        for (names, why) in
            [(lacking, "so the result may differ from PSAT's"), (idle, "since they play no part in the power flow")]
        {
            if !names.is_empty() {
                self.builder.warn(format!("These PSAT devices are left out, {why}: {}.", names.join(", ")));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::Case;
    use crate::testing::assert_near;

    const FILE: &str = "Bus.con = [1 220 1 0; 2 220 1 0; 3 66 1 0];
        Line.con = [1 2 100 220 50 80 0 0.05 1e-3 1e-8; 2 3 50 231 50 0 3.5 0.004 0.1 0];
        SW.con = [1 100 220 1.02 0.1];
        PQ.con = [3 50 66 0.6 0.2];
        Shunt.con = [3 10 60 50 0 0.8];
        Syn.con = [1 100 220];
        Tcsc.con = [1 1 1];";

    #[test]
    fn each_device_is_brought_from_its_own_ratings_to_the_system_base() {
        let case = Case::from_bytes("d_003.m", FILE.as_bytes()).unwrap();
        let [line, transformer] = &case.branches[..] else { panic!() };
        for (found, expected) in [
            (line.r_pu, 4.0 / 484.0),
            (line.x_pu, 25.13274 / 484.0),
            (line.charging_pu, 251.3274e-6 * 484.0),
            (transformer.x_pu, 0.2 * 1.05 * 1.05),
            (transformer.ratio, 1.05),
            (case.buses[2].load_mw, 30.0),
            (case.buses[2].shunt_mvar, 8.0 * 1.21),
            (case.buses[1].va_deg, 5.729578),
        ] {
            assert_near(found, expected, 1e-6);
        }
        assert!(
            case.warnings[0].ends_with("may differ from PSAT's: `Tcsc` (1).") && case.warnings[1].contains("`Syn` (1)")
        );
    }

    #[test]
    fn a_bad_device_is_refused_with_its_line() {
        for (from, to, line) in [("3 50 66", "3 0 66", 4), ("3 10 60", "9 10 60", 5), ("1.02 0.1", "1.02", 3)] {
            assert_eq!(Case::from_bytes("d.m", FILE.replace(from, to).as_bytes()).unwrap_err().line, Some(line));
        }
    }
}
