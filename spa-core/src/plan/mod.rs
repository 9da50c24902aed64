//! The persistent partial plan (section 3.1).
//!
//! A [`PartialPlan`] is a chain of [`Decision`]s and nothing else, so a frontier can hold millions.
//! What follows from them (order, bindings, flaws) is a [`Closure`]. A search keeps one closure, in
//! a [`Cursor`] that it moves from plan to plan.

mod bindings;
mod chain;
mod closure;
mod completion;
mod constraints;
mod cursor;
mod decision;
mod demands;
mod expansion;
pub(crate) mod ground;
mod order;
mod threats;

pub(crate) use bindings::{Symbol, Symbols};
pub(crate) use chain::PartialPlan;
pub(crate) use closure::{Closure, Frame, Threats, effects};
pub(crate) use cursor::{Change, Cursor, Observer};
pub use decision::Direction;
pub(crate) use decision::{
    Decision, Effect, Flaw, Need, Origin, Position, Protection, Reason, Source, StepId, Threat,
};
pub(crate) use expansion::{Demand, Expansion, Expansions};
