//! Turns a reading into a case.

use std::collections::HashMap;

use num_complex::Complex64;

use super::answers::{Answers, Topic};
use super::block::{as_number, ends_in, identity};
use super::cells::Cells;
use super::coding::Coding;
use super::column::Meaning::{self, *};
use super::draft::Draft;
use super::reading::{Reading, Table};
use super::role::Role;
use super::sense;
use crate::case::builder::{Builder, bus_number, check_generator};
use crate::case::{self, Branch, BusKind, Case, Generator};
use crate::files::Fault;
use crate::sheet::key;

/// How a refusal begins whose cause is a question.
pub const LEFT_OPEN: &str = "the tables leave something open.";

struct Assembly {
    builder: Builder,
    /// `None` if the types are inferred.
    codes: Option<Vec<(String, BusKind)>>,
    has_half_charging: bool,
    /// Positions by name, for buses that have no number.
    named: HashMap<String, usize>,
    /// For each bus, the generators of earlier tables that the present one has not spoken of yet.
    earlier: HashMap<usize, Vec<usize>>,
}

/// The 3 of `3` and of `Bus 3`.
fn number_in(text: &str) -> Option<f64> {
    as_number(text).or_else(|| key(text).strip_prefix("bus")?.parse().ok())
}

impl Assembly {
    fn position(&self, cells: &Cells, meaning: Meaning, text: &str) -> Result<usize, Fault> {
        let user = if cells.table.of_branches() { "branch" } else { "row" };
        match (number_in(text), self.named.get(&key(text))) {
            (Some(number), _) => self.builder.position(cells.row.line, number, user),
            (_, Some(&position)) => Ok(position),
            _ => Err(cells.fault(meaning, "names no bus")),
        }
    }

    fn add_bus(&mut self, cells: &Cells) -> Result<usize, Fault> {
        let line = cells.row.line;
        let text = cells.text(Bus);
        let next = self.builder.buses().len();
        let are_numbered = || {
            cells.table.column(Bus).is_some_and(|column| {
                cells.table.block.rows().take(5).any(|row| number_in(row.cell(column.index)).is_some())
            })
        };
        let number = match number_in(text) {
            Some(number) => bus_number(line, number)?,
            None if are_numbered() => return Err(cells.fault(Bus, "is not a number")),
            None => next as u32 + 1,
        };
        let name = if cells.text(Name).is_empty() && number_in(text).is_none() { text } else { cells.text(Name) };
        for name in [text, name].map(key).into_iter().filter(|name| !name.is_empty()) {
            self.named.entry(name).or_insert(next);
        }
        self.builder
            .add_bus(line, case::Bus { name: name.into(), base_kv: cells.base_kv, ..case::Bus::numbered(number) })
    }

    /// The table of buses lists them, and the others add to them.
    fn add_to_bus(&mut self, cells: &Cells) -> Result<(), Fault> {
        let line = cells.row.line;
        let role = cells.table.role;
        let running = cells.is_on()?;
        let bus = if role == Role::Buses { self.add_bus(cells)? } else { self.position(cells, Bus, cells.text(Bus))? };
        let record = &mut self.builder.case().buses[bus];
        let code = identity(cells.text(Kind));
        if let Some(codes) = self.codes.as_ref()
            && !code.is_empty()
        {
            record.kind =
                codes.iter().find(|known| known.0 == code).ok_or_else(|| cells.fault(Kind, "is no bus type"))?.1;
        }
        record.base_kv = cells.get(BaseKv)?.unwrap_or(record.base_kv);
        let cells = &Cells { base_kv: record.base_kv, ..*cells };
        if running || role == Role::Buses {
            // A phasor may stand for both V and its angle.
            let phasor = cells.complex(Magnitude)?.filter(|&v| v != Complex64::ZERO);
            record.vm_pu = phasor.map_or(record.vm_pu, |v| if v.im == 0.0 { v.re } else { v.norm() });
            record.va_deg = cells
                .get(Angle)?
                .or(phasor.filter(|v| v.im != 0.0).map(|v| v.arg().to_degrees()))
                .unwrap_or(record.va_deg);
        }
        if !(0.2..5.0).contains(&record.vm_pu) {
            let cause = format!(
                "bus {} has V = {} p.u.; if that is in kV, say so in its heading or its unit",
                record.number, record.vm_pu
            );
            return Err(Fault::at(line, cause));
        }
        let sign = if cells.reading.answers.to(Topic::Sign) == Some("injection") { -1.0 } else { 1.0 };
        let plain = sign * Complex64::new(cells.or_zero(PlainP)?, cells.or_zero(PlainQ)?);
        let mut load = cells.whole([LoadS, LoadP, LoadQ])? - Complex64::I * cells.or_zero(InjectedQ)?;
        let mut output = cells.whole([GenerationS, GenerationP, GenerationQ])?;
        // In a table of generators, plain P and Q can only be theirs.
        match role == Role::Generators && !cells.table.has_any(&[GenerationP, GenerationS]) {
            true => output += sign * plain,
            false => load += plain,
        }
        let generates = output.re != 0.0 || load.re < 0.0 || role == Role::Generators && running;
        if self.codes.is_none() && generates {
            record.kind = BusKind::Pv;
        }
        let shunt = [cells.or_zero(ShuntG)?, cells.or_zero(ShuntB)?];
        let is_attached = running || role == Role::Buses;
        self.builder.attach(
            line,
            bus,
            if running { [load.re, load.im] } else { [0.0; 2] },
            if is_attached { shunt } else { [0.0; 2] },
        )?;
        self.add_generation(cells, bus, output, running)
    }

    fn add_generation(&mut self, cells: &Cells, bus: usize, output: Complex64, running: bool) -> Result<(), Fault> {
        let case = self.builder.case();
        let regulates = self.codes.is_none() || matches!(case.buses[bus].kind, BusKind::Pv | BusKind::Slack);
        let is_of_one = cells.table.role == Role::Generators || cells.table.has_any(&[GenerationP, GenerationS, QMax]);
        if output == Complex64::ZERO && !(is_of_one && (regulates || self.earlier.contains_key(&bus))) {
            return Ok(());
        }
        let at = self.earlier.get_mut(&bus).and_then(Vec::pop).unwrap_or(case.generators.len());
        if at == case.generators.len() {
            case.generators.push(Generator::unlimited(bus, case.base_mva));
        }
        let generator = &mut case.generators[at];
        generator.p_mw += output.re;
        generator.q_mvar += output.im;
        generator.running &= running;
        // Tables fill the limits of a generator that has none with zeros.
        let limits = [cells.get(QMin)?, cells.get(QMax)?];
        if limits != [Some(0.0); 2] && !(cells.table.block.is_saadats && limits[1] == Some(0.0)) {
            generator.q_min_mvar = limits[0].unwrap_or(generator.q_min_mvar);
            generator.q_max_mvar = limits[1].unwrap_or(generator.q_max_mvar);
        }
        check_generator(cells.row.line, case, &case.generators[at])
    }

    fn add_branch(&mut self, cells: &Cells) -> Result<(), Fault> {
        let [from, to] = match cells.table.has_any(&[From]) {
            true => [From, To].map(|end| self.position(cells, end, cells.text(end))),
            false => ends_in(cells.text(Ends))
                .ok_or_else(|| cells.fault(Ends, "is not two buses, as in 1-2"))?
                .map(|end| self.position(cells, Ends, end)),
        };
        let from = from?;
        let to = to?;
        // Ohms have no one base where the two ends differ.
        let [from_kv, to_kv] = [from, to].map(|end| self.builder.buses()[end].base_kv);
        let cells = Cells { base_kv: if from_kv == to_kv { from_kv } else { 0.0 }, ..*cells };
        if cells.table.has_any(&[X]) && cells.complex(X)?.is_none() && cells.complex(Z)?.is_none() {
            return Err(Fault::at(
                cells.row.line,
                "this row has nothing under `X`; write 0 if the branch has no reactance",
            ));
        }
        let impedance = match cells.table.has_any(&[X, Z]) {
            true => cells.whole([Z, R, X])?,
            false => cells.whole([SeriesY, SeriesG, SeriesB])?.inv(),
        };
        let halves = if self.has_half_charging { 2.0 } else { 1.0 };
        let tap = cells.get(Tap)?.or(cells.get(InverseTap)?.filter(|&tap| tap != 0.0).map(f64::recip));
        if tap.is_some_and(|tap| tap != 0.0 && !sense::TAPS.contains(&tap)) && !cells.table.is_stated {
            return Err(cells.fault(Tap, "is far from 1 for a tap; if it is one, say so by naming the columns"));
        }
        let mut branch = Branch {
            from,
            to,
            in_service: cells.is_on()?,
            r_pu: impedance.re,
            x_pu: impedance.im,
            charging_pu: match (cells.table.column(TotalCharging), cells.table.column(HalfCharging)) {
                (Some(_), _) => cells.or_zero(TotalCharging)?,
                (None, Some(_)) => 2.0 * cells.or_zero(HalfCharging)?,
                (None, None) => halves * cells.or_zero(Charging)?,
            },
            ratio: tap.filter(|&tap| tap != 1.0).unwrap_or(0.0),
            shift_deg: cells.or_zero(Shift)?,
            ratings_mva: [cells.get(Rating)?.or(cells.get(OwnBase)?).unwrap_or(0.0), 0.0, 0.0],
            ..Branch::default()
        };
        if cells.table.block.is_saadats {
            branch.fittings_mut().charges_before_tap = true;
        }
        let circuits = cells.circuits()?;
        branch.in_service &= circuits > 0;
        std::iter::repeat_n(branch, circuits.max(1))
            .try_for_each(|branch| self.builder.add_branch(cells.row.line, branch))
    }

    fn add_table(&mut self, reading: &Reading, table: &Table) -> Result<(), Fault> {
        sense::of_table(reading, table, &mut self.builder.case().warnings);
        self.earlier.clear();
        for (at, generator) in self.builder.case().generators.iter().enumerate().rev() {
            self.earlier.entry(generator.bus).or_default().push(at);
        }
        let base_mva = self.builder.base_mva();
        let base_kv = reading.base_kv().unwrap_or(0.0);
        let frequency_hz = reading.frequency_hz().unwrap_or(50.0);
        let repeats =
            if reading.answers.to(Topic::BothEnds) == Some("once") { table.mirrored_rows() } else { Vec::new() };
        for (_, row) in table.block.rows().enumerate().filter(|(at, _)| repeats.binary_search(at).is_err()) {
            let cells = Cells { reading, table, row, base_mva, base_kv, frequency_hz };
            if table.of_branches() { self.add_branch(&cells) } else { self.add_to_bus(&cells) }?;
        }
        Ok(())
    }

    /// The user may name the slack and the PV buses outright.
    fn settle_types(&mut self, answers: &Answers) -> Result<(), Fault> {
        let named = |topic| {
            let numbers = answers.to(topic)?.split(',').filter_map(|number| number.trim().parse().ok());
            Some(
                numbers
                    .map(|number| self.builder.position(0, number, "bus type"))
                    .collect::<Result<Vec<usize>, Fault>>(),
            )
        };
        let regulated = named(Topic::PvBuses).transpose()?;
        let slack = named(Topic::SlackBus).transpose()?;
        let slack = slack.or(self.codes.is_none().then(|| vec![0]));
        for (at, bus) in self.builder.case().buses.iter_mut().enumerate() {
            bus.kind = match (bus.kind, &slack, &regulated) {
                (_, Some(slack), _) if slack.contains(&at) => BusKind::Slack,
                (BusKind::Slack, None, _) | (BusKind::Isolated, ..) => bus.kind,
                (_, _, Some(regulated)) if regulated.contains(&at) => BusKind::Pv,
                (_, _, Some(_)) => BusKind::Pq,
                (BusKind::Slack, ..) => BusKind::Pv,
                (kind, ..) => kind,
            };
        }
        Ok(())
    }

    /// Every slack and PV bus gets a generator, and each generator its bus's voltage as the set-point.
    fn finish(mut self) -> Result<Case, Fault> {
        let Case { buses, generators, base_mva, .. } = self.builder.case();
        let regulates = |bus: usize| matches!(buses[bus].kind, BusKind::Pv | BusKind::Slack);
        generators.retain(|generator| regulates(generator.bus) || [generator.p_mw, generator.q_mvar] != [0.0; 2]);
        let mut has_one = vec![false; buses.len()];
        for generator in generators.iter() {
            has_one[generator.bus] = true;
        }
        generators.extend(
            (0..buses.len())
                .filter(|&bus| regulates(bus) && !has_one[bus])
                .map(|bus| Generator::unlimited(bus, *base_mva)),
        );
        for generator in generators {
            generator.setpoint_pu = buses[generator.bus].vm_pu;
        }
        self.builder.finish()
    }
}

impl Reading<'_> {
    /// Whatever is still open. It serves to show a reading, and not to solve it.
    pub fn sketch(&self) -> Result<Case, Fault> {
        // With every power in per unit, the base changes no voltage.
        let mut builder = Builder::new(0, self.base_mva().unwrap_or(100.0))?;
        builder.case().warnings = self.remarks();
        if self.base_mva().is_none() {
            builder.warn("The tables name no base, so powers are shown on one of 100 MVA.".into());
        }
        let codes = (self.coding() != Some(Coding::Infer)).then(|| self.known_codes());
        let mut assembly = Assembly {
            builder,
            codes,
            has_half_charging: self.answer(Topic::Charging) == Some("half"),
            named: HashMap::new(),
            earlier: HashMap::new(),
        };
        for table in &self.tables {
            assembly.add_table(self, table).map_err(|fault| table.locate(self.draft, fault))?;
        }
        assembly.settle_types(self.answers)?;
        assembly.finish()
    }
}

impl Draft {
    /// The answers, with what earlier releases took for each question that they did not ask. `None` if another is open.
    pub fn read_as_before(&self, answers: &Answers) -> Option<Answers> {
        let mut settled = answers.clone();
        for question in Reading::new(self, answers).ok()?.questions().into_iter().filter(|question| question.is_open) {
            settled.set(question.topic, question.former?);
        }
        Some(settled).filter(|settled| settled != answers)
    }

    pub fn build(&self, answers: &Answers) -> Result<Case, Fault> {
        if self.blocks.is_empty() {
            return Err(Fault::new("there are no rows of numbers in it; `newton-flow template` prints an example"));
        }
        let reading = Reading::new(self, answers)?;
        for table in &reading.tables {
            sense::of_shape(&reading, table).map_err(|fault| table.locate(self, fault))?;
        }
        let open = reading.questions().into_iter().filter(|question| question.is_open);
        let asked: String =
            open.map(|question| format!(" {} (--table {})", question.asks, question.topic.key())).collect();
        if !asked.is_empty() {
            return Err(Fault::at(
                reading.tables.first().map_or(0, |table| table.block.line),
                format!("{LEFT_OPEN}{asked}"),
            ));
        }
        let mut case = reading.sketch()?;
        sense::of_case(&reading, &mut case)?;
        Ok(case)
    }
}
