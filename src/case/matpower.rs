//! MATPOWER's tables, formats 1 and 2, from the variables of a `.m` or `.mat` file.

use super::builder::{Builder, bus_kind, bus_number};
use super::matlab::{Matrix, Value, Variables};
use super::{Branch, Bus, Case, Generator, Positions};
use crate::files::Fault;

/// Fields that hold equipment outside the model.
const UNMODELLED: [(&str, &str); 9] = [
    ("dcline", "DC line"),
    ("busdc", "DC bus"),
    ("branchdc", "DC branch"),
    ("convdc", "AC/DC converter"),
    ("svc", "static var compensator"),
    ("tcsc", "series compensator"),
    ("ssc", "static synchronous compensator"),
    ("storage", "storage unit"),
    ("bus3p", "three-phase bus"),
];

/// Fields that hold positions, and whether as latitude and longitude.
const POSITIONS: [(&str, bool); 5] =
    [("bus_xy", false), ("bus_coords", false), ("coords", false), ("bus_latlon", true), ("bus_geo", true)];

pub fn from_variables(variables: Variables) -> Result<Case, Fault> {
    let buses = table(&variables, "bus", 9)?;
    let generators = table(&variables, "gen", 8)?;
    let branches = table(&variables, "branch", 11)?;
    let base = table(&variables, "baseMVA", 1)?;
    let [base_mva] = base.cells[..] else {
        return Err(Fault::at(base.line(0), "`baseMVA` must be one number"));
    };
    let names = match variables.get("bus_name") {
        Some(Value::Names(names)) if names.len() == buses.rows => &names[..],
        _ => &[],
    };
    let mut builder = Builder::new(base.line(0), base_mva)?;
    builder.reserve(buses.rows, branches.rows);
    for (index, (line, row)) in rows(buses).enumerate() {
        let name = names.get(index).map_or("", |name| name.trim());
        builder.add_bus(line, Bus { name: name.to_owned(), ..bus(line, row)? })?;
    }
    for (line, row) in rows(generators) {
        builder.add_generator(line, generator(&builder, line, row)?)?;
    }
    for (line, row) in rows(branches) {
        builder.add_branch(line, branch(&builder, line, row)?)?;
    }
    for (field, noun) in UNMODELLED {
        match variables.get(field) {
            Some(Value::Numbers(matrix)) => builder.unmodelled(noun, "left out", matrix.rows),
            Some(Value::Unknown(fault)) => return Err(Fault::clone(fault)),
            _ => {}
        }
    }
    Ok(Case { positions: positions(&variables, buses)?, ..builder.finish()? })
}

/// From the first such field that has a row for each bus, with or without its number in front.
fn positions(variables: &Variables, buses: &Matrix) -> Result<Positions, Fault> {
    for (field, geographic) in POSITIONS {
        let Some(Value::Numbers(matrix)) = variables.get(field) else { continue };
        if matrix.rows == buses.rows && matches!(matrix.columns, 2 | 3) {
            let mut positions = Positions { places: Vec::new(), geographic };
            for ((line, row), (_, bus)) in
                rows(matrix).zip(rows(buses)).filter(|((_, row), _)| !row.iter().any(|cell| cell.is_nan()))
            {
                let (number, [first, second]) = if let &[number, first, second] = row {
                    (number, [first, second])
                } else {
                    (bus[0], [row[0], row[1]])
                };
                positions.add(
                    line,
                    bus_number(line, number)?,
                    if geographic { [second, first] } else { [first, second] },
                )?;
            }
            return Ok(positions);
        }
    }
    Ok(Positions::default())
}

fn table<'a>(variables: &'a Variables, name: &str, columns: usize) -> Result<&'a Matrix, Fault> {
    match variables.get(name) {
        Some(Value::Numbers(matrix)) if matrix.cells.is_empty() || matrix.columns >= columns => Ok(matrix),
        Some(Value::Numbers(matrix)) => Err(Fault::at(
            matrix.line(0),
            format!("`{name}` has {} columns; it needs at least {columns}", matrix.columns),
        )),
        Some(Value::Unknown(fault)) => Err(Fault::clone(fault)),
        Some(_) => Err(Fault::new(format!("`{name}` is not a matrix of numbers"))),
        None => Err(Fault::new(format!("there is no `{name}`; a MATPOWER case defines baseMVA, bus, gen and branch"))),
    }
}

fn rows(matrix: &Matrix) -> impl Iterator<Item = (usize, &[f64])> {
    matrix.cells.chunks_exact(matrix.columns.max(1)).enumerate().map(|(index, row)| (matrix.line(index), row))
}

fn optional(row: &[f64], column: usize, default: f64) -> f64 {
    row.get(column).copied().unwrap_or(default)
}

fn status(line: usize, value: f64) -> Result<bool, Fault> {
    if value.is_nan() {
        Err(Fault::at(line, "the status is NaN; use 1 for in service and 0 for out"))
    } else {
        Ok(value > 0.0)
    }
}

fn bus(line: usize, row: &[f64]) -> Result<Bus, Fault> {
    let number = bus_number(line, row[0])?;
    Ok(Bus {
        number,
        name: String::new(),
        kind: bus_kind(line, number, row[1])?,
        load_mw: row[2],
        load_mvar: row[3],
        shunt_mw: row[4],
        shunt_mvar: row[5],
        area: row[6],
        vm_pu: row[7],
        va_deg: row[8],
        base_kv: optional(row, 9, 0.0),
        zone: optional(row, 10, 1.0),
        v_max_pu: optional(row, 11, 1.1),
        v_min_pu: optional(row, 12, 0.9),
    })
}

fn generator(builder: &Builder, line: usize, row: &[f64]) -> Result<Generator, Fault> {
    Ok(Generator {
        bus: builder.position(line, row[0], "generator")?,
        p_mw: row[1],
        q_mvar: row[2],
        q_max_mvar: row[3],
        q_min_mvar: row[4],
        setpoint_pu: row[5],
        base_mva: row[6],
        running: status(line, row[7])?,
        p_max_mw: optional(row, 8, f64::INFINITY),
        p_min_mw: optional(row, 9, 0.0),
    })
}

fn branch(builder: &Builder, line: usize, row: &[f64]) -> Result<Branch, Fault> {
    Ok(Branch {
        from: builder.position(line, row[0], "branch")?,
        to: builder.position(line, row[1], "branch")?,
        r_pu: row[2],
        x_pu: row[3],
        charging_pu: row[4],
        ratings_mva: [row[5], row[6], row[7]],
        ratio: row[8],
        shift_deg: row[9],
        in_service: status(line, row[10])?,
    })
}
