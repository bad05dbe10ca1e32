//! A pass over the matrix as two flat loops, over a chunk's links and then over its columns.
//!
//! In a loop over each column's links, the processor would guess the length wrong at every other column.

use std::ops::Range;

use super::analysis::Analysis;

/// So many columns stay in the cache from the first loop to the second.
const COLUMNS: usize = 128;

pub struct Chunk<'a> {
    pub columns: Range<usize>,
    /// Where the links of these columns are stored.
    pub links: Range<usize>,
    analysis: &'a Analysis,
}

impl Chunk<'_> {
    /// The row and the column of each link.
    #[inline(always)]
    pub fn ends(&self) -> impl Iterator<Item = [usize; 2]> {
        let rows = &self.analysis.pattern.indices[self.links.clone()];
        let columns = &self.analysis.link_columns[self.links.clone()];
        rows.iter().zip(columns).map(|(&row, &column)| [row as usize, column as usize])
    }
}

impl Analysis {
    #[inline(always)]
    pub fn chunks(&self, columns: Range<usize>) -> impl Iterator<Item = Chunk<'_>> {
        let last = columns.end;
        columns.step_by(COLUMNS).map(move |start| {
            let end = last.min(start + COLUMNS);
            let links = self.pattern.starts[start] as usize..self.pattern.starts[end] as usize;
            Chunk { columns: start..end, links, analysis: self }
        })
    }
}
