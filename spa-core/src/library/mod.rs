//! The case library: hand over a problem and a [`Library`], and the planner finds the old plan.
//!
//! [`Planner::plan_with`](crate::Planner::plan_with) retrieves the closest case, maps its objects
//! onto the problem's and adapts it. [`Library::store`] remembers a plan. With the `serde` feature,
//! libraries and plans can be saved.

mod case;
mod case_base;
mod case_id;
mod cases;
mod closeness;
mod displaced;
mod features;
mod graph;
mod hash;
mod index;
mod mapping;
mod matching;
mod problem_graph;
mod recall;
mod retention;
mod retrieve;
#[cfg(feature = "serde")]
pub(crate) mod saved;
#[cfg(test)]
mod tests;

pub use case_base::Stored;
pub use case_id::CaseId;
pub use cases::{Case, Library};
pub use mapping::{Mapping, MappingError};
pub use recall::{Recall, Recalled};
#[cfg(feature = "serde")]
pub use saved::{LoadError, SavedPlan, Unsupported};
