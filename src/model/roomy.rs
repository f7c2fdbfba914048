//! Lists that may grow to megabytes, and are made and dropped at every edit.
//!
//! The usual allocator on Linux keeps such blocks, for each thread apart, once it has seen one freed.
//! It always hands back a block of over 32 MB. Room that is never written to costs no memory.

const HANDED_BACK_BYTES: usize = 33 << 20;
/// Smaller blocks do little harm, and are much quicker to get.
const LARGE_BYTES: usize = 1 << 19;

/// An empty list for about `expected` items.
pub fn roomy<T>(expected: usize) -> Vec<T> {
    let size = size_of::<T>().max(1);
    if expected * size < LARGE_BYTES {
        Vec::with_capacity(expected)
    } else {
        Vec::with_capacity(expected.max(HANDED_BACK_BYTES / size))
    }
}
