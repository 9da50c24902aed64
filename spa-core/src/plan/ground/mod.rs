//! The ground plan: one total order of operators, in which links are implied by the order.
//!
//! As with the lifted plan, a plan is its parent and one move, so it shares all that the move did not
//! touch. A search keeps one trace, in a [`Cursor`] that goes from plan to plan by undoing and redoing
//! the moves in which they differ (rerooting: Baker 1978; Conchon and Filliâtre 2007).

mod cursor;
mod distance;
mod moves;

pub(crate) use cursor::{Cursor, PlanId, Plans};
pub(crate) use distance::STEP;
pub(crate) use moves::{Edit, Moves};
