//! Tables with every guess taken, so that the cells are reached, and files of positions.
#![no_main]

use newton_flow::internals::{Answers, Draft, Positions, Reading};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = Positions::from_bytes(bytes);
    let (Ok(draft), none) = (Draft::from_bytes("input".as_ref(), bytes), Answers::default()) else { return };
    let Ok(reading) = Reading::new(&draft, &none) else { return };
    let proposals = reading.proposals();
    let _ = draft.build(&proposals);
    let _ = Reading::new(&draft, &proposals).and_then(|reading| reading.sketch());
});
