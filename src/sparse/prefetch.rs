//! Asks for memory ahead of its use. A pass over the columns also touches rows just ahead of it, and so misses the
//! cache before the processor has seen where it is going. A place out of range is harmless.

use prefetch_index::prefetch_index;

/// In columns: beyond most of the rows that a column touches.
pub const AHEAD: usize = 320;

/// The cache line where an item starts.
#[inline(always)]
pub fn prefetch<T>(items: &[T], index: usize) {
    prefetch_index(items, index);
}

/// The same for the item that lies `count` further on in this one's slice.
#[inline(always)]
pub fn prefetch_beyond<T>(item: &T, count: isize) {
    prefetch_index(std::slice::from_ref(item), count as usize);
}
