//! The records of one line each. Field names are those of PSS/E's manual.

use num_complex::Complex64;

use super::reader::{LEFT_OUT, Reader, Uncorrected, share};
use super::record::Record;
use crate::case::builder::{bus_kind, bus_number};
use crate::case::network::PowerFactor;
use crate::case::{Branch, Bus, BusKind, DependentLoad, Generator};
use crate::files::Fault;

const NOTHING: [f64; 2] = [0.0; 2];

impl Reader<'_> {
    pub(super) fn bus(&mut self, record: &Record) -> Result<(), Fault> {
        let number = bus_number(record.line, record.required_whole(0, "the bus number")?)?;
        self.highest_bus = self.highest_bus.max(number);
        self.buses_in_file += 1;
        const NONE: usize = usize::MAX - 1;
        let [name, kind, load, shunt, area, zone, voltage, band] = match self.revision {
            ..24 => [9, 1, 2, 4, 6, 11, 7, NONE],
            24..31 => [1, 3, NONE, 4, 6, 7, 8, NONE],
            _ => [1, 3, NONE, NONE, 4, 5, 7, 9],
        };
        let [load_mw, load_mvar] = record.pair(load, ["PL", "QL"])?;
        let [shunt_mw, shunt_mvar] = record.pair(shunt, ["GL", "BL"])?;
        let hint = |fault: Fault| Fault { cause: fault.cause + " (a decimal comma shifts the fields)", ..fault };
        let bus = Bus {
            number,
            name: record.text(name).to_owned(),
            base_kv: record.number(name + 1, "BASKV", 0.0)?,
            kind: bus_kind(record.line, number, record.whole(kind, "IDE", 1.0)?).map_err(hint)?,
            load_mw,
            load_mvar,
            shunt_mw,
            shunt_mvar,
            area: record.whole(area, "AREA", 1.0)?,
            zone: record.whole(zone, "ZONE", 1.0)?,
            vm_pu: record.number(voltage, "VM", 1.0)?,
            va_deg: record.number(voltage + 1, "VA", 0.0)?,
            v_max_pu: record.number(band, "NVHI", 1.1)?,
            v_min_pu: record.number(band + 1, "NVLO", 0.9)?,
            is_star_point: false,
        };
        self.builder.add_bus(record.line, bus).map(drop)
    }

    pub(super) fn load(&mut self, record: &Record) -> Result<(), Fault> {
        let bus = self.bus_at(record, 0, "load")?;
        if !record.is_on(2)? {
            return Ok(());
        }
        let power = record.pair(5, ["PL", "QL"])?;
        let current = record.pair(7, ["IP", "IQ"])?;
        // YQ alone is negative for an inductive load.
        let admittance = [record.number(9, "YP", 0.0)?, -record.number(10, "YQ", 0.0)?];
        let generating = self.revision >= 34 && record.whole(16, "DGENF", 0.0)? == 1.0;
        let generated = if generating { record.pair(14, ["DGENP", "DGENQ"])? } else { NOTHING };
        if current != NOTHING || admittance != NOTHING {
            self.builder.case().dependent_loads.push(DependentLoad { bus, current, admittance });
        }
        self.builder.attach(
            record.line,
            bus,
            [0, 1].map(|i| power[i] - generated[i] + current[i] + admittance[i]),
            NOTHING,
        )
    }

    pub(super) fn fixed_shunt(&mut self, record: &Record) -> Result<(), Fault> {
        let bus = self.bus_at(record, 0, "shunt")?;
        let shunt = [record.number(3, "GL", 0.0)?, record.number(4, "BL", 0.0)?];
        self.builder.attach(record.line, bus, NOTHING, if record.is_on(2)? { shunt } else { NOTHING })
    }

    pub(super) fn switched_shunt(&mut self, record: &Record) -> Result<(), Fault> {
        let bus = self.bus_at(record, 0, "switched shunt")?;
        let (mode, status, initial) = match self.revision {
            // BINIT follows the name of the regulated device, where there is one.
            ..32 => {
                let usual = if self.revision < 29 { 5 } else { self.revision.min(30) as usize - 23 };
                (1, None, (5..7).find(|&index| record.is_quoted(index)).map_or(usual, |name| name + 1))
            }
            32..35 => (1, Some(3), 9),
            _ => (2, Some(4), 11),
        };
        if !status.map_or(Ok(true), |status| record.is_on(status))? {
            return Ok(());
        }
        let controlled = usize::from(record.whole(mode, "MODSW", 1.0)? != 0.0);
        self.builder.unmodelled("switched shunt control", "held at the initial value", controlled);
        self.builder.attach(record.line, bus, NOTHING, [0.0, record.number(initial, "BINIT", 0.0)?])
    }

    pub(super) fn generator(&mut self, record: &Record) -> Result<(), Fault> {
        // Revision 35 adds NREG after IREG, and BASLOD after PB.
        let shift = usize::from(self.revision >= 35);
        let mut generator = Generator {
            bus: self.bus_at(record, 0, "generator")?,
            p_mw: record.number(2, "PG", 0.0)?,
            q_mvar: record.number(3, "QG", 0.0)?,
            q_max_mvar: record.number(4, "QT", 9999.0)?,
            q_min_mvar: record.number(5, "QB", -9999.0)?,
            setpoint_pu: record.number(6, "VS", 1.0)?,
            base_mva: record.number(8 + shift, "MBASE", self.builder.base_mva())?,
            running: record.is_on(14 + shift)?,
            p_max_mw: record.number(16 + shift, "PT", 9999.0)?,
            p_min_mw: record.number(17 + shift, "PB", -9999.0)?,
            share: share(record, 15 + shift)?,
            obeys_equal_limits: true,
            ..Generator::default()
        };
        // Unused, but a decimal comma in one would shift the status.
        for (index, name) in [(9, "ZR"), (10, "ZX"), (13, "GTAP")] {
            record.number(index + shift, name, 0.0)?;
        }
        let mode = record.whole(26 + 2 * shift, "WMOD", 0.0)?;
        let factor = record.number(27 + 2 * shift, "WPF", 1.0)?;
        match mode {
            0.0 | 1.0 => {}
            // A wind machine's limits may be given as a power factor.
            2.0 | 3.0 if factor != 0.0 && factor.abs() <= 1.0 => {
                let tangent = factor.acos().tan();
                generator.power_factor =
                    Some(if mode == 2.0 { PowerFactor::EitherWay(tangent) } else { PowerFactor::Fixed(tangent) });
                generator.follow_power();
            }
            4.0 => {
                [generator.q_min_mvar, generator.q_max_mvar] = [generator.q_mvar; 2];
                self.builder.unmodelled_if(generator.running, "infeed machine limit", "with WMOD 4 it holds its QG");
            }
            _ => self.builder.unmodelled_if(
                generator.running,
                "machine control mode",
                "its WMOD or WPF is out of range, so QT and QB are its limits",
            ),
        }
        let kind = self.builder.buses()[generator.bus].kind;
        if kind == BusKind::Pq && generator.running {
            self.builder.unmodelled("load-bus machine", "PSS/E ignores a machine on a bus of type 1", 1);
            generator.running = false;
        }
        if kind != BusKind::Slack {
            generator.control = self.control(record, 7, generator.bus);
            generator.follow_limits();
        }
        let step_up = generator.running && record.pair(11 + shift, ["RT", "XT"])? != NOTHING;
        self.builder.unmodelled("implicit step-up transformer", LEFT_OUT, usize::from(step_up));
        self.builder.add_generator(record.line, generator)
    }

    /// A swing bus holds the voltage of its bus record, if no machine gives it another.
    pub(super) fn give_swing_buses_machines(&mut self) {
        let case = self.builder.case();
        let mut has_one = vec![false; case.buses.len()];
        for one in &case.generators {
            has_one[one.bus] |= one.running && !one.is_converter;
        }
        for (row, bus) in
            case.buses.iter().enumerate().filter(|&(row, bus)| bus.kind == BusKind::Slack && !has_one[row])
        {
            let setpoint_pu = if bus.vm_pu > 0.0 { bus.vm_pu } else { 1.0 };
            case.generators.push(Generator { setpoint_pu, ..Generator::unlimited(row, case.base_mva) });
        }
    }

    pub(super) fn line(&mut self, record: &Record) -> Result<(), Fault> {
        // Until revision 27 a transformer is a branch with a ratio. Revision 34 adds a name and nine more ratings.
        let (ratings, shunts) = match self.revision {
            ..27 => (6, 11),
            27..34 => (6, 9),
            _ => (7, 19),
        };
        let [ratio, shift_deg] = if self.revision < 27 { record.pair(9, ["RATIO", "ANGLE"])? } else { NOTHING };
        let branch = Branch {
            ratio,
            shift_deg,
            r_pu: record.number(3, "R", 0.0)?,
            x_pu: record.required(4, "X")?,
            charging_pu: record.number(5, "B", 0.0)?,
            ..self.bare_branch(record, ratings, shunts + 4)?
        };
        let shunt =
            |first| record.pair(first, ["a line shunt's G", "a line shunt's B"]).map(|[g, b]| Complex64::new(g, b));
        // Revision 36 puts BP after the status. Without it, MET stands there, and a length with its point follows.
        let is_bypassed =
            self.revision >= 36 && record.text(shunts + 5) == "1" && !record.text(shunts + 6).contains('.');
        self.builder.unmodelled_if(
            is_bypassed && branch.in_service,
            "branch bypass",
            "BP is 1, but the branch keeps its impedance",
        );
        self.add_line(record, branch.with_shunts([shunt(shunts)?, shunt(shunts + 2)?]))
    }

    pub(super) fn switch(&mut self, record: &Record) -> Result<(), Fault> {
        // Revision 36 names a set of ratings in place of twelve.
        let (ratings, status) = if record.is_quoted(4) { (usize::MAX - 2, 5) } else { (4, 16) };
        let branch = Branch { x_pu: record.number(3, "X", 0.0)?, ..self.bare_branch(record, ratings, usize::MAX)? };
        // Status 2 is stuck closed.
        let in_service = record.code(status, "the status", 1, 2)? > 0;
        self.add_line(record, Branch { in_service, ..branch })
    }

    fn add_line(&mut self, record: &Record, branch: Branch) -> Result<(), Fault> {
        let tie_reactance = self.builder.case().tie_reactance;
        self.builder.add_branch(record.line, Branch { tie_reactance, ..branch })
    }

    /// The control of a transformer among the branches, up to revision 26.
    pub(super) fn adjustment(&mut self, record: &Record) -> Result<(), Fault> {
        let ends = [self.bus_at(record, 0, "adjustment")?, self.bus_at(record, 1, "adjustment")?];
        let table = record.whole(9, "TABLE", 0.0)? as u32;
        self.builder.unmodelled("automatic tap control", "held at the file's tap", 1);
        if table > 0 {
            let mut branches = self.builder.case().branches.iter().enumerate();
            let waiting = self.corrections.entry(table).or_default();
            // Parallel transformers are adjusted in their order.
            let is_next = |(row, branch): &(usize, &Branch)| {
                [branch.from, branch.to] == ends
                    && branch.is_transformer()
                    && waiting.iter().all(|known| known.branch != *row)
            };
            if let Some((row, branch)) = branches.find(is_next) {
                waiting.push(Uncorrected { branch: row, ratio: branch.tap(), shift_deg: branch.shift_deg });
            }
        }
        Ok(())
    }

    /// A heading, a line of status, and its reals, integers and texts ten to a line.
    pub(super) fn generic_element(&mut self, record: &Record) -> Result<(), Fault> {
        let counts = 3 + usize::from(record.code(2, "NTERM", 1, 20)?);
        let lines = |index| Ok(usize::from(record.code(counts + index, "a count", 0, u8::MAX)?).div_ceil(10));
        self.leave_out("GNE device", 1 + (0..3).map(lines).sum::<Result<usize, Fault>>()?)
    }

    /// It gives its buses a place on the map.
    pub(super) fn substation(&mut self, record: &Record) -> Result<(), Fault> {
        record.required_whole(0, "the substation's number")?;
        self.builder.unmodelled("node-breaker substation", "the buses and branches are used as they are", 1);
        let [latitude, longitude] = record.pair(2, ["LATI", "LONG"]).unwrap_or_default();
        let mut buses = std::collections::BTreeSet::new();
        while let Some(node) = self.records.within("substation node")? {
            buses.extend(self.bus_at(&node, 2, "node").ok().map(|bus| self.builder.buses()[bus].number));
        }
        if [latitude, longitude] != NOTHING && latitude.abs() <= 90.0 && longitude.abs() <= 360.0 {
            let positions = &mut self.builder.case().positions;
            positions.geographic = true;
            positions.places.extend(buses.into_iter().map(|bus| (bus, [longitude, latitude])));
        }
        for part in ["substation switch", "substation terminal"] {
            while self.records.within(part)?.is_some() {}
        }
        Ok(())
    }

    fn bare_branch(&self, record: &Record, ratings: usize, status: usize) -> Result<Branch, Fault> {
        Ok(Branch {
            from: self.bus_at(record, 0, "branch")?,
            to: self.bus_at(record, 1, "branch")?,
            in_service: record.is_on(status)?,
            ratings_mva: read_ratings(record, ratings)?,
            ..Branch::default()
        })
    }
}

pub(super) fn read_ratings(record: &Record, first: usize) -> Result<[f64; 3], Fault> {
    let rating = |offset| record.number(first + offset, "a rating", 0.0);
    Ok([rating(0)?, rating(1)?, rating(2)?])
}
