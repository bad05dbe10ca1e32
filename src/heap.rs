//! Prepares glibc's heap for large grids. It belongs to the program: a library leaves its caller's heap alone.

/// First touches of memory took a third of a cold solve of 70,000 buses. So the heap keeps the pages that reading the
/// file has freed, and starts with a stretch of address space that the kernel may fill with huge pages.
pub fn prepare() {
    const STRETCH: i32 = 128 << 20;
    const USUAL_PAD: i32 = 128 << 10;
    const HUGE_PAGE: usize = 2 << 20;
    const CORES_AN_ARENA: usize = 4;
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    // SAFETY: no other thread exists yet. `mallopt` takes plain numbers, `sbrk(0)` only reads the end of the heap,
    // and this advice changes no memory's contents. Where it is refused, pages stay small.
    unsafe {
        // Only the first arena has these pages, and each keeps what a solver has freed. With the usual eight a core,
        // the window held twice the memory.
        libc::mallopt(libc::M_ARENA_MAX, i32::try_from(cores.div_ceil(CORES_AN_ARENA)).unwrap_or(i32::MAX));
        libc::mallopt(libc::M_MMAP_THRESHOLD, 32 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, STRETCH + (8 << 20));
        libc::mallopt(libc::M_TOP_PAD, STRETCH);
        let start = libc::sbrk(0).map_addr(|address| address.next_multiple_of(HUGE_PAGE));
        drop(std::hint::black_box(Vec::<u8>::with_capacity(1 << 20)));
        libc::mallopt(libc::M_TOP_PAD, USUAL_PAD);
        libc::madvise(start, libc::sbrk(0).addr().saturating_sub(start.addr()), libc::MADV_HUGEPAGE);
    }
}
