//! The bus admittance matrix, in MATPOWER's branch model.

use num_complex::Complex64;

use crate::case::Branch;
use crate::sparse::Pattern;

/// [[Y_ff, Y_ft], [Y_tf, Y_tt]]: the currents into a branch's ends, from the voltages there.
pub type TwoPort = [[Complex64; 2]; 2];

pub fn ratio(branch: &Branch) -> f64 {
    if branch.ratio == 0.0 { 1.0 } else { branch.ratio }
}

pub fn two_port(branch: &Branch) -> TwoPort {
    let series = Complex64::new(branch.r_pu, branch.x_pu).inv();
    let own = series + Complex64::new(0.0, branch.charging_pu / 2.0);
    let shift = if branch.shift_deg == 0.0 { Complex64::ONE } else { Complex64::cis(branch.shift_deg.to_radians()) };
    let scale = ratio(branch).recip();
    [[own * scale * scale, -series * shift * scale], [-series * shift.conj() * scale, own]]
}

#[derive(Debug)]
pub struct Admittance {
    pub diagonal: Vec<Complex64>,
    /// Y(i,j) and Y(j,i) for each link of the pattern, i > j.
    pub links: Vec<[Complex64; 2]>,
}

impl Admittance {
    /// `branches` gives the slots of each branch's two ends.
    pub fn new(
        pattern: &Pattern,
        shunts: Vec<Complex64>,
        branches: impl Iterator<Item = ([usize; 2], TwoPort)>,
    ) -> Self {
        let mut matrix = Self { diagonal: shunts, links: vec![Default::default(); pattern.entry_count()] };
        for ([from, to], [[ff, ft], [tf, tt]]) in branches {
            matrix.diagonal[from] += ff;
            matrix.diagonal[to] += tt;
            match pattern.link(from, to) {
                Some(link) => {
                    matrix.links[link][usize::from(from < to)] += ft;
                    matrix.links[link][usize::from(from > to)] += tf;
                }
                // Both ends are on one bus.
                None => matrix.diagonal[from] += ft + tf,
            }
        }
        matrix
    }
}
