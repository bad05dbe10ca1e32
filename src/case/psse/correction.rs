//! Impedance correction tables: a factor on a transformer's impedance, by its ratio or its phase shift.

use std::sync::Arc;

use num_complex::Complex64;

use super::reader::{Reader, Uncorrected};
use super::record::Record;
use crate::case::fittings::{Argument, Correction};
use crate::files::Fault;

impl Reader<'_> {
    pub(super) fn correction_table(&mut self, record: &Record) -> Result<(), Fault> {
        let mut points = self.points(record)?;
        let number = record.required_whole(0, "the table's number")? as u32;
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (Some(first), Some(last)) = (points.first(), points.last()) else { return Ok(()) };
        if let Some((at, factor)) =
            points.iter().find(|(_, factor)| !(factor.re > 0.0 && factor.norm_sqr().is_normal()))
        {
            return Err(Fault::at(record.line, format!("the factor at {at} is {}; it must be positive", factor.re)));
        }
        let holds_angles = first.0 < 0.5 || last.0 > 1.5;
        let points: Arc<[_]> = points.into();
        for Uncorrected { branch, ratio, shift_deg } in self.corrections.remove(&number).unwrap_or_default() {
            let branch = &mut self.builder.case().branches[branch];
            let argument = match holds_angles {
                true => Argument::ShiftPlus(shift_deg - branch.shift_deg),
                false => Argument::TapTimes(ratio / branch.tap()),
            };
            let correction = Correction { points: points.clone(), argument };
            branch.adjust(|branch| branch.fittings_mut().correction = Some(correction));
        }
        Ok(())
    }

    /// From revision 34 the factors are complex, six to a line, and end with one of zero.
    fn points(&mut self, record: &Record) -> Result<Vec<(f64, Complex64)>, Fault> {
        let numbers = |record: &Record, first: usize| {
            (first..record.fields.len())
                .map(|index| record.number(index, "a point of the table", 0.0))
                .collect::<Result<Vec<_>, _>>()
        };
        let mut values = numbers(record, 1)?;
        let width = if self.revision >= 34 { 3 } else { 2 };
        while width == 3 && !values.is_empty() && values.len() % 18 == 0 && !values.ends_with(&[0.0; 2]) {
            values.extend(numbers(&self.records.part("impedance correction")?, 0)?);
        }
        let point = |point: &[f64]| (point[0], Complex64::new(point[1], point.get(2).copied().unwrap_or(0.0)));
        Ok(values.chunks_exact(width).map(point).take_while(|(_, factor)| *factor != Complex64::ZERO).collect())
    }
}
