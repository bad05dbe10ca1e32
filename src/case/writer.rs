//! Writes a case as a MATPOWER format 2 file.

use std::fmt::Write;

use super::{BusKind, Case, Control, Extra, Positions};
use crate::formatting::count;

/// Stands in for a tie, which MATPOWER refuses.
const TIE_REACTANCE: f64 = 1e-6;

/// P and Q into a branch at its from end, then at its to end, in MW and Mvar.
pub type BranchFlow = [f64; 4];

/// Recasts what the format cannot hold, so that it gives the case's present voltages, and says what changed.
pub fn fit_to_matpower(case: &mut Case) -> Vec<String> {
    let loads = case.loads_at(|bus| case.buses[bus].vm_pu);
    case.buses.iter_mut().zip(loads).for_each(|(bus, load)| [bus.load_mw, bus.load_mvar] = load);
    let mut setpoints = vec![None; case.buses.len()];
    let (mut remote, mut ties) = (0, 0);
    for generator in case.generators.iter().filter(|generator| case.holds_voltage(generator)) {
        let is_remote = matches!(generator.control, Control::Remote(_));
        setpoints[generator.bus] =
            Some(if is_remote { case.buses[generator.bus].vm_pu } else { generator.setpoint_pu });
        remote += usize::from(is_remote);
    }
    for generator in
        case.generators.iter_mut().filter(|generator| generator.running && generator.control != Control::Local)
    {
        match (setpoints[generator.bus], &mut case.buses[generator.bus].kind) {
            (Some(setpoint), _) => generator.setpoint_pu = setpoint,
            (None, kind @ BusKind::Pv) => *kind = BusKind::Pq,
            (None, _) => {}
        }
    }
    for tie in case.branches.iter_mut().filter(|branch| case.allows_ties && branch.is_tie()) {
        (tie.x_pu, ties) = (TIE_REACTANCE, ties + 1);
    }
    let converters = case.generators.iter().filter(|generator| generator.is_converter).count();
    let added = case.generators.len().saturating_sub(case.extras.generator_columns.len());
    let changes = [
        (
            std::mem::take(&mut case.dependent_loads).len(),
            "voltage-dependent load",
            "saved at the power for the saved voltage",
        ),
        (remote, "remote regulator", "saved as holding its own bus at the saved voltage"),
        (ties, "zero-impedance tie", "saved with a reactance of 1e-6 p.u."),
        (converters, "DC or FACTS converter", "saved as a generator"),
    ];
    let said = |(number, noun, fate): (usize, &str, &str)| {
        (number > 0).then(|| format!("MATPOWER's format cannot hold {} ({fate}).", count(number, noun)))
    };
    let mut warnings: Vec<String> = changes.into_iter().filter_map(said).collect();
    let known = case.extras.generator_columns.len();
    std::sync::Arc::make_mut(&mut case.extras).fields.retain_mut(|(name, extra)| match (name.as_str(), extra) {
        (_, Extra::Unread) => {
            warnings.push(format!("The field `{name}` is not saved: it is nested, or could not be evaluated."));
            false
        }
        ("dcline" | "dclinecost", _) => converters == 0,
        ("gentype" | "genfuel", Extra::Names(names)) => {
            names.extend(std::iter::repeat_n(if name == "gentype" { "UN" } else { "unknown" }.to_owned(), added));
            true
        }
        ("gencost", Extra::Numbers(columns @ 5.., cells)) if added > 0 && known > 0 => {
            // The costs of Q, if any, follow those of P.
            let free =
                (0..added * *columns).map(|index| [2.0, 0.0, 0.0, 1.0].get(index % *columns).copied().unwrap_or(0.0));
            *cells =
                cells.chunks(known * *columns).flat_map(|costs| costs.iter().copied().chain(free.clone())).collect();
            warnings.push(format!("`gencost` is saved with no cost for {}.", count(added, "added generator")));
            true
        }
        _ => true,
    });
    warnings
}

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
    names.for_each(|name| *text += &format!("\t{};\n", quoted(name)));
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
