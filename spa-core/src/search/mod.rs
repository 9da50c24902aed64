//! The searches, over ids alone.

pub(crate) mod forward;
mod found;
pub(crate) mod lifted;
mod options;
mod repair;
mod rings;
mod scratch;
mod solve;
mod strategy;
pub(crate) mod turns;

pub(crate) use found::Found;
pub(crate) use options::{Options, Priority};
pub(crate) use scratch::Scratch;
pub(crate) use solve::{solve, solve_boxed};
pub use strategy::Strategy;
