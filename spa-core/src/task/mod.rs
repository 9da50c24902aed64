//! A task is a problem as forward search reads it: STRIPS without negation, over rows of bits.
//!
//! A [`Translation`] makes one from a world. A [`Reduction`] is one that stands for a part of
//! another, and is quicker to search.

pub(crate) mod bits;
mod contraction;
mod reduction;
mod strips;
mod translation;

pub(crate) use bits::FactId;
pub(crate) use contraction::contract;
pub(crate) use reduction::{Draft, Reduction};
pub(crate) use strips::{Task, TaskOp};
pub(crate) use translation::Translation;
