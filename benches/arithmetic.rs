//! The arithmetic rate of the block LU on one core, beside that of faer's dense LU. They take turns.

use std::hint::black_box;
use std::sync::Arc;
use std::time::Instant;

use newton_flow::internals::{Analysis, Equations, Graph, Link, System};
use newton_flow::{Case, Grid};

const DENSE_BUSES: u32 = 500;

fn main() {
    let grid = Grid::new(Case::open("case_ACTIVSg70k").unwrap()).unwrap();
    let mut equations = Equations::new(&grid);
    let mut y = equations.deficit.clone();
    equations.reset(&mut y, 1.0, |_, node| node.voltage);
    equations.evaluate(&y);

    let clique: Vec<_> = (0..DENSE_BUSES).flat_map(|a| (0..a).map(move |b| [a, b])).collect();
    let mut dense =
        System::new(&Arc::new(Analysis::new(Graph::new(DENSE_BUSES as usize, clique), None, &[]).unwrap().0));
    dense.matrix_mut().links.fill(Link::new([[1.0; 2]; 2], [[1.0; 2]; 2]));
    dense.matrix_mut().diagonal.fill([[2e3, 1.0], [1.0, 2e3]]);
    let size = 2 * DENSE_BUSES as usize;
    let same = faer::Mat::from_fn(size, size, |i, j| if i == j { 2e3 } else { 1.0 });

    let rate = |system: &mut System, size: usize| {
        let b = vec![[1.0; 2]; size];
        let mut x = vec![[0.0; 2]; size];
        let clock = Instant::now();
        system.parallel = false;
        system.matrix_mut();
        system.solve(&b, &mut x).unwrap();
        system.analysis().operations() as f64 / clock.elapsed().as_secs_f64()
    };
    let mut rates = [const { Vec::new() }; 3];
    for _ in 0..21 {
        rates[0].push(rate(&mut equations.system, y.len()));
        rates[1].push(rate(&mut dense, size / 2));
        let clock = Instant::now();
        black_box(same.partial_piv_lu());
        rates[2].push(2.0 / 3.0 * (size as f64).powi(3) / clock.elapsed().as_secs_f64());
    }
    for (name, mut rates) in
        ["ACTIVSg70k, with its solve and check", "dense, 1,000 rows", "dense, by faer"].into_iter().zip(rates)
    {
        rates.sort_by(f64::total_cmp);
        println!("{name:<40}{:6.1} GFLOP/s", rates[rates.len() / 2] / 1e9);
    }
}
