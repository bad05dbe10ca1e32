//! The readers of every case format: the content chooses among them.
#![no_main]

use newton_flow::{Case, Grid, Method, Settings, Solver};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(grid) = Case::from_bytes("input", bytes).and_then(Grid::new) {
        let mut settings = Settings::new(Method::Auto);
        (settings.max_iter, settings.q_limits) = (4, true);
        Solver::new(&grid, &settings).unwrap().run();
    }
});
