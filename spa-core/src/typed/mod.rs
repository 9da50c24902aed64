//! The values that users hold: thin wrappers over the model, marked with their domain.

mod action;
#[allow(missing_docs, reason = "public only through `__private`")]
mod assembly;
#[allow(missing_docs, reason = "public only through `__private`")]
mod convert;
mod domain;
mod dynamic;
mod fact;
mod handle;
mod object;
mod plan;
mod problem;
#[allow(missing_docs, reason = "public only through `__private`")]
pub mod raw;
#[allow(missing_docs, reason = "public only through `__private`")]
mod source;

pub use action::ActionKind;
pub use domain::{Declared, Domain};
pub use dynamic::{Dynamic, DynamicAction};
pub use fact::{CostEntry, Fact, Literal};
pub use handle::{Handle, Is};
pub use object::Object;
pub use plan::{Link, Plan};
pub use problem::Problem;

/// Marks a value with its domain, and leaves it `Send + Sync` whatever the marker is.
pub(crate) type Marker<D> = std::marker::PhantomData<fn() -> D>;
