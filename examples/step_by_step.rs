//! Steps a solver and prints each step: `cargo run --example step_by_step [CASE]`.

use newton_flow::{Case, Grid, Method, Settings, Solver};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let name = std::env::args().nth(1).unwrap_or_else(|| "case300".into());
    let grid = Grid::new(Case::open(name)?)?;
    for warning in grid.warnings() {
        eprintln!("warning: {warning}");
    }

    let mut settings = Settings::new(Method::BemJ1Qss);
    settings.alpha = 2.0;
    let mut solver = Solver::new(&grid, &settings)?;
    while let Some(step) = solver.step() {
        println!("k = {:<3} h = {:<10.3} mismatch = {:.1e}", step.k, step.h.unwrap_or(f64::NAN), step.mismatch);
    }
    println!("{:?}", solver.run());
    if let Some(lowest) = solver.buses().into_iter().min_by(|a, b| a.vm.total_cmp(&b.vm)) {
        println!("The lowest voltage is {:.4} p.u., at bus {}.", lowest.vm, lowest.bus);
    }
    Ok(())
}
