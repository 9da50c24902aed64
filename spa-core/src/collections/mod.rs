//! Collections for what a search piles up. Most grow a page at a time.
//!
//! A vector that doubles leaves its old blocks behind in most allocators, so a process can hold twice
//! what the meter counts, and the copying stalls a slice. Pages are never moved, and one that is
//! freed fits the next search. The first page grows as a vector does, so a small search stays small.

mod arena;
mod components;
mod garbage;
mod heap;
mod lists;
mod page;
mod paged_lists;
mod paged_vec;
mod sort;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use arena::{Arena, Span};
pub(crate) use components::components;
pub(crate) use garbage::{Garbage, Item, discard};
pub(crate) use heap::Heap;
pub(crate) use lists::Lists;
pub(crate) use paged_lists::PagedLists;
pub(crate) use paged_vec::PagedVec;
pub(crate) use sort::{sort, sort_by, sort_by_key};
pub(crate) use table::Table;
