//! Whether a table in another file can belong to the same grid. Students keep many grids in one folder.

use std::collections::HashSet;

use super::block::{Block, ends_in, has, identity};
use super::column::Meaning::{self, Bus, Ends, From, Tap, To};
use crate::sheet::key;

/// The cells of a column, where the headings name it. A bare table is taken to have it at `usual`.
fn cells(block: &Block, of_branches: bool, meaning: Meaning, usual: usize) -> Option<Vec<&str>> {
    let named = block
        .columns(of_branches)
        .into_iter()
        .find(|column| column.meaning == Some(meaning))
        .map(|column| column.index);
    let index =
        named.or(block.headings.get(usual).filter(|heading| heading.whole.is_empty()).map(|heading| heading.index))?;
    Some(block.rows().map(|row| row.cell(index)).collect())
}

/// Each pair of buses that it joins, in order.
pub fn pairs(branches: &Block) -> Option<HashSet<[String; 2]>> {
    let ends: Vec<[&str; 2]> = match cells(branches, true, Ends, usize::MAX) {
        Some(both) => both.into_iter().map(ends_in).collect::<Option<_>>()?,
        None => cells(branches, true, From, 0)?
            .into_iter()
            .zip(cells(branches, true, To, 1)?)
            .map(<[&str; 2]>::from)
            .collect(),
    };
    let sorted = |ends: [&str; 2]| {
        let mut pair = ends.map(identity);
        pair.sort();
        pair
    };
    Some(ends.into_iter().map(sorted).collect())
}

/// Whether the branches end only at these buses, as far as that can be told from their numbers.
pub fn may_match(buses: &Block, branches: &Block) -> bool {
    let (Some(numbers), Some(pairs)) = (cells(buses, false, Bus, 0), pairs(branches)) else { return true };
    let numbers: HashSet<String> = numbers.into_iter().map(identity).collect();
    let is_number = |name: &String| name.parse::<u32>().is_ok();
    !numbers.iter().all(is_number)
        || pairs.iter().flatten().filter(|end| is_number(end)).all(|end| numbers.contains(end))
}

pub fn looks_like_transformers(block: &Block) -> bool {
    let name = key(&format!("{} {}", block.file, block.page));
    let taps = block.columns(true);
    ["traf", "transf", "trx", "xfmr"].iter().any(|word| name.contains(word))
        || has(&taps, Tap)
            && cells(block, true, Tap, usize::MAX)
                .is_some_and(|taps| taps.iter().all(|tap| !matches!(&*identity(tap), "" | "0" | "1")))
}
