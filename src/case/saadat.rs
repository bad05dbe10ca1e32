//! The `busdata` and `linedata` matrices of Saadat's *Power System Analysis*.

use super::builder::{Builder, bus_number};
use super::matlab::{Matrix, Value, Variables};
use super::matpower::{rows, table};
use super::{Branch, Bus, BusKind, Case, Generator};
use crate::files::Fault;

const LAYOUT: &str = "in Saadat's layout its columns are bus, code (0 load, 1 slack, 2 regulated), V, angle, \
                      load MW and Mvar, generated MW and Mvar, Qmin, Qmax and injected Mvar";

pub fn recognises(variables: &Variables) -> bool {
    variables.contains_key("busdata") && !(variables.contains_key("bus") && variables.contains_key("branch"))
}

/// For each column of `busdata`, the factor that undoes a statement which brought it into per unit or radians.
fn conversions(buses: &Matrix, typed_sizes: &[f64], base_mva: f64) -> Vec<f64> {
    let factor = |column: usize| {
        let size: f64 = rows(buses).map(|(_, row)| row[column].abs()).sum();
        let (shrunk_by, factor) = (
            typed_sizes.get(column).map_or(1.0, |typed| typed / size),
            if column == 3 { 1f64.to_degrees() } else { base_mva },
        );
        // The script may change its load a little too.
        if column >= 3 && shrunk_by > 5.0 && (0.25..4.0).contains(&(shrunk_by / factor)) { factor } else { 1.0 }
    };
    (0..buses.columns).map(factor).collect()
}

/// `typed_sizes` has the sum of the sizes in each column of `busdata`, before any statement changed it.
pub fn read(variables: &Variables, typed_sizes: &[f64]) -> Result<Case, Fault> {
    let base =
        variables.iter().find(|(name, _)| name.eq_ignore_ascii_case("basemva")).map(|(_, value)| value.clone().known());
    let mut builder = match base.transpose()? {
        Some(Value::Numbers(base)) if base.cells.len() == 1 => Builder::new(base.line(0), base.cells[0])?,
        _ => return Err(Fault::new("there is no `basemva`; add a line such as `basemva = 100;`")),
    };
    // Other toolboxes use these names with other columns, so nothing else is taken for this layout.
    let other_layout = |fault: Fault| Fault { cause: format!("{}; {LAYOUT}", fault.cause), ..fault };
    let buses = table(variables, "busdata", 11).map_err(other_layout)?;
    let factors = conversions(buses, typed_sizes, builder.base_mva());
    if factors.iter().any(|&factor| factor != 1.0) {
        builder.warn("A statement converts `busdata` to per unit or to radians, so it is read in those units.".into());
    }
    for (line, row) in rows(buses) {
        let row: Vec<f64> = row.iter().zip(&factors).map(|(value, factor)| value * factor).collect();
        let kind = match row[1] {
            0.0 => BusKind::Pq,
            1.0 => BusKind::Slack,
            2.0 => BusKind::Pv,
            code => return Err(other_layout(Fault::at(line, format!("`busdata` has the code {code}")))),
        };
        let vm_pu = if row[2] <= 0.0 { 1.0 } else { row[2] };
        // The toolbox takes the injected Mvar as constant, whatever the voltage.
        let va_deg = row[3];
        let load_mw = row[4];
        let load_mvar = row[5] - row[10];
        let bus = builder.add_bus(
            line,
            Bus { kind, vm_pu, va_deg, load_mw, load_mvar, ..Bus::numbered(bus_number(line, row[0])?) },
        )?;
        if kind != BusKind::Pq || row[6..8] != [0.0; 2] {
            let mut generator = Generator {
                p_mw: row[6],
                q_mvar: row[7],
                setpoint_pu: vm_pu,
                ..Generator::unlimited(bus, builder.base_mva())
            };
            if row[9] != 0.0 {
                generator.q_min_mvar = row[8];
                generator.q_max_mvar = row[9];
            }
            builder.add_generator(line, generator)?;
        }
    }
    for (line, row) in rows(table(variables, "linedata", 6)?) {
        let from = builder.position(line, row[0], "line")?;
        let to = builder.position(line, row[1], "line")?;
        let ratio = if row[5] <= 0.0 || row[5] == 1.0 { 0.0 } else { row[5] };
        let mut branch = Branch {
            from,
            to,
            in_service: true,
            r_pu: row[2],
            x_pu: row[3],
            charging_pu: 2.0 * row[4],
            ratio,
            ..Branch::default()
        };
        branch.fittings_mut().charges_before_tap = true;
        builder.add_branch(line, branch)?;
    }
    builder.finish()
}
