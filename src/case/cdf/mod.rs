//! The IEEE Common Data Format: one card for each bus and branch, in fixed columns.

mod card;

use card::{BRANCH_COLUMNS, BUS_COLUMNS, Habits, columns, numbers, repadded};

use super::builder::{Builder, bus_number};
use super::{Branch, Bus, BusKind, Case, Control, Generator};
use crate::files::Fault;

fn opens(line: &str, section: &str) -> bool {
    line.trim_start().get(..section.len()).is_some_and(|start| start.eq_ignore_ascii_case(section))
}

pub fn recognises(text: &str) -> bool {
    text.lines().take(50).any(|line| opens(line, "BUS DATA FOLLOW"))
}

pub fn read(text: &str) -> Result<Case, Fault> {
    let (title_line, title) = (1..)
        .zip(text.lines())
        .take_while(|(_, line)| !opens(line, "BUS DATA"))
        .filter(|(_, line)| !line.trim().is_empty())
        .last()
        .unwrap_or((1, ""));
    let (base_mva, in_place) =
        base_mva(title).ok_or_else(|| Fault::at(title_line, "the title line has no MVA base in columns 32 to 37"))?;
    let mut builder = Builder::new(title_line, base_mva)?;
    if !in_place {
        builder.warn(format!("The title line has no MVA base in columns 32 to 37, so its {base_mva} is taken for it."));
    }
    let mut remotes = Vec::new();
    read_section(text, "BUS DATA", |line, card, habits| bus(&mut builder, &mut remotes, line, card, habits))?;
    for (row, number, desired) in remotes {
        let target = builder.position(0, number, "").ok().filter(|&bus| builder.buses()[bus].kind != BusKind::Slack);
        builder.unmodelled(
            "remote voltage regulator",
            "it names no bus that it can hold, so it holds its own",
            usize::from(target.is_none()),
        );
        if let (Some(target), case) = (target, builder.case()) {
            // The desired voltage is that of the bus which is held.
            let setpoint_pu = if desired > 0.0 { desired } else { case.buses[target].vm_pu };
            case.generators[row] =
                Generator { control: Control::Remote(target), setpoint_pu, ..case.generators[row].clone() };
        }
    }
    read_section(text, "BRANCH DATA", |line, card, habits| branch(&mut builder, line, card, habits))?;
    builder.finish()
}

/// The base, and whether it touches its columns. If they have slipped, the year may stand there.
fn base_mva(title: &str) -> Option<(f64, bool)> {
    let mut column = 1;
    let mut numbers = Vec::new();
    for word in title.split(char::is_whitespace) {
        let end = column + word.chars().count();
        numbers.extend(word.parse::<f64>().ok().map(|value| (value, word.contains('.'), column <= 37 && end > 32)));
        column = end + 1;
    }
    let is_year = |value: f64| (1900.0..2100.0).contains(&value);
    let in_place = numbers.iter().find(|&&(value, decimal, placed)| placed && (decimal || !is_year(value)));
    let found = in_place.or_else(|| numbers.iter().find(|(_, decimal, _)| *decimal));
    found.map(|&(value, _, placed)| (value, placed)).or_else(|| Some((columns(title, (32, 37)).parse().ok()?, true)))
}

fn read_section(
    text: &str,
    name: &str,
    mut read: impl FnMut(usize, &str, &Habits) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let mut lines = (1..).zip(text.lines()).filter(|(_, card)| !card.trim().is_empty());
    let (opened, _) = lines
        .find(|(_, card)| opens(card, name))
        .ok_or_else(|| Fault::new(format!("there is no line `{name} FOLLOWS`")))?;
    let habits = Habits::of(lines.clone().map(|(_, card)| card).take_while(|card| !opens(card, "-9")));
    for (line, card) in lines {
        if opens(card, "-9") {
            return Ok(());
        }
        read(line, card, &habits)?;
    }
    Err(Fault::at(opened, "the section that starts here has no closing -999; the file may be cut off"))
}

/// `remotes` gains a regulator's row, the bus that it names and its desired voltage.
fn bus(
    builder: &mut Builder,
    remotes: &mut Vec<(usize, f64, f64)>,
    line: usize,
    card: &str,
    habits: &Habits,
) -> Result<(), Fault> {
    let card = &repadded(card);
    let first = card.split_whitespace().next().unwrap_or_default();
    let number = first.parse().map_err(|_| Fault::at(line, format!("`{first}` is not a bus number")))?;
    let number = bus_number(line, number)?;
    let [
        area,
        zone,
        code,
        vm_pu,
        va_deg,
        load_mw,
        load_mvar,
        p_mw,
        q_mvar,
        base_kv,
        desired,
        most,
        least,
        g,
        b,
        remote,
    ] = numbers(line, card, &BUS_COLUMNS, 16, habits)?;
    let kind = match code {
        0.0 | 1.0 => BusKind::Pq,
        2.0 => BusKind::Pv,
        3.0 => BusKind::Slack,
        _ => return Err(Fault::at(line, format!("bus {number} has type {code}; the types are 0 to 3"))),
    };
    let name = columns(card, (6, 17));
    let base_mva = builder.base_mva();
    let shunt_mw = g * base_mva;
    let shunt_mvar = b * base_mva;
    let v_max_pu = 1.1;
    let v_min_pu = 0.9;
    let bus = Bus {
        number,
        name,
        kind,
        load_mw,
        load_mvar,
        shunt_mw,
        shunt_mvar,
        vm_pu,
        va_deg,
        base_kv,
        area,
        zone,
        v_max_pu,
        v_min_pu,
        is_star_point: false,
    };
    let bus = builder.add_bus(line, bus)?;
    builder.unmodelled("voltage band", "the bus holds its Mvar", usize::from(code == 1.0 && most != least));
    if kind == BusKind::Pq && p_mw == 0.0 && q_mvar == 0.0 {
        return Ok(());
    }
    let is_remote = kind == BusKind::Pv && remote != 0.0 && remote != f64::from(number);
    remotes.extend(is_remote.then_some((builder.case().generators.len(), remote, desired)));
    let (q_max_mvar, q_min_mvar) = if kind == BusKind::Pq { (q_mvar, q_mvar) } else { (most, least) };
    let setpoint_pu = if desired > 0.0 && (remote == 0.0 || remote == f64::from(number)) { desired } else { vm_pu };
    builder.add_generator(
        line,
        Generator { p_mw, q_mvar, q_max_mvar, q_min_mvar, setpoint_pu, ..Generator::unlimited(bus, base_mva) },
    )
}

fn branch(builder: &mut Builder, line: usize, card: &str, habits: &Habits) -> Result<(), Fault> {
    let [from, to, _, _, _, code, r_pu, x_pu, charging_pu, first, second, third, _, _, ratio, shift_deg] =
        numbers(line, card, &BRANCH_COLUMNS, 21, habits)?;
    builder.unmodelled("automatic tap control", "held at the file's tap", usize::from(code >= 2.0));
    let from = builder.position(line, from, "branch")?;
    let to = builder.position(line, to, "branch")?;
    let ratings_mva = [first, second, third];
    let branch = Branch { from, to, r_pu, x_pu, charging_pu, ratio, shift_deg, ratings_mva, ..Branch::default() };
    builder.add_branch(line, Branch { in_service: true, ..branch })
}
