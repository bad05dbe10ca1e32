//! The reader of experiment, lesson and state files.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = newton_flow::internals::Experiment::parse(&newton_flow::internals::decode(bytes));
});
