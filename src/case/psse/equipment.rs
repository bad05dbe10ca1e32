//! The records of one line each. Field names are those of PSS/E's manual.

use super::Reader;
use super::record::Record;
use crate::case::builder::{bus_kind, bus_number, missing_bus};
use crate::case::{Branch, Bus, BusKind, Generator};
use crate::files::Fault;

const NOTHING: [f64; 2] = [0.0; 2];

impl Reader<'_> {
    /// The bus that a field names. A minus sign only marks the metered end.
    pub(super) fn bus_at(&self, record: &Record, index: usize, user: &str) -> Result<usize, Fault> {
        let number = record.required(index, "the bus number")?.abs();
        let position = self.builder.position(record.line, number, user)?;
        if position < self.buses_in_file { Ok(position) } else { Err(missing_bus(record.line, number, user)) }
    }

    pub(super) fn is_isolated(&self, bus: usize) -> bool {
        self.builder.buses()[bus].kind == BusKind::Isolated
    }

    pub(super) fn bus(&mut self, record: &Record) -> Result<(), Fault> {
        let number = bus_number(record.line, record.required(0, "the bus number")?)?;
        (self.highest_bus, self.buses_in_file) = (self.highest_bus.max(number), self.buses_in_file + 1);
        let old = self.revision == 30;
        let (area, voltage) = if old { (6, 8) } else { (4, 7) };
        let only = |present: bool, index, name, default| {
            if present { record.number(index, name, default) } else { Ok(default) }
        };
        let hint = |fault: Fault| Fault { cause: fault.cause + " (a decimal comma shifts the fields)", ..fault };
        let bus = Bus {
            number,
            name: record.text(1).to_owned(),
            base_kv: record.number(2, "BASKV", 0.0)?,
            kind: bus_kind(record.line, number, record.number(3, "IDE", 1.0)?).map_err(hint)?,
            shunt_mw: only(old, 4, "GL", 0.0)?,
            shunt_mvar: only(old, 5, "BL", 0.0)?,
            area: record.number(area, "AREA", 1.0)?,
            zone: record.number(area + 1, "ZONE", 1.0)?,
            vm_pu: record.number(voltage, "VM", 1.0)?,
            va_deg: record.number(voltage + 1, "VA", 0.0)?,
            v_max_pu: only(!old, 9, "NVHI", 1.1)?,
            v_min_pu: only(!old, 10, "NVLO", 0.9)?,
            ..Bus::default()
        };
        self.builder.add_bus(record.line, bus).map(drop)
    }

    pub(super) fn load(&mut self, record: &Record) -> Result<(), Fault> {
        let bus = self.bus_at(record, 0, "load")?;
        if !record.is_on(2)? {
            return Ok(());
        }
        let pair = |index, names: [&str; 2]| {
            Ok([record.number(index, names[0], 0.0)?, record.number(index + 1, names[1], 0.0)?])
        };
        let [power, current, admittance] = [pair(5, ["PL", "QL"])?, pair(7, ["IP", "IQ"])?, pair(9, ["YP", "YQ"])?];
        let generating = self.revision >= 34 && record.number(16, "DGENF", 0.0)? == 1.0;
        let generated: Result<_, Fault> = if generating { pair(14, ["DGENP", "DGENQ"]) } else { Ok(NOTHING) };
        let (generated, v) = (generated?, self.builder.buses()[bus].vm_pu);
        let dependent = usize::from(current != NOTHING || admittance != NOTHING);
        self.builder.unmodelled("voltage-dependent load", "held at the power for the file's voltage", dependent);
        // YQ alone is negative for an inductive load.
        let load = [0, 1].map(|i| power[i] - generated[i] + v * current[i] + v * v * admittance[i] * [1.0, -1.0][i]);
        self.builder.attach(record.line, bus, load, NOTHING)
    }

    pub(super) fn fixed_shunt(&mut self, record: &Record) -> Result<(), Fault> {
        let (bus, shunt) =
            (self.bus_at(record, 0, "shunt")?, [record.number(3, "GL", 0.0)?, record.number(4, "BL", 0.0)?]);
        self.builder.attach(record.line, bus, NOTHING, if record.is_on(2)? { shunt } else { NOTHING })
    }

    pub(super) fn switched_shunt(&mut self, record: &Record) -> Result<(), Fault> {
        let bus = self.bus_at(record, 0, "switched shunt")?;
        let (mode, status, initial) = match self.revision {
            ..32 => (1, None, 7),
            32..35 => (1, Some(3), 9),
            _ => (2, Some(4), 11),
        };
        if !status.map_or(Ok(true), |status| record.is_on(status))? {
            return Ok(());
        }
        let controlled = usize::from(record.number(mode, "MODSW", 1.0)? != 0.0);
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
        };
        // A wind machine's limits may be given as a power factor.
        let (mode, factor) = (record.number(26 + 2 * shift, "WMOD", 0.0)?, record.number(27 + 2 * shift, "WPF", 1.0)?);
        if (mode == 2.0 || mode == 3.0) && factor != 0.0 && factor.abs() <= 1.0 {
            let q = generator.p_mw * factor.acos().tan();
            (generator.q_min_mvar, generator.q_max_mvar) = if mode == 2.0 { (-q.abs(), q.abs()) } else { (q, q) };
        }
        if generator.running {
            let (regulated, own) = (record.number(7, "IREG", 0.0)?, self.builder.buses()[generator.bus].number);
            let remote = usize::from(regulated != 0.0 && regulated != f64::from(own));
            self.builder.unmodelled(
                "remote voltage regulator",
                "the set-point is held at the generator's own bus",
                remote,
            );
            let step_up = [record.number(11 + shift, "RT", 0.0)?, record.number(12 + shift, "XT", 0.0)?] != NOTHING;
            let fixed = usize::from(mode == 3.0);
            self.builder.unmodelled("fixed-Q machine", "it holds its Q only under reactive limits", fixed);
            self.builder.unmodelled("implicit step-up transformer", super::LEFT_OUT, usize::from(step_up));
        }
        self.builder.add_generator(record.line, generator)
    }

    pub(super) fn line(&mut self, record: &Record) -> Result<(), Fault> {
        // Revision 34 adds a name and nine more ratings.
        let (ratings, shunts) = if self.revision >= 34 { (7, 19) } else { (6, 9) };
        let branch = Branch {
            r_pu: record.number(3, "R", 0.0)?,
            x_pu: record.required(4, "X")?,
            charging_pu: record.number(5, "B", 0.0)?,
            ..self.bare_branch(record, ratings, shunts + 4)?
        };
        let live = branch.in_service && !self.is_isolated(branch.from) && !self.is_isolated(branch.to);
        for (end, first) in [(branch.from, shunts), (branch.to, shunts + 2)].into_iter().filter(|_| live) {
            let shunt =
                [record.number(first, "a line shunt's G", 0.0)?, record.number(first + 1, "a line shunt's B", 0.0)?];
            self.builder.attach(record.line, end, NOTHING, shunt.map(|part| part * self.builder.base_mva()))?;
        }
        self.builder.add_branch(record.line, branch)
    }

    pub(super) fn switch(&mut self, record: &Record) -> Result<(), Fault> {
        let branch = Branch { x_pu: record.number(3, "X", 1e-4)?, ..self.bare_branch(record, 4, usize::MAX)? };
        // Status 2 is stuck closed.
        let in_service = record.code(16, "the status", 1, 2)? > 0;
        self.builder.add_branch(record.line, Branch { in_service, ..branch })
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
