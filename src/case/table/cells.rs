//! The cells of one row, in MW, Mvar, per unit and degrees.

use num_complex::Complex64;

use super::column::Meaning::{self, *};
use super::column::Unit;
use super::reading::{Reading, Table};
use crate::files::Fault;
use crate::sheet::{MERGED, Row, key};

#[derive(Clone, Copy)]
pub struct Cells<'a> {
    pub reading: &'a Reading<'a>,
    pub table: &'a Table<'a>,
    pub row: &'a Row,
    pub base_mva: f64,
    /// Zero where there is none.
    pub base_kv: f64,
    pub frequency_hz: f64,
}

impl Cells<'_> {
    pub fn text(&self, meaning: Meaning) -> &str {
        self.table.column(meaning).map_or("", |column| self.row.cell(column.index).trim_start_matches(MERGED))
    }

    pub fn fault(&self, meaning: Meaning, cause: &str) -> Fault {
        match self.table.column(meaning) {
            Some(column) if !self.text(meaning).is_empty() => {
                self.table.block.sheet.fault(self.row, column.index, cause)
            }
            _ => Fault::at(self.row.line, format!("this row has nothing under `{}`", meaning.label())),
        }
    }

    pub fn complex(&self, meaning: Meaning) -> Result<Option<Complex64>, Fault> {
        let Some(column) = self.table.column(meaning) else { return Ok(None) };
        let Some(value) = self.table.block.sheet.complex(self.row, column.index)? else { return Ok(None) };
        let is_power = meaning.is_power() || matches!(meaning, Rating | OwnBase);
        let has_kv = self.base_kv > 0.0;
        let base_ohms = self.base_kv * self.base_kv / self.base_mva;
        let is_impedance = matches!(meaning, R | X | Z);
        let is_admittance = meaning.is_charging() || matches!(meaning, SeriesG | SeriesB | SeriesY);
        let unit = self.reading.unit_of(column);
        let factor = match (unit, meaning) {
            (_, Length) => 1.0,
            (None, _) | (Some(Unit::Kv), BaseKv) | (Some(Unit::Degree), Angle | Shift) => 1.0,
            (Some(Unit::Radian), Angle | Shift) => 1f64.to_degrees(),
            (Some(Unit::Mega), _) if is_power => 1.0,
            (Some(Unit::Kilo), _) if is_power => 1e-3,
            (Some(Unit::Pu), _) if is_power => self.base_mva,
            (Some(Unit::Pu), _) => 1.0,
            // A cell that shows its own per cent sign has been divided already.
            (Some(Unit::PerCent), _) if self.text(meaning).ends_with('%') => 1.0,
            (Some(Unit::PerCent), _) if !is_power => 0.01,
            (Some(Unit::Mega), _) if meaning.is_charging() => self.base_mva.recip(),
            (Some(unit), _)
                if has_kv
                    && meaning.units().contains(&unit)
                    && let Some(size) = unit.in_si(self.frequency_hz) =>
            {
                if is_impedance {
                    size / base_ohms
                } else {
                    size * base_ohms
                }
            }
            (Some(Unit::Kv), Magnitude) if has_kv => self.base_kv.recip(),
            _ if value == Complex64::ZERO => 1.0,
            (Some(unit), _) => {
                let cause = format!(
                    "`{}` is in {}; give it in per unit, or give its buses one base kV",
                    column.heading,
                    unit.label()
                );
                return Err(Fault::at(self.row.line, cause));
            }
        };
        let is_on_its_own_base =
            (is_impedance || is_admittance) && matches!(unit, None | Some(Unit::Pu | Unit::PerCent));
        let rebased = match if is_on_its_own_base { self.get(OwnBase)?.filter(|&own| own != 0.0) } else { None } {
            Some(..0.0) => return Err(self.fault(OwnBase, "is no rating")),
            Some(own) if is_impedance => self.base_mva / own,
            Some(own) => own / self.base_mva,
            None => 1.0,
        };
        let length = self.reading.per_length(column).map_or(Ok(1.0), |per| self.length_in(per))?;
        Ok(Some(value * factor * rebased * length))
    }

    fn length_in(&self, per: Unit) -> Result<f64, Fault> {
        let length =
            self.get(Length)?.filter(|&length| length > 0.0).ok_or_else(|| self.fault(Length, "is no length"))?;
        let own = self.table.column(Length).and_then(|column| column.unit?.in_km());
        Ok(own.zip(per.in_km()).map_or(length, |(own, per)| length * own / per))
    }

    pub fn circuits(&self) -> Result<usize, Fault> {
        let count = self.get(Circuits)?.unwrap_or(1.0);
        let is_a_count = count.fract() == 0.0 && (0.0..=20.0).contains(&count);
        is_a_count.then_some(count as usize).ok_or_else(|| self.fault(Circuits, "is no count of circuits"))
    }

    /// A reactance, a susceptance or a reactive power may be written with its j.
    pub fn get(&self, meaning: Meaning) -> Result<Option<f64>, Fault> {
        let takes_j = meaning.is_charging() || matches!(meaning, X | SeriesB | ShuntB | LoadQ | GenerationQ | PlainQ);
        match self.complex(meaning)? {
            Some(value) if value.im == 0.0 => Ok(Some(value.re)),
            Some(value) if value.re == 0.0 && takes_j => Ok(Some(value.im)),
            Some(_) => Err(self.fault(meaning, &format!("is complex, which `{}` is not", meaning.label()))),
            None => Ok(None),
        }
    }

    pub fn or_zero(&self, meaning: Meaning) -> Result<f64, Fault> {
        Ok(self.get(meaning)?.unwrap_or(0.0))
    }

    /// From one complex column, or from its two parts.
    pub fn whole(&self, [both, real, imaginary]: [Meaning; 3]) -> Result<Complex64, Fault> {
        match self.complex(both)? {
            Some(value) if !self.table.has_any(&[real, imaginary]) => Ok(value),
            _ => Ok(Complex64::new(self.or_zero(real)?, self.or_zero(imaginary)?)),
        }
    }

    pub fn is_on(&self) -> Result<bool, Fault> {
        match &*key(self.text(Status)) {
            "" | "on" | "true" | "yes" | "closed" | "in" => Ok(true),
            "off" | "false" | "no" | "open" | "out" => Ok(false),
            _ => Ok(self.or_zero(Status)? > 0.0),
        }
    }
}
