//! Collections that grow a page at a time, for what a search piles up.
//!
//! A vector that doubles leaves its old blocks behind in most allocators, so a process can hold twice
//! what the meter counts, and the copying stalls a slice. Pages are never moved, and one that is
//! freed fits the next search. The first page grows as a vector does, so a small search stays small.

mod heap;
mod pages;
mod strips;
#[cfg(test)]
mod tests;

pub(crate) use heap::Heap;
pub(crate) use pages::Pages;
pub(crate) use strips::Strips;

/// The size of a page, at most. Larger pages waste more at the end of each collection.
const PAGE_BYTES: usize = 8 << 10;

/// The items that a first page starts with room for.
const FIRST_LEN: usize = 64;

/// The items in a page, a power of two.
const fn page_len<T>() -> usize {
    PAGE_BYTES / size_of::<T>().next_power_of_two()
}
