//! Prepares glibc's heap for large grids. It belongs to the program: a library leaves its caller's heap alone.
//!
//! First touches of memory took a third of a cold solve of 70,000 buses. So the heap keeps the pages that reading the
//! file has freed, and starts with a stretch of address space that the kernel may fill with huge pages.
//! Without that stretch, a whole command takes about 1.5 times as long.

const LEAST_STRETCH: usize = 128 << 20;
const MOST_STRETCH: usize = 1900 << 20;
const USUAL_PAD: i32 = 128 << 10;
const HUGE_PAGE: usize = 2 << 20;
const CORES_AN_ARENA: usize = 4;
/// Reading a case's text and solving it take less than this many times the file's size.
const BYTES_A_FILE_BYTE: usize = 7;

pub fn prepare() {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let arenas = i32::try_from(cores.div_ceil(CORES_AN_ARENA)).unwrap_or(i32::MAX);
    // Only the first arena has the stretch, and each keeps what a solver has freed. With the usual eight a core,
    // the window held twice the memory.
    // SAFETY: `mallopt` takes plain numbers, and no other thread exists yet.
    unsafe { libc::mallopt(libc::M_ARENA_MAX, arenas) };
    if !is_memory_limited() {
        reserve(largest_named_file().saturating_mul(BYTES_A_FILE_BYTE).clamp(LEAST_STRETCH, MOST_STRETCH));
    }
}

/// Returns the free pages of the heap to the system. glibc would keep all but those at its top.
pub fn give_back() {
    // SAFETY: `malloc_trim` takes a plain number, locks each arena, and touches only memory that is free.
    unsafe { libc::malloc_trim(0) };
}

/// Under `ulimit -d` or `-v`, an empty stretch would count against the limit.
fn is_memory_limited() -> bool {
    [libc::RLIMIT_DATA, libc::RLIMIT_AS].into_iter().any(|resource| {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: the pointer is to a live `rlimit`.
        unsafe { libc::getrlimit(resource, &raw mut limit) };
        limit.rlim_cur != libc::RLIM_INFINITY
    })
}

fn reserve(bytes: usize) {
    // SAFETY: no other thread exists yet. `mallopt` takes plain numbers, `sbrk(0)` only reads the end of the heap,
    // and this advice changes no memory's contents. Where it is refused, pages stay small.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 32 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, bytes as i32 + (8 << 20));
        libc::mallopt(libc::M_TOP_PAD, bytes as i32);
        let start = libc::sbrk(0).addr().next_multiple_of(HUGE_PAGE);
        let mut probe = Vec::<u8>::new();
        let _ = probe.try_reserve(1 << 20);
        drop(std::hint::black_box(probe));
        libc::mallopt(libc::M_TOP_PAD, USUAL_PAD);
        let length = libc::sbrk(0).addr().saturating_sub(start);
        libc::madvise(std::ptr::without_provenance_mut(start), length, libc::MADV_HUGEPAGE);
    }
}

/// In bytes, among the program's arguments.
fn largest_named_file() -> usize {
    let sizes = std::env::args_os().skip(1).filter_map(|argument| Some(std::fs::metadata(argument).ok()?.len()));
    usize::try_from(sizes.max().unwrap_or(0)).unwrap_or(usize::MAX)
}
