//! Sharing the cores with helpers and with other programs.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

#[cfg(target_os = "linux")]
use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};

/// In microseconds. A thread that is away for longer has lost its core to other work.
const LOST_TURN: u64 = 1_000;
/// A longer absence says no more: the computer may have slept.
const LONGEST_TURN: u64 = 20_000;
/// After a lost turn, work is not shared for this many times as long.
const TURNS_ALONE: u64 = 10;

static CROWDED_UNTIL: AtomicU64 = AtomicU64::new(0);

fn microseconds() -> u64 {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed().as_micros() as u64
}

/// On busy cores, each wait for a helper costs a whole turn. A solve would take 17 times as long as it does alone.
pub fn are_crowded() -> bool {
    microseconds() < CROWDED_UNTIL.load(Relaxed)
}

/// Lets another thread run, and notes whether that took long.
pub fn give_way() {
    let before = microseconds();
    std::thread::yield_now();
    let now = microseconds();
    if now - before > LOST_TURN {
        CROWDED_UNTIL.store(now + TURNS_ALONE * (now - before).min(LONGEST_TURN), Relaxed);
    }
}

#[cfg(target_os = "linux")]
pub fn current() -> Option<usize> {
    Some(sched_getcpu()).filter(|&core| core < CpuSet::MAX_CPU)
}

/// Moves this thread to another core, if it is on that one. It is not tied there.
///
/// Linux often wakes a helper on the core of the thread that woke it, and leaves both there while another core idles.
/// A solve of 9,241 buses then takes 1.6 times as long.
#[cfg(target_os = "linux")]
pub fn leave(core: usize) {
    if current() == Some(core)
        && let Ok(allowed) = sched_getaffinity(None)
    {
        let mut others = allowed;
        others.unset(core);
        if sched_setaffinity(None, &others).is_ok() {
            let _ = sched_setaffinity(None, &allowed);
        }
    }
}

#[cfg(not(target_os = "linux"))]
pub fn current() -> Option<usize> {
    None
}

#[cfg(not(target_os = "linux"))]
pub fn leave(_: usize) {}

#[test]
#[cfg(target_os = "linux")]
fn a_thread_that_has_left_a_core_may_still_run_on_all() {
    let allowed = sched_getaffinity(None).unwrap();
    leave(current().unwrap());
    assert_eq!(sched_getaffinity(None).unwrap(), allowed);
}
