//! What can be known about a problem before, or beside, a search.

mod achievers;
mod catalog;
pub(crate) mod grounded;
mod interner;

pub(crate) use achievers::{Achievers, Scope};
pub(crate) use catalog::{Catalog, Lit, OpId};
pub(crate) use interner::{Interner, Objects};
