//! The searches, over ids alone.

pub(crate) mod forward;
mod found;
mod improvement;
pub(crate) mod lifted;
pub(crate) mod objective;
mod options;
mod overlap;
pub(crate) mod repair;
mod rings;
mod scratch;
mod solve;
mod stability;
mod strategy;
mod turns;

pub(crate) use found::Found;
pub(crate) use objective::Objective;
pub(crate) use options::{Options, Origin};
pub(crate) use scratch::Scratch;
pub(crate) use solve::{keep_improving, solve, solve_boxed};
pub use stability::{InvalidStability, Stability};
pub use strategy::Strategy;
