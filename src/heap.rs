//! Prepares glibc's heap for large grids. It belongs to the program: a library leaves its caller's heap alone.
//!
//! First touches of memory took a third of a cold solve of 70,000 buses. So the heap keeps the pages that reading the
//! file has freed, and starts with a stretch of address space that the kernel may fill with huge pages.

use std::ops::Range;

const STRETCH: i32 = 128 << 20;
const USUAL_PAD: i32 = 128 << 10;
const HUGE_PAGE: usize = 2 << 20;
const CORES_AN_ARENA: usize = 4;
/// Reading a case's text and solving it take about this many times the file's size.
const BYTES_A_FILE_BYTE: usize = 5;

pub fn prepare() {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let stretch = reserve(cores.div_ceil(CORES_AN_ARENA));
    let file = largest_named_file().min(stretch.len());
    let expected = file * BYTES_A_FILE_BYTE;
    if cores > 1 && expected > HUGE_PAGE {
        // From the end of the file's own bytes, which are read at once, to two pages beyond what is expected.
        let ahead =
            stretch.start + file / HUGE_PAGE * HUGE_PAGE..stretch.end.min(stretch.start + expected + 2 * HUGE_PAGE);
        // Reading a file keeps only one core busy.
        let _ = std::thread::Builder::new().spawn(move || touch(ahead));
    }
}

/// Gives the addresses of the stretch.
fn reserve(arenas: usize) -> Range<usize> {
    // SAFETY: no other thread exists yet. `mallopt` takes plain numbers, `sbrk(0)` only reads the end of the heap,
    // and this advice changes no memory's contents. Where it is refused, pages stay small.
    unsafe {
        // Only the first arena has these pages, and each keeps what a solver has freed. With the usual eight a core,
        // the window held twice the memory.
        libc::mallopt(libc::M_ARENA_MAX, i32::try_from(arenas).unwrap_or(i32::MAX));
        libc::mallopt(libc::M_MMAP_THRESHOLD, 32 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, STRETCH + (8 << 20));
        libc::mallopt(libc::M_TOP_PAD, STRETCH);
        let start = libc::sbrk(0).addr().next_multiple_of(HUGE_PAGE);
        drop(std::hint::black_box(Vec::<u8>::with_capacity(1 << 20)));
        libc::mallopt(libc::M_TOP_PAD, USUAL_PAD);
        let stretch = start..libc::sbrk(0).addr();
        libc::madvise(std::ptr::without_provenance_mut(start), stretch.len(), libc::MADV_HUGEPAGE);
        stretch
    }
}

/// In bytes, among the program's arguments.
fn largest_named_file() -> usize {
    let sizes = std::env::args_os().skip(1).filter_map(|argument| Some(std::fs::metadata(argument).ok()?.len()));
    usize::try_from(sizes.max().unwrap_or(0)).unwrap_or(usize::MAX)
}

/// Has the kernel fill these pages before they are needed. In a virtual machine each may take over a millisecond.
fn touch(addresses: Range<usize>) {
    for page in addresses.step_by(HUGE_PAGE) {
        // SAFETY: this advice maps pages as a write would, but neither reads nor changes their contents. It fails
        // harmlessly where the heap has shrunk, and before Linux 5.14.
        if unsafe { libc::madvise(std::ptr::without_provenance_mut(page), HUGE_PAGE, libc::MADV_POPULATE_WRITE) } != 0 {
            return;
        }
    }
}
