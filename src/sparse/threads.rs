//! Running two halves of a job at once.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::number::Real;
use super::prefetch::prefetch;

/// A step hands over work several times, and waking a thread for each can cost as much as the work.
/// So a helper stays awake this long after the last.
const LINGER: Duration = Duration::from_millis(3);

static JOINS: AtomicUsize = AtomicUsize::new(0);
static HELPER_IS_AWAKE: AtomicBool = AtomicBool::new(false);

fn keep_a_helper_awake() {
    JOINS.fetch_add(1, Relaxed);
    // Only a thread outside the pool may ask: one inside might take up the lingering itself.
    if rayon::current_thread_index().is_none() && !HELPER_IS_AWAKE.swap(true, Relaxed) {
        rayon::spawn(|| {
            let mut joins = JOINS.load(Relaxed);
            let mut since = Instant::now();
            while since.elapsed() < LINGER {
                if give_way() || JOINS.load(Relaxed) != joins {
                    joins = JOINS.load(Relaxed);
                    since = Instant::now();
                }
            }
            HELPER_IS_AWAKE.store(false, Relaxed);
        });
    }
}

/// Does a waiting job if there is one, and tells whether there was.
fn give_way() -> bool {
    let has_worked = rayon::yield_now() == Some(rayon::Yield::Executed);
    if !has_worked {
        std::thread::yield_now();
    }
    has_worked
}

/// Unlike `rayon::join`, the caller does the first half itself, and does not sleep while it waits for the second.
pub fn join(parallel: bool, first: impl FnOnce(), second: impl FnOnce() + Send) {
    if !parallel || rayon::current_num_threads() == 1 {
        first();
        return second();
    }
    let (working, finished) = std::sync::mpsc::channel::<()>();
    rayon::in_place_scope(|scope| {
        scope.spawn(move |_| {
            let _working = working;
            second();
        });
        keep_a_helper_awake();
        first();
        while finished.try_recv() == Err(std::sync::mpsc::TryRecvError::Empty) {
            give_way();
        }
    });
}

/// The sums of a run of rows, and what it adds to those above both halves.
pub struct Sums<'a, const N: usize, T = f64> {
    first: usize,
    own: &'a mut [[T; N]],
    top_start: usize,
    top: &'a mut [[T; N]],
}

impl<const N: usize, T> Sums<'_, N, T> {
    #[inline(always)]
    pub fn prefetch(&self, row: usize) {
        prefetch(self.own, row - self.first);
    }

    #[inline(always)]
    pub fn at(&mut self, row: usize) -> &mut [T; N] {
        if row < self.top_start { &mut self.own[row - self.first] } else { &mut self.top[row - self.top_start] }
    }
}

/// A pass over the columns in which each adds to later rows, from sums of zero. `work` gets the two halves and
/// then the top, each with its own of `extras`. Without halves, the first of those serves every column.
pub fn sum_by_halves<const N: usize, T: Real, E: Send>(
    halves: Option<[Range<usize>; 3]>,
    parallel: bool,
    sums: &mut [[T; N]],
    extras: [E; 3],
    work: impl Fn(Range<usize>, Sums<N, T>, E) + Sync,
) {
    let [for_first, for_second, for_top] = extras;
    let size = sums.len();
    let from_zero = |columns: Range<usize>, own: &mut [[T; N]], top: &mut [[T; N]], extra| {
        own.fill([T::default(); N]);
        work(columns.clone(), Sums { first: columns.start, own, top_start: size - top.len(), top }, extra);
    };
    let Some([first, second, top]) = halves else { return from_zero(0..size, sums, &mut [], for_first) };
    let (below, above) = sums.split_at_mut(top.start);
    let mut apart = vec![[T::default(); N]; top.len()];
    let (first_sums, second_sums) = below.split_at_mut(second.start);
    above.fill([T::default(); N]);
    join(
        parallel,
        || from_zero(first, first_sums, above, for_first),
        || from_zero(second, second_sums, &mut apart, for_second),
    );
    for (sum, more) in above.as_flattened_mut().iter_mut().zip(apart.as_flattened()) {
        *sum = *sum + *more;
    }
    work(top.clone(), Sums { first: top.start, own: above, top_start: size, top: &mut [] }, for_top);
}
