//! One Newton step as the textbooks write it: J [Δθ; ΔV] = [ΔP; ΔQ], with ΔP scheduled less calculated.

use super::frame::Snapshot;
use crate::flow::{Equations, Role};

/// The most buses whose matrices are written out.
pub const WRITTEN_BUSES: usize = 30;

#[derive(Clone, Debug, PartialEq)]
pub struct Labelled {
    pub title: &'static str,
    pub rows: Vec<String>,
    pub columns: Vec<String>,
    pub cells: Vec<Vec<String>>,
}

fn fixed(value: f64) -> String {
    let text = if value.abs() < 1e7 { format!("{value:.4}") } else { format!("{value:.4e}") };
    if text == "-0.0000" { "0.0000".into() } else { text }
}

/// Ybus, the mismatches, J and, unless J is singular, Newton's correction.
pub fn matrices(snapshot: &Snapshot) -> Vec<Labelled> {
    let grid = &snapshot.grid;
    let mut equations = Equations::new(&snapshot.grid);
    let mut f = snapshot.restore(&mut equations);
    let jacobian = equations.system.dense();
    let solved = equations.flow(&mut f).is_ok();
    let (slots, admittances): (Vec<usize>, _) = (grid.slots_in_file_order().collect(), grid.admittance_rows());
    let admittance = |row: usize, column: usize| match admittances.row(row).iter().find(|entry| entry.0 == column) {
        Some((_, entry)) => {
            format!("{}{}{}j", fixed(entry.re), if entry.im < 0.0 { '-' } else { '+' }, fixed(entry.im.abs()))
        }
        None => "0".into(),
    };
    let numbers: Vec<String> = slots.iter().map(|&slot| grid.number(slot).to_string()).collect();
    let cells = slots.iter().map(|&row| slots.iter().map(|&column| admittance(row, column)).collect()).collect();
    let ybus = Labelled { title: "Ybus (p.u.)", rows: numbers.clone(), columns: numbers, cells };

    let is_unknown = |&(slot, side): &(usize, usize)| {
        let is_shared = || grid.remotely_held().any(|held| held == slot);
        if side == 0 { equations.roles[slot] != Role::Slack } else { equations.roles[slot] == Role::Pq || is_shared() }
    };
    let unknowns: Vec<(usize, usize)> =
        (0..2).flat_map(|side| slots.iter().map(move |&slot| (slot, side))).filter(is_unknown).collect();
    let labels = |symbols: [&str; 2]| {
        let label = |&(slot, side): &(usize, usize)| {
            // At a bus that is held from afar, the unknown is its regulators' Q.
            let unknown = if equations.roles[slot] == Role::Pv { "Q" } else { "V" };
            format!("{}{}", symbols[side].replace('V', unknown), grid.number(slot))
        };
        unknowns.iter().map(label).collect::<Vec<_>>()
    };
    let vector = |title, symbols, values: &[[f64; 2]]| {
        let cells = vec![unknowns.iter().map(|&(slot, side)| fixed(values[slot][side])).collect()];
        Labelled { title, rows: vec![String::new()], columns: labels(symbols), cells }
    };
    let entries =
        |&(i, r): &(usize, usize)| unknowns.iter().map(|&(j, c)| fixed(jacobian[2 * i + r][2 * j + c])).collect();
    let generated: Vec<(usize, usize)> = (0..2)
        .flat_map(|side| slots.iter().map(move |&slot| (slot, side)))
        .filter(|place| !is_unknown(place))
        .collect();
    let of_generators = || Labelled {
        title: "f, continued: the change of the generated powers (p.u.)",
        rows: vec![String::new()],
        columns: generated.iter().map(|&(slot, side)| format!("Δ{}{}", ["P", "Q"][side], grid.number(slot))).collect(),
        cells: vec![generated.iter().map(|&(slot, side)| fixed(f[slot][side])).collect()],
    };
    let all = [
        Some(ybus),
        Some(vector("−g: scheduled less calculated power (p.u.)", ["ΔP", "ΔQ"], &equations.deficit)),
        Some(Labelled {
            title: "J: calculated power by θ (rad) and V (p.u.)",
            rows: labels(["∂P", "∂Q"]),
            columns: labels(["∂θ", "∂V"]),
            cells: unknowns.iter().map(entries).collect(),
        }),
        solved.then(|| vector("f = −J⁻¹ g: Newton's correction (rad and p.u.)", ["Δθ", "ΔV"], &f)),
        solved.then(of_generators),
    ];
    all.into_iter().flatten().collect()
}

impl Labelled {
    /// With its labels, for a spreadsheet.
    /// For MATLAB or Octave. A vector becomes a column.
    pub fn bracketed(&self) -> String {
        let within = if self.rows == [""] { "; " } else { ", " };
        format!("[{}]", self.cells.iter().map(|cells| cells.join(within)).collect::<Vec<_>>().join(";\n "))
    }
}

#[test]
fn the_largest_entry_of_f_gives_the_next_step_by_hand() {
    use crate::testing::{assert_near, grid, run, settings};
    let run = run(&grid("case14"), &settings("alpha = 2, dq = 0.5, first_step = 'quantum'"));
    for step in &run.steps[..3] {
        let written = matrices(&run.snapshot(step.k - 1).unwrap());
        let entries = written.iter().filter(|table| table.title.starts_with('f')).flat_map(|table| &table.cells[0]);
        let largest = entries.map(|cell| cell.parse::<f64>().unwrap().abs()).fold(0.0, f64::max);
        assert_near(0.5 / largest, step.h.unwrap(), 1e-3 * step.h.unwrap());
    }
}
