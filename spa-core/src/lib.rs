//! The engine behind `spa-planner`. Depend on that crate, which re-exports this one.

mod analysis;
pub mod control;
mod error;
pub mod execute;
pub mod explain;
mod fit;
pub mod library;
mod meter;
#[allow(missing_docs, reason = "public only through `__private`")]
mod model;
mod paged;
mod plan;
mod refine;
mod retract;
mod search;
#[cfg(test)]
mod testing;
mod typed;

pub use error::{Error, InvalidPlan, Limit, ProblemError};
pub use search::{Budget, Canceller, Planner, Ring, Search, Statistics, Strategy, adapt, plan};
pub use typed::{
    ActionKind, CostEntry, Declared, Domain, Dynamic, DynamicAction, Fact, Link, Literal, Object,
    Plan, Problem,
};

/// What generated code and the sibling crates call. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::model::*;
    pub use crate::search::lifted::probe::Probe;
    pub use crate::typed::raw::*;
}
