#![doc = include_str!("../README.md")]

mod agent;
mod binding;
mod dispatch;
mod inspection;
mod lanes;
mod objects;
mod plugin;
mod refusal;
mod shared;
mod statements;
mod step;

pub use agent::Agent;
pub use inspection::{Inspection, Snapshot};
pub use lanes::FrameBudget;
pub use plugin::{SpaPlugin, SpaSystems};
pub use refusal::{Refusal, Refused};
pub use shared::SharedFacts;
pub use step::{RunningStep, StepCancelled, StepStarted};
