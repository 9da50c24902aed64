//! The size of the pages that collections grow by.

/// The size of a page, at most. Larger pages waste more at the end of each collection.
const PAGE_BYTES: usize = 8 << 10;

/// The items that a first page starts with room for.
pub(super) const FIRST_LEN: usize = 64;

/// The items in a page, a power of two.
pub(super) const fn page_len<T>() -> usize {
    PAGE_BYTES / size_of::<T>().next_power_of_two()
}
