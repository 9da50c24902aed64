//! A task is a problem as forward search reads it: STRIPS without negation, over rows of bits,
//! with [`Numeric`] beside it if there are numbers, and gates if there are formulas.
//!
//! A [`Translation`] makes one from a world. A [`Reduction`] is one that stands for a part of
//! another, and is quicker to search.

pub(crate) mod bits;
mod contraction;
mod literals;
mod logic;
mod numbering;
mod numeric;
mod reduction;
mod strips;
mod translation;
mod wiring;

pub(crate) use bits::FactId;
pub(crate) use contraction::contract;
pub(crate) use numeric::{Gain, Numeric, Test, repetitions};
pub(crate) use reduction::{Draft, Reduction};
pub(crate) use strips::{Task, TaskOp};
pub(crate) use translation::Translation;
