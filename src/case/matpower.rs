//! MATPOWER's tables, formats 1 and 2, from the variables of a `.m` or `.mat` file.

use std::rc::Rc;
use std::sync::Arc;

use super::builder::{Builder, bus_kind, bus_number, check_branch};
use super::matlab::{Matrix, Value, Variables};
use super::{Branch, Bus, Case, Extra, Extras, Generator, Positions};
use crate::files::Fault;

/// Fields that hold equipment outside the model.
const UNMODELLED: [(&str, &str); 8] = [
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

/// Fields of pandapower's that would change the admittances.
const ASYMMETRIES: [&str; 4] = ["branch_r_asym", "branch_x_asym", "branch_g_asym", "branch_b_asym"];
const REGENERATED: [&str; 9] =
    ["version", "baseMVA", "bus", "gen", "branch", "bus_name", "branch_g", "order", "internal"];

pub fn from_variables(mut variables: Variables) -> Result<Case, Fault> {
    let names = match variables.remove("bus_name") {
        Some(Value::Names(names)) => Rc::unwrap_or_clone(names),
        _ => Vec::new(),
    };
    let buses = table(&variables, "bus", 9)?;
    let generators = table(&variables, "gen", 8)?;
    let branches = table(&variables, "branch", 11)?;
    let base = table(&variables, "baseMVA", 1)?;
    let [base_mva] = base.cells[..] else {
        return Err(Fault::at(base.line(0), "`baseMVA` must be one number"));
    };
    let mut names = if names.len() == buses.rows { names } else { Vec::new() }.into_iter();
    let mut builder = Builder::new(base.line(0), base_mva)?;
    builder.reserve(buses.rows, branches.rows);
    for (line, row) in rows(buses) {
        builder.add_bus(line, Bus { name: names.next().map(trimmed).unwrap_or_default(), ..bus(line, row)? })?;
    }
    for (line, row) in rows(generators) {
        builder.add_generator(line, generator(&builder, line, row)?)?;
    }
    for (line, row) in rows(branches) {
        builder.add_branch(line, branch(&builder, line, row)?)?;
    }
    add_conductances(&mut builder, &variables)?;
    // Off by default, so a table that cannot be read must not keep the case from opening.
    match variables.contains_key("dcline").then(|| dc_lines(&builder, &variables)) {
        Some(Ok(converters)) => builder.case().dc_lines = converters,
        Some(Err(fault)) => builder.warn(format!("Not modelled: the DC lines ({}).", fault.cause)),
        None => {}
    }
    let pandapower = [("bus_dc", "DC bus"), ("branch_dc", "DC branch"), ("vsc", "AC/DC converter")];
    for (field, noun) in UNMODELLED.into_iter().chain(pandapower) {
        let count = |value: &Value| {
            if let Value::Numbers(matrix) = value { matrix.rows * usize::from(matrix.columns > 0) } else { 1 }
        };
        builder.unmodelled(noun, "left out", variables.get(field).map_or(0, count));
    }
    for (field, value) in &variables {
        let is_of_branches = ASYMMETRIES.contains(&&**field);
        if is_of_branches && matches!(value, Value::Numbers(matrix) if matrix.cells.iter().any(|&cell| cell != 0.0)) {
            builder.warn(format!("Not modelled: the field `{field}`, which would change the admittances."));
        }
    }
    let positions = positions(&variables, buses)?;
    let extras = Arc::new(extras(&variables, generators, branches));
    Ok(Case { positions, extras, ..builder.finish()? })
}

fn trimmed(name: String) -> String {
    if name.trim().len() == name.len() { name } else { name.trim().to_owned() }
}

/// pandapower's `branch_g` stands beside the charging: half at each end, behind the tap.
fn add_conductances(builder: &mut Builder, variables: &Variables) -> Result<(), Fault> {
    if !variables.contains_key("branch_g") {
        return Ok(());
    }
    let conductances = table(variables, "branch_g", 1)?;
    let count = builder.case().branches.len();
    if ![0, count].contains(&conductances.cells.len()) {
        return Err(Fault::at(
            conductances.line(0),
            format!("`branch_g` must have one number for each of the {count} branches"),
        ));
    }
    let case = builder.case();
    for (row, &conductance) in conductances.cells.iter().enumerate().filter(|(_, conductance)| **conductance != 0.0) {
        case.branches[row].fittings_mut().conductance = conductance;
        check_branch(conductances.line(row), case, &case.branches[row])?;
    }
    Ok(())
}

fn dc_lines(builder: &Builder, variables: &Variables) -> Result<Vec<Generator>, Fault> {
    let live = rows(table(variables, "dcline", 17)?).filter(|(_, row)| row[2] > 0.0);
    Ok(live.map(|(line, row)| dc_line(builder, line, row)).collect::<Result<Vec<_>, _>>()?.concat())
}

/// The far end receives what is sent, less LOSS0 and LOSS1 of it. Power that flows backwards has losses too.
fn dc_line(builder: &Builder, line: usize, row: &[f64]) -> Result<[Generator; 2], Fault> {
    if row[..17].iter().any(|cell| cell.is_nan())
        || !(row[3..9].iter().all(|cell| cell.is_finite()) && row[7].min(row[8]) > 0.0)
    {
        return Err(Fault::at(line, "a row of `dcline` needs finite powers and positive voltages"));
    }
    let end = |side: usize, p_mw: f64| {
        let q_mvar = row[5 + side];
        let setpoint_pu = row[7 + side];
        let q_min_mvar = row[11 + 2 * side];
        let q_max_mvar = row[12 + 2 * side];
        let unlimited = Generator::unlimited(builder.position(line, row[side], "DC line")?, builder.base_mva());
        let (p_min_mw, p_max_mw) = (p_mw, p_mw);
        Ok(Generator {
            p_mw,
            q_mvar,
            setpoint_pu,
            q_min_mvar,
            q_max_mvar,
            p_min_mw,
            p_max_mw,
            is_converter: true,
            ..unlimited
        })
    };
    Ok([end(0, -row[3])?, end(1, row[3] - row[15] - row[16] * row[3].abs())?])
}

fn extras(variables: &Variables, generators: &Matrix, branches: &Matrix) -> Extras {
    let is_name = |name: &str| {
        name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    };
    let is_kept =
        |name: &str| is_name(name) && !REGENERATED.contains(&name) && POSITIONS.iter().all(|(field, _)| *field != name);
    let field = |(name, value): (&String, &Value)| {
        let extra = match value {
            Value::Numbers(matrix) => Extra::Numbers(matrix.columns, matrix.cells.clone()),
            Value::Text(text) => Extra::Text(text.to_string()),
            Value::Names(names) => Extra::Names(names.to_vec()),
            Value::Struct(_) | Value::Unknown(_) => Extra::Unread,
        };
        (name.clone(), extra)
    };
    Extras {
        generator_columns: rows(generators)
            .map(|(_, row)| std::array::from_fn(|index| optional(row, 10 + index, 0.0)))
            .collect(),
        angle_limits: rows(branches).map(|(_, row)| [optional(row, 11, -360.0), optional(row, 12, 360.0)]).collect(),
        fields: variables.iter().filter(|(name, _)| is_kept(name)).map(field).collect(),
    }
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

pub fn table<'a>(variables: &'a Variables, name: &str, columns: usize) -> Result<&'a Matrix, Fault> {
    match variables.get(name) {
        Some(Value::Numbers(matrix)) if matrix.cells.is_empty() || matrix.columns >= columns => Ok(matrix),
        Some(Value::Numbers(matrix)) => Err(Fault::at(
            matrix.line(0),
            format!("`{name}` has {} columns; it needs at least {columns}", matrix.columns),
        )),
        Some(Value::Unknown(fault)) => Err(Fault::clone(fault)),
        Some(_) => Err(Fault::new(format!("`{name}` is not a matrix of numbers"))),
        None => Err(Fault::new(format!(
            "there is no `{name}`; a case defines baseMVA, bus, gen and branch, or basemva, busdata and linedata"
        ))),
    }
}

pub fn rows(matrix: &Matrix) -> impl Iterator<Item = (usize, &[f64])> {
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
        is_star_point: false,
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
        ..Generator::default()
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
        ..Branch::default()
    })
}
