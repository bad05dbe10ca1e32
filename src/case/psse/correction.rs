//! Impedance correction tables: a factor on a transformer's impedance, by its ratio or its phase shift.

use num_complex::Complex64;

use super::reader::{Correction, Reader};
use super::record::Record;
use crate::case::builder::check_branch;
use crate::files::Fault;

impl Reader<'_> {
    pub(super) fn correction_table(&mut self, record: &Record) -> Result<(), Fault> {
        let number = record.required(0, "the table's number")? as u32;
        let mut points = self.points(record)?;
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (Some(first), Some(last)) = (points.first(), points.last()) else { return Ok(()) };
        let holds_angles = first.0 < 0.5 && (first.0 <= 0.0 || last.0 > 1.5);
        let case = self.builder.case();
        for Correction { branch, ratio, shift_deg, controls_angle } in
            self.corrections.remove(&number).unwrap_or_default()
        {
            let factor = interpolated(&points, if controls_angle || holds_angles { shift_deg } else { ratio });
            let row = &mut case.branches[branch];
            Complex64 { re: row.r_pu, im: row.x_pu } = Complex64::new(row.r_pu, row.x_pu) * factor;
            check_branch(record.line, case, &case.branches[branch])?;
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
        let (mut values, width) = (numbers(record, 1)?, if self.revision >= 34 { 3 } else { 2 });
        while width == 3 && !values.is_empty() && values.len() % 18 == 0 && !values.ends_with(&[0.0; 2]) {
            values.extend(numbers(&self.records.more("impedance correction")?, 0)?);
        }
        let point = |point: &[f64]| (point[0], Complex64::new(point[1], point.get(2).copied().unwrap_or(0.0)));
        Ok(values.chunks_exact(width).map(point).take_while(|(_, factor)| *factor != Complex64::ZERO).collect())
    }
}

/// Beyond its ends, a table keeps its last factor.
fn interpolated(points: &[(f64, Complex64)], at: f64) -> Complex64 {
    match points.partition_point(|point| point.0 < at) {
        0 => points[0].1,
        next if next == points.len() => points[next - 1].1,
        next => {
            let ((left, low), (right, high)) = (points[next - 1], points[next]);
            low + (high - low) * (at - left) / (right - left)
        }
    }
}
