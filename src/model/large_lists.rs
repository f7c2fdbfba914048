//! Allocating lists that may grow to megabytes, and are made and dropped at every edit.
//!
//! Once glibc's allocator has seen such a block freed, it keeps later ones for reuse, in each
//! thread apart, and memory mounts up. But it always returns a block of over 32 MB to the system.
//! So a large list asks for that much: room that is never written to costs no memory.

const HANDED_BACK_BYTES: usize = 33 << 20;
/// A list below this size is allocated as usual, which is much quicker and wastes little.
const LARGE_BYTES: usize = 1 << 19;

/// An empty list for about `expected` items, whose memory goes back to the system when it is dropped.
pub fn returnable_vec<T>(expected: usize) -> Vec<T> {
    let size = size_of::<T>().max(1);
    if expected * size < LARGE_BYTES {
        Vec::with_capacity(expected)
    } else {
        Vec::with_capacity(expected.max(HANDED_BACK_BYTES / size))
    }
}
