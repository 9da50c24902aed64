//! The searches, and the driver that runs one within its limits.

mod budget;
mod driver;
pub(crate) mod forward;
pub(crate) mod lifted;
mod options;
mod planner;
mod repair;
mod resumable;
mod rings;
mod statistics;
mod strategy;
#[cfg(test)]
mod tests;
mod turns;

pub use budget::Budget;
pub(crate) use options::Options;
pub use planner::{Planner, adapt, plan};
pub use resumable::{Canceller, Search};
pub use statistics::{Ring, Statistics};
pub use strategy::Strategy;
pub(crate) use strategy::{Found, Priority, Scratch, solve, solve_boxed};
