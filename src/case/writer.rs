//! Writes a case as a MATPOWER format 2 file.

use std::fmt::Write;

use super::{Case, Extra, Positions};

/// P and Q into a branch at its from end, then at its to end, in MW and Mvar.
pub type BranchFlow = [f64; 4];

/// `flows`, one for each branch, go into MATPOWER's result columns PF, QF, PT and QT.
pub fn matpower_text(case: &Case, file_stem: &str, comment: &str, flows: Option<&[BranchFlow]>) -> String {
    let mut text = format!("function mpc = {}\n", function_name(file_stem));
    for line in comment.lines() {
        let _ = writeln!(text, "% {}", printable(line));
    }
    let _ = writeln!(text, "\nmpc.version = '2';\nmpc.baseMVA = {};", case.base_mva);
    let number = |position: usize| f64::from(case.buses[position].number);
    let flag = |on: bool| f64::from(u8::from(on));

    let buses = case.buses.iter().map(|b| {
        let (number, kind) = (f64::from(b.number), f64::from(b.kind as u8));
        vec![
            number,
            kind,
            b.load_mw,
            b.load_mvar,
            b.shunt_mw,
            b.shunt_mvar,
            b.area,
            b.vm_pu,
            b.va_deg,
            b.base_kv,
            b.zone,
            b.v_max_pu,
            b.v_min_pu,
        ]
    });
    table(&mut text, "bus", "bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin", buses);

    let generators = case.generators.iter().enumerate().map(|(index, g)| {
        let row = [
            number(g.bus),
            g.p_mw,
            g.q_mvar,
            g.q_max_mvar,
            g.q_min_mvar,
            g.setpoint_pu,
            g.base_mva,
            flag(g.running),
            g.p_max_mw,
            g.p_min_mw,
        ];
        [&row[..], case.extras.generator_columns.get(index).unwrap_or(&[0.0; 11])].concat()
    });
    let headings = "bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin Pc1 Pc2 Qc1min Qc1max Qc2min Qc2max \
                    ramp_agc ramp_10 ramp_30 ramp_q apf";
    table(&mut text, "gen", headings, generators);

    let branches = case.branches.iter().enumerate().map(|(index, b)| {
        let mut row = vec![number(b.from), number(b.to), b.r_pu, b.x_pu, b.charging_pu];
        row.extend(b.ratings_mva);
        row.extend([b.ratio, b.shift_deg, flag(b.in_service)]);
        row.extend(case.extras.angle_limits.get(index).unwrap_or(&[-360.0, 360.0]));
        row.extend(flows.into_iter().flat_map(|flows| flows[index]));
        row
    });
    let results = if flows.is_some() { " Pf Qf Pt Qt" } else { "" };
    table(
        &mut text,
        "branch",
        &format!("fbus tbus r x b rateA rateB rateC ratio angle status angmin angmax{results}"),
        branches,
    );

    let Positions { places, geographic } = &case.positions;
    if !places.is_empty() {
        let places: foldhash::HashMap<_, _> = places.iter().copied().collect();
        let rows = case.buses.iter().map(|bus| {
            let [x, y] = places.get(&bus.number).copied().unwrap_or([f64::NAN; 2]);
            if *geographic { vec![bus.number.into(), y, x] } else { vec![bus.number.into(), x, y] }
        });
        let (field, headings) = if *geographic { ("bus_latlon", "bus_i lat lon") } else { ("bus_xy", "bus_i x y") };
        table(&mut text, field, headings, rows);
    }
    if case.buses.iter().any(|bus| !bus.name.is_empty()) {
        names(&mut text, "bus_name", case.buses.iter().map(|bus| &bus.name));
    }
    for (field, extra) in &case.extras.fields {
        match extra {
            Extra::Numbers(columns, cells) => {
                table(&mut text, field, "", cells.chunks(*columns.max(&1)).map(<[f64]>::to_vec))
            }
            Extra::Text(value) => text += &format!("\nmpc.{field} = {};\n", quoted(value)),
            Extra::Names(values) => names(&mut text, field, values.iter()),
            Extra::Unread => {}
        }
    }
    text
}

fn quoted(text: &str) -> String {
    format!("'{}'", printable(text).replace('\'', "''"))
}

fn names<'a>(text: &mut String, field: &str, names: impl Iterator<Item = &'a String>) {
    let _ = writeln!(text, "\nmpc.{field} = {{");
    for name in names {
        *text += &format!("\t{};\n", quoted(name));
    }
    text.push_str("};\n");
}

fn table(text: &mut String, field: &str, headings: &str, rows: impl Iterator<Item = Vec<f64>>) {
    let headings = if headings.is_empty() { String::new() } else { format!("%\t{}\n", headings.replace(' ', "\t")) };
    let _ = writeln!(text, "\n{headings}mpc.{field} = [");
    for row in rows {
        for value in row {
            let _ = match value.abs() {
                f64::INFINITY => write!(text, "\t{}Inf", if value < 0.0 { "-" } else { "" }),
                0.0 | 1e-5..1e15 => write!(text, "\t{value}"),
                _ => write!(text, "\t{value:e}"),
            };
        }
        text.push_str(";\n");
    }
    text.push_str("];\n");
}

/// A line break in a name would end the comment or string that holds it.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

fn function_name(stem: &str) -> String {
    let name = stem.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    const KEYWORDS: [&str; 8] = ["case", "end", "function", "global", "switch", "try", "break", "return"];
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) && !KEYWORDS.contains(&&*name) {
        name
    } else {
        format!("case_{name}")
    }
}
