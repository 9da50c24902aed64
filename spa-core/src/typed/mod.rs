//! The values that users hold: thin wrappers over the model, marked with their domain.

mod action;
#[allow(missing_docs, reason = "public only through `__private`")]
mod assembly;
pub mod condition;
#[allow(missing_docs, reason = "public only through `__private`")]
mod convert;
mod domain;
mod dynamic;
mod fact;
#[allow(missing_docs, reason = "only some of its traits can be named")]
mod function;
mod handle;
pub mod numeric;
mod object;
mod plan;
mod problem;
#[allow(missing_docs, reason = "public only through `__private`")]
pub mod raw;
#[allow(missing_docs, reason = "public only through `__private`")]
mod source;
#[allow(missing_docs, reason = "public only through `__private`")]
mod words;

pub use action::ActionKind;
pub use domain::{Declared, Domain};
pub use dynamic::{Dynamic, DynamicAction};
pub use fact::{CostEntry, Fact, Literal};
pub use function::{ObjectFn, Symbol};
pub use handle::{Handle, Is};
pub use object::Object;
pub use plan::{Link, Plan};
pub use problem::Problem;

/// Marks a value with its domain, and leaves it `Send + Sync` whatever the marker is.
pub(crate) type Marker<D> = std::marker::PhantomData<fn() -> D>;
