//! The largest files that the readers accept. With the model's limits, they bound time and memory.

pub use spa_core::__private::limits::*;

/// Bytes in a file.
pub const FILE_BYTES: usize = 64 << 20;
/// Brackets that are open at once.
pub const NESTING: usize = 256;
/// Bytes in a name.
pub const NAME_BYTES: usize = 4096;
/// Links from a type to a parent, or to an `either` that lists it.
pub const TYPE_LINKS: usize = 16_384;
/// Arguments in a problem's initial facts, costs and goals, together.
pub const FACT_ARGUMENTS: usize = 1 << 22;
/// Terms in the conditions around a conditional effect, summed over all of those.
pub const COPIED_TERMS: usize = 1 << 23;
