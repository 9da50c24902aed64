//! The engine behind `spa-planner`. Depend on that crate, which re-exports this one.

mod collections;
pub mod control;
mod error;
pub mod execute;
pub mod explain;
mod fit;
mod heuristics;
pub mod library;
mod meter;
#[allow(missing_docs, reason = "public only through `__private`")]
mod model;
mod operators;
mod plan;
mod planner;
mod refine;
mod retract;
mod search;
mod statistics;
mod task;
#[cfg(test)]
mod testing;
mod trace;
mod typed;

pub use error::{Error, InvalidPlan, Limit, ProblemError};
pub use planner::{Budget, Canceller, Planner, Search, adapt, plan};
pub use search::{InvalidStability, Stability, Strategy};
pub use statistics::{Ring, Statistics};
pub use typed::{
    ActionKind, CostEntry, Declared, Domain, Dynamic, DynamicAction, Fact, Link, Literal, Object,
    Plan, Problem,
};
pub use typed::{condition, numeric};

/// The traits behind [`Problem::compute`] and [`Problem::compute_cost`].
pub mod computed {
    pub use crate::typed::{ObjectFn, Symbol};
}

/// What generated code and the sibling crates call. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::execute::touched::touched_by;
    pub use crate::model::*;
    pub use crate::planner::{budget_like, units_in};
    pub use crate::search::lifted::probe::Probe;
    pub use crate::search::repair::probe::repair_for;
    pub use crate::typed::raw::*;
}
