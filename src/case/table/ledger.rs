//! Accounts for every number in the files that are read: it is used, or the user is told why it is left out.

use std::collections::HashMap;
use std::sync::Arc;

use super::block::as_number;
use super::column::{Column, Meaning};
use super::finding::{base_kv_in, base_mva_in, frequency_in};
use super::page::Page;
use super::reading::{Reading, Table};
use crate::sheet::Row;

/// Of the rows of one sheet that are left out, so many are quoted. The rest are given by their lines.
const QUOTED_ROWS: usize = 4;

impl Reading<'_> {
    /// Tables that are left out whole are named elsewhere.
    pub(super) fn what_is_left_out(&self) -> Vec<String> {
        let mut remarks: Vec<String> = self.tables.iter().flat_map(|table| about_the_table(self, table)).collect();
        for file in self.files() {
            for page in file.pages.iter().filter(|page| !page.is_hidden) {
                remarks.extend(self.about_the_rows(page, if page.name.is_empty() { &file.name } else { &page.name }));
            }
        }
        remarks
    }

    fn about_the_rows(&self, page: &Page, name: &str) -> Option<String> {
        let mut covered = HashMap::<usize, Vec<usize>>::new();
        for block in self.draft.blocks.iter().filter(|block| Arc::ptr_eq(&block.sheet, &page.sheet)) {
            for &at in &block.rows {
                covered.entry(at).or_default().extend(block.headings.iter().map(|heading| heading.index));
            }
        }
        let is_a_base = |row: &Row| {
            [
                (base_mva_in(row), self.base_mva()),
                (base_kv_in(row), self.base_kv()),
                (frequency_in(row), self.frequency_hz()),
            ]
            .iter()
            .any(|(own, taken)| own.is_some() && own == taken)
        };
        let is_left_out = |&(at, row): &(usize, &Row)| {
            let columns = covered.get(&at).map_or(&[][..], Vec::as_slice);
            let has_stray_number =
                (0..row.cells.len()).any(|column| !columns.contains(&column) && as_number(row.cell(column)).is_some());
            (has_stray_number || columns.is_empty() && base_mva_in(row).is_some()) && !is_a_base(row)
        };
        let rows: Vec<(usize, &Row)> = page.sheet.rows.iter().enumerate().filter(is_left_out).collect();
        let quote = |(place, (at, row)): (usize, &(usize, &Row))| {
            let outside =
                (0..row.cells.len()).filter(|column| covered.get(at).is_none_or(|columns| !columns.contains(column)));
            let words: Vec<&str> = outside.map(|column| row.cell(column)).filter(|cell| !cell.is_empty()).collect();
            match place < QUOTED_ROWS {
                true => format!("line {} (`{}`)", row.line, words.join(" ").chars().take(40).collect::<String>()),
                false => format!("line {}", row.line),
            }
        };
        let mut listed: Vec<String> = rows.iter().enumerate().take(30).map(quote).collect();
        listed.extend((rows.len() > listed.len()).then(|| format!("{} more", rows.len() - listed.len())));
        (!rows.is_empty())
            .then(|| format!("In `{name}`, these numbers belong to no table, and are left out: {}.", listed.join(", ")))
    }
}

fn about_the_table(reading: &Reading, table: &Table) -> Vec<String> {
    let (block, mut remarks) = (table.block, Vec::new());
    if block.has_matpowers_layout {
        remarks.push(format!(
            "`{}` has no headings. Its numbers fit a table of MATPOWER, and are read as one.",
            block.label
        ));
    }
    let uses_length = table.columns.iter().any(|column| reading.per_length(column).is_some());
    let part = |column: &Column| {
        column.meaning.map(|own| if own == Meaning::Length && !uses_length { Meaning::Other } else { own })
    };
    for (meaning, reason) in [(None, "they are not known"), (Some(Meaning::Other), "the power flow does not need them")]
    {
        let left_out = table
            .columns
            .iter()
            .enumerate()
            .filter(|(_, column)| part(column) == meaning && block.has_values(column.index));
        let names: Vec<String> = left_out
            .map(|(place, column)| {
                if column.heading.is_empty() {
                    format!("number {}", place + 1)
                } else {
                    format!("`{}`", column.heading)
                }
            })
            .collect();
        if !names.is_empty() {
            remarks.push(format!(
                "These columns of `{}` are left out, since {reason}: {}.",
                block.label,
                names.join(", ")
            ));
        }
    }
    let hidden: Vec<String> = block
        .rows()
        .filter(|row| block.sheet.hidden.lines.binary_search(&row.line).is_ok())
        .take(30)
        .map(|row| row.line.to_string())
        .collect();
    let is_hidden = |column: &&Column| block.sheet.hidden.columns.contains(&column.index);
    let name = |column: &Column| {
        if column.heading.is_empty() { format!("number {}", column.index + 1) } else { format!("`{}`", column.heading) }
    };
    for (noun, names) in [("rows", hidden), ("columns", table.columns.iter().filter(is_hidden).map(name).collect())] {
        if !names.is_empty() {
            remarks.push(format!(
                "These {noun} of `{}` are hidden in the file, and are read all the same: {}.",
                block.label,
                names.join(", ")
            ));
        }
    }
    remarks
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::Case;

    proptest! {
        #![proptest_config(crate::testing::seeded(300))]
        #[test]
        fn every_load_is_used_and_every_other_number_is_named(
            names in prop::collection::vec(prop::sample::select(vec!["East", "Total", "Basel 220 kV", "Base camp 20 kV", "Sum mill", "50 MVA base"]), 2..6),
            name_first: bool,
            extra in prop::sample::select(vec!["", "Area", "Colour"]),
            footer in prop::sample::select(vec!["", "Total,,7777,", ",Sum of P,7777,", "\nChecked on,7777"]),
        ) {
            let size = names.len() + 1;
            let buses: String = (2..=size).map(|bus| format!("{bus},PQ,1\n")).collect();
            let order = |bus: &str, name: &str| if name_first { format!("{name},{bus}") } else { format!("{bus},{name}") };
            let row = |(bus, name): (usize, &&str)| format!("{},{},(2.5){}\n", order(&bus.to_string(), name), 10 * bus, if extra.is_empty() { "" } else { ",5" });
            let loads: String = (2..).zip(&names).map(row).collect();
            let lines: String = (2..=size).map(|bus| format!("{} - {bus},0.01,0.05\n", bus - 1)).collect();
            let text = format!(
                "Base MVA,100\n\nBus,Type,V (pu),Pg (MW)\n1,slack,1,3\n{buses}\nLine,R (pu),X (pu)\n{lines}\n{},Load (MW),Load (Mvar){}{extra}\n{loads}{footer}",
                order("Bus", "Name"), if extra.is_empty() { "" } else { "," }
            );
            match Case::from_bytes("grid.csv", text.as_bytes()) {
                Ok(case) => {
                    prop_assert!(case.base_mva == 100.0 && case.buses[1..].iter().all(|bus| [bus.load_mw, bus.load_mvar] == [10.0 * f64::from(bus.number), -2.5]));
                    let told = case.warnings.join(" ");
                    prop_assert!(told.contains(extra) && told.contains("7777") == footer.contains("7777"), "{told}");
                }
                // A refusal names the line, and a plain table is not refused.
                Err(refusal) => prop_assert!(!(footer.is_empty() && extra.is_empty()) && refusal.to_string().contains("line"), "{refusal}"),
            }
        }
    }
}
