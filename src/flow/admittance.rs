//! The bus admittance matrix, in MATPOWER's branch model.

use num_complex::Complex64;

use crate::case::Branch;
use crate::sparse::Pattern;

/// [[Y_ff, Y_ft], [Y_tf, Y_tt]]: the currents into a branch's ends, from the voltages there.
pub type TwoPort = [[Complex64; 2]; 2];

/// None for a tie, whose current is no part of the equations.
pub fn series(branch: &Branch) -> Complex64 {
    if branch.is_tie() { Complex64::ZERO } else { Complex64::new(branch.r_pu, branch.x_pu).inv() }
}

/// The phase shift as a unit phasor.
pub fn shift(branch: &Branch) -> Complex64 {
    if branch.shift_deg == 0.0 { Complex64::ONE } else { Complex64::cis(branch.shift_deg.to_radians()) }
}

#[inline]
pub fn two_port(branch: &Branch) -> TwoPort {
    let series = series(branch);
    let shift = shift(branch);
    let own = series + Complex64::new(0.0, branch.charging_pu / 2.0);
    let scale = branch.tap().recip();
    let mut port = [[own * scale * scale, -series * shift * scale], [-series * shift.conj() * scale, own]];
    if let Some([from, to]) = branch.end_shunts() {
        port[0][0] += from;
        port[1][1] += to;
    }
    port
}

#[derive(Debug)]
pub struct Admittance {
    pub diagonal: Vec<Complex64>,
    /// Y(i,j) and Y(j,i) for each link of the pattern, i > j.
    pub links: Vec<[Complex64; 2]>,
}

/// Y before it has a pattern, so that it can be worked out while the buses are being ordered.
pub struct LooseAdmittance {
    pub diagonal: Vec<Complex64>,
    /// The ends of each branch between two buses, with Y_ft and Y_tf.
    couplings: Vec<([u32; 2], [Complex64; 2])>,
}

impl LooseAdmittance {
    /// `branches` gives each branch's two ends, as indices of `shunts`.
    pub fn new(shunts: Vec<Complex64>, branches: impl Iterator<Item = ([usize; 2], TwoPort)>) -> Self {
        let mut diagonal = shunts;
        let mut couplings = Vec::with_capacity(branches.size_hint().1.unwrap_or(0));
        for ([from, to], [[ff, ft], [tf, tt]]) in branches {
            diagonal[from] += ff;
            diagonal[to] += tt;
            if from == to {
                diagonal[from] += ft + tf;
            } else {
                couplings.push(([from as u32, to as u32], [ft, tf]));
            }
        }
        Self { diagonal, couplings }
    }

    /// The [`Admittance::links`], given the slot of each index.
    pub fn links(&self, pattern: &Pattern, slot: impl Fn(usize) -> usize) -> Vec<[Complex64; 2]> {
        let mut links = vec![[Complex64::ZERO; 2]; pattern.entry_count()];
        for &([from, to], [ft, tf]) in &self.couplings {
            let [from, to] = [slot(from as usize), slot(to as usize)];
            if let Some(link) = pattern.link(from, to) {
                links[link][usize::from(from < to)] += ft;
                links[link][usize::from(from > to)] += tf;
            }
        }
        links
    }
}

/// Y by rows, for work on one bus at a time. Each row starts with its diagonal entry.
pub struct AdmittanceRows {
    starts: Vec<usize>,
    entries: Vec<(usize, Complex64)>,
}

impl AdmittanceRows {
    pub(super) fn new(matrix: &Admittance, pattern: &Pattern) -> Self {
        let diagonal = matrix.diagonal.iter().enumerate().map(|(slot, &entry)| (slot, slot, entry));
        let links = pattern
            .entries()
            .zip(&matrix.links)
            .flat_map(|((j, i), &[y_ij, y_ji])| [(i as usize, j as usize, y_ij), (j as usize, i as usize, y_ji)]);
        let mut all: Vec<_> = diagonal.chain(links).collect();
        all.sort_by_key(|&(row, ..)| row);
        let starts = (0..=pattern.size()).map(|row| all.partition_point(|entry| entry.0 < row)).collect();
        Self { starts, entries: all.into_iter().map(|(_, column, entry)| (column, entry)).collect() }
    }

    pub fn row(&self, slot: usize) -> &[(usize, Complex64)] {
        &self.entries[self.starts[slot]..self.starts[slot + 1]]
    }

    pub fn diagonal(&self, slot: usize) -> Complex64 {
        self.row(slot)[0].1
    }

    /// The current into the network at this bus.
    pub fn current(&self, slot: usize, phasors: &[Complex64]) -> Complex64 {
        self.row(slot).iter().map(|&(column, entry)| entry * phasors[column]).sum()
    }
}
