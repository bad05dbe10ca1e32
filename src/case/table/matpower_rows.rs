//! Knows the rows of MATPOWER's tables by their numbers, where a file has lost their headings.

use super::block::{Block, as_number};

const BUSES: &str = "Bus|Type|Pd (MW)|Qd (Mvar)|Gs (MW)|Bs (Mvar)|Area|V (pu)|Angle (deg)|Base kV|Zone|Vmax|Vmin";
const GENERATORS: &str = "Bus|Pg (MW)|Qg (Mvar)|Qmax (Mvar)|Qmin (Mvar)|Vg (pu)|mBase|Status|Pmax|Pmin";
const BRANCHES: &str =
    "From|To|R (pu)|X (pu)|B total (pu)|Rating (MVA)|RateB|RateC|Tap|Shift (deg)|Status|AngMin|AngMax";

fn is_voltage(value: f64) -> bool {
    (0.5..=1.5).contains(&value)
}

fn layout_of(row: &[f64]) -> Option<&'static str> {
    let is_status = |at: usize| row[at] == 0.0 || row[at] == 1.0;
    match row.len() {
        13 if [1.0, 2.0, 3.0, 4.0].contains(&row[1])
            && is_voltage(row[7])
            && is_voltage(row[11])
            && is_voltage(row[12])
            && row[11] >= row[12] =>
        {
            Some(BUSES)
        }
        13 if is_status(10) && row[11] <= -30.0 && row[12] >= 30.0 => Some(BRANCHES),
        10 | 21 if is_voltage(row[5]) && row[6] >= 10.0 && is_status(7) && row[3] >= row[4] && row[8] >= row[9] => {
            Some(GENERATORS)
        }
        _ => None,
    }
}

pub fn with_its_headings(mut block: Block) -> Block {
    let layout = {
        let numbers = |row: &crate::sheet::Row| {
            block.headings.iter().map(|heading| as_number(row.cell(heading.index))).collect::<Option<Vec<f64>>>()
        };
        let mut layouts = block.rows().map(|row| layout_of(&numbers(row)?));
        layouts.next().flatten().filter(|&first| layouts.all(|other| other == Some(first)))
    };
    if let Some(layout) = layout
        && block.headings.iter().all(|heading| heading.whole.is_empty())
    {
        for (heading, name) in block.headings.iter_mut().zip(layout.split('|').chain(std::iter::repeat("Note"))) {
            heading.whole = name.into();
        }
        block.has_matpowers_layout = true;
    }
    block
}
