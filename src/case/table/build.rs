//! Turns tables and the user's answers into a case.

use super::answers::{self, Answers};
use super::draft::{Draft, Table};
use super::headings::Meaning::{self, *};
use super::headings::Unit;
use crate::case::builder::{Builder, bus_number};
use crate::case::{self, Branch, BusKind, Case, Generator};
use crate::files::Fault;
use crate::sheet::{Row, key};

/// One row, in MW, Mvar, per unit and degrees.
struct Cells<'a> {
    table: &'a Table,
    row: &'a Row,
    answers: &'a Answers,
    base_mva: f64,
}

impl Cells<'_> {
    fn text(&self, meaning: Meaning) -> &str {
        self.table.column(meaning).and_then(|column| self.row.cells.get(column.index)).map_or("", String::as_str)
    }

    fn get(&self, meaning: Meaning) -> Result<Option<f64>, Fault> {
        self.at_voltage(meaning, 0.0)
    }

    fn or_zero(&self, meaning: Meaning) -> Result<f64, Fault> {
        Ok(self.get(meaning)?.unwrap_or(0.0))
    }

    fn at_voltage(&self, meaning: Meaning, base_kv: f64) -> Result<Option<f64>, Fault> {
        let Some(column) = self.table.column(meaning) else { return Ok(None) };
        let Some(value) = self.table.sheet.number(self.row, column.index)? else { return Ok(None) };
        let unit =
            column.unit.or(match (meaning, self.answers.to(&answers::POWER), self.answers.to(&answers::IMPEDANCE)) {
                (R | X, _, Some("ohm")) => Some(Unit::Ohm),
                (Charging | TotalCharging | HalfCharging, _, Some("ohm")) => Some(Unit::Siemens),
                (_, Some("pu"), _) if meaning.is_power() => Some(Unit::Pu),
                (_, Some("kw"), _) if meaning.is_power() => Some(Unit::Kilo),
                _ => None,
            });
        let (is_power, is_charging) =
            (meaning.is_power() || meaning == Rating, matches!(meaning, Charging | TotalCharging | HalfCharging));
        let base_ohms = base_kv * base_kv / self.base_mva;
        let factor = match (unit, meaning) {
            (None, _) | (Some(Unit::Kv), BaseKv) | (Some(Unit::Degree), Angle | Shift) => 1.0,
            (Some(Unit::Radian), Angle | Shift) => 1f64.to_degrees(),
            (Some(Unit::Mega), _) if is_power => 1.0,
            (Some(Unit::Kilo), _) if is_power => 1e-3,
            (Some(Unit::Pu), _) => {
                if is_power {
                    self.base_mva
                } else {
                    1.0
                }
            }
            (Some(Unit::PerCent), _) if !is_power => 0.01,
            (Some(Unit::Mega), _) if is_charging => self.base_mva.recip(),
            (Some(Unit::Ohm), R | X) if base_kv > 0.0 => base_ohms.recip(),
            (Some(Unit::Siemens), _) if is_charging && base_kv > 0.0 => base_ohms,
            (Some(Unit::Kv), Magnitude) if base_kv > 0.0 => base_kv.recip(),
            (Some(unit), _) => {
                let cause = format!(
                    "`{}` is in {}; give it in per unit, or give its bus a base kV",
                    column.heading,
                    unit.label()
                );
                return Err(Fault::at(self.row.line, cause));
            }
        };
        Ok(Some(value * factor))
    }

    fn required(&self, meaning: Meaning) -> Result<f64, Fault> {
        self.get(meaning)?
            .ok_or_else(|| Fault::at(self.row.line, format!("this row has nothing under `{}`", meaning.label())))
    }

    fn is_on(&self) -> Result<bool, Fault> {
        match &*key(self.text(Status)) {
            "" | "on" | "true" | "yes" | "closed" | "in" => Ok(true),
            "off" | "false" | "no" | "open" | "out" => Ok(false),
            _ => Ok(self.required(Status)? > 0.0),
        }
    }

    fn kind(&self) -> Result<Option<BusKind>, Fault> {
        let (text, slack_first) = (self.text(Kind), self.answers.to(&answers::TYPE_1) == Some("slack"));
        let word = text.replace(',', ".").parse().map_or_else(|_| key(text), |code: f64| code.to_string());
        Ok(Some(match word.strip_suffix("bus").unwrap_or(&word) {
            "" => return Ok(None),
            "1" if slack_first => BusKind::Slack,
            "3" if slack_first => BusKind::Pq,
            "3" | "slack" | "swing" | "ref" | "reference" | "sl" | "vθ" | "vδ" => BusKind::Slack,
            "2" | "pv" | "gen" | "generator" | "voltagecontrolled" | "regulated" => BusKind::Pv,
            "0" | "1" | "pq" | "load" => BusKind::Pq,
            "4" | "isolated" => BusKind::Isolated,
            _ => return Err(Fault::at(self.row.line, format!("`{text}` is no bus type; use slack, PV or PQ"))),
        }))
    }

    /// The first table lists the buses, and later ones may add loads and generators to them.
    fn add_to_bus(&self, builder: &mut Builder, defines: bool) -> Result<(), Fault> {
        let (line, number) = (self.row.line, self.required(Bus)?);
        let bus = match defines {
            true => builder.add_bus(line, case::Bus::numbered(bus_number(line, number)?))?,
            false => builder.position(line, number, "row")?,
        };
        let record = &mut builder.case().buses[bus];
        record.kind = self.kind()?.unwrap_or(record.kind);
        record.base_kv = self.get(BaseKv)?.unwrap_or(record.base_kv);
        record.vm_pu = self.at_voltage(Magnitude, record.base_kv)?.filter(|&v| v != 0.0).unwrap_or(record.vm_pu);
        record.va_deg = self.get(Angle)?.unwrap_or(record.va_deg);
        if defines {
            record.name = self.text(Name).to_owned();
        }
        if !(0.2..5.0).contains(&record.vm_pu) {
            return Err(Fault::at(
                line,
                format!("bus {number} has V = {} p.u.; if that is in kV, say so in the heading", record.vm_pu),
            ));
        }
        let (setpoint_pu, regulates, running) =
            (record.vm_pu, matches!(record.kind, BusKind::Pv | BusKind::Slack), self.is_on()?);
        let sign = if self.answers.to(&answers::SIGN) == Some("injection") { -1.0 } else { 1.0 };
        let load =
            [self.or_zero(LoadP)? + sign * self.or_zero(PlainP)?, self.or_zero(LoadQ)? + sign * self.or_zero(PlainQ)?];
        let shunt = [self.or_zero(ShuntG)?, self.or_zero(ShuntB)?];
        builder.attach(line, bus, if running { load } else { [0.0; 2] }, shunt)?;
        let (p_mw, q_mvar) = (self.or_zero(GenerationP)?, self.or_zero(GenerationQ)?);
        // Tables fill the limits of a generator that has none with zeros.
        let limits =
            Some([self.get(QMin)?, self.get(QMax)?]).filter(|limits| *limits != [Some(0.0); 2]).unwrap_or_default();
        if [p_mw, q_mvar] != [0.0; 2]
            || regulates && self.table.column(GenerationP).or(self.table.column(QMax)).is_some()
        {
            let (q_min_mvar, q_max_mvar) = (limits[0].unwrap_or(f64::NEG_INFINITY), limits[1].unwrap_or(f64::INFINITY));
            builder.add_generator(
                line,
                Generator {
                    p_mw,
                    q_mvar,
                    q_min_mvar,
                    q_max_mvar,
                    setpoint_pu,
                    running,
                    ..Generator::unlimited(bus, self.base_mva)
                },
            )?;
        }
        Ok(())
    }

    fn add_branch(&self, builder: &mut Builder) -> Result<(), Fault> {
        let line = self.row.line;
        let (from, to) = (
            builder.position(line, self.required(From)?, "branch")?,
            builder.position(line, self.required(To)?, "branch")?,
        );
        let [from_kv, to_kv] = [from, to].map(|end| builder.buses()[end].base_kv);
        // Ohms have no one base where the two ends differ.
        let value = |meaning| {
            self.at_voltage(meaning, if from_kv == to_kv { from_kv } else { 0.0 }).map(Option::unwrap_or_default)
        };
        let halves = if self.answers.to(&answers::CHARGING) == Some("half") { 2.0 } else { 1.0 };
        let branch = Branch {
            from,
            to,
            in_service: self.is_on()?,
            r_pu: value(R)?,
            x_pu: value(X)?,
            charging_pu: match (self.table.column(TotalCharging), self.table.column(HalfCharging)) {
                (Some(_), _) => value(TotalCharging)?,
                (None, Some(_)) => 2.0 * value(HalfCharging)?,
                (None, None) => halves * value(Charging)?,
            },
            ratio: self.get(Tap)?.filter(|&tap| tap != 1.0).unwrap_or(0.0),
            shift_deg: self.or_zero(Shift)?,
            ratings_mva: [self.or_zero(Rating)?, 0.0, 0.0],
            ..Branch::default()
        };
        builder.add_branch(line, branch)
    }
}

impl Table {
    fn locate(&self, fault: Fault) -> Fault {
        if self.place.is_empty() {
            fault
        } else {
            Fault { cause: format!("{} (in {})", fault.cause, self.place), ..fault }
        }
    }

    /// Refuses a column that is there twice, and warns of what had to be assumed.
    fn check(&self, builder: &mut Builder, answers: &Answers) -> Result<(), Fault> {
        if self.of_branches && self.column(X).is_none() {
            return Err(Fault::at(self.line, "the branch table has no column `X`"));
        }
        for column in self.columns.iter().filter(|column| column.meaning != Some(Other)) {
            let (heading, first) = (&column.heading, column.meaning.and_then(|meaning| self.column(meaning)));
            let assumed = match (column.meaning, column.unit) {
                _ if first.is_some_and(|first| first.index != column.index) => {
                    return Err(Fault::at(
                        self.line,
                        format!("`{heading}` means the same as an earlier heading; rename or delete one"),
                    ));
                }
                (None, _) => "is not known, and is left out",
                (Some(X), None) if answers.to(&answers::IMPEDANCE).is_none() => {
                    "has no unit, and the impedances are taken in per unit"
                }
                (Some(Angle | Shift), None) => "has no unit, and is taken in degrees",
                _ => continue,
            };
            if self.has_values(column) {
                builder.warn(format!("The column `{heading}` {assumed}."));
            }
        }
        Ok(())
    }
}

impl Draft {
    pub fn build(&self, answers: &Answers) -> Result<Case, Fault> {
        let (branches, mut buses): (Vec<&Table>, Vec<&Table>) = self.tables.iter().partition(|table| table.of_branches);
        buses.sort_by_key(|table| table.column(Kind).is_none());
        let lacking = match (buses.first(), branches.is_empty()) {
            (None, _) => Some("a bus table, with headings such as Bus, Type and Load (MW)"),
            (_, true) => Some("a branch table, with headings such as From, To, R and X"),
            (Some(first), _) => first.column(Kind).is_none().then_some("a column `Type` that says slack, PV or PQ"),
        };
        if let Some(lacking) = lacking {
            return Err(Fault::new(format!("the tables lack {lacking}; `newton-flow template` prints an example")));
        }
        let open: Vec<_> = self.questions().into_iter().filter(|open| answers.to(open.0).is_none()).collect();
        if let Some((_, table, _)) = open.first() {
            let asked = open
                .iter()
                .map(|(question, _, heading)| format!(" {} (`{heading}`) Add {}.", question.asks, question.flags()));
            return Err(Fault::at(
                table.line,
                format!("the headings leave something open.{}", asked.collect::<String>()),
            ));
        }
        // With every power in per unit, the base changes no voltage.
        let given = answers.to(&answers::BASE).and_then(|base| base.parse().ok()).or(self.base_mva);
        let mut builder = Builder::new(0, given.unwrap_or(100.0))?;
        builder.case().warnings = self.warnings.clone();
        if given.is_none() {
            builder.warn("The tables name no base, so powers are shown on one of 100 MVA.".into());
        }
        for (index, table) in buses.into_iter().chain(branches).enumerate() {
            table.check(&mut builder, answers).map_err(|fault| table.locate(fault))?;
            for row in table.rows() {
                let cells = Cells { table, row, answers, base_mva: builder.base_mva() };
                let added = if table.of_branches {
                    cells.add_branch(&mut builder)
                } else {
                    cells.add_to_bus(&mut builder, index == 0)
                };
                added.map_err(|fault| table.locate(fault))?;
            }
        }
        let (case, mut has_one) = (builder.case(), std::collections::HashSet::new());
        has_one.extend(case.generators.iter().map(|generator| generator.bus));
        for (row, bus) in
            case.buses.iter().enumerate().filter(|(_, bus)| matches!(bus.kind, BusKind::Pv | BusKind::Slack))
        {
            if !has_one.contains(&row) {
                case.generators.push(Generator { setpoint_pu: bus.vm_pu, ..Generator::unlimited(row, case.base_mva) });
            }
        }
        builder.finish()
    }
}
