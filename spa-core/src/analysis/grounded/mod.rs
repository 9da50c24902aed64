//! The whole problem, grounded, and the estimates that forward search takes from it.
//!
//! A [`World`] holds every step that may ever run. A [`Task`] is the part of it that bears on the
//! goals, as plain STRIPS over bit rows.

mod account;
pub(crate) mod bits;
mod cut;
mod grounder;
mod landmarks;
mod lists;
mod pairs;
mod reached;
mod relaxed;
mod rule;
mod sliced;
mod table;
mod task;
mod world;

pub(crate) use account::Account;
pub(crate) use cut::LandmarkCut;
pub(crate) use landmarks::{Landmarks, Tally};
pub(crate) use lists::Lists;
pub(crate) use pairs::Pairs;
pub(crate) use relaxed::{Relaxation, Wish};
pub(crate) use sliced::{each, filled};
pub(crate) use table::Table;
pub(crate) use task::{FactId, StepId, Task};
pub(crate) use world::{Reach, World};
