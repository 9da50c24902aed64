//! Retraction takes a decision out of a plan (section 4.3). Macro operators reach decisions that are
//! not exposed (section 7.2).

mod chef;
pub(crate) mod ground;
mod lifted;
mod replay;
mod rework;

pub(crate) use chef::Repair;
pub(crate) use rework::Rework;
