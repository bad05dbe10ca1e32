//! A rectangle of cells that fills coarse to fine. Cells are numbered row by row.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lattice(pub [usize; 2]);

impl Lattice {
    pub fn cells(self) -> usize {
        self.0[0] * self.0[1]
    }

    pub fn place(self, cell: usize) -> [usize; 2] {
        [cell % self.0[0], cell / self.0[0]]
    }

    pub fn cell(self, [x, y]: [usize; 2]) -> usize {
        y * self.0[0] + x
    }

    /// Every 2ⁿ-th row and column before every 2ⁿ⁻¹-th. Each level is shuffled, so that the cells
    /// done so far are a fair sample of those to come.
    pub fn coarse_to_fine(self) -> Vec<u32> {
        let mut order: Vec<u32> = (0..self.cells() as u32).collect();
        order.sort_by_cached_key(|&cell| {
            let [x, y] = self.place(cell as usize);
            (std::cmp::Reverse((x | y).trailing_zeros()), cell.wrapping_mul(0x9e37_79b9))
        });
        order
    }

    /// The cell's own value or, until it has one, that of the coarser cell that covers it.
    pub fn stand_in<T>(self, cell: usize, value: impl Fn(usize) -> Option<T>) -> Option<T> {
        let place = self.place(cell);
        let levels = self.0[0].max(self.0[1]).next_power_of_two().trailing_zeros();
        (0..=levels).find_map(|level| value(self.cell(place.map(|index| index >> level << level))))
    }
}
