//! Running two halves of a job at once.

use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, TryRecvError};
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::cores;
use super::number::Real;
use super::prefetch::prefetch;

/// A step hands over work several times, and waking a thread for each can cost as much as the work.
/// So a helper stays awake this long after the last.
const LINGER: Duration = Duration::from_millis(3);

/// The plan of a factorisation has no more parts than this.
const MOST_THREADS: usize = 8;

static JOINS: AtomicUsize = AtomicUsize::new(0);
static IN_BACKGROUND: AtomicUsize = AtomicUsize::new(0);
static HELPER_IS_AWAKE: AtomicBool = AtomicBool::new(false);

/// One fewer than there are cores, since the caller works too. A thread to spare would be woken at every join.
fn helpers() -> Option<&'static ThreadPool> {
    static POOL: LazyLock<Option<ThreadPool>> = LazyLock::new(|| {
        let asked = std::env::var("RAYON_NUM_THREADS").ok().and_then(|text| text.parse::<NonZeroUsize>().ok());
        let cores = asked.or_else(|| std::thread::available_parallelism().ok())?.get();
        let helpers = NonZeroUsize::new(cores.min(MOST_THREADS) - 1)?;
        ThreadPoolBuilder::new().num_threads(helpers.get()).build().ok()
    });
    POOL.as_ref()
}

/// How many can work at once, the caller among them.
pub fn thread_count() -> usize {
    1 + helpers().map_or(0, ThreadPool::current_num_threads)
}

/// Whether a pass over so many nodes takes longer than handing it to another thread.
pub fn is_worth_sharing(nodes: usize) -> bool {
    nodes >= 4000
}

fn linger(pool: &ThreadPool) {
    let mut joins = JOINS.load(Relaxed);
    let mut since = Instant::now();
    while since.elapsed() < LINGER {
        if run_a_waiting_job(pool) || JOINS.load(Relaxed) != joins {
            joins = JOINS.load(Relaxed);
            since = Instant::now();
        }
    }
    HELPER_IS_AWAKE.store(false, Relaxed);
}

/// Does a waiting job if there is one, and tells whether there was.
fn run_a_waiting_job(pool: &ThreadPool) -> bool {
    let has_worked = pool.yield_now() == Some(rayon::Yield::Executed);
    if !has_worked {
        cores::give_way();
    }
    has_worked
}

/// `None` if sharing work would mean waiting for a core, or for a job in the background.
fn free_helpers() -> Option<&'static ThreadPool> {
    helpers().filter(|pool| !cores::are_crowded() && IN_BACKGROUND.load(Relaxed) < pool.current_num_threads())
}

/// Gives a helper a job that nobody waits for. With no free helper, it is not done.
pub fn start_in_background(job: impl FnOnce() + Send + 'static) {
    let Some(pool) = free_helpers() else { return };
    let own_core = cores::current();
    IN_BACKGROUND.fetch_add(1, Relaxed);
    pool.spawn(move || {
        if let Some(core) = own_core {
            cores::leave(core);
        }
        job();
        IN_BACKGROUND.fetch_sub(1, Relaxed);
    });
}

/// Unlike `rayon::join`, the caller does the first half itself, and does not sleep while it waits for the second.
pub fn join<A, B: Send>(parallel: bool, first: impl FnOnce() -> A, second: impl FnOnce() -> B + Send) -> (A, B) {
    let Some(pool) = parallel.then(free_helpers).flatten() else { return (first(), second()) };
    // Only a thread outside the pool may ask a helper to linger: one inside might take that up itself.
    let wakes_a_helper = pool.current_thread_index().is_none() && !HELPER_IS_AWAKE.swap(true, Relaxed);
    let own_core = wakes_a_helper.then(cores::current).flatten();
    let (sender, result) = mpsc::sync_channel(1);
    let (first, second) = pool.in_place_scope(|scope| {
        scope.spawn(move |_| {
            if let Some(core) = own_core {
                cores::leave(core);
            }
            let _ = sender.send(second());
        });
        JOINS.fetch_add(1, Relaxed);
        if wakes_a_helper {
            pool.spawn(|| linger(pool));
            // If it has woken on this core, it needs a turn in which to leave.
            cores::give_way();
        }
        let first = first();
        loop {
            match result.try_recv() {
                Err(TryRecvError::Empty) => run_a_waiting_job(pool),
                second => return (first, second),
            };
        }
    });
    (first, second.expect("the scope passes on a panic of the second half"))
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

    /// For a row that is known not to be above both halves.
    #[inline(always)]
    pub fn own(&mut self, row: usize) -> &mut [T; N] {
        &mut self.own[row - self.first]
    }

    #[inline(always)]
    pub fn own_run(&mut self, rows: Range<usize>) -> &mut [[T; N]] {
        &mut self.own[rows.start - self.first..rows.end - self.first]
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
