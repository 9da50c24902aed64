//! Running a plan while the world changes.
//!
//! An [`Executor`] holds one agent's view of the world, its goals and its plan. Each frame the host
//! tells it what changed, lets it [`update`](Executor::update) within a budget, stops the steps in
//! [`to_cancel`](Executor::to_cancel), and starts those that are [`ready`](Executor::ready).

mod adaptation;
mod adoption;
mod agenda;
mod amounts;
mod claims;
mod doubt;
mod durative;
mod executor;
mod failures;
mod goals;
mod improvement;
mod interruption;
mod migration;
mod passes;
mod prefix;
mod reconsider;
mod repair;
mod reports;
mod running;
#[cfg(feature = "serde")]
mod saved;
mod schedule;
mod shared;
#[cfg(test)]
mod simulation;
mod step;
pub(crate) mod touched;
mod update;

pub use executor::Executor;
#[cfg(feature = "serde")]
pub use saved::SavedExecutor;
pub use shared::SharedWorld;
pub use step::{ReportError, Status, Step, StepId};
