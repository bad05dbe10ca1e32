//! How one thread asks another's work to stop, or to pause.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

const NAP: Duration = Duration::from_millis(2);

#[derive(Debug, Default)]
struct Flags {
    stop: AtomicBool,
    pause: AtomicBool,
}

/// Asks work to stop before its next factorisation.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<Flags>);

impl Cancel {
    pub fn request(&self) {
        self.0.stop.store(true, Ordering::Relaxed);
    }

    pub fn requested(&self) -> bool {
        self.0.stop.load(Ordering::Relaxed)
    }

    pub fn pause(&self, paused: bool) {
        self.0.pause.store(paused, Ordering::Relaxed);
    }

    /// Returns once the work may go on, or must stop, with the time that it has waited.
    pub fn wait_while_paused(&self) -> Duration {
        let mut since = None;
        while self.0.pause.load(Ordering::Relaxed) && !self.requested() {
            since.get_or_insert_with(Instant::now);
            std::thread::sleep(NAP);
        }
        since.map_or(Duration::ZERO, |since| since.elapsed())
    }
}
